"""The bases of a pointed system of inequalities, as a tree: Avis and Fukuda's reverse search, in long integers.

Row number l is moved out by ε^l, which makes the system simple. A basis is then the n rows that meet in one of its
vertices. From each, the simplex method leads down an objective to the first basis, so the bases form a tree. It is
walked from that root by undoing pivots, with no record of the bases seen.
"""

from collections.abc import Iterator, Sequence
from math import gcd, prod
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from exactvol.engine.linear import Row

# Fits, for a basis and for each entry of its table: compiled, and in Python.
COMPILED_SECONDS, PLAIN_SECONDS = (7e-7, 1.2e-9), (3e-5, 5e-7)


def basis_seconds(entries: int, bits: int | None) -> float:
    """Compiled, or in Python with a determinant of so many bits."""
    fixed, each = COMPILED_SECONDS if bits is None else PLAIN_SECONDS
    return fixed + each * entries * (1 + (bits or 0) / 128)


class Dictionary(NamedTuple):
    """`det` times each slack outside the basis, as a function of the basis's slacks. All the entries are minors.

    `table` has a list for each row, and last the objective. Each list has an entry for each column, and last the value.
    """

    det: int
    columns: list[int]
    rows: list[int]
    table: list[list[int]]

    @classmethod
    def first(cls, others: Sequence[Row], basis: Sequence[Row], weights: Sequence[int]) -> "Dictionary":
        """The basis must be feasible. It gets the last numbers, so it stays so when the rows move."""
        n, change = len(basis), fmpz_mat([*((*row[1:], row[0]) for row in basis), [0] * len(basis) + [1]])
        det = abs(int(change.det()))
        slacks = fmpq_mat([[*row[1:], row[0]] for row in others] or [[0] * (n + 1)]) * (fmpq_mat(change).inv() * det)
        table = [list(map(int, row)) for row in slacks.tolist()[: len(others)]]
        numbers = list(range(len(others) + n))
        return cls(det, numbers[-n:], numbers[:-n], [*table, [*(det * weight for weight in weights), 0]])

    def _comes_first(self, i: int, k: int, j: int, order: list[int]) -> bool:
        """Of two rows that the edge j reaches together, whether it reaches row i first once they have moved."""
        first, second, last = self.table[i], self.table[k], min(self.rows[i], self.rows[k])
        for column in order:
            if self.columns[column] > last:
                break
            if difference := first[column] * second[j] - second[column] * first[j]:
                return difference < 0
        return self.rows[i] > self.rows[k]

    def _end_of_edge(self, j: int, order: list[int]) -> int | None:
        """The row that stops the edge on which the slack j grows."""
        best, value, slope = None, 1, 0
        for i, row in enumerate(self.table[:-1]):
            if row[j] < 0:
                lead = row[-1] * slope - value * row[j]
                if best is None or lead > 0 or (not lead and self._comes_first(i, best, j, order)):
                    best, value, slope = i, row[-1], row[j]
        return best

    def pivoted(self, i: int, j: int) -> "Dictionary":
        pivot, fall, det, table = self.table[i], -self.table[i][j], self.det, []
        for row in self.table:
            factor = row[j]
            table.append(list(pivot) if row is pivot else [(x * fall + factor * y) // det for x, y in zip(row, pivot)])
            table[-1][j] = -det if row is pivot else -factor
        columns, rows = list(self.columns), list(self.rows)
        columns[j], rows[i] = rows[i], columns[j]
        return Dictionary(fall, columns, rows, table)

    def children(self) -> Iterator["Dictionary"]:
        """The neighbours whose steepest way down leads here. Of two as steep, that with the lower number counts."""
        *slopes, _ = self.table[-1]
        order = sorted(range(len(slopes)), key=self.columns.__getitem__)
        for j, slope in enumerate(slopes):
            if slope > 0 and (i := self._end_of_edge(j, order)) is not None:
                row = self.table[i]
                if all(
                    (slope * (row[k] + self.det) - other * row[j], self.columns[k]) > (0, self.rows[i])
                    for k, other in enumerate(slopes)
                    if k != j
                ):
                    yield self.pivoted(i, j)

    def denominator(self) -> int:
        """The determinant times each edge's common factor."""
        return self.det * prod(gcd(self.det, *column) for column in list(zip(*self.table[:-1]))[:-1])
