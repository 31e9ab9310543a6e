"""Ψ by carrying out the integrals that define it, exactly."""

from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from gmpy2 import mpq

from exactvol.rationals import Vector, from_mpq


def integrated(c: Vector, u: Fraction, v: Fraction) -> Fraction:
    """Ψ_i(u, v) for i = len(c) ≤ 4, by carrying out the integrals that define it."""
    return from_mpq(mpq(_integral(tuple(map(mpq, c)), mpq(u), mpq(v))))


def _bends(c: Any) -> list[Any]:
    return sorted({mpq(-1), mpq(0), min(c, mpq(1)), mpq(1)})


def _integral(c: tuple[Any, ...], u: Any, v: Any) -> Any:
    """Ψ_(i−1) is a polynomial of degree below i between lines that run along an axis or a diagonal through a
    sum of bends. So an open quadrature rule of that degree is exact between the crossings of those lines."""
    if u < 0 or v < 0 or not c:
        return int(u >= 0 and v >= 0)
    *earlier, last = c
    if not earlier:  # the integrand is 1 on an interval, and 0 elsewhere
        return max(min(1, u, last + v) - max(-1, -u, last - v), 0)
    knots = {
        (sum(map(abs, bends)), sum(abs(s - x) for s, x in zip(bends, earlier)))
        for bends in product(*map(_bends, earlier))
    }
    cuts = set(_bends(last))
    for p, q in ((1, 0), (0, 1), (1, 1), (1, -1)):
        for start, stop in pairwise(_bends(last)):
            first, second = (p * (u - abs(s)) + q * (v - abs(s - last)) for s in (start, stop))
            levels = (p * x + q * y for x, y in knots)
            crossed = (level for level in levels if min(first, second) < level < max(first, second))
            cuts.update(start + (stop - start) * (level - first) / (second - first) for level in crossed)
    rule = [(2, 3)] if len(c) <= 2 else [(1, 2), (2, -1), (3, 2)]  # the midpoint's rule, and Milne's
    return sum(
        (stop - start) * weight / 3 * _integral(tuple(earlier), u - abs(s), v - abs(s - last))
        for start, stop in pairwise(sorted(cuts))
        for quarters, weight in rule
        for s in [start + (stop - start) * quarters / 4]
    )
