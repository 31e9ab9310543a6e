"""The shape that a caller means, what can be left out of it, and the answers that need no method."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from operator import contains
from typing import Any

from exactvol.budget import Cost, capped, paced, require
from exactvol.engine.boundary import as_halfspaces, hull_dimension
from exactvol.errors import InputError
from exactvol.medians import intersection_dimension
from exactvol.rationals import items
from exactvol.results import Measurement
from exactvol.shapes import (
    Balls,
    CrossPolytope,
    CutBalls,
    Halfspaces,
    Hull,
    KnapsackDual,
    Members,
    Polytope,
    Shape,
    as_balls,
    as_polytope,
    describe,
    distance,
)

WORK = "the comparison of the balls"


def essential_balls(balls: Sequence[CrossPolytope]) -> Balls:
    """The balls that hold no other: the rest do not change the intersection."""
    kept = Balls()
    for ball in paced(sorted(balls, key=lambda ball: ball.radius), WORK):
        if not any(distance(ball.centre, inner.centre) + inner.radius <= ball.radius for inner in kept):
            kept.append(ball)
    return kept


def _evident(balls: Sequence[CrossPolytope]) -> Measurement | None:
    """The answer for essential balls when it needs no work: one is left, two are apart or just touch."""
    n = len(balls[0].centre)
    if len(balls) == 1:
        return Measurement(balls[0].volume, n if balls[0].radius else 0, n, "one-ball")
    for first, second in paced(combinations(balls, 2), WORK):
        gap = distance(first.centre, second.centre) - first.radius - second.radius
        if gap > 0:
            return Measurement(Fraction(0), -1, n, "disjoint")
        if gap == 0 and len(balls) == 2:
            apart = sum(x != y for x, y in zip(first.centre, second.centre))
            return Measurement(Fraction(0), apart - 1, n, "touching")
    return None


def simplified(shape: Shape) -> Shape | Measurement:
    """The same set with nothing redundant that is cheap to find, or its volume if that is evident."""
    if isinstance(shape, Balls):
        balls = essential_balls(shape)
        return _evident(balls) or balls
    if isinstance(shape, Hull) and not shape.points:
        return Measurement(Fraction(0), -1, shape.ambient_dimension, "engine")
    return shape


def if_flat(shape: Shape, method: str) -> Measurement | None:
    """Flat points need only their rank, and balls only their medians, however many faces `method` would list."""
    n = shape.ambient_dimension
    if isinstance(shape, Hull) and (dimension := hull_dimension(shape)) < n:
        return Measurement(Fraction(0), dimension, n, method)
    if isinstance(shape, Balls) and len(shape) > 2 and (dimension := intersection_dimension(shape)) < n:
        return Measurement(Fraction(0), dimension, n, "touching" if dimension >= 0 else "disjoint")
    return None


def facets_of(shape: Shape) -> Halfspaces:
    """Any shape as inequalities. Those of balls are refused if there are too many to list."""
    if isinstance(shape, Balls | CutBalls | KnapsackDual):
        entries = capped(shape.ambient_dimension * 2**shape.ambient_dimension)
        require(Cost(seconds=3e-6 * entries, memory=200 * entries), f"listing the facets of {describe(shape)}")
    return as_halfspaces(as_polytope(shape))


def _check_dimensions(shapes: Sequence[Shape]) -> None:
    for shape in shapes:
        if shape.ambient_dimension != shapes[0].ambient_dimension:
            found = f"{describe(shapes[0])} cannot meet {describe(shape)}"
            raise InputError(f"{found}; give every member the same number of coordinates")


def intersection_of(shapes: Sequence[Shape]) -> Halfspaces:
    _check_dimensions(shapes)
    systems = list(map(facets_of, shapes))
    return Halfspaces([a for system in systems for a in system.A], [b for system in systems for b in system.b])


def _box_of(shape: Shape) -> Halfspaces | None:
    """The sides of a hull that has every corner of its bounding box, without a search for facets among 2^n points."""
    if not (isinstance(shape, Hull) and shape.points):
        return None
    n, work = shape.ambient_dimension, "looking for the corners of a box"
    ends = [(min(values), max(values)) for values in paced(zip(*shape.points), work, n)]
    corners = {point for point in paced(shape.points, work) if all(map(contains, ends, point))}
    if len(corners) < 2 ** sum(low < high for low, high in ends):
        return None
    axes = [[sign * (i == j) for i in range(n)] for j in paced(range(n), work) for sign in (-1, 1)]
    return Halfspaces(axes, [bound for low, high in ends for bound in (-low, high)])


def as_shape(given: Polytope | KnapsackDual | Members) -> Shape:
    """What a caller gave as a shape. A sequence is the intersection of its members."""
    if isinstance(given, Hull | Halfspaces | KnapsackDual | CutBalls):
        return given
    members: Any = given if isinstance(given, CrossPolytope) else items(given, "the shape")
    polytopes = [member for member in members if isinstance(member, Hull | Halfspaces | KnapsackDual)]
    if not polytopes:
        return as_balls(members)
    others = [member for member in members if not isinstance(member, Hull | Halfspaces | KnapsackDual)]
    if not others:
        return polytopes[0] if len(members) == 1 else intersection_of(polytopes)
    _check_dimensions([*polytopes, balls := as_balls(others)])
    return CutBalls(balls, intersection_of([_box_of(member) or member for member in polytopes]))
