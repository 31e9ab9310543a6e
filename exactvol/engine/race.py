"""Ways to one answer that take turns, for when the cost of one cannot be foreseen. Whichever ends first wins."""

from collections.abc import Callable, Generator
from math import inf
from time import monotonic
from typing import Generic, TypeVar, cast

from exactvol.budget import meanwhile, room
from exactvol.errors import LimitError

T = TypeVar("T")
U = TypeVar("U")


class _OverError(Exception):
    """Stops the work, since a rival has won."""


def timed(steps: Generator[U, None, T], patience: Callable[[U, float], float]) -> Generator[float, None, T]:
    """The steps as a rival's, whose patience follows from what the last one yielded and how long they all took."""
    used = 0.0
    while True:
        start = monotonic()
        try:
            yielded = next(steps)
        except StopIteration as stop:
            return cast("T", stop.value)
        used += monotonic() - start
        yield patience(yielded, used)


class Race(Generic[T]):
    """One piece of work and its rivals. Each step of a rival yields its patience: how long the work may run in all
    before the next. Turns change at a `tick`, and the least patient rival goes first."""

    def __init__(self) -> None:
        self.patience: dict[Generator[float, None, T], float] = {}
        self.answers: list[T] = []
        self.start = monotonic()  # moved on by the rivals' time, so that the work's own is measured from it

    def enter(self, rival: Generator[float, None, T]) -> None:
        """The work may do this as it runs."""
        self.patience[rival] = 0

    def _step_if_due(self, seconds: float) -> bool:
        if self.answers or min(self.patience.values(), default=inf) > seconds:
            return False
        rival, before = min(self.patience, key=self.patience.__getitem__), monotonic()
        try:
            self.patience[rival] = next(rival)
        except StopIteration as stop:
            self.answers.append(stop.value)
        except LimitError:
            del self.patience[rival]
        self.start += monotonic() - before
        return True

    def _turn(self) -> None:
        while self._step_if_due(monotonic() - self.start):
            pass
        if self.answers:
            raise _OverError

    def run(self, work: Callable[[], T]) -> T:
        """If one is refused the others go on, but not a rival that would have waited past the limit."""
        try:
            self._turn()
            with meanwhile(self._turn):
                return work()
        except _OverError:
            return self.answers[0]
        except LimitError as error:
            refusal = LimitError(*error.args)  # the copy lets the work's memory go
        left = room(ask_system=False).seconds
        while self._step_if_due(left):
            pass
        if not self.answers:
            raise refusal
        return self.answers[0]
