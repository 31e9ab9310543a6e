"""The measurements that claims are judged by. None of them goes through a lemma of the paper."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from operator import mul
from typing import Any

from gmpy2 import mpq

from exactvol import intersection_volume
from exactvol.algorithms.geometric_series import series_ball
from exactvol.engine.boundary import as_halfspaces, boundary
from exactvol.engine.linear import Row
from exactvol.engine.volume import engine_volume
from exactvol.rationals import Vector, clear_denominators, from_mpq
from exactvol.shapes import (
    CrossPolytope,
    Halfspaces,
    Hull,
    Polytope,
    ball_intersection,
    ball_vertices,
    distance,
    knapsack_dual,
)
from exactvol.simplifying import intersection_of

Q = series_ball


def dot(x: Sequence[Any], y: Sequence[Any]) -> Fraction:
    return from_mpq(sum(map(mul, map(mpq, x), map(mpq, y)), mpq(0)))


def squared(x: Vector, y: Vector) -> Fraction:
    """The squared Euclidean distance."""
    return from_mpq(sum(((mpq(p) - mpq(q)) ** 2 for p, q in zip(x, y)), mpq(0)))


def squared_to_plane(x: Vector, sigma: Sequence[int], on_plane: Vector) -> Fraction:
    """The squared distance from x to the plane through `on_plane` with normal sigma, by dropping a foot."""
    gap = (dot(sigma, on_plane) - dot(sigma, x)) / dot(sigma, sigma)
    return squared(x, tuple(p + gap * s for p, s in zip(x, sigma)))


def sign_vectors(n: int) -> Iterable[tuple[int, ...]]:
    return product((-1, 1), repeat=n)


def centred(n: int, radius: Fraction | int = 1) -> CrossPolytope:
    """C(0, radius)."""
    return CrossPolytope([0] * n, radius)


def common(*balls: CrossPolytope) -> Fraction:
    """The volume of an intersection: by the closed formula for two balls, by the engine for more."""
    return intersection_volume(balls)


def lens(c: Vector, r: Fraction) -> Fraction:
    """Vol(C(0, 1) ∩ C(c, r))."""
    return common(centred(len(c)), CrossPolytope(c, r))


def union(balls: Iterable[CrossPolytope]) -> Fraction:
    """The volume of a real union of balls, by inclusion-exclusion in the engine."""
    return engine_union([ball_intersection([ball]) for ball in balls])


def vertices(polytope: Polytope) -> list[Vector]:
    return boundary(polytope).points()


def corners(*balls: CrossPolytope) -> list[Vector]:
    """The vertices of an intersection of balls; none if it is empty."""
    return vertices(ball_intersection(balls))


def hull_of(*balls: CrossPolytope) -> Hull:
    return Hull([vertex for ball in balls for vertex in ball_vertices(ball)])


def reach(points: Iterable[Vector], ball: CrossPolytope) -> Fraction:
    """How far the points lie from the ball's centre, in radii. Their hull is inside when this is at most 1."""
    return max((distance(point, ball.centre) for point in points), default=Fraction(0)) / ball.radius


def reach_in_dual(points: Sequence[Vector], a: Vector) -> Fraction:
    """The least multiple of P_a that holds the points, from its facets. Inside means at most 1."""
    facets = as_halfspaces(knapsack_dual(a))
    return max(dot(row, point) / bound for row, bound in zip(facets.A, facets.b) for point in points)


def count_sums(a: Vector) -> dict[int, int]:
    """How many sign vectors give each value of <σ, a>, by direct counting, for integer a."""
    counts = {0: 1}
    for weight in map(int, a):
        grown: dict[int, int] = {}
        for total, count in counts.items():
            for step in (weight, -weight):
                grown[total + step] = grown.get(total + step, 0) + count
        counts = grown
    return counts


def large_sets(a: Vector) -> int:
    """The number of σ with <σ, a> > 0."""
    return sum(count for total, count in count_sums(a).items() if total > 0)


def engine_intersection(balls: Sequence[CrossPolytope]) -> Fraction:
    """The volume of an intersection of balls, from its 2^n inequalities."""
    return engine_volume(ball_intersection(balls))


def meet(*systems: Halfspaces) -> Halfspaces:
    return intersection_of(systems)


def engine_union(systems: Sequence[Halfspaces]) -> Fraction:
    """The volume of a union by inclusion-exclusion.

    Of parallel inequalities only the tightest is kept, so terms that are the same system meet and cancel.
    """
    terms: Counter[frozenset[tuple[Row, Fraction]]] = Counter()
    for system in systems:
        scaled = [clear_denominators(a) for a in system.A]
        rows = [(tuple(a), b * scale) for (a, scale), b in zip(scaled, system.b)]
        for others, sign in [(frozenset(), -1), *terms.items()]:
            tightest: dict[Row, Fraction] = dict(others)
            for a, b in rows:
                tightest[a] = min(tightest.get(a, b), b)
            terms[frozenset(tightest.items())] -= sign
        terms = Counter({term: sign for term, sign in terms.items() if sign})
    return sum((sign * engine_volume(Halfspaces(*zip(*term))) for term, sign in terms.items()), Fraction(0))


def carried(x: Vector, shift: Vector, sigma: Sequence[Fraction | int], scale: Fraction) -> Vector:
    """A point after the change of position that `generators.placed` draws. With no shift it is only scaled."""
    signs, origin = sigma or [1] * len(x), shift or (Fraction(0),) * len(x)
    return tuple(t + scale * s * y for y, t, s in zip(x, origin, signs))


def signed_axes(n: int, sign: int) -> list[list[int]]:
    return [[sign * (i == j) for j in range(n)] for i in range(n)]
