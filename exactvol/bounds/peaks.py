"""The few indices j at which ψ(j) = Π (1 − sin²(πj·w/P)/2) may be large, found by bisection in integers.

ψ is at least the size of the product of the cosines. A phase j·w/P is kept modulo 1, in 64 bits.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from exactvol.budget import tick
from exactvol.settings import working_precision

# The table has an entry for each 2^-12 of a turn, with 24 bits after the point.
TABLE_BITS, LOG_BITS = 12, 24
# Pairs of an interval and a weight at a time, which stay in the cache.
BLOCK = 2**16


@cache
def _losses() -> Any:
    """At each distance from a whole number, −log₂ of a factor, rounded down."""
    with working_precision(64):
        sines = (arb.sin_pi_fmpq(fmpq(i, 2**TABLE_BITS)) for i in range(2 ** (TABLE_BITS - 1) + 1))
        losses = ((1 - sine * sine / 2).log() / -arb(2).log() * 2**LOG_BITS for sine in sines)
        return np.array([max(int(loss.lower().floor().unique_fmpz()), 0) for loss in losses], np.int64)


def _distance(phases: Any) -> Any:
    """From the nearest whole number, in units of 2^-32, to within 1."""
    return np.abs(phases.view(np.int64) >> 32)


def peaks(weights: Mapping[int, int], peak: int, first: int, last: int, bits: int) -> list[tuple[int, int]]:
    """Each j from `first` to `last` < 2^31 at which ψ(j) may pass 2^-bits, with a b for which ψ(j) ≤ 2^-b."""
    turns = np.array([(weight << 64) // peak % 2**64 for weight in weights], np.uint64)
    speeds, counts = _distance(turns) + 2, np.array(list(weights.values()), np.int64)
    waiting, found, most = [np.array([[first, last]], np.int64)], list[tuple[int, int]](), BLOCK // len(turns) + 1
    while waiting:
        tick("the search for the large terms")
        ends, rest = np.split(waiting.pop(), [most])
        waiting += [rest] * bool(len(rest))
        low, high = ends.T
        middle = (low + high) // 2
        least = _distance(np.outer(middle.astype(np.uint64), turns)) - np.outer(high - middle, speeds) - 2
        lost = _losses().take(np.maximum(least, 0) >> 32 - TABLE_BITS) @ counts >> LOG_BITS
        is_single, is_long = (lost < bits) & (low == high), (lost < bits) & (low < high)
        found += zip(low[is_single].tolist(), lost[is_single].tolist())
        if is_long.any():
            waiting.append(np.stack([low, middle, middle + 1, high], axis=1)[is_long].reshape(-1, 2))
    return sorted(found)
