"""The sets whose volumes we compute."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import factorial
from operator import mul, sub
from typing import Any, NamedTuple

from exactvol.budget import paced
from exactvol.errors import InputError
from exactvol.rationals import Number, Numbers, Rows, Vector, clear_denominators, items, matrix, norm, rational, vector


class _Ball(NamedTuple):
    centre: Vector
    radius: Fraction


class CrossPolytope(_Ball):
    """The L1 ball C(centre, radius). It unpacks as the pair `(centre, radius)`.

    >>> CrossPolytope([0, "1/2", 0], 1).volume
    Fraction(4, 3)
    """

    __slots__ = ()

    def __new__(cls, centre: Numbers, radius: Number) -> "CrossPolytope":
        if (size := rational(radius)) < 0:
            raise InputError("a ball's radius is negative; give a radius of 0 or more")
        return super().__new__(cls, vector(centre, "a ball's centre"), size)

    @property
    def volume(self) -> Fraction:
        """(2r)^n / n!."""
        return (2 * self.radius) ** len(self.centre) / factorial(len(self.centre))


@dataclass(frozen=True, init=False)
class Hull:
    """A V-polytope: the convex hull of `points`."""

    points: tuple[Vector, ...]
    ambient_dimension: int

    def __init__(self, points: Rows, ambient_dimension: int = 0) -> None:
        rows = matrix(points, "the points")
        object.__setattr__(self, "points", rows)
        object.__setattr__(self, "ambient_dimension", len(rows[0]) if rows else ambient_dimension)


@dataclass(frozen=True, init=False)
class Halfspaces:
    """An H-polyhedron: the set {x : Ax ≤ b}."""

    A: tuple[Vector, ...]
    b: Vector
    ambient_dimension: int

    def __init__(self, A: Rows, b: Numbers) -> None:
        rows = matrix(A, "A")
        if not rows:
            raise InputError("A has no rows, so the set is unbounded; give at least n + 1 inequalities")
        bounds = vector(b, "b")
        if len(rows) != len(bounds):
            raise InputError(f"A has {len(rows)} rows and b has {len(bounds)} entries; give one for each row")
        object.__setattr__(self, "A", rows)
        object.__setattr__(self, "b", bounds)
        object.__setattr__(self, "ambient_dimension", len(rows[0]))


@dataclass(frozen=True, init=False)
class KnapsackDual:
    """The paper's P_a = conv(±e_i, a), given by its weights."""

    a: Vector
    ambient_dimension: int

    def __init__(self, a: Numbers) -> None:
        object.__setattr__(self, "a", vector(a, "a"))
        object.__setattr__(self, "ambient_dimension", len(self.a))


class Balls(list[CrossPolytope]):
    """The intersection of one or more balls of one dimension."""

    @property
    def ambient_dimension(self) -> int:
        return len(self[0].centre)


@dataclass(frozen=True)
class CutBalls:
    """The part of an intersection of balls that lies in some halfspaces, with the balls' facets left unlisted."""

    balls: Balls
    cuts: Halfspaces

    @property
    def ambient_dimension(self) -> int:
        return self.cuts.ambient_dimension

    def __iter__(self) -> Iterator[Halfspaces | CrossPolytope]:
        """Its members, as a caller would list them."""
        return iter((self.cuts, *self.balls))


Polytope = Hull | Halfspaces
Shape = Polytope | KnapsackDual | Balls | CutBalls
# A ball is a `CrossPolytope`, or a centre and a radius in any sequence.
AnyBalls = Iterable[Iterable[Numbers | Number]]
Members = Iterable[Polytope | KnapsackDual | Iterable[Numbers | Number]]


