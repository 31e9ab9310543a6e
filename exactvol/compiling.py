"""Integer loops compiled by numba, and threads to run them on. Only large work imports this module."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import numba

from exactvol.system import cores

T = TypeVar("T")
U = TypeVar("U")
Array = Any  # a numpy array of integers

# Python hands out the work, and cannot keep more threads than this busy.
MOST_THREADS = 4


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Machine code that runs without the interpreter's lock. It is kept on disk if there is a place to write it."""
    loop: Callable[..., Any]
    try:
        loop = numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:
        loop = numba.njit(nogil=True, error_model="numpy")(function)
    return loop


def in_threads(function: Callable[[T], U], items: Iterable[T]) -> Iterator[U]:
    """`map` on the cores, in order. Each call must be short, since only the caller's thread watches the limits."""
    threads, running = min(cores(), MOST_THREADS), deque[Future[U]]()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
