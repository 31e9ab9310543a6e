"""Our certified bounds, which are not in the paper. docs/bounds.md proves them."""

from fractions import Fraction

from exactvol import intersection_bounds, knapsack_dual_bounds, knapsack_dual_volume
from exactvol.algorithms.convolution import in_unit_position
from exactvol.algorithms.staircase import Staircase
from exactvol.algorithms.staircase_product import value_by_product
from exactvol.bounds import fourier
from exactvol.bounds.split_grid import shortfall_bounds
from exactvol.bounds.staircase import staircase_bounds
from exactvol.exact.subset_sums import shortfall_classical
from exactvol.exact.two_balls import Lens
from exactvol.rationals import Vector, clear_denominators, endpoints, norm
from exactvol.settings import working_precision
from exactvol.shapes import as_balls
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, constants, on_both_sides
from proofs_check.judges.enclosures import TOLERANCE, encloses, raised_by
from proofs_check.judges.generators import PAIR, Balls, any_balls, dimension, pair, placed, signed_weights
from proofs_check.judges.geometry import carried, centred, engine_intersection, lens
from proofs_check.language.comparison import at_least, at_most
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim

ONE = Fraction(1)
NARROWER = raised_by(100)


def _grid_terms(a: Vector, cells: int) -> Checks:
    """Each term of the grid's error, on a grid where it is the one that decides."""
    whole = [abs(x) + 1 for x in clear_denominators(a[:8])[0]]
    target = sum(whole) // 2 + 1
    value, coarse = Fraction(shortfall_classical(whole, target), 2 ** len(whole)), Fraction(3 * target + 1, 3 * cells)
    cases: dict[str, tuple[Fraction, int, dict[str, int]]] = {
        "the splitting": (coarse, 0, {}),
        "the trimming": (coarse, 2**56, {}),
        "the rounding of mass": (coarse, 0, {"bounds.split_grid.ONE": 8 * cells + 5}),
        "the rounding of shares": (coarse, 0, {"bounds.split_grid.SHARE_BITS": 1, "bounds.split_grid.ONE": 2**40}),
        "shares that round to 0": (Fraction(2**32 * max(whole) * len(whole)), 0, {}),
    }
    for term, (step, negligible, changed) in cases.items():
        with constants(changed):
            lower, upper, _, _ = shortfall_bounds(whole, target, step, negligible)
        yield at_most(lower, value, f"proof: from below, where {term} decides")
        yield at_least(upper, value, f"proof: from above, where {term} decides")


def _fourier_tail(lens: Lens) -> Checks:
    """A series cut after its first few terms, with the bound on its tail, must meet the series added up in full."""
    for window, order in ((ONE / 5, 3), (ONE / 20, 6)):
        with working_precision(200):
            series = fourier.Series(lens)
        cut, full = (series.averages([ONE], window, order, accuracy)[0] for accuracy in (ONE * 2**200, ONE / 1000))
        yield at_most(endpoints(cut)[0], endpoints(full)[1], "proof: the tail, from below")
        yield at_least(endpoints(cut)[1], endpoints(full)[0], "proof: the tail, from above")


def _placed_pair(draw: Draw) -> Instance:
    n = dimension(draw, 20)
    return pair(draw, n) | placed(draw, n) | {"eps": draw.choice([1000 * ONE, ONE, ONE / 10, ONE / 50])}


@claim(
    "ours-grid-bounds",
    "Splitting the weights on a grid encloses Vol(P_a): Jensen's inequality from above, a pivot count from below.",
    formula=r"U - h\sum_i\varphi_i(1-\varphi_i)\,\Pr[Y\text{ is next to }T] \le \mathbb{E}(T-X)_+ \le U",
    given={**TOLERANCE, "cells ≥ 1": lambda cells: cells >= 1},
    draw=on_both_sides(
        lambda draw: {
            "a": signed_weights(draw, dimension(draw, 24)),
            "eps": Fraction(1, 10 ** draw.integer(0, 7)),
            "cells": draw.integer(1, 30),
        }
    ),
    covers=kinds.OF_WEIGHTS
    | kinds.OF_CUTOFFS
    | kinds.HIGH
    | {
        "a inside C(0, 1)": lambda a: norm(a) <= 1,
        "eps = 1e-7, which takes several passes": lambda a, eps: len(a) > 8 and eps * 10**7 == 1,
    },
    twin=NARROWER,
    instances=100,
)
@at_either_cutoff
def grid_bounds(a: Vector, eps: Fraction, cells: int, small: int = 0) -> Checks:
    """The bounds against the exact volume, up to n = 24. The inequality itself is also tried on very coarse
    grids, and in very short integers."""
    volume = knapsack_dual_volume(a)
    yield from encloses(knapsack_dual_bounds(a, eps, method="grid"), volume, eps, "grid" if norm(a) > 1 else "")
    yield from encloses(knapsack_dual_bounds(a, eps), volume, eps)
    yield from _grid_terms(a, cells)


