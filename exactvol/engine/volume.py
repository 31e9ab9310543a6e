"""The engine's entry point: the volume and dimension of any polytope."""

from fractions import Fraction
from math import comb

from exactvol.budget import Cost, capped
from exactvol.engine.boundary import boundary
from exactvol.engine.descent import descent_volume
from exactvol.engine.vertex_cones import is_simple, vertex_cone_volume
from exactvol.results import Measurement
from exactvol.settings import collector_paused
from exactvol.shapes import Polytope

# From here on a simple polytope has so many faces that the sum over its vertices is quicker.
VERTEX_CONES_FROM_DIMENSION = 6


@collector_paused()
def engine_measure(polytope: Polytope) -> Measurement:
    """Volume and dimension. An empty or flat set has volume 0; an unbounded one is refused."""
    n, solid = polytope.ambient_dimension, boundary(polytope)
    if solid.dimension < n:
        volume = Fraction(0)
    elif n >= VERTEX_CONES_FROM_DIMENSION and is_simple(solid):
        volume = vertex_cone_volume(solid)
    else:
        volume = descent_volume(solid)
    return Measurement(volume, solid.dimension, n, "engine")


def engine_volume(polytope: Polytope) -> Fraction:
    """The volume alone."""
    return engine_measure(polytope).volume


def engine_intersection_cost(n: int, k: int) -> Cost:
    """A fit to measured runs on k balls in general position."""
    faces = capped((8 if k < 3 else 10) ** min(n, 100))
    return Cost(1e-3 + 2.5e-7 * faces + 1e-6 * capped(k * n << min(n, 200)), 2 * faces)


def engine_hull_cost(n: int, count: int) -> Cost:
    """A fit to measured runs on fewer than 2n points in general position."""
    k = min(max(count - n, 1), 200)
    facets = capped(comb(n + k, k) >> k - 1)
    return Cost(2e-4 + facets * n * (1e-5 + 1e-9 * n * n), facets * (1000 + 300 * n))
