"""The descent of `descent`, one dimension at a time in compiled code, for facets with short normals.

Each face is measured against the integer vectors parallel to it. A pyramid's height is then its base's inequality at
the apex, over the gcd of that normal on the face's lattice. A face's weight is the sum, over all the ways down to it,
of the product of the heights; n!·Vol is the sum of the weights of the vertices. Only the weights need long numbers.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from math import factorial, gcd, lcm
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from exactvol.budget import Cost, paced, require, tick
from exactvol.compiling import can_compile, in_threads
from exactvol.engine import loops
from exactvol.engine.boundary import Boundary
from exactvol.engine.descent import WORK
from exactvol.engine.linear import fits_machine, primitive, while_compiling
from exactvol.engine.matrices import Matrix, bit_rows, narrowed, wide_enough, with_rows, zeros
from exactvol.rationals import balanced_sum, from_mpq

# A task has this many faces at most, and room for this many of their facets.
FACES_PER_TASK, BLOCK = 4096, 2**16
# A face's key has a bit for each vertex or for each facet. With more of both, it loses its lead over Python's sets.
MOST_KEY_BITS = 5000
# Scaling by a common denominator of the vertices up to this beats adding fractions.
LARGEST_SCALE = 2**64


class _OverflowError(Exception):
    pass


class _Known(NamedTuple):
    """What each face of a level passes on to its facets: a basis of its lattice, and its span in the list of walls."""

    bases: Matrix
    spans: Matrix
    walls: list[Matrix]


class _Level:
    """The faces of one dimension. Each has a key, a weight, and the face above and inequality that first led to it."""

    def __init__(self, words: int) -> None:
        self.keys, self.origins, self.table, self.count = zeros(0, words), zeros(0, 2), zeros(1, 1)[0], 0
        self.weights, self.total = zeros(1, 0)[0], 0

    def add(self, keys: Matrix, origins: Matrix, weights: Matrix) -> None:
        listed = self.count
        if self.count + len(keys) > len(self.keys):
            rows, listed = 1 << (self.count + len(keys)).bit_length(), 0
            require(Cost(0, 8 * rows * (keys.shape[1] + 5)), WORK)
            self.keys, self.origins = with_rows(self.keys, rows), with_rows(self.origins, rows)
            self.table = np.zeros(2 * rows, np.int64)
            self.weights = np.concatenate([self.weights, np.zeros(rows - len(self.weights), self.weights.dtype)])
        places = np.empty(len(keys), np.int64)
        self.count = loops.number(keys, origins, self.keys, self.origins, self.table, listed, self.count, places)
        if self.weights.dtype != object:
            self.total += 2**63 if weights.dtype == object else int(weights.sum())
            self.weights = self.weights.astype(object) if self.total >= 2**63 else self.weights
        np.add.at(self.weights, places, weights.astype(self.weights.dtype, copy=False))


class _Descent:
    """The polytope as matrices. Unless its vertices have long denominators, it is scaled to make them whole."""

    def __init__(self, solid: Boundary, normals: list[tuple[int, ...]]) -> None:
        self.normals, count = np.array(normals, np.int64), len(solid.vertices)
        facets = np.repeat(np.arange(len(normals)), list(map(len, solid.facet_vertices)))
        vertices = np.concatenate([np.array(members, np.int64) for members in paced(solid.facet_vertices, WORK)])
        self.vertices = solid.vertices
        require(Cost(0, count * len(normals) / 2), WORK)  # four copies of the bits
        has_fewer_facets = len(normals) < count
        self.on_vertex = bit_rows(vertices, facets, count, len(normals)) if has_fewer_facets else zeros(0, 1)
        on_facet = bit_rows(facets, vertices, len(normals), count)
        self.on_facet = np.concatenate([on_facet, np.bitwise_or.reduce(on_facet)[None]])  # the last row has them all
        self.key = zeros(1, self.on_vertex.shape[1]) if has_fewer_facets else self.on_facet[-1:]  # that of the whole
        self.offsets = [mpq(facet[0], gcd(*facet[1:])) for facet in solid.facets]
        self.scale, self.points = 1, None
        for denominator in {vertex[0] for vertex in self.vertices}:
            self.scale = min(lcm(self.scale, denominator), LARGEST_SCALE)
        if self.scale < LARGEST_SCALE:
            points = np.array(self.vertices, object)
            self.points = narrowed(points[:, 1:] * (self.scale // points[:, :1]))
            self.levels = narrowed(np.array([int(offset * self.scale) for offset in self.offsets], object))
        else:
            self.scale = 1
        self.slack = cache(self._slack)

    def _slack(self, pair: int) -> Any:
        (t, *x), facet = self.vertices[pair // len(self.normals)], pair % len(self.normals)
        return self.offsets[facet] + mpq(sum(map(mul, self.normals[facet].tolist(), x)), t)

    def heights(self, apexes: Matrix, facets: Matrix, divisors: Matrix) -> Matrix:
        if self.points is None:
            heights = np.fromiter(map(self.slack, (apexes * len(self.normals) + facets).tolist()), object, len(facets))
            heights[divisors > 1] /= divisors[divisors > 1].astype(object)
            return heights
        pairs, places = np.unique(apexes * len(self.normals) + facets, return_inverse=True)
        apexes, facets = divmod(pairs, len(self.normals))
        points, normals = wide_enough(self.points[apexes], self.normals[facets], 2 * self.normals.shape[1])
        return narrowed((points * normals).sum(axis=1) + self.levels[facets])[places] // divisors

    def steps(self, level: _Level, above: _Known, known: _Known) -> Iterator[tuple[Matrix, Matrix]]:
        """The steps down from a level, with the keys that they lead to. It fills in what is `known` of the level."""
        (m, n), words = self.normals.shape, self.on_facet.shape[1]
        given = self.normals, self.on_facet, self.on_vertex, level.keys, level.origins
        given_above = above.bases, above.spans, np.concatenate(above.walls)

        def task(faces: range) -> tuple[Matrix, Matrix, Matrix, range, range]:
            walls, state = np.empty(min(BLOCK, len(faces) * m) + m, np.int32), np.array([faces.start, faces.stop, 0])
            steps, keys = (np.empty((len(walls), width), np.int64) for width in (4, level.keys.shape[1]))
            work = np.empty((m + 1, words), np.int64), np.empty((10, max(m, 64 * words, n * n + n) + 2), np.int64)
            count = loops.descend(*given, *given_above, known.bases, known.spans, state, walls, steps, keys, *work)
            if count == loops.OVERFLOW:
                raise _OverflowError
            done, rest = range(faces.start, state[0]), range(state[0], faces.stop)
            return steps[:count], keys[:count], walls[: state[2]].copy(), done, rest

        size, listed = min(FACES_PER_TASK, level.count // 4 + 1), 0
        waiting = [range(start, min(start + size, level.count)) for start in range(0, level.count, size)]
        while parts := waiting:
            waiting = []
            for steps, keys, walls, done, rest in in_threads(task, parts, partial(tick, WORK)):
                known.spans[done.start : done.stop] += listed
                known.walls.append(walls)
                listed += len(walls)
                waiting += [rest] if rest else []
                yield steps, keys


def lattice_descent_volume(solid: Boundary) -> Fraction | None:
    """None if the numbers outgrow machine integers, the keys are too long, or nothing may be compiled."""
    n, m, normals = solid.dimension, len(solid.facets), []
    for facet in paced(solid.facets, WORK):
        normals.append(primitive(facet[1:]))
        if min(m, len(solid.vertices)) > MOST_KEY_BITS or not fits_machine(normals[-1:]):
            return None
    if not can_compile(while_compiling):
        return None
    descent = _Descent(solid, normals)
    above = _Known(np.eye(n, dtype=np.int32).reshape(1, -1), np.array([[0, m]]), [np.arange(m, dtype=np.int32)])
    level = _Level(descent.key.shape[1])
    level.add(descent.key, zeros(1, 2), zeros(1, 1)[0] + 1)
    for d in range(n, 0, -1):
        require(Cost(0, 4 * (level.count * (d * n + 4) + sum(map(len, above.walls)))), WORK)
        below = _Level(level.keys.shape[1])
        known = _Known(np.empty((level.count, d * n), np.int32), zeros(level.count, 2), [])
        try:
            for steps, keys in descent.steps(level, above, known):
                tick(WORK, n - d, n)
                faces, facets, apexes, divisors = steps.T
                heights = descent.heights(apexes, facets, divisors)
                weights, heights = wide_enough(level.weights[faces], heights, len(faces))
                below.add(keys, np.ascontiguousarray(steps[:, :2]), weights * heights)
        except _OverflowError:
            return None
        level, above = below, known
    return from_mpq(balanced_sum(level.weights[: level.count].tolist()) / (factorial(n) * descent.scale**n))
