"""The longest gap between two looks at the clock: `python -m benchmarks.gaps [SECONDS [WORD]]`.

Each job whose name has WORD starts under the default limits, so that large work is not refused. After SECONDS the clock
jumps past the limit, and the clean-up counts as a last gap. Long products are cut up as they are near the limit.
Time spent waiting for a busy machine is left out.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, process_time
from typing import Any
from unittest.mock import patch

import exactvol
from benchmarks.families import FAMILIES, SPECIAL
from benchmarks.instances import instance
from benchmarks.worker import JOBS
from exactvol import advising, budget, long_products
from proofs_check.language.draw import Draw

# The limit holds to about this.
LONG_GAP = 1.0


class Watch:
    """Stands in for the clock, and notes the longest time between two ticks."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self.start = seconds, process_time()
        self.last, self.longest = (monotonic(), self.start, "the start"), (0.0, "")

    def note(self, place: str) -> None:
        wall, used, before = self.last
        self.last = monotonic(), process_time(), place
        if (gap := min(self.last[0] - wall, self.last[1] - used)) > self.longest[0]:
            self.longest = gap, f"{before} to {place}"

    def __call__(self) -> float:
        frame = sys._getframe(1)
        if frame.f_code is budget.tick.__code__:
            while frame.f_back and frame.f_globals is vars(budget):
                frame = frame.f_back
            self.note(f"{frame.f_globals['__name__'].removeprefix('exactvol.')}:{frame.f_lineno}")
        return monotonic() + (budget.DEFAULT_LIMITS.seconds if self.last[1] - self.start > self.seconds else 0)


def _by(function: Callable[..., Any], method: str, *rest: str) -> Callable[[str, Any], Any]:
    return lambda family, data: function(data, *rest, method=method)


def _sampled(family: str, data: Any) -> Any:
    shapes = {"weights": exactvol.KnapsackDual, "points": exactvol.Hull}
    return exactvol.estimate_volume(shapes.get(family, list)(data))


# Each method on sizes that end within seconds, which shows its late stages, and near the largest that it accepts.
ROADS: list[tuple[str, Callable[[str, Any], Any], str, str, tuple[int, ...]]] = [
    ("table", _by(exactvol.knapsack_dual_volume, "table"), "weights", "up to 1000", (500, 2000, 3000)),
    ("halves", _by(exactvol.knapsack_dual_volume, "halves"), "weights", "64 bits", (40, 45)),
    ("halves", _by(exactvol.knapsack_dual_volume, "halves"), "weights", "equal", (20000,)),
    ("limbs", _by(exactvol.knapsack_dual_volume, "limbs"), "weights", "64 bits", (50,)),
    ("enumeration", _by(exactvol.knapsack_dual_volume, "enumeration"), "weights", "64 bits", (28,)),
    ("table", _by(exactvol.intersection_volume, "table"), "balls", "up to 100", (100, 300, 360)),
    ("halves", _by(exactvol.intersection_volume, "halves"), "balls", "64 bits", (38,)),
    ("enumeration", _by(exactvol.intersection_volume, "enumeration"), "balls", "64 bits", (24,)),
    ("gale", _by(exactvol.hull_volume, "gale"), "points", "", (60, 200)),
    ("algorithm 4", _by(exactvol.hull_volume, "paper"), "points", "", (20,)),
    ("engine", _by(exactvol.hull_volume, "engine"), "sphere", "", (20000,)),
    ("grid", _by(exactvol.knapsack_dual_bounds, "grid", "1e-6"), "weights", "64 bits", (1000,)),
    ("grid", _by(exactvol.knapsack_dual_bounds, "grid", "1e-6"), "weights", "equal to 5 digits", (1000,)),
    ("fourier", _by(exactvol.knapsack_dual_bounds, "fourier", "1e-10"), "weights", "64 bits", (1000, 100000)),
    ("fourier", _by(exactvol.intersection_bounds, "fourier", "1e-6"), "balls", "64 bits", (100, 1000)),
    ("bounds", JOBS["bounds 1e-3"], "weights", "30 orders", (10000,)),
    ("bounds", JOBS["bounds 1e-3"], "sliver", "64 bits", (300,)),
    ("laplace", _by(exactvol.intersection_bounds, "laplace", "1e-3"), "spread", "3 1", (15, 1000)),
    ("laplace", _by(exactvol.intersection_bounds, "laplace", "1e-2"), "spread", "4 1", (30,)),
    ("nested", _by(exactvol.intersection_bounds, "nested", "1e-2"), "spread", "3 1000000", (1000,)),
    ("staircase", _by(exactvol.intersection_bounds, "staircase", "1/2"), "spread", "3 1", (4, 6)),
    ("algorithm 1", JOBS["algorithm-1"], "weights", "up to 100", (4, 6)),
    ("algorithm 2", JOBS["algorithm-2"], "weights", "up to 100", (15, 30)),
    ("loop", JOBS["loop"], "weights", "up to 100", (6,)),
    ("count", JOBS["count"], "weights", "up to 100", (60,)),
    ("monte-carlo", _sampled, "weights", "64 bits", (1000,)),
    ("monte-carlo", _sampled, "spread", "3 1", (100,)),
    ("monte-carlo", _sampled, "points", "", (10,)),
]


def jobs(word: str, folder: Path) -> Iterator[tuple[str, Callable[[], Any]]]:
    for method, job, family, kind, sizes in ROADS:
        for n in sizes:
            if word in (name := f"{method}: {family} {kind}, {n}"):
                yield name, partial(job, family, instance(family, kind, n))
    for title, make in (FAMILIES | {title: make for title, (make, _) in SPECIAL.items()}).items():
        if word in (name := f"family: {title}"):
            yield name, partial(exactvol.measure, make(Draw("gaps", title)))
    if word in (name := "reading: 1000000 points"):
        (path := folder / "points.csv").write_text("".join(f"{i},{i % 997},{i % 89}\n" for i in range(999999)))
        yield name, partial(exactvol.read_polytope, path)


@patch.object(long_products, "SLOWDOWN", inf)
@patch.object(advising, "GRACE_SECONDS", 0)
def main(seconds: str = "1.5", word: str = "") -> None:
    with TemporaryDirectory() as folder:
        for name, job in jobs(word, Path(folder)):
            watch, end = Watch(float(seconds)), "the limit"
            with patch.object(budget, "monotonic", watch), suppress(exactvol.LimitError):
                job()
                end = "the answer"
            watch.note(end)
            gap, where = watch.longest
            used = process_time() - watch.start
            print(f"{'LONG' if gap > LONG_GAP else '':4} {gap:5.2f} s of {used:5.1f}  {name}: {where}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
