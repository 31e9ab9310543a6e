"""Instances for the claims. Each generator spends much of its time at the edges of its range."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from exactvol.rationals import Vector, norm
from exactvol.shapes import distance
from proofs_check.language.draw import Draw
from proofs_check.language.records import Hypotheses, Instance

Generator = Callable[[Draw], Instance]
Balls = Sequence[Any]
Points = Sequence[Vector]


def is_whole(values: Vector, least: int) -> bool:
    return all(x.denominator == 1 and x.numerator >= least for x in values)


WEIGHTS: Hypotheses = {"a is a non-zero vector of non-negative integers": lambda a: any(a) and is_whole(a, 0)}
POSITIVE_WEIGHTS: Hypotheses = {"a is a vector of positive integers": lambda a: is_whole(a, 1)}
SERIES: Hypotheses = {**WEIGHTS, "0 < beta < 1": lambda beta: 0 < beta < 1}
PAIR: Hypotheses = {"c ≥ 0": lambda c: min(c) >= 0, "0 < r ≤ 1": lambda r: 0 < r <= 1}
CENTRES_INSIDE = "|c|₁ ≤ r"
CLOSE_PAIR: Hypotheses = {**PAIR, CENTRES_INSIDE: lambda c, r: norm(c) <= r}
UNIT_BALLS: Hypotheses = {
    "the first centre is 0, and 0 < r_i ≤ 1": lambda balls: not any(balls[0][0]) and all(0 < r <= 1 for _, r in balls)
}
SMALL_DELTA: Hypotheses = {"0 < delta ≤ 1/2": lambda delta: 0 < delta <= Fraction(1, 2)}
K_BALLS: Hypotheses = {
    **UNIT_BALLS,
    "every centre lies in every ball": lambda balls: all(distance(p, q) <= r for p, r in balls for q, _ in balls),
    **SMALL_DELTA,
}
ENOUGH_POINTS: Hypotheses = {"there are n + k points, k ≥ 1": lambda V: len(V) > len(V[0])}
COARSE_SERIES: Hypotheses = {
    **SERIES,
    "0 < eps < 1 and 0 < c2·eps < 1": lambda eps, c2: 0 < eps < 1 and 0 < c2 * eps < 1,
    "1 − beta ≥ c2·eps/(n·|a|₁)": lambda a, beta, eps, c2: 1 - beta >= c2 * eps / (len(a) * norm(a)),
}
EVEN_WEIGHTS: Hypotheses = {**POSITIVE_WEIGHTS, "|a|₁ is even": lambda a: norm(a) % 2 == 0}


def dimension(draw: Draw, most: int) -> int:
    """Low dimensions are cheap and hide most faults, so they come more often than high ones."""
    return draw.integer(1, most if draw.one_in(3) else min(most, max(2, most // 2 + 1), 6))


def weights(draw: Draw, n: int, least: int = 0) -> Vector:
    """Integers that are small, all equal, tied, sparse, huge, or dominated by one."""
    style = draw.choice(["small", "small", "equal", "ties", "sparse", "huge", "one huge"])
    top = {"ties": 2, "huge": 2**64 if n <= 10 else 40}.get(style, 9)
    values = [draw.integer(least, top) for _ in range(n)]
    if style == "equal":
        values = [draw.choice([1, 1, 2, 7])] * n
    elif style == "sparse":
        values = [least] * n
    if style in ("sparse", "one huge") or not any(values):
        values[draw.integer(0, n - 1)] = 10**30 if style == "one huge" else draw.integer(1, 3)
    return tuple(map(Fraction, values))


def signed_weights(draw: Draw, n: int) -> Vector:
    """Rationals of any sign, also inside the unit ball."""
    divisor = draw.choice([1, 1, 2, 3, 7, 20])
    return tuple(x * draw.choice([-1, 1]) / divisor for x in weights(draw, n))


def signs(draw: Draw, n: int) -> tuple[int, ...]:
    return tuple(draw.choice([-1, 1]) for _ in range(n))


def offsets(draw: Draw, n: int, total: Fraction) -> Vector:
    """A non-negative vector with this L1 norm."""
    shape = weights(draw, n)
    unit = total / sum(map(int, shape))
    return tuple(x * unit for x in shape)


def series(most: int, **counts: tuple[int, int]) -> Generator:
    """Weights and a ratio beta at which the Q_k are apart, touch, or overlap; and named counts."""

    def generate(draw: Draw) -> Instance:
        a = weights(draw, dimension(draw, most))
        touching = 1 - 2 / (norm(a) + 1)
        beta = draw.fraction(0, 1, "()") if draw.one_in(4) else draw.fraction(touching, 1, "[)")
        return {"a": a, "beta": beta} | {name: draw.integer(*span) for name, span in counts.items()}

    return generate


def pair(draw: Draw, n: int, close: bool = False) -> Instance:
    """C(0, 1) and C(c, r): nested, holding each other's centres, slivers, touching or apart."""
    r = draw.fraction(0, 1, "(]") if draw.one_in(2) else draw.fraction(Fraction(1, 2), 1)
    spans = [(Fraction(0), r), (1 - r, 1 + r), (1 - r, 1 + r), (r, Fraction(3))]
    low, high = spans[0] if close else draw.choice(spans)
    return {"c": offsets(draw, n, draw.fraction(low, high)), "r": r}


