"""The two sides of each erratum once more, from the stored instance, with no code of the claims or their judges.

Each function transcribes a printed form in Fractions. Volumes come from Lasserre's recursion, which no claim uses
for these sides, or are lengths of intervals: the sums of Sections 4 and 6 are transcribed for n = 1 only.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations, count, pairwise, product
from math import ceil, factorial, isqrt
from typing import Any

from exactvol.engine.classical import halfspace_volume_classical
from exactvol.errors import ExactVolError
from exactvol.shapes import Halfspaces

Point = Sequence[Fraction]
Balls = Sequence[tuple[Point, Fraction]]
Sides = tuple[Fraction | int, Fraction | int]

ZERO, ONE = Fraction(0), Fraction(1)
CUBE = ([ZERO], ONE)
# The stored left side of `two-norm-share` has |a|₂ rounded up to a multiple of 1/ROOT_SCALE.
ROOT_SCALE = 10**6
RELATIONS = {"=": operator.eq, "<=": operator.le, "<": operator.lt}


def _dot(x: Iterable[Fraction | int], y: Iterable[Fraction | int]) -> Fraction:
    return Fraction(sum(p * q for p, q in zip(x, y, strict=True)))


def _volume(balls: Balls) -> Fraction:
    """Of the intersection, from the 2^n inequalities of each ball."""
    rows = [(s, r + _dot(s, c)) for c, r in balls for s in product((-1, 1), repeat=len(c))]
    return halfspace_volume_classical(Halfspaces(*zip(*rows)))


def _with_unit_ball(c: Point, r: Fraction) -> Balls:
    return [([ZERO] * len(c), ONE), (c, r)]


def _psi(balls: Balls, u: Iterable[Fraction]) -> Fraction:
    """Ψ_1(u)."""
    return _volume([CUBE, *((c, x) for (c, _), x in zip(balls, u, strict=True))])


def _pieces(balls: Balls, M: int, last: float) -> list[tuple[Fraction, Fraction]]:
    """[−1, 1], cut wherever r − |t − p| = ℓ·r/M for some ℓ from M down to `last`."""
    cuts = {-ONE, ONE}
    for (p,), r in balls:
        for cell in count(M, -1):
            if cell < last or (gap := r - cell * r / M) > 1 + abs(p):
                break
            cuts |= {t for t in (p - gap, p + gap) if abs(t) <= 1}
    return list(pairwise(sorted(cuts)))


def _sum_28(c: Point, r: Fraction, delta: Fraction, sample: Callable[[Fraction, Fraction], Fraction]) -> Fraction:
    """Rounded up to the grid, an argument of G_0 counts as soon as it is less than one cell below 0."""
    balls, M = _with_unit_ball(c, r), ceil(4 / delta)
    pieces = _pieces(balls, M, 0)
    return sum((t - s for s, t in pieces if all(abs(sample(s, t) - p) < q + q / M for (p,), q in balls)), ZERO)


def _cells(balls: Balls, delta: Fraction) -> int:
    """The M of Algorithm 3."""
    return ceil(2 * len(balls) / delta)


def _sum_53(balls: Balls, delta: Fraction) -> Fraction:
    """Here ℓ runs over all integers, and a cell is 1/M wide."""
    M = _cells(balls, delta)
    pieces = _pieces(balls, M, float("-inf"))
    return sum((t - s for s, t in pieces if all(abs(t - p) < r + ONE / M for (p,), r in balls)), ZERO)


def _negative_radius(a: Point, beta: Fraction, **_: Fraction) -> Sides:
    n, base = len(a), 1 - (1 - beta) * (max(a) + 1) / 2
    return _volume(_with_unit_ball([(1 - beta) * x for x in a], beta)), (2 * base) ** n / factorial(n)


def _mirrored_distance(c: Point, k: int, x: Point, **_: Fraction) -> Sides:
    D = sum(abs(x[i] - c[i]) for i in range(len(c)) if i != k - 1)
    return D + abs(x[k - 1]), D + abs(x[k - 1] - c[k - 1])


def _equality_remark(n: int, c: Fraction, r: Fraction) -> Sides:
    return _volume(_with_unit_ball([c, *[ZERO] * (n - 1)], r)), (1 - c + r) ** n / factorial(n)


def _cone_outside_the_cube(c: Point, r: Fraction, M: int) -> Sides:
    grown = [([ZERO], 1 + ONE / M), (c, r)]
    return _volume([CUBE, *grown]), _volume(grown)


def _r(a: Point) -> Fraction:
    return 10 * len(a) * (1 << len(a)) * sum(a, ZERO)


def _missing_scale(a: Point) -> Sides:
    n, r = len(a), _r(a)
    outer, inner = (_volume([([2 * x for x in a], 2 * r), ([ZERO] * n, 2 * r + more)]) for more in (1, 0))
    return round(factorial(n - 1) * (outer - inner)), sum(_dot(s, a) > 0 for s in product((-1, 1), repeat=n))


def _two_norm_share(a: Point, sigma: Sequence[int], delta: Fraction) -> Sides:
    """Reflected, the facet is y ≥ 0 with Σy = 1, and the centre is b. There |y − b|₁ = 1 − Σb + 2·Σ max(b_i − y_i, 0),
    so y is covered when Σ(b_i − y_i) ≤ Σb/2 over each set of the i with b_i > 0. Then y_n is eliminated."""
    n, b = len(a), [delta * s * x for s, x in zip(sigma, a)]
    rows = [(chosen, _dot(chosen, b) - sum(b) / 2) for chosen in product(*((0, 1) if x > 0 else (0,) for x in b))]
    rows += [(tuple(int(i == j) for j in range(n)), ZERO) for i in range(n)]
    covered = Halfspaces([[w[-1] - x for x in w[:-1]] for w, _ in rows], [w[-1] - least for w, least in rows])
    root = Fraction(isqrt(int(_dot(a, a) * ROOT_SCALE**2)) + 1, ROOT_SCALE)
    return (1 - delta * root) ** (n - 1), factorial(n - 1) * halfspace_volume_classical(covered)


def _cones_stick_out(balls: Balls, delta: Fraction) -> Sides:
    """A cone runs from 0 through an end of the first ball, if all the others hold that end."""
    (origin, r), *others = balls
    far = r * (1 + ONE / _cells(balls, delta))
    grown = [(origin, far), *others]
    cones = [([s * far / 2], far / 2) for s in (-1, 1) if all(abs(s * r - p) <= q for (p,), q in others)]
    return _volume(grown), _volume(grown) + sum(far - _volume([cone, *grown]) for cone in cones)


def _unscaled_staircase(balls: Balls, M: int, u: Point) -> Sides:
    pairs = [(x, r) for x, (_, r) in zip(u, balls)]
    return _psi(balls, (Fraction(ceil(M * x / r), M) for x, r in pairs)), _psi(balls, (x + r / M for x, r in pairs))


def _determinant(rows: Sequence[Point]) -> Fraction:
    minors = (_determinant([row[1:] for row in (*rows[:i], *rows[i + 1 :])]) for i in range(len(rows)))
    return _dot((row[0] * (-1) ** i for i, row in enumerate(rows)), minors) if rows else ONE


def _facets_counted_again(V: Sequence[Point]) -> Sides:
    """Cramer's rule gives the plane ⟨normal, x⟩ = 1 through n points. The origin is inside the hull."""
    n, output, facets = len(V[0]), ZERO, []
    for points in combinations(V, n):
        if size := _determinant(points):
            normal = [_determinant([[*p[:j], ONE, *p[j + 1 :]] for p in points]) / size for j in range(n)]
            if all(_dot(normal, v) <= 1 for v in V):
                output += abs(size) / factorial(n)
                facets.append(normal)
    return output, halfspace_volume_classical(Halfspaces(facets, [1] * len(facets)))


