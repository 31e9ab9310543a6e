"""The exact volume of the intersection of two L1 balls.

With c the offsets between the centres, R = (r1 + r2 − |c|₁)/2 and θ = (r1 − r2 + |c|₁)/2,

    n!·Vol = 2 Σ_{S : c(S) < θ} P_|S|(θ − c(S)),
    P_k(t) = (−1)^k Σ_j κ(k, j) · binom(n, j+1) · R^(j+1) · t^(n−1−j),

where κ(k, j) is the coefficient of z^j in (1 − z)^(k−1) (1 + z)^(n−k−1). The three methods differ only
in how they run through the subsets.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, chain, combinations, pairwise
from math import comb, factorial, gcd
from typing import NamedTuple

import gmpy2
from flint import fmpz, fmpz_mat, fmpz_poly

from exactvol.budget import Cost, capped, paced, tick
from exactvol.exact.subset_sums import SWEEP, TABLE, distinct_sums, split_groups, sums_below
from exactvol.rationals import clear_denominators, ratio
from exactvol.settings import flint_threads
from exactvol.shapes import CrossPolytope

# Sums per matrix product in the table method: enough to keep FLINT busy, few enough to stay in cache.
BLOCK = 512
# Powers per matrix product, which keeps each near a second at most. With 24 the table takes up to twice as long.
POWERS = 48
# Below this many word operations, starting FLINT's threads takes longer than the products.
THREADS_FROM_WORK = 10**8


class Lens(NamedTuple):
    """Two overlapping balls, neither inside the other, scaled by `scale` to integers.

    The balls are swapped if need be to make θ ≤ |c|₁/2, which leaves the fewest subsets.
    """

    offsets: list[int]
    overlap: int
    theta: int
    scale: int

    @classmethod
    def of(cls, first: CrossPolytope, second: CrossPolytope) -> "Lens":
        offsets = [abs(x - y) for x, y in zip(first.centre, second.centre)]
        total = sum(offsets)
        overlap = (first.radius + second.radius - total) / 2
        theta = (total - abs(first.radius - second.radius)) / 2
        integers, scale = clear_denominators([*offsets, overlap, theta])
        return cls(sorted(integers[:-2]), integers[-2], integers[-1], scale)

    @property
    def active(self) -> list[int]:
        """The offsets that can be in a subset with c(S) < θ."""
        return [c for c in self.offsets if c < self.theta]

    @property
    def largest_subset(self) -> int:
        return sum(total < self.theta for total in accumulate(self.offsets))

    @property
    def words(self) -> float:
        """The length of a value of P_k, in machine words."""
        return 1 + len(self.offsets) * (max(self.overlap, self.theta).bit_length() + 2) / 64

    def polynomials(self) -> list[fmpz_poly]:
        """P_0, P_1, ... up to the size of the largest subset."""
        n = len(self.offsets)
        factors = [comb(n, j + 1) * fmpz(self.overlap) ** (j + 1) for j in range(n)]
        kappa, result = list(accumulate(comb(n - 1, j) for j in range(n))), []
        for _ in paced(range(self.largest_subset + 1), "the polynomials of two balls"):
            result.append(fmpz_poly([factor * x for factor, x in zip(factors, kappa)][::-1]))
            # From k to k + 1, with the sign (−1)^k: times (z − 1)/(1 + z).
            differences = [before - x for before, x in pairwise([0, *kappa])]
            kappa = list(accumulate(differences, lambda last, x: x - last))
        return result

    def volume(self, subset_sum: int) -> Fraction:
        n = len(self.offsets)
        return ratio(2 * subset_sum, factorial(n) * fmpz(self.scale) ** n)


def sum_classical(lens: Lens) -> int:
    """The formula as written, one subset at a time. O(n·2^n)."""
    total = fmpz(0)
    for k, polynomial in enumerate(lens.polynomials()):
        for subset in combinations(lens.active, k):
            tick("the enumeration of subsets", k, len(lens.offsets))
            if sum(subset) < lens.theta:
                total += polynomial(lens.theta - sum(subset))
    return int(total)


def _setup_cost(lens: Lens) -> Cost:
    """The coefficients of the polynomials P_k."""
    entries = len(lens.offsets) * (lens.largest_subset + 1)
    return Cost(seconds=entries * (6e-7 + 2e-9 * lens.words), memory=entries * (60 + 12 * lens.words))


def classical_cost(lens: Lens) -> Cost:
    setup = _setup_cost(lens)
    evaluation = 1e-6 + len(lens.offsets) * (1e-8 + 1e-9 * lens.words)
    return Cost(setup.seconds + capped(1 << len(lens.active)) * evaluation, setup.memory)


def _table_length(lens: Lens) -> tuple[int, int]:
    unit = gcd(*lens.active) or lens.theta
    return unit, min(-(-lens.theta // unit), sum(lens.active) // unit + 1)


def sum_by_table(lens: Lens) -> int:
    """Count the subsets of each size and sum, and take the moments of the counts by matrix products."""
    n, (unit, length) = len(lens.offsets), _table_length(lens)
    # rows[k] packs, in slots of `bits` bits, the number of k-subsets of each sum.
    bits = len(lens.active) + 1
    rows = [gmpy2.mpz(1)] + [gmpy2.mpz(0)] * lens.largest_subset
    for i, offset in enumerate(lens.active):
        for k in range(min(i + 1, len(rows) - 1), 0, -1):
            tick(TABLE)
            rows[k] += gmpy2.f_mod_2exp(rows[k - 1] << offset // unit * bits, length * bits)
    blocks = [gmpy2.unpack(row, BLOCK * bits) for row in paced(rows, TABLE)]
    bands = range(0, n, POWERS)
    moments = [[fmpz_mat(1, min(POWERS, n - first)) for first in bands] for _ in rows]
    with flint_threads(length * n * n > THREADS_FROM_WORK):
        for block, start in enumerate(range(0, length, BLOCK)):
            tick(TABLE, start, length)
            sums = range(start, min(start + BLOCK, length))
            sizes = [k for k, row in enumerate(blocks) if block < len(row) and row[block]]
            if not sizes:
                continue
            counts = [list(map(int, gmpy2.unpack(blocks[k][block], bits))) for k in sizes]
            padded = fmpz_mat([row + [0] * (len(sums) - len(row)) for row in counts])
            powers = [list(accumulate([fmpz(s)] * (n - 1), fmpz.__mul__, initial=fmpz(1))) for s in sums]
            for band, first in enumerate(bands):
                tick(TABLE, start, length)
                for k, row in zip(sizes, (padded * fmpz_mat([p[first : first + POWERS] for p in powers])).tolist()):
                    moments[k][band] += fmpz_mat([row])
    gap, total = fmpz_poly([lens.theta, -unit]), fmpz(0)
    for polynomial, moment in zip(lens.polynomials(), moments):
        tick(TABLE)
        total += sum(x * y for x, y in zip(polynomial(gap).coeffs(), chain(*map(fmpz_mat.entries, moment))))
    return int(total)


def table_cost(lens: Lens) -> Cost:
    """Seconds for the moments and for shifting each P_k; bytes for the packed counts and one block of powers."""
    n, sizes, setup = len(lens.offsets), lens.largest_subset + 1, _setup_cost(lens)
    length = capped(_table_length(lens)[1])
    power_words = 1 + n * _table_length(lens)[1].bit_length() / 64
    moments = length * n * (2e-7 + 5e-9 * power_words + sizes * (3e-9 + 6e-10 * power_words))
    shifts = sizes * n * n * 2e-9 * (5 + lens.words)
    memory = length * sizes * (n + 1) / 3 + min(length, BLOCK) * n * (200 + 60 * power_words)
    return Cost(1e-4 + 3 * setup.seconds + moments + shifts, 2 * setup.memory + memory)


def _halves(lens: Lens) -> tuple[list[int], list[int]]:
    """A subset of the second half costs about n²/12 times one of the first, so that half is smaller."""
    return split_groups(lens.active, bias=1 + len(lens.offsets) ** 2 // 12)


def _sized_sums(part: Sequence[int], lens: Lens) -> tuple[list[int], list[int]]:
    """Sorted sums below θ with the subset's size as a last digit in base n + 1, and their multiplicities."""
    base = len(lens.offsets) + 1
    return sums_below([offset * base + 1 for offset in part], lens.theta * base)


