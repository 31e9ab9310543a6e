"""Rows as cdd, LattE and polymake write them: `t v` for the point v/t, and `b a` for b + a·x ≥ 0."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactvol.budget import paced
from exactvol.errors import UnboundedError
from exactvol.formats.source import READING, Source
from exactvol.shapes import Halfspaces, Hull

Row = Sequence[Fraction]
# A line number or a place in words, and the row that stands there.
Placed = tuple[int | str, Row]


def unbounded(source: Source, place: int | str, reason: str) -> UnboundedError:
    return UnboundedError(str(source.error(place, f"the set is unbounded, since {reason}")))


def hull_of_rows(source: Source, rows: Iterable[Placed], dimension: int) -> Hull:
    points = []
    for place, (scale, *coordinates) in paced(rows, READING):
        if scale < 0:
            raise source.error(place, "a point's row starts with a positive number, usually 1, and never below 0")
        if scale:
            points.append([x / scale for x in coordinates])
        elif any(coordinates):
            raise unbounded(source, place, "a row that starts with 0 is a ray; a point's row starts with 1")
    return Hull(points, dimension)


def nonnegative(coordinate: int, dimension: int) -> Row:
    """The row that says x ≥ 0 of this coordinate, counted from 1."""
    row = [Fraction(0)] * (dimension + 1)
    row[coordinate] = Fraction(1)
    return row


def halfspaces_of_rows(inequalities: Iterable[Row], equations: Iterable[Row], dimension: int) -> Halfspaces:
    rows = list(inequalities)
    for equation in paced(equations, READING):
        rows += [equation, [-x for x in equation]]
    rows = rows or [[Fraction(0)] * (dimension + 1)]
    return Halfspaces(([-x for x in row[1:]] for row in paced(rows, READING)), [row[0] for row in rows])
