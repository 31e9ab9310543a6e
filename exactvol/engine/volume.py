"""The engine's entry points: any polytope, and the sets that the paper builds from balls."""

from collections.abc import Sequence
from fractions import Fraction

from exactvol.budget import Cost, capped
from exactvol.engine.boundary import boundary
from exactvol.engine.descent import descent_volume
from exactvol.engine.vertex_cones import is_simple, vertex_cone_volume
from exactvol.rationals import Vector
from exactvol.shapes import CrossPolytope, Halfspaces, Measurement, Polytope, ball_intersection

# From here on a simple polytope has so many faces that the sum over its vertices is quicker.
VERTEX_CONES_FROM_DIMENSION = 6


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
    faces = capped((5 if k < 3 else 7) ** min(n, 100))
    return Cost(1e-5 * faces + 1e-6 * capped(k * n << min(n, 200)), 100 * faces)


def meet(*systems: Halfspaces) -> Halfspaces:
    """The intersection of H-polyhedra."""
    return Halfspaces([a for system in systems for a in system.A], [b for s in systems for b in s.b])


def union_of_balls_volume(balls: Sequence[CrossPolytope]) -> Fraction:
    """The volume of a union by inclusion-exclusion, skipping supersets of a null intersection."""

    def signed_sum(chosen: list[CrossPolytope], start: int) -> Fraction:
        total = Fraction(0)
        for i in range(start, len(balls)):
            if volume := engine_intersection([*chosen, balls[i]]):
                total += volume - signed_sum([*chosen, balls[i]], i + 1)
        return total

    return signed_sum([], 0)


def psi(centres: Sequence[Vector], radii: Sequence[Fraction]) -> Fraction:
    """The paper's Ψ: the volume of the part of the cube [-1, 1]^i inside every ball. The radii may have
    any sign, and i may be 0."""
    i = len(centres[0])
    if min(radii) < 0 or i == 0:
        return Fraction(min(radii) >= 0)
    cube = Halfspaces([[s * (j == axis) for j in range(i)] for axis in range(i) for s in (1, -1)], [1] * 2 * i)
    return engine_volume(meet(cube, ball_intersection([CrossPolytope(*ball) for ball in zip(centres, radii)])))
