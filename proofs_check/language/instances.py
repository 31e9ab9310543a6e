"""Instances as JSON and as text. A JSON integer is a count or a sign; a string is a rational."""

from fractions import Fraction
from typing import Any

from exactvol.errors import InputError
from exactvol.numerals import fraction_text, parse_number
from proofs_check.language.records import Instance


def decode(data: Any) -> Any:
    """The inverse of `exactvol.numerals.jsonable` on an instance."""
    if isinstance(data, dict):
        return {name: decode(value) for name, value in data.items()}
    if isinstance(data, list):
        return tuple(map(decode, data))
    if isinstance(data, str):
        return parse_number(data)
    if isinstance(data, int):
        return data
    raise InputError(f'{data!r} cannot be part of an instance; write rationals as strings, such as "1/4"')


def plain(value: Any) -> Any:
    """A drawn value in the very form that a saved file gives back, so that a replay sees the same thing."""
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return tuple(map(plain, value))
    if isinstance(value, int | Fraction):
        return value
    raise TypeError(f"an instance holds ints, Fractions and lists of them, not {type(value).__name__}")


def _value_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_value_text, value))})"
    return value if isinstance(value, str) else fraction_text(value)


def instance_text(instance: Instance) -> str:
    """`a = (3, 1), beta = 1/2`, from an instance or from its JSON form."""
    return ", ".join(f"{name} = {_value_text(value)}" for name, value in instance.items())
