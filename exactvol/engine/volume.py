"""The engine's entry points: any polytope, and the sets that the paper builds from balls."""

import gc
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import comb

from exactvol.budget import Cost, capped
from exactvol.engine.boundary import boundary
from exactvol.engine.descent import descent_volume
from exactvol.engine.linear import Row
from exactvol.engine.vertex_cones import is_simple, vertex_cone_volume
from exactvol.rationals import Vector, clear_denominators
from exactvol.shapes import CrossPolytope, Halfspaces, Measurement, Polytope, ball_intersection

# From here on a simple polytope has so many faces that the sum over its vertices is quicker.
VERTEX_CONES_FROM_DIMENSION = 6


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The engine holds millions of small containers and leaves no cycles. Python's collector would scan
    them again and again, which makes the time grow faster than the input."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def engine_measure(polytope: Polytope) -> Measurement:
    """Volume and dimension. An empty or flat set has volume 0; an unbounded one is refused."""
    n, solid = polytope.ambient_dimension, boundary(polytope)
    if solid.dimension < n:
        volume = Fraction(0)
    elif n >= VERTEX_CONES_FROM_DIMENSION and is_simple(solid):
        volume = vertex_cone_volume(solid)
    else:
        volume = descent_volume(solid)
    return Measurement(volume, solid.dimension, n, "engine")


def engine_volume(polytope: Polytope) -> Fraction:
    """The volume alone."""
    return engine_measure(polytope).volume


def engine_intersection(balls: Sequence[CrossPolytope]) -> Fraction:
    """The volume of an intersection of balls, from its 2^n inequalities."""
    return engine_volume(ball_intersection(balls))


def engine_intersection_cost(n: int, k: int) -> Cost:
    """A fit to measured runs on k balls in general position."""
    faces = capped((8 if k < 3 else 10) ** min(n, 100))
    return Cost(1e-3 + 2.5e-7 * faces + 1e-6 * capped(k * n << min(n, 200)), 2 * faces)


def engine_hull_cost(n: int, count: int) -> Cost:
    """A fit to measured runs on fewer than 2n points in general position."""
    k = min(max(count - n, 1), 200)
    facets = capped(comb(n + k, k) >> k - 1)
    return Cost(2e-4 + facets * n * (1e-5 + 1e-9 * n * n), facets * (1000 + 300 * n))


def meet(*systems: Halfspaces) -> Halfspaces:
    """The intersection of H-polyhedra."""
    return Halfspaces([a for system in systems for a in system.A], [b for s in systems for b in s.b])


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


def psi(centres: Sequence[Vector], radii: Sequence[Fraction]) -> Fraction:
    """The paper's Ψ: the volume of the part of the cube [-1, 1]^i inside every ball. The radii may have
    any sign, and i may be 0."""
    i = len(centres[0])
    if min(radii) < 0 or i == 0:
        return Fraction(min(radii) >= 0)
    cube = Halfspaces([[s * (j == axis) for j in range(i)] for axis in range(i) for s in (1, -1)], [1] * 2 * i)
    return engine_volume(meet(cube, ball_intersection([CrossPolytope(*ball) for ball in zip(centres, radii)])))
