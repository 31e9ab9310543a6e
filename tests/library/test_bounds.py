import random
from fractions import Fraction
from itertools import product
from math import prod

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactvol
from exactvol.bounds import peaks, split_grid
from exactvol.bounds.cosines import Wave
from exactvol.exact.knapsack_dual import Pyramids
from exactvol.exact.subset_sums import shortfall_classical
from tests.strategies import ball_sets


def hard_weights(n):
    draw = random.Random(n)
    return {
        "random": [draw.getrandbits(64) for _ in range(n)],
        "equal": [2**64 - 1] * n,
        "nearly equal": [2**63 + draw.getrandbits(46) for _ in range(n)],
        "one huge": [2**100] + [draw.getrandbits(64) for _ in range(n - 1)],
        "two huge": [2**85] * 2 + [draw.getrandbits(64) for _ in range(n - 2)],
        "30 orders": [10 ** (30 * i // (n - 1)) + i for i in range(n)],
        "barely outside": [Fraction(10**9 + i, n * 10**9) for i in range(n)],
    }


def check(bounds, volume, eps):
    assert type(bounds.lower) is type(bounds.upper) is Fraction
    assert bounds.lower <= volume <= bounds.upper <= (1 + Fraction(eps)) * bounds.lower


@pytest.mark.parametrize("kind", hard_weights(2))
def test_hard_weights(kind):
    volume = exactvol.knapsack_dual_volume(a := hard_weights(26)[kind])
    for method, eps in [*product(["fourier", "grid"], ["5", "1e-3"]), ("grid", "1e-8")]:
        check(exactvol.knapsack_dual_bounds(a, eps, method=method), volume, eps)


@pytest.mark.parametrize("join", [0, 2048])
@given(
    weights=st.lists(st.integers(1, 60), min_size=1, max_size=8),
    target=st.integers(1, 200),
    step=st.fractions(Fraction(1, 3), 40, max_denominator=7),
    negligible=st.sampled_from([0, 2**56]),
)
def test_the_grid_encloses_at_any_step_in_blocks_or_dense(weights, target, step, negligible, join):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(split_grid, "JOIN_CELLS", join)
        lower, upper, _, _ = split_grid.shortfall_bounds(weights, target, step, negligible)
    assert lower <= Fraction(shortfall_classical(weights, target), 2 ** len(weights)) <= upper


@pytest.mark.parametrize("kind", hard_weights(2))
def test_fourier_on_hard_offsets(kind):
    c, precision = hard_weights(16)[kind], flint.ctx.prec
    for overlap, share in product(["1e-30", "1e-9", "1/3"], [Fraction(1, 2), Fraction(1, 20)]):
        reach = Fraction(overlap) * sum(c)
        balls = [([0] * 16, share * sum(c) + reach), (c, (1 - share) * sum(c) + reach)]
        check(
            exactvol.intersection_bounds(balls, "1e-3", method="fourier"),
            exactvol.intersection_volume(balls),
            "1e-3",
        )
    assert flint.ctx.prec == precision


@given(ball_sets(2, most=6))
def test_fourier_on_small_balls(balls):
    check(
        exactvol.intersection_bounds(balls, "0.01", method="fourier"),
        exactvol.intersection_volume(balls),
        "0.01",
    )


def test_the_staircase_with_no_centre_inside_another_ball():
    balls = [([1, 0], "7/5"), ([-1, "1/5"], "3/2"), ([0, 1], "8/5")]
    bounds = exactvol.intersection_bounds(balls, "1/4", method="staircase")
    assert bounds.method == "staircase"
    check(bounds, exactvol.intersection_volume(balls), "1/4")


def test_auto_is_exact_when_that_is_cheaper_and_not_otherwise():
    assert exactvol.knapsack_dual_bounds([3, 2, 1], 0.5) == exactvol.Enclosure(*[Fraction(17, 6)] * 2, "table")
    a = hard_weights(50)["random"]
    assert exactvol.knapsack_dual_bounds(a, 1e-4).method == "grid"
    assert exactvol.intersection_bounds([([0] * 50, sum(a)), (a, sum(a))], 1e-3).method == "laplace"
    tight = exactvol.knapsack_dual_bounds(a[:36], "1e-30")
    assert tight.lower == tight.upper


def test_three_balls_that_meet_in_pairs_only():
    balls = [([1, 1, 1], 2), ([1, -1, -1], 2), ([-1, 1, -1], 2), ([-1, -1, 1], 2)]
    assert exactvol.intersection_bounds(balls, 0.1).upper == 0


def test_an_eps_out_of_reach_is_refused():
    with pytest.raises(exactvol.LimitError, match=r"use eps=.e-\d+, which fits"):
        exactvol.knapsack_dual_bounds(hard_weights(200)["random"], "1e-30")


@pytest.mark.parametrize("kind", hard_weights(2))
@pytest.mark.parametrize("block", [50, peaks.BLOCK])
def test_no_peak_is_missed_or_understated(kind, block, monkeypatch):
    monkeypatch.setattr(peaks, "BLOCK", block)
    wave = Wave(Pyramids.of(list(map(Fraction, hard_weights(30)[kind]))), Fraction(1, 4))
    found = dict(peaks.peaks(wave.weights, wave.peak, 1, 700, wave.bits))
    for j in range(1, 701):
        sines = ((flint.arb(flint.fmpq(j * w % wave.peak, wave.peak)).sin_pi(), c) for w, c in wave.weights.items())
        assert not prod((1 - sine * sine / 2) ** count for sine, count in sines) > 2.0 ** -found.get(j, wave.bits)
    assert 1 in found


def test_a_hundred_weights_reach_1e_9_and_agree_with_the_grid():
    a = hard_weights(100)["random"]
    fine, coarse = exactvol.knapsack_dual_bounds(a, "1e-9"), exactvol.knapsack_dual_bounds(a, "1e-7", method="grid")
    assert fine.method == "fourier" and max(fine.lower, coarse.lower) <= min(fine.upper, coarse.upper)


def test_weights_whose_common_denominator_passes_the_range_of_floats():
    assert exactvol.knapsack_dual_bounds([Fraction(1, i) for i in range(1, 801)], "1e-3").lower > 0


def test_a_cosine_that_rounds_to_zero():
    a = [Fraction(1, 24) - Fraction(1, 10**30)] * 32
    check(exactvol.knapsack_dual_bounds(a, "0.1", method="fourier"), exactvol.knapsack_dual_volume(a), "0.1")
