"""The double description method with the rays in a matrix: each step looks at them all, but in compiled code.

`double_description` looks only near each cut, in Python. That is quicker while each row cuts off few of many rays.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from exactvol.budget import Cost, paced, require, tick
from exactvol.compiling import in_threads
from exactvol.engine import loops
from exactvol.engine.linear import CONVERSION, Row
from exactvol.engine.matrices import Matrix, bit_rows, members, narrowed, wide_enough, zeros

# A task reads about this many words. Rays are handled this many at a time between looks at the clock.
TASK_WORDS, BLOCK = 2**23, 2**15


def _edges(masks: Matrix, asked: Matrix, is_wanted: Matrix, needed: int) -> Matrix:
    """The pairs of an asked ray and a wanted neighbour. Neighbours share at least `needed` rows."""
    touched = np.bitwise_or.reduce(masks[asked], axis=0)
    shared = masks[:, touched != 0] & touched[touched != 0]
    near = np.nonzero(np.bitwise_count(shared.view(np.uint64)).sum(axis=1) >= needed)[0]
    words, wanted, found = np.ascontiguousarray(shared[near].T), is_wanted[near], list[Matrix]()

    def task(part: Matrix) -> tuple[Matrix, Matrix]:
        pairs, state = np.empty((len(near) + BLOCK, 2), np.int64), np.array([0, needed, TASK_WORDS], np.int64)
        work = np.empty((4, max(len(near), 64 * len(words) + 2)), np.int64), np.empty((len(near), len(words)), np.int64)
        count = loops.neighbours(words, part, wanted, state, pairs, *work)
        return near[pairs[:count]], part[state[0] :]

    places: Matrix = np.searchsorted(near, asked)
    size = TASK_WORDS // (4 * len(near)) + 1
    parts = [places[start : start + size] for start in range(0, len(places), size)]
    while parts:
        results = [task(parts[0])] if len(parts) == 1 else list(in_threads(task, parts, partial(tick, CONVERSION)))
        found, parts = found + [pairs for pairs, _ in results], [rest for _, rest in results if len(rest)]
        require(Cost(0, 3 * sum(map(len, found)) * masks[0].nbytes), CONVERSION)
        tick(CONVERSION)
    return np.concatenate(found)


def _crossings(rays: Matrix, values: Matrix, pairs: Matrix) -> Matrix:
    """Where each edge meets the hyperplane, in lowest terms."""
    first, second = wide_enough(values[pairs][:, :, None], rays[pairs], 2)
    sums = abs(first[:, 1]) * second[:, 0] + abs(first[:, 0]) * second[:, 1]
    return narrowed(sums // np.gcd.reduce(sums, axis=1)[:, None])


def extreme_rays(rows: Sequence[Row], basis: list[int], start: list[Row]) -> list[tuple[Row, set[int]]]:
    """From the rays of the cone of the rows in `basis`, each of which is off one of them."""
    n, used, rays = len(basis), list(basis), narrowed(np.array(start, object))
    owners, places = divmod(np.flatnonzero(1 - np.eye(n, dtype=int)), n)
    masks = bit_rows(owners, places, n, n)
    for index, row in enumerate(paced(narrowed(np.array(rows, object)), CONVERSION)):
        values = np.concatenate([np.matmul(*wide_enough(part, row, n)) for part in _blocks(rays)] or [row[:0]])
        if not len(below := np.nonzero(values < 0)[0]):
            continue
        above, kept = np.nonzero(values > 0)[0], values >= 0
        asked, wanted = (below, values > 0) if len(below) <= len(above) else (above, ~kept)
        pairs = _edges(masks, asked, wanted, n - 2) if len(asked) else zeros(0, 2)
        require(
            Cost(0, (len(rays) + len(pairs)) * (masks[0].nbytes + n * (80 if rays.dtype == object else 16))), CONVERSION
        )
        is_tight = np.concatenate([values[kept] == 0, np.ones(len(pairs), bool)])
        rays = np.concatenate([rays[kept], *(_crossings(rays, values, part) for part in _blocks(pairs))])
        masks = np.concatenate([masks[kept], masks[pairs[:, 0]] & masks[pairs[:, 1]]])
        if len(used) // 64 == masks.shape[1]:
            masks = np.hstack([masks, zeros(len(masks), 1)])
        masks[is_tight, len(used) // 64] |= np.int64(1) << len(used) % 64
        used.append(index)
    numbers, found = np.array(used), list[tuple[Row, set[int]]]()
    for part, bits in zip(_blocks(rays), _blocks(masks)):
        found += zip(map(tuple, part.tolist()), map(set, members(bits, numbers)))
    return found


def _blocks(matrix: Matrix) -> Iterator[Matrix]:
    return (matrix[start : start + BLOCK] for start in paced(iter(range(0, len(matrix), BLOCK)), CONVERSION))
