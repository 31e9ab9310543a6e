"""Our exact methods, which are not in the paper. docs/methods.md proves them."""

from fractions import Fraction
from math import prod

from exactvol import KnapsackDual, intersection_volume, knapsack_dual_volume
from exactvol.algorithms.staircase import tables_classical
from exactvol.algorithms.staircase_product import value_by_product
from exactvol.engine.boundary import as_halfspaces, boundary, point_rows
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.engine.descent import descent_volume
from exactvol.engine.vertex_cones import is_simple, vertex_cone_volume
from exactvol.engine.volume import engine_volume
from exactvol.exact.few_vertices import few_vertices_measure
from exactvol.exact.limb_sums import shortfall_by_limbs
from exactvol.exact.subset_sums import shortfall_classical
from exactvol.rationals import Vector, clear_denominators
from exactvol.shapes import Halfspaces, Hull, as_balls
from proofs_check.judges.every_method import exact_volumes
from proofs_check.judges.generators import (
    ENOUGH_POINTS,
    Balls,
    Points,
    any_balls,
    dimension,
    few_points,
    pair,
    signed_weights,
    small_point,
    weights,
)
from proofs_check.judges.geometry import centred, dot
from proofs_check.judges.staircases import staircase_of
from proofs_check.language.comparison import equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim


