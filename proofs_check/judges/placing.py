"""The hull of n + k points in general position, k ≤ 4, by placing them one at a time.

The first n + 1 points are a simplex. Each later point adds a pyramid over each facet that it sees. A facet
of the hull of n + t points misses t of them, and its heights over those follow from the t − 1 affine
dependences among the points. This shares no code with `exact.few_vertices`, which adds up a triangulation.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import factorial

from flint import fmpz_mat
from gmpy2 import mpz


def _pyramids(dependences: list[list[int]], new: list[int]) -> int:
    """The heights h satisfy Σ h_j·d_j = 0 for each dependence d. The new point's height is then Σ h_j·new_j."""

    t, minors, total = len(dependences) + 1, {}, mpz(0)
    for points in combinations(range(len(new)), t - 1):
        minors[points] = mpz(int(fmpz_mat([[d[j] for j in points] for d in dependences]).det()) if points else 1)
    if not all(minors.values()):
        raise ValueError("the points are not in general position")
    positive, sizes = (
        {points for points, x in minors.items() if x > 0},
        {points: abs(x) for points, x in minors.items()},
    )
    shares = list(map(mpz, new))
    for missed in combinations(range(len(new)), t):
        # The heights are these minors with alternating signs, and a facet has them all on one side.
        faces = list(combinations(missed, t - 1))
        if all((first in positive) != (second in positive) for first, second in pairwise(faces)):
            total += max(-sum(sizes[face] * shares[j] for face, j in zip(faces, reversed(missed))), 0)
    return int(total)


def volume_by_placing(points: Sequence[Sequence[int]]) -> Fraction:
    n = len(points[0])
    simplex = fmpz_mat([[1, *point] for point in points[: n + 1]]).transpose()
    unit = abs(int(simplex.det()))
    dependences: list[list[int]] = []
    total = Fraction(unit)
    for point in points[n + 1 :]:
        shares = simplex.solve(fmpz_mat(n + 1, 1, [1, *point])).entries()
        new = [int((unit * share).p) for share in shares] + [0] * len(dependences)
        total += Fraction(_pyramids(dependences, new), unit ** len(dependences))
        dependences = [[*d, 0] for d in dependences] + [[*new, -unit]]
    return total / factorial(n)