# By claim and erratum. Each takes the fields of the counterexample, and gives `left` and `right`.
TRANSCRIPTIONS: dict[tuple[str, str], Callable[..., Sides]] = {
    ("lemma-3.8", "negative-radius"): _negative_radius,
    ("lemma-3.9", "mirrored-distance"): _mirrored_distance,
    ("lemma-3.11", "equality-remark"): _equality_remark,
    ("algorithm-2", "right-ends"): lambda c, r, delta: (
        _sum_28(c, r, delta, lambda _, t: t),
        (1 + delta) * _volume(_with_unit_ball(c, r)),
    ),
    ("algorithm-2", "rounded-base-case"): lambda c, r, delta: (
        _sum_28(c, r, delta, lambda s, t: (s + t) / 2),
        _volume(_with_unit_ball(c, r)),
    ),
    ("lemma-4.4", "number-of-pieces"): lambda c, r, M: (len(_pieces(_with_unit_ball(c, r), M, 0)), 2 * M + 4),
    ("lemma-4.9", "cone-outside-the-cube"): _cone_outside_the_cube,
    ("proposition-5.10", "two-norm-share"): _two_norm_share,
    ("lemma-5.16", "missing-scale"): _missing_scale,
    ("lemma-5.16", "shift-on-the-boundary"): lambda a: (1 / _r(a), Fraction("0.1") / (len(a) * 2 ** len(a) * sum(a))),
    ("theorem-6.1", "cones-stick-out"): _cones_stick_out,
    ("observation-6.2", "unbounded-pieces"): lambda balls, M: (
        len(_pieces(balls, M, float("-inf"))),
        2 * len(balls) * M,
    ),
    ("lemma-6.3", "missing-cube"): lambda balls, u, h: (
        _psi(balls, u),
        _volume([(c, x) for (c, _), x in zip(balls, u)]),
    ),
    ("lemma-6.4", "unscaled-staircase"): _unscaled_staircase,
    # At u = r every ⌈M·u/r⌉/M is 1.
    ("algorithm-3", "unscaled-grid"): lambda balls, delta: (
        _psi(balls, [ONE] * len(balls)),
        (1 + delta) * _volume(balls),
    ),
    ("algorithm-3", "right-ends"): lambda balls, delta: (_sum_53(balls, delta), _volume([CUBE, *balls])),
    ("algorithm-3", "unscaled-sum"): lambda balls, delta: (_sum_53(balls, delta), (1 + delta) * _volume(balls)),
    ("algorithm-4", "facets-counted-again"): _facets_counted_again,
}


def _read(value: Any) -> Any:
    return list(map(_read, value)) if isinstance(value, list) else Fraction(value) if isinstance(value, str) else value


def confirmation(record: dict[str, Any]) -> dict[str, str]:
    """The fields that confirm a record, given as it is stored. A disagreement stops everything."""
    if not (transcription := TRANSCRIPTIONS.get((record["claim"], record["erratum"]))):
        raise ExactVolError("its erratum has no second method; add one to proofs_check/datasets/transcriptions.py")
    left, right = transcription(**{name: _read(value) for name, value in record["counterexample"].items()})
    if [left, right] != _read([record["left"], record["right"]]) or RELATIONS[record["relation"]](left, right):
        raise ExactVolError(f"the transcription contradicts it, with the sides {left} and {right}")
    return {"confirmed_by": "transcription", "confirmation": "exact"}