def small_point(draw: Draw, n: int, size: int = 6, parts: int = 4) -> Vector:
    return tuple(Fraction(draw.integer(-size, size), parts) for _ in range(n))


def any_balls(draw: Draw, n: int, k: int) -> Balls:
    """Balls placed anywhere, most of them reaching a common point, some only just."""
    common, balls = small_point(draw, n), []
    for _ in range(k):
        centre = small_point(draw, n, parts=draw.choice([1, 3, 4]))
        reach = distance(centre, common)
        balls.append((centre, reach * draw.fraction() if draw.one_in(8) else reach + draw.fraction(0, 3)))
    return balls


def close_balls(draw: Draw, n: int, k: int) -> Balls:
    """Balls that all hold every centre, with the first centre at 0 and radii of at most 1."""
    parts = draw.choice([6, 8, 10]) * n
    centres = [(Fraction(0),) * n, *(small_point(draw, n, 2, parts) for _ in range(k - 1))]
    reaches = [max(Fraction(1, 20), *(distance(p, q) for q in centres)) for p in centres]
    if draw.one_in(4):
        return [(p, draw.fraction(reach, 1)) for p, reach in zip(centres, reaches)]
    # Radii that differ by less than the centres do, so that no ball holds another.
    radius = draw.fraction(max(reaches), 1)
    return [(p, max(reach, radius - draw.fraction(0, Fraction(1, parts)))) for p, reach in zip(centres, reaches)]


def points(draw: Draw, n: int, count: int) -> list[Vector]:
    """Points in general position, on a 0/1 grid, with repeats and midpoints, flat, or far from the origin."""
    style = draw.choice(["general", "general", "grid", "grid", "repeats", "flat", "far", "rational"])
    size, parts = {"grid": (1, 1), "rational": (9, draw.integer(2, 9))}.get(style, (9, 1))
    result = [small_point(draw, n, size, draw.integer(1, parts)) for _ in range(count)]
    if style == "grid" and draw.one_in(2):
        result = [tuple(map(abs, point)) for point in result]
    elif style == "repeats":
        result[-1] = tuple((x + y) / 2 for x, y in zip(result[0], draw.choice(result)))
    elif style == "flat":
        result = [(*point[:-1], sum(point[:-1], Fraction(1))) for point in result]
    elif style == "far":
        result = [tuple(x + 10**20 for x in point) for point in result]
    return draw.shuffled(result)


def close_pair_and_tolerance(draw: Draw) -> Instance:
    """Inputs of Algorithm 2 whose grid has at most about 150 cells a side."""
    n = draw.integer(4, 5) if draw.one_in(10) else draw.integer(1, 3)
    return pair(draw, n, close=True) | {"delta": draw.fraction(Fraction(n * n, 36), 1)}


def few_points(most: int, extra: int) -> Generator:
    return lambda draw: {"V": points(draw, n := dimension(draw, most), n + draw.integer(1, extra))}


def coarse_series(draw: Draw) -> Instance:
    a, eps = weights(draw, dimension(draw, 24)), draw.fraction(0, 1, "()")
    c2 = draw.fraction(0, 1 / eps, "()")
    least = c2 * eps / (len(a) * norm(a))
    return {
        "a": a,
        "beta": 1 - draw.fraction(least, draw.choice([least, min(3 * least, Fraction(1)), Fraction(1)]), "[)"),
        "eps": eps,
        "c2": c2,
    }


def even_weights(most: int) -> Generator:
    def generate(draw: Draw) -> Instance:
        *others, last = weights(draw, dimension(draw, most), least=1)
        return {"a": (*others, last + (sum(others) + last) % 2)}

    return generate


def placed(draw: Draw, n: int) -> Instance:
    """A change of position: reflect by `sigma`, enlarge by `scale`, and move by `shift`."""
    return {"shift": small_point(draw, n), "sigma": signs(draw, n), "scale": draw.fraction(0, 5, "(]")}
