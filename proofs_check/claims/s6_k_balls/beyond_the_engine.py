"""The staircase for three balls at n = 12, where certified bounds stand in for the engine.

Each comparison uses the end of the bounds that is against it.
"""

from fractions import Fraction
from functools import cache

from exactvol import intersection_bounds
from exactvol.algorithms.convolution import in_unit_position
from exactvol.algorithms.staircase import Staircase
from exactvol.algorithms.staircase_product import value_by_product
from exactvol.results import Enclosure
from exactvol.shapes import CrossPolytope
from proofs_check.judges.enclosures import spread_balls
from proofs_check.language.comparison import at_least, at_most
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Settled

# Theorem 6.1's own M is at least 1728 here, which is five billion cells.
N, M = 12, 36


@cache
def _balls() -> tuple[CrossPolytope, ...]:
    return tuple(in_unit_position(spread_balls(Draw("beyond the engine"), N, 3, Fraction(1)))[0])


@cache
def _volume(cells: int) -> Enclosure:
    """With radii of this many cells. Up to M the balls lie in the cube, so this is Ψ."""
    return intersection_bounds(
        [(ball.centre, ball.radius * cells / M) for ball in _balls()], Fraction(1, 4), method="laplace"
    )


def _stairs(cells: int) -> Fraction:
    return value_by_product(Staircase(_balls(), M), N, (cells,) * 3)


def _between() -> Checks:
    yield at_most(value := _stairs(M - N), _volume(M).lower, "upper bound")
    yield at_least(value, _volume(M - N).upper, "lower bound")


def _at_the_corner() -> Checks:
    yield at_most(value := _stairs(M), (1 + Fraction(N, M)) ** N * (volume := _volume(M)).lower, "upper bound")
    yield at_least(value, volume.upper, "lower bound")


LEMMA_6_4 = Settled(f"three balls at n = {N} and M = {M}, against certified bounds", _between)
THEOREM_6_1 = Settled(
    f"at n = {N} and M = {M}, far below the theorem's, three balls keep to the factor (1 + n/M)^n, by certified bounds",
    _at_the_corner,
)
