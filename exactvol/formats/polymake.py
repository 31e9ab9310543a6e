"""polymake's polytopes, as text with a section for each property, or as JSON."""

import re
from fractions import Fraction
from operator import mul
from typing import Any

from exactvol.budget import paced
from exactvol.formats.homogeneous import Placed, halfspaces_of_rows, hull_of_rows, unbounded
from exactvol.formats.json_input import load_json
from exactvol.formats.source import MAX_NUMBERS, READING, Source
from exactvol.numerals import excerpt
from exactvol.shapes import Polytope

POINTS, INEQUALITIES = ("POINTS", "VERTICES"), ("INEQUALITIES", "FACETS")
EQUATIONS, LINES = ("EQUATIONS", "AFFINE_HULL", "LINEAR_SPAN"), ("INPUT_LINEALITY", "LINEALITY_SPACE")
MATRICES = (*POINTS, *INEQUALITIES, *EQUATIONS, *LINES)
# What polymake works out from those, or keeps for drawing.
_DERIVED = re.compile(
    r"(N_\w+|\w*DIM|\w*VOLUME\w*|\w+_VECTOR|\w+_(IN|THRU)_\w+|\w+_LABELS|\w*GRAPH|\w*TRIANGULATION\w*|HASSE_DIAGRAM|"
    r"BOUNDED|FEASIBLE|POINTED|CENTERED|SIMPLE|SIMPLICIAL|LATTICE|FAR_\w+|\w+_POINT|\w*BARYCENTER|CENTROID|"
    r"EHRHART_\w+|LATTICE_POINTS\w*|ONE_VERTEX|\w+_SIZES|GROUP|LP)(\..*)?"
)
# Each section's rows. A row is its place, its length, and the text of its entries by their column.
Sections = dict[str, list[tuple[int | str, int, dict[int, str]]]]


def _check_type(source: Source, line: int, name: object) -> None:
    if not re.match(r"(polytope::)?(Rational|Float|Lattice)?Polytope\b", str(name)):
        raise source.error(line, f"this polymake object is a {excerpt(str(name))}; give a Polytope")


def _check_derived(source: Source, line: int, name: str) -> None:
    if not _DERIVED.fullmatch(name):
        known = ", ".join((*POINTS, *INEQUALITIES, EQUATIONS[0]))
        raise source.error(line, f"the property {excerpt(name)} may change the set; remove it, or use {known}")


def _text_sections(source: Source) -> Sections:
    sections: Sections = {}
    current = None
    for line, text in paced(source.lines(), READING):
        text = text.partition("#")[0].strip()
        if text.startswith("_type"):
            _check_type(source, line, text.removeprefix("_type").strip())
        elif re.fullmatch(r"!?[A-Z][A-Z_\d]+(\.\w+)*", text):
            current = text.removeprefix("!")
            if current not in MATRICES:
                _check_derived(source, line, current)
            elif sections.setdefault(current, []):
                raise source.error(line, f"a second section {current}; keep one polytope in each file")
        elif current in sections:
            if not text:
                continue
            if sparse := re.fullmatch(r"\((\d+)\)((\s*\(\d+ +[^\s()]+\))*)", text):
                pairs = re.findall(r"\((\d+) +([^\s()]+)\)", sparse[2])
                entries = {source.count(line, column): entry for column, entry in pairs}
                sections[current].append((line, source.count(line, sparse[1]), entries))
            else:
                sections[current].append((line, len(text.split()), dict(enumerate(text.split()))))
        elif current is None and text and not text.startswith("_"):
            raise source.error(line, f"{excerpt(text)!r} stands before the first section; remove it")
    return sections


def _json_sections(source: Source) -> Sections:
    data, sections = load_json(source), Sections()
    if not isinstance(data, dict):
        raise source.error(1, "a polymake file is one object")
    _check_type(source, 1, data.get("_type", "Polytope"))
    for name, rows in data.items():
        if name not in MATRICES:
            if not name.startswith("_"):
                _check_derived(source, 1, name)
            continue
        if not isinstance(rows, list) or not all(isinstance(row, list | dict) for row in rows):
            raise source.error(name, "expected a list of rows")
        # A last entry {"cols": n} gives the length of rows that list only what is not 0.
        sized = bool(rows) and isinstance(rows[-1], dict) and "cols" in rows[-1]
        width, sections[name] = source.count(name, str(rows.pop()["cols"])) if sized else 0, []
        for i, row in enumerate(paced(rows, READING), 1):
            entries: dict[Any, Any] = row if isinstance(row, dict) else dict(enumerate(row))
            found = {source.count(name, str(column)): str(entry) for column, entry in entries.items()}
            sections[name].append((f"row {i} of {name}", width if isinstance(row, dict) else len(row), found))
    return sections


def read_polymake(source: Source) -> Polytope:
    sections = _json_sections(source) if source.text.lstrip().startswith("{") else _text_sections(source)
    every_row = [row for rows in sections.values() for row in rows]
    if not every_row:
        raise source.error(1, f"there are no rows under any of {', '.join((*POINTS, *INEQUALITIES))}")
    width = every_row[0][1]
    source.check_dimension(every_row[0][0], width - 1)
    for place, length, entries in every_row:
        if length != width or width < 2 or max(entries, default=0) >= width:
            raise source.error(place, f"every row needs the same length, of 2 or more; the first has {width}")
    if len(every_row) * width > MAX_NUMBERS:
        raise source.error(1, f"the matrices pass the limit of {MAX_NUMBERS:,} numbers; remove redundant rows")

    def rows(names: tuple[str, ...]) -> list[Placed]:
        found = [row for name in names for row in sections.get(name, ())]
        return [(place, [source.number(place, row.get(j, "0")) for j in range(width)]) for place, _, row in found]

    for place, line in rows(LINES):
        if any(line):
            raise unbounded(source, place, "it holds a whole line")
    points, inequalities, equations = rows(POINTS), rows(INEQUALITIES), rows(EQUATIONS)
    if not points:
        return halfspaces_of_rows((row for _, row in inequalities), (row for _, row in equations), width - 1)
    for constraints, is_equation in ((inequalities, False), (equations, True)):
        for place, row in constraints:
            values = [sum(map(mul, row, point), Fraction(0)) for _, point in paced(points, READING)]
            if any(values) if is_equation else min(values) < 0:
                raise source.error(place, "the points do not all meet this row; keep one of the two descriptions")
    return hull_of_rows(source, points, width - 1)