@claim(
    "ours-pyramids",
    "P_a is the unit ball with one pyramid on each facet that a sees, and each way to add them up agrees.",
    formula=r"n!\,\mathrm{Vol}(P_a) = 2^n + \sum_\sigma (\langle\sigma,a\rangle-1)_+",
    draw=lambda draw: {"a": signed_weights(draw, dimension(draw, 12))},
    twin=Twin("the weights can be rounded", lambda left, a: equal(left, knapsack_dual_volume([round(x) for x in a]))),
    instances=300,
)
def pyramids(a: Vector) -> Checks:
    """The sum over all sign vectors against every method in the table that is quick enough."""
    volume = knapsack_dual_volume(a, method="enumeration")
    for method, other in exact_volumes(KnapsackDual(a)).items():
        yield equal(volume, other, method)
    whole = [abs(x) + 1 for x in clear_denominators(a)[0]]
    target = sum(whole) // 2
    yield equal(shortfall_by_limbs(whole, target, len(a) // 3), shortfall_classical(whole, target), "limbs, in passes")


def _two_balls(draw: Draw) -> Instance:
    n = dimension(draw, 12)
    return {"balls": any_balls(draw, n, 2) if draw.one_in(2) else [centred(n), tuple(pair(draw, n).values())]}


@claim(
    "ours-two-balls",
    "The volume of two balls is an alternating sum over the subsets of the offsets, and each way to add it agrees.",
    formula=r"n!\,V = 2\sum_{c(S)<\theta} (-1)^{|S|}\sum_{j<n}\kappa(|S|,j)\binom{n}{j+1}R^{j+1}(\theta-c(S))^{n-1-j}",
    given={"there are two balls": lambda balls: len(balls) == 2 and all(radius >= 0 for _, radius in balls)},
    draw=_two_balls,
    twin=Twin(
        "it is the smaller ball's volume", lambda left, balls: equal(left, min(b.volume for b in as_balls(balls)))
    ),
    instances=300,
)
def two_balls(balls: Balls) -> Checks:
    """The sum over all subsets against every method in the table that is quick enough."""
    volume = intersection_volume(balls, method="enumeration")
    if len(balls[0][0]) <= 5:
        yield equal(volume, intersection_volume(balls, method="engine"), "the formula itself")
    for method, other in exact_volumes(as_balls(balls)).items():
        yield equal(volume, other, method)


def _any_staircase(draw: Draw) -> Instance:
    k, n = draw.integer(1, 3), draw.integer(1, 5)
    balls = [(small_point(draw, n, 3, draw.choice([4, 7, 20])), draw.fraction(Fraction(1, 8), 1)) for _ in range(k)]
    return {"balls": balls, "M": draw.integer(1, [12, 5, 3][k - 1])}


def _corner(balls: Balls, M: int) -> Fraction:
    return value_by_product(staircase_of(balls, M), len(balls[0][0]), (M,) * len(balls))


@claim(
    "ours-product",
    "Every entry of the staircase tables is a sum of coefficients of one polynomial product.",
    formula=r"G_i(\ell) = \sum_{a<\ell}\,[x^a]\prod_{j\le i} w_j(x)",
    given={"radii are positive and M ≥ 1": lambda balls, M: M >= 1 and all(radius > 0 for _, radius in balls)},
    draw=_any_staircase,
    twin=Twin("M makes no difference", lambda balls, M: equal(_corner(balls, M), _corner(balls, M + 1))),
    instances=80,
)
def staircase_product(balls: Balls, M: int) -> Checks:
    """The product against the literal loop, for centres anywhere, on a spread of entries of every table."""
    staircase = staircase_of(balls, M)
    for i, table in enumerate(tables_classical(staircase), 1):
        for cells in list(table)[:: -max(len(table) // 4, 1)]:
            yield equal(value_by_product(staircase, i, cells), table[cells])


@claim(
    "ours-gale",
    "The simplices of a triangulation are the complements of the Gale cones that hold a generic vector.",
    formula=r"n!\,\mathrm{Vol}(P) = \sum_{J:\,w\in\mathrm{cone}(g_J)} |\det g_J|",
    given=ENOUGH_POINTS,
    draw=few_points(7, 6),
    twin=Twin(
        "the first simplex is the whole hull", lambda left, V: equal(left, engine_volume(Hull(V[: len(V[0]) + 1])))
    ),
    instances=250,
)
def gale(V: Points) -> Checks:
    """Against the engine, for k up to 6 and on degenerate points."""
    yield equal(few_vertices_measure(point_rows(Hull(V))).volume, engine_volume(Hull(V)))


def _planted(draw: Draw) -> Instance:
    n = dimension(draw, 6)
    rows = [small_point(draw, n, 2, 1) for _ in range(n)]
    sides = tuple(x / 3 for x in weights(draw, n, least=1))
    return {"sides": sides, "shear": rows, "normal": small_point(draw, n, 3, 1), "share": draw.fraction()}


@claim(
    "ours-engine",
    "A sheared box keeps its volume, by inequalities and by vertices, and two halves of it add up.",
    formula=r"\mathrm{Vol}(P\cap H^-)+\mathrm{Vol}(P\cap H^+) = \prod_i s_i",
    given={
        "sides are positive, with one row of the shear for each": lambda sides, shear: (
            min(sides) > 0 and len(shear) == len(sides)
        ),
        "the cutting plane has a normal": lambda normal: any(normal),
    },
    draw=_planted,
    twin=Twin("a box is a cube", lambda left, sides: equal(left, sides[0] ** len(sides))),
    instances=120,
)
def engine(sides: Vector, shear: Points, normal: Vector, share: Fraction) -> Checks:
    """The answer is planted: 0 ≤ Lx ≤ s has the volume Πs when L is triangular with ones on its diagonal.
    Where a half is simple, the descent is also compared with the sum over vertices."""
    n = len(sides)
    rows = [[*row[:i], 1, *[0] * (n - 1 - i)] for i, row in enumerate(shear)]
    box = Halfspaces([*rows, *([-x for x in row] for row in rows)], [*sides, *[0] * n])
    yield equal(engine_volume(box), prod(sides), "by inequalities")
    tips = boundary(box).points()
    yield equal(engine_volume(Hull(tips)), prod(sides), "by vertices")
    yield equal(len(as_halfspaces(Hull(tips)).A), 2 * n, "and back to 2n facets")
    level = share * max(dot(normal, tip) for tip in tips)
    halves = [Halfspaces([*box.A, [s * x for x in normal]], [*box.b, s * level]) for s in (1, -1)]
    yield equal(sum(map(engine_volume, halves)), prod(sides), "the halves add up")
    if n <= 3:
        yield equal(engine_volume(halves[0]), halfspace_volume_classical(halves[0]), "against the plain recursion")
    for solid in map(boundary, halves):
        if solid.dimension == n and is_simple(solid):
            yield equal(vertex_cone_volume(solid), descent_volume(solid), "vertex cones against the descent")
