"""The exact volume of a box or a simplex between two levels of a linear function. A level of None is no bound."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from gmpy2 import mpq

from exactvol.budget import paced
from exactvol.exact.power_sums import mass_below, steps_of
from exactvol.rationals import clear_denominators, from_mpq, norm
from exactvol.results import Measurement


def _below(weights: Sequence[int], level: int) -> Fraction:
    """The share of the unit cube on which w·x ≤ level, for positive weights."""
    work = f"the exact volume of a cut box with {len(weights):,} weights"
    return mass_below(list(map(steps_of, weights)), level, work) / prod(weights)


def _clipped(low: Fraction | None, high: Fraction | None, least: Fraction, most: Fraction) -> tuple[Fraction, Fraction]:
    return least if low is None else max(low, least), most if high is None else min(high, most)


class CutBox(NamedTuple):
    """The function is 0 at one corner, and rises by `rises` along the sides from there. The box's volume is `scale`
    times the product of its sides."""

    sides: list[Fraction]
    rises: list[Fraction]
    low: Fraction | None
    high: Fraction | None
    scale: Fraction

    def measure(self) -> Measurement:
        n, sizes = len(self.sides), [abs(rise) for rise in self.rises if rise]
        least, most = -norm(x for x in self.rises if x < 0), norm(x for x in self.rises if x > 0)
        low, high = _clipped(self.low, self.high, least, most)
        dimension, volume = sum(side > 0 for side in self.sides), self.scale * prod(self.sides)
        if low > high or min(self.sides) < 0:
            dimension = -1
        elif sizes and low == high:
            dimension -= 1 if least < low < most else len(sizes)
        if sizes and dimension == n:
            *weights, bottom, top = clear_denominators([*sizes, low - least, high - least])[0]
            volume *= _below(weights, top) - _below(weights, bottom)
        return Measurement(volume if dimension == n else Fraction(0), dimension, n, "cut-box")


def _share_below(heights: Sequence[Fraction], level: Fraction) -> Fraction:
    """Of a solid simplex. `shares[k]` is that of the face with the low corners so far and the first k high ones."""
    above = [mpq(height - level) for height in heights if height >= level]
    shares = [mpq(1)] + [mpq(0)] * len(above)
    for depth in (mpq(level - height) for height in heights if height < level):
        for k, rise in enumerate(paced(above, "the volume of a cut simplex"), 1):
            shares[k] = (rise * shares[k] + depth * shares[k - 1]) / (rise + depth)
    return from_mpq(shares[-1])


class CutSimplex(NamedTuple):
    """The function, which is not constant, has these heights at the corners of a simplex of this volume."""

    heights: list[Fraction]
    low: Fraction | None
    high: Fraction | None
    volume: Fraction

    def measure(self) -> Measurement:
        n, least, most = len(self.heights) - 1, min(self.heights), max(self.heights)
        low, high = _clipped(self.low, self.high, least, most)
        if low < high:
            share = _share_below(self.heights, high) - _share_below(self.heights, low)
            return Measurement(self.volume * share, n, n, "cut-simplex")
        dimension = -1 if low > high else n - 1 if least < low < most else self.heights.count(low) - 1
        return Measurement(Fraction(0), dimension, n, "cut-simplex")
