"""Polytopes whose coordinates fall into groups that have nothing to do with each other."""

from collections import Counter
from collections.abc import Sequence
from math import gcd

from exactvol.budget import paced
from exactvol.shapes import Halfspaces, Hull, Polytope

WORK = "looking for a product"


def _of_inequalities(system: Halfspaces) -> list[Polytope]:
    """Two coordinates belong together if some row has both. A row of zeros joins the first group."""
    n, supports = system.ambient_dimension, []
    group = {j: {j} for j in range(n)}
    for row in paced(system.A, WORK):
        supports.append(support := [j for j, x in enumerate(row) if x] or [0])
        joined = group[support[0]]
        for j in support:
            if j not in joined:
                joined |= group[j]
                group.update(dict.fromkeys(group[j], joined))
        if len(joined) == n:
            return []
    rows: dict[int, list[int]] = {min(columns): [] for columns in group.values()}
    for i, support in enumerate(supports):
        rows[min(group[support[0]])].append(i)
    return [
        Halfspaces(
            [[system.A[i][j] for j in sorted(group[first])] for i in own] or [[0]], [system.b[i] for i in own] or [0]
        )
        for first, own in paced(rows.items(), WORK)
    ]


def _numbered(values: Sequence[object]) -> list[int]:
    numbers: dict[object, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in values]


def _of_points(hull: Hull) -> list[Polytope]:
    """The points must be all the combinations of their shadows. Each new coordinate joins the groups that it ties."""
    columns: list[list[int]] = []
    for values in paced(zip(*hull.points), WORK):
        columns.append(_numbered([value.as_integer_ratio() for value in values]))
        if 1 in Counter(columns[-1]).values():  # in a product every value comes back
            return []
    rows = set(zip(*columns))
    if any(gcd(*Counter(column).values()) == 1 for column in paced(zip(*rows), WORK)):
        return []

    def shadows(group: Sequence[int]) -> int:
        return len(set(zip(*(columns[j] for j in group))))

    groups: list[list[int]] = []
    for new in paced(range(len(columns)), WORK):
        count = shadows(range(new + 1))
        groups = [g for g in groups if shadows(g) * shadows([j for j in range(new + 1) if j not in g]) == count]
        groups.append(sorted(set(range(new + 1)).difference(*groups)))
    parts = (dict.fromkeys(tuple(point[j] for j in group) for point in hull.points) for group in paced(groups, WORK))
    return [Hull(list(points)) for points in parts] if len(groups) > 1 else []


def factors(polytope: Polytope) -> list[Polytope]:
    """Two or more polytopes of which this is the product, or none."""
    return _of_points(polytope) if isinstance(polytope, Hull) else _of_inequalities(polytope)
