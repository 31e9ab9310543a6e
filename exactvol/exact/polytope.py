"""The exact volume of a V- or H-polytope: few vertices go to Gale duality, the rest to the engine."""

from fractions import Fraction

from exactvol.budget import check_method, require
from exactvol.engine.boundary import point_rows
from exactvol.engine.linear import Row, independent_rows
from exactvol.engine.volume import engine_measure
from exactvol.errors import InputError
from exactvol.exact.few_vertices import few_vertices_cost, few_vertices_measure
from exactvol.shapes import Hull, Measurement, Polytope

METHODS = ("gale", "engine")


def _favours_gale(points: list[Row]) -> bool:
    """With k up to about n/2 the (k−2)-sets of the points are fewer than the hull's facets can be.
    Past that, or when they are too many anyway, structure may still let the engine finish."""
    n = len(points[0]) - 1
    k = len(points) - n
    return k <= min(3 + n // 2, 8)


def measure_polytope(polytope: Polytope, method: str = "auto") -> Measurement:
    """Volume and dimension by the named method, or by the likelier one."""
    check_method(method, METHODS)
    if method == "gale" and not isinstance(polytope, Hull):
        raise InputError("the method 'gale' needs points; for inequalities use auto or engine")
    if method == "engine" or not isinstance(polytope, Hull) or not polytope.points:
        return engine_measure(polytope)
    points, n = point_rows(polytope), polytope.ambient_dimension
    if method == "auto" and not _favours_gale(points):
        return engine_measure(polytope)
    cost = few_vertices_cost(points)
    # Flat input needs only its rank, however many triangulations there would be to list.
    if cost.seconds > 1 and (dimension := len(independent_rows(points)) - 1) < n:
        return Measurement(Fraction(0), dimension, n, "gale")
    require(
        cost,
        f"the hull of {len(points):,} points in dimension {n:,}",
        "try --method engine, which may finish if the hull has few faces",
    )
    return few_vertices_measure(points)
