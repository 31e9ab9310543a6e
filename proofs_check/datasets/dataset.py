"""What a dataset is: a list of cases, and a function that makes one record from each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from exactvol.errors import ExactVolError
from exactvol.numerals import decimal_text, jsonable
from exactvol.results import Enclosure
from proofs_check.language.draw import Draw
from proofs_check.running.checking import Data

SEED = 160706173

COMMON_FIELDS = {
    "id": "the dataset's name and the record's number; it never changes its meaning",
    "method": "the method that gave the value",
    "confirmed_by": "the independent method that confirmed it",
    "confirmation": "`exact` if that method gave the same rationals; `within X` if it gave bounds of relative "
    "width at most X that hold the value, or meet the record's own bounds. Those are certified, except that "
    "`monte-carlo` gives an interval that misses the volume with a risk of 1e-9, and is no certificate",
}
# What earlier editions wrote where they had no second method. Withdrawn records keep it.
UNCONFIRMED = {"confirmed_by": "none", "confirmation": "none"}


class Withdrawal(NamedTuple):
    """Why a case is no longer written, and the first edition without it."""

    reason: str
    edition: int


@dataclass(frozen=True)
class Dataset:
    """New cases go at the end of `cases`, since a record's place decides its id and its random stream.

    `released` is how many cases each earlier edition had, and `withdrawn` has the cases that are no longer
    written, by their index. `confirmed_from` is the first edition in which all the records had a second method.
    """

    name: str
    about: str
    fields: Mapping[str, str]
    cases: Sequence[tuple[Any, ...]]
    build: Callable[..., Data]
    released: Sequence[int] = (0,)
    withdrawn: Mapping[int, Withdrawal] = field(default_factory=dict)
    confirmed_from: int = 2

    def holds(self, index: int, edition: int) -> bool:
        """Whether that edition wrote this case."""
        size = self.released[edition - 1] if edition <= len(self.released) else len(self.cases)
        return index < size and (index not in self.withdrawn or edition < self.withdrawn[index].edition)

    @property
    def file(self) -> str:
        return f"{self.name.replace('-', '_')}.jsonl"

    def record(self, index: int) -> Data:
        name = f"{self.name}-{index + 1:04}"
        try:
            return {"id": name, **jsonable(self.build(Draw(SEED, name), *self.cases[index]))}
        except ExactVolError as error:
            raise ExactVolError(f"the record {name} cannot be computed: {error}") from None


def confirmed(value: Fraction | int, name: str, other: Fraction | int | Enclosure, eps: str = "") -> Data:
    """The fields that record an agreement. A disagreement stops everything: one method is wrong."""
    if not (other.lower <= value <= other.upper if isinstance(other, Enclosure) else other == value):
        raise ExactVolError(f"{name} contradicts the value {decimal_text(value)}; run proofs-check to find the fault")
    return {"confirmed_by": name, "confirmation": f"within {eps}" if eps else "exact"}
