"""Our certified bounds, which are not in the paper. docs/bounds.md proves them."""

from fractions import Fraction

from exactvol import intersection_bounds, knapsack_dual_bounds, knapsack_dual_volume
from exactvol.bounds.split_grid import shortfall_bounds
from exactvol.bounds.staircase import staircase_bounds
from exactvol.exact.subset_sums import shortfall_classical
from exactvol.rationals import Vector, clear_denominators
from exactvol.results import Enclosure
from exactvol.shapes import CrossPolytope, as_balls
from proofs_check.judges.generators import PAIR, Balls, any_balls, dimension, pair, signed_weights
from proofs_check.judges.geometry import centred, engine_intersection, lens
from proofs_check.language.comparison import at_least, at_most
from proofs_check.language.records import Checks, Hypotheses, Twin, claim

TOLERANCE: Hypotheses = {"eps > 0": lambda eps: eps > 0}
LOWER_IS_EXACT = Twin("the lower bound is the volume itself", lambda left, right: at_least(left, right))


def _encloses(bounds: Enclosure, volume: Fraction, eps: Fraction) -> Checks:
    yield at_most(bounds.lower, volume, "lower bound")
    yield at_least(bounds.upper, volume, "upper bound")
    yield at_most(bounds.upper, (1 + eps) * bounds.lower, "width")


@claim(
    "ours-grid-bounds",
    "Splitting the weights on a grid encloses Vol(P_a): Jensen's inequality from above, a pivot count from below.",
    formula=r"U - h\sum_i\varphi_i(1-\varphi_i)\,\Pr[Y\text{ is next to }T] \le \mathbb{E}(T-X)_+ \le U",
    given={**TOLERANCE, "cells ≥ 1": lambda cells: cells >= 1},
    draw=lambda draw: {
        "a": signed_weights(draw, dimension(draw, 24)),
        "eps": Fraction(1, 10 ** draw.integer(0, 7)),
        "cells": draw.integer(1, 30),
    },
    twin=LOWER_IS_EXACT,
    instances=150,
)
def grid_bounds(a: Vector, eps: Fraction, cells: int) -> Checks:
    """The bounds against the exact volume, up to n = 24. The inequality itself is also tried on a very coarse
    grid, where its error term decides."""
    yield from _encloses(knapsack_dual_bounds(a, eps, method="grid"), knapsack_dual_volume(a), eps)
    whole = [abs(x) + 1 for x in clear_denominators(a[:8])[0]]
    target = sum(whole) // 2 + 1
    lower, upper, _, _ = shortfall_bounds(whole, target, Fraction(3 * target + 1, 3 * cells))
    value = Fraction(shortfall_classical(whole, target), 2 ** len(whole))
    yield at_most(lower, value, "proof: from below, on a coarse grid")
    yield at_least(upper, value, "proof: from above, on a coarse grid")


@claim(
    "ours-fourier-bounds",
    "Averages A of the volume over a short window enclose it, for two balls with any centres.",
    formula=r"\frac{A(\theta)}{\gamma} \le V \le \frac{\gamma\,A(\theta-w)^2}{A(\theta-2w)}",
    given={**PAIR, **TOLERANCE},
    draw=lambda draw: (
        pair(draw, dimension(draw, 20)) | {"eps": draw.choice([Fraction(1), Fraction(1, 10), Fraction(1, 50)])}
    ),
    twin=LOWER_IS_EXACT,
    instances=80,
)
def fourier_bounds(c: Vector, r: Fraction, eps: Fraction) -> Checks:
    """The bounds against the closed formula, up to n = 20, slivers included."""
    balls = [centred(len(c)), CrossPolytope(c, r)]
    yield from _encloses(intersection_bounds(balls, eps, method="fourier"), lens(c, r), eps)


@claim(
    "ours-staircase-bounds",
    "The staircase read n − 1 cells early is a lower bound, so k balls get two-sided bounds for any centres.",
    formula=r"G_n\left(r-\frac{n-1}{M}r\right) \le \mathrm{Vol}(S) \le G_n(r)",
    given={"radii are positive and M ≥ 1": lambda balls, M: M >= 1 and all(radius > 0 for _, radius in balls)},
    draw=lambda draw: {"balls": any_balls(draw, dimension(draw, 4), draw.integer(2, 3)), "M": draw.integer(1, 14)},
    twin=LOWER_IS_EXACT,
    rests_on=["ours-product"],
    instances=150,
)
def staircase(balls: Balls, M: int) -> Checks:
    """Both staircases against the engine."""
    (lower, upper), volume = staircase_bounds(as_balls(balls), M), engine_intersection(as_balls(balls))
    yield at_most(lower, volume, "lower bound")
    yield at_least(upper, volume, "upper bound")
