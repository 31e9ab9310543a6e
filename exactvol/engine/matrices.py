"""The matrices of int64 that the compiled loops work on."""

from itertools import pairwise
from typing import Any

import numpy as np

Matrix = Any


def zeros(rows: int, columns: int) -> Matrix:
    return np.zeros((rows, columns), np.int64)


def with_rows(matrix: Matrix, rows: int) -> Matrix:
    """The same with zeros below it."""
    larger = zeros(rows, matrix.shape[1])
    larger[: len(matrix)] = matrix
    return larger


def bit_rows(owners: Matrix, places: Matrix, count: int, bits: int) -> Matrix:
    """`count` sets of numbers below `bits`, from the pairs of a set and a member."""
    rows = zeros(count, bits // 64 + 1)
    np.bitwise_or.at(rows, (owners, places >> 6), np.int64(1) << (places & 63))
    return rows


def members(rows: Matrix, names: Matrix) -> list[list[int]]:
    """The names of the bits that each row has."""
    owners, places = np.nonzero(np.unpackbits(rows.astype("<i8").view(np.uint8), axis=1, bitorder="little"))
    found, ends = names[places].tolist(), np.searchsorted(owners, np.arange(len(rows) + 1)).tolist()
    return [found[start:stop] for start, stop in pairwise(ends)]


def _largest(matrix: Matrix) -> int:
    return max(int(matrix.max(initial=0)), -int(matrix.min(initial=0)))


def narrowed(matrix: Matrix) -> Matrix:
    """In int64 if its entries leave room for a sign, and otherwise in Python's integers."""
    return matrix.astype(np.int64) if matrix.dtype == object and _largest(matrix) < 2**62 else matrix


def wide_enough(first: Matrix, second: Matrix, terms: int) -> tuple[Matrix, Matrix]:
    """The two in a type that holds a sum of this many products of an entry of each."""
    if object not in (first.dtype, second.dtype) and terms * _largest(first) * _largest(second) < 2**63:
        return first, second
    return first.astype(object, copy=False), second.astype(object, copy=False)
