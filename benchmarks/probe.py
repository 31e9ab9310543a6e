"""Fixed calls that tell whether a mutant changes a result. They share no instance or judge with the claims.

Each returns what must not change or, for certified bounds, a dictionary of that and the two ends. The results are
plain numbers, so that the process that compares them never loads the library.
"""

import json
import random
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import exactvol
from exactvol import Halfspaces, Hull, KnapsackDual, paper
from exactvol.algorithms.large_set import reduction
from exactvol.engine.boundary import as_halfspaces, as_hull, boundary
from exactvol.engine.lattice_descent import lattice_descent_volume
from exactvol.medians import intersection_dimension
from exactvol.rationals import vector
from exactvol.shapes import as_balls
from proofs_check.judges.cutoffs import SHRUNK, constants
from proofs_check.judges.walks import signed_volume, triangulated_volume

DATA = Path(__file__).parent.parent / "data"
Call = Callable[[], object]
# Rounding outwards would hide the loss of a small term, so it is probed apart.
UNROUNDED = {"bounding.ROUNDING_SHARE": 0}
COMPILED_TERMS = {"bounds.laplace.series.COMPILED_FROM_WORK": 0}


def _records(name: str, most: int, step: int) -> list[dict[str, Any]]:
    found = map(json.loads, (DATA / f"{name}.jsonl").read_text().splitlines())
    return [record for record in found if record["n"] <= most][::-step]


def _with(values: Mapping[str, float], call: Call) -> object:
    with constants(values):
        return call()


def _exact(shape: Callable[[], Any], method: str, relative: bool = False) -> object:
    try:
        result = exactvol.measure(shape(), method=method, relative=relative)
    except exactvol.UnboundedError:
        return "unbounded"
    return [Fraction(value) for name, value in vars(result).items() if name != "method"]


def _bounds(function: Callable[..., exactvol.Enclosure], shape: Any, volume: str, eps: str, method: str) -> object:
    """The volume is "" where it is not known."""
    with constants(UNROUNDED):
        found = function(shape, eps, method=method)
    holds = found.lower <= Fraction(volume or found.lower) <= found.upper <= (1 + Fraction(eps)) * found.lower
    return {"fixed": (method == "auto" or found.method, holds), "ends": (Fraction(found.lower), Fraction(found.upper))}


def _rounded(a: Any, eps: str, method: str) -> object:
    found = exactvol.knapsack_dual_bounds(a, eps, method=method)
    with constants(UNROUNDED):
        inner = exactvol.knapsack_dual_bounds(a, eps, method=method)
    return found.lower <= inner.lower <= inner.upper <= found.upper <= (1 + Fraction(eps)) * found.lower


def _sampled(shape: Callable[[], Any], volume: str) -> object:
    found = exactvol.estimate_volume(shape(), 1, 150_000)
    return found.lower <= Fraction(volume) <= found.upper, found.upper < 2 * found.lower, found.confidence


def _of_weights() -> Iterator[Call]:
    for record in _records("knapsack_dual", 28, 7) + _records("knapsack_dual", 200, 1)[:9:2]:
        a, n, small = record["a"], record["n"], record["kind"] not in ("64 bits", "signed fractions")
        methods = {"auto": True, "table": small, "halves": n <= 28, "limbs": n <= 28, "enumeration": n <= 12}
        for method, fits in (methods | {"engine": n <= 7}).items():
            yield from [partial(_exact, partial(KnapsackDual, a), method)] if fits else []
        bounded = partial(_bounds, exactvol.knapsack_dual_bounds, a, record["volume"])
        yield from (
            partial(bounded, "1/2", "grid"),
            partial(_rounded, a, "1/3", "grid"),
            partial(_rounded, a, "1e-3", "auto"),
        )
        yield partial(bounded, "1e-6", "grid")
        yield partial(bounded, "1e-2" if n <= 28 else "1e-4", "fourier")
        yield from [partial(_sampled, partial(KnapsackDual, a), record["volume"])] if n <= 8 else []
    yield partial(_sampled, partial(KnapsackDual, [2] * 4), "35/24")


