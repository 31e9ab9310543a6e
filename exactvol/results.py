"""The forms that an answer takes. Each prints briefly, however long its numbers are."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactvol.numerals import decimal_text, fraction_text
from exactvol.rationals import LowestTerms

# Parts of 32 bits can be read at a glance, 256 bits fill a line, and near 14,280 Python refuses to print.
GLANCE_BITS, LINE_BITS, PRINTABLE_BITS = 32, 256, 14_000


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class _LongFraction(Fraction):
    """A `Fraction` that prints in full at any length, and shows as a decimal in a notebook."""

    __slots__ = ()

    def __str__(self) -> str:
        return fraction_text(self)

    def __repr__(self) -> str:
        return f"Fraction({fraction_text(self.numerator)}, {fraction_text(self.denominator)})"

    def __format__(self, spec: str) -> str:
        return super().__format__(spec) if spec else str(self)

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return Fraction, (self.numerator, self.denominator)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"~{decimal_text(self)}")


_LongFraction.__name__ = "Fraction"  # gmpy2 knows the type by this name


def printable(value: Fraction, plain_bits: int = LINE_BITS) -> Fraction:
    """The same number, which past `plain_bits` is of a subclass that is safe to print."""
    parts: Any = LowestTerms(value.numerator, value.denominator)
    return value if _bits(value) <= plain_bits else _LongFraction(parts)


@dataclass(frozen=True)
class _Result:
    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, Fraction):
                object.__setattr__(self, name, printable(value, PRINTABLE_BITS))

    def _text(self, exact_bits: int) -> str:
        """Longer fractions are shown as decimals. Bounds are rounded outwards, so they stay true."""
        parts = []
        for name, value in ((field.name, getattr(self, field.name)) for field in fields(self)):
            if isinstance(value, Fraction) and _bits(value) > exact_bits:
                text = decimal_text(
                    value, rounding="down" if name == "lower" else "up" if name == "upper" else "nearest"
                )
                parts.append(f"{name}={'' if text == fraction_text(value) else '~'}{text}")
            else:
                parts.append(f"{name}={value!r}")
        return f"{type(self).__name__}({', '.join(parts)})"

    def __repr__(self) -> str:
        return self._text(GLANCE_BITS)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._text(0))


@dataclass(frozen=True, repr=False)
class Measurement(_Result):
    """An exact volume. `dimension` is that of the set itself, and -1 when it is empty."""

    volume: Fraction
    dimension: int
    ambient_dimension: int
    method: str


@dataclass(frozen=True, repr=False)
class RelativeMeasurement(Measurement):
    """With the volume of the set in its own span: normalised to the lattice there, and Euclidean but squared."""

    lattice_volume: Fraction
    relative_volume_squared: Fraction


@dataclass(frozen=True, repr=False)
class Enclosure(_Result):
    """Certified rational bounds: lower ≤ volume ≤ upper."""

    lower: Fraction
    upper: Fraction
    method: str = ""


@dataclass(frozen=True, repr=False)
class Estimate(_Result):
    """A Monte Carlo estimate. The volume lies between `lower` and `upper`, except with probability 1 − `confidence`."""

    estimate: Fraction
    lower: Fraction
    upper: Fraction
    confidence: Fraction
    samples: int
