"""Certified bounds on Vol(P_a), from finer and finer grids of `split_grid`. The constants only steer."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, factorial, isqrt, log, sqrt

from exactvol.budget import Cost, capped
from exactvol.exact.knapsack_dual import Pyramids
from exactvol.results import Enclosure

SECONDS_PER_CELL, BYTES_PER_CELL = 6e-9, 80
# The first grid is a cheap probe. In units of √n: its cells to twice the deviation of the sum, and in all.
FIRST_FINENESS, FIRST_CELLS = 64, 500
# Python's share of adding one weight, in cells.
CELLS_PER_WEIGHT = 2000
# Trimmed cells lose mass. At first they may use a hundredth of eps, and this much less whenever they use a quarter.
FIRST_TRIMMING, TRIMMING_CUT = Fraction(1, 100), 64
# A pass aims this far past eps, so that it is seldom repeated for a near miss; and it at least halves the gap.
OVERSHOOT, LEAST_GAIN = 1.5, 2
# The gap shrinks with the square of the step, but more slowly next to an atom of the sum.
LOWEST_ORDER, HIGHEST_ORDER = 0.7, 2
# The order is known only from the last two passes, so it is not trusted further than this.
LARGEST_REFINEMENT = 30


def grid_cost(pyramids: Pyramids, eps: Fraction) -> Cost:
    """On spread weights the last pass has a few times √(n/eps) cells."""
    cells = 4 * sqrt(capped(ceil(pyramids.n / eps)))
    return Cost(SECONDS_PER_CELL * pyramids.n * cells, BYTES_PER_CELL * cells)


def passes(pyramids: Pyramids, eps: Fraction) -> Iterator[Cost | Enclosure]:
    """Each pass's cost, and then its bounds. It ends where 62-bit cells can do no better, or are not needed."""
    from exactvol.bounds.split_grid import ONE, shortfall_bounds  # numpy is slow to load

    n, weights, target, denominator = pyramids
    if target <= 0:
        return
    # n!·Vol = 2^n·(1 + E(T − X)₊/denominator), and X has the standard deviation spread/2.
    spread, median = isqrt(sum(weight * weight for weight in weights)), sorted(weights)[len(weights) // 2]
    step, peak = Fraction(spread, FIRST_FINENESS * (isqrt(n) + 1)), FIRST_CELLS * (isqrt(n) + 1)
    work, trimming = n * (peak // 2 + CELLS_PER_WEIGHT), FIRST_TRIMMING * spread / target
    growth, refinement, last_gain = 1.0, 1.0, 0.0
    while True:
        yield Cost(SECONDS_PER_CELL * work * growth, BYTES_PER_CELL * peak * growth)
        if step < median:  # weights close to the median then hardly need splitting
            step = Fraction(median, ceil(median / step))
        trimmed_cells = 4 * peak * ceil(refinement) + 400 * n  # all that leave either end, generously
        negligible = int(ONE * min(eps, Fraction(1)) * trimming / trimmed_cells)
        low, high, lost, (work, peak) = shortfall_bounds(weights, target, step, negligible)
        low, high = denominator + max(low, Fraction(0)), denominator + high
        unit = Fraction(2**n, factorial(n) * denominator)
        yield Enclosure(unit * low, unit * high)
        if 4 * lost > eps * high:
            trimming /= TRIMMING_CUT
        percent_of_eps = capped(ceil(100 * (high - low - lost) / (eps * low)))
        gain = max(OVERSHOOT * percent_of_eps / 100, LEAST_GAIN)
        order = log(last_gain / gain) / log(refinement) if last_gain else HIGHEST_ORDER
        order = min(max(order, LOWEST_ORDER), HIGHEST_ORDER)
        last_gain, refinement = gain, min(gain ** (1 / order), LARGEST_REFINEMENT)
        step, growth = step / Fraction(ceil(10 * refinement), 10), max(sqrt(gain), refinement)
        # Each cell of each step rounds away about one unit of mass, and a finer grid has more cells.
        if (2 * lost > eps * high and not negligible) or work * int(growth) * target > ONE * eps * high:
            return
