"""What can be left out of a shape before a method sees it, and the answers that need no method."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from exactvol.budget import paced
from exactvol.engine.boundary import hull_dimension
from exactvol.results import Measurement
from exactvol.shapes import Balls, CrossPolytope, Hull, Shape, distance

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
    """Flat points need only their rank, however many faces `method` would have to list."""
    if isinstance(shape, Hull) and (dimension := hull_dimension(shape)) < shape.ambient_dimension:
        return Measurement(Fraction(0), dimension, shape.ambient_dimension, method)
    return None
