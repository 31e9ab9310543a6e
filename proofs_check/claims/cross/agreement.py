"""Every method that applies to an instance, against every other and against Monte Carlo.

Each interval may miss with probability 1e-16. Four claims with at most a million instances each, and the
hunt for their twins, keep the chance of a false alarm in a whole run below 1e-9.
"""

from fractions import Fraction
from itertools import combinations

import exactvol
from exactvol import choosing, paper
from exactvol.bounds.staircase import staircase_bounds
from exactvol.engine.boundary import as_halfspaces
from exactvol.methods import BOUNDS
from exactvol.monte_carlo.estimate import estimate
from exactvol.rationals import Vector, norm
from exactvol.results import Enclosure
from exactvol.shapes import Hull, KnapsackDual, Shape, as_balls, knapsack_dual
from proofs_check.judges.every_method import affordable, exact_volumes
from proofs_check.judges.generators import (
    ENOUGH_POINTS,
    K_BALLS,
    PAIR,
    WEIGHTS,
    Balls,
    Points,
    close_balls,
    pair,
    points,
    weights,
)
from proofs_check.judges.geometry import centred, corners
from proofs_check.language.comparison import at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim

# The interval aims at 4% of the volume, so that it is narrower than the 5% by which the twin is off.
RISK, WIDTH = Fraction(1, 10**16), 0.04
TOLERANCES = (Fraction(1, 10**5), Fraction(1, 100))
HALF = Fraction(1, 2)
Range = tuple[Fraction, Fraction]

FIVE_PERCENT_OFF = Twin(
    "a volume that is 5% too large lies in the Monte Carlo interval",
    lambda left, right: at_most(left * 105 / 100, right),
)


def _agree(shape: Shape, seed: int, exact: dict[str, Fraction], ranges: dict[str, Range]) -> Checks:
    """The table's methods join those given. Exact values are equal and lie in every range, so the ranges meet too."""
    from exactvol.monte_carlo.samplers import sampler_for  # numpy is slow to load

    exact = exact_volumes(shape) | exact
    for eps in TOLERANCES:
        for method in affordable(shape, BOUNDS, eps) if any(exact.values()) else ():
            if method not in ranges:
                ranges[method] = _range(choosing.bounds(shape, eps, method))
    sampled = estimate(sampler_for(shape), abs(seed), None, RISK, WIDTH)
    for source, (lower, upper) in {"Monte Carlo": (sampled.lower, sampled.upper), **ranges}.items():
        for volume in exact.values():
            yield at_most(volume, upper, f"{source}, from above")
            yield at_most(lower, volume, f"{source}, from below")
    for first, second in combinations(exact, 2):
        yield equal(exact[first], exact[second], f"{first} = {second}")
    if any(exact.values()):
        yield at_most(sampled.upper, sampled.lower * 105 / 100, "method: the interval is narrower than 5%")


def _range(bounds: Enclosure) -> Range:
    return bounds.lower, bounds.upper


def _seeded(draw: Draw, instance: Instance) -> Instance:
    return instance | {"seed": draw.integer(0, 2**32)}


@claim(
    "cross-knapsack-dual",
    "On P_a, Algorithms 1 and 4, Lemma 3.5, the formulas, the engine, the bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(P_a)",
    given=WEIGHTS,
    draw=lambda draw: _seeded(draw, {"a": weights(draw, draw.integer(1, 4))}),
    twin=FIVE_PERCENT_OFF,
    rests_on=["lemma-3.12", "algorithm-4", "ours-pyramids", "ours-gale", "ours-grid-bounds"],
    instances=12,
)
def cross_knapsack_dual(a: Vector, seed: int) -> Checks:
    """Algorithm 1 takes part up to n = 3. Monte Carlo samples a prism along a."""
    tips = Hull(knapsack_dual(a).points)
    exact = {f"{method}, on the hull": volume for method, volume in exact_volumes(tips).items()}
    covered = paper.union_volume(a, 1 - 1 / (1000 * len(a) * norm(a)))
    ranges = {"Lemma 3.5": (covered, covered * 1000 / 999)}
    if len(a) <= 3:
        output = paper.knapsack_dual_fptas(a, HALF)
        ranges["Algorithm 1"] = output / (1 + HALF), output / (1 - HALF)
    yield from _agree(KnapsackDual(a), seed, exact, ranges)


@claim(
    "cross-two-balls",
    "On two balls, Algorithms 2 and 3, the formula, the engine, both bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(C(0,1)\cap C(c,r))",
    given=PAIR,
    draw=lambda draw: _seeded(draw, pair(draw, draw.integer(1, 4))),
    twin=FIVE_PERCENT_OFF,
    rests_on=["lemma-4.5", "theorem-6.1", "ours-two-balls", "ours-fourier-bounds", "ours-staircase-bounds"],
    instances=24,
)
def cross_two_balls(c: Vector, r: Fraction, seed: int) -> Checks:
    """The paper's algorithms take part where |c|₁ ≤ r. Monte Carlo samples the smaller ball, or a slab."""
    balls = as_balls([centred(len(c)), (c, r)])
    ranges = {"staircase": staircase_bounds(balls, 40)}
    if norm(c) <= r:
        second, third = paper.two_ball_fptas(c, r, HALF), paper.k_ball_fptas(balls, HALF)
        ranges |= {"Algorithm 2": (second / (1 + HALF), second), "Algorithm 3": (third / (1 + HALF), third)}
    yield from _agree(balls, seed, {}, ranges)


@claim(
    "cross-k-balls",
    "On three or four balls, Algorithm 3, the engine, the staircase bounds and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(\bigcap_{i\le k} C(p_i,r_i))",
    given=K_BALLS,
    draw=lambda draw: _seeded(
        draw, {"balls": close_balls(draw, draw.integer(1, 4), draw.integer(3, 4)), "delta": HALF}
    ),
    twin=FIVE_PERCENT_OFF,
    rests_on=["theorem-6.1", "ours-engine", "ours-staircase-bounds"],
    instances=16,
)
def cross_k_balls(balls: Balls, delta: Fraction, seed: int) -> Checks:
    """Algorithm 3 takes part where its grid has at most about 100,000 cells. Monte Carlo samples the smallest ball."""
    balls = as_balls(balls)
    exact = {"hull of the vertices": exactvol.hull_volume(corners(*balls))}
    ranges = {"staircase": staircase_bounds(balls, 36 // len(balls) - 3)}
    if len(balls) * len(balls[0].centre) <= 6:
        output = paper.k_ball_fptas(balls, delta)
        ranges["Algorithm 3"] = output / (1 + delta), output
    yield from _agree(as_balls(balls), seed, exact, ranges)


@claim(
    "cross-hull",
    "On a few points, Algorithm 4, Gale duality, the engine from both sides and Monte Carlo all agree.",
    formula=r"\mathrm{Vol}(\mathrm{conv}\,V)",
    given=ENOUGH_POINTS,
    draw=lambda draw: _seeded(draw, {"V": points(draw, n := draw.integer(1, 4), n + draw.integer(1, 4))}),
    twin=FIVE_PERCENT_OFF,
    rests_on=["algorithm-4", "ours-gale", "ours-engine"],
    instances=20,
)
def cross_hull(V: Points, seed: int) -> Checks:
    """Monte Carlo samples a box or a simplex around the points."""
    yield from _agree(Hull(V), seed, {"facets": exactvol.measure(as_halfspaces(Hull(V))).volume}, {})
