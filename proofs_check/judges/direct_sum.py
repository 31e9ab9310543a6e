"""G_n(r) for two balls by adding up the pieces of its integrals.

It shares no code with the polynomial product, and reaches grids that the literal loop cannot. A table maps
the cells (a, b) that some coordinates use up to the measure of the points that use them.
"""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactvol.algorithms.staircase import Staircase, breakpoints
from exactvol.rationals import clear_denominators

# The columns a, b and measure, in order of a.
Table = tuple[Any, Any, Any]


def _one_coordinate(staircase: Staircase, i: int) -> tuple[Table, int]:
    centres, steps = list(map(mpq, staircase.centres(i))), list(map(mpq, staircase.steps))
    lengths: Counter[tuple[int, ...]] = Counter()
    for left, right in pairwise(breakpoints(centres, steps, staircase.corner)):
        cells = tuple(int(abs((left + right) / 2 - p) // step) for p, step in zip(centres, steps))
        if max(cells) < staircase.M:
            lengths[cells] += right - left
    order = sorted(lengths)
    whole, denominator = clear_denominators([lengths[cells] for cells in order])
    a, b = np.array(order, dtype=np.int64).reshape(-1, 2).T
    return (a, b, np.array(list(map(int, whole)), dtype=object)), int(denominator)


def _combined(first: Table, second: Table, M: int) -> Table:
    """Both sets of coordinates together. The sums are gathered by a and b − a, which has a short range."""
    if not len(first[0]) or not len(second[0]):
        return first[0][:0], first[1][:0], first[2][:0]
    kind = np.int64 if int(first[2].sum()) * int(second[2].sum()) < 2**63 else object
    first, second = (*first[:2], first[2].astype(kind)), (*second[:2], second[2].astype(kind))
    gaps = [b - a for a, b, _ in (first, second)]
    low, width = gaps[0].min() + gaps[1].min(), np.ptp(gaps[0]) + np.ptp(gaps[1]) + 1
    places, total = first[0] * width + gaps[0] - low, np.zeros(M * width, dtype=kind)
    for a, gap, measure in zip(second[0], gaps[1], second[2]):
        fitting = np.searchsorted(first[0], M - a)
        total[places[:fitting] + (a * width + gap)] += measure * first[2][:fitting]
    used = np.flatnonzero(total)
    a, b = used // width, used // width + used % width + low
    return a[b < M], b[b < M], total[used][b < M]


def corner_by_direct_sum(staircase: Staircase) -> Fraction:
    """Each entry of one half of the coordinates meets the entries of the other that leave it room."""
    M, (tables, denominators) = staircase.M, zip(*(_one_coordinate(staircase, i) for i in range(staircase.n)))
    halves = []
    for part in (tables[::2], tables[1::2]):
        half: Table = (np.array([0]), np.array([0]), np.array([1], dtype=np.int64))
        for table in part:
            half = _combined(table, half, M) if len(half[0]) == 1 else _combined(half, table, M)
        halves.append(half)
    (a, b, measure), (other_a, other_b, other_measure) = halves
    starts, other_starts = (np.searchsorted(column, np.arange(M + 1)) for column in (a, other_a))
    by_b, total = np.zeros(M, dtype=measure.dtype), 0
    for row in range(M):
        own, other = slice(*starts[row : row + 2]), slice(*other_starts[M - 1 - row : M + 1 - row])
        by_b[b[own]] += measure[own]
        partners = np.cumsum(by_b)[M - 1 - other_b[other]]
        total += sum(map(int.__mul__, partners.tolist(), other_measure[other].tolist()))
    return Fraction(total, prod(denominators))
