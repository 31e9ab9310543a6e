"""The sampler for a shape. Of the coordinates tried, those with the least factor win: their weights are largest."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import gcd

import numpy as np
from flint import arb

from exactvol.budget import paced
from exactvol.engine.boundary import boundary
from exactvol.engine.linear import Row, integer_rows
from exactvol.engine.simplex import bounded_interior, interior, system_rows
from exactvol.medians import intersection_dimension
from exactvol.monte_carlo.estimate import Sampler
from exactvol.monte_carlo.frames import along_facets, along_the_axes, around_vertices
from exactvol.monte_carlo.interval import PRECISION
from exactvol.monte_carlo.pyramids import pyramid_sampler
from exactvol.monte_carlo.separable import WORK, NoVolumeError, Pieces, Separable, require_entries
from exactvol.monte_carlo.tilted import tilted_sampler
from exactvol.monte_carlo.tilting import Tilt, best_tilt
from exactvol.rationals import norm, to_arb
from exactvol.results import Measurement
from exactvol.settings import working_precision
from exactvol.shapes import Balls, CrossPolytope, CutBalls, Hull, KnapsackDual, Polytope, Shape, knapsack_dual
from exactvol.simplifying import essential_balls, simplified

# Decides exactly whether the set is solid, and raises if not. That is slow, and only slivers need it.
Doubt = Callable[[], object]

# Up to here a knapsack dual is sampled as a hull, which owes nothing to the pyramids. Above, few samples hit.
HIT_OR_MISS_DIMENSION = 5
# Up to this dimension, over 4n inequalities with no box along the axes are framed by their vertices.
MOST_LISTED_DIMENSION = 7
# With at most this many facets for each dimension, a hull may be nearer to a cut simplex than to a box.
FEW_FACETS = 20
# A constraint becomes a coordinate if one coordinate moves it by this many slacks, and if that gains this many nats.
THIN, WORTH_A_SHEAR = 2, 0.1


def _tilted(frame: Separable, doubt: Doubt) -> tuple[Tilt, Pieces]:
    tilt = best_tilt(pieces := Pieces(frame.tightened(doubt)))
    if not tilt.has_settled:
        doubt()
    return tilt, pieces


def _sheared(frame: Separable, doubt: Doubt) -> tuple[Tilt, Pieces]:
    """While the set is thin across some constraint, that constraint's slopes at the likeliest point become an axis."""
    tilt, pieces = _tilted(frame, doubt)
    while tilt.thinness.max(initial=0) > THIN:
        (k, j), shape = np.unravel_index(tilt.thinness.argmax(), tilt.thinness.shape), pieces.shape
        likeliest = pieces.knots[np.arange(len(tilt.pieces)), tilt.pieces]
        form = np.where(likeliest < shape.kinks[j], shape.left[j], shape.right[j])
        other = _tilted(shape.sheared(form, int(k)), doubt) if form[k] else (tilt, pieces)
        if other[0].log_factor > tilt.log_factor - WORTH_A_SHEAR:
            break
        tilt, pieces = other
    return tilt, pieces


def _best(frames: Sequence[Separable], doubt: Doubt = lambda: None) -> Sampler:
    tilt, pieces = min((_sheared(frame, doubt) for frame in frames), key=lambda found: found[0].log_factor)
    return tilted_sampler(pieces, tilt.sigma)


def _doubt(is_solid: Callable[[], bool]) -> Doubt:
    @cache
    def doubt() -> None:
        if not is_solid():
            raise NoVolumeError

    return doubt


def _has_closed_slab(rows: Sequence[Row]) -> bool:
    """Whether two rows face each other with no room between them, as those of an equation do."""
    offsets: dict[Row, Fraction] = {}
    for b, *a in paced(rows, WORK):
        if size := gcd(*a):
            normal = tuple(x // size for x in a)
            offsets[normal] = min(offset := Fraction(b, size), offsets.get(normal, offset))
    facing = ((offset, offsets.get(tuple(-x for x in normal))) for normal, offset in offsets.items())
    return any(other is not None and offset + other <= 0 for offset, other in facing)


def _is_solid(rows: Sequence[Row], balls: Sequence[CrossPolytope], n: int) -> bool:
    """Each ball becomes 2n + 1 rows, with a new variable above each |x_i − c_i|."""
    width = 1 + n + n * len(balls)
    require_entries(width * (len(rows) + 2 * n * len(balls)) // 10)
    lifted: list[Sequence[Fraction | int]] = [(*row, *[0] * (width - len(row))) for row in rows]
    for j, (centre, radius) in enumerate(balls, 1):
        lifted.append([radius, *(-(i // n == j) for i in range(width - 1))])
        for i, c in enumerate(centre):
            lifted += ([sign * c, *((k == j * n + i) - sign * (k == i) for k in range(width - 1))] for sign in (1, -1))
    return interior(integer_rows(lifted)).dimension == width - 1


def _of_vertices(polytope: Polytope) -> Sampler:
    """The facets come from the engine's conversion; its volume is not used."""
    if (solid := boundary(polytope)).dimension < polytope.ambient_dimension:
        raise NoVolumeError
    frames = around_vertices(solid)
    if len(solid.facets) <= FEW_FACETS * solid.dimension:
        frames.append(along_facets(solid.facets, solid.vertices[0]))
    return _best(frames)


def _sampler(shape: Shape) -> Sampler:
    n = shape.ambient_dimension
    if isinstance(shape, KnapsackDual):
        return pyramid_sampler(shape.a) if n > HIT_OR_MISS_DIMENSION else _of_vertices(knapsack_dual(shape.a))
    if isinstance(shape, Hull):
        return _of_vertices(shape)
    if isinstance(shape, Balls):
        rows, balls, doubt = [], shape, _doubt(lambda: intersection_dimension(shape) == n)
    else:
        rows, balls = system_rows(shape.cuts if isinstance(shape, CutBalls) else shape), Balls()
        balls += essential_balls(shape.balls) if isinstance(shape, CutBalls) else []
        doubt = _doubt(lambda: _is_solid(rows, balls, n))
    if frame := along_the_axes(rows, balls, n):
        if _has_closed_slab(rows):
            raise NoVolumeError
        return _best([frame], doubt)
    assert not isinstance(shape, Balls | CutBalls), "a ball lies in a box"
    if n <= MOST_LISTED_DIMENSION and len(rows) > 4 * n:
        return _of_vertices(shape)
    if (inside := bounded_interior(rows)).dimension < n:
        raise NoVolumeError
    return _best([along_facets(rows, inside.point)])


def _known(volume: Fraction) -> Sampler:
    with working_precision(PRECISION):
        return Sampler(lambda *_: (np.zeros(0), np.zeros(0)), 1, arb(0), to_arb(volume), Fraction(0))


def sampler_for(shape: Shape) -> Sampler:
    """Nothing is drawn where the volume is evident: that of one ball, or 0."""
    if isinstance(shape, KnapsackDual) and norm(shape.a) <= 1:
        shape = Balls([CrossPolytope([0] * len(shape.a), 1)])
    if isinstance(simple := simplified(shape), Measurement):
        return _known(simple.volume)
    try:
        return _sampler(simple)
    except NoVolumeError:
        return _known(Fraction(0))
