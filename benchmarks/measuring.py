"""Running each tool on one instance, with its time, its peak memory and its value."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from benchmarks import peers
from exactvol.numerals import jsonable, parse_number
from exactvol.shapes import Polytope


class Result(NamedTuple):
    seconds: float
    megabytes: float
    value: Fraction


class Stopwatch:
    """Runs commands under GNU time, within one allowance of seconds for them all."""

    def __init__(self, allowance: float) -> None:
        self.allowance, self.seconds, self.megabytes = allowance, 0.0, 0.0

    def __call__(self, command: Sequence[str]) -> str:
        wrapped = ["time", "-f", "%M", "timeout", f"{max(self.allowance - self.seconds, 0.01):.2f}", *command]
        start = perf_counter()
        done = subprocess.run(wrapped, capture_output=True, text=True, check=True)
        self.seconds += perf_counter() - start
        self.megabytes = max(self.megabytes, int(done.stderr.split()[-1]) * 1024 / 1e6)
        return done.stdout


def _measured(allowance: float, work: Callable[[Stopwatch], Fraction]) -> Result | None:
    """None when the tool ran out of time, refused or crashed."""
    watch = Stopwatch(allowance)
    try:
        value = work(watch)
    except subprocess.CalledProcessError:
        return None
    return Result(watch.seconds, watch.megabytes, value)


def _worker(module: str, arguments: Sequence[object], allowance: float) -> Result | None:
    watch = Stopwatch(allowance)
    try:
        found = json.loads(watch([sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]))
    except subprocess.CalledProcessError:
        return None
    return Result(found["seconds"], watch.megabytes, parse_number(found["value"]))


def in_process(job: str, family: str, kind: str, n: int, allowance: float = 120) -> Result | None:
    """A call of the library, or of Qhull, without the start of Python."""
    return _worker("worker", (job, family, kind, n), allowance)


def engine_worker(tool: str, seed: int, family: str, allowance: float) -> Result | None:
    """The same for a general polytope, by the library or PyNormaliz."""
    return _worker("engine_worker", (tool, seed, family), allowance)


def command(words: Sequence[str], allowance: float = 120, repeats: int = 3) -> Result | None:
    """The whole `exactvol` command, from its start to its end: the median run. A refusal counts as volume 0."""

    def work(watch: Stopwatch) -> Fraction:
        script = '"$@" --json || { test $? = 2 && echo \'{"volume": "0"}\'; }'
        program = str(Path(sys.executable).with_name("exactvol"))
        return parse_number(json.loads(watch(["sh", "-c", script, "sh", program, *words]))["volume"])

    first = _measured(allowance, work)
    if first is None or first.seconds > 1:
        return first
    runs = sorted(filter(None, [first, *(_measured(allowance, work) for _ in range(repeats - 1))]))
    return runs[len(runs) // 2]


def command_on(family: str, data: Any) -> Result | None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.json")
        path.write_text(json.dumps(jsonable(data)))
        words = {"weights": ["knapsack-dual", "--file"], "balls": ["intersect", "--file"]}.get(family, ["volume"])
        return command([*words, str(path)])


def peer(name: str, shape: Polytope, allowance: float) -> Result | None:
    """`lrs`, or `Normaliz` with the method that it picks."""
    volume = peers.lrs_volume if name == "lrs" else partial(peers.normaliz_volume, options=())
    return _measured(allowance, lambda watch: volume(shape, run=watch))
