"""Our exact methods, which are not in the paper. docs/methods.md proves them."""

from fractions import Fraction
from math import factorial, prod

from exactvol import KnapsackDual, LimitError, choosing, hull_volume, intersection_volume, measure
from exactvol.algorithms.staircase import tables_classical
from exactvol.algorithms.staircase_product import value_by_product
from exactvol.exact.subset_sums import distinct_sums, split_groups, sums_below
from exactvol.rationals import Vector, clear_denominators, norm
from exactvol.shapes import Hull, as_balls, distance
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, on_both_sides
from proofs_check.judges.direct_sum import corner_by_direct_sum
from proofs_check.judges.every_method import exact_results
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
)
from proofs_check.judges.geometry import centred, count_sums
from proofs_check.judges.staircases import staircase_of
from proofs_check.language.comparison import at_most, equal, less_than
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Settled, Twin, claim


def _any_weights(draw: Draw) -> Instance:
    if draw.one_in(10):  # counts of over 64 bits
        return {"a": [Fraction(draw.integer(-2, 3)) for _ in range(draw.integer(66, 80))]}
    return {"a": signed_weights(draw, dimension(draw, 12))}


def _by_pyramids(a: Vector, height: int) -> Fraction:
    """The formula as it stands, with the facets at this height."""
    whole, denominator = clear_denominators(a)
    sums = count_sums(tuple(map(Fraction, whole))).items()
    pyramids = sum(count * max(total - height * denominator, 0) for total, count in sums)
    return Fraction(2 ** len(a) * denominator + pyramids, denominator * factorial(len(a)))


@claim(
    "ours-pyramids",
    "P_a is the unit ball with one pyramid on each facet that a sees, and each way to add them up agrees.",
    formula=r"n!\,\mathrm{Vol}(P_a) = 2^n + \sum_\sigma (\langle\sigma,a\rangle-1)_+",
    draw=on_both_sides(_any_weights),
    covers={
        **kinds.OF_WEIGHTS,
        **kinds.OF_CUTOFFS,
        "a inside C(0, 1)": lambda a: norm(a) <= 1,
        "a dominant weight": lambda a: 2 * max(a) > norm(a) > 1,
        "n > 64": lambda a: len(a) > 64,
        "more long weights than two shrunk lists hold": lambda a, small: (
            small and len(a) > 7 and min(map(abs, a)) > 2**40
        ),
    },
    twin=Twin("the pyramids stand at height 0", lambda left, a: equal(left, _by_pyramids(a, 0))),
    instances=200,
)
@at_either_cutoff
def pyramids(a: Vector, small: int = 0) -> Checks:
    """The sign vectors counted by their sums, against every method in the table that is quick enough."""
    volume = _by_pyramids(a, 1)
    for method, result in exact_results(KnapsackDual(a)):
        yield equal(volume, result.volume, method)
        yield equal(len(a), result.dimension, "its dimension")
    whole = [abs(x) + 1 for x in clear_denominators(a[:10])[0]]
    listed = [len(sums_below(part, sum(part) + 1)[0]) for part in split_groups(whole)]
    yield at_most(prod(listed), distinct_sums(whole), "method: no more sums are listed than the estimate says")
    yield at_most(max(listed) ** 2, 11 * distinct_sums(whole), "method: the halves are of like size")


def _two_balls(draw: Draw) -> Instance:
    if draw.one_in(30):  # counts of over 64 bits
        n, overlap = draw.integer(72, 76), draw.fraction(1, 9)
        return {
            "balls": [
                ([0] * n, Fraction(n, 2) + overlap),
                ([draw.choice([-1, 1]) for _ in range(n)], Fraction(n + 1, 2) + overlap),
            ]
        }
    n = dimension(draw, 12)
    return {"balls": any_balls(draw, n, 2) if draw.one_in(2) else [centred(n), tuple(pair(draw, n).values())]}


def _gap(balls: Balls) -> Fraction:
    return distance(balls[0][0], balls[1][0])


