from fractions import Fraction
from math import comb

import pytest

import exactvol
from exactvol.monte_carlo import samplers
from exactvol.monte_carlo.estimate import estimate, mean_interval
from exactvol.rationals import vector
from exactvol.shapes import as_balls

RISK = Fraction(1, 10**12)


@pytest.mark.parametrize("p", [Fraction(1, 1000), Fraction(1, 10), Fraction(1, 2), Fraction(99, 100)])
def test_the_interval_misses_no_more_often_than_it_says(p):
    n, risk = 200, Fraction(1, 100)
    missed = sum(
        comb(n, hits) * p**hits * (1 - p) ** (n - hits)
        for hits in range(n + 1)
        for low, high in [mean_interval(hits / n, n, risk)]
        if not low <= p <= high
    )
    assert missed <= risk


def _cases():
    for a in (["1e40", 3, "1/2"], [1] * 4, range(1, 31), ["1/2", "-7/10"], ["1/4", 0]):
        yield samplers.knapsack_dual_sampler(vector(a, "a")), exactvol.knapsack_dual_volume(a)
    for balls in (
        [([0] * 12, 1), (["1/20"] * 12, 1)],
        [([0, 0, 0], 1), ([1, "1/2", Fraction(1, 2) - Fraction(1, 10**30)], 1)],
        [([0, 0], 1), ([10**20, 0], 10**20)],
    ):
        yield samplers.intersection_sampler(as_balls(balls)), exactvol.intersection_volume(balls)
    needle = [(0, 0, 0), (10**30, 10**30, 10**30), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    yield samplers.polytope_sampler(exactvol.Hull(needle)), exactvol.hull_volume(needle)


@pytest.mark.parametrize(("sampler", "volume"), list(_cases()), ids=lambda value: "")
def test_needles_slivers_and_high_dimensions_get_a_narrow_true_interval(sampler, volume):
    result = estimate(sampler, 1, None, RISK, 0.04)
    assert result.lower <= volume <= result.upper <= result.lower * Fraction(105, 100)


SHAPES = [
    exactvol.KnapsackDual([3, 2]),
    exactvol.Hull([(0, 0), (2, 0), (0, 3), (3, 3)]),
    exactvol.Halfspaces([(-1, 0), (0, -1), (1, 2), (2, 1)], [0, 0, 3, 3]),
    [([0, 0], 1), ([1, "1/2"], 1)],
]


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: type(shape).__name__)
def test_the_python_form_takes_every_shape_and_the_seed_decides(shape):
    first, again, other = (exactvol.estimate_volume(shape, seed, samples=5000) for seed in (1, 1, 2))
    assert first == again != other
    assert first.lower <= exactvol.measure(shape).volume <= first.upper
    assert (first.samples, first.confidence) == (5000, 1 - Fraction(1, 10**9))


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": 0.5}, {"seed": None}, {"samples": 0}, {"samples": 10**20}])
def test_a_bad_seed_or_count_is_refused(options):
    with pytest.raises(exactvol.ExactVolError):
        exactvol.estimate_volume(SHAPES[0], **options)
