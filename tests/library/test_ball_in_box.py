"""One ball in a box: against the engine, against the plain sum, and against values known in high dimensions."""

import json
import random
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import pytest

import exactvol
from exactvol import CrossPolytope, Halfspaces, Hull, LimitError, Measurement, budget, choosing, measure
from exactvol.exact import power_sums, subset_sums
from exactvol.exact.power_sums import mass_below, most_sums, steps_of, sum_by_halves, sum_by_table, sum_classical
from exactvol.simplifying import as_shape

WAYS = (sum_classical, sum_by_table, sum_by_halves)


def box(sides):
    """An end of None is missing."""
    rows = [
        ([sign * (i == j) for i in range(len(sides))], sign * end)
        for j, side in enumerate(sides)
        for sign, end in zip((-1, 1), side)
        if end is not None
    ]
    return Halfspaces(*zip(*rows))


def in_cube(n, r):
    """C(0, r) in [−1, 1]^n, by the law of Irwin and Hall."""
    return Fraction(2**n, factorial(n)) * sum((-1) ** k * comb(n, k) * (r - k) ** n for k in range(int(r) + 1))


def some_factors(draw, most):
    top, unit = draw.choice([3, 30, 1000]), draw.choice([1, 1, 6])
    kinds = [steps_of(*(unit * draw.randint(1, top) for _ in range(draw.randint(1, 2)))) for _ in range(most)]
    factors = draw.choices(kinds, k=draw.randint(1, most))
    return factors, draw.randint(-1, sum(factor[-1][0] for factor in factors) + 1)


def terms(factors):
    return [(sum(s for s, _ in choice), prod(c for _, c in choice)) for choice in product(*factors)]


@pytest.mark.parametrize("shifted", [1, subset_sums.SHIFTED_WEIGHTS])
def test_each_way_gives_the_sum_over_every_term(shifted, monkeypatch):
    monkeypatch.setattr(subset_sums, "SHIFTED_WEIGHTS", shifted)
    draw = random.Random(shifted)
    for _ in range(80):
        factors, level = some_factors(draw, 7)
        plain = sum(w * max(level - s, 0) ** len(factors) for s, w in terms(factors))
        assert [way(factors, level) for way in WAYS] == [plain] * 3
        assert mass_below(factors, level, "it") == Fraction(plain, factorial(len(factors)))


@pytest.mark.parametrize("cells", [1, 16, power_sums.CELLS])
def test_the_forecast_of_the_sums_is_never_low(cells, monkeypatch):
    monkeypatch.setattr(power_sums, "CELLS", cells)
    draw = random.Random(cells)
    for _ in range(80):
        factors, level = some_factors(draw, 8)
        assert most_sums(factors, level) >= len({s for s, _ in terms(factors) if s < level})


@pytest.mark.parametrize(
    ("way", "n", "top", "copies"),
    [(sum_by_table, 30, 100, 1), (sum_by_halves, 8, 2**64, 1), (sum_classical, 1, 2**64, 40)],
)
def test_each_way_is_chosen_where_it_suits(way, n, top, copies):
    draw = random.Random(n)
    factors = [steps_of(draw.randint(1, top), draw.randint(1, top)) for _ in range(n)] * copies
    level = sum(factor[-1][0] for factor in factors) // 3
    costs = power_sums.costs(factors, level)
    assert min(costs, key=costs.get) is way
    assert mass_below(factors, level, "it") == Fraction(sum_classical(factors, level), factorial(len(factors)))


def test_any_sides_give_what_the_engine_gives():
    draw, dimensions = random.Random(0), set()
    for _ in range(250):
        n = draw.randint(1, 4)
        lows = [Fraction(draw.randint(-4, 2), 2) for _ in range(n)]
        sides = [(low, low + Fraction(draw.choice([-1, 0, 0, *range(1, 12)]), 3)) for low in lows]
        sides[1:] = [[None if draw.random() < 0.2 else end for end in side] for side in sides[1:]]
        ball = ([Fraction(draw.randint(-2, 2), 2) for _ in range(n)], Fraction(draw.randint(0, 9), 2))
        found, expected = (vars(measure([box(sides), ball], method=name, relative=True)) for name in ("auto", "engine"))
        assert found == expected | {"method": "ball-in-box"} != expected
        assert measure([box(sides), ball]) == Measurement(found["volume"], found["dimension"], n, "ball-in-box")
        dimensions.add(found["dimension"])
    assert dimensions == {-1, 0, 1, 2, 3, 4}


