"""Algorithm 4: the volume of a hull as a sum of simplices over the n-subsets that lie on a facet.

Three repairs make it right for any points. The centroid is moved to 0, so that 0 is inside. A singular
subset is skipped, and a determinant counts by its absolute value. And ties are broken as if point j had
been pulled inwards by ε^j, so that each facet is triangulated once.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations
from math import comb, factorial

from flint import fmpq, fmpq_mat

from exactvol.budget import Cost, capped, paced
from exactvol.engine.boundary import hull_dimension
from exactvol.rationals import Vector, ratio, to_fmpq
from exactvol.results import Measurement
from exactvol.shapes import Hull

Elimination = Callable[[list[list[fmpq]], list[list[fmpq]]], tuple[fmpq, list[list[fmpq]]]]


def _is_beneath(index: int, subset: tuple[int, ...], weights: list[fmpq]) -> bool:
    """Whether point `index` = Σ weights·subset lies on the inner side of the subset's hyperplane."""
    height = sum(weights)
    if height != 1:
        return bool(height < 1)
    # On the hyperplane, the earliest point involved has been pulled furthest, and decides.
    return next((weight < 0 for j, weight in zip(subset, weights) if j < index and weight != 0), True)


def _eliminate(basis: list[list[fmpq]], others: list[list[fmpq]]) -> tuple[fmpq, list[list[fmpq]]]:
    """The determinant of the basis and, unless that is 0, each other point in terms of it."""
    matrix = fmpq_mat(basis).transpose()
    if (determinant := matrix.det()) == 0:
        return determinant, []
    return determinant, matrix.solve(fmpq_mat(others).transpose()).transpose().tolist()


def enumerate_facets(points: tuple[Vector, ...], eliminate: Elimination = _eliminate) -> Fraction:
    """The loop itself. The check of its running time hands it an elimination that counts."""
    n, count, total = len(points[0]), len(points), fmpq(0)
    centroid = [sum(column, Fraction(0)) / count for column in zip(*points)]
    moved = [[to_fmpq(x - c) for x, c in zip(point, centroid)] for point in points]
    for subset in paced(combinations(range(count), n), "Algorithm 4", comb(count, n)):
        others = [j for j in range(count) if j not in subset]
        determinant, weights = eliminate([moved[j] for j in subset], [moved[j] for j in others])
        if all(_is_beneath(j, subset, row) for j, row in zip(others, weights)):
            total += abs(determinant)
    return ratio(total.p, total.q * factorial(n))


def measure_by_facets(hull: Hull) -> Measurement:
    """Algorithm 4 on the distinct points."""
    n, distinct = hull.ambient_dimension, tuple(dict.fromkeys(hull.points))
    volume = enumerate_facets(distinct) if len(distinct) > n else Fraction(0)
    return Measurement(volume, hull_dimension(hull), n, "paper")


def enumeration_cost(hull: Hull) -> Cost:
    """For each subset, Python's share and one elimination on all the points."""
    n, count = hull.ambient_dimension, len(set(hull.points))
    seconds_per_subset, bytes_per_entry = 5e-6 + 4e-8 * n * n * count, 400
    return Cost(capped(comb(count, n)) * seconds_per_subset, bytes_per_entry * n * count)
