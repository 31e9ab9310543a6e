"""Points, inequalities, weights and balls from JSON. Numbers are read as written, never through a float."""

import json
import re
from fractions import Fraction
from typing import Any

from exactvol.errors import InputError
from exactvol.formats.cells import TableOptions
from exactvol.formats.source import Source
from exactvol.formats.tables import table_of_cells
from exactvol.numerals import excerpt
from exactvol.shapes import CrossPolytope, Halfspaces, Hull, Polytope


def is_json(source: Source) -> bool:
    """Whether the text opens as JSON does, or the name says it should."""
    return bool(re.match(r'\s*(\[\s*[-\d\["{\]]|\{)', source.text)) or source.name.lower().endswith(".json")


def _load(source: Source) -> Any:
    """One document, or one on each line as a list."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            raise source.error("in an object", "a key appears twice; remove one")
        return result

    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=without_repeats)
    documents, position, token = [], 0, re.compile(r"\S")
    try:
        while start := token.search(source.text, position):
            document, position = decoder.raw_decode(source.text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise source.error(1, "the JSON is nested too deeply; give a list of rows") from None
    return documents[0] if len(documents) == 1 else documents


def _under(source: Source, data: Any, keys: tuple[str, ...]) -> Any:
    """The data itself, or what an object holds under one of `keys`."""
    if not isinstance(data, dict):
        return data
    found = [key for key in keys if key in data]
    if len(found) != 1:
        raise source.error(1, f"give a list, or an object with just one of the keys {', '.join(keys)}")
    _note_unused(source, data, found)
    return data[found[0]]


def _note_unused(source: Source, data: dict[str, Any], used: list[str]) -> None:
    if unused := [key for key in data if key not in used]:
        source.note(f"ignored the keys {excerpt(', '.join(unused))}")


def _list(source: Source, place: str, data: Any) -> list[Any]:
    if not isinstance(data, list) or not data:
        raise source.error(place, "expected a list with at least one entry")
    return data


def _number(source: Source, place: str, data: Any) -> Fraction:
    if not isinstance(data, str):
        found = "a list" if isinstance(data, list) else "an object" if isinstance(data, dict) else json.dumps(data)
        raise source.error(place, f"expected a number, found {found}")
    return source.number(place, data)


def _numbers(source: Source, place: str, data: Any) -> list[Fraction]:
    return [_number(source, place, entry) for entry in _list(source, place, data)]


def _rows(source: Source, data: Any, options: TableOptions) -> list[list[Fraction]]:
    entries = _list(source, "line 1", data)
    if all(isinstance(entry, dict) for entry in entries):
        return _records(source, entries, options)
    rows = [_numbers(source, f"row {i}", entry) for i, entry in enumerate(entries, 1)]
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise source.error(f"row {i}", f"it has {len(row)} numbers and row 1 has {len(rows[0])}")
    return [row[1:] for row in rows] if options.first_column == "index" and len(rows[0]) > 1 else rows


def _records(source: Source, records: list[dict[str, Any]], options: TableOptions) -> list[list[Fraction]]:
    """Objects with the same keys are a table whose heading is those keys."""
    keys = list(records[0])
    for i, record in enumerate(records, 1):
        if not keys or set(record) != set(keys) or not all(isinstance(v, str) for v in record.values()):
            raise source.error(f"row {i}", "every object needs the same keys, each with a number or a label")
    cells = [(i, [record[key].strip() for key in keys]) for i, record in enumerate(records, 1)]
    if not all(any(row) for _, row in cells):
        raise source.error(1, "an object holds only empty strings; remove it")
    headed = TableOptions(decimal=options.decimal, header=True, first_column=options.first_column)
    return table_of_cells(source, [(0, keys), *cells], ",", headed).rows


def json_polytope(source: Source, options: TableOptions) -> Polytope:
    """A list of points, or an object with `points`, or with `A` and `b`."""
    data = _load(source)
    if isinstance(data, dict) and "A" in data and "b" in data:
        _note_unused(source, data, ["A", "b"])
        rows, bounds = _rows(source, data["A"], options), _numbers(source, "b", data["b"])
        if len(rows) != len(bounds):
            raise source.error("b", f"it has {len(bounds)} entries and A has {len(rows)} rows")
        source.check_dimension("A", len(rows[0]))
        return Halfspaces(rows, bounds)
    rows = _rows(source, _under(source, data, ("points", "vertices")), options)
    source.check_dimension("row 1", len(rows[0]))
    return Hull(rows)


def json_weights(source: Source) -> list[Fraction]:
    """A list of numbers, or an object with `a` or `weights`."""
    return _numbers(source, "the weights", _under(source, _load(source), ("a", "weights")))


def json_balls(source: Source) -> list[CrossPolytope]:
    """A list of `[centre, radius]`, of `{"centre", "radius"}`, or of rows that end in the radius."""
    balls = []
    for i, entry in enumerate(_list(source, "line 1", _under(source, _load(source), ("balls",))), 1):
        place = f"ball {i}"
        if isinstance(entry, dict):
            centre, radius = entry.get("centre", entry.get("center")), entry.get("radius")
        else:
            *centre, radius = _list(source, place, entry)
            centre = centre[0] if len(centre) == 1 and isinstance(centre[0], list) else centre
        coordinates, size = _numbers(source, f"the centre of {place}", centre), _number(source, place, radius)
        try:
            balls.append(CrossPolytope(coordinates, size))
        except InputError as error:
            raise source.error(place, str(error)) from None
    return balls
