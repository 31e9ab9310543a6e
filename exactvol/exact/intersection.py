"""The exact volume of an intersection of L1 balls: which method applies, and which is cheapest."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from exactvol.budget import Cost, cheapest, check_method, paced, require
from exactvol.engine.volume import engine_intersection_cost, engine_measure
from exactvol.errors import InputError
from exactvol.exact.two_balls import SUMS, Lens
from exactvol.results import Measurement
from exactvol.shapes import CrossPolytope, ball_intersection, distance

METHODS = (*SUMS, "engine")


def essential_balls(balls: Sequence[CrossPolytope]) -> list[CrossPolytope]:
    """The balls that hold no other: the rest do not change the intersection."""
    kept: list[CrossPolytope] = []
    for ball in paced(sorted(balls, key=lambda ball: ball.radius), "the comparison of the balls"):
        if not any(distance(ball.centre, inner.centre) + inner.radius <= ball.radius for inner in kept):
            kept.append(ball)
    return kept


def evident(balls: Sequence[CrossPolytope]) -> Measurement | None:
    """The answer for essential balls when it needs no work: one is left, two are apart or just touch."""
    n = len(balls[0].centre)
    if len(balls) == 1:
        return Measurement(balls[0].volume, n if balls[0].radius else 0, n, "one-ball")
    for first, second in combinations(balls, 2):
        gap = distance(first.centre, second.centre) - first.radius - second.radius
        if gap > 0:
            return Measurement(Fraction(0), -1, n, "disjoint")
        if gap == 0 and len(balls) == 2:
            apart = sum(x != y for x, y in zip(first.centre, second.centre))
            return Measurement(Fraction(0), apart - 1, n, "touching")
    return None


def intersection_costs(balls: Sequence[CrossPolytope]) -> dict[str, Cost]:
    """The estimates among which `auto` chooses, for essential balls with no evident answer."""
    if len(balls) > 2:
        return {"engine": engine_intersection_cost(len(balls[0].centre), len(balls))}
    lens = Lens.of(*balls)
    return {name: cost(lens) for name, (_, cost) in SUMS.items()}


def measure_intersection(balls: Sequence[CrossPolytope], method: str = "auto") -> Measurement:
    """The volume by the named method, or by the cheapest."""
    check_method(method, METHODS)
    n = len(balls[0].centre)
    if method == "engine":
        costs = {method: engine_intersection_cost(n, len(balls))}
    else:
        balls = essential_balls(balls)
        if answer := evident(balls):
            return answer
        costs = intersection_costs(balls)
    method = cheapest(costs) if method == "auto" else method
    if method not in costs:
        raise InputError(f"the method {method!r} is for two balls; for {len(balls)} use auto or engine")
    require(costs[method], f"the exact volume of {len(balls)} balls in dimension {n:,}")
    if method == "engine":
        return engine_measure(ball_intersection(balls))
    lens = Lens.of(*balls)
    return Measurement(lens.volume(SUMS[method][0](lens)), n, n, method)


def intersection_exact(balls: Sequence[CrossPolytope]) -> Fraction:
    """The volume alone, by the cheapest method."""
    return measure_intersection(balls).volume
