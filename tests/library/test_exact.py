"""Each fast method against its plain twin, on both sides of every cutoff."""

import random
from fractions import Fraction
from math import comb, factorial

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactvol
from exactvol.engine.volume import engine_measure
from exactvol.exact import subset_sums
from exactvol.exact.limb_sums import shortfall_by_limbs
from exactvol.rationals import vector
from exactvol.shapes import Hull, as_balls, ball_intersection
from tests.strategies import ball_sets, point_sets

FORMULAS = ("enumeration", "table", "halves")
LIMB_EDGES = st.sampled_from([1, 255, 256, 2**32 - 1, 2**32, 2**63, 2**64 - 1, 2**64, 2**96])


@given(st.lists(st.integers(1, 30), max_size=11), st.integers(-3, 200))
def test_small_shortfalls(weights, target):
    expected = subset_sums.shortfall_classical(weights, target)
    assert subset_sums.shortfall_by_table(weights, target) == expected
    assert subset_sums.shortfall_by_halves(weights, target) == expected
    known, kept, rest = subset_sums.simplify(weights, target)
    assert known + subset_sums.shortfall_classical(kept, rest) == expected


@given(st.lists(LIMB_EDGES | st.integers(1, 2**70), max_size=10), st.fractions(0, 1), st.integers(0, 6))
def test_long_shortfalls_with_and_without_outer_passes(weights, share, listed):
    target = int(sum(weights) * share)
    expected = subset_sums.shortfall_classical(weights, target)
    assert shortfall_by_limbs(weights, target, listed) == expected
    assert subset_sums.shortfall_by_halves(weights, target) == expected


def test_the_table_on_threads(monkeypatch):
    weights = [random.Random(i).randint(1, 5000) for i in range(30)]
    monkeypatch.setattr(subset_sums, "THREADS_FROM_BITS", 0)
    assert subset_sums.shortfall_by_table(weights, 30000) == subset_sums.shortfall_by_halves(weights, 30000)
    assert flint.ctx.threads == 1


def test_many_equal_weights_against_binomials():
    n, weight = 600, 2**64 + 1
    pyramids = sum(comb(n, k) * max(weight * (n - 2 * k) - 1, 0) for k in range(n + 1))
    assert exactvol.knapsack_dual_volume([weight] * n) == Fraction(2**n + pyramids, factorial(n))


def test_one_dominant_weight_needs_no_work():
    a = [2**100, *(random.Random(i).getrandbits(64) for i in range(999))]
    assert exactvol.knapsack_dual_volume(a) == Fraction(2**999 * (2**100 + 1), factorial(1000))


@pytest.mark.parametrize(("n", "bits", "method"), [(16, 64, "halves"), (38, 64, "limbs"), (200, 8, "table")])
def test_auto_picks_by_cost(n, bits, method):
    a = vector([random.Random(i).getrandbits(bits) for i in range(n)], "a")
    result = exactvol.measure(exactvol.KnapsackDual(a))
    bounds = exactvol.knapsack_dual_bounds(a, 1e-6, method="grid")
    assert result.method == method
    assert bounds.lower <= result.volume <= bounds.upper


@given(ball_sets(2))
def test_two_balls_by_every_method_with_their_dimension(balls):
    expected = engine_measure(ball_intersection(as_balls(balls)))
    for method in FORMULAS:
        result = exactvol.measure(balls, method=method)
        assert (result.volume, result.dimension) == (expected.volume, expected.dimension)


@given(ball_sets(4, most=3))
def test_leaving_out_larger_balls_changes_nothing(balls):
    assert exactvol.intersection_volume(balls) == exactvol.intersection_volume(balls, method="engine")


@pytest.mark.parametrize("top", [3, 300, 3000])
def test_the_two_ball_table_within_one_block_and_across_many(top):
    c = [random.Random(i).randint(0, top) for i in range(14)]
    balls = [([0] * 14, sum(c) - 1), (c, Fraction(4 * sum(c), 5))]
    assert len({exactvol.intersection_volume(balls, method=method) for method in FORMULAS}) == 1


@given(point_sets(most=5))
def test_gale_on_degenerate_points(points):
    gale, engine = (exactvol.measure(Hull(points), method=method) for method in ("gale", "engine"))
    assert (gale.volume, gale.dimension) == (engine.volume, engine.dimension)


def test_gale_with_k_far_above_n():
    points = [(x, x * x) for x in range(14)]
    assert exactvol.hull_volume(points, method="gale") == exactvol.hull_volume(points, method="engine") == 364


def test_a_planted_hull_in_dimension_60():
    # Stacking a point on a facet of the simplex adds a pyramid of known height.
    n = 60
    simplex = [[0] * n, *([n * (i == j) for j in range(n)] for i in range(n))]
    stacked = [[Fraction(-1, 4 * n) if j == i else Fraction(1, 2) for j in range(n)] for i in range(3)]
    result = exactvol.measure(Hull(simplex + stacked))
    assert result.method == "gale"
    assert result.volume == Fraction(n**n, factorial(n)) * (1 + Fraction(3, 4 * n * n))
