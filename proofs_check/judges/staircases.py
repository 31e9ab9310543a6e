"""The functions of Sections 4 and 6: the integral Ψ by the engine, and the staircase G."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactvol.algorithms.staircase import Staircase
from exactvol.algorithms.staircase_product import value_by_product
from exactvol.engine.volume import engine_volume
from exactvol.rationals import Vector
from exactvol.shapes import CrossPolytope, Halfspaces, as_balls, ball_intersection
from proofs_check.judges.generators import Balls
from proofs_check.judges.geometry import centred, meet


def psi(centres: Sequence[Vector], radii: Sequence[Fraction]) -> Fraction:
    """The paper's Ψ: the volume of the part of the cube [-1, 1]^i inside every ball. The radii may have
    any sign, and i may be 0."""
    i = len(centres[0])
    if min(radii) < 0 or i == 0:
        return Fraction(min(radii) >= 0)
    cube = Halfspaces([[s * (j == axis) for j in range(i)] for axis in range(i) for s in (1, -1)], [1] * 2 * i)
    return engine_volume(meet(cube, ball_intersection([CrossPolytope(*ball) for ball in zip(centres, radii)])))


def staircase_of(balls: Sequence[Any], M: int) -> Staircase:
    """The staircase on an instance's balls as they stand, at any M."""
    return Staircase(tuple(as_balls(balls)), M)


def in_cube(c: Vector, u: Fraction, v: Fraction) -> Fraction:
    """Ψ_i(u, v) for i = len(c), as the engine's volume inside the cube."""
    return psi([(Fraction(0),) * len(c), c], [u, v])


def stairs(c: Vector, r: Fraction, M: int) -> Staircase:
    """The staircase of Section 4 at any M, whatever the centres."""
    return Staircase((centred(len(c)), CrossPolytope(c, r)), M)


def G(c: Vector, r: Fraction, M: int, u: Fraction, v: Fraction) -> Fraction:
    """G_i(u, v) for i = len(c)."""
    staircase = stairs(c, r, M)
    return value_by_product(staircase, len(c), staircase.cells((u, v)))


def balls_in_cube(balls: Balls, u: Sequence[Fraction]) -> Fraction:
    """Ψ_n(Π, u)."""
    return psi([centre for centre, _ in balls], u)
