"""Integer linear algebra on homogeneous rows: a point x is (t, t·x) with t > 0."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from flint import fmpz_mat, nmod_mat

from exactvol.budget import Cost, paced, require, tick
from exactvol.rationals import clear_denominators

Row = tuple[int, ...]

CONVERSION = "the conversion between vertices and facets"

# From this size on, the long numbers of an exact elimination cost more than a first try modulo a prime.
MODULAR_FROM_SIZE = 30
PRIME = 2**61 - 1
# The first rows usually span everything, so more are taken in growing batches, up to this size.
MOST_NEW_ROWS = 1000
# With entries this short, no dot product in `loops` can overflow.
MACHINE_BITS = 20


def while_compiling() -> None:
    """The look at the clock while numba loads or compiles."""
    tick("compiling the engine's loops")


def primitive(entries: Sequence[int]) -> Row:
    """The shortest integer vector in the same direction."""
    divisor = gcd(*entries)
    return tuple(entries) if divisor < 2 else tuple([entry // divisor for entry in entries])


def integer_rows(rows: Iterable[Sequence[Fraction | int]]) -> list[Row]:
    """The distinct non-zero directions among rational rows, sorted."""
    directions = {primitive(clear_denominators(row)[0]) for row in paced(rows, "clearing denominators")}
    return sorted(filter(any, directions))


def bit_size(rows: Sequence[Row]) -> int:
    """The length of the longest entry."""
    return max(max(map(max, rows)), -min(map(min, rows))).bit_length()


def fits_machine(rows: Sequence[Row]) -> bool:
    """Whether the compiled loops may take these rows."""
    return len(rows[0]) < 2**10 and bit_size(rows) <= MACHINE_BITS


def pivot_columns(rows: Sequence[Row]) -> list[int]:
    """Columns that are a basis of the column space, preferring early ones."""
    size, width = sorted((len(rows), len(rows[0])))
    if size >= MODULAR_FROM_SIZE:
        residues, rank = nmod_mat(fmpz_mat(rows), PRIME).rref()
        if rank == size:  # what is independent modulo a prime is independent
            return _pivots(residues, rank)
    words = size * (bit_size(rows) + size.bit_length()) / 64
    require(
        Cost(seconds=2e-10 * size * size * width * words, memory=24 * size * width * (words + 2)),
        f"elimination on {len(rows):,} × {len(rows[0]):,} numbers",
    )
    echelon, _, rank = fmpz_mat(rows).rref()
    return _pivots(echelon, rank)


def _pivots(echelon: Any, rank: int) -> list[int]:
    pivots = [-1]
    for i in range(rank):
        pivots.append(next(j for j in range(pivots[-1] + 1, echelon.ncols()) if echelon[i, j] != 0))
    return pivots[1:]


def independent_rows(rows: Sequence[Row]) -> list[int]:
    """The indices of rows that are a basis of the row space, preferring early ones."""
    basis: list[int] = []
    start = 0
    while start < len(rows) and len(basis) < len(rows[0]):
        tick("finding the dimension")
        stop = min(len(rows), start + len(rows[0]) + min(start, MOST_NEW_ROWS))
        candidates = [*basis, *range(start, stop)]
        basis = [candidates[j] for j in pivot_columns(list(zip(*(rows[i] for i in candidates))))]
        start = stop
    return basis
