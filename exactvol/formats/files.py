"""Which reader a file needs, and what its table means as points, weights or balls."""

import os
import re
import warnings
from fractions import Fraction
from pathlib import Path

from exactvol.budget import one_call
from exactvol.engine.boundary import as_halfspaces, as_hull
from exactvol.errors import InputError, option
from exactvol.formats.atomic import replace_files
from exactvol.formats.cdd import cdd_text, is_cdd, read_cdd
from exactvol.formats.cells import DecimalMark, Delimiter, FirstColumn, TableOptions
from exactvol.formats.json_input import is_json, json_balls, json_polytope, json_weights
from exactvol.formats.source import Source, open_source
from exactvol.formats.tables import read_table
from exactvol.shapes import Balls, CrossPolytope, Halfspaces, Hull, Polytope, as_balls


def polytope_from(source: Source, options: TableOptions) -> Polytope:
    """A cdd/lrs file, JSON, or a table with one point in each row."""
    if is_cdd(source):
        return read_cdd(source)
    if is_json(source):
        return json_polytope(source, options)
    table = read_table(source, options)
    source.check_dimension(table.lines[0], len(table.rows[0]))
    if len(table.rows[0]) > 1 and all(row[0] == 1 for row in table.rows):
        source.note(
            f"column 1 is all ones; if it is no coordinate, leave it out with {option('first_column', 'index')}"
        )
    return Hull(table.rows)


def weights_from(source: Source, options: TableOptions) -> list[Fraction]:
    """JSON, or a table with a single row or a single column."""
    if is_json(source):
        return json_weights(source)
    table = read_table(source, options)
    if len(table.rows) > 1 and len(table.rows[0]) > 1:
        raise source.error(
            table.lines[0],
            f"weights need one row or one column, and this table is {len(table.rows)} × {len(table.rows[0])}; "
            f"{option('first_column', 'index')} drops an index, {option('header', True)} a heading, "
            f"and {option('decimal', 'comma')} reads 1,5 as one number",
        )
    return [weight for row in table.rows for weight in row]


def balls_from(source: Source, options: TableOptions) -> Balls:
    """JSON, or a table with a centre and then a radius in each row; `0,0:1` is such a row too."""
    if is_json(source):
        return as_balls(json_balls(source))
    source.text = re.sub(r"(?m)^([-+\d.,/eE ]+):(?=[-+\d./eE ]+$)", r"\1,", source.text)
    table = read_table(source, options)
    if len(table.rows[0]) < 2:
        raise source.error(table.lines[0], "a ball needs the coordinates of its centre, then its radius")
    column = next((j for j, name in enumerate(table.names or ()) if name in ("r", "radius")), -1)
    balls = Balls()
    for line, row in zip(table.lines, table.rows):
        if (radius := row.pop(column)) < 0:
            raise source.error(line, "the radius is negative; it is the last column, or the one headed radius")
        balls.append(CrossPolytope(row, radius))
    return balls


@one_call()
def read_polytope(
    path: str | os.PathLike[str],
    *,
    delimiter: Delimiter | None = None,
    decimal: DecimalMark | None = None,
    header: bool | None = None,
    first_column: FirstColumn | None = None,
    skip_rows: int = 0,
) -> Polytope:
    """The `Hull` or `Halfspaces` in a .ext, .ine, JSON or table file, read exactly.

    The options are those of `exactvol volume`. Each row or column that is left out raises a `UserWarning`.
    """
    source = open_source(path)
    polytope = polytope_from(source, TableOptions(delimiter, decimal, header, first_column, skip_rows))
    for note in source.notes:
        warnings.warn(note, stacklevel=3)  # past this function and its decorator
    return polytope


def check_target(path: str | os.PathLike[str], overwrite: bool) -> None:
    """Refuse a name that `write_polytope` would refuse, before any work is done for it."""
    if Path(path).suffix.lower() not in (".ext", ".ine"):
        raise InputError(f"cannot tell what to write to {path}; end the name in .ext (points) or .ine (inequalities)")
    if not overwrite and os.path.lexists(path):
        raise InputError(f"{path} exists; choose another name, or replace it with {option('overwrite', True)}")


@one_call()
def write_polytope(polytope: Polytope, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a `Hull` or `Halfspaces` as points (.ext) or as inequalities (.ine), converting if need be."""
    if not isinstance(polytope, Hull | Halfspaces):
        raise InputError("give a Hull(points) or a Halfspaces(A, b) first, and then the path")
    check_target(path, overwrite)
    converted = as_hull(polytope) if Path(path).suffix.lower() == ".ext" else as_halfspaces(polytope)
    replace_files({Path(path): cdd_text(converted).encode()})
