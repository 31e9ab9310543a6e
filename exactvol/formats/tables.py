"""A table of numbers out of its cells: which rows are headings, and which columns are labels.

Whatever is left out is noted. What could be either data or not is refused until an option decides.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactvol.budget import paced
from exactvol.errors import option
from exactvol.formats.cells import (
    KEYWORDS,
    Line,
    TableOptions,
    decimal_mark,
    is_word,
    looks_numeric,
    plain_number,
    split_cells,
)
from exactvol.formats.columns import (
    COORDINATE_NAME,
    RELATIONS,
    chosen_columns,
    counts_rows,
    number_columns,
    relation_column,
)
from exactvol.formats.source import READING, Source
from exactvol.numerals import excerpt


@dataclass(frozen=True)
class Table:
    """Rows of one length, the line each stands on, and the columns' names in lower case if there are any.
    `relations` has each row's <=, >= or =, if the table has such a column."""

    rows: list[list[Fraction]]
    lines: list[int]
    names: list[str] | None
    relations: list[str] | None = None


def read_table(source: Source, options: TableOptions) -> Table:
    """The numbers of a delimited text file."""
    rows, delimiter, places = split_cells(source, options)
    return table_of_cells(source, rows, delimiter, options, places)


def table_of_cells(
    source: Source, rows: list[Line], delimiter: str, options: TableOptions, places: Sequence[int] = ()
) -> Table:
    """The numbers among rows of cells."""
    names, rows = _without_headings(source, rows, delimiter, options)
    if (
        is_word(rows[0][1][0])
        and not is_word(rows[-1][1][0])
        and options.first_column != "index"
        and not options.columns
    ):
        raise source.error(
            rows[0][0], f"{excerpt(rows[0][1][0])!r} is not a number; mend it, or use {option('skip_rows')}"
        )
    width = max(j + 1 for j, cell in enumerate(rows[0][1]) if cell)
    width = max(width, len(names or ()) if len(rows[0][1]) > width else 0)
    for line, cells in paced(rows, READING):
        if len(cells) < width or any(cells[width:]):
            raise source.error(
                line,
                f"this row has {len(cells)} cells and line {rows[0][0]} has {width}; mend or remove it, "
                f"or say how to read the file with {option('delimiter')}, {option('decimal')} or {option('skip_rows')}",
            )
    names = _column_names(source, names, rows, width)
    sign = None if options.rows == "points" else relation_column(source, rows, width, names)
    if options.columns:
        numbers = list(places[:width] or range(1, width + 1))
        kept = [j for j in chosen_columns(source, rows[0][0], options.columns, numbers, names) if j != sign]
    else:
        kept = number_columns(source, rows, [j for j in range(width) if j != sign], names, options)
    # A relation in the last column may be all that is left of a row that has lost its constant.
    has_constant = options.rows or (names and kept and not COORDINATE_NAME.fullmatch(names[kept[-1]]))
    if not kept or (sign is not None and sum(j > sign for j in kept) not in ((0, 1) if has_constant else (1,))):
        raise source.error(rows[0][0], "write each row as its coefficients, the relation, and then the constant")
    relations = None if sign is None else [RELATIONS[cells[sign].lower()] for _, cells in rows]
    rows = [(line, [cells[j] for j in kept]) for line, cells in paced(rows, READING)]
    mark = decimal_mark(source, rows, delimiter, options)
    values = [[_number(source, line, cell, mark, options) for cell in cells] for line, cells in rows]
    return Table(values, [line for line, _ in rows], names and [names[j] for j in kept], relations)


def _column_names(source: Source, heading: list[str] | None, rows: list[Line], width: int) -> list[str] | None:
    """The last heading names the columns if it has their number. Otherwise it is a title."""
    if heading is None or len(heading) == width:
        return heading
    if len(heading) == width - 1 > 1 and (counts_rows(rows) or is_word(rows[0][1][0])):
        return ["", *heading]  # R writes no name over its row names
    if len(heading) > 1 and all(map(COORDINATE_NAME.fullmatch, heading)):
        raise source.error(
            rows[0][0],
            f"the heading names {len(heading)} columns and this row has {width}; mend one of them, "
            f"or pass over the heading with {option('skip_rows')}",
        )
    return None


def _number(source: Source, line: int, cell: str, mark: str, options: TableOptions) -> Fraction:
    if not cell:
        raise source.error(line, "a cell is empty; fill it in, with 0 if that is meant")
    if " " in cell and looks_numeric(cell) and not options.decimal:
        raise source.error(
            line,
            f"{excerpt(cell)!r} may be one number or two; say how to read the file with {option('delimiter')}, "
            f"or with {option('decimal', 'comma')} or {option('decimal', 'point')}",
        )
    return source.number(line, plain_number(cell, mark, explicit=options.decimal is not None))


def _is_heading(rows: list[Line], index: int) -> bool:
    cells, last = rows[index][1], rows[-1][1]
    if index and len(last) == 1 and any(map(looks_numeric, " ".join(cells).split())):
        return False  # "about 3", under the heading of a single column, is a spoilt entry
    if any(map(is_word, cells)) and all(is_word(cell) or cell in ("", "-", "#") for cell in cells):
        return True
    # A title with a number in it, such as "Run 7 of May", is cut up by a delimiter that it happens to hold.
    words = sum(len(cell.split()) for cell in cells if is_word(cell))
    return is_word(cells[0]) and len(cells) != len(last) and words > sum(map(is_word, last))


def _without_headings(
    source: Source, rows: list[Line], delimiter: str, options: TableOptions
) -> tuple[list[str] | None, list[Line]]:
    start = 0
    while options.header is not False and start < len(rows) and _is_heading(rows, start):
        start += 1
    first = rows[start][1] if start < len(rows) else []
    numbered = [str(j) for j in range(len(first))]
    is_frame = len(first) > 1 and first == ["", *numbered[:-1]] and (not start or counts_rows(rows[start + 1 :]))
    if options.header is None and is_frame:
        start += 1  # a pandas frame with its index and default column names
    elif options.header and start == 0:
        start = 1
    elif options.header is None and start == 0 and first == numbered and delimiter != " " and len(rows) > 1:
        decimals = all("." in cell or "," in cell for _, cells in rows[1:] for cell in cells)
        if len(first) > 2 or decimals:
            raise source.error(
                rows[0][0],
                f"{delimiter.join(first[:4])} may be column numbers or data; "
                f"say which with {option('header', True)} or {option('header', False)}",
            )
    if start == len(rows):
        raise source.error(rows[-1][0], f"there are no rows of numbers, only text; check {option('delimiter')}")
    has_relations = any(cell.lower() in RELATIONS for cell in rows[start][1])
    for line, cells in rows[:start]:
        if (keyword := KEYWORDS.search(" ".join(cells))) and not (options.rows or has_relations):
            raise source.error(
                line,
                f"{keyword[0]!r} suggests that the rows are not plain points; say what they are with "
                f"{option('rows')} or {option('format')}, or pass over the line with {option('skip_rows')}",
            )
        source.note(f"skipped line {line} as a heading: {excerpt(delimiter.join(cells).strip())!r}")
    return [cell.lower() for cell in rows[start - 1][1]] if start else None, rows[start:]
