"""Qhull's points, as rbox writes them: the dimension and a comment, the number of points, and their coordinates."""

from exactvol.formats.source import Source
from exactvol.shapes import Hull


def read_qhull(source: Source) -> Hull:
    words = source.words()
    # A comment runs from the first word after the dimension, or after the count, to the end of its line.
    for position in (1, 2):
        if position < len(words) and words[position][1][0] not in "0123456789+-.":
            words[position:] = [word for word in words[position:] if word[0] != words[position][0]]
    if len(words) < 2:
        raise source.error(1, "a Qhull file opens with its dimension and its number of points")
    dimension, count = (source.count(*word) for word in words[:2])
    source.check_dimension(words[0][0], dimension)
    values = [source.number(*word) for word in words[2:]]
    if len(values) != dimension * count or not dimension:
        found = f"{len(values)} numbers follow; correct one of them"
        raise source.error(words[0][0], f"the header says {count} points in dimension {dimension}, but {found}")
    return Hull([values[i : i + dimension] for i in range(0, len(values), dimension)], dimension)
