"""The mass of t_1 + ... + t_n ≤ level, where each t_i has a density made of steps: Σ_s w_s·(level − s)₊ⁿ / n!.

A density that jumps by c at each s is the factor Σ c·z^s, and w_s is the coefficient of z^s in the product of the
factors. A cut box has the factors 1 − z^w, and a ball in a box also 2 − z^a − z^b. docs/methods.md has the proof.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, repeat
from math import comb, factorial, gcd, prod
from operator import mul
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from exactvol.budget import Cost, capped, fits, paced, require, tick
from exactvol.exact.subset_sums import SWEEP, TABLE, THREADS_FROM_BITS, half_tables, split_groups
from exactvol.long_products import timely_product
from exactvol.rationals import ratio
from exactvol.settings import flint_threads

# The pairs (s, c) by increasing s, from s = 0.
Steps = tuple[tuple[int, int], ...]

# Sums are counted on a grid of this many cells to forecast the work. A step is then short by under 0.1% of the level.
CELLS = 1024


def steps_of(*lengths: int) -> Steps:
    """The sum of the indicators of [0, length), for positive lengths."""
    return ((0, len(lengths)), *sorted((length, -copies) for length, copies in Counter(lengths).items()))


def _signed_counts(factors: Sequence[Steps], level: int) -> dict[int, int]:
    counts = {0: 1} if level > 0 else {}
    for (_, first), *later in paced(factors, SWEEP):
        before, counts = counts, {s: first * count for s, count in paced(counts.items(), SWEEP)}
        for step, jump in later:
            for s, count in paced(before.items(), SWEEP):
                if s + step < level:
                    counts[s + step] = counts.get(s + step, 0) + jump * count
    return counts


def sum_classical(factors: Sequence[Steps], level: int) -> int:
    """Σ_s w_s·(level − s)₊ⁿ, multiplying out one factor at a time. Only the sums that occur are kept."""
    counts = _signed_counts(factors, level)
    return int(sum(count * fmpz(level - s) ** len(factors) for s, count in paced(counts.items(), SWEEP)))


def _grid(factors: Sequence[Steps], level: int) -> tuple[int, int]:
    """The unit of the sums below the level, and how many of its multiples lie there."""
    unit = gcd(*(step for factor in factors for step, _ in factor if step < level)) or max(level, 1)
    return unit, max(-(-level // unit), 0)


def _times(counts: fmpz_poly, factor: Steps, length: int) -> fmpz_poly:
    terms = (jump * counts.truncate(length - step).left_shift(step) for step, jump in factor if step < length)
    return sum(terms, fmpz_poly())


def sum_by_table(factors: Sequence[Steps], level: int) -> int:
    """The same, from a table of every w_s below the level."""
    n, (unit, length) = len(factors), _grid(factors, level)
    if not length:
        return 0
    scaled = sorted(tuple((step // unit, jump) for step, jump in factor if step < level) for factor in factors)
    left, right = half_tables(scaled, length, _times)
    with flint_threads(length * n > THREADS_FROM_BITS):
        counts = timely_product(left, right, length, TABLE)
    terms = (w * fmpz(level - unit * s) ** n for s in paced(range(length), TABLE) if (w := counts[s]))
    return int(sum(terms, fmpz(0)))


def _ways(factor: Steps, copies: int) -> int:
    """How many sums equal factors can give."""
    return comb(copies + len(factor) - 1, copies)


def sum_by_halves(factors: Sequence[Steps], level: int) -> int:
    """The same. One half's sums go down while the other's join a running polynomial, as they fit."""
    first, second = (sorted(_signed_counts(part, level).items()) for part in split_groups(factors, ways=_ways))
    n, running, total = len(factors), fmpz_poly(), fmpz(0)
    binomials = [comb(n, j) for j in paced(range(n + 1), SWEEP)]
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


def most_sums(factors: Sequence[Steps], level: int) -> int:
    """An upper bound on how many different sums lie below the level. Rounding the steps down loses none."""
    most = min(prod(_ways(*group) for group in paced(Counter(factors).items(), SWEEP)), _grid(factors, level)[1])
    if most <= CELLS:
        return most
    choices = fmpz_poly([1])
    for factor in paced(factors, SWEEP):
        choices = _times(choices, tuple((step * CELLS // level, 1) for step, _ in factor), CELLS)
        if choices(1) >= most:  # every factor has the step 0, so the count never falls
            return most
    return int(choices(1))


def costs(factors: Sequence[Steps], level: int) -> dict[Callable[[Sequence[Steps], int], int], Cost]:
    """Each way with its cost. A count has up to 2n bits, and a power has `words` words."""
    n, bits, terms = len(factors), level.bit_length(), sum(map(len, factors))
    every, length = capped(most_sums(factors, level)), capped(_grid(factors, level)[1])
    half = sum(capped(most_sums(part, level)) for part in split_groups(factors, ways=_ways))
    words = 1 + n * bits / 64
    power, entry = 1e-6 + 2e-8 * words**1.3, 400 + n + bits / 3
    listing = 3e-7 * terms
    return {
        sum_classical: Cost(every * (listing + power), every * entry + 50 * words),
        sum_by_table: Cost(
            1e-4 + length * (5e-7 + 3e-9 * n * n.bit_length()) + every * power, length * (150 + 4 * n) + 50 * words
        ),
        sum_by_halves: Cost(half * n * (8e-7 + 3e-9 * words * (1 + bits / 64)), half * entry + 50 * n * words),
    }


class _Plan(NamedTuple):
    is_refused: bool
    cost: Cost
    run: Callable[[], int]


def _plans(factors: Sequence[Steps], level: int) -> list[_Plan]:
    kept = [tuple((step, jump) for step, jump in factor if step < level) for factor in factors]
    return [_Plan(not fits(cost), cost, partial(way, kept, level)) for way, cost in costs(kept, level).items()]


def mass_below(factors: Sequence[Steps], level: int, work: str) -> Fraction:
    """By the quickest way that fits. Each density must end at 0, so that a high level can be measured from the top."""
    top = sum(factor[-1][0] for factor in factors)
    whole = prod(-sum(step * jump for step, jump in factor) for factor in paced(factors, work))
    if not 0 < level < top:
        return Fraction(whole if level > 0 else 0)
    mirrored = [tuple((factor[-1][0] - step, -jump) for step, jump in reversed(factor)) for factor in factors]
    from_top = _plans(mirrored, top - level) if 2 * level > top else []
    plan = min(_plans(factors, level) + from_top, key=lambda plan: (plan.is_refused, plan.cost))
    require(plan.cost, work)
    mass = ratio(plan.run(), factorial(len(factors)))
    return whole - mass if plan in from_top else mass
