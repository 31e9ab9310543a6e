"""The one road from a shape to its answer: simplify it, choose a method by cost, fall back, or refuse."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exactvol.algorithms.convolution import Convolution
from exactvol.budget import Cost, fits, limits, require, room
from exactvol.errors import InputError, LimitError, option, spelt
from exactvol.methods import APPROXIMATION, BOUNDS, ESTIMATE, EXACT, METHODS, Method, Task, methods_for
from exactvol.numerals import decimal_text, short_text
from exactvol.relative import with_span
from exactvol.results import Enclosure, Estimate, Measurement, RelativeMeasurement
from exactvol.shapes import Balls, Hull, KnapsackDual, Polytope, Shape, as_polytope, describe
from exactvol.simplifying import facets_of, if_flat, simplified

# An exact value this cheap is taken without trying for bounds: loading numpy alone takes as long.
QUICK_SECONDS = 0.1
# A refusal suggests the first of these that would fit with its time this many times over: estimates are rough.
TOLERANCES, TIME_TO_SPARE = ("1e-6", "1e-3", "0.1", "1", "10", "1000"), 4
# Rounding bounds to short fractions may use this share of the room that eps leaves.
ROUNDING_SHARE = Fraction(1, 16)


class Plan(NamedTuple):
    """A method with the shape in the form that it takes, and what it would cost."""

    method: Method
    task: Task
    cost: Cost


def _start(shape: Shape, gives: str, name: str) -> Shape | Measurement:
    """Check the method's name and simplify the shape, which may leave nothing to do."""
    known = {method.name: method for method in methods_for(type(shape)) if method.gives == gives}
    if name != "auto" and name not in known:
        raise InputError(f"there is no method {name!r} for {describe(shape)}; choose from auto, {', '.join(known)}")
    return shape if name in known and known[name].literal else simplified(shape)


def plans(shape: Shape, gives: str, name: str, *settings: object) -> list[Plan]:
    """A plan for the named method, or for each that `auto` considers. Each form is prepared once."""
    methods = [method for method in methods_for(type(shape)) if method.gives == gives]
    chosen = [
        m for m in methods if (m.worth_trying(shape) and m.form.test(shape) if name == "auto" else m.name == name)
    ]
    if wrong := [method for method in chosen if not method.form.test(shape)]:
        instead = option("method", "auto")
        raise InputError(f"the method {name!r} is for {wrong[0].form.about}; for {describe(shape)} use {instead}")
    tasks = {form: form.prepare(shape) for form in {method.form for method in chosen}}
    return [Plan(m, tasks[m.form], m.cost(*tasks[m.form].arguments, *settings)) for m in chosen]


def _cheapest(candidates: Sequence[Plan]) -> Plan:
    """The quickest plan that fits or, if none does, the one that comes closest."""
    for plan in sorted(candidates, key=lambda plan: plan.cost):
        if fits(plan.cost):
            return plan
    left = room()
    return min(candidates, key=lambda plan: max(need / (have or 1) for need, have in zip(plan.cost, left)))


def _measure(plan: Plan, shape: Shape) -> Measurement:
    result = plan.task.finish(plan.method.run(*plan.task.arguments))
    if isinstance(result, Measurement):
        return replace(result, method=plan.method.name)
    return Measurement(result, shape.ambient_dimension, shape.ambient_dimension, plan.method.name)


def exact(shape: Shape, name: str = "auto") -> Measurement:
    """The exact volume by the named method, or by the cheapest."""
    if isinstance(simple := _start(shape, EXACT, name), Measurement):
        return simple
    plan = _cheapest(plans(simple, EXACT, name))
    try:
        if not (plan.method.guess and name != "auto"):
            if not fits(plan.cost) and (flat := if_flat(simple, plan.method.name)):
                return flat
            require(plan.cost, f"the exact volume of {describe(simple)}")
        return _measure(plan, simple)
    except LimitError as error:
        raise error.with_advice(_instead_of_exact(simple, name, plan)) from None


def relative(shape: Shape, name: str = "auto") -> RelativeMeasurement:
    """The exact volume, and that in the shape's own span."""
    return with_span(
        exact(shape, name),
        lambda: facets_of(shape) if isinstance(shape, Balls) else as_polytope(shape),
        lambda shadow: exact(shadow, "auto" if isinstance(shape, Balls) else name),
    )


