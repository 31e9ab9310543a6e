"""The seeded instances that every tool is measured on, by family and size."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import Any

from benchmarks.families import cube, system
from exactvol.shapes import Hull, Polytope, as_balls, ball_intersection, knapsack_dual
from proofs_check.judges.enclosures import spread_balls
from proofs_check.language.draw import Draw

BIG = 2**64


def _uniform(n: int, top: int) -> list[int]:
    draw = Draw("benchmark", n, top)
    return [draw.integer(1, top) for _ in range(n)]


WEIGHTS: dict[str, Callable[[int], list[int]]] = {
    "up to 100": lambda n: _uniform(n, 100),
    "up to 1000": lambda n: _uniform(n, 1000),
    "64 bits": lambda n: _uniform(n, BIG),
    "equal": lambda n: [BIG - 1] * n,
    "equal to 5 digits": lambda n: [BIG // 2 + x for x in _uniform(n, 2**46)],
    "one huge": lambda n: [2**100, *_uniform(n - 1, BIG)],
    "30 orders": lambda n: [10 ** (30 * i // (n - 1)) + x for i, x in enumerate(_uniform(n, 9))],
}


def _two_balls(c: list[int], overlap: Fraction) -> list[Any]:
    """Radii that differ by 1 and add up to |c|₁/(1 − overlap). Equal radii are the hardest case."""
    radius = Fraction(sum(c), 2) / (1 - overlap)
    return [([0] * len(c), radius + Fraction(1, 2)), (c, radius - Fraction(1, 2))]


def _sphere(count: int) -> list[list[int]]:
    draw, points = Draw("sphere", count), []
    for _ in range(count):
        x = [draw.integer(-(10**9), 10**9) for _ in range(3)]
        points.append([t * 10**9 // isqrt(sum(s * s for s in x)) for t in x])
    return points


def _cut_cube(draw: Draw, n: int, cuts: int, least: int) -> Polytope:
    """Normals from `least` to 100, each cut at 0.35 of its range over the cube."""
    normals = [[draw.integer(least, 100) for _ in range(n)] for _ in range(cuts)]
    levels = [Fraction(35 * sum(map(abs, a)), 100) + sum(x for x in a if x < 0) for a in normals]
    return system([*cube(n), *zip(normals, levels)])


def _ball_in_box(draw: Draw, n: int, top: int) -> list[Any]:
    """The centre is inside, and the radius reaches halfway to the far corner: the most steps, and the most sums."""
    centre, below, above = ([draw.integer(1, top) for _ in range(n)] for _ in range(3))
    rows = [
        ([sign * (i == j) for i in range(n)], sign * centre[j] + arms[j])
        for sign, arms in ((-1, below), (1, above))
        for j in range(n)
    ]
    return [system(rows), (centre, sum(map(max, below, above)) // 2)]


def instance(family: str, kind: str, n: int) -> Any:
    """Weights, balls, points or inequalities."""
    if family == "weights":
        return WEIGHTS[kind](n)
    if family in ("balls", "sliver"):
        return _two_balls(WEIGHTS[kind](n), Fraction(2, 3) if family == "balls" else Fraction(1, 2 * 10**9))
    if family == "spread":
        k, reach = kind.split()
        return spread_balls(Draw("benchmark", n, kind), n, int(k), Fraction(reach))
    if family == "cut cube":
        return _cut_cube(Draw("benchmark", n, kind), n, *map(int, kind.split()))
    if family == "ball in cube":
        draw = Draw("benchmark", n, kind)
        return [system(cube(n)), ([Fraction(draw.integer(0, 1000), 1000) for _ in range(n)], Fraction(n, 5))]
    if family == "ball in box":
        return _ball_in_box(Draw("benchmark", n, kind), n, {"up to 100": 100, "up to 1000": 1000, "64 bits": BIG}[kind])
    if family == "sphere":
        return _sphere(n)
    draw = Draw("points", n)
    return [[draw.integer(-100, 100) for _ in range(n)] for _ in range(n + 4)]


def polytope(family: str, data: Any) -> Polytope:
    """The instance as a general tool takes it."""
    if family == "weights":
        return knapsack_dual(tuple(map(Fraction, data)))
    return ball_intersection(as_balls(data)) if family == "balls" else Hull(data)
