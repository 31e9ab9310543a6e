import random
from fractions import Fraction

import pytest
from hypothesis import given

import exactvol
from exactvol import paper
from exactvol.algorithms import staircase_product
from exactvol.algorithms.staircase import Staircase, tables_classical
from exactvol.shapes import as_balls
from proofs_check.judges.geometry import engine_intersection, large_sets
from tests.strategies import ball_sets, point_sets


@pytest.mark.parametrize("threads_from", [0, 10**9])
@given(balls=ball_sets(2, most=5) | ball_sets(3, most=3) | ball_sets(1))
def test_the_product_gives_every_entry_of_the_loops_last_table(balls, threads_from):
    n = len(balls[0][0])
    staircase = Staircase(tuple(as_balls([([x / 9 for x in p], (r + 1) / (8 * n + 1)) for p, r in balls])), 3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(staircase_product, "THREADS_FROM_LENGTH", threads_from)
        for cells, value in tables_classical(staircase)[-1].items():
            assert staircase_product.value_by_product(staircase, n, cells) == value


def test_loop_and_product_through_the_public_functions():
    balls = [([5], 2), (["11/2"], 3)]
    assert paper.k_ball_fptas(balls, "1/2", method="loop") == paper.k_ball_fptas(balls, "1/2") == 4
    assert paper.knapsack_dual_fptas([3], "1/2", method="loop") == paper.knapsack_dual_fptas([3], 0.9) == 6


def test_the_case_that_the_printed_sum_gets_wrong():
    assert paper.two_ball_fptas([0], "1/16", 1) == Fraction(1, 8)


@given(point_sets())
def test_algorithm_4_on_degenerate_points(points):
    assert paper.facet_enumeration_volume(points) == exactvol.hull_volume(points, method="engine")


def test_the_reduction_calls_the_volume_routine_twice_on_integer_balls():
    seen = []

    def volume(balls):
        seen.append([ball.radius for ball in balls])
        return engine_intersection(balls)

    assert paper.count_large_sets([1, 1], volume=volume) == 1
    assert seen == [[320, 321], [320, 320]]


def test_the_reduction_in_dimension_60():
    a = [2 * random.Random(i).randint(1, 50) for i in range(60)]
    assert paper.count_large_sets(a) == large_sets(a)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: paper.two_ball_fptas([1, 1], 1, 1), "holds the other's centre"),
        (lambda: paper.two_ball_fptas([-1], 1, 1), "c ≥ 0"),
        (lambda: paper.two_ball_fptas([0], 2, 1), "r ≤ 1"),
        (lambda: paper.two_ball_fptas([0], 0, 1), "0 < r"),
        (lambda: paper.two_ball_fptas([0], 1, 2), "delta ≤ 1"),
        (lambda: paper.k_ball_fptas([([0], 1), ([2], 2)], 0.5), "every centre"),
        (lambda: paper.k_ball_fptas([([0], 1)], 1), "1/2"),
        (lambda: paper.knapsack_dual_fptas(["1/2"], 0.5), "integers"),
        (lambda: paper.knapsack_dual_fptas([0, 0], 0.5), "not all 0"),
        (lambda: paper.knapsack_dual_fptas([1], 1), "eps < 1"),
        (lambda: paper.union_volume([1], 1), "beta < 1"),
        (lambda: paper.count_large_sets([1, 2]), "even"),
        (lambda: paper.count_large_sets([0, 2]), "positive"),
    ],
)
def test_a_broken_hypothesis_is_named(call, named):
    with pytest.raises(exactvol.InputError, match=named):
        call()
