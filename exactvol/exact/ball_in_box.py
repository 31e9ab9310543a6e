"""The exact volume of one L1 ball in a box along the axes. docs/methods.md has the proof.

From the box's nearest point to the centre, each side runs one way or both, in arms. The distance from the centre is
that of the nearest point plus the distances along the arms, so the volume is a mass of `power_sums`.
"""

from fractions import Fraction
from itertools import chain, islice
from math import factorial
from typing import NamedTuple

from flint import fmpz

from exactvol.budget import paced
from exactvol.exact.power_sums import mass_below, steps_of
from exactvol.rationals import clear_denominators, norm, ratio
from exactvol.results import Measurement, RelativeMeasurement

NAME, WORK = "ball-in-box", "measuring the sides of a box"


class BallInBox(NamedTuple):
    """The ball is centred at 0, and `sides` has the low and the high end of each coordinate."""

    sides: list[tuple[Fraction, Fraction]]
    radius: Fraction

    def _spare(self) -> Fraction:
        """What is left of the radius at the box's nearest point."""
        return self.radius - norm(max(low, -high, Fraction(0)) for low, high in paced(self.sides, WORK))

    def _dimension(self) -> int:
        if (spare := self._spare()) < 0 or any(low > high for low, high in self.sides):
            return -1
        return sum(low < high for low, high in self.sides) if spare else 0

    def _volume_in_span(self) -> Fraction:
        """In the coordinates that vary, if some do. No arm matters beyond the spare radius."""
        spare, arms = self._spare(), []
        for low, high in paced(self.sides, WORK):
            if low < high:
                arms.append([min(arm, spare) for arm in ((-low, high) if low < 0 < high else (high - low,))])
        (level, *whole), scale = clear_denominators([spare, *chain.from_iterable(arms)])
        lengths, work = iter(whole), f"the exact volume of a ball in a box in dimension {len(self.sides):,}"
        factors = [steps_of(*islice(lengths, len(side))) for side in arms]
        mass = mass_below(factors, level, work)
        return ratio(mass.numerator, mass.denominator * fmpz(scale) ** len(arms))

    def measure(self) -> Measurement:
        n, d = len(self.sides), self._dimension()
        return Measurement(self._volume_in_span() if d == n else Fraction(0), d, n, NAME)

    def relative(self) -> RelativeMeasurement:
        """The span lies along the axes, so it stretches nothing and its lattice is the usual one."""
        n, d = len(self.sides), self._dimension()
        volume = self._volume_in_span() if d > 0 else Fraction(d == 0)
        return RelativeMeasurement(volume * (d == n), d, n, NAME, factorial(max(d, 0)) * volume, volume**2)
