"""What a file is: by its content, and then by its name. Where two formats fit, the caller must say which."""

import re

from exactvol.errors import option
from exactvol.formats.cdd import is_cdd
from exactvol.formats.polymake import MATRICES
from exactvol.formats.source import Source

_MESH = "A mesh need not be convex, so its hull is another shape. If you mean the hull, give its vertices as a table"
_SOLVER = "Write its constraints as a table, with a column of <= and >=, or as a cdd file"
# Each with its endings, a pattern for the start of a line, and the way out.
FOREIGN = {
    "an OFF mesh": (".off", r"(ST)?C?N?4?n?OFF(\s+\d+)*\s*$", _MESH),
    "a PLY mesh": (".ply", r"ply\s*\nformat ", _MESH),
    "an STL mesh": (".stl", r"facet\s+normal\b", _MESH),
    "an OBJ mesh": (".obj", r"(?:v(?: +[-+.\d]\S*){3,7} *\n\s*){3}|mtllib |vn +[-\d]", _MESH),
    "a VTK or Gmsh mesh": (".vtk .msh", r"# vtk DataFile|\$MeshFormat", _MESH),
    "a PORTA file": (
        ".poi .ieq",
        r"DIM\s*=\s*\d|(CONV|CONE|INEQUALITIES)_SECTION",
        "Give its points as a table, or its inequalities as a cdd file",
    ),
    "an LP file": (
        ".lp",
        r"(?i:subject to|such that|s\.t\.|(min|max)(imi[sz]e)? *:.*;|(min|max)imi[sz]e *\n.*:.*)\s*$",
        _SOLVER,
    ),
    "an MPS file": (".mps", r"ROWS\s*\n\s*[NLGE] ", _SOLVER),
    "an XML file": (".xml", r"<\?xml", "From polymake, save it again as JSON with a current version"),
}
_ENDINGS = {".in": "normaliz", ".poly": "polymake", ".json": "json", ".ext": "cdd", ".ine": "cdd"}
_TABLE_ENDINGS = (".csv", ".tsv", ".xyz")
# The marks of a format stand near the top, and a long table need not be searched for them.
_TOP = 100_000
_SECTIONS = "|".join(MATRICES)


def refuse_foreign(source: Source, by_content: bool = True) -> None:
    for kind, (names, pattern, way_out) in FOREIGN.items():
        found = by_content and re.search(rf"^[ \t]*(?:{pattern})", source.text[:_TOP] + "\n", re.MULTILINE)
        if found or (not by_content and source.endings[-1] in names.split()):
            line = source.text.count("\n", 0, found.start()) + 1 if found else 1
            raise source.error(line, f"this is {kind}, which we do not read. {way_out}")


def by_marks(source: Source) -> str | None:
    """The format that the text says it is. Those that we do not read are refused."""
    top = source.text[:_TOP]
    if re.match(r'\s*(\[\s*[-\d\["{\]]|\{)', top):
        return "polymake" if re.search(rf'"(_ns|_type|{_SECTIONS})"\s*:', source.text) else "json"
    if re.search(r"(^|\*/)[ \t]*amb_space\b", top, re.MULTILINE):
        return "normaliz"
    if is_cdd(source):
        return "cdd"
    refuse_foreign(source)
    if re.search(r"^(_application|_type) ", top, re.MULTILINE):
        return "polymake"
    return None


def _ambiguous(source: Source, line: int, readings: dict[str, str]) -> Exception:
    choices = " or ".join(f"{meaning} ({option('format', name)})" for name, meaning in readings.items())
    return source.error(line, f"this may be {choices}; say which")


def _by_sections(source: Source) -> str | None:
    """A lone POINTS may also be the title of a table, whose rows have no leading 1."""
    names = re.findall(rf"^[ \t]*({_SECTIONS})[ \t]*(?:#.*)?\n(?![^\n]*[,;])", source.text, re.MULTILINE)
    if not names or source.endings[-1] == ".poly" or set(names) - {"POINTS", "VERTICES"}:
        return "polymake" if names else None
    rows = [text.split() for _, text in source.lines() if re.match(r"\s*[-+.\d]", text)]
    if all(row[0] == "1" for row in rows):
        return "polymake"
    raise _ambiguous(source, 1, {"polymake": "polymake's rows, which start with a scale", "table": "plain points"})


def _by_counts(source: Source) -> str | None:
    """LattE and Qhull have no marks, but open with counts that the rest must match."""
    if not re.match(r"\s*+(#.*+\s*+)*+\d{1,9}\s", source.text) or source.endings[-1] in _TABLE_ENDINGS:
        return None
    lines = [(i, words) for i, text in source.lines() if (words := text.partition("#")[0].split())]
    (line, head), rest = lines[0], [words for _, words in lines[1:]]
    if not rest:
        return None
    counts = [int(word) for word in head if re.fullmatch(r"\d{1,9}", word, re.ASCII)]
    table = (
        {"table": "a table"} if all(len(row) == len(head) for row in rest) and counts == [*map(_whole, head)] else {}
    )
    if (len(head) == 1 or not re.match(r"[-+.\d]", head[1])) and (count := _whole(rest[0][0])) is not None:
        if len(rest[0]) > 1 and re.match(r"[-+.\d]", rest[0][1]):
            return None
        if table and count == len(rest) - 1 and counts[0] == 1:
            raise _ambiguous(source, line, {"qhull": "Qhull points", **table})
        return None if table else "qhull"
    if len(head) != 2 or len(counts) != 2:
        return None
    rows = [row for row in rest if re.match(r"[-+.\d]", row[0])]
    has_options = any(row[0].lower() in ("linearity", "nonnegative") for row in rest)
    readings = {}
    if has_options or (len(rows) == counts[0] and all(len(row) == counts[1] > 1 for row in rows)):
        readings["latte"] = "LattE inequalities"
        if not has_options and all((_whole(row[0]) or 0) > 0 for row in rows):
            readings["latte-vrep"] = "LattE points"
    elif len(rows) == counts[1] and all(len(row) == counts[0] for row in rows):
        readings["qhull"] = "Qhull points"
    if readings and len(readings | table) > 1:
        raise _ambiguous(source, line, readings | table)
    return next(iter(readings), None)


def _whole(word: str) -> int | None:
    return int(word) if re.fullmatch(r"\d{1,9}", word, re.ASCII) else None


def detect(source: Source, expect_table: bool) -> str:
    """The format's name. `expect_table` says that the caller has given options that only a table has."""
    if found := by_marks(source):
        return found
    names = source.endings
    refuse_foreign(source, by_content=False)
    if expect_table:
        return "table"
    if found := _by_sections(source):
        return found
    if {".vrep", ".hrep", ".latte"} & set(names):
        return "latte-vrep" if ".vrep" in names else "latte"
    # Many programs end their input in .in, so that name alone says nothing.
    return _by_counts(source) or _ENDINGS.get(names[-1] if names[-1] != ".in" else "", "table")