def _of_balls() -> Iterator[Call]:
    for record in _records("two_balls", 50, 9) + _records("k_balls", 5, 5):
        balls, n, two = record["balls"], record["n"], "k" not in record
        small = not record["kind"].startswith(("64 bits", "signed"))
        methods = {"auto": n <= 20, "table": two and small, "halves": two and n <= 20, "enumeration": two and n <= 12}
        for method, fits in (methods | {"engine": n <= 5}).items():
            yield from [partial(_exact, partial(list, balls), method)] if fits else []
        bounded = partial(_bounds, exactvol.intersection_bounds, balls, record["volume"])
        if two and n <= 25:
            yield partial(bounded, "9", "fourier")
            yield partial(bounded, "1/50", "fourier")
        if n <= 3 and record["kind"].endswith(("deep", "inside")) and len(balls) <= 3:
            yield partial(bounded, "1", "staircase")
        yield from [partial(_sampled, partial(list, balls), record["volume"])] if n <= 4 else []
    yield partial(_exact, lambda: [([0] * 80, 70), ([1, 2] * 40, 60)], "table")
    yield partial(_exact, lambda: [([0] * 14, 30000), ([211 * k + k * k for k in range(14)], 29000)], "table")


def _of_many_balls() -> Iterator[Call]:
    """The Laplace bounds in Arb and in the compiled loops, nested balls, and balls that barely meet."""
    draw = random.Random(1)
    for k, n, reach, eps in (2, 9, 6, "1/20"), (2, 30, 8, "1e-4"), (3, 16, 9, "1/3"), (3, 30, 6, "1/10"):
        centres = [[draw.randint(0, 999) for _ in range(n)] for _ in range(k)]
        radius = reach * max(sum(abs(x - y) for x, y in zip(p, q)) for p in centres for q in centres) // 10
        call = partial(_bounds, exactvol.intersection_bounds, [(p, radius) for p in centres], "", eps, "laplace")
        yield from (call, partial(_with, COMPILED_TERMS, call))
    yield partial(_exact, lambda: [([1, 2], 0), ([2, 2], 3)], "auto")
    for n in (2, 7, 40):
        balls = [([draw.randint(0, 9) for _ in range(n)], 900 * n * n + j) for j in range(3)]
        yield partial(_bounds, exactvol.intersection_bounds, balls, "", "1", "nested")
    for n in [2, 3, 4, 6] * 30:
        point, *centres = ([draw.randint(-3, 3) for _ in range(n)] for _ in range(draw.randint(4, 6)))
        balls = [(p, abs(sum(abs(x - y) for x, y in zip(p, point)) + draw.choice([-1, 0, 0, 0, 1]))) for p in centres]
        yield partial(intersection_dimension, as_balls(balls))
        yield from [partial(_exact, partial(list, balls), "auto", True)] if n <= 3 else []


def _of_special_shapes() -> Iterator[Call]:
    """Each as it is and with a near miss, and then small systems that are often flat, empty or unbounded."""
    for record in _records("special_shapes", 5, 1):
        if points := record.get("points"):
            shapes: list[Call] = [partial(Hull, part) for part in (points, points[1:], [*points, [0] * record["n"]])]
        else:
            A, b = record["A"], record["b"]
            shapes = [partial(Halfspaces, A[i:], b[i:]) for i in (0, 1)]
        yield from (partial(_exact, shape, "auto") for shape in shapes)
    draw = random.Random(2)
    for n in [1, 2, 2, 3, 3] * 60:
        normals = [[draw.randint(-2, 2) for _ in range(n)] for _ in range(n + draw.randint(0, 2))]
        A = normals + [[-x for x in row] for row in normals[: draw.choice([0, 1, 2, n, n + 1])]]
        yield partial(_exact, partial(Halfspaces, A, [draw.randint(-1, 3) for _ in A]), "auto", True)
        points = [[draw.randint(-1, 1) * (j + 2) for j in range(n)] for _ in range(draw.randint(1, 2 * n + 1))]
        yield partial(_exact, partial(Hull, points), "auto", True)
    yield partial(_exact, lambda: [Hull([(0, 0), (3, 0), (0, 2)]), Halfspaces([(1, 1)], [2]), ([1, 1], 1)], "auto")


