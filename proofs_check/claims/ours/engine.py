"""Our general engine, on polytopes whose volume is planted. docs/methods.md describes it."""

from fractions import Fraction
from functools import partial
from math import factorial, prod

import numpy as np

from exactvol import UnboundedError, halfspace_volume, hull_volume, measure
from exactvol.bounds import split_grid
from exactvol.engine.boundary import as_halfspaces, as_hull, boundary
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.engine.linear import fits_machine
from exactvol.exact import knapsack_dual, limb_sums
from exactvol.exact.subset_sums import shortfall_classical
from exactvol.rationals import Vector
from exactvol.shapes import Halfspaces, Hull
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, on_both_sides
from proofs_check.judges.generators import Points, dimension, small_point, weights
from proofs_check.judges.geometry import dot
from proofs_check.judges.walks import triangulated_volume
from proofs_check.language.comparison import equal, less_than
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Instance, Settled, Twin, claim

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
        "n = 6, at the usual cutoffs": lambda sides, small: len(sides) == 6 and not small,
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
    Redundant rows and inner points are added."""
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


def _worst_cases() -> Checks:
    from exactvol.engine.loops import LARGE  # numba is slow to load

    entry = max(
        x for bits in range(64) for x in (2**bits - 1, 2**bits) if fits_machine([(x,)]) or fits_machine([(-x,)])
    )
    width = max(x for bits in range(1, 14) for x in (2**bits - 1, 2**bits) if fits_machine([(1,) * x]))
    yield less_than(2 * (LARGE - 1) ** 2, 2**63, "a sum of two products of kept numbers")
    yield less_than(3 * width * entry * (LARGE - 1), 2**63, "three dot products, in a rounded quotient")


def _near_a_guard(draw: Draw) -> Instance:
    legs = [draw.integer(*draw.choice([(40, 90), (2**11, 2**12)])) for _ in range(draw.integer(1, 3))]
    size = draw.choice([2**31, 2**31, 2**31, 2**30, 2**32, 2**45])
    if draw.one_in(4):
        legs = [2 ** draw.integer(12, 19)]
    last = draw.choice([size // prod(legs)] * 4 + [2**20]) + draw.integer(-1, 1)
    if draw.one_in(4):
        return {"legs": (2**11, 2**11), "apex": 2**19 + 2**10 + draw.integer(-1, 0)}
    return {"legs": (*legs, max(last, 5)), "apex": 0}


@claim(
    "ours-engine-overflow",
    "The compiled descent is exact while its input is below 2^20 and all it keeps below 2^31, and else declines.",
    formula=r"K < 2^{31} \Rightarrow 2K^2 < 2^{63}",
    given={
        "each leg is above n": lambda legs: min(legs) > len(legs) > 1,
        "no apex, or one beyond the legs": lambda legs, apex: apex == 0 or apex > max(legs),
    },
    draw=_near_a_guard,
    covers={
        "within a factor 2 of the guard": lambda legs, apex: apex or 2**30 <= prod(legs) <= 2**32,
        "just below it": lambda legs: 2**31 - 2**24 < prod(legs) < 2**31 and max(legs) < 2**20,
        "exactly on it": lambda legs: prod(legs) == 2**31 and max(legs) < 2**20,
        "a height exactly on it": lambda legs, apex: apex * sum(legs) - prod(legs) == 2**31,
        "an input that is too long": lambda legs: max(legs) >= 2**20,
    },
    twin=Twin("it also answers at 2^31", lambda left, legs: equal(left or prod(legs) != 2**31, True)),
    instances=40,
    settled=[Settled("the largest numbers that the guards admit", _worst_cases)],
)
def engine_overflow(legs: tuple[int, ...], apex: int) -> Checks:
    """The largest number kept is known in Python's integers. A box sheared by the legs has their product in an edge.
    A simplex with these legs has it as a minor, and a point (apex, ..., apex) has a known height over that."""

    from exactvol.engine import loops  # numba is slow to load
    from exactvol.engine.lattice_descent import lattice_descent_volume

    n, size = len(legs), prod(legs)
    shear = [tuple(Fraction(-leg * (j == i - 1)) for j in range(n + 1)) for i, leg in enumerate((0, *legs))]
    descended = lattice_descent_volume(boundary(_box((Fraction(1),) * (n + 1), shear, (Fraction(0),) * (n + 1))))
    yield equal(descended is not None, size < 2**31 and max(legs) < 2**20, "the descent answers")
    if descended is not None:
        yield equal(descended, 1, "the descent is right")
    axes = [[x * (i == j) for j in range(n)] for sides in ([1] * n, legs) for i, x in enumerate(sides)]
    height = max(apex * sum(size // leg for leg in legs) - size, 0)
    yield equal(
        triangulated_volume(Hull([[0] * n, *axes, [apex] * n])), Fraction(size + height, factorial(n)), "the walk"
    )
    for word in (-1, -(2**63), 2**62, 2**63 - 1, -size % 2**63, -(size % 2**63)):
        yield equal(loops._ones(word), (word % 2**64).bit_count(), "the members of a set are counted in all 64 bits")


@claim(
    "ours-limb-overflow",
    "The sums in 32-bit limbs and the grid's products fit 64-bit integers, at the largest values they can meet.",
    formula=r"\mathrm{terms}\cdot\mathrm{count}\cdot(2^{32}-1) < 2^{63}",
    given={"limbs ≥ 1 and 0 ≤ below ≤ 9": lambda limbs, below: limbs >= 1 and 0 <= below <= 9},
    draw=lambda draw: {"limbs": draw.integer(1, 3), "below": draw.integer(0, 2)},
    covers={
        "a carry between limbs": lambda limbs: limbs > 1,
        "a target that needs a new limb": lambda below: not below,
    },
    twin=Twin("a block could be three times as long", lambda left, right: less_than(3 * left, right)),
    instances=12,
)
def limb_overflow(limbs: int, below: int) -> Checks:
    """Each routine gets its largest input, less `below`, and is compared with Python's integers."""
    count, limb, terms = 2**knapsack_dual.LIST_WEIGHTS - below, 2**32 - 1, limb_sums.TERMS_PER_SUM
    yield less_than(terms * count * limb, 2**63, "a block of products")
    rows, full = np.full((4 * terms + 1, limbs), limb, ">u4"), 2 ** (32 * limbs)
    total = limb_sums._weighted_total(np.full(len(rows), count, np.int64), rows)
    yield equal(total, len(rows) * count * (full - 1), "their total")
    weights, target = [1, 2, limb, full // 2 - 1, full // 2, full - 2, full - 1, full], full - below
    yield equal(limb_sums.shortfall_by_limbs(weights, target, 3), shortfall_classical(weights, target), "the carries")
    mass, unit = split_grid.ONE - below, 2**split_grid.SHARE_BITS
    yield less_than(max(split_grid.ONE, (unit - 1) ** 2), 2**63, "a mass, and a product of two shares")
    product = split_grid._times_share(np.array([mass], np.int64), unit - 1)
    yield equal(int(product[0]), mass * (unit - 1) // unit, "a mass times a share")
    moment = split_grid._below([(7, np.array([mass - 1, *[0] * 98, 1], np.int64))], 200)[1]
    yield equal(moment, 7 * (mass - 1) + 106, "a first moment")