def as_balls(balls: AnyBalls) -> Balls:
    """One or more balls of one dimension, from `CrossPolytope`s or `(centre, radius)` pairs."""
    result = Balls()
    for i, ball in enumerate(items(balls, "the balls"), 1):
        pair: Sequence[Any] = ball if isinstance(ball, CrossPolytope) else items(ball, f"ball {i}")
        if len(pair) != 2 or isinstance(balls, CrossPolytope) or isinstance(pair[0], int | float | Fraction):
            raise InputError(
                "give the balls as a list of (centre, radius) pairs, such as [([0, 0], 1)]; points go in a Hull(points)"
            )
        result.append(ball if isinstance(ball, CrossPolytope) else CrossPolytope(*pair))
        if len(result[-1].centre) != len(result[0].centre):
            raise InputError(
                f"ball {i} has dimension {len(result[-1].centre)} and ball 1 has dimension "
                f"{len(result[0].centre)}; give every centre the same number of coordinates"
            )
    if not result:
        raise InputError("there are no balls; give at least one")
    return result


def describe(shape: Shape) -> str:
    """The shape in a few words, for a message."""
    if isinstance(shape, KnapsackDual):
        return f"{len(shape.a):,} weights"
    if isinstance(shape, Balls):
        return f"{len(shape):,} balls in dimension {shape.ambient_dimension:,}"
    if isinstance(shape, CutBalls):
        return f"{len(shape.balls):,} ball{'s' * (len(shape.balls) > 1)} with {describe(shape.cuts)}"
    counts = {"point": len(shape.points)} if isinstance(shape, Hull) else _kinds_of_rows(shape)
    words = (f"{count:,} {noun if count == 1 else re.sub('y$', 'ie', noun) + 's'}" for noun, count in counts.items())
    return f"{' and '.join(words)} in dimension {shape.ambient_dimension:,}"


def _kinds_of_rows(system: Halfspaces) -> dict[str, int]:
    """A row that is followed by its negative is an equation."""
    equations = i = 0
    while i + 1 < len(system.A):
        opposite = system.b[i] == -system.b[i + 1] and all(x == -y for x, y in zip(system.A[i], system.A[i + 1]))
        equations, i = equations + opposite, i + 1 + opposite
    return {"inequality": len(system.A) - 2 * equations} | ({"equation": equations} if equations else {})


def distance(x: Vector, y: Vector) -> Fraction:
    """The L1 distance."""
    return norm(map(sub, x, y))


def ball_vertices(ball: CrossPolytope) -> list[Vector]:
    """The 2n points centre ± radius·e_i."""
    c, r = ball
    return [(*c[:i], c[i] + step, *c[i + 1 :]) for i in range(len(c)) for step in (r, -r)]


def knapsack_dual(a: Vector) -> Hull:
    """P_a = conv(±e_i, a)."""
    return Hull([*ball_vertices(CrossPolytope([0] * len(a), 1)), a])


def ball_intersection(balls: Sequence[CrossPolytope]) -> Halfspaces:
    """The intersection as 2^n inequalities: for each sign vector, the tightest ball's."""
    n = len(balls[0].centre)
    flat, denominator = clear_denominators([x for ball in balls for x in (*ball.centre, ball.radius)])
    scaled = [flat[i : i + n + 1] for i in range(0, len(flat), n + 1)]
    signs = paced(product((-1, 1), repeat=n), "listing the facets", 2**n)
    bounds = [min(sum(map(mul, sign, row)) + row[n] for row in scaled) for sign in signs]
    return Halfspaces(
        product((Fraction(-1), Fraction(1)), repeat=n), [Fraction(bound, denominator) for bound in bounds]
    )


def as_polytope(shape: Shape) -> Polytope:
    """The shape as a general tool takes it."""
    if isinstance(shape, KnapsackDual):
        return knapsack_dual(shape.a)
    if isinstance(shape, CutBalls):
        facets = ball_intersection(shape.balls)
        return Halfspaces([*shape.cuts.A, *facets.A], [*shape.cuts.b, *facets.b])
    return ball_intersection(shape) if isinstance(shape, Balls) else shape
