"""Bounds on E(T − X)₊, where X is the sum of a uniformly random subset of the weights.

Each weight is split at random between its two neighbours on a grid of step h, keeping its mean. Let Y be
the sum of the split weights. By Jensen's inequality U = E(T − Y)₊ is an upper bound, and it is too high by
at most h·Σ φ(1 − φ)·P(Y is one of the two grid points next to T), with φ the shares that go upwards.

The law of Y is held in 62-bit fixed point, as blocks of cells with the empty stretches left out. Every
rounding loses mass and none adds any, so the mass that is missing at the end bounds them all.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exactvol.budget import tick

# A mass of 1, and the bits of a share: half a mass times a share fits numpy's 63 bits.
ONE, SHARE_BITS = 1 << 62, 31
# Blocks closer than this are joined: one block costs Python as much as this many cells cost numpy.
JOIN_CELLS = 2048

Block = tuple[int, NDArray[np.int64]]


def _times_share(mass: NDArray[np.int64], share: int) -> NDArray[np.int64]:
    """⌊mass·share / 2^31⌋ in two parts, neither of which overflows."""
    low = mass & (1 << SHARE_BITS) - 1
    low *= share
    low >>= SHARE_BITS
    high = mass >> SHARE_BITS
    high *= share
    high += low
    return high


def _joined(pieces: list[Block], negligible: int) -> list[Block]:
    """The sum of the pieces, without the cells of negligible mass at the ends of each block."""
    groups: list[tuple[int, int, list[Block]]] = []
    for start, mass in sorted(pieces, key=lambda piece: piece[0]):
        joins_the_last = groups and start < groups[-1][1] + JOIN_CELLS
        first, stop, members = groups.pop() if joins_the_last else (start, 0, [])
        members.append((start, mass))
        groups.append((first, max(stop, start + len(mass)), members))
    blocks = []
    for first, stop, members in groups:
        total = np.zeros(stop - first, dtype=np.int64)
        for start, mass in members:
            total[start - first : start - first + len(mass)] += mass
        kept = total > negligible
        if kept[low := int(kept.argmax())]:
            blocks.append((first + low, total[low : len(total) - int(kept[::-1].argmax())]))
    return blocks


def _add_weight(blocks: list[Block], cells: int, share: int, negligible: int) -> list[Block]:
    """Half the mass stays. The rest moves by `cells`, and `share` of that by one cell more."""
    pieces = []
    for start, mass in blocks:
        half = mass >> 1
        pieces.append((start, half))
        if share:
            further = _times_share(half, share)
            nearer = half - further
            nearer -= nearer > 0  # `further` was rounded down, so this one must not gain by it
            pieces += [(start + cells, nearer), (start + cells + 1, further)]
        else:
            pieces.append((start + cells, half))
    return _joined(pieces, negligible)


def _below(blocks: list[Block], stop: int) -> tuple[int, int]:
    """The mass in the cells before `stop`, and its first moment."""
    total = moment = 0
    for start, block in blocks:
        if start < stop:
            running = np.cumsum(block[: min(stop - start, len(block))])
            area = (int((running >> SHARE_BITS).sum()) << SHARE_BITS) + int((running % (1 << SHARE_BITS)).sum())
            total += int(running[-1])
            moment += int(running[-1]) * (start + len(running)) - area
    return total, moment


def shortfall_bounds(
    weights: Sequence[int], target: int, step: Fraction, negligible: int = 0
) -> tuple[Fraction, Fraction, Fraction, tuple[int, int]]:
    """Lower and upper bounds for target > 0; the part of their gap that is due to lost mass, which a finer
    grid would not shrink; and the work done, as cells in all and cells at most."""
    blocks = [(0, np.array([ONE], dtype=np.int64))]
    # Once glibc has freed one large block it keeps its pages, and stops asking for them again at each step.
    np.empty(30_000_000, dtype=np.uint8)
    variance, dropped, work, peak = 0, Fraction(0), 0, 0
    for done, weight in enumerate(sorted(weights)):
        tick("the grid for certified bounds", done**2, len(weights) ** 2)
        fixed, remainder = divmod(weight * (1 << SHARE_BITS) / step, 1)
        cells, share = divmod(int(fixed), 1 << SHARE_BITS)
        variance += share * ((1 << SHARE_BITS) - share)
        dropped += remainder
        blocks = _add_weight(blocks, cells, share, negligible)
        size = sum(len(mass) for _, mass in blocks)
        work, peak = work + size + JOIN_CELLS * len(blocks), max(peak, size)
    cell = target // step
    lost = ONE - sum(int(mass.sum()) for _, mass in blocks)
    mass, moment = _below(blocks, cell + 1)
    beside = _below(blocks, cell + 2)[0] - _below(blocks, cell)[0] + lost
    value = (mass * target - moment * step) / ONE
    excess = Fraction(variance * beside, ONE << 2 * SHARE_BITS) + dropped / (2 << SHARE_BITS)
    slack = Fraction(lost * target, ONE)
    return value - excess * step, value + slack, slack, (work, peak)
