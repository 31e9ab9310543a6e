"""Certified bounds on Vol(P_a): refine the grid of `split_grid` until the bounds are close enough."""

from fractions import Fraction
from math import ceil, factorial, inf, isqrt, log, sqrt

from exactvol.bounds.enclosure import QUICK_SECONDS, exact_alternative, exact_is_cheaper, exactly, tidy
from exactvol.budget import Cost, capped, check_method, require
from exactvol.errors import LimitError
from exactvol.exact.knapsack_dual import knapsack_dual_costs, measure_knapsack_dual, subset_problem
from exactvol.numerals import decimal_text
from exactvol.rationals import Vector
from exactvol.results import Enclosure

METHODS = ("grid",)


def enclose_knapsack_dual(a: Vector, eps: Fraction, method: str = "auto") -> Enclosure:
    """Bounds with upper ≤ (1 + eps)·lower. `auto` turns to the exact value whenever that is cheaper."""
    check_method(method, METHODS)
    exact_seconds = exact_alternative(knapsack_dual_costs(a), method)
    weights, target, denominator = subset_problem(a)
    if exact_seconds < QUICK_SECONDS or target <= 0:
        return exactly(measure_knapsack_dual(a))

    from exactvol.bounds.split_grid import ONE, shortfall_bounds  # numpy is slow to load

    # n!·Vol = 2^n·(1 + E(T − X)₊/denominator), and X has the standard deviation spread/2.
    n, spread = len(a), isqrt(sum(weight * weight for weight in weights))
    step, typical = Fraction(spread, 64 * (isqrt(n) + 1)), sorted(weights)[len(weights) // 2]
    peak = 500 * (isqrt(n) + 1)
    work, growth, trimming = n * (peak // 2 + 2000), 1.0, Fraction(spread, 100 * target)
    advice, last_excess, refine = "use a larger --eps", 0.0, 1.0
    while True:
        cost = Cost(6e-9 * work * growth, 80 * peak * growth)
        if exact_is_cheaper(exact_seconds, cost):
            return exactly(measure_knapsack_dual(a))
        require(cost, f"eps = {decimal_text(eps, 3)} for {n:,} weights", advice)
        if step < typical:  # weights close to this one then hardly need splitting
            step = Fraction(typical, ceil(typical / step))
        negligible = int(ONE * min(eps, Fraction(1)) * trimming / (4 * peak * ceil(refine) + 400 * n))
        low, high, slack, (work, peak) = shortfall_bounds(weights, target, step, negligible)
        low, high = denominator + max(low, Fraction(0)), denominator + high
        if high <= (1 + eps) * low:
            unit = Fraction(2**n, factorial(n) * denominator)
            return tidy(unit * low, unit * high, eps, "grid")
        advice = f"use a larger --eps ({decimal_text(high / low - 1, 1, 'up')} is reached already)"
        if 4 * slack > eps * high:
            trimming /= 64
        # The gap shrinks with the square of the step, but more slowly next to an atom: follow the last pass.
        excess = max(1.5 * capped(ceil(100 * (high - low - slack) / (eps * low))) / 100, 2)
        power = min(max(log(last_excess / excess) / log(refine), 0.7), 2) if last_excess else 2
        last_excess, refine = excess, min(excess ** (1 / power), 30)
        step, growth = step * Fraction(10, ceil(10 * refine)), max(sqrt(excess), refine)
        # Each cell of each step rounds away about one unit of mass, and a finer grid has more cells.
        if (2 * slack > eps * high and not negligible) or work * int(growth) * target > ONE * eps * high:
            if exact_seconds < inf:
                return exactly(measure_knapsack_dual(a))
            raise LimitError(f"eps = {decimal_text(eps, 3)} is finer than 62-bit cells can certify", advice)
