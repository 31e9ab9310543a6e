"""One ball with cuts that are all along the axes."""

from fractions import Fraction

from exactvol.budget import paced
from exactvol.exact.ball_in_box import BallInBox
from exactvol.shapes import CutBalls, Shape
from exactvol.simplifying import essential_balls


def as_ball_in_box(shape: Shape) -> BallInBox | None:
    """The tightest row on each side counts. Where there is none, the ball's own extent is the side."""
    if not isinstance(shape, CutBalls) or len(balls := essential_balls(shape.balls)) > 1:
        return None
    centre, radius = balls[0]
    lows, highs = [-radius] * len(centre), [radius] * len(centre)
    for row, bound in zip(paced(shape.cuts.A, "looking for a box"), shape.cuts.b):
        support = [j for j, x in enumerate(row) if x]
        if len(support) > 1:
            return None
        if not support and bound < 0:
            return BallInBox([(Fraction(1), Fraction(0))] * len(centre), radius)
        for j in support:
            end = bound / row[j] - centre[j]
            if row[j] > 0:
                highs[j] = min(highs[j], end)
            else:
                lows[j] = max(lows[j], end)
    return BallInBox(list(zip(lows, highs)), radius)
