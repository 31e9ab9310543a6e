"""Linear programmes in integers, which tell what a system of inequalities is without listing its vertices.

A row (b, a) stands for b + a·x ≥ 0, and a point is (t, t·x) with t > 0.
"""

import random
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from exactvol.budget import Cost, paced, require, tick
from exactvol.engine.linear import Row, bit_size, independent_rows, integer_rows, primitive
from exactvol.errors import UnboundedError
from exactvol.shapes import Halfspaces

WORK = "the search for a point inside"
# Enough that two rows seldom move alike.
MOVE_BITS = 16


class Optimum(NamedTuple):
    """`binding` rows, with positive weights, add up to the proof that no point is better."""

    point: Row
    binding: list[int]
    basis: list[int]


class Interior(NamedTuple):
    """The set's dimension, which is -1 if it is empty, and a point on no row that some other point is off."""

    dimension: int
    point: Row


def system_rows(system: Halfspaces) -> list[Row]:
    """The distinct rows, with 1 ≥ 0 among them."""
    rows = ((b, *(-x for x in a)) for a, b in zip(system.A, system.b))
    return integer_rows([(1,) + (0,) * system.ambient_dimension, *rows])


def _unit(size: int, place: int) -> list[int]:
    return [int(i == place) for i in range(size)]


def maximum(rows: Sequence[Row], objective: Row, start: Row, to_vertex: bool = False) -> Optimum | None:
    """Where objective·x is largest, by the simplex method from a point of the set. None if it has no bound.

    With `to_vertex` it only goes as far as a vertex. Each row of the table is a function of the n that are now 0: first
    the coordinates' changes, and later rows. Its entries are minors, so each step divides exactly. The last column
    moves the rows out by random infinitesimals, to break ties. After n steps that still gain nothing, Bland's rule
    prevents a cycle.
    """
    m, n, draw = len(rows), len(objective), random.Random(0)
    require(Cost(0, 4 * (m + n) * n * (16 + n * bit_size(rows) / 64)), WORK)
    slacks = [[sum(map(mul, row, start)), *row[1:], 1 + draw.getrandbits(MOVE_BITS)] for row in paced(rows, WORK)]
    table = fmpz_mat([*slacks, *([start[i], *_unit(n + 1, i - 1)] for i in range(1, n + 1)), [0, *objective, 0]])
    zero, divisor, stalled = [-1] * n, 1, 0

    while True:
        tick(WORK)
        gains = [table[m + n, j + 1] for j in range(n)]
        useful = [j for j in range(n) if (zero[j] < 0 if to_vertex else gains[j] > 0 or (gains[j] and zero[j] < 0))]
        if not useful:
            point = (start[0] * divisor, *(int(table[m + i, 0]) for i in range(n)))
            return Optimum(primitive(point), [zero[j] for j in range(n) if gains[j]], zero)
        j = min(useful, key=lambda j: (zero[j] >= 0, zero[j] if stalled > n else -abs(gains[j])))
        slopes, sign, best = table * fmpz_mat(n + 2, 1, _unit(n + 2, j + 1)), 1 if gains[j] > 0 else -1, None
        for i, fall in enumerate((slopes * -sign).entries()[:m]):
            if fall > 0:
                lead = table[i, 0] * best[2] - best[1] * fall if best else -1
                if lead < 0 or (best and lead == 0 and table[i, n + 1] * best[2] < table[best[0], n + 1] * fall):
                    best = i, table[i, 0], fall
        if best is None:
            return None
        zero[j], slack, fall = best
        pivot = [table[zero[j], k] for k in range(n + 2)]
        pivot[j + 1] -= divisor
        table = (table * fall + slopes * fmpz_mat([[sign * x for x in pivot]])) / divisor
        divisor, stalled = int(fall), 0 if slack or pivot[-1] else stalled + 1


def vertex_basis(rows: Sequence[Row], start: Row) -> tuple[list[Row], list[Row]]:
    """The other rows, and n that meet in a vertex. The sum of the slacks has a least value, and grows along any ray."""
    best = maximum(rows, tuple(-sum(column) for column in zip(*rows))[1:], start, to_vertex=True)
    assert best, "the set holds no line"
    return [row for i, row in enumerate(rows) if i not in best.basis], [rows[i] for i in best.basis]


def facet_rows(rows: Sequence[Row], start: Row) -> list[Row]:
    """The rows of a bounded solid that the others do not imply."""
    kept = list(rows)
    for row in rows:
        others = [other for other in kept if other != row]
        lowest = maximum(others, tuple(-x for x in row[1:]), start)
        if lowest and sum(map(mul, row, lowest.point)) >= 0:
            kept = others
    return kept


def pivot_seconds(rows: Sequence[Row]) -> float:
    """A fit to one step of the simplex method."""
    return 3e-5 + len(rows) * (1e-6 + 5e-8 * len(rows[0]))


def interior(rows: Sequence[Row]) -> Interior:
    """Raise the least slack of the rows, up to 1. Rows that stop it at 0 are equations, so go on without them."""
    n, equations = len(rows[0]) - 1, set[int]()
    point = (1, *[0] * n, min(0, *(row[0] for row in rows)))
    while True:
        lifted = [(*row, -(i not in equations)) for i, row in enumerate(rows)]
        best = maximum([*lifted, (1, *[0] * n, -1)], (*[0] * n, 1), point)
        assert best, "the last row is a bound"
        if (point := best.point)[-1]:
            rank = len(independent_rows([rows[i] for i in equations])) if equations else 0
            return Interior(n - rank if point[-1] > 0 else -1, primitive(point[:-1]))
        equations.update(best.binding)


def unbounded(has_lines: bool) -> UnboundedError:
    return UnboundedError(
        f"the set is unbounded: it holds a whole {'line' if has_lines else 'ray'}, so it has no volume; "
        "add inequalities that close it"
    )


def bounded_interior(rows: Sequence[Row]) -> Interior:
    """The same for a set that must be empty or bounded. With no lines, it is bounded if the sum of its slacks is."""
    if (found := interior(rows)).dimension >= 0:
        normals = [row[1:] for row in rows]
        has_lines = len(independent_rows(normals)) < len(normals[0])
        if has_lines or not maximum(rows, tuple(map(sum, zip(*normals))), found.point):
            raise unbounded(has_lines)
    return found