def sum_by_halves(lens: Lens) -> int:
    """Sweep the sums of one half downwards, adding those of the other to running polynomials as they fit.

    running[k](t) is the sum of P_(k+|B|)(t − c(B)) over the subsets B taken in so far.
    """
    base, polynomials = len(lens.offsets) + 1, lens.polynomials()
    first, second = _halves(lens)
    sums, counts = _sized_sums(first, lens)
    waiting = list(zip(*_sized_sums(second, lens)))[::-1]
    running = [fmpz_poly() for _ in range(min(len(first) + 1, len(polynomials)))]
    total = fmpz(0)
    for done, (key, count) in enumerate(zip(reversed(sums), reversed(counts))):
        tick(SWEEP, done, len(sums))
        taken, size = divmod(key, base)
        while waiting and waiting[-1][0] // base < lens.theta - taken:
            tick(SWEEP, done, len(sums))
            other_key, other_count = waiting.pop()
            shift = fmpz_poly([-(other_key // base), 1])
            for k, polynomial in enumerate(polynomials[other_key % base :][: len(running)]):
                running[k] += polynomial(shift) if other_count == 1 else polynomial(shift) * other_count
        total += running[size](lens.theta - taken) * count
    return int(total)


def halves_cost(lens: Lens) -> Cost:
    """An evaluation for each of the many sums, and a shift of each running polynomial for each of the few."""
    n, setup, (first, second) = len(lens.offsets), _setup_cost(lens), _halves(lens)
    many, few = (capped(distinct_sums(part)) for part in (first, second))
    horner_step = 8e-9 + 5e-10 * lens.words * (1 + lens.theta.bit_length() / 64)
    shifts = few * min(len(first), lens.largest_subset + 1) * (3e-6 + n * n * horner_step / 2)
    repeats = max(Counter(lens.active).values(), default=1)
    memory = (many + few) * (90 + lens.theta.bit_length() / 4 + (250 + n if repeats > 1 else 0))
    return Cost(3e-5 + setup.seconds + many * (1.5e-6 + 2 * n * horner_step) + shifts, 3 * setup.memory + memory)
