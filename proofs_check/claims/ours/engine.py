"""Our general engine, on polytopes whose volume is planted. docs/methods.md describes it."""

from fractions import Fraction
from functools import partial
from math import prod

from exactvol import UnboundedError, halfspace_volume, hull_volume, measure
from exactvol.engine.boundary import as_halfspaces, as_hull, boundary
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.engine.descent import descent_volume
from exactvol.engine.vertex_cones import is_nearly_simple, vertex_cone_volume
from exactvol.rationals import Vector
from exactvol.shapes import Halfspaces, Hull
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, on_both_sides
from proofs_check.judges.generators import Points, dimension, small_point, weights
from proofs_check.judges.geometry import dot
from proofs_check.language.comparison import equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Instance, Twin, claim

SHEARED: Hypotheses = {"the shear has one row for each side": lambda sides, shear: len(shear) == len(sides)}


_measure = partial(measure, method="engine")


def _box(sides: Vector, shear: Points, shift: Vector) -> Halfspaces:
    """0 ≤ L(x − shift) ≤ sides, where L is the shear below a diagonal of ones. Its volume is Π sides."""
    n = len(sides)
    rows = [[*row[:i], 1, *[0] * (n - 1 - i)] for i, row in enumerate(shear)]
    levels = [dot(row, shift) for row in rows]
    upper, lower = [side + level for side, level in zip(sides, levels)], [-level for level in levels]
    return Halfspaces([*rows, *([-x for x in row] for row in rows)], upper + lower)


def _planted(draw: Draw) -> Instance:
    n = dimension(draw, 6)
    return {
        "sides": [x / 3 for x in weights(draw, n, least=1)],
        "shear": [small_point(draw, n, 2, 1) for _ in range(n)],
        "shift": small_point(draw, n),
        "normal": small_point(draw, n, 3, 1),
        "share": draw.fraction(),
        "extra": draw.choice([0, 3, 9 * 2**n if n <= 3 else 20]),
    }


@claim(
    "ours-engine",
    "A sheared box keeps its volume, by inequalities and by vertices, and two halves of it add up.",
    formula=r"\mathrm{Vol}(P\cap H^-)+\mathrm{Vol}(P\cap H^+) = \prod_i s_i",
    given={**SHEARED, "sides are positive": lambda sides: min(sides) > 0, "a normal": lambda normal: any(normal)},
    draw=on_both_sides(_planted),
    covers={
        "n ≥ 2, and a cut through the inside": lambda sides, share: len(sides) >= 2 and 0 < share < 1,
        **kinds.OF_CUTOFFS,
        "n = 6, where simple polytopes go by their vertices": lambda sides, small: len(sides) == 6 and not small,
        "enough rows to be shuffled": lambda sides, extra: extra > 8 * 2 ** len(sides) > 16,
        "a cut that only touches": lambda share: share in (0, 1),
    },
    twin=Twin("the last side makes no difference", lambda left, sides: equal(left, prod(sides[:-1]))),
    instances=100,
)
@at_either_cutoff
def engine(
    sides: Vector, shear: Points, normal: Vector, share: Fraction, shift: Vector = (), extra: int = 0, small: int = 0
) -> Checks:
    """The answer is planted: 0 ≤ Lx ≤ s has the volume Πs when L is triangular with ones on its diagonal.
    Redundant rows and inner points are added. Where a half is nearly simple, both ways to measure it are compared."""
    n, box, draw = len(sides), _box(sides, shear, shift), Draw("redundant", extra)
    rows, tips = [(*a, b) for a, b in zip(box.A, box.b)], boundary(box).points()
    for listed in (rows, inner := list(tips)):
        for _ in range(extra):
            t = draw.fraction(0, 1, "()")
            listed.append(tuple(t * x + (1 - t) * y for x, y in zip(draw.choice(listed), draw.choice(listed))))
    yield equal(
        halfspace_volume([row[:-1] for row in rows], [row[-1] for row in rows], method="engine"),
        prod(sides),
        "by inequalities",
    )
    yield equal(hull_volume(inner, method="engine"), prod(sides), "by vertices")
    yield equal(len(as_halfspaces(Hull(inner)).A), 2 * n, "and back to 2n facets")
    yield equal(len(boundary(Hull(inner)).vertices), 2**n, "and to 2^n vertices")
    heights = [dot(normal, tip) for tip in tips]
    level = min(heights) + share * (max(heights) - min(heights))
    halves = [Halfspaces([*box.A, [s * x for x in normal]], [*box.b, s * level]) for s in (1, -1)]
    yield equal(sum(_measure(half).volume for half in halves), prod(sides), "the halves add up")
    if n <= 3:
        yield equal(_measure(halves[0]).volume, halfspace_volume_classical(halves[0]), "against the plain recursion")
    for solid in map(boundary, halves):
        if solid.dimension == n and is_nearly_simple(solid):
            yield equal(vertex_cone_volume(solid), descent_volume(solid), "vertex cones against the descent")


