"""The volume of a hull, with a simplex for each basis of its polar about a vertex. No facet is ever listed.

With that vertex at the origin, a facet that misses it is a vertex y of {y : y·p ≤ 1 for every point p}. The bases there
cut the facet into simplices, and a basis's determinant is n! times the volume of the pyramid over its simplex.
"""

from collections.abc import Generator, Sequence
from fractions import Fraction
from math import factorial, lcm

from exactvol.budget import paced
from exactvol.engine.dictionary import Dictionary
from exactvol.engine.linear import Row
from exactvol.engine.search import WORK, Search
from exactvol.engine.simplex import vertex_basis


class Triangulation:
    """For distinct points (t, t·x) that span their space."""

    def __init__(self, points: Sequence[Row]) -> None:
        self.n, self.scale = len(points[0]) - 1, lcm(*(point[0] for point in points))
        apex, *others = sorted([x * (self.scale // point[0]) for x in point[1:]] for point in paced(points, WORK))
        rows = [(1, *(y - x for x, y in zip(point, apex))) for point in paced(others, WORK)]
        root = Dictionary.first(*vertex_basis(rows, (1, *[0] * self.n)), [1] * self.n)
        self.search, self.bases = Search(root, with_factors=False), 1.0

    def forecast(self, effort: float) -> Generator[float, None, float]:
        """In seconds."""
        self.bases, seconds, _ = yield from self.search.forecast(effort)
        return seconds

    def steps(self) -> Generator[None, None, Fraction]:
        total = 0
        for part in self.search.walk(lambda terms: sum(terms.columns[-1].tolist()), 0, self.bases):
            total += part
            yield
        return Fraction(total, factorial(self.n) * self.scale**self.n)
