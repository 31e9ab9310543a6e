"""The engine's entry point: the volume and dimension of any polytope."""

from fractions import Fraction
from math import comb

from exactvol.budget import Cost, capped
from exactvol.engine.boundary import boundary
from exactvol.engine.descent import descent_volume
from exactvol.engine.vertex_cones import is_simple, vertex_cone_volume
from exactvol.results import Measurement
from exactvol.settings import collector_paused
from exactvol.shapes import Balls, Hull, KnapsackDual, Shape, as_polytope

# From here on a simple polytope has so many faces that the sum over its vertices is quicker.
VERTEX_CONES_FROM_DIMENSION = 6


@collector_paused()
def engine_measure(shape: Shape) -> Measurement:
    """Volume and dimension. An empty or flat set has volume 0; an unbounded one is refused."""
    n, solid = shape.ambient_dimension, boundary(as_polytope(shape))
    if solid.dimension < n:
        volume = Fraction(0)
    elif n >= VERTEX_CONES_FROM_DIMENSION and is_simple(solid):
        volume = vertex_cone_volume(solid)
    else:
        volume = descent_volume(solid)
    return Measurement(volume, solid.dimension, n, "engine")


def engine_volume(shape: Shape) -> Fraction:
    """The volume alone."""
    return engine_measure(shape).volume


def has_few_points(hull: Hull) -> bool:
    """Whether there are fewer than 2n. From there on come cubes and inner points, whose cost no count foretells."""
    distinct = set()
    for point in hull.points:
        distinct.add(point)
        if len(distinct) >= 2 * hull.ambient_dimension:
            return False
    return True


def engine_cost(shape: Shape) -> Cost:
    """Fits to measured runs in general position. Where the faces cannot be foreseen, only the clock decides."""
    n = shape.ambient_dimension
    if isinstance(shape, KnapsackDual):
        facets = capped(2**n)
        return Cost(seconds=3e-6 * n * facets, memory=3000 * facets)
    if isinstance(shape, Balls):
        faces, listing = capped((8 if len(shape) < 3 else 10) ** n), 1e-6 * capped(len(shape) * n * 2**n)
        return Cost(seconds=1e-3 + 2.5e-7 * faces + listing, memory=2 * faces)
    if isinstance(shape, Hull) and has_few_points(shape):
        k = max(len(set(shape.points)) - n, 1)
        facets = capped(comb(n + k, k) // 2 ** (k - 1))
        return Cost(seconds=2e-4 + facets * n * (1e-5 + 1e-9 * n * n), memory=facets * (1000 + 300 * n))
    return Cost(0, 0)
