"""Every method that applies to an instance, against every other and against Monte Carlo.

An interval misses with probability at most 1e-9, and one that misses is drawn again with another seed. The five
`cross` claims, of at most a million instances each, thus raise a false alarm with probability below 1e-9 in all.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import exactvol
from exactvol import paper
from exactvol.bounds.staircase import staircase_bounds
from exactvol.engine.boundary import as_halfspaces, boundary
from exactvol.engine.descent import descent_volume
from exactvol.engine.volume import engine_volume
from exactvol.methods import BOUNDS
from exactvol.rationals import Vector, norm
from exactvol.shapes import Balls, CrossPolytope, Hull, KnapsackDual, Shape, as_balls, knapsack_dual
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, constants, on_both_sides
from proofs_check.judges.every_method import affordable, exact_results
from proofs_check.judges.generators import (
    ENOUGH_POINTS,
    K_BALLS,
    PAIR,
    WEIGHTS,
    Generator,
    Points,
    close_balls,
    pair,
    placed,
    points,
    weights,
)
from proofs_check.judges.geometry import carried, centred, corners, engine_intersection, hull_of, meet
from proofs_check.language.comparison import at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim

HALF, ONE = Fraction(1, 2), Fraction(1)
TOLERANCES = (Fraction(1, 10**5), Fraction(1, 100), ONE)
WIDTH = Fraction(1, 20)
Range = tuple[Fraction, Fraction]

FIVE_PERCENT_OFF = Twin(
    "a volume that is 5% too large lies in the Monte Carlo interval",
    lambda left, right: at_most(left * 105 / 100, right),
)


def sampled(shape: Shape, seed: int, eps: Fraction, known: Range) -> Range:
    """An interval that misses what is known of the volume is drawn once more."""
    found = exactvol.estimate_volume(shape, 2 * abs(seed), eps=eps)
    if found.upper < known[0] or known[1] < found.lower:
        found = exactvol.estimate_volume(shape, 2 * abs(seed) + 1, eps=eps)
    return found.lower, found.upper


def _bounded(shape: Shape) -> Iterator[tuple[str, Range]]:
    """Each method for bounds, at the finest tolerance that is quick."""
    finest: dict[str, Fraction] = {}
    for eps in TOLERANCES:
        finest = dict.fromkeys(affordable(shape, BOUNDS, eps), eps) | finest
    for method, eps in finest.items():
        if isinstance(shape, KnapsackDual):
            found = exactvol.knapsack_dual_bounds(shape.a, eps, method=method)
        elif isinstance(shape, list):
            found = exactvol.intersection_bounds(shape, eps, method=method)
        yield method, (found.lower, min(found.upper, (1 + eps) * found.lower))


def _agree(shape: Shape, seed: int, volume: Fraction, ranges: Mapping[str, Range], bounds: bool = True) -> Checks:
    """Every exact method in the table gives `volume`, and it lies in every range."""
    drawn = sampled(shape, seed, WIDTH, (volume, volume))
    for source, (lower, upper) in {"Monte Carlo": drawn, **dict(_bounded(shape) if bounds else ()), **ranges}.items():
        yield at_most(volume, upper, f"{source}, from above")
        yield at_most(lower, volume, f"{source}, from below")
    for method, result in exact_results(shape):
        yield equal(result.volume, volume, method)
    yield at_most(drawn[1], drawn[0] * (1 + WIDTH), "method: the interval is narrower than 5%")


def _rounded_outwards(a: Vector, volume: Fraction) -> Checks:
    """Bounds are shortened before they are returned, which may only widen them."""
    for method in ("auto", "grid", "fourier"):
        short = exactvol.knapsack_dual_bounds(a, HALF, method=method)
        with constants({"bounding.ROUNDING_SHARE": 0}):
            full = exactvol.knapsack_dual_bounds(a, HALF, method=method)
        for pair_in_order in pairwise((short.lower, full.lower, volume, full.upper, short.upper, short.lower * 3 / 2)):
            yield at_most(*pair_in_order, "method: bounds are rounded outwards")


def _both_descents(seed: int) -> Checks:
    """Corners of a cube have faces that lie on many facets, where the compiled descent must count each wall once."""
    from exactvol.engine.lattice_descent import lattice_descent_volume  # numpy is slow to load

    draw = Draw("corners", seed)
    solid = boundary(Hull([[draw.integer(0, 1) for _ in range(5)] for _ in range(14)]))
    if solid.dimension == 5:
        yield equal(lattice_descent_volume(solid) or 0, descent_volume(solid), "method: the compiled descent")


def _anywhere(generate: Callable[[Draw, int], Instance], most: int = 4) -> Generator:
    """Instances of a dimension up to `most`, each with a change of position and a seed."""

    def generator(draw: Draw) -> Instance:
        n = draw.integer(1, most)
        return generate(draw, n) | placed(draw, n) | {"seed": draw.integer(0, 2**32)}

    return on_both_sides(generator)


@claim(
    "cross-knapsack-dual",
    "On P_a, Algorithms 1 and 4, Lemma 3.5, the formulas, the engine, the bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(P_a)",
    given=WEIGHTS,
    draw=_anywhere(lambda draw, n: {"a": weights(draw, n)}, most=6),
    covers={**kinds.OF_WEIGHTS, **kinds.OF_CUTOFFS, "n = 6, sampled by its pyramids": lambda a: len(a) == 6},
    twin=FIVE_PERCENT_OFF,
    rests_on=["lemma-3.12", "algorithm-4", "ours-pyramids", "ours-gale", "ours-grid-bounds"],
    instances=20,
)
@at_either_cutoff
def cross_knapsack_dual(
    a: Vector, seed: int, shift: Vector = (), sigma: Vector = (), scale: Fraction = ONE, small: int = 0
) -> Checks:
    """The vertices are moved and scaled for the general methods. Algorithm 1 takes part up to n = 2."""
    n, tips = len(a), Hull(carried(tip, shift, sigma, scale) for tip in knapsack_dual(a).points)
    volume, covered = engine_volume(tips) / scale**n, paper.union_volume(a, 1 - 1 / (1000 * n * norm(a)))
    ranges = {"Lemma 3.5": (covered, covered * 1000 / 999)}
    if n <= 2:
        output = paper.knapsack_dual_fptas(a, HALF)
        ranges["Algorithm 1"] = output / (1 + HALF), output / (1 - HALF)
    yield from _agree(KnapsackDual(carried(a, (), sigma, ONE)), seed, volume, ranges)
    yield from _rounded_outwards(a, volume)
    for method, result in exact_results(tips):
        yield equal(result.volume, scale**n * volume, f"{method}, on the vertices")


def _approximations(balls: Balls, delta: Fraction) -> dict[str, Range]:
    """By each way through the convolution that is quick, as the command picks it; and by Algorithm 3."""
    n, k = balls.ambient_dimension, len(balls)
    outputs = {"Algorithm 3": paper.k_ball_fptas(balls, delta)}
    for method in ("paper", "paper-loop") if n * k <= 2 else ("paper",):
        outputs[method] = paper.approximate(balls, delta, method)[0]
    return {name: (output / (1 + delta), output) for name, output in outputs.items()}


@claim(
    "cross-two-balls",
    "On two balls, Algorithms 2 and 3, the formula, the engine, both bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(C(0,1)\cap C(c,r))",
    given=PAIR,
    draw=_anywhere(lambda draw, n: pair(draw, n, close=draw.one_in(2))),
    covers={
        **kinds.OF_ANY_PAIRS,
        **kinds.OF_CUTOFFS,
        "the paper's hypothesis, at another scale": lambda c, r, scale: 1 - r < norm(c) <= r and not HALF < scale < 2,
    },
    twin=FIVE_PERCENT_OFF,
    rests_on=["lemma-4.5", "theorem-6.1", "ours-two-balls", "ours-fourier-bounds", "ours-staircase-bounds"],
    instances=32,
)
@at_either_cutoff
def cross_two_balls(
    c: Vector, r: Fraction, seed: int, shift: Vector = (), sigma: Vector = (), scale: Fraction = ONE, small: int = 0
) -> Checks:
    """The engine measures the balls as they stand, and every method gets them moved and scaled. The paper's
    algorithms take part where |c|₁ ≤ r."""
    plain = [CrossPolytope(c, r), centred(len(c))]
    balls = as_balls((carried(p, shift, sigma, scale), scale * s) for p, s in plain)
    ranges = _approximations(balls, HALF) if norm(c) <= r else {"staircase": staircase_bounds(balls, 40)}
    yield from _agree(balls, seed, scale ** len(c) * engine_intersection(plain), ranges, bounds=norm(c) <= r)


@claim(
    "cross-k-balls",
    "On three or four balls, Algorithm 3, the engine, the bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(\bigcap_{i\le k} C(p_i,r_i))",
    given=K_BALLS,
    draw=_anywhere(lambda draw, n: {"balls": close_balls(draw, n, draw.integer(3, 4)), "delta": HALF}),
    covers={
        "three or four essential balls at n ≥ 2": lambda balls: kinds.crossing(balls) >= 3,
        "four": lambda balls: kinds.crossing(balls) == 4,
        "three in the plane, for Algorithm 3": lambda balls: (
            kinds.crossing(balls) == len(balls) == 3 > len(balls[0][0])
        ),
        **kinds.OF_CUTOFFS,
    },
    twin=FIVE_PERCENT_OFF,
    rests_on=["theorem-6.1", "ours-engine", "ours-staircase-bounds"],
    instances=16,
)
@at_either_cutoff
def cross_k_balls(
    balls: Sequence[Any],
    delta: Fraction,
    seed: int,
    shift: Vector = (),
    sigma: Vector = (),
    scale: Fraction = ONE,
    small: int = 0,
) -> Checks:
    """The hull of the vertices is measured as the balls stand, and every method gets them moved and scaled.
    Algorithm 3 takes part where its grid has at most about 100,000 cells."""
    n, moved = len(balls[0][0]), as_balls((carried(p, shift, sigma, scale), scale * r) for p, r in balls)
    ranges = {"a coarse staircase": staircase_bounds(moved, 36 // len(balls) - 3)}
    ranges |= _approximations(moved, delta) if len(balls) * n <= 6 else {}
    yield from _agree(moved, seed, scale**n * engine_volume(Hull(corners(*as_balls(balls)))), ranges)


@claim(
    "cross-hull",
    "On a few points, Algorithm 4, Gale duality, the engine from both sides and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(\mathrm{conv}\,V)",
    given=ENOUGH_POINTS,
    draw=_anywhere(lambda draw, n: {"V": points(draw, n, n + draw.integer(1, 4))}),
    covers={**kinds.OF_POINTS, **kinds.OF_CUTOFFS},
    twin=FIVE_PERCENT_OFF,
    rests_on=["algorithm-4", "ours-gale", "ours-engine"],
    instances=20,
)
@at_either_cutoff
def cross_hull(
    V: Points, seed: int, shift: Vector = (), sigma: Vector = (), scale: Fraction = ONE, small: int = 0
) -> Checks:
    """The facets are measured as the points stand, and every method gets them moved and scaled."""
    volume = scale ** len(V[0]) * engine_volume(as_halfspaces(Hull(V)))
    yield from _agree(Hull(carried(point, shift, sigma, scale) for point in V), seed, volume, {})
    ball, rows = CrossPolytope(V[0], ONE), as_halfspaces(Hull(V))
    cut = engine_volume(meet(rows, as_halfspaces(hull_of(ball))))
    mixtures: list[list[Any]] = [[Hull(V), ball], [ball, rows, Hull(V)]]
    for members in mixtures:
        yield equal(exactvol.intersection_volume(members), cut, "method: with a ball about one point")
    yield from _both_descents(seed)
    centre = CrossPolytope(V[0], 0)
    for balls in ([centre], [ball, centre]):
        yield equal(exactvol.measure(balls).dimension, 0, "method: a ball of radius 0 is a point")