def test_the_command_measures_a_ball_in_the_10_cube(exactvol_command, tmp_path):
    exactvol.write_polytope(box([(-1, 1)] * 10), tmp_path / "box.ine")
    words = ["intersect", "box.ine", "--ball", "0," * 9 + "0:7/2", "--json"]
    found, bounds = (json.loads(exactvol_command(*words, *more).stdout) for more in ([], ["--eps", "1e-3"]))
    assert found["method"] == bounds["method"] == "ball-in-box"
    assert Fraction(found["volume"]) == Fraction(bounds["lower"]) == in_cube(10, Fraction(7, 2))


def test_the_box_may_come_in_several_members_and_beside_a_larger_ball():
    n, r = 60, Fraction(77, 3)
    members = [box([(-1, None)] * n), ([0] * n, r), box([(-5, 1)] * n), ([1] * n, 99), Halfspaces([[0] * n], [0])]
    assert exactvol.intersection_volume(members) == in_cube(n, r)
    assert exactvol.intersection_bounds(members, "1e-3") == exactvol.Enclosure(*[in_cube(n, r)] * 2, "ball-in-box")
    assert measure([*members, Halfspaces([[0] * n], [-1])]).dimension == -1


def test_the_box_may_be_given_by_its_corners():
    corners = list(product((-1, 1), repeat=11))
    found = measure([Hull([[0] * 11, *corners, corners[5]]), ([0] * 11, 4)])
    assert found == Measurement(in_cube(11, 4), 11, 11, "ball-in-box")
    flat = measure([Hull([(x, 1, y) for x, y in product((-1, 1), repeat=2)]), ([0] * 3, "5/2")], relative=True)
    assert (flat.dimension, flat.lattice_volume, flat.method) == (2, 7, "ball-in-box")
    assert measure([Hull([], 2), ([0, 0], 1)]).dimension == -1


def test_what_is_nearly_a_ball_in_a_box_is_measured_as_it_is():
    square, ball = box([(0, 2)] * 2), ([0, 0], 3)
    for members, volume in (
        ([Hull([(0, 0), (0, 2), (2, 0), (2, 0), (1, 1)]), ball], 2),
        ([square, Halfspaces([[1, -1]], [0]), ball], Fraction(7, 4)),
        ([square, ball, ([2, 2], 3)], 3),
    ):
        assert (found := measure(members)).volume == volume and found.method != "ball-in-box"


def test_long_numbers_are_quick_where_few_sides_or_corners_matter():
    draw, n = random.Random(1), 100
    ends = [2**64 + draw.getrandbits(60) for _ in range(n)]
    sides, centre = box([(-end, end) for end in ends]), [0] * n

    def volume(r):
        return exactvol.intersection_volume([sides, (centre, r)])

    assert volume(min(ends)) == CrossPolytope(centre, min(ends)).volume
    tips = sum(CrossPolytope(centre, 2**65 - end).volume for end in ends)
    assert volume(2**65) == CrossPolytope(centre, 2**65).volume - tips
    assert volume(sum(ends)) == 2**n * prod(ends)
    assert volume(sum(ends) - 2**63) == 2**n * prod(ends) - CrossPolytope(centre, 2**63).volume


def test_an_open_side_and_a_long_radius_keep_the_table_short():
    draw, n = random.Random(2), 40
    sides, r = [(-draw.randint(1, 50), draw.randint(1, 50)) for _ in range(n)], 1500 + Fraction(1, 3**40)
    parts = [exactvol.intersection_volume([box([side, *sides]), ([0] * (n + 1), r)]) for side in ((-900, 0), (0, None))]
    assert exactvol.intersection_volume([box([(-900, None), *sides]), ([0] * (n + 1), r)]) == sum(parts)


def test_too_many_sums_are_refused_before_any_is_listed():
    draw, n = random.Random(3), 50
    members = [box([(-draw.getrandbits(64), draw.getrandbits(64)) for _ in range(n)]), ([0] * n, 2**68)]
    with pytest.raises(LimitError, match="ball in a box in dimension 50 needs about"), budget.one_call():
        choosing.exact(as_shape(members))
    with pytest.raises(LimitError, match="listing the facets"):
        choosing.exact(as_shape(members), "engine")
