"""The volume of a polytope from its inequalities, with a signed term for each basis (Lawrence's formula).

The bases triangulate the boundary of the dual. At each, a linear function has a value z/D and slopes g_j/D along the
edges, where D is the determinant. If no slope is 0, then n!·Vol = Σ (−z)^n / (D·Π g_j). That is continuous as the rows
move, so it holds at degenerate vertices too. The sum's denominator divides the least common multiple of the bases'
`denominator`s, which lets it be found modulo primes, or by rounding. docs/methods.md has the proof.
"""

import random
from collections.abc import Generator, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import starmap
from math import factorial, gcd, lcm, prod
from operator import mul
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpq, mpz, prev_prime

from exactvol.budget import paced, tick
from exactvol.engine import search_loops as loops
from exactvol.engine.dictionary import Dictionary
from exactvol.engine.linear import Row
from exactvol.engine.matrices import Matrix
from exactvol.engine.search import WORK, Search, Terms
from exactvol.engine.simplex import maximum, vertex_basis
from exactvol.rationals import from_mpq

# The function's weights have this many more bits than the count of the edges, and as many again if a slope is 0.
SPARE_WEIGHT_BITS = 4
# A forecast's weights are this short. The sum's are no longer than keeps the terms to the second figure, which is safe
# to compile: where the minors are that long, few slopes are 0 even so.
SAMPLE_WEIGHT_BITS, TERM_BITS = 8, 50
# Fits: a term modulo one prime, for each dimension; and a term as a fraction.
MODULAR_SECONDS, FRACTION_SECONDS = 1.5e-9, 2e-5
# A sample misses some denominators, so the primes allow for this many times its bits, and these more.
SAMPLE_SHORTFALL, FEWEST_BITS = 2, 100
# A few primes may divide a slope, and be lost. If the rest are too few, the sum starts again with this many times more.
SPARE_PRIMES, GROWTH = 2, 5
# A sum is rounded with this many bits to spare, so a wrong denominator would most likely show.
SPARE_PLACES = 64
# So few numbers are quicker to take one by one than in halves.
FEW_VALUES = 64


class _LevelEdgeError(Exception):
    """The linear function is constant on an edge."""


@cache
def _primes(count: int) -> Matrix:
    primes = [2**loops.PRIME_BITS]
    for _ in range(count):
        primes.append(int(prev_prime(primes[-1])))
    return np.array(primes[1:], np.int64)


def _fractions(terms: Terms) -> list[tuple[Any, Any]]:
    """Not in lowest terms."""
    n = len(terms.columns) - 2
    if not terms.columns[:n].all():
        raise _LevelEdgeError
    return [(mpz(-value) ** n, prod(slopes, start=mpz(det))) for *slopes, value, det in terms.columns.T.tolist()]


