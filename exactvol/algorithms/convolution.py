"""Algorithms 2 and 3: the staircase convolution at the paper's own parameters."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from operator import sub
from typing import NamedTuple

from exactvol.algorithms.staircase import Staircase
from exactvol.errors import InputError
from exactvol.numerals import short_text
from exactvol.rationals import Vector, norm
from exactvol.shapes import CrossPolytope, distance


class Convolution(NamedTuple):
    """One of Algorithms 1 to 3, ready to run: its output is offset + factor·G_n(r) on this staircase."""

    staircase: Staircase
    algorithm: int
    guarantee: str
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)


def _from_above(delta: Fraction) -> str:
    return f"from 1 to 1 + {short_text(delta)} times the volume"


def hypothesis(holds: bool, where: str, text: str, instead: str = "the exact method has no such limit") -> None:
    """Refuse input outside a theorem, by name."""
    if not holds:
        raise InputError(f"{where} assumes {text}, which this input breaks; {instead}")


def algorithm_2(c: Vector, r: Fraction, delta: Fraction) -> Convolution:
    """The grid of M = ⌈4n²/δ⌉ cells a side, once the hypotheses of Theorem 4.1 are checked."""
    hypothesis(delta <= 1, "Algorithm 2", "0 < delta ≤ 1", "give a smaller tolerance")
    hypothesis(min(c) >= 0, "Theorem 4.1", "c ≥ 0", "take absolute values, which keeps the volume")
    hypothesis(0 < r <= 1, "Theorem 4.1", "0 < r ≤ 1")
    hypothesis(norm(c) <= r, "Theorem 4.1", "|c|₁ ≤ r (each ball holds the other's centre)")
    balls = CrossPolytope([0] * len(c), 1), CrossPolytope(c, r)
    return Convolution(Staircase(balls, ceil(4 * len(c) ** 2 / delta)), 2, _from_above(delta))


def in_unit_position(balls: Sequence[CrossPolytope]) -> tuple[tuple[CrossPolytope, ...], Fraction]:
    """The balls moved and scaled so that the largest is C(0, 1), and the factor that restores volumes."""
    centre, radius = max(balls, key=lambda ball: ball.radius)
    moved = (CrossPolytope([x / radius for x in map(sub, c, centre)], r / radius) for c, r in balls)
    return tuple(moved), radius ** len(centre)


def algorithm_2_anywhere(balls: Sequence[CrossPolytope], delta: Fraction) -> Convolution:
    """Algorithm 2 for two balls placed anywhere, by the change of position in the footnote of Section 4."""
    hypothesis(all(ball.radius > 0 for ball in balls), "Theorem 4.1", "positive radii")
    (_, (c, r)), factor = in_unit_position(sorted(balls, key=lambda ball: -ball.radius))
    return algorithm_2(tuple(map(abs, c)), r, delta)._replace(factor=factor)


def algorithm_3(balls: Sequence[CrossPolytope], delta: Fraction) -> Convolution:
    """The grid of M = ⌈2kn²/δ⌉ cells a side, once the hypotheses of Theorem 6.1 are checked."""
    hypothesis(delta <= Fraction(1, 2), "Algorithm 3", "0 < delta ≤ 1/2", "give a smaller tolerance")
    hypothesis(all(ball.radius > 0 for ball in balls), "Theorem 6.1", "positive radii")
    inside = all(distance(ball.centre, other.centre) <= ball.radius for ball in balls for other in balls)
    hypothesis(inside, "Theorem 6.1", "that every centre lies in every ball")
    moved, factor = in_unit_position(balls)
    M = ceil(2 * len(balls) * len(balls[0].centre) ** 2 / delta)
    return Convolution(Staircase(moved, M), 3, _from_above(delta), factor)
