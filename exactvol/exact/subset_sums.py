"""The shortfall Σ_S (T − w(S))₊ over all subsets S of positive integer weights, three ways.

Everything about the knapsack dual polytope that is hard to compute is in this one number.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, repeat
from math import gcd, prod
from operator import mul
from typing import TypeVar

from flint import fmpz_poly

from exactvol.budget import Cost, capped, paced, tick
from exactvol.long_products import timely_product
from exactvol.settings import flint_threads

T = TypeVar("T")

TABLE, SWEEP = "the table of subset sums", "the sweep over half sums"
# The tightest loops would spend most of their time on a tick at every step.
STEPS_PER_TICK = 8192
# Up to this many factors 1 + x^w are sparse enough that shifting and adding beats a product.
SHIFTED_WEIGHTS = 8
# Below this many coefficient bits, starting FLINT's threads takes longer than the product.
THREADS_FROM_BITS = 10**7
# What a method takes on no weights at all.
CALL_SECONDS = 2e-5


def shortfall_classical(weights: Sequence[int], target: int) -> int:
    """One subset at a time, in Gray-code order. O(2^n)."""
    steps = list(weights)
    gap, total = target, max(target, 0)
    for count in range(1, 1 << len(weights)):
        i = (count & -count).bit_length() - 1  # the lowest bit that is set
        gap -= steps[i]
        steps[i] = -steps[i]
        total += max(gap, 0)
        if count % STEPS_PER_TICK == 0:
            tick("the enumeration of sign vectors", count, 1 << len(weights))
    return total


def classical_cost(weights: Sequence[int], target: int) -> Cost:
    return Cost(seconds=2.5e-7 * capped(1 << len(weights)), memory=0)


def simplify(weights: Sequence[int], target: int) -> tuple[int, list[int], int]:
    """(k, w', T') with shortfall(w, T) = k + shortfall(w', T'), every w' < T' and 2T' ≤ Σw'.

    A weight of T or more is in no subset that falls short. Taking complements swaps T for Σw − T, and
    the two shortfalls differ by the plain sum of T − w(S). Together these settle dominant weights.
    """
    known, kept, total = 0, sorted(weights), sum(weights)
    while True:
        while kept and kept[-1] >= target:
            total -= kept.pop()
        if 2 * target <= total:
            return known, kept, target
        known += ((2 * target - total) << len(kept)) // 2
        target = total - target


def _table_length(weights: Sequence[int], target: int) -> tuple[int, int]:
    unit = gcd(*weights) or 1
    return unit, max(-(-target // unit), 0)


def half_tables(
    factors: Sequence[T], length: int, times: Callable[[fmpz_poly, T, int], fmpz_poly]
) -> tuple[fmpz_poly, fmpz_poly]:
    """The products of alternate factors, to `length` terms. `times` multiplies a table by one of them."""
    done = 0

    def product(part: Sequence[T]) -> fmpz_poly:
        nonlocal done
        if len(part) > SHIFTED_WEIGHTS:
            counts = timely_product(product(part[::2]), product(part[1::2]), length, TABLE)
            tick(TABLE, done, len(factors))
            return counts
        counts = fmpz_poly([1])
        for factor in part:
            tick(TABLE, done, len(factors))
            counts = times(counts, factor, length)
        done += len(part)
        return counts

    with flint_threads(length * len(factors) > THREADS_FROM_BITS):
        return product(factors[::2]), product(factors[1::2])


def _with_or_without(counts: fmpz_poly, weight: int, length: int) -> fmpz_poly:
    return counts + counts.truncate(length - weight).left_shift(weight) if weight < length else counts


def shortfall_by_table(weights: Sequence[int], target: int) -> int:
    """Count the subsets of each sum, as the coefficients of Π(1 + x^w). O(T) numbers of n bits."""
    unit, length = _table_length(weights, target)
    if not length:
        return 0
    left, right = half_tables(sorted(weight // unit for weight in weights), length, _with_or_without)
    # The last product is not formed: each sum on the left meets running totals of the right.
    total, count, moment = 0, 0, 0
    for s in paced(range(length), TABLE):
        weight = int(right[s])
        count += weight
        moment += weight * s
        if partner := left[length - 1 - s]:
            total += int(partner) * (count * (target - unit * (length - 1 - s)) - unit * moment)
    return total


def table_cost(weights: Sequence[int], target: int) -> Cost:
    length, n = capped(_table_length(weights, target)[1]), len(weights)
    closing_loop, products = 5e-7, 8e-10 * n * n.bit_length()  # seconds for each entry, which has n bits
    return Cost(CALL_SECONDS + length * (closing_loop + products), memory=length * (150 + 0.85 * n))


def split_groups(
    weights: Sequence[T], bias: int = 1, ways: Callable[[T, int], int] = lambda weight, copies: copies + 1
) -> tuple[list[T], list[T]]:
    """Two parts with equal weights kept together, the first with about `bias` times more distinct sums.

    `ways` says how many sums the copies of one weight give.
    """
    parts: tuple[list[T], list[T]] = ([], [])
    sizes = [1, bias]
    for weight, count in paced(Counter(weights).most_common(), SWEEP):
        side = 1 if sizes[1] < sizes[0] else 0
        parts[side].extend(repeat(weight, count))
        sizes[side] *= ways(weight, count)
    return parts


def distinct_sums(weights: Sequence[int]) -> int:
    """An upper bound on how many different subset sums there are."""
    return prod(count + 1 for count in paced(Counter(weights).values(), SWEEP))


def sums_below(weights: Sequence[int], target: int) -> tuple[list[int], list[int]]:
    """The subset sums below `target` in increasing order, and how many subsets each entry stands for."""
    groups = Counter(weights)
    counts = {0: 1} if target > 0 else {}
    for weight, copies in groups.items():
        if copies > 1:
            grown: Counter[int] = Counter()
            ways = 1
            for taken in range(min(copies, (target - 1) // weight) + 1):
                tick(SWEEP)
                grown.update({s + taken * weight: c * ways for s, c in paced(counts.items(), SWEEP)})
                ways = ways * (copies - taken) // (taken + 1)
            counts = {s: c for s, c in paced(grown.items(), SWEEP) if s < target}
    sums = sorted(counts)
    multiplicities = [counts[s] for s in paced(sums, SWEEP)]
    for weight in sorted(weight for weight, copies in groups.items() if copies == 1):
        sums, multiplicities = _with_weight(sums, multiplicities, weight, target, len(groups) < len(weights))
    return sums, multiplicities


def _with_weight(
    sums: list[int], counts: list[int], weight: int, target: int, repeated: bool
) -> tuple[list[int], list[int]]:
    """Merge the sums with those that also take `weight`, a piece at a time. Every count is 1 unless `repeated`."""
    merged: list[int] = []
    merged_counts: list[int] = []
    i, j, stop = 0, 0, bisect_left(sums, target - weight)
    while i < len(sums) or j < stop:
        tick(SWEEP)
        # A piece ends where either run has given its share, so nothing smaller is left in the other.
        i_end, j_end = min(i + STEPS_PER_TICK, len(sums)), min(j + STEPS_PER_TICK, stop)
        last = min(sums[i_end] if i_end < len(sums) else target, sums[j_end] + weight if j_end < stop else target)
        i_end, j_end = bisect_right(sums, last, i, i_end), bisect_right(sums, last - weight, j, j_end)
        piece, piece_counts = [*sums[i:i_end], *map(weight.__add__, sums[j:j_end])], counts[i:i_end] + counts[j:j_end]
        if repeated:
            piece_counts = [piece_counts[k] for k in sorted(range(len(piece)), key=piece.__getitem__)]
        merged += sorted(piece)
        merged_counts += piece_counts
        i, j = i_end, j_end
    return merged, merged_counts


def shortfall_by_halves(weights: Sequence[int], target: int) -> int:
    """List the subset sums of each half, and sweep the two lists towards each other. O(2^(n/2))."""
    (left, left_counts), (right, right_counts) = (sums_below(p, target) for p in split_groups(weights))
    counts = [0, *accumulate(paced(right_counts, SWEEP))]
    moments = [0, *accumulate(map(mul, paced(right, SWEEP), right_counts))]
    total, j = 0, len(right)
    for i, (s, multiplicity) in enumerate(zip(left, left_counts)):
        gap = target - s
        while right[j - 1] >= gap:
            j -= 1
        total += multiplicity * (gap * counts[j] - moments[j])
        if i % STEPS_PER_TICK == 0:
            tick(SWEEP, i, len(left))
    return total


def halves_cost(weights: Sequence[int], target: int) -> Cost:
    size = sum(capped(distinct_sums(part)) for part in split_groups(weights))
    bits = target.bit_length() + 2 * (len(weights) - len(set(weights)))
    slowdown = 1 if len(set(weights)) == len(weights) else 3  # repeated weights need multiplicities
    return Cost(CALL_SECONDS + size * (6e-7 * slowdown + 1e-9 * bits), memory=size * (110 * slowdown + 0.3 * bits))
