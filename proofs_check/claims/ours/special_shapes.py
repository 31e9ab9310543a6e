"""The formulas for shapes that are found among general points and inequalities. docs/methods.md proves them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import factorial

from flint import fmpz_mat

from exactvol import UnboundedError, measure
from exactvol.engine.boundary import as_halfspaces
from exactvol.exact.power_sums import steps_of, sum_by_halves, sum_classical
from exactvol.rationals import Vector, clear_denominators, norm
from exactvol.shapes import Halfspaces, Hull, Polytope, knapsack_dual
from proofs_check.judges.generators import Points, dimension, points, signed_weights, small_point
from proofs_check.judges.geometry import dot, signed_axes
from proofs_check.language.comparison import equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Instance, Twin, claim

Side = tuple[Sequence[Fraction | int], Fraction | int]

MAPPED: Hypotheses = {"the map's diagonal has no 0": lambda matrix: all(row[i] for i, row in enumerate(matrix))}
CUTS: Hypotheses = {
    "n ≥ 2, and a cut through the inside": lambda a, low, high: len(a) >= 2 and any(a) and low < high < 1 and high > 0,
    "a slab": lambda a, low, high: any(a) and 0 < low < high < 1,
    "a slice": lambda a, low, high: any(a) and 0 < low == high < 1,
    "a cut that only touches": lambda a, high: any(a) and high == 0,
    "equal or zero weights": lambda a: len({0, *a}) <= len(a),
}


def _triangular(matrix: Points) -> list[list[Fraction]]:
    return [[x * (j <= i) for j, x in enumerate(row)] for i, row in enumerate(matrix)]


def _map(draw: Draw, n: int) -> Instance:
    rows = [small_point(draw, n, 2, 1) for _ in range(n)]
    return {"matrix": [tuple(x or Fraction(i == j) for j, x in enumerate(row)) for i, row in enumerate(rows)]}


def _as_the_engine(shape: Polytope, *methods: str) -> Checks:
    found, expected = measure(shape), measure(shape, method="engine")
    yield equal(found.volume, expected.volume)
    yield equal(found.dimension, expected.dimension, "method: the dimension")
    yield equal(found.method in methods, True, "method: the shape is found")


def _written(rows: Sequence[Side], matrix: Points) -> Halfspaces:
    """The set in other coordinates, with its rows scaled, out of order, and some of them repeated."""
    draw, columns = Draw("rows", len(rows)), list(zip(*_triangular(matrix)))
    listed = sorted([*rows, draw.choice(rows), draw.choice(rows)], key=lambda _: draw.integer(0, 99))
    scales = [draw.fraction(0, 3, "()") for _ in listed]
    A = [[scale * dot(row, column) for column in columns] for (row, _), scale in zip(listed, scales)]
    return Halfspaces(A, [scale * bound for (_, bound), scale in zip(listed, scales)])


def _cut(draw: Draw) -> Instance:
    """The levels are shares of the function's range. Below 0, `low` is left out."""
    n = dimension(draw, 6)
    high = draw.choice([Fraction(0), *(draw.fraction(0, 1, "()") for _ in range(6))])
    low = draw.choice([Fraction(-1), Fraction(-1), high, high * draw.fraction(), high * draw.fraction()])
    return {"a": small_point(draw, n, 4, draw.choice([1, 3])), "low": low, "high": high} | _map(draw, n)


def _slab(a: Vector, least: Fraction, most: Fraction, low: Fraction, high: Fraction) -> list[Side]:
    below = [(tuple(-x for x in a), -least - low * (most - least))] if low >= 0 else []
    return [(a, least + high * (most - least)), *below]


def _linear_share(a: Vector, low: Fraction, high: Fraction, matrix: Points, simplex: bool) -> Fraction:
    n = len(a)
    walls = [([1] * n, 1)] if simplex else [(row, 1) for row in signed_axes(n, 1)]
    return measure(_written([*((row, 0) for row in signed_axes(n, -1)), *walls], matrix)).volume * (
        high - max(low, Fraction(0))
    )


@claim(
    "ours-cut-box",
    "A box along any axes, cut by a halfspace or a slab, is found and measured by a signed sum over its corners.",
    formula=r"\mathrm{Vol}\{x\in[0,1]^n : w\cdot x\le b\} = \frac{\sum_S(-1)^{|S|}(b-w(S))_+^n}{n!\prod w_i}",
    given=MAPPED,
    draw=_cut,
    covers=CUTS,
    twin=Twin(
        "the volume is in proportion to the slab's width",
        lambda right, a, low, high, matrix: equal(right, _linear_share(a, low, high, matrix, False)),
    ),
    instances=60,
)
def cut_box(a: Vector, low: Fraction, high: Fraction, matrix: Points) -> Checks:
    """Against the engine, on rows that are scaled, shuffled and repeated. Both ways to add up the sum are compared."""
    n, least, most = len(a), -norm(x for x in a if x < 0), norm(x for x in a if x > 0)
    cube = [(row, int(sign > 0)) for sign in (1, -1) for row in signed_axes(n, sign)]
    yield from _as_the_engine(_written([*cube, *_slab(a, least, most, low, high)], matrix), "cut-box", "product")
    *weights, level = clear_denominators([*(abs(x) + 1 for x in a), high * (most - least + n)])[0]
    steps = list(map(steps_of, weights))
    yield equal(sum_by_halves(steps, level), sum_classical(steps, level), "method: by halves")