def _spoilt(draw: Draw) -> Instance:
    n = dimension(draw, 5)
    sides = [Fraction(draw.choice([-1, 0, 0, 0, 1, 1, 2, 3, 5]), 3) for _ in range(n)]
    shear = [small_point(draw, n, 2, 1) for _ in range(n)]
    return {"sides": sides, "shear": shear, "shift": small_point(draw, n), "dropped": draw.integer(0, 2)}


def _dimension_or_unbounded(system: Halfspaces) -> int:
    try:
        return _measure(system).dimension
    except UnboundedError:
        return system.ambient_dimension + 1


@claim(
    "ours-dimension",
    "The engine finds the dimension of a box with sides of length 0, and whether it is empty or unbounded.",
    formula=r"\dim\{x : 0\le Lx\le s\} = \#\{i : s_i>0\}",
    given={**SHEARED, "0 to 2 of the last side's rows are dropped": lambda dropped: 0 <= dropped <= 2},
    draw=on_both_sides(_spoilt),
    covers={
        "flat but not a point": lambda sides: min(sides) == 0 < max(sides),
        **kinds.OF_CUTOFFS,
        "empty": lambda sides: min(sides) < 0,
        "a point": lambda sides: not any(sides),
        "a ray": lambda sides, dropped: min(sides) >= 0 and dropped == 1,
        "a line": lambda sides, dropped: min(sides) >= 0 and dropped == 2,
        "empty, though no row bounds a line": lambda sides, dropped: min(sides[:-1], default=0) < 0 and dropped == 2,
    },
    twin=Twin("a side below 0 counts as 0", lambda left, sides: equal(left, sum(side > 0 for side in sides))),
)
@at_either_cutoff
def engine_dimension(sides: Vector, shear: Points, shift: Vector, dropped: int, small: int = 0) -> Checks:
    """The answer is planted, and must survive the conversion to points and back. Unbounded counts as n + 1."""
    n, box = len(sides), _box(sides, shear, shift)
    planted = -1 if min(sides) < 0 else sum(side > 0 for side in sides)
    yield equal(_measure(box).dimension, planted, "by inequalities")
    yield equal(_measure(box).volume, prod(sides) if planted == n else 0, "its volume")
    for method in ("auto", "gale", "engine", "paper") if n <= 3 else ("auto", "engine"):
        yield equal(measure(as_hull(box), method=method).dimension, planted, "by points")
    yield equal(set(as_hull(as_halfspaces(as_hull(box))).points) == set(as_hull(box).points), True, "there and back")
    kept = [i for i in range(2 * n) if i not in (n - 1, 2 * n - 1)[:dropped]]
    if dropped and kept:
        opened = Halfspaces([box.A[i] for i in kept], [box.b[i] for i in kept])
        yield equal(_dimension_or_unbounded(opened), -1 if min(sides[:-1], default=0) < 0 else n + 1, "opened")
