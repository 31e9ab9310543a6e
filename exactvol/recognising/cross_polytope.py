"""An affine image of a cross-polytope with one more point, which is that of a knapsack dual."""

from fractions import Fraction
from operator import sub

from flint import fmpq_mat

from exactvol.budget import paced
from exactvol.engine.linear import independent_rows, integer_rows
from exactvol.rationals import Vector, rational, to_fmpq
from exactvol.shapes import Hull, KnapsackDual

WORK = "looking for a cross-polytope"


def _distinct(hull: Hull, most: int) -> list[Vector]:
    """The points without repeats, cut off once there are too many."""
    found: dict[Vector, None] = {}
    for point in paced(hull.points, WORK):
        found[point] = None
        if len(found) > most:
            break
    return list(found)


def _pair_off(points: list[Vector], twice_centre: Vector) -> bool:
    # One coordinate rules out most centres, at a cost that does not grow with the dimension.
    if sorted(twice_centre[0] - point[0] for point in points) != sorted(point[0] for point in points):
        return False
    present = set(points)
    return all(tuple(map(sub, twice_centre, point)) in present for point in paced(points, WORK))


def as_knapsack_dual(hull: Hull) -> tuple[Fraction, KnapsackDual] | None:
    """The factor by which the map multiplies volumes, and the shape that it carries to this hull."""
    n = hull.ambient_dimension
    if len(points := _distinct(hull, 2 * n + 1)) not in (2 * n, 2 * n + 1):
        return None
    totals = [sum(column, Fraction(0)) for column in zip(*paced(points, WORK))]
    firsts = {point[0] for point in points}
    for extra in paced([None] if len(points) == 2 * n else points, WORK):
        paired, first = [point for point in points if point is not extra], (totals[0] - (extra[0] if extra else 0)) / n
        if first - paired[0][0] not in firsts:
            continue
        twice_centre = tuple((total - (extra[j] if extra else 0)) / n for j, total in enumerate(totals))
        if not _pair_off(paired, twice_centre):
            continue
        offsets = [tuple(x - y / 2 for x, y in zip(point, twice_centre)) for point in (*paired, extra or paired[0])]
        axes = [offset for offset in offsets[:-1] if offset > (Fraction(0),) * n]
        if len(axes) == n and len(independent_rows(integer_rows(axes))) == n:
            matrix = fmpq_mat([list(map(to_fmpq, axis)) for axis in axes]).transpose()
            weights = matrix.solve(fmpq_mat(n, 1, list(map(to_fmpq, offsets[-1]))))
            return abs(rational(matrix.det())), KnapsackDual(weights.entries())
    return None
