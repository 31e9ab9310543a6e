"""Vol(P_a) by the pyramid formula for up to 124 short weights, sharing no code with the library's tables."""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial
from typing import Any

import numpy as np

from exactvol import knapsack_dual_volume
from exactvol.rationals import Vector, clear_denominators

# Each half of the weights then has at most 2^62 subsets, so their counts fit a machine word.
MOST_WEIGHTS = 124
# A table of this many words is still small.
LARGEST_TOTAL = 4_000_000


def _subset_counts(weights: Sequence[int]) -> Any:
    counts, reach = np.zeros(sum(weights) + 1, dtype=np.int64), 1
    counts[0] = 1
    for weight in weights:
        counts[weight : weight + reach] += counts[:reach].copy()
        reach += weight
    return counts


def dual_volume(a: Vector) -> Fraction:
    """⟨σ, a⟩ is |a|₁ less twice a subset's sum. Each sum of one half meets running totals over the other half.

    Weights that are too many or too long for that go to the library.
    """
    whole, unit = clear_denominators(sorted(map(abs, a)))
    if len(a) > MOST_WEIGHTS or sum(whole) > LARGEST_TOTAL:
        return knapsack_dual_volume(a)
    first, second = _subset_counts(whole[::2]), _subset_counts(whole[1::2])
    sums = np.flatnonzero(first)
    sums = sums[2 * sums < sum(whole) - unit]
    heights = max(sum(whole) - unit, 0) - 2 * sums
    last = np.minimum((heights - 1) // 2, len(second) - 1)
    # Σ count·(height − 2s) over s ≤ last, summed by parts.
    counts = np.cumsum(second).astype(object)
    volumes = counts[last] * (heights - 2 * last - 2) + 2 * np.cumsum(counts)[last]
    pyramids = int(np.dot(first[sums].astype(object), volumes))
    return Fraction((unit << len(a)) + pyramids, unit * factorial(len(a)))
