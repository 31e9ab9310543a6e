"""The exact volume of P_a = conv(±e_i, a).

The point a adds one pyramid over each facet of the unit ball that it sees, so
n!·Vol = 2^n + Σ_σ (<σ, a> − 1)₊. With S the set where σ is −1, the term is |a|₁ − 1 − 2·|a|(S):
the sum is a shortfall of subset sums.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial

from exactvol.budget import Cost, capped, cheapest, check_method, require
from exactvol.engine.volume import engine_volume
from exactvol.exact import subset_sums
from exactvol.rationals import Vector, clear_denominators, ratio
from exactvol.results import Measurement
from exactvol.shapes import knapsack_dual

METHODS = ("enumeration", "table", "halves", "limbs", "engine")
LIST_WEIGHTS = 22


def _by_limbs(weights: Sequence[int], target: int) -> int:
    from exactvol.exact.limb_sums import shortfall_by_limbs  # numpy is slow to load

    return shortfall_by_limbs(weights, target, LIST_WEIGHTS)


def _limbs_cost(weights: Sequence[int], target: int) -> Cost:
    n, width = len(weights), target.bit_length() // 32 + 1
    size = 1 << min((n + 1) // 2, LIST_WEIGHTS)
    sweeps = capped(1 << max(n - 2 * LIST_WEIGHTS, 0))
    return Cost(0.06 + size * (1 + sweeps) * (1.2e-7 + 2.5e-8 * width), size * (64 + 20 * width))


Shortfall = Callable[[Sequence[int], int], int]
_SHORTFALLS: dict[str, tuple[Shortfall, Callable[[Sequence[int], int], Cost]]] = {
    "table": (subset_sums.shortfall_by_table, subset_sums.table_cost),
    "halves": (subset_sums.shortfall_by_halves, subset_sums.halves_cost),
    "limbs": (_by_limbs, _limbs_cost),
}


def subset_problem(a: Vector) -> tuple[list[int], int, int]:
    """Positive integers w, T and d with Σ_σ (<σ, a> − 1)₊ = 2^(zeros of a) · Σ_S (T − w(S))₊ / d."""
    integers, denominator = clear_denominators([abs(x) for x in a if x])
    return [2 * x for x in integers], sum(integers) - denominator, denominator


def knapsack_dual_costs(a: Vector) -> dict[str, Cost]:
    """The estimates among which `auto` chooses."""
    _, weights, target = subset_sums.simplify(*subset_problem(a)[:2])
    return {name: cost(weights, target) for name, (_, cost) in _SHORTFALLS.items()}


def measure_knapsack_dual(a: Vector, method: str = "auto") -> Measurement:
    """Vol(P_a) by the named method, or by the cheapest."""
    check_method(method, METHODS)
    n = len(a)
    # The grid's time grows as n^1.5/√eps, and at 1e-6 passes a minute near n = 20,000.
    work, eps = f"the exact volume for {n:,} weights", "1e-6" if n <= 20_000 else "1e-3"
    instead = f"ask for certified bounds with --eps {eps} (in Python, knapsack_dual_bounds)"
    if method == "engine":
        require(Cost(3e-6 * n * capped(1 << n), 3000 * capped(1 << n)), work, "use --method auto")
        return Measurement(engine_volume(knapsack_dual(a)), n, n, method)
    weights, target, denominator = subset_problem(a)
    zeros = n - len(weights)
    if method == "enumeration":
        require(subset_sums.classical_cost(weights, target), work, "use --method auto")
        shortfall = subset_sums.shortfall_classical(weights, target)
    else:
        costs = knapsack_dual_costs(a)
        method = cheapest(costs) if method == "auto" else method
        require(costs[method], work, instead)
        known, weights, target = subset_sums.simplify(weights, target)
        shortfall = known + _SHORTFALLS[method][0](weights, target)
    return Measurement(ratio((denominator << n) + (shortfall << zeros), denominator * factorial(n)), n, n, method)


def knapsack_dual_exact(a: Vector) -> Fraction:
    """The volume alone, by the cheapest method."""
    return measure_knapsack_dual(a).volume
