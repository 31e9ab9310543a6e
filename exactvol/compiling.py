"""Integer loops compiled by numba, and threads to run them on. numba is loaded by the first loop that is called.

Python raises Ctrl-C in the main thread alone, and numba does not survive one while it loads or compiles. So it does
both in another thread, which always finishes. The caller meanwhile calls `look`, which may raise to stop the wait.
"""

import _thread
import atexit
import hashlib
import logging  # noqa: F401 (numba needs its lock to load, so a fork must take ours first: it takes the newest first)
import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial, update_wrapper
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from exactvol.budget import SECONDS_BETWEEN_LOOKS
from exactvol.errors import InputError
from exactvol.system import cores

T = TypeVar("T")
U = TypeVar("U")
Array = Any  # a numpy array of integers
Look = Callable[[], object]

# Python hands out the work, and cannot keep more threads than this busy.
MOST_THREADS = 4

_loading = _thread.RLock()
_running: set[object] = set()

if hasattr(os, "register_at_fork"):  # a child must not inherit half of a compilation
    os.register_at_fork(before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release)
    os.register_at_fork(after_in_child=_running.clear)


@atexit.register
def _finish() -> None:
    """Machine code must not be unloaded while it runs, and what is being compiled should reach the cache."""
    with suppress(KeyboardInterrupt):
        while _running:
            time.sleep(SECONDS_BETWEEN_LOOKS)


class _Task(Generic[T]):
    """A call in a thread of its own. `Thread` and `Future` have locks that Ctrl-C can leave held, and these do not."""

    def __init__(self, call: Callable[[], T]) -> None:
        self.call, self.process = call, os.getpid()
        self.outcome: SimpleQueue[T | BaseException] = SimpleQueue()
        try:
            _thread.start_new_thread(self._run, ())
        except RuntimeError:  # the system has no thread to give
            self._run()

    def _run(self) -> None:
        try:
            _running.add(self)
            self.outcome.put(self.call())
        except BaseException as error:
            self.outcome.put(error)
        finally:
            _running.discard(self)

    def result(self, look: Look) -> T:
        while os.getpid() == self.process:
            try:
                outcome = self.outcome.get(timeout=SECONDS_BETWEEN_LOOKS)
            except Empty:
                pass
            else:
                if isinstance(outcome, BaseException):
                    raise outcome
                return outcome
            look()
        return self.call()  # a fork copies no other thread


def _load(call: Callable[[], T], look: Look) -> T:
    def alone() -> T:
        with _loading:
            return call()

    return _Task(alone).result(look)


_loaded: dict[str, Any] = {}


def is_loaded() -> bool:
    """Whether the time that numba takes to load has been spent already."""
    return bool(_loaded)


def can_compile(look: Look = lambda: None) -> bool:
    """Load numba and numpy. False under NUMBA_DISABLE_JIT: the loops rely on wrap-around, so take their plain twins."""
    if not _loaded:
        _loaded["numba"] = _load(partial(import_module, "numba"), look)
    return not _loaded["numba"].config.DISABLE_JIT


@cache
def _checked_cache() -> Any:
    """numba's cache, except that a file which cannot be read, trusted or written is a miss."""
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys
    from numba.core.serialize import dumps

    class CheckedCache(FunctionCache):  # type: ignore[misc]
        def _digest(self, key: object, code: bytes) -> bytes:
            """Damaged code may still load. And on a full disk a new index may name the code of an older source."""
            return hashlib.sha256(repr((key, self._impl.locator.get_source_stamp())).encode() + code).digest()

        def load_overload(self, signature: object, context: Any) -> Any:
            """numba would first load all that it needs to compile, which takes as long as importing it."""
            rtsys.initialize(context)
            key = self._index_key(signature, context.codegen())
            with suppress(Exception):  # reading a damaged pickle can raise anything
                digest, code = self._cache_file.load(key)
                if digest == self._digest(key, code):
                    return self._impl.rebuild(context, pickle.loads(code))
            return None

        def _save_overload(self, signature: object, result: Any) -> None:
            if self._impl.check_cachable(result):
                key, code = self._index_key(signature, result.codegen), dumps(self._impl.reduce(result))
                for prepare in (self._impl.locator.ensure_cache_path, self.flush):  # flushing drops a damaged index
                    with suppress(Exception):
                        prepare()
                        self._cache_file.save(key, (self._digest(key, code), code))
                        return

    return CheckedCache


def _kind(value: Any) -> object:
    """All that numba's type of the value depends on. Finding the type of an array takes longer than a short loop."""
    if getattr(value, "ndim", 0):
        return value.dtype, value.ndim, value.flags.num
    return _loaded["numba"].typeof(value)


class _Loop:
    def __init__(self, function: Callable[..., Any], look: Look, options: dict[str, bool]) -> None:
        update_wrapper(self, function)
        self.py_func, self.look, self.options = function, look, options
        self.ready: set[object] = set()

    @cached_property
    def dispatcher(self) -> Any:
        found = _loaded["numba"].njit(nogil=True, error_model="numpy", **self.options)(self.py_func)
        with suppress(RuntimeError, OSError):  # there is no place to write
            found._cache = _checked_cache()(self.py_func)
        return found

    @property
    def _numba_type_(self) -> Any:
        """This lets one loop call another."""
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        if not can_compile(self.look):
            raise InputError(f"{self.py_func.__name__} runs only as machine code; unset NUMBA_DISABLE_JIT")
        if (kinds := tuple(map(_kind, arguments))) not in self.ready:
            signature = tuple(map(_loaded["numba"].typeof, arguments))
            _load(lambda: self.dispatcher.compile(signature), self.look)
            self.ready.add(kinds)
        return self.dispatcher(*arguments)


def compiled(function: Callable[..., T], look: Look = lambda: None, **options: bool) -> Callable[..., T]:
    """Machine code that runs without the interpreter's lock. It is kept on disk if there is a place to write it."""
    return _Loop(function, look, options)


def in_threads(function: Callable[[T], U], items: Iterable[T], look: Look = lambda: None) -> Iterator[U]:
    """`map` on the cores, in order. Each call must be short and change nothing: it runs on if the caller stops."""
    threads, running = min(cores(), MOST_THREADS), deque[_Task[U]]()
    for item in items:
        running.append(_Task(partial(function, item)))
        if len(running) > threads:
            yield running.popleft().result(look)
    while running:
        yield running.popleft().result(look)