@claim(
    "ours-cut-simplex",
    "A simplex cut by a halfspace or a slab is found and measured by a recurrence on the heights of its corners.",
    formula=r"(h_k+d_j)\,A_{j,k} = h_k\,A_{j-1,k}+d_j\,A_{j,k-1}",
    given=MAPPED,
    draw=_cut,
    covers=CUTS,
    twin=Twin(
        "the volume is in proportion to the slab's width",
        lambda right, a, low, high, matrix: equal(right, _linear_share(a, low, high, matrix, True)),
    ),
    instances=60,
)
def cut_simplex(a: Vector, low: Fraction, high: Fraction, matrix: Points) -> Checks:
    """Against the engine, on rows that are scaled, shuffled and repeated. Some cuts leave a box, or a part of one."""
    n, heights = len(a), (Fraction(0), *a)
    rows: list[Side] = [
        *((row, 0) for row in signed_axes(n, -1)),
        ([1] * n, 1),
        *_slab(a, min(heights), max(heights), low, high),
    ]
    yield from _as_the_engine(_written(rows, matrix), "cut-simplex", "cut-box")


@claim(
    "ours-cross-polytope",
    "The points c ± M·e_i and c + M·a are found in any order, and their hull has |det M| times the volume of P_a.",
    formula=r"\mathrm{Vol}(c+M P_a) = |\det M|\,\mathrm{Vol}(P_a)",
    given=MAPPED,
    draw=lambda draw: {"a": signed_weights(draw, n := dimension(draw, 6)), "c": small_point(draw, n)} | _map(draw, n),
    covers={
        "n ≥ 2, with a outside the ball": lambda a: len(a) >= 2 and norm(a) > 1,
        "a weight of 0": lambda a: 0 in a,
    },
    twin=Twin("the map makes no difference", lambda right, a: equal(right, measure(knapsack_dual(a)).volume)),
    instances=50,
)
def cross_polytope(a: Vector, c: Vector, matrix: Points) -> Checks:
    """Against the engine, with the points sorted and one of them repeated."""
    image = [[x + dot(row, point) for x, row in zip(c, _triangular(matrix))] for point in knapsack_dual(a).points]
    yield from _as_the_engine(Hull(sorted([*image, image[0]])), "cross-polytope", "product")


def _two_sets(draw: Draw) -> Instance:
    return {name: points(draw, n := draw.integer(1, 2), n + draw.integer(1, 3)) for name in ("U", "W")}


@claim(
    "ours-products",
    "A product is found, by its points and by its inequalities, and its volume is that of its factors multiplied.",
    formula=r"\mathrm{Vol}(P\times Q) = \mathrm{Vol}(P)\,\mathrm{Vol}(Q)",
    given={"each factor has two points": lambda U, W: len(set(U)) > 1 < len(set(W))},
    draw=_two_sets,
    covers={
        "a factor in the plane": lambda U, W: len(U[0]) + len(W[0]) > 2,
        "two of them": lambda U, W: len(U[0] + W[0]) == 4,
    },
    twin=Twin("the second factor makes no difference", lambda right, U: equal(right, measure(Hull(U)).volume)),
    instances=40,
)
def products(U: Points, W: Points) -> Checks:
    """Against the engine, with the coordinates of the two factors interleaved."""
    hull = Hull([(u[0], *w, *u[1:]) for u, w in product(U, W)])
    yield from _as_the_engine(hull, "product")
    if measure(hull).volume:
        yield from _as_the_engine(as_halfspaces(hull), "product")


def _nearly_special(draw: Draw) -> Instance:
    """Rows from about n directions, some on both sides. Points in pairs about a centre or on a grid, but for a few."""
    n = draw.choice([1, 2, 2, 3, 3])
    normals = [small_point(draw, n, draw.choice([1, 2]), 1) for _ in range(n + draw.integer(0, 2))]
    if len(normals) > n and draw.one_in(2):
        normals[n] = tuple(-sum(column, Fraction(0)) for column in zip(*normals[:n]))
    A = normals + [tuple(-x for x in row) for row in normals[: draw.choice([0, 1, 2, n, n + 1])]]
    axes, centre = [small_point(draw, n, 2, 1) for _ in range(n)], small_point(draw, n, 2, 1)
    paired = [tuple(x + sign * y for x, y in zip(centre, axis)) for axis in axes for sign in (1, -1)]
    grid = list(product(*([x, x + draw.integer(1, 2)] for x in centre)))
    V = draw.shuffled(draw.choice([paired, paired, grid]))[draw.choice([0, 0, 1]) :]
    V += [small_point(draw, n, 3, 1) for _ in range(draw.integer(0, 2))]
    return {"A": draw.shuffled(A), "b": tuple(Fraction(draw.choice([-1, 0, 0, 1, 1, 2, 3])) for _ in A), "V": V}


