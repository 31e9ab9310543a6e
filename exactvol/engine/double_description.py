"""The extreme rays of a pointed cone {x : row·x ≥ 0}, one row at a time, in integers.

The rays are kept as a graph, whose edges are the cone's two-dimensional faces. The rays that a row cuts
off are connected in that graph, so a search from any one of them finds them all, and each edge that
leaves them carries one new ray. Every waiting row is filed under one ray that it cuts off; a row left
without one is redundant. A step thus touches only the rays near the cut.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import inf
from operator import mul
from typing import TypeVar

from flint import fmpq_mat, fmpz_mat

from exactvol.budget import Cost, fits, refusal, tick
from exactvol.compiling import can_compile, is_loaded
from exactvol.engine.linear import CONVERSION as WORK
from exactvol.engine.linear import Row, independent_rows, primitive, while_compiling

T = TypeVar("T")

# How many places back from its old ray the search for a waiting row's new ray begins.
NEARBY = 4
# Fits. Here: a ray near a cut for each coordinate, a row that is tight on it, and a pair of rays that are compared.
RAY_SECONDS, TIGHT_SECONDS, PAIR_SECONDS = 1.5e-6, 1.5e-7, 3e-7
# In `ray_matrix`: a row that cuts or not, an entry of the matrix at each row, and a new entry if it is long.
CUT_SECONDS, ROW_SECONDS, ENTRY_SECONDS, LONG_SECONDS = 2.5e-4, 2e-5, 5e-9, 1e-6
# The work starts again there once it would have saved this long, or a hundredth of it if numba is loaded.
MATRIX_FROM_SECONDS = 0.2
# Freeing a ray takes about this long for each of its coordinates. A time limit may be passed by the second figure.
FREEING_SECONDS, GRACE_SECONDS = 2e-7, 0.2
# Rays that a row is tried on, or sets that a set is compared with, between two looks at the clock.
LONG_SEARCH = 1000


class TooSlowError(Exception):
    """By estimate, the work has taken longer than the caller wanted to give it."""


class _MatrixIsQuickerError(Exception):
    pass


class Ray:
    """An extreme ray, with the rows that vanish on it and the waiting rows filed under it."""

    __slots__ = ("neighbours", "tight", "vector", "waiting")

    def __init__(self, vector: Row, tight: set[int]) -> None:
        self.vector = vector
        self.tight = tight
        self.neighbours: set[Ray] = set()
        self.waiting: list[int] = []

    def join(self, other: "Ray") -> None:
        self.neighbours.add(other)
        other.neighbours.add(self)


class _Graph:
    """All the rays in memory. Millions take seconds to free, so the work stops while that still fits the limit."""

    def __init__(self, rays: list[Ray]) -> None:
        self.rays, self.seconds_each = set(rays), FREEING_SECONDS * len(rays)

    def look(self) -> None:
        tick(WORK)
        if (seconds := len(self.rays) * self.seconds_each - GRACE_SECONDS) > 0 and not fits(Cost(seconds, 0)):
            raise refusal(f"{WORK} outgrew its time limit, counting the time for freeing its rays")

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.look()
            yield item

    def free(self) -> None:
        """Undo the cycles, which the collector would take far longer over."""
        while self.rays:
            self.rays.pop().neighbours.clear()


def extreme_rays(rows: Sequence[Row], seconds: float = inf) -> list[tuple[Row, set[int]]]:
    """Each extreme ray with the indices of the rows tight on it. The rows must have full column rank.

    A row that is redundant when its turn comes appears in no tight set; any other, in all it should.
    """
    basis = independent_rows(rows)
    inverse, _ = fmpq_mat(fmpz_mat([rows[i] for i in basis])).inv().transpose().numer_denom()
    vectors = [primitive(list(map(int, v))) for v in inverse.tolist()]
    start = [Ray(vector, set(basis) - {i}) for i, vector in zip(basis, vectors)]
    for first, second in combinations(start, 2):
        first.join(second)
    graph = _Graph(start)
    try:
        _add_rows(graph, rows, start, seconds)
        return sorted((ray.vector, ray.tight) for ray in graph.paced(graph.rays))
    except _MatrixIsQuickerError:
        pass
    finally:
        graph.free()
    from exactvol.engine import ray_matrix  # numpy is slow to load

    return sorted(ray_matrix.extreme_rays(rows, basis, vectors))


def _step_seconds(rays: int, facet: list[Ray], rows_passed: int, words: int) -> tuple[float, float]:
    """What a cut takes here, and what it would take in a matrix, with the rows before it that cut nothing."""
    width, sizes = len(facet[0].vector), [len(ray.tight) for ray in facet]
    pairs = len(facet) * sum(size > width - 2 for size in sizes)
    own = RAY_SECONDS * width * len(facet) + TIGHT_SECONDS * sum(sizes) + PAIR_SECONDS * pairs
    is_long = max(map(abs, facet[-1].vector)) >> 30
    scan = rays * width * ENTRY_SECONDS * (25 if is_long else 1)
    cut = CUT_SECONDS + rays * (width + words) * ENTRY_SECONDS + len(facet) * width * LONG_SECONDS * bool(is_long)
    return own, cut + rows_passed * (ROW_SECONDS + scan)


def _add_rows(graph: _Graph, rows: Sequence[Row], start: list[Ray], seconds: float) -> None:
    witness: list[Ray | None] = [None] * len(rows)

    def file(indices: Sequence[int], candidates: list[Ray], first: int) -> None:
        for index in graph.paced(indices):
            row, witness[index] = rows[index], None
            for place in range(first - len(candidates), first):
                if sum(map(mul, row, (ray := candidates[place]).vector)) < 0:
                    witness[index] = ray
                    ray.waiting.append(index)
                    break
                if not place % LONG_SEARCH:
                    graph.look()

    file(range(len(rows)), start, 0)
    spent, instead, last, cuts = 0.0, 0.0, -1, 0
    for index, row in enumerate(rows):
        if (ray := witness[index]) is None:
            continue
        tick(WORK, index, len(rows))
        removed, facet = _cut(graph, row, ray)
        own, other = _step_seconds(len(graph.rays), facet, index - last, cuts // 64) if facet else (0, 0)
        spent, instead, last, cuts = spent + own, instead + other, index, cuts + 1
        if spent > seconds:
            raise TooSlowError
        if (
            seconds == inf
            and spent > instead + MATRIX_FROM_SECONDS / (100 if is_loaded() else 1)
            and can_compile(while_compiling)
        ):
            raise _MatrixIsQuickerError
        _connect(graph, facet, set().union(*(old.tight for old in removed)), len(row))
        for new in facet:
            new.tight.add(index)
        while removed:
            old, place = removed.popitem()
            if old.waiting:  # these most likely cut off a new ray that was found next to the old one
                file(old.waiting, facet, max(place - NEARBY, 0))
            old.neighbours.clear()
            graph.rays.remove(old)
            if not len(removed) % LONG_SEARCH:
                graph.look()


def _cut(graph: _Graph, row: Row, start: Ray) -> tuple[dict[Ray, int], list[Ray]]:
    """The rays that `row` cuts off, and those on its hyperplane afterwards. Each of the first comes with the
    place in the second list that the search had reached."""
    values = {start: sum(map(mul, row, start.vector))}
    removed, places = [start], {}
    facet: list[Ray] = []
    for ray in removed:
        graph.look()
        below, places[ray] = values[ray], len(facet)
        for other in ray.neighbours:
            value = values.get(other)
            if value is None:
                value = values[other] = sum(map(mul, row, other.vector))
                if value <= 0:
                    (removed if value else facet).append(other)
            if value >= 0:
                other.neighbours.remove(ray)
            if value > 0:
                crossing = primitive([value * x - below * y for x, y in zip(ray.vector, other.vector)])
                facet.append(Ray(crossing, ray.tight & other.tight))
                graph.rays.add(facet[-1])
                facet[-1].join(other)
    return places, facet


def _connect(graph: _Graph, facet: list[Ray], touched: set[int], dimension: int) -> None:
    """Add the edges inside a new facet. Each lies in a face of a removed ray, so only `touched` rows matter.

    Two rays are adjacent when no third is tight on all the rows they share. A ray with no more tight
    rows than it needs has one edge for each row left out, so two such rays meet in a hash table. The others are
    compared in pairs.
    """
    bit = {index: 1 << position for position, index in enumerate(touched)}
    masks = [sum(map(bit.__getitem__, ray.tight & touched)) for ray in graph.paced(facet)]
    open_edges: dict[int, Ray] = {}
    needed, degenerate = dimension - 3, []
    for i, (ray, mask) in enumerate(zip(graph.paced(facet), masks)):
        if len(ray.tight) > dimension - 2:
            degenerate.append(i)
        elif (size := mask.bit_count()) >= needed:
            for edge in [mask ^ bit[index] for index in ray.tight] if size > needed else [mask]:
                if (other := open_edges.setdefault(edge, ray)) is not ray:
                    ray.join(other)
    for i in graph.paced(degenerate):
        sharing, mask = defaultdict(list), masks[i]
        for j, other_mask in enumerate(masks):
            if (mask & other_mask).bit_count() >= needed and j != i:
                sharing[mask & other_mask].append(j)
        for shared in maximal_sets(list(sharing)):
            if len(sharing[shared]) == 1:
                facet[i].join(facet[sharing[shared][0]])


def maximal_sets(sets: list[int]) -> list[int]:
    """Those of the distinct bit sets that no other contains."""
    kept: list[int] = []
    for candidate in sorted(sets, key=int.bit_count, reverse=True):
        if len(kept) > LONG_SEARCH:
            tick("comparing faces")
        for larger in kept:
            if candidate & larger == candidate:
                break
        else:
            kept.append(candidate)
    return kept