@claim(
    "ours-fourier-bounds",
    "Averages A of the volume over a short window enclose it, for two balls with any centres.",
    formula=r"\frac{A(\theta)}{\gamma} \le V \le \frac{\gamma\,A(\theta-w)^2}{A(\theta-2w)}",
    given={**PAIR, **TOLERANCE},
    draw=_placed_pair,
    covers={
        **kinds.OF_ANY_PAIRS,
        "the widest window": lambda eps: eps > 100,
        "an offset that is cut": lambda c, r: 1 + r - norm(c) > 0 and max(c) > 2 * r,
    },
    twin=NARROWER,
    instances=50,
)
def fourier_bounds(
    c: Vector, r: Fraction, eps: Fraction, shift: Vector = (), sigma: Vector = (), scale: Fraction = ONE
) -> Checks:
    """The bounds on the balls moved and scaled, against the closed formula, up to n = 20, slivers included."""
    balls = as_balls((carried(p, shift, sigma, scale), scale * s) for p, s in (centred(len(c)), (c, r)))
    by = "fourier" if kinds.overlap_properly(norm(c), r) else ""
    yield from encloses(intersection_bounds(balls, eps, method="fourier"), scale ** len(c) * lens(c, r), eps, by)
    if by and len(c) <= 8:
        yield from _fourier_tail(Lens.of(*balls))


def _is_quick(balls: Balls) -> bool:
    """A thin intersection needs too fine a grid."""
    found = as_balls(balls)
    return found.ambient_dimension <= 2 and 20 * engine_intersection(found) > max(ball.volume for ball in found)


def _one_cell_later(balls: Balls, M: int) -> Fraction:
    moved, factor = in_unit_position(as_balls(balls))
    n = len(balls[0][0])
    return factor * value_by_product(Staircase(moved, M), n, (M - n + 2,) * len(balls))


@claim(
    "ours-staircase-bounds",
    "The staircase read n − 1 cells early is a lower bound, so k balls get two-sided bounds for any centres.",
    formula=r"G_n\left(r-\frac{n-1}{M}r\right) \le \mathrm{Vol}(S) \le G_n(r)",
    given={"radii are positive and M ≥ 1": lambda balls, M: M >= 1 and all(radius > 0 for _, radius in balls)},
    draw=lambda draw: {"balls": any_balls(draw, dimension(draw, 4), draw.integer(2, 3)), "M": draw.integer(1, 14)},
    covers={
        **kinds.OF_BALLS,
        "a refinement that is quick enough to ask for": lambda balls: _is_quick(balls) and kinds.crossing(balls),
    },
    twin=Twin("n − 2 cells early is enough", lambda right, balls, M: at_most(_one_cell_later(balls, M), right)),
    rests_on=["ours-product"],
    instances=100,
)
def staircase(balls: Balls, M: int) -> Checks:
    """Both staircases against the engine; in the plane, also the refinement that the public function makes."""
    (lower, upper), volume = staircase_bounds(as_balls(balls), M), engine_intersection(as_balls(balls))
    yield at_most(lower, volume, "lower bound")
    yield at_least(upper, volume, "upper bound")
    if _is_quick(balls):
        eps = ONE / (10 * M if len(balls) == 2 else 2)
        by = "staircase" if kinds.crossing(balls) > 1 else ""
        yield from encloses(intersection_bounds(balls, eps, method="staircase"), volume, eps, by)
