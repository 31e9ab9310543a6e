"""Two ways to one answer that take turns, for when the cost of one cannot be foreseen. Whichever ends first wins."""

from collections.abc import Callable, Generator
from time import monotonic
from typing import Generic, TypeVar

from exactvol.budget import meanwhile, room
from exactvol.errors import LimitError

T = TypeVar("T")


class _OverError(Exception):
    """Stops the work, since some race around it has been decided."""


class _Rival(Generic[T]):
    def __init__(self, steps: Generator[float, None, T]) -> None:
        self.steps, self.start, self.patience = steps, monotonic(), 0.0
        self.outcome: list[T | LimitError] = []

    def step(self) -> None:
        before = monotonic()
        try:
            self.patience = next(self.steps)
        except StopIteration as stop:
            self.outcome.append(stop.value)
        except LimitError as error:
            self.outcome.append(error)
        self.start += monotonic() - before

    def has_won(self) -> bool:
        return bool(self.outcome) and not isinstance(self.outcome[0], LimitError)

    def turn(self) -> None:
        while not self.outcome and monotonic() - self.start >= self.patience:
            self.step()
        if self.has_won():
            raise _OverError


def first_of(work: Callable[[], T], steps: Generator[float, None, T]) -> T:
    """Each of the rival's `steps` yields how long the work may run in all before the next. Turns change at a `tick`.

    If one of the two is refused the other goes on alone, but not a rival that would have waited past the limit.
    """
    rival = _Rival(steps)
    try:
        rival.turn()
        with meanwhile(rival.turn):
            return work()
    except _OverError:
        if not rival.has_won():
            raise
    except LimitError as error:
        refusal = LimitError(*error.args)  # the copy lets the work's memory go
    while not rival.outcome and rival.patience < room(ask_system=False).seconds:
        rival.step()
    if not rival.outcome:
        raise refusal
    if isinstance(answer := rival.outcome[0], LimitError):
        raise answer
    return answer