def _outcome(shape: Polytope, method: str = "auto") -> tuple[Fraction, int]:
    """The volume and the dimension, or -1 and -2 for an unbounded set."""
    try:
        found = measure(shape, method=method)
    except UnboundedError:
        return Fraction(-1), -2
    return found.volume, found.dimension


@claim(
    "ours-near-misses",
    "Looking for a special shape never changes the answer, also where the set is nearly one, flat, empty or unbounded.",
    formula=r"\mathrm{Vol}_{\mathrm{auto}}(P) = \mathrm{Vol}_{\mathrm{engine}}(P)",
    given={"a bound for each row, and a point": lambda A, b, V: len(A) == len(b) > 0 < len(V)},
    draw=_nearly_special,
    covers={
        "n ≥ 2": lambda A: len(A[0]) >= 2,
        "solid": lambda A, b: _outcome(Halfspaces(A, b), "engine")[0] > 0,
        "flat": lambda A, b: 0 <= _outcome(Halfspaces(A, b), "engine")[1] < len(A[0]),
    },
    twin=Twin("rows that have a solution hold a solid", lambda right: equal(right == 0, False)),
    instances=400,
)
def near_misses(A: Points, b: Vector, V: Points) -> Checks:
    """Against the engine, which looks for none of them."""
    for name, shape in ("rows", Halfspaces(A, b)), ("points", Hull(V)):
        for what, found, expected in zip(("volume", "dimension"), _outcome(shape), _outcome(shape, "engine")):
            yield equal(found, expected, f"the {what}, from {name}")


def _in_a_span(draw: Draw) -> Instance:
    n = draw.integer(1, 4)
    d = draw.integer(1, n)
    shears = {name: [small_point(draw, n, 2, 1) for _ in range(n)] for name in ("L", "R")}
    return {"V": points(draw, d, draw.choice([1, d + 1, d + 2, d + 3])), "c": small_point(draw, n)} | shears


def _unimodular(matrix: Points) -> fmpz_mat:
    return fmpz_mat([[int(x) if j < i else int(i == j) for j, x in enumerate(row)] for i, row in enumerate(matrix)])


@claim(
    "ours-relative",
    "Carried into a space by part B of a basis of the lattice, a solid Q keeps its lattice volume, and its Euclidean "
    "volume grows by the root of B's Gram determinant.",
    formula=r"\mathrm{Vol}_d(c+BQ)^2 = \det(B^TB)\,\mathrm{Vol}(Q)^2",
    given={"Q is a solid or a point": lambda V: len(set(V)) == 1 or measure(Hull(V)).volume > 0},
    draw=_in_a_span,
    covers={
        "flat, and more than a point": lambda V, c: len(set(V)) > 1 and len(V[0]) < len(c),
        "a point": lambda V: len(set(V)) == 1,
        "solid": lambda V, c: len(set(V)) > 1 and len(V[0]) == len(c),
    },
    twin=Twin("the map stretches nothing", lambda left, V: equal(left, measure(Hull(V)).volume ** 2 or 1)),
    instances=40,
)
def relative(V: Points, c: Vector, L: Points, R: Points) -> Checks:
    """Q is measured before it is carried. Its image is given by points, and by inequalities, which are then emptied."""
    n, d = len(c), len(V[0]) if len(set(V)) > 1 else 0
    B = [[int(x) for x in row[:d]] for row in (_unimodular(L) * _unimodular(R).transpose()).tolist()]
    volume = measure(Hull(V), method="engine").volume if d else Fraction(1)
    gram = int((fmpz_mat(B).transpose() * fmpz_mat(B)).det()) if d else 1
    hull = Hull([[x + dot(row, point[:d]) for x, row in zip(c, B)] for point in V])
    for shape in (hull, rows := as_halfspaces(hull)):
        found = measure(shape, relative=True)
        yield equal(found.relative_volume_squared, gram * volume**2)
        yield equal(found.lattice_volume, factorial(d) * volume, "the lattice volume")
        yield equal(found.volume, volume if d == n else 0, "the volume in the whole space")
    empty = measure(Halfspaces(rows.A, [bound - 1 - abs(bound) for bound in rows.b]), relative=True)
    yield equal(empty.lattice_volume + empty.relative_volume_squared, 0, "an empty set has none")
