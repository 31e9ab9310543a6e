"""LattE's files: the numbers of rows and columns, and then the rows of inequalities or, in a .vrep file, of points."""

from collections.abc import Sequence
from fractions import Fraction

from exactvol.formats.homogeneous import halfspaces_of_rows, hull_of_rows, nonnegative
from exactvol.formats.source import Source
from exactvol.numerals import excerpt
from exactvol.shapes import Polytope

OPTIONS = ("linearity", "nonnegative")


def read_latte(source: Source, as_points: bool = False) -> Polytope:
    words = source.words()
    if len(words) < 2:
        raise source.error(1, "a LattE file opens with its numbers of rows and of columns")
    height, width = (source.count(*word) for word in words[:2])
    if width < 2:
        raise source.error(words[1][0], f"{width} columns leave no coordinate; the dimension is columns - 1")
    source.check_dimension(words[1][0], width - 1)
    body = next((i for i, (_, word) in enumerate(words) if word.lower() in OPTIONS), len(words))
    values = [source.number(*word) for word in words[2:body]]
    if len(values) != height * width:
        found = f"{len(values)} numbers follow; correct one of them"
        raise source.error(words[0][0], f"the header says {height} rows of {width} columns, but {found}")
    rows = [(words[2 + i][0], values[i : i + width]) for i in range(0, len(values), width)]
    if as_points:
        if body < len(words):
            raise source.error(words[body][0], f"{words[body][1]} has no meaning among points; remove it")
        return hull_of_rows(source, rows, width - 1)
    listed = _options(source, words[body:], {"linearity": height, "nonnegative": width - 1})
    inequalities: list[Sequence[Fraction]] = [row for i, (_, row) in enumerate(rows, 1) if i not in listed["linearity"]]
    inequalities += [nonnegative(j, width - 1) for j in sorted(listed["nonnegative"])]
    return halfspaces_of_rows(inequalities, [rows[i - 1][1] for i in sorted(listed["linearity"])], width - 1)


def _options(source: Source, words: list[tuple[int, str]], most: dict[str, int]) -> dict[str, set[int]]:
    """Each is its name, a count, and that many rows or coordinates."""
    listed: dict[str, set[int]] = {name: set() for name in OPTIONS}
    position = 0
    while position < len(words):
        line, name = words[position][0], words[position][1].lower()
        if name not in OPTIONS:
            raise source.error(line, f"{excerpt(name)!r} follows the list that was announced; mend its count")
        count = source.count(*words[position + 1]) if position + 1 < len(words) else -1
        numbers = [source.count(*word) for word in words[position + 2 : position + 2 + max(count, 0)]]
        if len(numbers) != count or not all(1 <= number <= most[name] for number in numbers):
            raise source.error(line, f"write '{name} k i1 ... ik', with k numbers from 1 to {most[name]}")
        listed[name].update(numbers)
        position += 2 + count
    return listed
