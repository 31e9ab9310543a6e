"""The exact volume of P_a = conv(±e_i, a).

The point a adds one pyramid over each facet of the unit ball that it sees, so
n!·Vol = 2^n + Σ_σ (<σ, a> − 1)₊. With S the set where σ is −1, the term is |a|₁ − 1 − 2·|a|(S):
the sum is a shortfall of subset sums.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from exactvol.budget import Cost, capped, paced
from exactvol.rationals import Vector, clear_denominators, ratio

# Two lists of 2^22 sums take about 400 MB at 64 bits, and their counts times a limb still fit numpy's integers.
LIST_WEIGHTS = 22


class Pyramids(NamedTuple):
    """Positive integers w, T and d with Σ_σ (<σ, a> − 1)₊ = 2^(zeros of a) · Σ_S (T − w(S))₊ / d."""

    n: int
    weights: list[int]
    target: int
    denominator: int

    @classmethod
    def of(cls, a: Vector) -> "Pyramids":
        integers, denominator = clear_denominators([abs(x) for x in paced(a, "clearing denominators") if x])
        return cls(len(a), [2 * x for x in integers], sum(integers) - denominator, denominator)

    def volume(self, shortfall: int) -> Fraction:
        zeros = self.n - len(self.weights)
        return ratio((self.denominator << self.n) + (shortfall << zeros), self.denominator * factorial(self.n))


def by_limbs(weights: Sequence[int], target: int) -> int:
    from exactvol.exact.limb_sums import shortfall_by_limbs  # numpy is slow to load

    return shortfall_by_limbs(weights, target, LIST_WEIGHTS)


def limbs_cost(weights: Sequence[int], target: int) -> Cost:
    """Loading numpy, then sorting the lists and sweeping them once for each subset of the other weights."""
    n, limbs, loading = len(weights), target.bit_length() // 32 + 1, 0.06
    size, sweeps = 1 << min((n + 1) // 2, LIST_WEIGHTS), capped(1 << max(n - 2 * LIST_WEIGHTS, 0))
    seconds_per_sum, bytes_per_sum = 1.2e-7 + 2.5e-8 * limbs, 64 + 20 * limbs
    return Cost(loading + size * (1 + sweeps) * seconds_per_sum, size * bytes_per_sum)