@claim(
    "ours-two-balls",
    "The volume of two balls is an alternating sum over the subsets of the offsets, and each way to add it agrees.",
    formula=r"n!\,V = 2\sum_{c(S)<\theta} (-1)^{|S|}\sum_{j<n}\kappa(|S|,j)\binom{n}{j+1}R^{j+1}(\theta-c(S))^{n-1-j}",
    given={"there are two balls": lambda balls: len(balls) == 2 and all(radius >= 0 for _, radius in balls)},
    draw=on_both_sides(_two_balls),
    covers={
        "a proper overlap at n ≥ 2": lambda balls: kinds.crossing(balls) == 2,
        **kinds.OF_CUTOFFS,
        "one ball inside the other": lambda balls: _gap(balls) <= abs(balls[0][1] - balls[1][1]),
        "touching balls": lambda balls: _gap(balls) == balls[0][1] + balls[1][1],
        "balls apart": lambda balls: _gap(balls) > balls[0][1] + balls[1][1],
        "a radius of 0": lambda balls: 0 in (balls[0][1], balls[1][1]),
        "9 ≤ n ≤ 12": lambda balls: 9 <= len(balls[0][0]) <= 12 and kinds.crossing(balls),
        "n > 64": lambda balls: len(balls[0][0]) > 64,
    },
    twin=Twin(
        "only the distance between the centres matters",
        lambda left, balls: equal(
            left,
            intersection_volume(
                [centred(len(balls[0][0]), balls[0][1]), ([_gap(balls), *[0] * (len(balls[0][0]) - 1)], balls[1][1])]
            ),
        ),
    ),
    instances=200,
)
@at_either_cutoff
def two_balls(balls: Balls, small: int = 0) -> Checks:
    """Every method in the table that is quick enough, against the engine up to n = 5 and each other beyond."""
    results, judge = dict(exact_results(as_balls(balls))), "engine" if len(balls[0][0]) <= 5 else "halves"
    first = results[judge] if judge in results else measure(balls, method=judge)
    for method, result in results.items():
        yield equal(first.volume, result.volume, method)
        yield equal(first.dimension, result.dimension, "its dimension")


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
    draw=on_both_sides(_any_staircase),
    covers={
        "two or three balls at n ≥ 2, and a corner above 0": lambda balls, M: (
            len(balls) >= 2 <= len(balls[0][0]) and _corner(balls, M) > 0
        ),
        **kinds.OF_CUTOFFS,
        "three balls at n ≥ 3": lambda balls, M: len(balls) == 3 <= len(balls[0][0]) and _corner(balls, M) > 0,
        "one ball": lambda balls: len(balls) == 1,
    },
    twin=Twin("one more cell makes no difference", lambda balls, M: equal(_corner(balls, M), _corner(balls, M + 1))),
    instances=60,
)
@at_either_cutoff
def staircase_product(balls: Balls, M: int, small: int = 0) -> Checks:
    """The product against the literal loop, for centres anywhere, on a spread of entries of every table.
    For two balls, also against the direct sum on a grid twelve times as fine."""
    staircase = staircase_of(balls, M)
    for i, table in enumerate(tables_classical(staircase), 1):
        for cells in list(table)[:: -max(len(table) // 4, 1)]:
            yield equal(value_by_product(staircase, i, cells), table[cells])
    if len(balls) == 2 and staircase.n <= 4:
        yield equal(_corner(balls, 12 * M), corner_by_direct_sum(staircase_of(balls, 12 * M)), "on a finer grid")


def _in_dimension_60() -> Checks:
    """A point stacked on a facet of the simplex adds a pyramid of known height."""
    n, draw = 60, Draw("ours-gale")
    simplex = [[0] * n, *([n * (i == j) for j in range(n)] for i in range(n))]
    stacked = [[Fraction(-1, 4 * n) if j == i else Fraction(1, 2) for j in range(n)] for i in range(3)]
    yield equal(hull_volume([*simplex, *stacked]), Fraction(n**n, factorial(n)) * (1 + Fraction(3, 4 * n * n)))
    many = [small_point(draw, n, 9, 1) for _ in range(100)]
    flat = measure(Hull([(*point[1:], 0) for point in many]))
    yield from (equal(flat.dimension, n - 1, "flat points need only a rank"), equal(flat.volume, 0))
    try:  # a public function would spend seconds on advice for its refusal
        yield less_than(0, choosing.exact(Hull(many)).volume, "solid points are never called flat")
    except LimitError:
        return


@claim(
    "ours-gale",
    "The simplices of a triangulation are the complements of the Gale cones that hold a generic vector.",
    formula=r"n!\,\mathrm{Vol}(P) = \sum_{J:\,w\in\mathrm{cone}(g_J)} |\det g_J|",
    given=ENOUGH_POINTS,
    draw=on_both_sides(few_points(7, 6)),
    covers={**kinds.OF_POINTS, **kinds.OF_CUTOFFS},
    twin=Twin("the last point can be left out", lambda left, V: equal(left, hull_volume(V[:-1]))),
    instances=200,
    settled=[
        Settled("in dimension 60, a planted hull is right, and 100 points are flat only if they are", _in_dimension_60)
    ],
)
@at_either_cutoff
def gale(V: Points, small: int = 0) -> Checks:
    """Against the engine, for k up to 6 and on degenerate points."""
    found, judged = measure(Hull(V), method="gale"), measure(Hull(V), method="engine")
    yield equal(found.volume, judged.volume)
    yield equal(found.dimension, judged.dimension, "its dimension")