def _there_and_back(points: Any) -> Hull:
    return as_hull(as_halfspaces(Hull(points)))


def _of_polytopes() -> Iterator[Call]:
    for record in _records("few_vertices", 20, 5):
        hull, n = partial(Hull, record["points"]), record["n"]
        yield from (partial(_exact, hull, method) for method in ("gale", "engine", "paper")[: 1 + (n <= 15) + (n <= 6)])
        if n <= 4:
            yield partial(_exact, partial(_there_and_back, record["points"]), "auto")
            yield partial(_sampled, hull, record["volume"])
    draw = random.Random(0)
    for n in [2, 3, 4, 5, 6, 7] * 5:
        A = [[side * (i == j) for j in range(n)] for i in range(n) for side in (1, -1)][
            : 2 * n - draw.choice([0, 0, 0, 2])
        ]
        cuts = [[draw.randint(-3, 3) * draw.choice([1, 1, 17]) for _ in range(n)] for _ in range(3)]
        b = [draw.choice([0, 1, 1, 2, 3]) for _ in A] + [draw.randint(-1, 6) for _ in cuts]
        yield (call := partial(_exact, partial(Halfspaces, A + cuts, b), "auto"))
        yield from [partial(_with, SHRUNK, call)] if n <= 6 else []
    for n, count, size in (3, 40, 3), (4, 20, 2), (5, 14, 1), (5, 12, 9), (6, 12, 2):
        hull = partial(Hull, [[draw.randint(0, size) for _ in range(n)] for _ in range(count)])
        yield partial(_with, SHRUNK, partial(_exact, hull, "engine"))
        yield partial(lambda hull: lattice_descent_volume(boundary(hull())), hull)
        yield partial(lambda hull: triangulated_volume(hull()), hull)
        for way in (False, True) if n < 5 else ():
            yield partial(lambda hull, way: signed_volume(as_halfspaces(hull()), way), hull, way)
    for n, count, size in ((2, 3000, 999), (3, 300, 9), (6, 24, 1), (40, 43, 9)):
        yield partial(_exact, partial(Hull, [[draw.randint(0, size) for _ in range(n)] for _ in range(count)]), "auto")
    yield partial(_exact, partial(Hull, [[0, *(draw.randint(0, 9) for _ in range(49))] for _ in range(90)]), "auto")


def _of_the_paper() -> Iterator[Call]:
    for c, r in (["1/3"], "3/4"), (["1/5", "0"], "8/9"), (["1/5", "1/7", "1/10"], "3/4"), (["1/8"] * 5, "2/3"):
        yield partial(paper.two_ball_fptas, c, r, "7/10")
    yield partial(paper.two_ball_fptas, ["1/4", "1/3"], "4/5", 1, method="loop")
    balls = as_balls([([3, 1], 2), (["13/4", "3/4"], "19/10"), (["29/10", "3/2"], 2)])
    for count in (1, 2, 3):
        yield partial(paper.k_ball_fptas, balls[:count], "3/7")
        yield partial(lambda count: paper.approximate(as_balls(balls[-count:]), Fraction(1, 2), "paper")[0], count)
    for a in [3], [5, 2], [2, 0]:
        yield partial(paper.knapsack_dual_fptas, a, "2/3")
        yield partial(paper.union_volume, a, "9/10")
    yield from (partial(paper.count_large_sets, a) for a in ([3, 1, 2, 2], [2], [2] * 60))
    yield partial(paper.facet_enumeration_volume, [(2, 0), (0, 1), (-1, -3), (1, 1)])
    yield lambda: reduction(vector([3, 1, 2, 2], "a")).r


CALLS = [*_of_weights(), *_of_balls(), *_of_many_balls(), *_of_special_shapes(), *_of_polytopes(), *_of_the_paper()]
