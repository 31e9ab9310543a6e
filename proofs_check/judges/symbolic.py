"""Identities settled with sympy, which is slow to load and so is imported where it is used."""

from collections.abc import Callable
from typing import Any

from proofs_check.language.comparison import equal
from proofs_check.language.records import Checks, Settled


def identity(text: str, names: str, sides: Callable[..., tuple[Any, Any]]) -> Settled:
    """That two expressions in the named positive symbols are the same function."""

    def check() -> Checks:
        from sympy import simplify, symbols

        left, right = sides(*symbols(names, positive=True, seq=True))
        yield equal(simplify(left - right) == 0, True, "the difference simplifies to 0")

    return Settled(text, check)
