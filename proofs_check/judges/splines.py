"""The volume F of two balls as a sum of truncated powers, which gives its averages and its transform with no series.

The variable is x = θ + R. F is a sum of convolutions: a coordinate gives the box [0, c] or its two ends, and m
coordinates at an end give the kernel (R − |x − R|)₊^m/m!.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import comb, factorial

from flint import acb, arb
from gmpy2 import mpq

from exactvol.rationals import from_mpq, to_arb


class Spline:
    """Σ weight·(x − knot)₊^d/d!, as `terms[knot, d]`. It is F up to x = `reach`."""

    def __init__(self, offsets: Sequence[Fraction], overlap: Fraction, reach: Fraction) -> None:
        corners = {(Fraction(0), 0): 1}
        for c in offsets:
            grown: dict[tuple[Fraction, int], int] = defaultdict(int)
            for (knot, m), count in corners.items():
                for shift, outside, sign in ((0, 0, 1), (c, 0, -1), (0, 1, 1), (c, 1, 1)):
                    if knot + shift <= reach:
                        grown[knot + shift, m + outside] += sign * count
            corners = grown
        n = len(offsets)
        self.terms: dict[tuple[Fraction, int], Fraction] = defaultdict(Fraction)
        for (knot, m), count in corners.items():
            self.terms[knot, n] += count
            self.terms[knot + 2 * overlap, n] -= (-1) ** m * count
            for j in range(1, m + 1, 2):
                self.terms[knot + overlap, n - m + j] -= 2 * count * overlap ** (m - j) / factorial(m - j)
        self._in_gmp = [(mpq(knot), d, mpq(weight)) for (knot, d), weight in self.terms.items() if weight]

    def at(self, x: Fraction, integrals: int = 0) -> Fraction:
        """F, integrated this many times from 0."""
        point = mpq(x)
        terms = ((weight, point - knot, d + integrals) for knot, d, weight in self._in_gmp if knot < point)
        return from_mpq(sum((weight * gap**d / factorial(d) for weight, gap, d in terms), mpq(0)))

    def average(self, x: Fraction, window: Fraction, order: int) -> Fraction:
        """Under a B-spline of this half-width: a difference quotient of a repeated integral."""
        step = 2 * window / order
        values = ((-1) ** i * comb(order, i) * self.at(x + window - i * step, order) for i in range(order + 1))
        return sum(values, Fraction(0)) / step**order

    def transform(self, omega: arb) -> arb:
        """The size of the Fourier transform. The reach must be the whole support."""
        s = acb(0, omega)
        terms = (to_arb(weight) * (-s * to_arb(knot)).exp() / s ** (d + 1) for (knot, d), weight in self.terms.items())
        return abs(sum(terms, acb(0)))
