"""Certified bounds on an intersection of balls: Fourier for two, the staircase for more."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log, log1p

from exactvol.bounds.enclosure import QUICK_SECONDS, exact_alternative, exact_is_cheaper, exactly, tidy
from exactvol.bounds.fourier import fourier_bounds, fourier_cost
from exactvol.bounds.staircase import staircase_bounds, staircase_cost
from exactvol.budget import check_method, fits, require
from exactvol.errors import InputError, LimitError
from exactvol.exact.intersection import essential_balls, evident, intersection_costs, measure_intersection
from exactvol.exact.two_balls import Lens
from exactvol.numerals import decimal_text
from exactvol.results import Enclosure, Measurement
from exactvol.shapes import CrossPolytope

METHODS = ("fourier", "staircase")


def measure_or_suggest_eps(balls: Sequence[CrossPolytope], method: str = "auto") -> Measurement:
    """The exact volume. A refusal names the finest of a few tolerances that should fit instead."""
    try:
        return measure_intersection(balls, method)
    except LimitError as error:
        balls = essential_balls(balls)
        if method != "auto":
            raise error.with_advice("use --method auto") from None
        for text in ("1e-3", "0.1", "1", "10", "1000"):
            eps, n = Fraction(text), len(balls[0].centre)
            if fits(
                fourier_cost(Lens.of(*balls), eps) if len(balls) == 2 else staircase_cost(balls, _first_grid(n, eps))
            ):
                advice = f"ask for certified bounds with --eps {text} (in Python, intersection_bounds)"
                raise error.with_advice(advice) from None
        raise error.with_advice("no --eps would fit either, so try --method monte-carlo") from None


def _log_ratio(eps: Fraction) -> float:
    return log1p(max(float(min(eps, Fraction(10**9))), 1e-60))


def _first_grid(n: int, eps: Fraction) -> int:
    """The two staircases differ by n − 1 cells in each radius, a factor near exp(n(n − 1)/M)."""
    return n + ceil(n * (n - 1) / _log_ratio(eps))


def enclose_intersection(balls: Sequence[CrossPolytope], eps: Fraction, method: str = "auto") -> Enclosure:
    """Bounds with upper ≤ (1 + eps)·lower. `auto` turns to the exact value whenever that is cheaper."""
    check_method(method, METHODS)
    balls = essential_balls(balls)
    if answer := evident(balls):
        return exactly(answer)
    exact_seconds = exact_alternative(intersection_costs(balls), method)
    if exact_seconds < QUICK_SECONDS:
        return exactly(measure_intersection(balls))
    work = f"eps = {decimal_text(eps, 3)} for {len(balls)} balls in dimension {len(balls[0].centre):,}"
    if method == "staircase" or (method == "auto" and len(balls) > 2):
        return _refine_staircase(balls, eps, exact_seconds, work)
    if len(balls) > 2:
        raise InputError(f"the method 'fourier' is for two balls; for {len(balls)} use auto or staircase")
    lens = Lens.of(*balls)
    cost = fourier_cost(lens, eps)
    if exact_is_cheaper(exact_seconds, cost):
        return exactly(measure_intersection(balls))
    require(cost, work, "use a larger --eps")
    return tidy(*fourier_bounds(lens, eps), eps, "fourier")


def _refine_staircase(balls: Sequence[CrossPolytope], eps: Fraction, exact_seconds: float, work: str) -> Enclosure:
    M, allowed, advice = _first_grid(len(balls[0].centre), eps), _log_ratio(eps), "use a larger --eps"
    while True:
        cost = staircase_cost(balls, M)
        if exact_is_cheaper(exact_seconds, cost):
            return exactly(measure_intersection(balls))
        require(cost, f"{work} (a staircase of M = {M:,})", advice)
        lower, upper = staircase_bounds(balls, M)
        if upper <= (1 + eps) * lower:
            return tidy(lower, upper, eps, "staircase")
        if lower:
            advice = f"use a larger --eps ({decimal_text(upper / lower - 1, 2, 'up')} is reached already)"
            M = ceil(M * 1.05 * min(log(min(upper / lower, Fraction(10**99))) / allowed, 4)) + 1
        else:
            advice = f"the volume is at most {decimal_text(upper, 3, 'up')} and may be 0: use the exact method"
            M *= 2
