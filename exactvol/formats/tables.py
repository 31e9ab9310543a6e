"""A table of numbers out of its cells: which rows are headings, and which columns are labels.

Whatever is left out is noted. What could be either data or not is refused until an option decides.
"""

import re
from dataclasses import dataclass
from fractions import Fraction

from exactvol.budget import paced
from exactvol.errors import option
from exactvol.formats.cells import Line, TableOptions, decimal_mark, looks_numeric, plain_number, split_cells
from exactvol.formats.source import READING, Source
from exactvol.numerals import excerpt

_MISSING = re.compile(r"[+-]?(nan|inf(inity)?|na|n/a|null|none|#.+|-+|\?)", re.IGNORECASE)
_MISTYPED = re.compile(r"[(\[$€£]?[+-]*[.,]?\d\S*|[(\[].*\d.*|\S*[(*+^]\S*\d\S*")
_INDEX_NAME = re.compile(r"|#|(row|point|vertex|ball|item)?[ _]?(id|idx|index|no\.?|nr\.?|label|name)|row|unnamed: 0")
_COORDINATE_NAME = re.compile(r"[abcuvwxyz][ _]?\d*|\d+|(coord(inate)?|cent(re|er)|weight)s?[ _]?\d*")
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average|count|min|max", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows of one length, the line each stands on, and the columns' names in lower case if there are any."""

    rows: list[list[Fraction]]
    lines: list[int]
    names: list[str] | None


def read_table(source: Source, options: TableOptions) -> Table:
    """The numbers of a delimited text file."""
    rows, delimiter = split_cells(source, options)
    return table_of_cells(source, rows, delimiter, options)


def table_of_cells(source: Source, rows: list[Line], delimiter: str, options: TableOptions) -> Table:
    """The numbers among rows of cells."""
    names, rows = _without_headings(source, rows, delimiter, options)
    if _is_word(rows[0][1][0]) and not _is_word(rows[-1][1][0]) and options.first_column != "index":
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
    kept = _number_columns(source, rows, width, names, options)
    rows = [(line, [cells[j] for j in kept]) for line, cells in paced(rows, READING)]
    mark = decimal_mark(source, rows, delimiter, options)
    values = [[_number(source, line, cell, mark, options) for cell in cells] for line, cells in rows]
    return Table(values, [line for line, _ in rows], names and [names[j] for j in kept])


def _column_names(source: Source, heading: list[str] | None, rows: list[Line], width: int) -> list[str] | None:
    """The last heading names the columns if it has their number. Otherwise it is a title."""
    if heading is None or len(heading) == width:
        return heading
    if len(heading) == width - 1 > 1 and (_counts_rows(rows) or _is_word(rows[0][1][0])):
        return ["", *heading]  # R writes no name over its row names
    if len(heading) > 1 and all(map(_COORDINATE_NAME.fullmatch, heading)):
        raise source.error(
            rows[0][0],
            f"the heading names {len(heading)} columns and this row has {width}; mend one of them, "
            f"or pass over the heading with {option('skip_rows')}",
        )
    return None


def _counts_rows(rows: list[Line]) -> bool:
    column = [cells[0] for _, cells in rows]
    return any(column == [str(i + first) for i in range(len(rows))] for first in (0, 1))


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


def _is_word(cell: str) -> bool:
    """Whether a cell is text, as opposed to a number, a missing one or a mistyped one."""
    return bool(cell) and not (looks_numeric(cell) or _MISSING.fullmatch(cell) or _MISTYPED.fullmatch(cell[:80]))


def _is_heading(rows: list[Line], index: int) -> bool:
    cells, last = rows[index][1], rows[-1][1]
    if index and len(last) == 1 and any(map(looks_numeric, " ".join(cells).split())):
        return False  # "about 3", under the heading of a single column, is a spoilt entry
    if any(map(_is_word, cells)) and all(_is_word(cell) or cell in ("", "-", "#") for cell in cells):
        return True
    # A title with a number in it, such as "Run 7 of May", is cut up by a delimiter that it happens to hold.
    words = sum(len(cell.split()) for cell in cells if _is_word(cell))
    return _is_word(cells[0]) and len(cells) != len(last) and words > sum(map(_is_word, last))


def _without_headings(
    source: Source, rows: list[Line], delimiter: str, options: TableOptions
) -> tuple[list[str] | None, list[Line]]:
    start = 0
    while options.header is not False and start < len(rows) and _is_heading(rows, start):
        start += 1
    first = rows[start][1] if start < len(rows) else []
    numbered = [str(j) for j in range(len(first))]
    if options.header is None and len(first) > 1 and first == ["", *numbered[:-1]]:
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
    for line, cells in rows[:start]:
        source.note(f"skipped line {line} as a heading: {excerpt(delimiter.join(cells).strip())!r}")
    return [cell.lower() for cell in rows[start - 1][1]] if start else None, rows[start:]


def _number_columns(
    source: Source, rows: list[Line], width: int, names: list[str] | None, options: TableOptions
) -> list[int]:
    kept = []
    for j in range(width):
        column = [cells[j] for _, cells in paced(rows, READING)]
        if j == 0 and options.first_column == "index":
            source.note("left out column 1 as an index")
        elif any(map(_is_word, column)) and all(_is_word(cell) or not cell for cell in column):
            if len(rows) > 1 and _SUMMARY.fullmatch(column[-1]):
                raise source.error(rows[-1][0], f"the row {column[-1]!r} looks like a summary; remove or rename it")
            source.note(f"left out column {j + 1} as labels: {excerpt(column[0])!r}, ...")
        elif j == 0 and width > 1 and not options.first_column and _is_index(source, rows, names):
            source.note("left out column 1 as an index, going by its heading")
        else:
            kept.append(j)
    if not kept:
        raise source.error(rows[0][0], f"no column holds numbers; check {option('delimiter')}")
    return kept


def _is_index(source: Source, rows: list[Line], names: list[str] | None) -> bool:
    if names and _INDEX_NAME.fullmatch(names[0]):
        return True
    if _counts_rows(rows) and len(rows) > 2 and not (names and _COORDINATE_NAME.fullmatch(names[0])):
        raise source.error(
            rows[0][0],
            "the first column counts the rows, so it may be an index or a coordinate; "
            f"say which with {option('first_column', 'index')} or {option('first_column', 'coordinate')}",
        )
    return False
