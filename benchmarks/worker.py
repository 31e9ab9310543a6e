"""One measurement in a fresh process: `python -m benchmarks.worker JOB FAMILY KIND N` prints seconds and value."""

import json
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module
from statistics import median
from time import perf_counter
from typing import Any

import exactvol
from benchmarks.instances import instance, polytope
from exactvol import Hull, paper
from exactvol.numerals import fraction_text


def _qhull(family: str, data: Any) -> float:
    import numpy as np
    from scipy.spatial import ConvexHull, HalfspaceIntersection

    shape = polytope(family, data)
    if isinstance(shape, Hull):
        return float(ConvexHull(np.array(shape.points, dtype=float)).volume)
    rows = np.array([[*a, -b] for a, b in zip(shape.A, shape.b)], dtype=float)
    inside = np.array(data[1][0], dtype=float) / 2
    return float(ConvexHull(HalfspaceIntersection(rows, inside).intersections).volume)


def _algorithm_2(a: list[int], delta: str, method: str) -> Fraction:
    return paper.two_ball_fptas([Fraction(x, 2 * sum(a)) for x in a], "3/4", delta, method=method)


def _exact(family: str, data: Any) -> Fraction:
    if family == "weights":
        return exactvol.knapsack_dual_volume(data)
    return exactvol.intersection_volume(data) if family in ("balls", "ball in box") else exactvol.hull_volume(data)


def _bounds(eps: str, family: str, data: Any) -> bool:
    """The bounds themselves can be too long to hand back."""
    found = (exactvol.knapsack_dual_bounds if family == "weights" else exactvol.intersection_bounds)(data, eps)
    return found.upper > 0


def _estimate(eps: str, family: str, data: Any) -> int:
    found = exactvol.estimate_volume(data, eps=eps)
    return found.samples if found.lower else 0


JOBS: dict[str, Callable[[str, Any], Any]] = {
    "exact": _exact,
    **{f"bounds {eps}": partial(_bounds, eps) for eps in ("1e-2", "1e-3", "1e-6", "1e-10")},
    **{f"estimate {eps}": partial(_estimate, eps) for eps in ("0.01", "0.02", "0.05", "0.1", "0.2", "0.25")},
    "qhull": _qhull,
    "count": lambda family, a: paper.count_large_sets([*a[1:], a[0] + sum(a) % 2]),
    "algorithm-1": lambda family, a: paper.knapsack_dual_fptas(a, "1/2"),
    "algorithm-2": lambda family, a: _algorithm_2(a, "1/2", "product"),
    "product": lambda family, a: _algorithm_2(a, "1", "product"),
    "loop": lambda family, a: _algorithm_2(a, "1", "loop"),
}


def main(job: str, family: str, kind: str, n: str) -> None:
    """Imports are not timed. Work of less than half a second is repeated, and the median taken."""
    import_module("scipy.spatial" if job == "qhull" else "numpy")
    data = instance(family, kind, int(n))
    times: list[float] = []
    while sum(times) < 0.5:
        start = perf_counter()
        value = JOBS[job](family, data)
        times.append(perf_counter() - start)
    text = repr(value) if isinstance(value, float) else fraction_text(value)
    print(json.dumps({"seconds": median(times), "value": text}))


if __name__ == "__main__":
    main(*sys.argv[1:])
