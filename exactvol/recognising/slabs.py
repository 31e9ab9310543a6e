"""A box or a simplex, along any axes, between two parallel hyperplanes or below one."""

from fractions import Fraction
from math import factorial, gcd, prod
from operator import mul
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from exactvol.budget import paced
from exactvol.engine.linear import Row, independent_rows
from exactvol.exact.cuts import CutBox, CutSimplex
from exactvol.rationals import clear_denominators, rational, to_fmpq
from exactvol.shapes import Halfspaces

WORK = "looking for a box or a simplex"


class Slab(NamedTuple):
    """low ≤ normal·x ≤ high, where None is no bound."""

    normal: Row
    low: Fraction | None
    high: Fraction | None

    def side(self, sign: int) -> Fraction | None:
        return self.high if sign > 0 else self.low


def _slabs(system: Halfspaces) -> list[Slab]:
    """The tightest rows in each direction. None at all if there are more than n + 2, or if a row of zeros is false."""
    tightest: dict[Row, dict[int, Fraction]] = {}
    for row, bound in zip(paced(system.A, WORK), system.b):
        whole, denominator = clear_denominators(row)
        if divisor := gcd(*whole) * (1 if whole > [0] * len(whole) else -1):
            sides, sign = tightest.setdefault(tuple(x // divisor for x in whole), {}), 1 if divisor > 0 else -1
            level = bound * denominator / divisor
            sides[sign] = (min if sign > 0 else max)(level, sides.get(sign, level))
        if len(tightest) > len(row) + 2 or (not divisor and bound < 0):
            return []
    return [Slab(normal, sides.get(-1), sides.get(1)) for normal, sides in tightest.items()]


def _box(slabs: list[Slab], n: int) -> CutBox | None:
    """Normals along the axes are taken for the box first, which keeps the weights as they were written."""
    closed = [(normal, low, high) for normal, low, high in slabs if low is not None and high is not None]
    closed.sort(key=lambda slab: sum(map(abs, slab[0])))
    if len(slabs) > n + 1 or len(closed) < n or len(basis := independent_rows([slab[0] for slab in closed])) < n:
        return None
    normals, lows, highs = zip(*(closed[i] for i in basis))
    cut = next((slab for slab in slabs if slab.normal not in normals), Slab((0,) * n, None, None))
    matrix = fmpz_mat(normals)
    slopes = list(map(rational, matrix.transpose().solve(fmpz_mat(n, 1, cut.normal)).entries()))
    sides, start = [high - low for low, high in zip(lows, highs)], sum(map(mul, slopes, lows))
    low, high = (None if level is None else level - start for level in (cut.low, cut.high))
    return CutBox(sides, list(map(mul, slopes, sides)), low, high, Fraction(1, abs(int(matrix.det()))))


def _between(walls: list[Slab], relation: list[int], cut: Slab) -> CutSimplex | None:
    """The walls hold a simplex if the one relation among their normals has each on the side of its bound."""
    n = len(walls) - 1
    for sign in (1, -1):
        levels = [wall.side(sign * x) for wall, x in zip(walls, relation)]
        if not all(relation) or None in levels:
            continue
        bounds = [level for level in levels if level is not None]
        if (size := sign * sum(map(mul, relation, bounds))) <= 0:
            if cut not in walls:
                continue
            # The cut has replaced a wall and left a point or nothing. It still holds if that wall moves back out.
            bounds[walls.index(cut)] += Fraction(1 - size, sign * relation[walls.index(cut)])
        # Column i of the inverse is the corner opposite wall i, as (t, t·x).
        rows = fmpq_mat([[-to_fmpq(level), *wall.normal] for wall, level in zip(walls, bounds)])
        heights, scales = (fmpq_mat([[0, *cut.normal], [1] + [0] * n]) * rows.inv()).tolist()
        volume = abs(rational(1 / (rows.det() * prod(scales)))) / factorial(n)
        return CutSimplex([rational(x / t) for x, t in zip(heights, scales)], cut.low, cut.high, volume)
    return None


def _simplex(slabs: list[Slab], n: int) -> CutSimplex | None:
    """With n + 1 directions, the cut is parallel to a wall or missing."""
    closed = [i for i, slab in enumerate(slabs) if None not in (slab.low, slab.high)]
    if len(slabs) <= n or len(closed) > 1 or len(independent_rows([slab.normal for slab in slabs])) < n:
        return None
    first, second, *_ = (
        [*map(int, row)]
        for row in fmpz_mat([slab.normal for slab in slabs]).transpose().nullspace()[0].transpose().tolist()
    )
    if len(slabs) == n + 1:
        return _between(slabs, first, slabs[closed[0] if closed else 0])
    for i in paced(closed or range(n + 2), WORK):
        relation = [x * second[i] - y * first[i] for j, (x, y) in enumerate(zip(first, second)) if j != i]
        if found := _between([*slabs[:i], *slabs[i + 1 :]], relation, slabs[i]):
            return found
    return None


def as_cut(system: Halfspaces) -> CutBox | CutSimplex | None:
    slabs, n = _slabs(system), system.ambient_dimension
    return _box(slabs, n) or _simplex(slabs, n)
