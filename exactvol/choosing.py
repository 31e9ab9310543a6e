"""The one road from a shape to its answer: simplify it, choose a method by cost, fall back, or refuse."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exactvol.algorithms.convolution import Convolution
from exactvol.budget import Cost, fits, require, room
from exactvol.errors import InputError, UnboundedError, option
from exactvol.methods import APPROXIMATION, ESTIMATE, EXACT, METHODS, Method, Task, methods_for
from exactvol.monte_carlo.estimate import Run
from exactvol.numerals import short_text
from exactvol.recognising.ball_in_box import as_ball_in_box
from exactvol.recognising.cross_polytope import as_knapsack_dual
from exactvol.recognising.products import factors
from exactvol.recognising.slabs import as_cut
from exactvol.relative import with_span
from exactvol.results import Measurement, RelativeMeasurement
from exactvol.shapes import Balls, CutBalls, Halfspaces, Polytope, Shape, as_polytope, describe
from exactvol.simplifying import facets_of, if_flat, simplified

# An exact value this cheap is taken without trying for bounds: loading numpy alone takes as long.
QUICK_SECONDS = 0.1
# Whether this many balls have a solid in common is always quick to decide.
FEW_BALLS = 8


class Plan(NamedTuple):
    """A method with the shape in the form that it takes, and what it would cost."""

    method: Method
    task: Task
    cost: Cost


def start(shape: Shape, gives: str, name: str) -> Shape | Measurement:
    """Check the method's name and simplify the shape, which may leave nothing to do."""
    kind = Halfspaces if isinstance(shape, CutBalls) else type(shape)
    known = {method.name: method for method in methods_for(kind) if method.gives == gives}
    if name != "auto" and name not in known:
        raise InputError(f"there is no method {name!r} for {describe(shape)}; choose from auto, {', '.join(known)}")
    if isinstance(shape, CutBalls):
        return box.measure() if name == "auto" and (box := as_ball_in_box(shape)) else facets_of(shape)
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


def cheapest(candidates: Sequence[Plan]) -> Plan:
    """The quickest plan that fits or, if none does, the one that comes closest."""
    for plan in sorted(candidates, key=lambda plan: plan.cost):
        if fits(plan.cost):
            return plan
    left = room()
    return min(candidates, key=lambda plan: max(need / (have or 1) for need, have in zip(plan.cost, left)))


def measured(plan: Plan, shape: Shape) -> Measurement:
    result = plan.task.finish(plan.method.run(*plan.task.arguments))
    if isinstance(result, Measurement):
        return replace(result, method=plan.method.name)
    return Measurement(result, shape.ambient_dimension, shape.ambient_dimension, plan.method.name)


def exact(shape: Shape, name: str = "auto") -> Measurement:
    """The exact volume by the named method, or by the cheapest."""
    if isinstance(simple := start(shape, EXACT, name), Measurement):
        return simple
    if name == "auto" and isinstance(simple, Polytope) and (special := _recognised(simple)):
        return special
    plan = cheapest(plans(simple, EXACT, name))
    if not (plan.method.guess and name != "auto"):
        is_slow = isinstance(simple, Balls) and len(simple) <= FEW_BALLS and plan.cost.seconds > QUICK_SECONDS
        if (is_slow or not fits(plan.cost)) and (flat := if_flat(simple, plan.method.name)):
            return flat
        require(plan.cost, f"the exact volume of {describe(simple)}")
    return measured(plan, simple)


def _recognised(polytope: Polytope) -> Measurement | None:
    """The volume by a formula, if the polytope is a shape that has one."""
    if parts := factors(polytope):
        return _product(parts, polytope.ambient_dimension)
    if isinstance(polytope, Halfspaces):
        return cut.measure() if (cut := as_cut(polytope)) else None
    if image := as_knapsack_dual(polytope):
        scale, dual = image
        return replace(found := exact(dual), volume=scale * found.volume, method="cross-polytope")
    return None


def _product(parts: Sequence[Polytope], n: int) -> Measurement:
    """An empty factor empties the product, even beside an unbounded one."""
    volume, dimension, unbounded = Fraction(1), 0, None
    for part in parts:
        try:
            found = exact(part)
        except UnboundedError as error:
            unbounded = error
            continue
        if found.dimension < 0:
            return Measurement(Fraction(0), -1, n, "product")
        volume, dimension = volume * found.volume, dimension + found.dimension
    if unbounded:
        raise unbounded
    return Measurement(volume, dimension, n, "product")


def relative(shape: Shape, name: str = "auto") -> RelativeMeasurement:
    """The exact volume, and that in the shape's own span."""
    if name == "auto" and (box := as_ball_in_box(shape)):
        return box.relative()
    return with_span(
        exact(shape, name),
        lambda: facets_of(shape) if isinstance(shape, Balls | CutBalls) else as_polytope(shape),
        lambda shadow: exact(shadow, "auto" if isinstance(shape, Balls) else name),
    )


def approximation(convolution: Convolution, name: str = "paper") -> Fraction:
    """The output of one of the paper's three approximation algorithms."""
    method = next(method for method in METHODS if (method.gives, method.name) == (APPROXIMATION, name))
    staircase = convolution.staircase
    require(method.cost(staircase), f"the convolution at M = {short_text(staircase.M)}")
    corner: Fraction = method.run(staircase)
    return convolution.offset + convolution.factor * corner


def sampling(shape: Shape, seed: int, samples: int | None) -> Run:
    """A Monte Carlo run that is ready to start."""
    plan = cheapest(plans(shape, ESTIMATE, "auto", samples))
    require(plan.cost, "sampling")
    run: Run = plan.method.run(*plan.task.arguments, seed)
    return run
