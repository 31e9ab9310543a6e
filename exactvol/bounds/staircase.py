"""Bounds on the volume of any number of balls from the paper's staircase, for any centres.

G_n counts the points whose distances, with each coordinate's share rounded down to a cell, stay below M
cells: a superset of the intersection. Each share is less than one cell above its rounding, so the points
that stay below M − n + 1 cells are a subset.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, log1p

from exactvol.algorithms.convolution import in_unit_position
from exactvol.algorithms.staircase import Staircase
from exactvol.algorithms.staircase_product import product_cost, value_by_product
from exactvol.budget import LARGEST_COUNT, Cost
from exactvol.results import Enclosure
from exactvol.shapes import CrossPolytope

# The next grid aims this far past eps, so that it is seldom repeated for a near miss.
OVERSHOOT = 1.05
# The cost grows as M^k, so one step never refines by more than this.
LARGEST_REFINEMENT = 4


def _log(ratio: Fraction) -> float:
    """The logarithm of a ratio above 1, kept within the range of floats."""
    return log1p(max(float(min(ratio - 1, Fraction(LARGEST_COUNT))), 1 / LARGEST_COUNT))


def _first_grid(n: int, eps: Fraction) -> int:
    """The two staircases differ by n − 1 cells in each radius, a factor near exp(n(n − 1)/M)."""
    return n + ceil(n * (n - 1) / _log(1 + eps))


def _cost(balls: Sequence[CrossPolytope], M: int) -> Cost:
    seconds, memory = product_cost(Staircase(in_unit_position(balls)[0], M))
    return Cost(2 * seconds, memory)


def first_cost(balls: Sequence[CrossPolytope], eps: Fraction) -> Cost:
    """One pass is enough unless the intersection is thin."""
    return _cost(balls, _first_grid(len(balls[0].centre), eps))


def passes(balls: Sequence[CrossPolytope], eps: Fraction) -> Iterator[Cost | Enclosure]:
    """Each pass's cost, and then its bounds."""
    M = _first_grid(len(balls[0].centre), eps)
    while True:
        yield _cost(balls, M)
        lower, upper = staircase_bounds(balls, M)
        yield Enclosure(lower, upper)
        M = ceil(M * OVERSHOOT * min(_log(upper / lower) / _log(1 + eps), LARGEST_REFINEMENT)) + 1 if lower else 2 * M


def staircase_bounds(balls: Sequence[CrossPolytope], M: int) -> tuple[Fraction, Fraction]:
    """The lower and the upper staircase at M cells in each radius."""
    moved, factor = in_unit_position(balls)
    staircase, n = Staircase(moved, M), len(balls[0].centre)
    lower, upper = (value_by_product(staircase, n, (count,) * len(balls)) for count in (M - n + 1, M))
    return factor * lower, factor * upper
