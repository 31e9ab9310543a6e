"""A set in a fixed dimension, found by evaluating its formula at an unknown point, and its exact volume.

Arithmetic on the point's coordinates gives a `Convex` function, and comparing two gives a `Region`. A region is
a signed sum of intersections of such inequalities, which is its indicator function up to a null set.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from exactvol import halfspace_volume, intersection_volume
from exactvol.rationals import Vector
from exactvol.shapes import CrossPolytope

# The engine takes too long on the 2^n facets of a ball past this.
ENGINE_DIMENSION = 4


class TooLargeError(Exception):
    """The value is beyond what we evaluate."""


class Convex(NamedTuple):
    """affine + Σ weight·|inner|. An affine function is its constant, and then its coefficients."""

    affine: Vector
    kinks: tuple[tuple[Fraction, Vector], ...] = ()

    def plus(self, other: "Convex | Fraction") -> "Convex":
        if not isinstance(other, Convex):
            return self._replace(affine=(self.affine[0] + other, *self.affine[1:]))
        return Convex(tuple(x + y for x, y in zip(self.affine, other.affine)), self.kinks + other.kinks)

    def times(self, factor: Fraction) -> "Convex":
        return Convex(tuple(factor * x for x in self.affine), tuple((factor * w, inner) for w, inner in self.kinks))

    def absolute(self) -> "Convex":
        if self.kinks:
            raise TooLargeError
        return Convex((Fraction(0),) * len(self.affine), ((Fraction(1), self.affine),))

    def rows(self) -> Iterator[Vector]:
        """The affine functions that it is the largest of."""
        for signs in product((1, -1), repeat=len(self.kinks)):
            parts = [[s * w * x for x in inner] for s, (w, inner) in zip(signs, self.kinks)]
            yield tuple(sum(column, Fraction(0)) for column in zip(self.affine, *parts))

    def as_ball(self) -> CrossPolytope | None:
        n = len(self.affine) - 1
        axes = [(Fraction(1), tuple(Fraction(i == j) for j in range(n))) for i in range(n)]
        if any(self.affine[1:]) or self.affine[0] > 0 or [(w, inner[1:]) for w, inner in self.kinks] != axes:
            return None
        return CrossPolytope([-inner[0] for _, inner in self.kinks], -self.affine[0])


def unknown_point(n: int) -> list[Convex]:
    return [Convex(tuple(Fraction(j == i + 1) for j in range(n + 1))) for i in range(n)]


class Region(dict[frozenset[Convex], int]):
    """Each key is the set where all its functions are at most 0."""

    @classmethod
    def at_most_zero(cls, function: Convex, strictly: bool) -> "Region | bool":
        if not function.kinks and not any(function.affine[1:]):
            return function.affine[0] < 0 if strictly else function.affine[0] <= 0
        if all(weight >= 0 for weight, _ in function.kinks):
            return cls({frozenset([function]): 1})
        if all(weight <= 0 for weight, _ in function.kinks):
            return cls({frozenset([function.times(Fraction(-1))]): 1}).complement()
        raise TooLargeError

    def complement(self) -> "Region":
        terms = Counter({frozenset[Convex](): 1})
        terms.subtract(self)
        return Region({key: sign for key, sign in terms.items() if sign})

    def meet(self, other: "Region") -> "Region":
        terms: Counter[frozenset[Convex]] = Counter()
        for (first, s), (second, t) in product(self.items(), other.items()):
            terms[first | second] += s * t
        return Region({key: sign for key, sign in terms.items() if sign})

    def volume(self, n: int) -> Fraction:
        return sum((sign * _volume(functions, n) for functions, sign in self.items()), Fraction(0))


def _volume(functions: frozenset[Convex], n: int) -> Fraction:
    balls = [ball for function in functions if (ball := function.as_ball())]
    if 1 <= len(balls) == len(functions) <= 2:
        return intersection_volume(balls)
    if n > ENGINE_DIMENSION:
        raise TooLargeError
    rows = [row for function in functions for row in function.rows()]
    if any(any(row[1:]) and tuple(-x for x in row) in rows for row in rows):  # in a plane, even if unbounded
        return Fraction(0)
    return halfspace_volume([row[1:] for row in rows], [-row[0] for row in rows], method="engine")