def _instead_of_exact(shape: Shape, name: str, plan: Plan) -> str:
    if name != "auto":
        return f"use {option('method', 'auto')}"
    with limits():  # the advice is for a new call, with a clock of its own
        if isinstance(shape, Hull) and not fits(plan.cost):
            return f"try {option('method', 'engine')}, which may finish if the hull has few faces"
        if not isinstance(shape, KnapsackDual | Balls):
            return "use a smaller input"
        function = "intersection_bounds" if isinstance(shape, Balls) else "knapsack_dual_bounds"
        for eps in TOLERANCES:
            seconds, memory = _cheapest(plans(shape, BOUNDS, "auto", Fraction(eps))).cost
            if fits(Cost(TIME_TO_SPARE * seconds, memory)):
                return f"ask for certified bounds with {spelt(f'--eps {eps}', f'{function}(..., eps={eps})')}"
    return f"no {spelt('--eps', 'eps')} would fit either, so try {spelt('--method monte-carlo', 'estimate_volume')}"


def bounds(shape: Shape, eps: Fraction, name: str = "auto") -> Enclosure:
    """Bounds with upper ≤ (1 + eps)·lower. Before each pass, `auto` turns to the exact value if that is cheaper."""
    if isinstance(simple := _start(shape, BOUNDS, name), Measurement):
        return _exactly(simple)
    fallback = _cheapest(plans(simple, EXACT, "auto"))
    quick = fallback.cost.seconds < QUICK_SECONDS and fits(fallback.cost)
    if name == "auto" and (quick or isinstance(simple, Polytope)):
        return _exactly(_measure(fallback, simple) if quick else exact(simple))
    plan, reached = _cheapest(plans(simple, BOUNDS, name, eps)), None
    work = f"eps = {decimal_text(eps, 3)} for {describe(simple)}"
    for step in plan.method.run(*plan.task.arguments, eps):
        if isinstance(step, Enclosure):
            if step.upper <= (1 + eps) * step.lower:
                return _shortened(step, eps, plan.method.name)
            reached = step
        elif name == "auto" and fits(fallback.cost) and (fallback.cost.seconds < step.seconds or not fits(step)):
            break
        else:
            require(step, work, _instead_of_eps(reached))
    if quick or (name == "auto" and fits(fallback.cost)):
        return _exactly(_measure(fallback, simple))
    raise LimitError(f"{work} is finer than the method {plan.method.name!r} can certify", _instead_of_eps(reached))


def _instead_of_eps(reached: Enclosure | None) -> str:
    if reached and not reached.lower:
        return f"the volume is at most {decimal_text(reached.upper, 3, 'up')} and may be 0: use the exact method"
    so_far = f" ({decimal_text(reached.upper / reached.lower - 1, 2, 'up')} is reached already)" if reached else ""
    return f"use a larger {spelt('--eps', 'eps')}{so_far}"


def _exactly(result: Measurement) -> Enclosure:
    return Enclosure(result.volume, result.volume, result.method)


def _shortened(found: Enclosure, eps: Fraction, name: str) -> Enclosure:
    """The bounds rounded outwards to short binary fractions, as far as upper ≤ (1 + eps)·lower allows."""
    lower, upper = found.lower, found.upper
    slack = min((1 + eps) * lower - upper, upper - lower, lower) * ROUNDING_SHARE / (2 + eps)
    if slack <= 0:
        return Enclosure(lower, upper, name)
    unit = Fraction(2) ** (slack.numerator.bit_length() - slack.denominator.bit_length() - 1)
    return Enclosure(lower // unit * unit, -(-upper // unit) * unit, name)


def approximation(convolution: Convolution, name: str = "paper") -> Fraction:
    """The output of one of the paper's three approximation algorithms."""
    method = next(method for method in METHODS if (method.gives, method.name) == (APPROXIMATION, name))
    exact_way = spelt("--method auto, without --eps", "knapsack_dual_volume or intersection_volume")
    work, staircase = f"the convolution at M = {short_text(convolution.staircase.M)}", convolution.staircase
    require(method.cost(staircase), work, f"use the exact method ({exact_way}) or a larger tolerance")
    corner: Fraction = method.run(staircase)
    return convolution.offset + convolution.factor * corner


def estimate(shape: Shape, seed: int, samples: int | None) -> Estimate:
    """A Monte Carlo estimate."""
    plan = _cheapest(plans(shape, ESTIMATE, "auto", samples))
    require(plan.cost, "sampling", f"ask for fewer {spelt('--samples', 'samples')}")
    result: Estimate = plan.method.run(*plan.task.arguments, seed, samples)
    return result
