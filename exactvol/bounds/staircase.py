"""Bounds on the volume of any number of balls from the paper's staircase, for any centres.

G_n counts the points whose distances, with each coordinate's share rounded down to a cell, stay below M
cells: a superset of the intersection. Each share is less than one cell above its rounding, so the points
that stay below M − n + 1 cells are a subset.
"""

from collections.abc import Sequence
from fractions import Fraction

from exactvol.algorithms.convolution import in_unit_position
from exactvol.algorithms.staircase import Staircase
from exactvol.algorithms.staircase_product import product_cost, value_by_product
from exactvol.budget import Cost
from exactvol.shapes import CrossPolytope


def staircase_cost(balls: Sequence[CrossPolytope], M: int) -> Cost:
    staircase = Staircase(in_unit_position(balls)[0], M)
    seconds, memory = product_cost(staircase, staircase.corner)
    return Cost(2 * seconds, memory)


def staircase_bounds(balls: Sequence[CrossPolytope], M: int) -> tuple[Fraction, Fraction]:
    """The lower and the upper staircase at M cells in each radius."""
    moved, factor = in_unit_position(balls)
    staircase, n = Staircase(moved, M), len(balls[0].centre)
    lower, upper = (value_by_product(staircase, n, (count,) * len(balls)) for count in (M - n + 1, M))
    return factor * lower, factor * upper
