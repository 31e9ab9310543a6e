"""One exact comparison: the unit that every claim's conclusion is made of."""

import operator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactvol.rationals import rational

RELATIONS = {"<=": operator.le, "<": operator.lt, "=": operator.eq}
STATEMENT = "the statement"
# A label that opens with one of these marks a check around the statement, not of the statement itself.
ASIDES = ("proof:", "remark:", "corrected:", "method:")


@dataclass(frozen=True)
class Comparison:
    """left ≤ right, left < right or left = right, between rationals."""

    left: Fraction
    relation: str
    right: Fraction
    label: str

    @property
    def holds(self) -> bool:
        return bool(RELATIONS[self.relation](self.left, self.right))

    @property
    def margin(self) -> Fraction | None:
        """The slack of an inequality, as a share of its larger side."""
        if self.relation == "=":
            return None
        return (self.right - self.left) / (max(abs(self.left), abs(self.right)) or 1)


def _exact(side: Any) -> Fraction:
    if isinstance(side, float):
        raise TypeError(f"{side} is a float, which may not decide a claim; compute with Fraction")
    return rational(int(side) if isinstance(side, bool) else side)


def at_most(left: Any, right: Any, label: str = STATEMENT) -> Comparison:
    """left ≤ right."""
    return Comparison(_exact(left), "<=", _exact(right), label)


def at_least(left: Any, right: Any, label: str = STATEMENT) -> Comparison:
    """left ≥ right. It is stored, and printed, as right ≤ left."""
    return at_most(right, left, label)


def less_than(left: Any, right: Any, label: str = STATEMENT) -> Comparison:
    """left < right."""
    return Comparison(_exact(left), "<", _exact(right), label)


def equal(left: Any, right: Any, label: str = STATEMENT) -> Comparison:
    """left = right."""
    return Comparison(_exact(left), "=", _exact(right), label)


def ascending(label: str, *values: Any) -> list[Comparison]:
    """A displayed chain v_1 ≤ v_2 ≤ ..., link by link."""
    return [at_most(x, y, f"{label} (link {i})") for i, (x, y) in enumerate(pairwise(values), 1)]
