"""The engine's plain reference: Lasserre's recursion on the inequalities, with no vertices.

A bounded set {x : Ax ≤ b} is a signed union of pyramids from the origin, one over each hyperplane. Each
base is such a set again, once one variable is eliminated. A base that is reached again is not measured
again, which leaves about binom(m, n − 1) of them on m inequalities.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactvol.rationals import from_mpq
from exactvol.shapes import Halfspaces


def _volume(rows: Iterable[tuple[Sequence[Any], Any]], n: int, known: dict[Any, Any]) -> Any:
    tightest: dict[tuple[Any, ...], Any] = {}
    for a, b in rows:
        if size := max(map(abs, a), default=0):
            normal = tuple(x / size for x in a)
            tightest[normal] = min(tightest.get(normal, b / size), b / size)
        elif b < 0:
            return mpq(0)
    if n == 1:
        return max(tightest[1,] + tightest[-1,], mpq(0))
    if (system := frozenset(tightest.items())) in known:
        return known[system]
    total = mpq(0)
    for normal, bound in tightest.items():
        j = next(i for i, x in enumerate(normal) if abs(x) == 1)
        others = [(a, b, a[j] * normal[j]) for a, b in tightest.items()]
        base = [([a[i] - t * normal[i] for i in range(n) if i != j], b - t * bound) for a, b, t in others]
        total += bound * _volume(base, n - 1, known)
    known[system] = total / n
    return total / n


def halfspace_volume_classical(system: Halfspaces) -> Fraction:
    """The volume of a set that is known to be bounded."""
    rows = [(list(map(mpq, a)), mpq(b)) for a, b in zip(system.A, system.b)]
    return from_mpq(_volume(rows, system.ambient_dimension, {}))
