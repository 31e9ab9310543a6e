"""Seeded random choices that are the same on every machine and in every version of Python."""

import hashlib
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")


class Draw:
    """A stream of choices: SHAKE-256 of a name and a counter."""

    def __init__(self, *name: str | int) -> None:
        self._name = "/".join(map(str, name))
        self._count = 0

    def integer(self, low: int, high: int) -> int:
        """An integer from `low` to `high`, both included."""
        self._count += 1
        size = (high - low).bit_length() // 8 + 9  # with 64 spare bits, the remainder has no bias worth the name
        digest = hashlib.shake_256(f"{self._name}/{self._count}".encode()).digest(size)
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.integer(0, len(options) - 1)]

    def one_in(self, odds: int) -> bool:
        """True with probability 1/odds."""
        return self.integer(1, odds) == 1

    def fraction(self, low: Fraction | int = 0, high: Fraction | int = 1, ends: str = "[]") -> Fraction:
        """A rational in the interval; `ends` is one of "[]", "[)", "(]", "()".

        The ends that are allowed, and points very close to either end, come up often.
        """
        many = 10 ** self.integer(2, 9)
        edges = [(1, many), (many - 1, many), *((end, 1) for end in (0, 1) if ends[end] in "[]")]
        parts = self.choice([2, 3, 4, 5, 7, 8, 12, 100])
        share = Fraction(*(self.choice(edges) if self.one_in(3) else (self.integer(1, parts - 1), parts)))
        return low + share * (high - low) if low else share * high

    def shuffled(self, items: Sequence[T]) -> list[T]:
        """The items in a random order."""
        remaining = list(items)
        return [remaining.pop(self.integer(0, len(remaining) - 1)) for _ in items]
