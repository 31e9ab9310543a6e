"""A walk over all the bases below a dictionary, on all the cores, and a forecast of its length from a sample."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from math import inf
from typing import Any, NamedTuple, TypeVar

import numpy as np

from exactvol.budget import paced, tick
from exactvol.compiling import can_compile, in_threads
from exactvol.engine import search_loops as loops
from exactvol.engine.dictionary import Dictionary, basis_seconds
from exactvol.engine.linear import while_compiling
from exactvol.engine.matrices import Matrix, zeros

T = TypeVar("T")
# A `Dictionary`, or a row for the compiled loop if its numbers are short.
Node = Any

WORK = "the walk over the bases"
# A task takes about this long, and has this many entries of room for its stack. A round deals nodes to this many tasks.
TASK_SECONDS, STACK_ENTRIES, TASKS, NODES_PER_TASK = 0.02, 2**19, 8, 32
# A forecast follows as many bases from each depth to the next as it can in this long, within these bounds.
DEPTH_SECONDS, FEWEST_FOLLOWED, MOST_FOLLOWED = 1e-3, 12, 200
# It gives up after this long, which means that the tree is deep and its tables are large.
FORECAST_SECONDS = 0.2
# A subtree is about e^(this·n) times as large if all its root's slopes go up as if none do. Any value is unbiased.
PROMISE = 0.7


class Terms(NamedTuple):
    """A column for each basis: the objective's slopes, its value and the determinant.

    Each row of `factors` multiplies to a basis's `denominator`.
    """

    columns: Matrix
    factors: Matrix


class Forecast(NamedTuple):
    bases: float
    seconds: float
    sample: list[Terms]


def _by_kind(nodes: list[Node]) -> tuple[list[Matrix], list[Dictionary]]:
    return [x for x in nodes if not isinstance(x, Dictionary)], [x for x in nodes if isinstance(x, Dictionary)]


class Search:
    """The factors of the denominators take time, so they are worked out only if asked for."""

    def __init__(self, root: Dictionary, with_factors: bool) -> None:
        self.root, self.with_factors, self.n, self.height = root, with_factors, len(root.columns), len(root.table)
        self.width = self.n + self.height + (self.n + 1) * self.height + 1

    def packed(self, node: Dictionary) -> Node:
        """The objective's numbers are the likeliest to be long, so they are looked at first."""
        is_long = any(max(map(abs, row)) >> loops.ENTRY_BITS for row in (*reversed(node.table), [node.det]))
        if is_long or not can_compile(while_compiling):
            return node
        entries = np.array(node.table, np.int64).T.ravel()
        return np.concatenate([[node.det, *node.columns, *node.rows], entries, [0]], dtype=np.int64)

    def unpacked(self, row: Matrix) -> Dictionary:
        n, start = self.n, self.n + self.height
        table = row[start:-1].reshape(n + 1, -1).T.tolist()
        return Dictionary(int(row[0]), row[1 : n + 1].tolist(), row[n + 1 : start].tolist(), table)

    def _plainly(self, nodes: list[Dictionary]) -> tuple[Terms, list[list[Node]]]:
        """Their terms, and the children of each."""
        columns = np.array([[*node.table[-1], node.det] for node in nodes], object).T
        factors = np.array([[node.denominator() if self.with_factors else 1] for node in nodes], object)
        return Terms(columns, factors), [list(map(self.packed, node.children())) for node in paced(iter(nodes), WORK)]

    def compiled(self, nodes: list[Matrix], steps: int, is_wide: bool) -> tuple[Terms, Matrix, Matrix]:
        """Some terms, the nodes that are left, and those whose numbers are too long to go on with."""
        n, room = self.n, len(nodes) * self.n if is_wide else STACK_ENTRIES // self.width
        stack, hard = (np.empty((len(nodes) + more, self.width), np.int64) for more in (room + n, 0))
        stack[: len(nodes)], state = nodes, np.array([len(nodes), 0, 0, 0], np.int64)
        stack[: len(nodes), -1] = range(len(nodes))
        columns, factors = (np.empty(size, np.int64) for size in ((n + 2, steps), (n + 1, steps * self.with_factors)))
        work = np.empty(self.width, np.int64), zeros(3, n + self.height)
        used = loops.search(stack, state, len(nodes) * is_wide, columns, factors, hard, *work)
        top, bottom, count, left_alone = state.tolist()
        terms = Terms(np.ascontiguousarray(columns[:, :count]), factors[:used, :count].T)
        return terms, stack[bottom:top].copy(), hard[:left_alone]

    def _promises(self, nodes: list[Node]) -> Matrix:
        def slopes(node: Node) -> Any:
            if not isinstance(node, Dictionary):
                return node[self.n + 2 * self.height - 1 :: self.height][: self.n]
            steepest = max(map(abs, node.table[-1][:-1]))
            return [slope / steepest for slope in node.table[-1][:-1]]

        table = np.array(list(map(slopes, nodes)), float)
        shares = np.maximum(table, 0).sum(axis=1) / np.abs(table).sum(axis=1)
        return np.exp(np.maximum(PROMISE * self.n * (shares - shares.max()), -30))

    def _next_depth(self, nodes: list[Node], sample: list[Terms]) -> tuple[Matrix, list[Node], list[int]]:
        """What each node costs, and all the children with their parents' places."""
        costs, children, parents = np.full(len(nodes), basis_seconds(self.width, None)), [], []
        long = {i: node for i, node in enumerate(nodes) if isinstance(node, Dictionary)}
        if short := [i for i in range(len(nodes)) if i not in long]:
            terms, rows, hard = self.compiled([nodes[i] for i in short], len(short), is_wide=True)
            children, parents = list(rows), [short[i] for i in rows[:, -1]]
            long |= {short[row[-1]]: self.unpacked(row) for row in hard}
            sample.append(terms)
        if long:
            terms, families = self._plainly(list(long.values()))
            for (i, node), family in zip(long.items(), families):
                costs[i] = basis_seconds(self.width, node.det.bit_length())
                children, parents = children + family, parents + [i] * len(family)
            sample.append(terms)
        return costs, children, parents

    def forecast(self, effort: float) -> Generator[float, None, Forecast]:
        """Follow a random part of each depth, whose members stand for all of it (stochastic enumeration).

        After each depth it yields the seconds of the walk so far.
        """
        nodes, weights, draw, sample = [self.packed(self.root)], np.ones(1), np.random.default_rng(0), list[Terms]()
        bases = seconds = spent = 0.0
        while nodes:
            yield seconds
            tick(WORK)
            costs, nodes, parents = self._next_depth(nodes, sample)
            bases, seconds, spent = bases + weights.sum(), seconds + (weights * costs).sum(), spent + costs.sum()
            if spent > effort * FORECAST_SECONDS:
                return Forecast(bases, inf, sample)
            weights, wanted = (
                weights[parents],
                effort * min(max(DEPTH_SECONDS / costs.mean(), FEWEST_FOLLOWED), MOST_FOLLOWED),
            )
            if len(nodes) > wanted:
                scores = weights * self._promises(nodes)
                chances = np.minimum(scores * wanted / scores.sum(), 1)
                ends = chances.cumsum() + draw.random()
                kept = np.nonzero(np.floor(ends) > np.floor(ends - chances))[0]
                nodes, weights = [nodes[i] for i in kept], weights[kept] / chances[kept]
        return Forecast(bases, seconds, sample)

    def walk(self, digest: Callable[[Terms], T], seconds_each: float, bases: float) -> Iterator[T]:
        """What `digest` makes of all the terms, a part at a time. It runs in the threads, for `seconds_each` a term."""
        steps, done = int(TASK_SECONDS / (basis_seconds(self.width, None) + seconds_each)) + 1, 0

        def task(nodes: list[Matrix]) -> tuple[int, T, Matrix, Matrix]:
            terms, left, hard = self.compiled(nodes, steps, is_wide=False)
            return terms.columns.shape[1], digest(terms), left, hard

        short, long = _by_kind([self.packed(self.root)])
        while short or long:
            tick(WORK, min(done, bases), bases)
            if long:
                terms, families = self._plainly(long[-NODES_PER_TASK:])
                more, long[-NODES_PER_TASK:] = _by_kind([child for family in families for child in family])
                short, done = short + more, done + len(families)
                yield digest(terms)
            if len(short) >= TASKS * NODES_PER_TASK or not long:
                dealt, short[-TASKS * NODES_PER_TASK :] = short[-TASKS * NODES_PER_TASK :], []
                shares = filter(None, (dealt[i::TASKS] for i in range(TASKS)))
                for count, found, left, hard in in_threads(task, shares, partial(tick, WORK)):
                    short, long, done = [*short, *left], [*long, *map(self.unpacked, hard)], done + count
                    yield found
