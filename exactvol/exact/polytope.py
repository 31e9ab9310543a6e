"""The exact volume of a V- or H-polytope: few vertices go to Gale duality, the rest to the engine."""

from fractions import Fraction

from exactvol.budget import cheapest, check_method, require
from exactvol.engine.boundary import point_rows
from exactvol.engine.linear import independent_rows
from exactvol.engine.volume import engine_hull_cost, engine_measure
from exactvol.errors import InputError
from exactvol.exact.few_vertices import few_vertices_cost, few_vertices_measure
from exactvol.results import Measurement
from exactvol.shapes import Hull, Polytope

METHODS = ("gale", "engine")


def measure_polytope(polytope: Polytope, method: str = "auto") -> Measurement:
    """Volume and dimension by the named method, or by the cheaper one."""
    check_method(method, METHODS)
    if method == "gale" and not isinstance(polytope, Hull):
        raise InputError("the method 'gale' needs points; for inequalities use auto or engine")
    n = polytope.ambient_dimension
    if method == "engine" or not isinstance(polytope, Hull) or not polytope.points:
        return engine_measure(polytope)
    # From 2n points on there are cubes, cross-polytopes and inner points, whose cost no count foretells.
    if method == "auto" and len(set(polytope.points)) >= 2 * n:
        return engine_measure(polytope)
    points = point_rows(polytope)
    costs = {"gale": few_vertices_cost(points), "engine": engine_hull_cost(n, len(points))}
    method = cheapest(costs) if method == "auto" else method
    # Flat input needs only its rank, however many faces there would be to list.
    if costs[method].seconds > 1 and (dimension := len(independent_rows(points)) - 1) < n:
        return Measurement(Fraction(0), dimension, n, method)
    require(
        costs[method],
        f"the hull of {len(points):,} points in dimension {n:,}",
        "try --method engine, which may finish if the hull has few faces",
    )
    return few_vertices_measure(points) if method == "gale" else engine_measure(polytope)
