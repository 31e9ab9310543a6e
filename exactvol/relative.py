"""The volume of a flat polytope in its own span.

Some d coordinates are free on the span, and the others are affine functions of them. The shadow on those
coordinates is a solid, which is measured as any other. With the directions of the span as the rows of
D = (identity on the free coordinates), the Euclidean volume is the shadow's times √det(D·Dᵀ). The integer vectors
of the span cast a lattice of covolume q^d/g, where q·D is integral and g is the gcd of its d × d minors.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from exactvol.budget import Cost, paced, require
from exactvol.engine.boundary import boundary, point_rows
from exactvol.engine.linear import Row, bit_size, independent_rows
from exactvol.rationals import rational, to_fmpq
from exactvol.results import Measurement, RelativeMeasurement
from exactvol.shapes import Halfspaces, Hull, Polytope


class Span(NamedTuple):
    """An affine space in reduced echelon form: a point (1, p), and then directions (0, v)."""

    rows: fmpq_mat
    free: list[int]

    @classmethod
    def of(cls, vectors: Sequence[Row]) -> "Span":
        echelon, rank = fmpq_mat(fmpz_mat([vectors[i] for i in independent_rows(vectors)])).rref()
        rows = echelon.tolist()[:rank]
        return cls(fmpq_mat(rows), [next(j for j, x in enumerate(row) if x != 0) - 1 for row in rows[1:]])

    def shadow(self, polytope: Polytope) -> Polytope:
        """The polytope, which lies in this space, in the free coordinates."""
        if isinstance(polytope, Hull):
            return Hull([[point[j] for j in self.free] for point in polytope.points])
        given = [list(map(to_fmpq, (-b, *a))) for a, b in zip(paced(polytope.A, "finding the span"), polytope.b)]
        rows = [list(map(rational, row)) for row in (fmpq_mat(given) * self.rows.transpose()).tolist()]
        return Halfspaces([row[1:] for row in rows], [-row[0] for row in rows])

    def factors(self) -> tuple[Fraction, Fraction]:
        """What the shadow's squared volume is multiplied by, and the covolume of the shadow of the lattice."""
        directions = fmpq_mat([row[1:] for row in self.rows.tolist()[1:]])
        whole, scale = directions.numer_denom()
        d, n, words = whole.nrows(), whole.ncols(), 1 + bit_size([tuple(map(int, whole.entries()))]) / 64
        require(Cost(seconds=1e-9 * n * d**3 * words, memory=50 * n * d * d * words), "the lattice of the span")
        triangle = whole.transpose().hnf()
        return rational((directions * directions.transpose()).det()), Fraction(
            int(scale) ** d, prod(int(triangle[i, i]) for i in range(d))
        )


def _span_of(polytope: Polytope) -> Span:
    return Span.of(point_rows(polytope) if isinstance(polytope, Hull) else boundary(polytope).vertices)


def with_span(
    result: Measurement, polytope: Callable[[], Polytope], measure: Callable[[Polytope], Measurement]
) -> RelativeMeasurement:
    """The measurement with its two relative volumes. Only a flat shape is built, and its shadow measured."""
    d, method = result.dimension, result.method
    volume = result.volume if d == result.ambient_dimension else Fraction(d == 0)
    stretch = covolume = Fraction(1)
    if 0 < d < result.ambient_dimension:
        span = _span_of(shape := polytope())
        shadow, (stretch, covolume) = measure(span.shadow(shape)), span.factors()
        volume, method = shadow.volume, shadow.method
    lattice_volume = factorial(max(d, 0)) * volume / covolume
    return RelativeMeasurement(result.volume, d, result.ambient_dimension, method, lattice_volume, volume**2 * stretch)
