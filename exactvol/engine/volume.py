"""The engine's entry point: the volume and dimension of any polytope.

There are two kinds of way. The descent needs both descriptions, and its work is not known until it is done. A walk over
bases needs one description, and is forecast from a sample: the signed sum for inequalities, the triangulation for
points. So the descent gets a share of the walk's forecast, and the walk takes over if that is not enough.
"""

from collections.abc import Generator
from contextlib import suppress
from fractions import Fraction
from math import comb, inf

from flint import fmpz_mat

from exactvol.budget import Cost, capped, room
from exactvol.compiling import can_compile, is_loaded
from exactvol.engine.boundary import Boundary, boundary, point_rows
from exactvol.engine.descent import descent_seconds, descent_volume
from exactvol.engine.double_description import TooSlowError
from exactvol.engine.linear import Row, independent_rows, while_compiling
from exactvol.engine.race import Race, timed
from exactvol.engine.simplex import bounded_interior, facet_rows, pivot_seconds, system_rows
from exactvol.results import Measurement
from exactvol.settings import collector_paused
from exactvol.shapes import Balls, Hull, KnapsackDual, Polytope, Shape, as_polytope

# Work that is estimated to take longer than this in Python is worth loading numba and planning for.
COMPILED_FROM_SECONDS = 0.12
# The descent first gets this share of a walk's forecast. The two share alike once the walk has taken the multiple.
DESCENT_SHARE, OUTRUN = 0.5, 2
# A forecast can be far too high, so work on it waits only until the descent has taken this many times as long.
CHECKING_SHARE = 8
# A forecast takes about this long. A high one is made again with these times the sample, unless it is hopeless.
FORECAST_SECONDS, EFFORTS = 0.1, (3, 9, 27)
# A facet of a hull in general position takes the other way this long, so a slower simplex is no use.
FACET_SECONDS = 1e-4
# The compiled descent first meets each facet with each other one, and the plain one only with those nearby.
FACET_PAIR_SECONDS = 4e-9
# The longest minor with which bases are likely to be compiled.
LONGEST_COMPILED_BITS = 50


def _plain_seconds() -> float:
    """Once numba is loaded, only the planning is left to pay for."""
    return COMPILED_FROM_SECONDS / 5 if is_loaded() else COMPILED_FROM_SECONDS


def _forecast(steps: Generator[float, None, float]) -> Generator[float, None, float]:
    """The sum only grows, so the descent is due its share of it already. A hopeless walk thus costs little planning."""
    return timed(steps, lambda seconds, used: min(DESCENT_SHARE * seconds, CHECKING_SHARE * used))


def _walk(rows: list[Row], inside: Row | None) -> Generator[float, None, Fraction]:
    """Over points, or over inequalities with a point inside. It yields how long the descent may have had by then."""
    n = len(rows[0]) - 1
    is_long = abs(fmpz_mat([rows[i] for i in independent_rows(rows)]).det()).bit_length() > LONGEST_COMPILED_BITS
    if is_long and inside is None:
        yield inf
    if not is_long:
        can_compile(while_compiling)  # both ways need numba, so this is no part of the descent's share
    yield max(CHECKING_SHARE * n * pivot_seconds(rows), COMPILED_FROM_SECONDS)
    from exactvol.engine.signed import SignedSum  # numpy is slow to load
    from exactvol.engine.triangulation import Triangulation

    walk = Triangulation(rows) if inside is None else SignedSum(rows, inside)
    seconds = yield from _forecast(walk.forecast(1))
    if inside is None and seconds > FACET_SECONDS * walk.bases:
        yield inf
    # A redundant row that touches a face multiplies the bases.
    if inside and DESCENT_SHARE * seconds > (pruning := n * len(rows) * pivot_seconds(rows)):
        yield min(DESCENT_SHARE * seconds, CHECKING_SHARE * pruning)
        walk = SignedSum(facet_rows(rows, inside), inside)
        seconds = yield from _forecast(walk.forecast(1))
    for effort in EFFORTS:
        worth = CHECKING_SHARE * effort * FORECAST_SECONDS
        if worth < DESCENT_SHARE * seconds and not EFFORTS[-1] * room(ask_system=False).seconds < seconds < inf:
            yield worth
            seconds = yield from _forecast(walk.forecast(effort))
    share, lead = DESCENT_SHARE * seconds, OUTRUN * max(seconds, COMPILED_FROM_SECONDS)
    yield share
    return (yield from timed(walk.steps(), lambda _, used: share + max(used - lead, 0)))


def _descended(solid: Boundary) -> Fraction:
    if descent_seconds(solid) > _plain_seconds() + FACET_PAIR_SECONDS * len(solid.facets) ** 2:
        from exactvol.engine.lattice_descent import lattice_descent_volume  # numpy is slow to load

        if volume := lattice_descent_volume(solid):
            return volume
    return descent_volume(solid)


def _large_volume(polytope: Polytope, rows: list[Row], inside: Row | None, solid: Boundary | None) -> Fraction:
    """Once both descriptions are known, the other one is worth a walk too if it is shorter."""
    race = Race[Fraction]()

    def by_both() -> Fraction:
        both = solid or boundary(polytope)
        others, point = (both.facets, both.vertices[0]) if inside is None else (both.vertices, None)
        if len(others) < len(rows) and descent_seconds(both) > _plain_seconds():
            race.enter(_walk(others, point))
        return _descended(both)

    race.enter(_walk(rows, inside))
    return race.run(by_both)


@collector_paused()
def engine_measure(shape: Shape) -> Measurement:
    """Volume and dimension. An empty or flat set has volume 0; an unbounded one is refused."""
    n, polytope, solid = shape.ambient_dimension, as_polytope(shape), None
    with suppress(TooSlowError):
        # Up to 3-space the boundary takes near linear time, which no walk beats, so it is never given up.
        solid = boundary(polytope, _plain_seconds() if n > 3 else inf)
    if solid and (solid.dimension < n or descent_seconds(solid) <= _plain_seconds()):
        return Measurement(descent_volume(solid) if solid.dimension == n else Fraction(0), solid.dimension, n, "engine")
    if isinstance(polytope, Hull):
        rows, inside = solid.vertices if solid else point_rows(polytope), None
    elif solid:
        rows, inside = solid.facets, solid.vertices[0]
    else:
        dimension, inside = bounded_interior(rows := system_rows(polytope))
        if dimension < n:
            return Measurement(Fraction(0), dimension, n, "engine")
    return Measurement(_large_volume(polytope, rows, inside, solid), n, n, "engine")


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
        faces, listing = capped((8 if len(shape) < 3 else 12) ** n), 1e-6 * capped(len(shape) * n * 2**n)
        plain, compiled = 2.5e-7 * capped((8 if len(shape) < 3 else 10) ** n), 0.7 + 1.2e-8 * faces
        return Cost(seconds=1e-3 + min(plain, compiled) + listing, memory=0.2 * faces)
    if isinstance(shape, Hull) and has_few_points(shape):
        k = max(len(set(shape.points)) - n, 1)
        facets = capped(comb(n + k, k) // 2 ** (k - 1))
        return Cost(seconds=2e-4 + facets * n * (1e-5 + 1e-9 * n * n), memory=facets * (1000 + 300 * n))
    return Cost(0, 0)
