"""Algorithms 2 and 3: the staircase convolution at the paper's own parameters."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from operator import sub
from typing import Any

from exactvol.algorithms.staircase import Staircase, classical_cost, tables_classical
from exactvol.algorithms.staircase_product import product_cost, value_by_product
from exactvol.budget import check_method, one_call, require
from exactvol.errors import InputError
from exactvol.numerals import short_text
from exactvol.rationals import norm, rational, tolerance, vector
from exactvol.shapes import CrossPolytope, as_balls, distance

METHODS = ("product", "loop")


def hypothesis(holds: bool, where: str, text: str, instead: str = "the exact method has no such limit") -> None:
    """Refuse input outside a theorem, by name."""
    if not holds:
        raise InputError(f"{where} assumes {text}, which this input breaks; {instead}")


def two_ball_staircase(c: Any, r: Any, delta: Any) -> Staircase:
    """The grid of Algorithm 2, M = ⌈4n²/δ⌉, once the hypotheses of Theorem 4.1 are checked."""
    c, r, delta = vector(c, "c"), rational(r), tolerance(delta, "delta")
    hypothesis(delta <= 1, "Algorithm 2", "0 < delta ≤ 1", "give a smaller tolerance")
    hypothesis(min(c) >= 0, "Theorem 4.1", "c ≥ 0", "take absolute values, which keeps the volume")
    hypothesis(0 < r <= 1, "Theorem 4.1", "0 < r ≤ 1")
    hypothesis(norm(c) <= r, "Theorem 4.1", "|c|₁ ≤ r (each ball holds the other's centre)")
    return Staircase((CrossPolytope([0] * len(c), 1), CrossPolytope(c, r)), ceil(4 * len(c) ** 2 / delta))


def in_unit_position(balls: Sequence[CrossPolytope]) -> tuple[tuple[CrossPolytope, ...], Fraction]:
    """The balls moved and scaled so that the largest is C(0, 1), and the factor that restores volumes."""
    centre, radius = max(balls, key=lambda ball: ball.radius)
    moved = (CrossPolytope([x / radius for x in map(sub, c, centre)], r / radius) for c, r in balls)
    return tuple(moved), radius ** len(centre)


def pair_staircase(balls: Sequence[CrossPolytope], delta: Any) -> tuple[Staircase, Fraction]:
    """The grid of Algorithm 2 for two balls placed anywhere, and the factor that undoes the change of scale."""
    hypothesis(all(ball.radius > 0 for ball in balls), "Theorem 4.1", "positive radii")
    (_, (c, r)), factor = in_unit_position(sorted(balls, key=lambda ball: -ball.radius))
    return two_ball_staircase([abs(x) for x in c], r, delta), factor


def k_ball_staircase(balls: Any, delta: Any) -> tuple[Staircase, Fraction]:
    """The grid of Algorithm 3, M = ⌈2kn²/δ⌉, and the factor that undoes its change of scale."""
    balls, delta = as_balls(balls), tolerance(delta, "delta")
    hypothesis(delta <= Fraction(1, 2), "Algorithm 3", "0 < delta ≤ 1/2", "give a smaller tolerance")
    hypothesis(all(ball.radius > 0 for ball in balls), "Theorem 6.1", "positive radii")
    inside = all(distance(ball.centre, other.centre) <= ball.radius for ball in balls for other in balls)
    hypothesis(inside, "Theorem 6.1", "that every centre lies in every ball")
    moved, factor = in_unit_position(balls)
    return Staircase(moved, ceil(2 * len(balls) * len(balls[0].centre) ** 2 / delta)), factor


def corner_value(staircase: Staircase, method: str = "auto") -> Fraction:
    """G_n(r), by the polynomial product or by the paper's loop."""
    check_method(method, METHODS)
    require(
        classical_cost(staircase) if method == "loop" else product_cost(staircase, staircase.corner),
        f"the convolution at M = {short_text(staircase.M)}",
        "use the exact method (--method auto, without --eps) or a larger tolerance",
    )
    if method == "loop":
        return tables_classical(staircase)[-1][staircase.corner]
    return value_by_product(staircase, staircase.n, staircase.corner)


@one_call()
def two_ball_fptas(c: Any, r: Any, delta: Any, *, method: str = "auto") -> Fraction:
    """Algorithm 2: Z with V ≤ Z ≤ (1 + delta)·V, where V = Vol(C(0, 1) ∩ C(c, r)).

    Needs c ≥ 0, |c|₁ ≤ r ≤ 1 and 0 < delta ≤ 1. With M = ⌈4n²/delta⌉, `method="product"` (the default)
    multiplies polynomials of O(M²) terms, and `"loop"` takes the paper's O(n·M³) steps to the same value.

    >>> two_ball_fptas(["1/10", "1/5"], "2/3", "1/2")
    Fraction(11, 12)
    """
    return corner_value(two_ball_staircase(c, r, delta), method)


@one_call()
def k_ball_fptas(balls: Any, delta: Any, *, method: str = "auto") -> Fraction:
    """Algorithm 3: Z with V ≤ Z ≤ (1 + delta)·V, where V is the volume of the intersection of k balls.

    Needs every centre in every ball, and 0 < delta ≤ 1/2. With M = ⌈2kn²/delta⌉ the product has O(M^k)
    terms; `method` is as for `two_ball_fptas`.

    >>> k_ball_fptas([([0], 1), (["1/2"], 1), (["-1/4"], 1)], "1/2")
    Fraction(5, 4)
    """
    staircase, factor = k_ball_staircase(balls, delta)
    return factor * corner_value(staircase, method)
