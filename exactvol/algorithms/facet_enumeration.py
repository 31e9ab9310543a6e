"""Algorithm 4: the volume of a hull as a sum of simplices over the n-subsets that lie on a facet.

Three repairs make it right for any points. The centroid is moved to 0, so that 0 is inside. A singular
subset is skipped, and a determinant counts by its absolute value. And ties are broken as if point j had
been pulled inwards by ε^j, so that each facet is triangulated once.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import comb, factorial

from flint import fmpq, fmpq_mat

from exactvol.budget import Cost, capped, paced
from exactvol.engine.boundary import hull_dimension
from exactvol.rationals import Vector, ratio, to_fmpq
from exactvol.results import Measurement
from exactvol.shapes import Hull


def _is_beneath(index: int, subset: tuple[int, ...], weights: list[fmpq]) -> bool:
    """Whether point `index` = Σ weights·subset lies on the inner side of the subset's hyperplane."""
    height = sum(weights)
    if height != 1:
        return bool(height < 1)
    # On the hyperplane, the earliest point involved has been pulled furthest, and decides.
    return next((weight < 0 for j, weight in zip(subset, weights) if j < index and weight != 0), True)


def enumerate_facets(points: tuple[Vector, ...], tally: Counter[str] | None = None) -> Fraction:
    """The loop itself. `tally` counts subsets, and the operations of plain Gaussian elimination on them."""
    n, count = len(points[0]), len(points)
    centroid = [sum(column, Fraction(0)) / count for column in zip(*points)]
    moved = [[to_fmpq(x - c) for x, c in zip(point, centroid)] for point in points]
    total = fmpq(0)
    for subset in paced(combinations(range(count), n), "Algorithm 4", comb(count, n)):
        basis = fmpq_mat([moved[j] for j in subset]).transpose()
        others = [j for j in range(count) if j not in subset]
        if tally is not None:
            tally["subsets"] += 1
            tally["operations"] += basis.nrows() ** 2 * (basis.ncols() + len(others))
        if (determinant := basis.det()) != 0:
            weights = basis.solve(fmpq_mat([moved[j] for j in others]).transpose()).transpose().tolist()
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
