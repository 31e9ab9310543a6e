"""Limits on time and memory: one clock and one allowance for each call, over all its stages.

FLINT and GMP abort the process when memory runs out, so each method states its `Cost` before it starts.
Costs are fits to measured runs, and every long loop also calls `tick`. Floats here choose or refuse a
method; they never reach a volume.
"""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from io import IOBase
from time import monotonic
from typing import NamedTuple, ParamSpec, TypeVar

from exactvol.errors import InputError, LimitError, spelt
from exactvol.interrupts import guarded, raise_if_held
from exactvol.system import free_bytes, resident_bytes

T = TypeVar("T")
P = ParamSpec("P")
Reporter = Callable[[str, float | None], None]

MB = 10**6
# Asking the system about memory costs more than allocating this much.
SMALL_MEMORY = 16 * MB
# Often enough to stop promptly, and seldom enough that looking costs nothing.
SECONDS_BETWEEN_LOOKS = 0.05
# Counts are cut here, which leaves a float room for a few more factors. No limit comes near.
LARGEST_COUNT = 10**60


class Cost(NamedTuple):
    """Seconds and bytes, as an estimate or as a limit."""

    seconds: float
    memory: float

    def parts(self) -> tuple[str, str]:
        size = f"{self.memory / MB:.3g} MB" if self.memory < 999.5 * MB else f"{self.memory / 1000 / MB:.3g} GB"
        return f"{self.seconds:.3g} s", size


DEFAULT_LIMITS = Cost(seconds=300, memory=2000 * MB)


@dataclass
class _Call:
    start: float
    next_look: float
    report: Reporter | None
    first_resident: int | None = None

    def bytes_used(self) -> int:
        """How much the process has grown since this was first asked."""
        resident = resident_bytes()
        self.first_resident = min(self.first_resident or resident, resident)
        return resident - self.first_resident


class _State(NamedTuple):
    limits: Cost
    call: _Call | None
    turn: Callable[[], None] | None = None


_OUTSIDE = _State(DEFAULT_LIMITS, None)
_state = ContextVar("limits and clock", default=_OUTSIDE)


class _Block(IOBase):
    """Changes the state for a `with` block, or for each call of a function that it decorates.

    Ctrl-C can stop an `__exit__` written in Python before its first line. That of `IOBase` is in C, as is the
    `close` that it calls here. A decorated function runs in a copy of the context, so nothing needs undoing.
    """

    closed = True  # or the collector would call `close` again

    def __init__(self, change: Callable[[_State], _State]) -> None:
        self.change = change

    def __enter__(self) -> None:  # type: ignore[override]
        before = _state.get()
        try:
            self.close = partial(_state.reset, _state.set(self.change(before)))  # type: ignore[method-assign]
        except BaseException:
            _state.set(before)
            raise

    def __call__(self, function: Callable[P, T]) -> Callable[P, T]:
        return guarded(function, lambda: _state.set(self.change(_state.get())))


def limits(*, memory: float | None = None, seconds: float | None = None) -> _Block:
    """Within the block, and in this thread only, allow each call `memory` bytes and `seconds` seconds."""

    def change(state: _State) -> _State:
        old = state.limits
        new = Cost(old.seconds if seconds is None else seconds, old.memory if memory is None else memory)
        if not all(isinstance(limit, int | float) and limit > 0 for limit in new):
            raise InputError("limits must be positive numbers: bytes of memory, and seconds")
        return _State(new, None)

    return _Block(change)


def one_call(report: Reporter | None = None) -> _Block:
    """Start the clock, unless an outer call has. Every public function runs under this."""

    def change(state: _State) -> _State:
        return state._replace(call=state.call or _Call(monotonic(), monotonic() + SECONDS_BETWEEN_LOOKS, report))

    return _Block(change)


def meanwhile(turn: Callable[[], None]) -> _Block:
    """Within the block, call `turn` at each look at the clock. It runs as if outside the block, and may raise."""

    def change(state: _State) -> _State:
        def outside() -> None:
            with _Block(lambda _: state._replace(call=call)):
                turn()

        call = state.call or _Call(monotonic(), monotonic() + SECONDS_BETWEEN_LOOKS, None)
        return _State(state.limits, call, outside)

    return _Block(change)


def capped(count: int) -> float:
    """A count of any size as a float."""
    return float(min(count, LARGEST_COUNT))


def room(ask_system: bool = True) -> Cost:
    """What is left of the limits, with memory cut to what the system will really give."""
    (seconds, memory), call, _ = _state.get()
    if call:
        seconds -= monotonic() - call.start
    if ask_system:
        memory = min(memory - (call.bytes_used() if call else 0), free_bytes())
    return Cost(max(seconds, 0), max(memory, 0))


def fits(cost: Cost) -> bool:
    """Whether work of this cost may start."""
    left = room(ask_system=cost.memory >= SMALL_MEMORY)
    return cost.seconds <= left.seconds and cost.memory <= left.memory


def refusal(cause: str, instead: str = "use a smaller input") -> LimitError:
    how = spelt("--max-memory and --max-seconds", "exactvol.limits(memory=..., seconds=...)")
    return LimitError(cause, instead, f"or raise the limits with {how}")


def require(cost: Cost, work: str, instead: str = "use a smaller input") -> None:
    """Refuse `work` unless it fits, and say which limits it would pass; `instead` names a way out."""
    left = room(ask_system=cost.memory >= SMALL_MEMORY)
    if passed := [i for i in range(2) if cost[i] > left[i]]:
        amount = "more than" if max(cost) > LARGEST_COUNT**0.8 else "about"  # a capped count, times its price
        needed, given = (" and ".join(side.parts()[i] for i in passed) for side in (cost, left))
        raise refusal(f"{work} needs {amount} {needed}, and the limits leave {given}", instead)


def tick(work: str, done: float = 0, total: float = 0) -> None:
    """Stop the call if it has outgrown its limits, and report `done` of `total` steps. It is cheap: call often."""
    if not (call := _state.get().call) or (now := monotonic()) < call.next_look:
        return
    call.next_look = now + SECONDS_BETWEEN_LOOKS
    raise_if_held()
    if not all(left := room()):
        spent = " and ".join(Cost(now - call.start, call.bytes_used()).parts())
        raise refusal(f"{work} outgrew its {'memory' if left.seconds else 'time'} limit after {spent}")
    if call.report:
        call.report(work, done / total if total else None)
    if turn := _state.get().turn:
        turn()


def paced(items: Iterable[T], work: str, total: int = 0) -> Iterator[T]:
    """The items, with a `tick` before each."""
    total = len(items) if isinstance(items, Sized) else total
    for done, item in enumerate(items):
        tick(work, done, total)
        yield item
