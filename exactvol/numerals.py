"""Exact numbers to and from text, at any length.

Python refuses to convert integers past 4300 digits and a library must not lift that limit for the
whole process, so gmpy2 converts. Text is matched against a pattern and never evaluated.
"""

import re
from fractions import Fraction
from typing import Any, Literal

from gmpy2 import isqrt, mpz

from exactvol.errors import InputError

MAX_DIGITS = 200_000
MAX_EXPONENT = 10_000

MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2013\u2012\u2010\u2011\ufe63\uff0d", "-"))
NUMBER = re.compile(r"([+-]?)(?:(\d+)/(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?)", re.ASCII)


def excerpt(text: str) -> str:
    """Text short enough to quote in a message."""
    return text if len(text) <= 40 else f"{text[:24]}...{text[-12:]}"


def parse_number(text: str) -> Fraction:
    """Read an integer, a fraction or a decimal exactly.

    >>> parse_number("-2.5E-1"), parse_number("6/4")
    (Fraction(-1, 4), Fraction(3, 2))
    """
    if len(text) > MAX_DIGITS:
        raise InputError(f"a number of {len(text):,} characters is past the limit of {MAX_DIGITS:,} digits")
    match = NUMBER.fullmatch(text.strip().translate(MINUS_SIGNS))
    if not match:
        raise InputError(f"{excerpt(text)!r} is not a number; write it like 3, -1/2, 0.25 or 1e-6")
    sign, top, bottom, whole, decimals, exponent = match.groups("")
    numerator = int(mpz(top or whole + decimals)) * (-1 if sign == "-" else 1)
    if top:
        if not mpz(bottom):
            raise InputError(f"{excerpt(text)!r} divides by zero")
        return Fraction(numerator, int(mpz(bottom)))
    power = int(mpz(exponent.lstrip("+"))) if exponent else 0
    if abs(power) > MAX_EXPONENT:
        raise InputError(f"the exponent of {excerpt(text)!r} is past the limit of ±{MAX_EXPONENT:,}; rescale the input")
    power -= len(decimals)
    return Fraction(numerator * 10**power) if power >= 0 else Fraction(numerator, 10**-power)


def fraction_text(value: Fraction | int) -> str:
    """`p/q` in full, or `p` for an integer."""
    top = str(mpz(value.numerator))
    return top if value.denominator == 1 else f"{top}/{mpz(value.denominator)}"


def short_text(value: Fraction | int) -> str:
    """`p/q` for a person: the middle of a very long part is left out, and its length given."""
    parts = fraction_text(value).split("/")
    return "/".join(p if len(p) <= 70 else f"{p[:16]}...{p[-8:]} ({len(p):,} digits)" for p in parts)


def decimal_text(
    value: Fraction | int, digits: int = 15, rounding: Literal["nearest", "down", "up"] = "nearest"
) -> str:
    """`value` to `digits` significant digits, from integers alone: a float would underflow.

    >>> decimal_text(Fraction(2, 3), 4), decimal_text(Fraction(2, 3 * 10**400), 3, "down")
    ('0.6667', '6.66e-401')
    """
    if value <= 0:
        mirrored: Any = {"down": "up", "up": "down"}.get(rounding, rounding)
        return "-" + decimal_text(-value, digits, mirrored) if value else "0"
    top, bottom = mpz(value.numerator), mpz(value.denominator)
    power = top.num_digits() - bottom.num_digits() + 1
    while top * mpz(10) ** max(-power, 0) < bottom * mpz(10) ** max(power, 0):
        power -= 1
    shift = digits - 1 - power
    top, bottom = top * mpz(10) ** max(shift, 0), bottom * mpz(10) ** max(-shift, 0)
    text = str((top + {"down": 0, "nearest": bottom // 2, "up": bottom - 1}[rounding]) // bottom)
    power += len(text) - digits
    if -5 <= power < digits:
        text = "0" * -power + text
        point, suffix = max(power, 0) + 1, ""
    else:
        point, suffix = 1, f"e{power:+d}"
    return f"{text[:point]}.{text[point:]}".rstrip("0").rstrip(".") + suffix


def root_text(square: Fraction, digits: int = 15) -> str:
    """The square root as a decimal.

    >>> root_text(Fraction(3), 5), root_text(Fraction(9, 4))
    ('1.7321', '1.5')
    """
    scale = mpz(10) ** (2 * digits) * square.denominator  # with twice the digits, cutting hardly ever shows
    return decimal_text(
        Fraction(int(isqrt(square.numerator * scale * scale // square.denominator)), int(scale)), digits
    )


def jsonable(value: Any) -> Any:
    """Nested data with every `Fraction` written as a string."""
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value
