"""Certified bounds from several methods at once: whichever has the cheapest next step takes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exactvol.budget import Cost, fits, require
from exactvol.choosing import QUICK_SECONDS, Plan, cheapest, exact, measured, plans, start
from exactvol.errors import LimitError
from exactvol.methods import BOUNDS, EXACT
from exactvol.numerals import decimal_text
from exactvol.results import Enclosure, Measurement
from exactvol.shapes import Polytope, Shape, describe
from exactvol.simplifying import if_flat

# Rounding bounds to short fractions may use this share of the room that eps leaves.
ROUNDING_SHARE = Fraction(1, 16)


@dataclass
class _Run:
    """A method under way. `cost` is that of its next step, or the least that it still needs."""

    plan: Plan
    steps: Iterator[Cost | Enclosure]
    cost: Cost

    @property
    def outlook(self) -> float:
        return max(self.cost.seconds, self.plan.cost.seconds)


class _Contest:
    """`best` joins all the bounds found so far, and `blocked` is the cheapest step that did not fit."""

    def __init__(self, shape: Shape, name: str, fallback: Plan) -> None:
        self.shape, self.name, self.fallback = shape, name, fallback
        self.best: Enclosure | None = None
        self.blocked: Cost | None = None

    def meets(self, eps: Fraction) -> Enclosure | None:
        return self.best if self.best and self.best.upper <= (1 + eps) * self.best.lower else None

    def _join(self, found: Enclosure, name: str) -> None:
        best = self.best or found
        self.best = Enclosure(max(best.lower, found.lower), min(best.upper, found.upper), name)

    def run(self, eps: Fraction) -> Enclosure | None:
        """Bounds within eps, or None if no step fits. `auto` turns to the exact value once that is cheaper."""
        chosen = plans(self.shape, BOUNDS, self.name, eps)
        runs = [_Run(plan, plan.method.run(*plan.task.arguments, eps), Cost(0, 0)) for plan in chosen]
        while not self.meets(eps):
            run = min((run for run in runs if fits(run.cost)), key=lambda run: run.outlook, default=None)
            exact_seconds = self.fallback.cost.seconds
            is_wanted = self.name == "auto" or (not runs and exact_seconds < QUICK_SECONDS)
            if is_wanted and fits(self.fallback.cost) and (not run or exact_seconds < run.outlook):
                return _exactly(measured(self.fallback, self.shape))
            if not run:
                self.blocked = min((run.cost for run in runs), default=None)
                return None
            if isinstance(step := next(run.steps, None), Enclosure):
                self._join(step, run.plan.method.name)
            elif step:
                run.cost = step
            else:
                runs.remove(run)
        return self.meets(eps)


def bounds(shape: Shape, eps: Fraction, name: str = "auto") -> Enclosure:
    """Bounds with upper ≤ (1 + eps)·lower."""
    if isinstance(simple := start(shape, BOUNDS, name), Measurement):
        return _exactly(simple)
    if isinstance(simple, Polytope):
        return _exactly(exact(simple))
    fallback = cheapest(plans(simple, EXACT, "auto"))
    if name == "auto" and fallback.cost.seconds < QUICK_SECONDS and fits(fallback.cost):
        return _exactly(measured(fallback, simple))
    if flat := if_flat(simple, fallback.method.name):
        return _exactly(flat)
    contest, work = _Contest(simple, name, fallback), f"eps = {decimal_text(eps, 3)} for {describe(simple)}"
    try:
        if found := contest.run(eps):
            return _shortened(found, eps)
        if contest.blocked:
            require(contest.blocked, work)
        raise LimitError(
            f"{work} is finer than {'any method' if name == 'auto' else f'the method {name!r}'} can certify"
        )
    except LimitError as error:
        error.reached = contest.best
        raise


def _exactly(result: Measurement) -> Enclosure:
    return Enclosure(result.volume, result.volume, result.method)


def _shortened(found: Enclosure, eps: Fraction) -> Enclosure:
    """The bounds rounded outwards to short binary fractions, as far as upper ≤ (1 + eps)·lower allows."""
    lower, upper = found.lower, found.upper
    slack = min((1 + eps) * lower - upper, upper - lower, lower) * ROUNDING_SHARE / (2 + eps)
    if slack <= 0:
        return found
    unit = Fraction(2) ** (slack.numerator.bit_length() - slack.denominator.bit_length() - 1)
    return Enclosure(lower // unit * unit, -(-upper // unit) * unit, found.method)
