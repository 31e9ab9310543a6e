"""Settings that belong to the whole process, borrowed so that other threads find them as they left them."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint

from exactvol.system import cores

# Each thread reserves memory of its own that no estimate counts, so a large machine gets only a few.
MOST_FLINT_THREADS = 4

_precision_lock, _queue_for_precision, _collector_lock = threading.Lock(), threading.Lock(), threading.Lock()


@contextmanager
def flint_threads(worthwhile: bool) -> Iterator[None]:
    """Spread big products over a few cores. All threads share FLINT's pool, so only a lone one may resize it."""
    before = flint.ctx.threads
    if resize := worthwhile and threading.active_count() == 1:
        flint.ctx.threads = max(before, min(cores(), MOST_FLINT_THREADS))
    try:
        yield
    finally:
        if resize:
            flint.ctx.threads = before


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Arb's precision, for one thread at a time. Keep the block short: the queue makes threads take turns."""
    with _queue_for_precision:
        _precision_lock.acquire()
    try:
        with flint.ctx.workprec(bits):
            yield
    finally:
        _precision_lock.release()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Spare Python's collector millions of containers with no cycles. The thread that stops it starts it again."""
    with _collector_lock:
        was_running = gc.isenabled()
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            with _collector_lock:
                gc.enable()
