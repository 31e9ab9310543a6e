"""The one place where numbers change type.

Callers may hold any of a dozen number types, and FLINT's, GMP's and Python's compare unequal to one
another without warning. So all input becomes `Fraction` here, always by way of `int` parts.
"""

import numbers
import operator
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple, Protocol, SupportsFloat, SupportsIndex, SupportsInt, overload

from flint import arb, fmpq
from gmpy2 import mpq

from exactvol.budget import paced
from exactvol.errors import InputError
from exactvol.numerals import excerpt, parse_number

Vector = tuple[Fraction, ...]


class _Array(Protocol):
    """A matrix of numpy, sympy or FLINT."""

    def tolist(self) -> object: ...


# What callers may give. A vector may also be a matrix of one row or one column.
Number = str | SupportsIndex | SupportsFloat | fmpq
Numbers = Iterable[Number] | Iterable[Iterable[Number]] | _Array
Rows = Iterable[Numbers] | _Array


@numbers.Rational.register
class LowestTerms(NamedTuple):
    """`Fraction` copies the parts of a `Rational` without its own gcd, which is quadratic."""

    numerator: int
    denominator: int


def from_mpq(value: Any) -> Fraction:
    """The `Fraction` equal to a gmpy2 rational."""
    parts: Any = LowestTerms(int(value.numerator), int(value.denominator))
    return Fraction(parts)


def ratio(numerator: SupportsInt, denominator: SupportsInt) -> Fraction:
    """The quotient of two integers of any type and length."""
    return from_mpq(mpq(int(numerator), int(denominator)))


def to_fmpq(value: Fraction | int) -> fmpq:
    """The FLINT rational equal to `value`."""
    return fmpq(value.numerator, value.denominator)


def to_arb(value: Fraction | int) -> arb:
    """A ball around `value` at the working precision."""
    return arb(to_fmpq(value))


def ball_power(base: arb, exponent: int) -> arb:
    """Arb's own power of a ball about 0 is not a number."""
    if base.mid() == 0:
        return (base.rad() ** exponent) * arb(0, 1)
    return base**exponent


def endpoints(ball: arb) -> tuple[Fraction, Fraction]:
    """Rationals below and above everything in a finite ball."""
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return middle - radius, middle + radius


def rational(value: object) -> Fraction:
    """The exact value of one number given by a user.

    >>> rational("1e-2"), rational(0.25)
    (Fraction(1, 100), Fraction(1, 4))
    """
    if type(value) is Fraction and type(value.numerator) is int:
        return value
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, bool):
        raise InputError(f"{value} is a truth value, not a number; write 0 or 1")
    if hasattr(value, "__index__") and not getattr(value, "ndim", 0):
        with suppress(TypeError):  # an array of one float has the method too
            return Fraction(operator.index(value))
    if isinstance(value, numbers.Rational):
        return ratio(value.numerator, value.denominator)
    if isinstance(value, fmpq):
        return ratio(value.p, value.q)
    if isinstance(value, numbers.Real):
        return _float_as_printed(value)
    raise InputError(f"{excerpt(repr(value))} is not a rational number; give an int, a Fraction or '3/4'")


def _float_as_printed(value: Any) -> Fraction:
    printed = parse_number(str(value))
    if not hasattr(value, "as_integer_ratio"):
        from sympy import Rational  # only sympy's Float gets here, so sympy is loaded already

        value = Rational(value)
    stored = rational(value) if isinstance(value, numbers.Rational) else ratio(*value.as_integer_ratio())
    if printed != stored:
        raise InputError(
            f"the float {float(printed)} is not exactly the decimal it prints as; write it as a string, "
            "or pass the data through exactvol.from_floats(...), which reads the printed decimals"
        )
    return printed


@overload
def from_floats(data: Number) -> Fraction: ...  # type: ignore[overload-overlap]  # a string is iterable too
@overload
def from_floats(data: Rows | Numbers) -> list[Any]: ...
def from_floats(data: Number | Numbers | Rows) -> Fraction | list[Any]:
    """Read each float in a number, or in nested sequences, as the decimal it prints as.

    >>> from_floats([[0.1, 2], [1e-3, 0.5]])[0]
    [Fraction(1, 10), Fraction(2, 1)]
    """
    if isinstance(data, numbers.Real) and not isinstance(data, numbers.Rational):
        return parse_number(str(data))
    if _is_collection(data):
        return [from_floats(item) for item in paced(items(data, "the data"), "reading the input")]
    return rational(data)


def tolerance(value: Number, name: str = "eps") -> Fraction:
    """A positive tolerance. Any float will do, since no volume depends on its last digit."""
    result = from_floats(value)
    if not isinstance(result, Fraction) or result <= 0:
        raise InputError(f"{name} must be a positive number, such as 1e-3")
    return result


def _is_collection(value: Any) -> bool:
    if isinstance(value, Fraction | int | str | bytes | Mapping) or getattr(value, "ndim", 1) == 0:
        return False
    return isinstance(value, Iterable) or hasattr(value, "tolist")


def items(values: Any, name: str) -> list[Any]:
    """The entries of a sequence, or the rows of an array, a matrix or a data frame."""
    if not _is_collection(values):
        raise InputError(f"{name} must be a sequence, such as a list, not {type(values).__name__}")
    if hasattr(values, "iloc") and values.ndim == 2:  # column by column, or one of floats would round the rest
        return list(zip(*(column.to_numpy() for _, column in values.items())))
    if hasattr(values, "getA"):  # the rows of an np.matrix would be matrices again
        return list(values.getA())
    if hasattr(values, "to_numpy"):
        return list(values.to_numpy())
    # numpy's own tolist would widen short floats, which then print otherwise.
    return list(values.tolist() if hasattr(values, "tolist") and not hasattr(values, "dtype") else values)


def vector(values: object, name: str) -> Vector:
    """A non-empty vector of exact numbers, from a sequence or from a matrix of one row or one column."""
    entries = items(values, name)
    if entries and all(map(_is_collection, entries)):
        rows = [items(row, name) for row in entries]
        if len(rows) > 1 and any(len(row) != 1 for row in rows):
            raise InputError(f"{name} is a table of {len(rows)} rows; give one row or one column of numbers")
        entries = [entry for row in rows for entry in row]
    if not entries:
        raise InputError(f"{name} is empty; give at least one number")
    return tuple(map(rational, paced(entries, "reading the input")))


def matrix(rows: Any, name: str) -> tuple[Vector, ...]:
    """Rows of exact numbers, all of one length."""
    result = tuple(vector(row, f"row {i} of {name}") for i, row in enumerate(items(rows, name), 1))
    for i, row in enumerate(result, 1):
        if len(row) != len(result[0]):
            raise InputError(
                f"row {i} of {name} has {len(row)} entries and row 1 has {len(result[0])}; "
                "give them all the same dimension"
            )
    return result


def clear_denominators(values: Sequence[Fraction | int]) -> tuple[list[int], int]:
    """Integers m and the least d > 0 with values = m / d."""
    denominator = lcm(*{value.denominator for value in values})
    return [value.numerator * (denominator // value.denominator) for value in values], denominator


def balanced_sum(terms: list[Any]) -> Any:
    """Add gmpy2 rationals in pairs, so that long denominators meet only near the end."""
    while len(terms) > 2:
        odd_one = terms[-1:] if len(terms) % 2 else []
        terms = [x + y for x, y in zip(paced(terms[::2], "adding up"), terms[1::2])] + odd_one
    return sum(terms, mpq(0))


def norm(values: Iterable[Fraction]) -> Fraction:
    """The L1 norm."""
    return sum(map(abs, values), Fraction(0))
