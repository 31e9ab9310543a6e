"""From either description of a polytope to both: its vertices, its facets and which lies on which.

Points and inequalities are homogeneous rows, so one cone computation serves both directions.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from math import inf, isqrt

from flint import fmpz_mat

from exactvol.budget import paced, tick
from exactvol.engine.double_description import extreme_rays
from exactvol.engine.linear import CONVERSION as WORK
from exactvol.engine.linear import Row, independent_rows, integer_rows, pivot_columns, primitive
from exactvol.engine.simplex import system_rows, unbounded
from exactvol.rationals import Vector
from exactvol.shapes import Halfspaces, Hull, Polytope

# Past this many rows the rays outgrow the cache, so each doubling of the shuffled rows is swept in order.
SORTED_ROUNDS_FROM = 2000
# Values in a column, for each dimension, up to which rows count as a coarse grid.
COARSE_VALUES = 2


@dataclass(frozen=True)
class Boundary:
    """A vertex is (t, t·x); a facet (b, a) stands for b + a·x ≥ 0. Only a solid has `facets`."""

    dimension: int
    vertices: list[Row]
    facets: list[Row] = field(default_factory=list)
    facet_vertices: list[list[int]] = field(default_factory=list)

    def vertex_facets(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.vertices]
        for facet, members in enumerate(paced(self.facet_vertices, WORK)):
            for vertex in members:
                found[vertex].append(facet)
        return found

    def points(self) -> list[Vector]:
        """The vertices in ordinary coordinates."""
        return [tuple(Fraction(x, vertex[0]) for x in vertex[1:]) for vertex in paced(self.vertices, WORK)]


def point_rows(hull: Hull) -> list[Row]:
    """The distinct points, homogeneous."""
    return integer_rows((1, *point) for point in hull.points)


def hull_dimension(hull: Hull) -> int:
    """The dimension of the span of the points, and -1 if there are none."""
    return len(independent_rows(point_rows(hull))) - 1


def boundary(polytope: Polytope, seconds: float = inf) -> Boundary:
    """Both descriptions of `polytope`. Of a flat hull only the dimension is worked out.

    If that is estimated to take more than `seconds`, it raises `TooSlowError`.
    """
    return _of_hull(polytope, seconds) if isinstance(polytope, Hull) else _of_halfspaces(polytope, seconds)


def _is_coarse(rows: list[Row]) -> bool:
    """Whether each column has few values. A random part of such rows has far more facets than them all."""
    return all(len(set(column)) <= COARSE_VALUES * len(rows[0]) for column in paced(zip(*rows), WORK))


def _insertion_order(rows: list[Row], are_points: bool = True) -> list[Row]:
    """Of sorted rows. That order, or for points that of their signs, keeps the cones on the way small for cubes, order
    polytopes and their kin. Many rows in few
    dimensions are shuffled instead, unless they lie on a coarse grid: that makes the expected work near linear."""
    cube_vertices = 2 ** (len(rows[0]) - 1)
    if len(rows) > 8 * cube_vertices and not _is_coarse(rows):
        random.Random(0).shuffle(rows)
        stop = len(rows)
        while stop > SORTED_ROUNDS_FROM:
            tick(WORK)
            rows[stop // 2 : stop] = sorted(rows[stop // 2 : stop])
            stop //= 2
    elif are_points:
        rows.sort(key=lambda row: [(x > 0) - (x < 0) for x in row[1:]])
    return rows


def _irredundant(tight_sets: Sequence[set[int]]) -> dict[int, list[int]]:
    """For each row that is a facet of a solid cone, its rays: no other row is tight on all of them."""
    rays_of = defaultdict(list)
    for ray, tight in enumerate(paced(tight_sets, WORK)):
        for row in tight:
            rays_of[row].append(ray)

    def is_alone(rays: list[int]) -> bool:
        """A few rays from all over the list usually show it."""
        common = set(tight_sets[rays[0]])
        for ray in chain(rays[:: isqrt(len(rays))], rays):
            common &= tight_sets[ray]
            if len(common) == 1:
                return True
        return False

    return {row: rays for row, rays in paced(sorted(rays_of.items()), WORK) if is_alone(rays)}


def _of_hull(hull: Hull, seconds: float) -> Boundary:
    rows = point_rows(hull)
    dimension = len(independent_rows(rows)) - 1
    if dimension < hull.ambient_dimension:
        return Boundary(dimension, rows)
    rows = _insertion_order(rows)
    facets, tight_sets = zip(*extreme_rays(rows, seconds))
    number = {row: i for i, row in enumerate(_irredundant(tight_sets))}
    members = [sorted([number[row] for row in tight if row in number]) for tight in paced(tight_sets, WORK)]
    return Boundary(dimension, [rows[row] for row in number], list(facets), members)


def _of_halfspaces(system: Halfspaces, seconds: float) -> Boundary:
    n = system.ambient_dimension
    rows = system_rows(system)
    present = set(rows)
    # Equations go first, since each one takes away a dimension.
    rows = sorted(_insertion_order(rows, are_points=False), key=lambda row: tuple(-x for x in row) not in present)
    basis = [rows[i] for i in independent_rows(rows)]
    has_lines = len(basis) <= n
    if has_lines:
        columns = pivot_columns(basis)
        rows = [tuple(row[j] for j in columns) for row in rows]
    rays = extreme_rays(rows, seconds)
    vertices = [vector for vector, _ in rays if vector[0]]
    if not vertices:
        return Boundary(-1, [])
    if has_lines or len(vertices) < len(rays):
        raise unbounded(has_lines)
    dimension = len(independent_rows(vertices)) - 1
    if dimension < n:
        return Boundary(dimension, vertices)
    members = _irredundant([tight for _, tight in rays])
    return Boundary(n, vertices, [rows[row] for row in members], list(members.values()))


def as_hull(polytope: Polytope) -> Hull:
    """The same set as a V-polytope."""
    if isinstance(polytope, Hull):
        return polytope
    return Hull(boundary(polytope).points(), polytope.ambient_dimension)


def as_halfspaces(polytope: Polytope) -> Halfspaces:
    """The same set as an H-polytope; a flat one gets a pair of inequalities for each equation."""
    if isinstance(polytope, Halfspaces):
        return polytope
    n, points = polytope.ambient_dimension, point_rows(polytope)
    if not points:
        return Halfspaces([[0] * n], [-1])
    basis = [points[i] for i in independent_rows(points)]
    columns = pivot_columns(basis)
    rows = []
    for facet, _ in extreme_rays(_insertion_order([tuple(p[j] for j in columns) for p in points])):
        entry = dict(zip(columns, facet))
        rows.append(tuple(entry.get(j, 0) for j in range(n + 1)))
    kernel, nullity = fmpz_mat(basis).nullspace()
    for equation in kernel.transpose().tolist()[:nullity]:
        rows += [primitive([sign * int(x) for x in equation]) for sign in (1, -1)]
    return Halfspaces([[-x for x in row[1:]] for row in rows], [row[0] for row in rows])
