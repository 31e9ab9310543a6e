"""The one table of methods. `auto`, `method=`, `--method`, the help and the cross-checks all read it.

A row's `prepare` turns a shape into the arguments of its `cost` and its `run`. By what the method gives:

    EXACT          cost(...), run(...), whose value the task's `finish` turns into a volume
    BOUNDS         cost(..., eps) for all the work; run(..., eps) yields a Cost before each step, and Enclosures
    APPROXIMATION  cost(staircase), run(staircase), the corner value of one of the paper's convolutions
    ESTIMATE       cost(..., samples), run(..., seed), a `Run` that draws until it is told to stop
"""

from collections.abc import Callable
from fractions import Fraction
from types import UnionType
from typing import Any, NamedTuple

from exactvol.algorithms import facet_enumeration, staircase, staircase_product
from exactvol.bounds import cosines, fourier, grid, nested
from exactvol.bounds import staircase as staircase_bounds
from exactvol.bounds.laplace import series
from exactvol.budget import Cost
from exactvol.engine.boundary import point_rows
from exactvol.engine.volume import engine_cost, engine_measure, has_few_points
from exactvol.exact import few_vertices, knapsack_dual, subset_sums, two_balls
from exactvol.monte_carlo.estimate import Run, sampling_cost
from exactvol.results import Measurement
from exactvol.shapes import Balls, Hull, KnapsackDual, Polytope, Shape

EXACT, BOUNDS, APPROXIMATION, ESTIMATE = "exact", "certified bounds", "the paper's FPTAS", "estimate"


class Task(NamedTuple):
    """`finish` gives a `Measurement`, or just the volume of a shape that is known to be solid."""

    arguments: tuple[Any, ...]
    finish: Callable[[Any], Fraction | Measurement] = lambda result: result


class Form(NamedTuple):
    """What a method takes: shapes of this `kind` that pass `test`, which `about` puts in words."""

    kind: type | UnionType
    about: str
    prepare: Callable[[Any], Task] = lambda shape: Task((shape,))
    test: Callable[[Any], bool] = lambda shape: True


def _never(shape: Shape) -> bool:
    return False


class Method(NamedTuple):
    """`auto` considers the method where `worth_trying`. Asked for by name, a method that is `literal` gets
    the shape unsimplified, and one whose cost is a `guess` is neither refused nor advised on the strength of it."""

    name: str
    gives: str
    form: Form
    cost: Callable[..., Cost]
    run: Callable[..., Any]
    about: str
    worth_trying: Callable[[Any], bool] = lambda shape: True
    literal: bool = False
    guess: bool = False


def _every_subset(shape: KnapsackDual) -> Task:
    pyramids = knapsack_dual.Pyramids.of(shape.a)
    return Task((pyramids.weights, pyramids.target), pyramids.volume)


def _fewer_subsets(shape: KnapsackDual) -> Task:
    pyramids = knapsack_dual.Pyramids.of(shape.a)
    known, weights, target = subset_sums.simplify(pyramids.weights, pyramids.target)
    return Task((weights, target), lambda shortfall: pyramids.volume(known + shortfall))


def _lens(balls: Balls) -> Task:
    lens = two_balls.Lens.of(*balls)
    return Task((lens,), lens.volume)


def _sampler(shape: Shape) -> Task:
    from exactvol.monte_carlo.samplers import sampler_for  # numpy is slow to load

    return Task((sampler_for(shape),))


def _three_or_more(shape: Shape) -> bool:
    return isinstance(shape, Balls) and len(shape) > 2


SUBSETS = Form(KnapsackDual, "weights", _every_subset)
SUMS = Form(KnapsackDual, "weights", _fewer_subsets)
PYRAMIDS = Form(KnapsackDual, "weights", lambda shape: Task((knapsack_dual.Pyramids.of(shape.a),)))
LENS = Form(Balls, "two balls", _lens, lambda balls: len(balls) == 2)
BALLS = Form(Balls, "balls")
PAPERS = Form(KnapsackDual | Balls, "weights or balls")
POINTS = Form(Hull, "points")
POINT_ROWS = Form(Hull, "points", lambda hull: Task((point_rows(hull),)))
POLYTOPES = Form(Polytope, "points or inequalities")
SAMPLER = Form(Shape, "any shape", _sampler)

# fmt: off
METHODS = (
    Method("table", EXACT, SUMS, subset_sums.table_cost, subset_sums.shortfall_by_table, "counts subsets by their sum"),
    Method("halves", EXACT, SUMS, subset_sums.halves_cost, subset_sums.shortfall_by_halves, "meets in the middle"),
    Method("limbs", EXACT, SUMS, knapsack_dual.limbs_cost, knapsack_dual.by_limbs, "meets in the middle, in numpy"),
    Method("enumeration", EXACT, SUBSETS, subset_sums.classical_cost, subset_sums.shortfall_classical,
           "every subset; the reference", _never),
    Method("enumeration", EXACT, LENS, two_balls.classical_cost, two_balls.sum_classical, "every subset"),
    Method("table", EXACT, LENS, two_balls.table_cost, two_balls.sum_by_table, "counts subsets by size and sum"),
    Method("halves", EXACT, LENS, two_balls.halves_cost, two_balls.sum_by_halves, "meets in the middle"),
    Method("gale", EXACT, POINT_ROWS, few_vertices.few_vertices_cost, few_vertices.few_vertices_measure,
           "Gale duality, for a few more points than dimensions", has_few_points),
    Method("engine", EXACT, PAPERS, engine_cost, engine_measure,
           "the general method, as for any polytope", _three_or_more, literal=True),
    Method("engine", EXACT, POLYTOPES, engine_cost, engine_measure,
           "the general method", literal=True, guess=True),
    Method("paper", EXACT, POINTS, facet_enumeration.enumeration_cost, facet_enumeration.measure_by_facets,
           "Algorithm 4", _never, literal=True),
    Method("grid", BOUNDS, PYRAMIDS, grid.grid_cost, grid.passes, "rounds the weights to a grid"),
    Method("fourier", BOUNDS, PYRAMIDS, cosines.cosines_cost, cosines.passes, "a Fourier series in ball arithmetic"),
    Method("fourier", BOUNDS, LENS, fourier.fourier_cost, fourier.passes, "a Fourier series in ball arithmetic"),
    Method("laplace", BOUNDS, BALLS, series.series_cost, series.passes, "inverts the Laplace transform in the radii"),
    Method("nested", BOUNDS, BALLS, nested.nested_cost, nested.passes, "a ball inside and a ball around", guess=True),
    Method("staircase", BOUNDS, BALLS, staircase_bounds.first_cost, staircase_bounds.passes,
           "both sides of the paper's staircase", _three_or_more),
    Method("paper", APPROXIMATION, PAPERS, staircase_product.product_cost, staircase_product.corner_by_product,
           "Algorithm 1, 2 or 3, by a polynomial product"),
    Method("paper-loop", APPROXIMATION, PAPERS, staircase.classical_cost, staircase.corner_classical,
           "the same by the literal loop"),
    Method("monte-carlo", ESTIMATE, SAMPLER, sampling_cost, Run, "with a confidence interval"),
)
# fmt: on


def methods_for(*kinds: type) -> list[Method]:
    """The rows that take at least some shapes of these kinds."""
    return [method for method in METHODS if any(issubclass(kind, method.form.kind) for kind in kinds)]
