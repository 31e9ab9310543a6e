"""The volume of a solid polytope by descent through its faces.

A face is the union of the pyramids from one of its vertices over those of its facets that miss that
vertex. Each face is measured once, in its projection to the first coordinates that are independent on
it. That choice does not depend on the way down, so the measures can be shared. A facet's inequality
g·x ≥ 0 in those coordinates, with last non-zero coefficient g_j, gives the pyramid the height
g·apex / |g_j| over the projection that drops coordinate j.
"""

from collections import defaultdict
from fractions import Fraction
from math import factorial, prod
from operator import mul
from typing import Any

from flint import fmpz_mat
from gmpy2 import mpq

from exactvol.budget import capped, paced, tick
from exactvol.engine.boundary import Boundary
from exactvol.engine.double_description import maximal_sets
from exactvol.engine.linear import Row
from exactvol.rationals import balanced_sum, from_mpq

WORK = "the descent through the faces"
# Past this many vertices, bit sets over all of them cost more than sharing faces between facets saves.
SHARED_MEMO_VERTICES = 10_000


def _simplex(corners: list[Row]) -> Any:
    return mpq(abs(int(fmpz_mat(corners).det())), prod(corner[0] for corner in corners))


class _Descent:
    """Faces are bit sets over `vertices`, and the measure of an m-face is m! times its volume."""

    def __init__(self, vertices: list[Row]) -> None:
        self.vertices = vertices
        self.known: dict[int, Any] = {}

    def pyramid(self, apex: Row, base: int, row: Row, walls: dict[int, Row], axes: Row, divisor: int) -> Any:
        """The measure of the pyramid over `base`, a facet given by `row` of the face with these `walls`."""
        j = len(row) - 1
        while not row[j]:
            j -= 1
        measure = self.known.get(base)
        if measure is None:
            measure = self.known[base] = self._facet(base, row, j, walls, axes[:j] + axes[j + 1 :], divisor)
        return measure * mpq(abs(sum(map(mul, row, apex))), apex[0] * abs(row[j]))

    def _facet(self, face: int, row: Row, j: int, walls: dict[int, Row], axes: Row, divisor: int) -> Any:
        dimension = len(axes) - 1
        if face.bit_count() == dimension + 1:
            corners = []
            while face:
                vertex = self.vertices[face.bit_length() - 1]
                corners.append(tuple([vertex[axis] for axis in axes]))
                face ^= 1 << face.bit_length() - 1
            return _simplex(corners)
        tick(WORK)
        cuts = {cut: r for wall, r in walls.items() if (cut := wall & face).bit_count() >= dimension}
        cuts.pop(face, None)
        pivot, rest = row[j], row[:j] + row[j + 1 :]
        own_walls = {}
        # Up to three vertices are always independent, so below dimension 4 the count has decided.
        for cut in cuts if dimension < 4 else maximal_sets(list(cuts)):
            other = cuts[cut]
            factor = other[j]
            if factor or pivot != divisor:  # Bareiss's step: the division is exact
                pairs = zip(other[:j] + other[j + 1 :], rest)
                own_walls[cut] = tuple([(pivot * x - factor * y) // divisor for x, y in pairs])
            else:
                own_walls[cut] = other[:j] + other[j + 1 :]
        lowest = face & -face
        vertex = self.vertices[lowest.bit_length() - 1]
        apex = tuple([vertex[axis] for axis in axes])
        bases = [(wall, r) for wall, r in own_walls.items() if not wall & lowest]
        return balanced_sum([self.pyramid(apex, wall, r, own_walls, axes, pivot) for wall, r in bases])


def _apexes_first(solid: Boundary) -> tuple[list[int], list[list[int]]]:
    """The vertices in order, and each one's facets. An apex on many facets leaves few pyramids."""
    facets_of = solid.vertex_facets()
    return sorted(range(len(facets_of)), key=lambda v: (-len(facets_of[v]), solid.vertices[v])), facets_of


def descent_seconds(solid: Boundary) -> float:
    """A rough fit. A simplex costs next to nothing, and the faces of other facets double with every other dimension."""
    n, pairs = solid.dimension, sum(map(len, solid.facet_vertices))
    return 2e-6 * capped((pairs - n * len(solid.facets)) << n // 2)


def descent_volume(solid: Boundary) -> Fraction:
    """The volume of any solid polytope, however degenerate."""
    n, (order, facets_of) = solid.dimension, _apexes_first(solid)
    position = {vertex: i for i, vertex in enumerate(order)}
    descent = _Descent([solid.vertices[vertex] for vertex in order])
    apex, skipped = solid.vertices[order[0]], set(facets_of[order[0]])
    pyramids = []
    for facet, members in enumerate(paced(solid.facet_vertices, WORK)):
        if facet in skipped:
            continue
        if len(members) == n:
            pyramids.append(_simplex([apex, *(solid.vertices[vertex] for vertex in members)]))
            continue
        if len(order) > SHARED_MEMO_VERTICES:
            position = {vertex: i for i, vertex in enumerate(members)}
            descent = _Descent([solid.vertices[vertex] for vertex in members])
        shared: dict[int, int] = defaultdict(int)
        for vertex in members:
            for other in facets_of[vertex]:
                shared[other] |= 1 << position[vertex]
        walls = {mask: solid.facets[other] for other, mask in shared.items()}
        pyramids.append(descent.pyramid(apex, shared[facet], solid.facets[facet], walls, (*range(n + 1),), 1))
    return from_mpq(balanced_sum(pyramids) / factorial(n))