def _joined(fractions: list[tuple[Any, Any]], bits: int) -> list[tuple[Any, Any]]:
    """Add them in pairs, with no gcd, as long as the denominators stay within about so many bits."""
    while len(fractions) > 1 and 2 * sum(bottom.bit_length() for _, bottom in fractions) < bits * len(fractions):
        pairs, odd_one = zip(paced(fractions[::2], WORK), fractions[1::2]), fractions[len(fractions) // 2 * 2 :]
        fractions = [(a * d + b * c, b * d) for (a, b), (c, d) in pairs] + odd_one
    return fractions


def _rounded_sum(fractions: list[tuple[Any, Any]], denominator: Any) -> Any:
    """Their sum, which is known to be whole once multiplied by `denominator`. Each quotient loses less than a unit."""
    places = (denominator * len(fractions)).bit_length() + SPARE_PLACES
    total = sum((top << places) // bottom for top, bottom in paced(_joined(fractions, places), WORK))
    whole = ((total + len(fractions)) * denominator) >> places
    assert whole << places >= total * denominator, "the denominator is a multiple of the sum's"
    return mpq(whole, denominator)


def _least_multiple(values: list[int]) -> Any:
    if len(values) <= FEW_VALUES:
        return gmpy2.lcm(*values, 1)
    halves = _least_multiple(values[::2]), _least_multiple(values[1::2])
    tick(WORK)
    return gmpy2.lcm(*halves)


def _residues(primes: Matrix, terms: Terms) -> tuple[Matrix, list[set[int]]]:
    """The terms' sum modulo each prime, as two rows, and the distinct factors of their denominators."""
    sums, count = np.empty((2, len(primes)), np.int64), terms.columns.shape[1]
    if terms.columns.dtype == object:
        total = sum(starmap(mpq, _fractions(terms)), mpq(0))
        sums[:] = [[int(part % p) for p in primes.tolist()] for part in total.as_integer_ratio()]
    elif not terms.columns[:-2].all():
        raise _LevelEdgeError
    else:
        loops.add_terms(terms.columns, count, primes, sums, np.empty((4, count), np.uint64))
        sums[1] = (sums[1] << 32) % primes
    return sums, _distinct(terms)


def _distinct(terms: Terms) -> list[set[int]]:
    return [set(np.unique(column).tolist()) for column in terms.factors.T]


class _Denominator:
    """A multiple of each product of factors so far: the product of the least common multiples in each place."""

    def __init__(self, n: int) -> None:
        self.seen, self.multiples = [set[int]() for _ in range(n + 1)], [mpz(1)] * (n + 1)

    def bits_with(self, factors: list[set[int]]) -> int:
        for place, values in enumerate(factors):
            self.multiples[place] = gmpy2.lcm(self.multiples[place], gmpy2.lcm(*values - self.seen[place], 1))
            self.seen[place] |= values
        return sum(x.bit_length() - 1 + (x > 1) for x in self.multiples)


class SignedSum:
    """For the rows of a bounded solid, and a point of it."""

    def __init__(self, rows: Sequence[Row], inside: Row) -> None:
        # With whole normals in lowest terms the minors are smallest. The space is scaled to make the offsets whole.
        rows, self.n = [row for row in rows if any(row[1:])], len(inside) - 1
        divisors = [gcd(*row[1:]) for row in rows]
        self.scale = lcm(*divisors)
        rows = [(b * self.scale // d, *(x // d for x in a)) for (b, *a), d in zip(paced(rows, WORK), divisors)]
        inside = (inside[0], *(self.scale * x for x in inside[1:]))
        self.others, self.basis = vertex_basis(rows, inside)
        self.rows, self.inside = rows, inside
        self.most_bits = int(FRACTION_SECONDS / (MODULAR_SECONDS * self.n) * (loops.PRIME_BITS - 1))
        self.bases, self.bits, self.most_weight_bits = 1.0, 0, TERM_BITS

    @cached_property
    def largest(self) -> int:
        """A bound on n!·Vol: the solid lies in the simplex where the basis's slacks have at most their largest sum."""
        total = tuple(map(sum, zip(*self.basis)))
        far = maximum(self.rows, total[1:], self.inside)
        assert far, "the solid is bounded"
        return int((sum(map(mul, total, far.point)) // far.point[0] + 1) ** self.n)

    def forecast(self, effort: float) -> Generator[float, None, float]:
        """In seconds. The sample also shows whether the primes are likely to be quicker than fractions."""
        self.bases, seconds, sample = yield from self._search(SAMPLE_WEIGHT_BITS).forecast(effort)
        long = sum(terms.columns.size * (1 if terms.columns.dtype == object else -1) for terms in sample) > 0
        if not long:
            longest = max(int(abs(terms.columns).max(initial=0)) for terms in sample).bit_length()
            self.most_weight_bits = SAMPLE_WEIGHT_BITS + max(TERM_BITS - longest, 0)
        denominator, self.bits = _Denominator(self.n), self.most_bits * long
        for terms in sample:
            if self.bits < self.most_bits:
                self.bits = SAMPLE_SHORTFALL * denominator.bits_with(_distinct(terms)) + FEWEST_BITS
        return seconds + self.bases * FRACTION_SECONDS * min(self.bits / self.most_bits, 1)

    def _search(self, weight_bits: int) -> Search:
        draw = random.Random(weight_bits)
        weights = [1 + draw.getrandbits(weight_bits) for _ in self.basis]
        return Search(Dictionary.first(self.others, self.basis, weights), with_factors=True)

    def _by_fractions(self, weight_bits: int) -> Generator[None, None, Any]:
        """The slopes cancel only in the end, so exact partial sums would be far longer than the denominator."""
        fractions, factors = [], [set[int]() for _ in range(self.n + 1)]
        for terms in self._search(weight_bits).walk(lambda terms: terms, FRACTION_SECONDS, self.bases):
            fractions += _joined(_fractions(terms), self.most_bits)
            for seen, values in zip(factors, _distinct(terms)):
                seen |= values
            yield
        # The multiples are long here, so they are taken once: a running `_Denominator` takes up to half as long again.
        return _rounded_sum(fractions, prod(_least_multiple(list(values)) for values in factors))

    def _by_primes(self, weight_bits: int) -> Generator[None, None, Any]:
        """None as soon as the primes turn out too few for the denominator."""
        primes = _primes((self.bits + self.largest.bit_length()) // (loops.PRIME_BITS - 1) + 1 + SPARE_PRIMES)
        tops, bottoms, found = 0 * primes, 1 + 0 * primes, _Denominator(self.n)
        search, seconds = self._search(weight_bits), MODULAR_SECONDS * self.n * len(primes)
        for (top, bottom), factors in search.walk(partial(_residues, primes), seconds, self.bases):
            tops, bottoms = (tops * bottom + top * bottoms) % primes, bottoms * bottom % primes
            if found.bits_with(factors) > self.bits:
                return None
            yield
        denominator, whole, modulus = int(prod(found.multiples)), 0, 1
        for top, bottom, prime in zip(tops.tolist(), bottoms.tolist(), paced(primes.tolist(), WORK)):
            if bottom:
                step = (top * denominator - whole * bottom) % prime * pow(modulus * bottom, -1, prime) % prime
                whole, modulus = whole + step * modulus, modulus * prime
        return mpq(whole, denominator) if modulus > denominator * self.largest else None

    def steps(self) -> Generator[None, None, Fraction]:
        """The value does not depend on the weights, which are random."""
        edges = int(min(self.bases, 2**30) * self.n)
        weight_bits = min(edges.bit_length() + SPARE_WEIGHT_BITS, self.most_weight_bits)
        while True:
            try:
                total = yield from (self._by_primes if self.bits < self.most_bits else self._by_fractions)(weight_bits)
            except _LevelEdgeError:
                weight_bits += SPARE_WEIGHT_BITS
                continue
            if total is not None:
                return from_mpq(total / (factorial(self.n) * self.scale**self.n))
            self.bits = GROWTH * self.bits + FEWEST_BITS
