"""Where independent tasks run: here, on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from importlib.util import find_spec
from typing import Any, TypeVar

from exactvol.errors import ExactVolError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Python's process pool refuses more there.
MOST_WINDOWS_WORKERS = 61


def require_extra(extra: str, option: str, modules: Sequence[str]) -> None:
    """Refuse an option whose optional packages are missing, with the command that installs them."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise ExactVolError(
            f"{option} needs the optional extra '{extra}'; install it with: "
            f"{sys.executable} -m pip install {' '.join(missing)}"
        )


def _start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, and never outlives it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def locally(function: Callable[[Task], Result], tasks: Sequence[Task], jobs: int) -> Iterator[tuple[Task, Result]]:
    """Each task with its result, in the order they finish."""
    jobs = min(jobs, len(tasks), MOST_WINDOWS_WORKERS if sys.platform == "win32" else jobs)
    if jobs <= 1:
        yield from ((task, function(task)) for task in tasks)
        return
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, _start_worker)
    try:
        futures = {pool.submit(function, task): task for task in tasks}
        yield from ((futures[future], future.result()) for future in as_completed(futures))
    except BrokenProcessPool:
        raise ExactVolError("a worker process was killed, perhaps for memory; run again with fewer --jobs") from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown()


def on_cluster(
    function: Callable[[Task], Result], tasks: Sequence[Task], address: str, waiting: Callable[[str], None]
) -> Iterator[tuple[Task, Result]]:
    """The same on a Dask cluster, whose scheduler runs again whatever a lost worker held."""
    require_extra("cluster", "--scheduler", ["distributed"])
    dask: Any = __import__("distributed")
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)  # it would log a traceback for each fault that is reported below
    try:
        with dask.Client(address, timeout=5, set_as_default=False) as client:
            if not client.nthreads():
                waiting(f"the scheduler at {address} has no workers yet; waiting for one")
            futures = dict(zip(client.map(function, list(tasks), pure=False), tasks))
            for future in dask.as_completed(list(futures), loop=client.loop):
                yield futures[future], future.result()
    except ExactVolError:
        raise
    except Exception as error:
        raise ExactVolError(
            f"the cluster at {address} failed ({type(error).__name__}: {error}); check that `dask scheduler` "
            "runs there and that its workers have this version of exactvol"
        ) from None
    finally:
        logger.setLevel(level)
