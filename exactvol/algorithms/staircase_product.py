"""G_i at one grid point as a polynomial product: the very rational that the paper's loop gives.

Let w_i[a] be the length of the set of s in [−1, 1] with ⌊|s − p_(j,i)| / step_j⌋ = a_j for every ball j.
Then G_i(ℓ) is the sum of the coefficients of w_1 ⋯ w_i over a < ℓ. The support is a band along the
diagonal, so the exponents are stored as a row a_1 and offsets a_j − a_1, packed into one variable. Only
the products of two halves are formed; the rows of one then meet running sums of the other.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, gcd, prod
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpz_poly

from exactvol.algorithms.staircase import Cells, Staircase
from exactvol.budget import Cost, capped, paced
from exactvol.long_products import timely_product
from exactvol.rationals import clear_denominators, ratio
from exactvol.settings import flint_threads

if TYPE_CHECKING:
    from numpy.typing import NDArray

WORK = "the convolution product"
# Below this many coefficients, starting FLINT's threads takes longer than the product.
THREADS_FROM_LENGTH = 200_000


class _Factor(NamedTuple):
    """One coordinate in integers over `denominator`, where s runs from `start` to `stop`."""

    centres: list[int]
    steps: list[int]
    start: int
    stop: int
    denominator: int

    def offset_ranges(self) -> list[tuple[int, int]]:
        """Bounds on each a_j − a_1. Unrounded it is piecewise linear in s, so extreme at an end or a kink."""
        result = []
        for centre, step in zip(self.centres[1:], self.steps[1:]):
            kinks = [s for s in (centre, self.centres[0]) if self.start < s < self.stop]
            unit = step * self.steps[0]
            values = [
                abs(s - centre) * self.steps[0] - abs(s - self.centres[0]) * step
                for s in (self.start, self.stop, *kinks)
            ]
            result.append((min(values) // unit, -(-max(values) // unit)))
        return result

    def lengths(self) -> Counter[Cells]:
        """w_i, times the denominator."""
        points = {self.start, self.stop}
        for centre, step in zip(self.centres, self.steps):
            points.update(range(self.start + (centre - self.start) % step, self.stop, step))
        pieces = list(pairwise(sorted(points)))
        columns = [
            [abs(left + right - 2 * centre) // (2 * step) for left, right in paced(pieces, WORK)]
            for centre, step in zip(self.centres, self.steps)
        ]
        lengths: Counter[Cells] = Counter()
        for cells, (left, right) in zip(zip(*columns), paced(pieces, WORK)):
            lengths[cells] += right - left
        return lengths


class _Half:
    """The layout of the product of some factors: `rows` rows of shape `widths`, from offsets `lows`."""

    def __init__(self, factors: Sequence[_Factor], cells: Cells) -> None:
        self.factors, self.rows = factors, cells[0]
        self.ranges = [factor.offset_ranges() for factor in factors]
        self.lows = [sum(r[axis][0] for r in self.ranges) for axis in range(len(cells) - 1)]
        self.widths = [self._high(axis) - low + 1 for axis, low in enumerate(self.lows)]
        self.stride = prod(self.widths)

    def _high(self, axis: int) -> int:
        """The largest offset in a row that is kept: by the factors' ranges, or by the triangle inequality."""
        if not self.factors:
            return 0
        m, j = len(self.factors), axis + 1
        slope = Fraction(self.factors[0].steps[0], self.factors[0].steps[j]) - 1
        shifts = sum(Fraction(abs(f.centres[j] - f.centres[0]), f.steps[j]) for f in self.factors)
        bound = ceil(slope * (self.rows + m) + shifts) + m
        return max(self.lows[axis], min(sum(r[axis][1] for r in self.ranges), bound))

    def product(self, indices: range) -> tuple[fmpz_poly, int]:
        """The packed product of these factors, and a common divisor taken out of it."""
        if len(indices) > 1:
            (left, x), (right, y) = (self.product(indices[parity::2]) for parity in (0, 1))
            return timely_product(left, right, self.rows * self.stride, WORK), x * y
        if not indices:
            return fmpz_poly([1]), 1
        lengths, ranges = self.factors[indices[0]].lengths(), self.ranges[indices[0]]
        divisor, packed = gcd(*lengths.values()), fmpz_poly()
        for cells in paced(sorted(lengths, reverse=True), WORK):
            position = cells[0]
            for a, (low, _), width in zip(cells[1:], ranges, self.widths):
                position = position * width + a - cells[0] - low
            packed[position] = lengths[cells] // divisor
        return packed, divisor

    def row(self, packed: fmpz_poly, a: int) -> "NDArray[Any]":
        import numpy as np

        entries = map(packed.__getitem__, range(a * self.stride, (a + 1) * self.stride))
        return np.fromiter(entries, dtype=object, count=self.stride).reshape(self.widths)

    def cost(self) -> tuple[float, float, float]:
        """Seconds, the bytes of the result, and the most bytes in use while it is formed."""
        length, m = capped(self.rows * self.stride), len(self.factors)
        pieces = sum(capped((f.stop - f.start) // step) for f in self.factors for step in f.steps)
        bits = sum((min(f.steps) // gcd(*f.steps, *f.centres, f.start, f.stop)).bit_length() for f in self.factors)
        bits += m + max(m - 2, 0) * self.rows.bit_length()
        # FLINT holds a short coefficient in one word, and multiplies in a buffer of about twelve times the result.
        stored = length * (8 if m < 2 or bits < 62 else 56 + bits / 8)
        listing, multiplying = 250 * pieces / max(m, 1), length * (60 + 1.45 * bits) if m > 1 else 0
        seconds_per_piece, seconds_per_coefficient = 2e-6, 3e-7 + 7e-9 * bits * max(m - 1, 0) ** 0.5
        return seconds_per_piece * pieces + length * seconds_per_coefficient, stored, stored + listing + multiplying


def _halves(staircase: Staircase, i: int, cells: Cells) -> tuple[_Half, _Half, Cells] | None:
    """The two layouts and the cells in their order of the balls; None when G_i(cells) is plainly 0."""
    if min(cells) <= 0:
        return None
    # The coarsest grid gives the rows. One ball is taken twice, so that there is always an offset.
    order = sorted(range(len(cells)), key=lambda j: -staircase.balls[j].radius) if len(cells) > 1 else [0, 0]
    steps, cells = [staircase.steps[j] for j in order], tuple(cells[j] for j in order)
    factors = []
    for coordinate in range(i):
        integers, unit = clear_denominators([*(staircase.balls[j].centre[coordinate] for j in order), *steps])
        centres, widths = integers[: len(order)], integers[len(order) :]
        start = max(-unit, *(p - count * step for p, count, step in zip(centres, cells, widths)))
        stop = min(unit, *(p + count * step for p, count, step in zip(centres, cells, widths)))
        if start >= stop:
            return None
        factors.append(_Factor(centres, widths, start, stop, unit))
    # The widest band goes to the half with fewer factors.
    factors.sort(key=lambda factor: -sum(high - low for low, high in factor.offset_ranges()))
    factors = factors[1:2] + factors[:1] + factors[2:]
    return _Half(factors[::2], cells), _Half(factors[1::2], cells), cells


def _running_shape(first: _Half, second: _Half, cells: Cells) -> tuple[list[int], list[int]]:
    """The offsets that the running sums of `second` must cover: where they start, and how many."""
    starts = [
        min(low, count - cells[0] - (own_low + own_width - 1))
        for low, count, own_low, own_width in zip(second.lows, cells[1:], first.lows, first.widths)
    ]
    return starts, [low + width - start for low, width, start in zip(second.lows, second.widths, starts)]


def product_cost(staircase: Staircase) -> Cost:
    """The estimate for G_n(r), made without building anything."""
    if not (halves := _halves(staircase, staircase.n, staircase.corner)):
        return Cost(0, 0)
    (time1, stored1, peak1), (time2, _, peak2) = halves[0].cost(), halves[1].cost()
    running = capped(prod(_running_shape(*halves)[1]))
    sweep = Cost(seconds=3e-8 * running * capped(halves[0].rows), memory=300 * running)  # Python integers in numpy
    return Cost(time1 + time2 + sweep.seconds, max(peak1, stored1 + peak2) + sweep.memory)


def corner_by_product(staircase: Staircase) -> Fraction:
    """G_n(r)."""
    return value_by_product(staircase, staircase.n, staircase.corner)


def value_by_product(staircase: Staircase, i: int, cells: Cells) -> Fraction:
    """G_i at any grid point, inside the paper's table or beyond it, for i ≥ 1."""
    import numpy as np

    if not (halves := _halves(staircase, i, cells)):
        return Fraction(0)
    first, second, cells = halves
    with flint_threads(i > 2 and first.rows * first.stride > THREADS_FROM_LENGTH):
        (left, x), (right, y) = (half.product(range(len(half.factors))) for half in (first, second))
    # After row a of the second half, running[e] sums its terms in rows up to a with a_j ≤ a + e_j.
    starts, shape = _running_shape(first, second, cells)
    running = np.zeros(shape, dtype=object)
    advance = np.ix_(*(np.minimum(np.arange(1, size + 1), size - 1) for size in shape))
    window = tuple(slice(low - start, None) for low, start in zip(second.lows, starts))
    partner = np.ix_(
        *(
            np.minimum(count - cells[0] - low - start - np.arange(width), size - 1)
            for count, low, width, start, size in zip(cells[1:], first.lows, first.widths, starts, shape)
        )
    )
    total = 0
    for a in paced(range(first.rows), WORK):
        sums = second.row(right, a)
        for axis in range(sums.ndim):
            sums = sums.cumsum(axis)
        running = running[advance]
        running[window] += sums
        total += first.row(left, first.rows - 1 - a).ravel().dot(running[partner].ravel())
    return ratio(total * x * y, prod(factor.denominator for half in (first, second) for factor in half.factors))
