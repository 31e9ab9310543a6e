"""Chains of inequalities settled with sympy for every value of a parameter in an interval.

A rational function keeps its sign on an interval exactly when no factor of odd multiplicity has a root
inside it. Sturm's theorem counts those roots, and one sample then gives the sign. sympy is slow to load,
so each function imports it.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from proofs_check.language.comparison import at_least, equal
from proofs_check.language.records import Checks, Settled

# Where n is an exponent, each n up to this is settled by itself.
UP_TO = 24


def nonnegative(function: Any, low: Fraction, high: Fraction) -> Checks:
    """That an element of sympy's field Q(x) is at least 0 wherever it is defined on [low, high]."""
    from sympy import QQ, Poly, Rational, Symbol

    polynomial = Poly.from_list((function.numer * function.denom).to_dense(), Symbol("x"), domain=QQ)
    start, stop = Rational(low), Rational(high)
    crossings = sum(
        factor.count_roots(start, stop) - (factor.eval(start) == 0) - (factor.eval(stop) == 0)
        for factor, multiplicity in polynomial.sqf_list()[1]
        if multiplicity % 2
    )
    yield equal(crossings, 0, "sign changes inside the interval")
    samples = (polynomial.eval(start + (stop - start) / k) for k in range(2, len(polynomial.all_coeffs()) + 3))
    yield at_least(next((value for value in samples if value != 0), 0), 0, "the sign at one inner point")


def chain(
    text: str,
    terms: Callable[[Any, int], Sequence[Any]],
    high: Callable[[int], Fraction | int] = lambda n: 1,
    up_to: int = UP_TO,
) -> Settled:
    """That `terms(x, n)` ascends for every x in [0, high(n)] and n ≤ `up_to`. Give 1 if n plays no part."""

    def check() -> Checks:
        from sympy import QQ, field

        rationals, x = field("x", QQ)
        for n in range(1, up_to + 1):
            for smaller, larger in pairwise(terms(x, n)):
                yield from nonnegative(rationals(larger - smaller), Fraction(0), Fraction(high(n)))

    return Settled(f"{text}, for each n ≤ {up_to}" if up_to > 1 else text, check)


def identity(text: str, names: str, sides: Callable[..., tuple[Any, Any]]) -> Settled:
    """That two expressions in the named positive symbols are the same function."""

    def check() -> Checks:
        from sympy import simplify, symbols

        left, right = sides(*symbols(names, positive=True, seq=True))
        yield equal(simplify(left - right) == 0, True, "the difference simplifies to 0")

    return Settled(text, check)
