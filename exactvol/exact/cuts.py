"""The exact volume of a box or a simplex between two levels of a linear function. A level of None is no bound."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from math import comb, factorial, gcd, prod
from operator import mul
from typing import NamedTuple

from flint import fmpz, fmpz_poly
from gmpy2 import mpq

from exactvol.budget import Cost, capped, paced, require, tick
from exactvol.exact.subset_sums import SWEEP, distinct_sums, split_groups
from exactvol.rationals import clear_denominators, from_mpq, norm, ratio
from exactvol.results import Measurement


def power_sum_classical(weights: Sequence[int], level: int) -> int:
    """Σ_S (−1)^|S|·(level − w(S))₊^n, from the signed count of the subsets with each sum."""
    counts = _signed_counts(weights, level)
    return int(sum(count * fmpz(level - s) ** len(weights) for s, count in paced(counts.items(), SWEEP)))


def _signed_counts(weights: Sequence[int], level: int) -> dict[int, int]:
    counts = {0: 1} if level > 0 else {}
    for weight in weights:
        for s, count in paced(list(counts.items()), SWEEP):
            if s + weight < level:
                counts[s + weight] = counts.get(s + weight, 0) - count
    return counts


def power_sum_by_halves(weights: Sequence[int], level: int) -> int:
    """The same. One half's sums go down while the other's join a running polynomial, as they fit."""
    n, (first, second) = len(weights), (sorted(_signed_counts(part, level).items()) for part in split_groups(weights))
    binomials, running, total = [comb(n, j) for j in range(n + 1)], fmpz_poly(), fmpz(0)
    second.reverse()
    for s, count in paced(first[::-1], SWEEP):
        while second and s + second[-1][0] < level:
            tick(SWEEP)
            other, times = second.pop()
            running += fmpz_poly(
                list(map(mul, binomials, accumulate(repeat(-other, n), mul, initial=fmpz(times))))[::-1]
            )
        total += count * running(level - s)
    return int(total)


def _sums(weights: Sequence[int], level: int) -> float:
    return capped(min(distinct_sums(weights), level // gcd(*weights, level) + 1))


def _below(weights: Sequence[int], level: int) -> Fraction:
    """The share of the unit cube on which w·x ≤ level, for positive weights."""
    if level <= 0:
        return Fraction(0)
    if 2 * level > sum(weights):
        return 1 - _below(weights, sum(weights) - level)
    n, every, half = len(weights), _sums(weights, level), sum(_sums(part, level) for part in split_groups(weights))
    words = 1 + n * level.bit_length() / 64
    whole = Cost(every * (2e-7 * n + 2e-8 * words**1.3), every * (300 + n / 3))
    halves = Cost(
        half * n * (6e-7 + 3e-9 * words * (1 + level.bit_length() / 64)), half * (300 + n / 3) + 50 * n * words
    )
    require(min(whole, halves), f"the exact volume of a cut box with {n:,} weights")
    return ratio(
        (power_sum_classical if whole < halves else power_sum_by_halves)(weights, level), factorial(n) * prod(weights)
    )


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
