"""Section 5: counting sign vectors with <σ, a> > 0 from two volumes of intersections of balls.

Growing C(0, 2r) by 1 adds a thin plate on each facet. The ball C(2a, 2r) covers almost all of the plate
on facet σ if <σ, a> > 0, and none of it otherwise. So the added volume, in plates, rounds to the count.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from exactvol.algorithms.convolution import hypothesis
from exactvol.rationals import Vector
from exactvol.shapes import Balls, CrossPolytope


@dataclass(frozen=True)
class Reduction:
    """The integer instance of Lemma 5.16: the balls of the outer and of the inner intersection."""

    r: int
    outer: Balls
    inner: Balls

    def ratio(self, outer_volume: Fraction, inner_volume: Fraction) -> Fraction:
        """The shell's volume over that of one plate, (2r)^(n−1)/(n−1)!. The paper omits (2r)^(n−1)."""
        n = len(self.outer[0].centre)
        return (outer_volume - inner_volume) * factorial(n - 1) / Fraction(2 * self.r) ** (n - 1)


def reduction(a: Vector) -> Reduction:
    """Build the instance, once the hypotheses of Problem 1 are checked."""
    whole = all(x.denominator == 1 and x > 0 for x in a)
    hypothesis(whole, "Problem 1", "that the weights a are positive integers", "scale them, and drop zeros")
    hypothesis(sum(a) % 2 == 0, "Problem 1", "that |a|₁ is even", "double every weight, which keeps the count")
    n = len(a)
    r = 10 * n * 2**n * int(sum(a))
    moved = CrossPolytope([2 * x for x in a], 2 * r)
    outer, inner = (Balls([moved, CrossPolytope([0] * n, radius)]) for radius in (2 * r + 1, 2 * r))
    return Reduction(r, outer, inner)
