"""A tight container for each shape, and a test of membership in it.

Each shape is carried into the container's own coordinates exactly, so the floats stay well scaled even for
needles and slivers. Points are the columns of an array.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import factorial, prod
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from exactvol.budget import paced
from exactvol.engine.boundary import boundary
from exactvol.monte_carlo.estimate import Sampler
from exactvol.rationals import Vector, norm, ratio, rational, to_fmpq
from exactvol.shapes import Balls, CrossPolytope, KnapsackDual, Polytope, Shape, distance
from exactvol.simplifying import essential_balls

Floats = NDArray[Any]
Generator = np.random.Generator

WORK = "the choice of a container"
# Above this dimension a knapsack dual fills too little of any simple container.
HIT_OR_MISS_DIMENSION = 5

# Beyond this a length is as good as infinite next to 1, and its square still fits a float.
HUGE = Fraction(10**150)

NOTHING = Sampler(lambda generator, count: np.zeros(count), 1, Fraction(0))


def sampler_for(shape: Shape) -> Sampler:
    if isinstance(shape, KnapsackDual):
        return knapsack_dual_sampler(shape.a)
    return intersection_sampler(shape) if isinstance(shape, Balls) else polytope_sampler(shape)


def _column(values: Sequence[Fraction]) -> Floats:
    return np.array([float(max(min(x, HUGE), -HUGE)) for x in values]).reshape(-1, 1)


def _in_simplex(generator: Generator, n: int, count: int) -> Floats:
    """Barycentric coordinates of uniform points in an n-simplex."""
    gaps = generator.standard_exponential((n + 1, count))
    shares: Floats = gaps / gaps.sum(axis=0)
    return shares


def _in_ball(generator: Generator, n: int, count: int) -> Floats:
    return np.copysign(_in_simplex(generator, n, count)[:n], generator.random((n, count)) - 0.5)


def intersection_sampler(balls: Sequence[CrossPolytope]) -> Sampler:
    """Sample the smallest ball, or a slanted box around the overlap of two balls if that is smaller."""
    balls = essential_balls(balls)
    (centre, radius), n = balls[0], len(balls[0].centre)
    if not radius or any(distance(p, q) >= r + s for (p, r), (q, s) in combinations(balls, 2)):
        return NOTHING
    others = [_column([(x - c) / radius for x, c in zip(p, centre)]) for p, _ in balls[1:]]
    # |x − p| − |p| is computed without |p|, which for a much larger ball would swamp the digits of x.
    rooms = [float((r - distance(p, centre)) / radius) for p, r in balls[1:]]

    def draw(generator: Generator, count: int) -> Floats:
        x, inside = _in_ball(generator, n, count), np.ones(count, dtype=bool)
        for p, room in zip(others, rooms):
            along = x * np.where(p < 0, -1, 1)
            inside &= np.maximum(-along, along - 2 * np.abs(p)).sum(axis=0) <= room
        return inside

    candidates = [Sampler(draw, n * len(balls), balls[0].volume)]
    if len(balls) == 2:
        candidates.append(_slab_sampler(*balls))
    return min(candidates, key=lambda sampler: sampler.scale)


def _slab_sampler(first: CrossPolytope, second: CrossPolytope) -> Sampler:
    """With offsets c ≥ 0 and t = Σx − θ, the two balls say t + 2Σ(−x)₊ ≤ R and −t + 2Σ(x − c)₊ ≤ R."""
    c = sorted((abs(x - y) for x, y in zip(first.centre, second.centre)), reverse=True)
    overlap = (first.radius + second.radius - sum(c)) / 2
    theta, unit = first.radius - overlap, first.radius
    reach = [min(x + overlap, unit) + overlap for x in c[1:]]
    offsets, widths = _column([x / unit for x in c]), _column([x / unit for x in reach])
    R, middle = max(float(overlap / unit), 1e-300), float(theta / unit)

    def draw(generator: Generator, count: int) -> Floats:
        x = generator.random((len(c), count))
        t = (2 * x[0] - 1) * R
        x[1:] = x[1:] * widths - R
        x[0] = middle + t - x[1:].sum(axis=0)
        below, above = np.maximum(-x, 0).sum(axis=0), np.maximum(x - offsets, 0).sum(axis=0)
        inside: Floats = (t + 2 * below <= R) & (2 * above - t <= R)
        return inside

    return Sampler(draw, 2 * len(c), 2 * overlap * prod(reach))


def knapsack_dual_sampler(a: Vector) -> Sampler:
    """Sample a prism along a; in higher dimensions, the pyramids over random facets of the unit ball."""
    weights, n = sorted(map(abs, a), reverse=True), len(a)
    ball = CrossPolytope([0] * n, 1)
    if norm(a) <= 1:
        return intersection_sampler([ball])
    if n > HIT_OR_MISS_DIMENSION:
        return _facet_sampler(weights, ball.volume)
    top, slopes = weights[0], _column([x / weights[0] for x in weights[1:]])
    radius, length = max(sum(weights[1:]) / top, Fraction(1)), max(top, Fraction(1)) + 1
    ball_section, cube_section = (2 * radius) ** (n - 1) / factorial(n - 1), Fraction(2 ** (n - 1))
    big, span = float(min(top, HUGE)), float(length / top)

    def draw(generator: Generator, count: int) -> Floats:
        # The point is μ·a + (0, z). It is in P_a if some t = (μ − λ)·a_1 has |(t, z + t·slopes)|₁ + λ ≤ 1.
        mu = generator.random(count) * span - 1 / big
        if ball_section < cube_section:
            z = _in_ball(generator, n - 1, count) * float(radius)
        else:
            z = generator.uniform(-1, 1, (n - 1, count))
        low, high = np.maximum((mu - 1) * big, -2), np.minimum(mu * big, 2)
        inside = np.zeros(count, dtype=bool)
        kinks: list[Floats] = [-row / slope for row, slope in zip(z, slopes[:, 0]) if slope > 1e-200]
        for kink in (low, high, np.zeros(count), *kinks):
            t = np.clip(kink, low, high)
            inside |= np.abs(t) + np.abs(z + slopes * t).sum(axis=0) + mu - t / big <= 1
        return inside

    return Sampler(draw, 2 * n, length * min(ball_section, cube_section))


def _facet_sampler(weights: list[Fraction], ball_volume: Fraction) -> Sampler:
    total = sum(weights, Fraction(0))
    shares, room = _column([2 * x / (total - 1) for x in weights]), total - 1

    def draw(generator: Generator, count: int) -> Floats:
        flipped = generator.integers(0, 2, (len(weights), count), dtype=np.int8)
        heights: Floats = np.maximum(1 - (shares * flipped).sum(axis=0), 0)
        return heights

    return Sampler(draw, len(weights), ball_volume * room, ball_volume)


def polytope_sampler(polytope: Polytope) -> Sampler:
    """Sample a box or a simplex, whichever is smaller, along the axes or along a large inner simplex.

    The facets come from the engine's conversion; its volume is not used.
    """
    solid, n = boundary(polytope), polytope.ambient_dimension
    if solid.dimension < n:
        return NOTHING
    points = fmpq_mat([[to_fmpq(x) for x in point] for point in paced(solid.points(), WORK)])
    axes = fmpq_mat([[int(i == j) for j in range(n)] for i in range(n)])
    frames = (axes, _large_frame(points))
    return min((s for frame in frames for s in _framed(points, solid.facets, frame)), key=lambda s: s.scale)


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


def _framed(points: fmpq_mat, facets: Sequence[Sequence[int]], frame: fmpq_mat) -> list[Sampler]:
    """The box and the simplex around the points, in the coordinates y with x = y·frame."""
    n, local = frame.nrows(), (points * frame.inv()).tolist()
    lows = [min(column) for column in zip(*local)]
    sides = [max(column) - low for column, low in zip(zip(*local), lows)]
    reach = max(sum(row) for row in local) - sum(lows)
    slopes = (fmpq_mat([list(facet[1:]) for facet in facets]) * frame.transpose()).tolist()

    def sampler(is_box: bool) -> Sampler:
        lengths = sides if is_box else [reach] * n
        rows: list[list[Any]] = [
            [f[0] + sum(map(mul, s, lows)), *map(mul, s, lengths)] for f, s in zip(paced(facets, WORK), slopes)
        ]
        largest = [max(map(abs, row)) for row in rows]
        matrix = np.array([[float(rational(x / top)) for x in row] for row, top in zip(paced(rows, WORK), largest)])

        def draw(generator: Generator, count: int) -> Floats:
            y = generator.random((n, count)) if is_box else _in_simplex(generator, n, count)[:n]
            inside: Floats = (matrix[:, 1:] @ y >= -matrix[:, :1]).all(axis=0)
            return inside

        size: Any = prod(lengths, start=abs(frame.det())) / (1 if is_box else factorial(n))
        return Sampler(draw, n + len(facets) // 4, ratio(size.p, size.q))

    return [sampler(True), sampler(False)]
