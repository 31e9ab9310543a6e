"""The staircase functions G_i of Algorithms 2 and 3, and the paper's loop that tabulates them.

For balls C(p_j, r_j), G_0(u) is 1 where u ≥ 0. G_i(u) is the integral over s in [−1, 1] of
G_(i−1)(u − |s − p_(·,i)|), with each u_j first rounded up to a multiple of r_j/M. A grid point is
written as its tuple of cell counts ℓ, meaning u_j = ℓ_j·r_j/M.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from math import ceil
from typing import Any

from gmpy2 import mpq

from exactvol.budget import Cost, capped, tick
from exactvol.rationals import Vector, clear_denominators, from_mpq
from exactvol.shapes import CrossPolytope

Cells = tuple[int, ...]
ONE = mpq(1)


@dataclass(frozen=True)
class Staircase:
    """The balls, of positive radius, and the number M of cells in each radius."""

    balls: tuple[CrossPolytope, ...]
    M: int

    @property
    def n(self) -> int:
        return len(self.balls[0].centre)

    @property
    def corner(self) -> Cells:
        """The grid point u = r, where the algorithms read their answer."""
        return (self.M,) * len(self.balls)

    @property
    def steps(self) -> Vector:
        return tuple(ball.radius / self.M for ball in self.balls)

    def centres(self, coordinate: int) -> Vector:
        return tuple(ball.centre[coordinate] for ball in self.balls)

    def cells(self, u: Vector) -> Cells:
        """The grid point that u is rounded up to."""
        return tuple(ceil(x / step) for x, step in zip(u, self.steps))


def breakpoints(centres: list[Any], steps: list[Any], cells: Cells, one: Any = ONE) -> list[Any]:
    """The paper's T_i(u), sorted: between two of these the integrand is constant. `one` is the unit of length."""
    points = {-one, one}
    for centre, step, count in zip(centres, steps, cells):
        points.update(centre + j * step for j in range(-count, count + 1))
    return sorted(t for t in points if -one <= t <= one)


def tables_classical(staircase: Staircase, tally: Counter[str] | None = None) -> list[dict[Cells, Fraction]]:
    """G_1, ..., G_n on the whole grid by the paper's loop, in O(k·n·M^(k+1)) steps, counted in `tally`.

    Each piece is sampled at its middle, and G_0 at the unrounded point: see the errata of Algorithm 2.
    """
    k = len(staircase.balls)
    grid = list(product(range(staircase.M + 1), repeat=k))
    # A point strictly inside a piece lies in a cell numbered 1 or more exactly when it is in u ≥ 0.
    tables = [{cells: mpq(min(cells) > 0) for cells in grid}]
    for i in range(staircase.n):
        # Lengths are even integers over `one`, so that each middle is an integer too.
        whole, half = clear_denominators([*staircase.centres(i), *staircase.steps])
        centres, steps, one = [2 * x for x in whole[:k]], [2 * x for x in whole[k:]], 2 * half
        previous = tables[-1]
        table: dict[Cells, Any] = {}
        for cells in grid:
            tick("the literal convolution loop", i * len(grid) + len(table), staircase.n * len(grid))
            points = breakpoints(centres, steps, cells, one)
            middles = [(left + right) // 2 for left, right in pairwise(points)]
            # ⌈(u − |s − p|)/step⌉ at each middle s, where u = count·step.
            below = ([count - abs(s - p) // step for s in middles] for count, p, step in zip(cells, centres, steps))
            terms = zip(pairwise(points), zip(*below))
            table[cells] = mpq(sum((right - left) * previous.get(at, 0) for (left, right), at in terms)) / one
            if tally is not None:
                tally["terms"] += len(middles)
        tables.append(table)
    return [{cells: from_mpq(value) for cells, value in table.items()} for table in tables[1:]]


def corner_classical(staircase: Staircase) -> Fraction:
    """G_n(r)."""
    return tables_classical(staircase)[-1][staircase.corner]


def classical_cost(staircase: Staircase) -> Cost:
    """Each entry of each table adds about k·M terms of k coordinates."""
    k, seconds_per_coordinate, bytes_per_entry = len(staircase.balls), 1.5e-6, 500
    entries = staircase.n * capped((staircase.M + 1) ** k)
    return Cost(seconds_per_coordinate * entries * k * k * capped(staircase.M), bytes_per_entry * entries)
