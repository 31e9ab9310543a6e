"""Section 5: counting sign vectors with <σ, a> > 0 from two volumes of intersections of balls.

Growing C(0, 2r) by 1 adds a thin plate on each facet. The ball C(2a, 2r) covers almost all of the plate
on facet σ if <σ, a> > 0, and none of it otherwise. So the added volume, in plates, rounds to the count.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import factorial
from typing import Any

from exactvol.algorithms.convolution import hypothesis
from exactvol.budget import one_call
from exactvol.errors import LimitError
from exactvol.exact.intersection import intersection_exact
from exactvol.rationals import rational, vector
from exactvol.shapes import CrossPolytope

VolumeRoutine = Callable[[list[CrossPolytope]], Fraction]


@dataclass(frozen=True)
class Reduction:
    """The integer instance of Lemma 5.16: the balls of the outer and of the inner intersection."""

    r: int
    outer: list[CrossPolytope]
    inner: list[CrossPolytope]

    def ratio(self, outer_volume: Fraction, inner_volume: Fraction) -> Fraction:
        """The shell's volume over that of one plate, (2r)^(n−1)/(n−1)!. The paper omits (2r)^(n−1)."""
        n = len(self.outer[0].centre)
        return (outer_volume - inner_volume) * factorial(n - 1) / Fraction(2 * self.r) ** (n - 1)


def reduction(a: Any) -> Reduction:
    """Build the instance, once the hypotheses of Problem 1 are checked."""
    a = vector(a, "a")
    whole = all(x.denominator == 1 and x > 0 for x in a)
    hypothesis(whole, "Problem 1", "that the weights a are positive integers", "scale them, and drop zeros")
    hypothesis(sum(a) % 2 == 0, "Problem 1", "that |a|₁ is even", "double every weight, which keeps the count")
    n = len(a)
    r = 10 * n * 2**n * int(sum(a))
    moved = CrossPolytope([2 * x for x in a], 2 * r)
    return Reduction(r, [moved, CrossPolytope([0] * n, 2 * r + 1)], [moved, CrossPolytope([0] * n, 2 * r)])


def shell_volumes(instance: Reduction, volume: VolumeRoutine) -> tuple[Fraction, Fraction]:
    """The outer and the inner volume. Bounds cannot replace them, so a refusal does not offer bounds."""
    try:
        return rational(volume(instance.outer)), rational(volume(instance.inner))
    except LimitError as error:
        raise error.with_advice("give fewer or smaller weights") from None


@one_call()
def count_large_sets(a: Any, *, volume: VolumeRoutine = intersection_exact) -> int:
    """#LARGE SET: the number of σ in {−1, 1}^n with <σ, a> > 0, by the reduction of Lemma 5.16.

    Needs positive integers with an even sum. `volume` maps a list of two balls to their exact common
    volume, and is called twice.

    >>> count_large_sets([3, 1, 2, 2])
    7
    """
    instance = reduction(a)
    return round(instance.ratio(*shell_volumes(instance, volume)))
