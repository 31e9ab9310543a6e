"""Limits on time and memory, the choice of a method by its cost, and progress reports.

FLINT and GMP abort the process when memory runs out, so each method states its cost before it starts.
Work whose cost cannot be foreseen runs under a `Meter`. Floats here choose or refuse a method; they
never reach a volume.
"""

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from time import monotonic
from typing import NamedTuple

import flint

from exactvol.errors import InputError, LimitError

MB = 10**6
RAISE_LIMITS = "or raise the limits with --max-memory and --max-seconds (in Python, exactvol.limits)"


class Cost(NamedTuple):
    """Seconds and bytes, as an estimate or as a limit."""

    seconds: float
    memory: float

    def __str__(self) -> str:
        size = f"{self.memory / MB:.0f} MB" if self.memory < 1e9 else f"{self.memory / 1e9:.3g} GB"
        return f"{self.seconds:.3g} s and {size}"


DEFAULT_LIMITS = Cost(seconds=300, memory=2000 * MB)
Reporter = Callable[[str, float | None], None]

_limits = ContextVar("limits", default=DEFAULT_LIMITS)
reporter: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


@contextmanager
def limits(*, memory: float | None = None, seconds: float | None = None) -> Iterator[None]:
    """Within the block, allow each computation `memory` bytes and `seconds` seconds."""
    old = _limits.get()
    new = Cost(old.seconds if seconds is None else seconds, old.memory if memory is None else memory)
    if not all(isinstance(limit, int | float) and limit > 0 for limit in new):
        raise InputError("limits must be positive numbers: bytes of memory, and seconds")
    token = _limits.set(new)
    try:
        yield
    finally:
        _limits.reset(token)


def capped(count: int) -> float:
    """A count of any size as a float that can still be multiplied by a few others."""
    return float(min(count, 10**60))


def _allowance() -> Cost:
    """The user's limits, with memory cut to what the system will really give."""
    import psutil

    usage = psutil.Process().memory_info()
    room = [_limits.get().memory, psutil.virtual_memory().available]
    if sys.platform != "win32":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                # Threads and late imports reserve address space that no estimate counts.
                room.append(cap - usage.vms - min(300 * MB, cap // 5))
    with suppress(OSError, ValueError):
        room.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - usage.rss)
    return Cost(_limits.get().seconds, max(0, min(room)))


def fits(cost: Cost) -> bool:
    """Whether work of this cost may start."""
    limit = _limits.get() if cost.memory < 16 * MB else _allowance()
    return cost.seconds <= limit.seconds and cost.memory <= limit.memory


def require(cost: Cost, work: str, instead: str = "use a smaller input") -> None:
    """Refuse `work` unless it fits; `instead` names a way out."""
    if not fits(cost):
        amount = "more than" if max(cost) > 1e50 else "about"
        cause = f"{work} needs {amount} {cost}, and the limits are {_allowance()}"
        raise LimitError(cause, instead, RAISE_LIMITS)


def cheapest(costs: Mapping[str, Cost]) -> str:
    """The quickest method that fits or, if none does, the one that comes closest."""
    for name in sorted(costs, key=costs.__getitem__):
        if fits(costs[name]):
            return name
    limit = _limits.get()
    return min(costs, key=lambda name: max(need / room for need, room in zip(costs[name], limit)))


def check_method(method: str, names: tuple[str, ...]) -> None:
    """Refuse a method that is neither `auto` nor one of `names`."""
    if method != "auto" and method not in names:
        raise InputError(f"there is no method {method!r} here; choose from auto, {', '.join(names)}")


class Meter:
    """Reports the progress of one computation, and stops it once it outgrows the limits."""

    def __init__(self, work: str) -> None:
        self.work = work
        self._start = monotonic()
        self._next_look = self._start + 0.05
        self._ceiling: float | None = None

    def tick(self, done: float = 0, total: float = 0) -> None:
        """Call often; it is cheap. `done` of `total` steps are finished, if that is known."""
        if (now := monotonic()) < self._next_look:
            return
        import psutil

        self._next_look = now + 0.05
        used = psutil.Process().memory_info().rss
        if self._ceiling is None:
            self._ceiling = used + _allowance().memory
        late = now - self._start > _limits.get().seconds
        if late or used > self._ceiling:
            spent = Cost(now - self._start, used)
            cause = f"{self.work} outgrew its {'time' if late else 'memory'} limit after {spent}"
            raise LimitError(cause, "use a smaller input", RAISE_LIMITS)
        if report := reporter.get():
            report(self.work, done / total if total else None)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def flint_threads(worthwhile: bool) -> Iterator[None]:
    """Let FLINT spread big products over a few cores, and put its setting back afterwards."""
    before = flint.ctx.threads
    if worthwhile:
        flint.ctx.threads = max(before, min(cores(), 4))
    try:
        yield
    finally:
        if worthwhile:
            flint.ctx.threads = before
