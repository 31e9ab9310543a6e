"""Whether any number of balls meet in a solid, a flat set or not at all, in any dimension, without their facets.

For weights λ ≥ 0 with sum 1, let g(λ) be the largest value of Σ λ_j·(r_j − |x − p_j|₁). Weighted medians of the centres
attain it. By duality, the least g is the radius of the largest ball inside them all. The set g ≤ 0 is a polytope in
k − 1 dimensions, which each median cuts down.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul

from exactvol.budget import paced
from exactvol.engine.boundary import boundary
from exactvol.engine.linear import Row, independent_rows
from exactvol.rationals import clear_denominators
from exactvol.shapes import CrossPolytope, Halfspaces

WORK = "the search for a common point"


def _medians(values: Sequence[int], weights: Row) -> tuple[int, int]:
    """The ends of the interval on which the weighted sum of the distances to the values is least."""
    places, masses = zip(*sorted(zip(values, weights)))
    balance = [2 * below - sum(weights) for below in accumulate(masses)]
    return next(x for x, b in zip(places, balance) if b >= 0), next(x for x, b in zip(places, balance) if b > 0)


def intersection_dimension(balls: Sequence[CrossPolytope]) -> int:
    """-1 if it is empty. It is quick for a few balls, and for any number that hold their plain median."""
    k, n = len(balls), len(balls[0].centre)
    whole = clear_denominators([x for ball in balls for x in (*ball.centre, ball.radius)])[0]
    *columns, radii = (whole[i :: n + 1] for i in range(n + 1))

    def slacks(weights: Row) -> Row:
        point = [_medians(column, weights)[0] for column in paced(columns, WORK)]
        return tuple(r - sum(abs(x - column[j]) for x, column in zip(point, columns)) for j, r in enumerate(radii))

    if min(slacks((1,) * k)) > 0:  # which spares many balls the engine
        return n
    rows, limits = [[1] * k, [-1] * k, *([-(i == j) for i in range(k)] for j in range(k))], [1, -1]
    while corners := [vertex[1:] for vertex in boundary(Halfspaces(rows, limits + [0] * (len(rows) - 2))).vertices]:
        inner = tuple(clear_denominators([sum(Fraction(v[j], sum(v)) for v in corners) for j in range(k)])[0])
        for weights in (inner, *corners):
            if (gap := sum(map(mul, weights, cut := slacks(weights)))) < 0:
                return -1
            if gap > 0:
                rows.append(list(cut))
                break
        else:
            return _flat_dimension(columns, inner)
    return n


def _flat_dimension(columns: list[list[int]], weights: Row) -> int:
    """Inside g = 0, the set spans those medians that are on the boundary of each ball with a weight."""
    free = [(column, low) for column in columns for low, high in [_medians(column, weights)] if low < high]
    slopes = [tuple(1 if column[j] <= low else -1 for column, low in free) for j, w in enumerate(weights) if w]
    return len(free) - len(independent_rows(slopes)) if free else 0
