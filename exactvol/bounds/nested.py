"""Bounds from one ball inside the intersection and one around it. They settle balls that nearly coincide."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactvol.budget import Cost, paced
from exactvol.results import Enclosure
from exactvol.shapes import CrossPolytope, distance


def nested_cost(balls: Sequence[CrossPolytope], eps: Fraction) -> Cost:
    return Cost(2e-5 * len(balls) * len(balls[0].centre), 0)


def passes(balls: Sequence[CrossPolytope], eps: Fraction) -> Iterator[Cost | Enclosure]:
    """The inner ball is about the smallest ball's centre, or about the mean of the centres."""
    yield nested_cost(balls, eps)
    smallest = min(balls, key=lambda ball: ball.radius)
    mean = tuple(sum(values, Fraction(0)) / len(balls) for values in zip(*(ball.centre for ball in balls)))
    radius = max(
        min(ball.radius - distance(ball.centre, point) for ball in paced(balls, "the inscribed ball"))
        for point in (smallest.centre, mean)
    )
    yield Enclosure(CrossPolytope(mean, max(radius, Fraction(0))).volume, smallest.volume)
