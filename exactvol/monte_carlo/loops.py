"""The two inner loops of the tilted sampler, in numpy and compiled. Each pair rounds alike, and so gives the same bits.

A sample is a column, with a row for each coordinate.
"""

from typing import Any

import numpy as np

from exactvol.compiling import compiled

Array = Any

# The float just above −1, whose log1p is finite.
LOWEST = 2.0**-53 - 1


def place_classical(numbers: Array, borders: Array, rates: Array, pieces: Array, blurs: Array) -> None:
    """Give each uniform number its piece, and replace it by the z whose log1p is its position there.

    `blurs` gets the sum of the reciprocal distances to the next border, near which the logarithm loses digits.
    """
    pieces[:] = 0
    for border in borders.T[1:-1]:
        pieces += numbers >= border[:, None]
    places = pieces + np.arange(0, rates.size, rates.shape[1])[:, None]
    blurs[:] = _in_order(1 / (borders[:, 1:].take(places) - numbers))
    numbers[:] = np.maximum((numbers - borders[:, :-1].take(places)) * rates.take(places), LOWEST)


@compiled
def place_compiled(numbers: Array, borders: Array, rates: Array, pieces: Array, blurs: Array) -> None:
    blurs[:] = 0
    for i in range(len(numbers)):
        row, own, ends, slopes = numbers[i], pieces[i], borders[i], rates[i]
        own[:] = 0
        for border in ends[1:-1]:
            for s in range(len(row)):
                own[s] += row[s] >= border
        for s in range(len(row)):
            blurs[s] += 1 / (ends[own[s] + np.uint32(1)] - row[s])
            row[s] = max((row[s] - ends[own[s]]) * slopes[own[s]], LOWEST)


def _in_order(terms: Array) -> Array:
    """The sum of each column from the top. numpy would add up a lone column in pairs."""
    return terms.sum(axis=0) if terms.shape[1] > 1 else terms.cumsum(axis=0)[-1]


def slacks_classical(logs: Array, pieces: Array, lines: Array, sigma: Array, doubts: Array) -> Array:
    """The doubt, the least slack and σ·slacks of each sample that has no slack below minus its doubt.

    On piece p of coordinate i, V_ji is lines[j, i, p, 0] + lines[j, i, p, 1]·log.
    """
    kept = np.stack([doubts, np.full(len(doubts), np.inf), np.zeros(len(doubts))])
    places = pieces + lines.shape[2] * np.arange(len(pieces))[:, None]
    for line, tilt in zip(lines, sigma):
        slacks = 1 - _in_order(line[:, :, 0].take(places) + line[:, :, 1].take(places) * logs)
        kept[1], kept[2] = np.minimum(kept[1], slacks), kept[2] + tilt * slacks
        if not (is_alive := slacks >= -kept[0]).all():
            kept, places, logs = (part.compress(is_alive, axis=1) for part in (kept, places, logs))
    return kept


@compiled
def slacks_compiled(logs: Array, pieces: Array, lines: Array, sigma: Array, doubts: Array) -> Array:
    count = len(doubts)
    alive, totals, kept = np.arange(count).astype(np.uint32), np.zeros(count), np.zeros((3, count))
    kept[0], kept[1] = doubts, np.inf
    for j in range(len(lines)):
        for i in range(len(logs)):
            line, row, own = lines[j, i], logs[i], pieces[i]
            for k in range(count):
                totals[k] += line[own[alive[k]], 0] + line[own[alive[k]], 1] * row[alive[k]]
        left = 0
        for k in range(count):
            slack, totals[k] = 1 - totals[k], 0
            alive[left], kept[0, left] = alive[k], kept[0, k]
            kept[1, left], kept[2, left] = min(kept[1, k], slack), kept[2, k] + sigma[j] * slack
            left += slack >= -kept[0, k]
        count = left
    return kept[:, :count]
