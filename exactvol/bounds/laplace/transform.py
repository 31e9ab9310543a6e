"""The transform of the distances to the centres, Φ(s) = Π_i ∫ exp(−Σ_j s_j·|x − p_(j,i)|) dx, in Arb."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat

from exactvol.budget import paced
from exactvol.rationals import clear_denominators
from exactvol.shapes import CrossPolytope

Ints = tuple[int, ...]
WORK = "the series for certified bounds"

# The largest radius is about 2^-32 units, so that whole numbers are fine enough for every frequency.
FREQUENCY_BITS = 32


class Piece(NamedTuple):
    """Between two neighbouring knots of a coordinate, distance j changes at the rate signs[j] = ±1.

    `left` and `right` number the knots. They are swapped if need be to make signs[0] = 1.
    """

    signs: Ints
    left: int
    right: int
    length: arb


class Coordinate(NamedTuple):
    """The two rays beyond the knots `first` and `last`, where every distance grows, and the pieces between."""

    first: int
    last: int
    pieces: list[Piece]


def dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    return sum(map(mul, first, second))


def product(factors: list[Any]) -> Any:
    """In pairs, because each level widens a complex ball by up to √2."""
    while len(factors) > 1:
        factors = [*map(mul, factors[::2], factors[1::2]), *factors[len(factors) & ~1 :]]
    return factors[0]


class Transform:
    """A knot is a value that some centre has in some coordinate. `knots` holds each one's distances to the centres."""

    def __init__(self, balls: Sequence[CrossPolytope]) -> None:
        self.k, self.n = k, n = len(balls), len(balls[0].centre)
        whole, denominator = clear_denominators([x for ball in balls for x in (*ball.centre, ball.radius)])
        bits = max(whole[n :: n + 1]).bit_length() + FREQUENCY_BITS
        self.unit = Fraction(2**bits, denominator)
        self.radii = [arb((radius, -bits)) for radius in whole[n :: n + 1]]
        self.outward: Ints = (1,) * k
        self.knots: list[list[arb]] = []
        self.coordinates: list[Coordinate] = []
        for i in paced(range(n), WORK):
            values, first = whole[i :: n + 1], len(self.knots)
            places, pieces = sorted(set(values)), []
            self.knots += [[arb((abs(x - p), -bits)) for p in values] for x in places]
            for knot, (x, y) in enumerate(pairwise(places), first):
                ends = (knot, knot + 1) if values[0] <= x else (knot + 1, knot)
                signs = tuple(1 if (p <= x) == (values[0] <= x) else -1 for p in values)
                pieces.append(Piece(signs, *ends, arb((y - x, -bits))))
            self.coordinates.append(Coordinate(first, len(self.knots) - 1, pieces))
        inner = {piece.signs for coordinate in self.coordinates for piece in coordinate.pieces}
        self.directions = [self.outward, *sorted(inner)]
        self._real = arb_mat(self.knots)
        self._complex = acb_mat(self._real)

    def heights(self, s: Sequence[Any]) -> list[Any]:
        """The integrand at each knot."""
        knots, matrix = (self._complex, acb_mat) if isinstance(s[0], acb) else (self._real, arb_mat)
        return [exponent.exp() for exponent in (knots * matrix([[-x] for x in s])).entries()]

    def factors(self, s: Sequence[Any]) -> list[Any]:
        """The integral over each coordinate."""
        heights, rates, found = self.heights(s), {signs: dot(signs, s) for signs in self.directions}, []
        inverses = {signs: 1 / rate for signs, rate in rates.items() if not rate.is_zero()}
        for first, last, pieces in self.coordinates:
            total = (heights[first] + heights[last]) * inverses[self.outward]
            for signs, left, right, length in pieces:
                is_level = signs not in inverses
                total += heights[left] * length if is_level else (heights[left] - heights[right]) * inverses[signs]
            found.append(total)
        return found

    def chernoff(self, s: Sequence[Any]) -> Any:
        """e^(s·r)·Φ(s). For positive s it is at least the volume."""
        return dot(s, self.radii).exp() * product(self.factors(s))
