"""The exact steps before any sample is drawn: the changes of coordinates, and the simplex method."""

from fractions import Fraction
from operator import mul

from exactvol.engine.boundary import boundary
from exactvol.engine.linear import integer_rows
from exactvol.engine.simplex import bounded_interior, maximum, system_rows
from exactvol.engine.volume import engine_volume
from exactvol.errors import UnboundedError
from exactvol.rationals import Vector, vector
from exactvol.shapes import as_balls, ball_intersection
from proofs_check.judges.generators import Balls, Points, small_point
from proofs_check.judges.geometry import dot, meet
from proofs_check.judges.tilted import A_BOX, Density, box_rows, cut_box, separable, separable_volume, system
from proofs_check.language.comparison import at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Settled, Twin, claim

# What stands for the dimension of an unbounded set.
UNBOUNDED = -2
# What the rows of a system have to spare at one point.
GAPS: list[list[Fraction | int]] = [[0, 1, 2], [0, 0, 1], [1, 2], [-1, 0, 1, 3], [0, Fraction(1, 10**30)]]


def _with_a_shear(draw: Draw) -> Instance:
    n = len((instance := cut_box(draw))["box"][0])
    return instance | {
        "form": [Fraction(draw.choice([-3, -1, 1, 2]), 2) for _ in range(n)],
        "k": draw.integer(0, n - 1),
    }


def _narrowed_twice() -> Checks:
    """In the unit square, x ≤ 1/5 leaves y ≤ x a fifth of its room. So V reaches 5 unless y is narrowed in turn."""
    box = [vector(corner, "a corner") for corner in ([0, 0], [1, 1])]
    cuts = [vector(cut, "a cut") for cut in ([1, -5, 0], [0, 1, -1])]
    return frames.checks({"box": box, "balls": [], "cuts": cuts, "form": box[1], "k": 0})


@claim(
    "ours-sampling-frames",
    "Each change of coordinates before sampling keeps the volume, and a tightened box keeps every V_ji at most 4.",
    formula=r"\mathrm{stretch}\cdot\mathrm{Vol}(S') = \mathrm{Vol}(S)",
    given={**A_BOX, "the form has the coordinate k": lambda form, k: 0 <= k < len(form) and form[k]},
    draw=_with_a_shear,
    covers={
        "a ball and a cut at n ≥ 2": lambda balls, cuts, form: balls and cuts and len(form) > 1,
        "no ball": lambda balls: not balls,
        "three balls in space": lambda balls, form: len(balls) == len(form) == 3,
    },
    twin=Twin("a shear needs no stretch", lambda left, right, form, k: equal(left * abs(form[k]), right)),
    rests_on=["ours-engine"],
    instances=24,
    settled=[Settled("a box that takes two rounds to narrow", _narrowed_twice)],
)
def frames(box: Points, balls: Balls, cuts: Points, form: Vector, k: int) -> Checks:
    """The engine measures the shape as it is given, and again from the slopes and kinks in each frame."""
    from exactvol.monte_carlo.frames import along_facets, along_the_axes, around_vertices  # numpy is slow to load
    from exactvol.monte_carlo.separable import exact_array

    n, rows, members = len(form), [*box_rows(box), *cuts], as_balls(balls) if balls else []
    whole = meet(system(rows), *(ball_intersection([ball]) for ball in members))
    volume, shape, solid = engine_volume(whole), separable(box, balls, cuts), boundary(whole)
    yield equal(separable_volume(sheared := shape.sheared(exact_array([form], n)[0], k)), volume)
    if not volume:
        return
    found = [shape, sheared, along_facets(solid.facets, solid.vertices[0]), *around_vertices(solid)]
    # One end of each side, and the cut that closes them to a simplex around the box.
    corner = [(x if i % 2 else y, 1 if i % 2 else -1) for i, (x, y) in enumerate(zip(*box))]
    ends, signs = zip(*corner)
    simplex = [box_rows(box)[i + n * (sign < 0)] for i, sign in enumerate(signs)]
    simplex.append((sum(y - x for x, y in zip(*box)) + dot(ends, signs), *(-sign for sign in signs)))
    for given, around, exact in (rows, members, volume), (simplex, [], engine_volume(system(simplex))):
        frame = along_the_axes(integer_rows(given), around, n)
        yield equal(separable_volume(frame) if frame else 0, exact, "method: along the axes")
    for frame in found:
        yield equal(separable_volume(tight := frame.tightened(lambda: None)), volume, "method: each frame, tightened")
        values = Density(tight, [Fraction(0)] * len(tight.bounds)).values
        yield at_most(max((x for table in values for row in table for x in row), default=0), 4, "method: V ≤ 4")


def _system(draw: Draw) -> Instance:
    """Short rows, many of them through one point, some with their opposites, and some that cut that point off."""
    n = draw.integer(1, 4)
    through, normals = small_point(draw, n), [small_point(draw, n, 2, 1) for _ in range(draw.integer(1, 2 * n + 2))]
    if not draw.one_in(3):
        normals.append(tuple(-sum(column, Fraction(0)) for column in zip(*normals)))
    normals += [tuple(-x for x in draw.choice(normals)) for _ in range(draw.integer(0, 2))]
    gaps = draw.choice(GAPS)
    rows = [(draw.choice(gaps) - dot(a, through), *a) for a in normals]
    return {"rows": draw.shuffled(rows), "objective": [draw.integer(-2, 2) for _ in range(n)]}


def _listed_dimension(rows: Points) -> int:
    try:
        return boundary(system(rows)).dimension
    except UnboundedError:
        return UNBOUNDED


@claim(
    "ours-simplex-method",
    "The simplex method finds the dimension of a system of inequalities, or that it is empty or unbounded.",
    formula=r"\dim\{x : Ax\le b\}",
    given={"whole gains": lambda objective: all(x == int(x) for x in objective)},
    draw=_system,
    covers={
        "bounded and not empty, at n ≥ 2": lambda rows: len(rows[0]) > 2 and _listed_dimension(rows) >= 0,
        "flat, but more than a point": lambda rows: 0 < _listed_dimension(rows) < len(rows[0]) - 1,
        "a point": lambda rows: _listed_dimension(rows) == 0,
        "empty": lambda rows: _listed_dimension(rows) == -1,
        "unbounded": lambda rows: _listed_dimension(rows) == UNBOUNDED,
    },
    twin=Twin("what is not empty is solid", lambda left, objective: equal(left, len(objective) if left >= 0 else left)),
    rests_on=["ours-engine"],
    instances=120,
)
def simplex_method(rows: Points, objective: list[int]) -> Checks:
    """The double description method lists the vertices and the rays. The simplex method lists neither."""
    whole = system_rows(system(rows))
    try:
        dimension, inside = bounded_interior(whole)
    except UnboundedError:
        dimension = UNBOUNDED
    yield equal(dimension, _listed_dimension(rows))
    if dimension < 0:
        return
    vertices = boundary(system(rows)).vertices
    for row in whole:
        slack, is_loose = sum(map(mul, row, inside)), any(sum(map(mul, row, vertex)) for vertex in vertices)
        yield equal((slack > 0) - (slack < 0), is_loose, "method: the point is in the relative interior")
    for start in inside, vertices[0]:
        best = maximum(whole, tuple(map(int, objective)), start)
        assert best, "the set is bounded"
        largest = max(dot(objective, vertex[1:]) / vertex[0] for vertex in vertices)
        yield equal(dot(objective, best.point[1:]) / best.point[0], largest, "method: the maximum is the best vertex's")
        yield at_least(min(dot(row, best.point) for row in whole), 0, "method: it is reached in the set")
