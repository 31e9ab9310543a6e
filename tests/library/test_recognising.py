"""Special shapes are found at sizes that the engine cannot reach, and near misses are not taken for them."""

import json
import random
from fractions import Fraction
from itertools import pairwise, product
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactvol
from exactvol import Halfspaces, Hull, measure
from exactvol.shapes import knapsack_dual

SPECIAL = ("cross-polytope", "cut-box", "cut-simplex", "product")


def axes(n, sign):
    return [([sign * (i == j) for j in range(n)], int(sign > 0)) for i in range(n)]


def system(*rows):
    return Halfspaces(*zip(*rows))


def outcome(shape, method):
    try:
        found = measure(shape, method=method)
    except exactvol.UnboundedError:
        return "unbounded"
    return found.volume, found.dimension


def test_volume_measures_the_file_that_knapsack_dual_wrote(exactvol_command):
    weights = [3**k % 1000 for k in range(20, 60)]
    written = json.loads(exactvol_command("knapsack-dual", *weights, "--write", "a.ext", "--json").stdout)
    read = json.loads(exactvol_command("volume", "a.ext", "--json").stdout)
    assert (read["volume"], read["method"]) == (written["volume"], "cross-polytope")


def test_a_slab_of_the_60_cube_is_an_eulerian_number():
    eulerian = sum((-1) ** j * comb(61, j) * (26 - j) ** 60 for j in range(26))
    found = measure(system(*axes(60, 1), *axes(60, -1), ([2] * 60, 52), ([-1] * 60, -25)))
    assert (found.volume, found.method) == (Fraction(eulerian, factorial(60)), "cut-box")


def test_cuts_of_a_cube_with_long_weights_add_up():
    draw = random.Random(1)
    a = [draw.getrandbits(64) for _ in range(18)]
    levels = [0, sum(a) // 3, sum(a) // 2, sum(a)]
    parts = [system(*axes(18, 1), *axes(18, -1), (a, y), ([-x for x in a], -x)) for x, y in pairwise(levels)]
    volumes = [measure(part).volume for part in parts]
    assert sum(volumes) == 1 and abs(volumes[2] - Fraction(1, 2)) < Fraction(1, 10**15) and volumes[0] > 0


def test_a_cut_box_that_is_too_large_is_refused_at_once():
    with pytest.raises(exactvol.LimitError, match="cut box with 80 weights needs"):
        measure(system(*axes(80, 1), *axes(80, -1), (a := [3**k % 2**64 for k in range(100, 180)], sum(a) // 2)))


def test_the_box_of_dimension_120_and_its_flat_empty_and_unbounded_kin():
    rows = [*axes(120, 1), *axes(120, -1)]
    assert measure(system(*rows)) == exactvol.Measurement(1, 120, 120, "product")
    assert outcome(system(*rows, (rows[0][0], 0)), "auto") == (0, 119)
    assert outcome(system(*rows[1:]), "auto") == "unbounded"
    assert outcome(system(*rows[1:], (rows[1][0], -1)), "auto") == (0, -1)


@pytest.mark.parametrize(("level", "dimension"), [(0, 0), (-1, -1)])
def test_a_cut_along_a_wall_that_leaves_a_point_or_nothing(level, dimension):
    found = measure(system(*axes(5, -1), ([1] * 5, 1), ([2] * 5, level)))
    assert found == exactvol.Measurement(0, dimension, 5, "cut-simplex")


def test_bounds_on_a_polytope_find_its_shape_too():
    assert exactvol.intersection_bounds([system(*axes(40, 1), *axes(40, -1))], 1) == exactvol.Enclosure(1, 1, "product")


DUAL = [list(point) for point in knapsack_dual(tuple(map(Fraction, (3, 2, 1, 5)))).points]
GRID = [[*x, *y] for x, y in product([(0, 0), (1, 0), (0, 2)], [(0, 1), (3, 0), (1, 4)])]
CUT = ([3, 1, 2, 5], 6)
NEAR_MISSES = {
    "one vertex moved": Hull([[Fraction(1001, 1000), 0, 0, 0], *DUAL[1:]]),
    "one vertex moved in its last place": Hull([[1, 0, 0, Fraction(1, 1000)], *DUAL[1:]]),
    "one point added": Hull([*DUAL, [-2, 1, 1, 1]]),
    "pairs that do not span": Hull([[1, 0], [-1, 0], [2, 0], [-2, 0], [1, 1]]),
    "a product less one point": Hull(GRID[1:]),
    "a product with one point moved": Hull([[0, 0, 0, 0], *GRID[1:]]),
    "independent in pairs only": Hull([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]),
    "a box with one row added": system(*axes(4, 1), *axes(4, -1), CUT, ([1, 1, 0, -1], 1)),
    "a box whose slab is not parallel": system(*axes(4, 1), *axes(4, -1), CUT, ([-3, -1, -2, -6], -2)),
    "a box with a side missing": system(*axes(4, 1)[1:], *axes(4, -1), CUT),
    "a simplex with one row added": system(*axes(4, -1), ([1] * 4, 2), CUT, ([1, -1, 0, 2], 1)),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_not_taken_for_the_shape(name):
    assert measure(NEAR_MISSES[name]).method not in SPECIAL
    assert outcome(NEAR_MISSES[name], "auto") == outcome(NEAR_MISSES[name], "engine")


@pytest.mark.parametrize("seed", range(4))
def test_few_short_rows_give_what_the_engine_gives(seed):
    draw, methods = random.Random(seed), set()
    for _ in range(500):
        n = draw.randint(1, 3)
        normals = [[draw.randint(-1, 1) for _ in range(n)] for _ in range(n + draw.randint(0, 2))]
        rows = [([s * x for x in a], draw.randint(-1, 4)) for a in normals for s in draw.choice([[1], [2, -1], [-1]])]
        found = outcome(shape := system(*rows), "auto")
        assert found == outcome(shape, "engine"), rows
        methods.add(found if found == "unbounded" else measure(shape).method)
    assert methods == {"engine", "unbounded", *SPECIAL[1:]}


@given(st.integers(1, 3).flatmap(lambda n: st.lists(st.tuples(*[st.integers(-1, 1)] * n), min_size=1, max_size=9)))
def test_few_short_points_give_what_the_engine_gives(points):
    assert outcome(Hull(points), "auto") == outcome(Hull(points), "engine")
