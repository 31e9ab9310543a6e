"""Coordinates in which a shape is a box with constraints. Each change of coordinates is exact."""

from collections.abc import Sequence
from math import inf
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from gmpy2 import mpq

from exactvol.budget import paced
from exactvol.engine.boundary import Boundary
from exactvol.engine.linear import Row, independent_rows, primitive
from exactvol.engine.simplex import maximum
from exactvol.monte_carlo.separable import WORK, Array, Separable, exact_array, require_entries
from exactvol.rationals import rational, to_fmpq
from exactvol.shapes import CrossPolytope


def _array(matrix: Any) -> Array:
    require_entries(matrix.nrows() * matrix.ncols())
    return exact_array(([mpq(int(x.p), int(x.q)) for x in row] for row in fmpq_mat(matrix).tolist()), matrix.ncols())


def along_the_axes(rows: Sequence[Row], balls: Sequence[CrossPolytope], n: int) -> Separable | None:
    """None unless a ball, rows along the axes, or these with one cut, give each coordinate both its ends."""
    low, high, cuts = [-inf] * n, [inf] * n, []
    for centre, radius in balls[:1]:
        low, high = ([mpq(x + step) for x in centre] for step in (-radius, radius))
    for row in paced(rows, WORK):
        if len(support := [i for i in range(n) if row[i + 1]]) != 1:
            cuts.append(row)
        elif row[(i := support[0]) + 1] > 0:
            low[i] = max(low[i], mpq(-row[0], row[i + 1]))
        else:
            high[i] = min(high[i], mpq(-row[0], row[i + 1]))
    for b, *a in paced(cuts if -inf in low or inf in high else (), WORK):
        corner = [(high if x > 0 else low)[i] if x else 0 for i, x in enumerate(a)]
        if inf not in map(abs, corner):
            room = mpq(b + sum(map(mul, a, corner)))
            low = [max(end, at - room / x) if x > 0 else end for end, at, x in zip(low, corner, a)]
            high = [min(end, at - room / x) if x < 0 else end for end, at, x in zip(high, corner, a)]
    if -inf in low or inf in high:
        return None
    require_entries((len(cuts) + len(balls)) * n)
    return Separable.of(exact_array([low, high], n), exact_array(cuts, n + 1), balls)


def along_facets(rows: Sequence[Row], inside: Row) -> Separable:
    """A bounded solid, in the slacks of n rows. Rows that face another come first, as a box has them."""
    normals, n = {primitive(row[1:]) for row in rows}, len(inside) - 1
    ordered = sorted(rows, key=lambda row: (primitive([-x for x in row[1:]]) not in normals, n - row[1:].count(0)))
    basis = [ordered[i] for i in independent_rows([row[1:] for row in ordered])]
    total = tuple(map(sum, zip(*basis)))
    far = maximum(rows, total[1:], inside)
    assert far, "the set is bounded"
    reach, change = mpq(sum(map(mul, total, far.point)), far.point[0]), fmpz_mat([(1,) + (0,) * n, *basis])
    cuts = _array(fmpq_mat(fmpz_mat(rows)) * fmpq_mat(change).inv())
    return Separable.of(exact_array([[0] * n, [reach] * n], n), cuts, stretch=mpq(1, abs(int(change.det()))))


def _large_frame(points: fmpq_mat) -> fmpq_mat:
    """Edges from the first point to others, each chosen furthest from the span of those before."""
    origin, *others = points.tolist()
    edges = [[x - y for x, y in zip(point, origin)] for point in others]
    rests: list[list[Any]] = edges
    chosen = []
    for _ in paced(origin, WORK):
        lengths = [sum(map(mul, rest, rest)) for rest in rests]
        best = max(range(len(rests)), key=lengths.__getitem__)
        chosen.append(edges[best])
        shares: list[Any] = [sum(map(mul, rest, rests[best])) / lengths[best] for rest in rests]
        rests = [[x - share * y for x, y in zip(rest, rests[best])] for rest, share in zip(rests, shares)]
    return fmpq_mat(chosen)


def around_vertices(solid: Boundary) -> list[Separable]:
    """The box around the vertices, along the axes and along a large inner simplex.

    A simplex and an L1 ball that hold the vertices join the facets. They cut nothing off, but are worth tilting on.
    """
    n, found = solid.dimension, []
    points = fmpq_mat([[to_fmpq(x) for x in point] for point in paced(solid.points(), WORK)])
    normals = fmpq_mat([list(facet[1:]) for facet in solid.facets])
    offsets = exact_array((facet[:1] for facet in solid.facets), 1)
    for frame in (fmpq_mat([[int(i == j) for j in range(n)] for i in range(n)]), _large_frame(points)):
        local = _array(points * frame.inv())
        middle = np.sort(local, axis=0)[len(local) // 2]
        ball = CrossPolytope(list(map(rational, middle)), rational(np.abs(local - middle).sum(axis=1).max()))
        simplex = exact_array([[local.sum(axis=1).max(), *[-1] * n]], n + 1)
        cuts = np.concatenate([simplex, np.hstack([offsets, _array(normals * frame.transpose())])])
        box = np.stack([local.min(axis=0), local.max(axis=0)])
        found.append(Separable.of(box, cuts, [ball], abs(rational(frame.det()))))
    return found
