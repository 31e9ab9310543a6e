"""Each way through the engine against the plain one, on both sides of each cutoff, and the race between them."""

import gc
import random
import subprocess
import sys
from fractions import Fraction
from itertools import count, product
from math import factorial, inf

import numpy as np
import pytest

from benchmarks import families
from benchmarks.peers import normaliz_volume
from exactvol import Halfspaces, Hull, LimitError, UnboundedError, budget, compiling, limits, measure
from exactvol.engine import (
    double_description,
    lattice_descent,
    loops,
    race,
    ray_matrix,
    search,
    search_loops,
    signed,
    volume,
)
from exactvol.engine.boundary import as_halfspaces, boundary
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.engine.descent import descent_volume
from exactvol.engine.simplex import bounded_interior, facet_rows, system_rows
from proofs_check.judges.walks import finished, signed_volume, triangulated_volume
from proofs_check.language.draw import Draw
from tests.conftest import needs


def degenerate(seed):
    draw = random.Random(seed)
    n, top = draw.randint(2, 6), draw.choice([1, 1, 2, 5])
    corner = [[top * (i == j) for j in range(n)] for i in range(n + 1)]
    return Hull([*corner, *([draw.randint(0, top) for _ in range(n)] for _ in range(draw.randint(0, 25)))])


@pytest.mark.parametrize("seed", range(60))
def test_every_way_gives_the_volume_of_the_plain_ones(seed, monkeypatch):
    hull = degenerate(seed)
    monkeypatch.setattr(double_description, "MATRIX_FROM_SECONDS", inf)
    expected, system = descent_volume(solid := boundary(hull)), as_halfspaces(hull)
    assert solid.dimension > 3 or len(solid.facets) > 14 or halfspace_volume_classical(system) == expected
    monkeypatch.setattr(double_description, "MATRIX_FROM_SECONDS", -inf)
    if seed % 2:
        for module, name in (ray_matrix, "TASK_WORDS"), (lattice_descent, "BLOCK"), (search, "STACK_ENTRIES"):
            monkeypatch.setattr(module, name, 2000)
    assert boundary(hull) == solid
    assert lattice_descent.lattice_descent_volume(solid) == triangulated_volume(hull) == expected
    assert solid.dimension > 4 or signed_volume(system, True) == signed_volume(system, False) == expected


def cut_cube(bits, cuts):
    draw = random.Random(bits)
    normals = [[2**bits - 1 - draw.getrandbits(bits - 1) for _ in range(5)] for _ in range(cuts)]
    cube = [([s * (i == j) for j in range(5)], 1) for i in range(5) for s in (1, -1)]
    signed = [[x * draw.choice([1, -1]) for x in normal] for normal in normals]
    return Halfspaces(*zip(*cube, *((normal, Fraction(2**bits, 3)) for normal in signed)))


@pytest.mark.parametrize(("bits", "cuts", "fits"), [(20, 1, True), (21, 1, False), (6, 4, True), (20, 4, False)])
def test_the_descent_gives_up_past_its_bound_and_the_plain_one_takes_over(bits, cuts, fits, monkeypatch):
    expected = descent_volume(solid := boundary(system := cut_cube(bits, cuts)))
    assert lattice_descent.lattice_descent_volume(solid) == (expected if fits else None)
    monkeypatch.setattr(volume, "COMPILED_FROM_SECONDS", 0)
    assert measure(system, method="engine").volume == expected


@pytest.mark.parametrize(("name", "value"), [("LARGEST_SCALE", 1), ("LARGEST_SCALE", 2**999), ("BLOCK", 1)])
@pytest.mark.parametrize("size", [1, 2**12, 2**40, 2**70])
def test_the_descents_weights_as_fractions_and_as_short_and_long_integers(name, value, size, monkeypatch):
    monkeypatch.setattr(lattice_descent, name, value)
    system = cut_cube(3, 2)
    solid = boundary(Halfspaces(system.A, [size * b for b in system.b]))
    assert lattice_descent.lattice_descent_volume(solid) == descent_volume(boundary(system)) * size**5


def cross_polytope(n):
    return Hull([row for row, _ in families.cube(n)])


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (lambda: families.system(families.cube(7)), 1),
        (lambda: cross_polytope(7), Fraction(2**7, factorial(7))),
        (lambda: families.cube_layers(8, 3, 4), Fraction(15619, factorial(8))),
    ],
)
def test_the_descent_keys_faces_by_the_fewer_of_vertices_and_facets_up_to_a_limit(shape, expected, monkeypatch):
    solid = boundary(shape())
    fewer = min(len(solid.facets), len(solid.vertices))
    for most, found in (fewer, expected), (fewer - 1, None):
        monkeypatch.setattr(lattice_descent, "MOST_KEY_BITS", most)
        assert lattice_descent.lattice_descent_volume(solid) == found


def test_the_descent_with_keys_of_several_words_of_either_kind():
    grid = random.Random(1).sample(list(product(range(-2, 3), repeat=4)), 150)
    lifted = [[*point, sum(x * x for x in point) - 8] for point in grid]
    for solid in map(boundary, (Hull(lifted), families.system((point, 1) for point in lifted))):
        assert min(len(solid.facets), len(solid.vertices)) > 64
        assert lattice_descent.lattice_descent_volume(solid) == descent_volume(solid)


@pytest.mark.parametrize(("pair_seconds", "calls"), [(0, 1), (1, 0)])
def test_the_plain_descent_is_chosen_where_pairs_of_facets_cost_more(pair_seconds, calls, monkeypatch):
    seen, real = [], lattice_descent.lattice_descent_volume
    monkeypatch.setattr(lattice_descent, "lattice_descent_volume", lambda solid: seen.append(solid) or real(solid))
    monkeypatch.setattr(volume, "COMPILED_FROM_SECONDS", 0)
    monkeypatch.setattr(volume, "FACET_PAIR_SECONDS", pair_seconds)
    assert volume._descended(boundary(families.system(families.cube(4)))) == 1
    assert len(seen) == calls


@pytest.mark.parametrize("bits", [*range(10, 34, 2), 61, 62, 63, 64, 200])
def test_no_integer_overflows_unseen_at_any_length(bits, monkeypatch):
    draw, n = random.Random(bits), 2 + bits % 4 // 2
    hull = Hull([[draw.choice([-1, 1]) * (2**bits - draw.getrandbits(bits - 2)) for _ in range(n)] for _ in range(7)])
    monkeypatch.setattr(double_description, "MATRIX_FROM_SECONDS", inf)
    solid, system = boundary(hull), as_halfspaces(hull)
    monkeypatch.setattr(double_description, "MATRIX_FROM_SECONDS", -inf)
    assert boundary(hull) == solid
    assert triangulated_volume(hull) == signed_volume(system, False) == halfspace_volume_classical(system)


def test_terms_modulo_primes_at_the_largest_entries():
    draw, top, primes = random.Random(1), 2**search_loops.ENTRY_BITS - 1, signed._primes(9)
    rows = [[draw.choice([1, -1]) * draw.choice([top, 1, draw.randint(1, top)]) for _ in range(200)] for _ in range(7)]
    terms = search.Terms(np.array([*rows[:-2], *map(np.abs, rows[-2:])], np.int64), np.ones((200, 1), np.int64))
    total = sum(Fraction(int(top), int(bottom)) for top, bottom in signed._fractions(terms))
    for prime, over, under in zip(primes.tolist(), *signed._residues(primes, terms)[0].tolist()):
        assert under
        assert (over * total.denominator - under * total.numerator) % prime == 0


@pytest.mark.parametrize("bits", [3, 40, 3000])
def test_a_rounded_sum_is_exact_and_a_wrong_denominator_shows(bits):
    draw = random.Random(bits)
    terms = [Fraction(draw.randint(-(2**70), 2**70), draw.randint(1, 2**40)) for _ in range(99)]
    denominator = 2 * draw.getrandbits(bits) + 3
    total = Fraction(denominator * draw.getrandbits(bits) + denominator // 2, denominator)
    pairs = [(6 * x.numerator, 6 * x.denominator) for x in (*terms, total - sum(terms))]
    assert signed._rounded_sum(pairs, denominator) == signed._rounded_sum(pairs, 10 * denominator) == total
    with pytest.raises(AssertionError, match="denominator"):
        signed._rounded_sum(pairs, denominator + 1)


def test_a_level_edge_only_costs_another_try(monkeypatch):
    system = families.system([*families.cube(3), ([1, 1, 1], 2), ([1, -1, 0], 0)])
    real = signed.SignedSum._search
    for by_primes in True, False:
        bits = [0]  # all the weights are then 1
        monkeypatch.setattr(
            signed.SignedSum, "_search", lambda self, own, bits=bits: real(self, bits.append(own) or bits[-2])
        )
        assert signed_volume(system, by_primes) == halfspace_volume_classical(system)
        assert len(bits) > 2


def test_primes_that_divide_a_slope_are_replaced(monkeypatch):
    residues = signed._residues

    def spoilt(primes, terms):
        sums, factors = residues(primes, terms)
        sums[1, :9] = 0
        return sums, factors

    monkeypatch.setattr(signed, "_residues", spoilt)
    assert signed_volume(system := cut_cube(2, 3), True) == descent_volume(boundary(system))


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_the_cores_make_no_difference(threads, monkeypatch):
    monkeypatch.setattr(compiling, "cores", lambda: threads)
    monkeypatch.setattr(search, "TASK_SECONDS", 1e-4)
    layers, eulerian = families.cube_layers(7, 3, 4), Fraction(2416, factorial(7))
    assert triangulated_volume(layers) == signed_volume(as_halfspaces(layers), True) == eulerian
    assert lattice_descent.lattice_descent_volume(boundary(layers)) == eulerian


def test_a_forecast_is_near_the_count():
    rows = system_rows(families.cut_cube(Draw("tests"), 12, 2))
    walk = signed.SignedSum(rows, bounded_interior(rows).point)
    so_far = list(walk.forecast(1))
    assert so_far == sorted(so_far)
    bases = sum(walk._search(20).walk(lambda terms: terms.columns.shape[1], 0, 1))
    assert bases / 3 < walk.bases < 3 * bases


def test_the_weights_get_shorter_where_that_keeps_the_walk_compiled(monkeypatch):
    system, plain, real = families.random_planes(Draw("tests"), 8, 8, 40), [], search.Search._plainly
    monkeypatch.setattr(search.Search, "_plainly", lambda self, nodes: plain.extend(nodes) or real(self, nodes))
    walk, counts = signed.SignedSum(rows := system_rows(system), bounded_interior(rows).point), []
    list(walk.forecast(1))
    expected = descent_volume(boundary(system))
    for bits in walk.most_weight_bits, signed.TERM_BITS:
        walk.most_weight_bits = bits
        plain.clear()
        assert finished(walk.steps()) == expected
        counts.append(len(plain))
    assert counts[0] < counts[1] / 2


def test_redundant_rows_are_found_without_the_vertices():
    rows = system_rows(system := families.order_polytope(Draw("tests"), 9))
    facets = facet_rows(rows, bounded_interior(rows).point)
    assert facets == sorted(boundary(system).facets)
    assert len(facets) < len(rows) - 1


@pytest.mark.parametrize("n", [4, 40])
def test_systems_are_told_apart_without_their_vertices(n, monkeypatch):
    monkeypatch.setattr(volume, "COMPILED_FROM_SECONDS", 0)
    cube, ones, pair = families.cube(n), [1] * n, [1, 1] + [0] * (n - 2)
    for more, dimension in ([(ones, -1)], -1), ([(ones, 2), ([-1] * n, -2)], n - 1), ([(pair, 0)], n - 2):
        found = measure(families.system([*cube, *more]), method="engine")
        assert (found.volume, found.dimension) == (0, dimension)
    for rows, kind in (cube[1:], "ray"), (cube[2:], "line"):
        with pytest.raises(UnboundedError, match=kind):
            measure(families.system(rows), method="engine")


@pytest.mark.parametrize(("n", "starts"), [(3, 1), (4, 2)])
def test_a_boundary_in_3_space_is_found_once_however_long_it_takes(n, starts, monkeypatch):
    seen = []
    monkeypatch.setattr(volume, "boundary", lambda *given: seen.append(given) or boundary(*given))
    monkeypatch.setattr(volume, "COMPILED_FROM_SECONDS", 0)
    monkeypatch.setattr(volume, "_walk", lambda *given: iter([float("inf")]))
    assert measure(families.system(families.cube(n)), method="engine").volume == 1
    assert len(seen) == starts


def endless(*given):
    while True:
        budget.tick("waiting")


def out_of_memory(*given):
    budget.require(budget.Cost(0, 1e30), "the descent")


@pytest.mark.parametrize("descent", [endless, out_of_memory])
@pytest.mark.parametrize("by_points", [False, True])
def test_a_walk_wins_where_the_descent_is_slow_or_refused(descent, by_points, monkeypatch):
    hull = families.stable_sets(6)
    expected, shape = descent_volume(boundary(hull)), hull if by_points else as_halfspaces(hull)
    monkeypatch.setattr(volume, "COMPILED_FROM_SECONDS", 0)
    monkeypatch.setattr(volume, "_descended", descent)
    assert measure(shape, method="engine").volume == expected


def first_of(work, *rivals):
    contest = race.Race()
    for rival in rivals:
        contest.enter(rival)
    return contest.run(work)


def test_the_race_goes_on_without_a_refused_rival_and_never_waits_for_a_hopeless_one():
    def refused():
        yield 0
        out_of_memory()

    def hopeless():
        yield 1e9
        pytest.fail("it was given a turn")

    assert first_of(lambda: 5, refused()) == 5
    for rival in hopeless(), refused():
        with pytest.raises(LimitError, match="the descent needs"):
            first_of(out_of_memory, rival)
    with limits(seconds=0.1), pytest.raises(LimitError, match="outgrew its time"):
        first_of(endless, (0.05 * turn for turn in count()))


def test_a_refusal_with_no_advice_passes_through_the_race():
    def stopped():
        raise LimitError("a trial is over")

    with pytest.raises(LimitError, match="a trial is over"):
        first_of(stopped, (1e9 for _ in count()))


def test_one_rival_does_not_use_up_the_patience_of_another(monkeypatch):
    now = [0]
    monkeypatch.setattr(race, "monotonic", lambda: now[0])

    def slow():
        now[0] += 100
        yield 0
        now[0] += 100
        return "slow"

    def patient():
        yield 50
        return "patient"

    assert first_of(endless, patient(), slow()) == "slow"


@needs("normaliz")
@pytest.mark.parametrize(
    "shape",
    [
        lambda draw: families.cut_cube(draw, 7, 3),
        lambda draw: families.random_points(draw, 45, 9, 0, 1),
        lambda draw: families.stable_sets(9),
        lambda draw: families.three_balls(draw, 5),
        lambda draw: families.order_polytope(draw, 10),
        lambda draw: families.magic_squares(4),
    ],
)
def test_the_families_agree_with_normaliz(shape):
    polytope = shape(Draw("tests"))
    assert measure(polytope, method="engine").volume == normaliz_volume(polytope) > 0


def test_the_search_for_neighbours_returns_between_two_rays():
    words, state = np.arange(1, 500, dtype=np.int64)[None], np.array([0, 1, 1])
    room = np.zeros((2000, 2), np.int64), np.zeros((4, 500), np.int64), np.zeros((500, 1), np.int64)
    loops.neighbours(words, np.arange(9), np.ones(499, bool), state, *room)
    assert state[0] == 1


def test_a_conversion_stops_in_time_to_free_its_rays_and_leaves_none_to_the_collector(monkeypatch):
    def rays():
        return sum(type(thing) is double_description.Ray for thing in gc.get_objects())

    monkeypatch.setattr(double_description, "FREEING_SECONDS", 2)
    monkeypatch.setattr(double_description, "MATRIX_FROM_SECONDS", inf)
    gc.collect()
    gc.disable()
    try:
        with limits(seconds=300), pytest.raises(LimitError, match="freeing its rays"):
            budget.one_call()(boundary)(families.stable_sets(9))
        assert rays() == 0
    finally:
        gc.enable()


def test_small_work_never_loads_numba():
    script = """if True:
        import sys, exactvol
        from benchmarks.families import stable_sets
        exactvol.measure(stable_sets(9))
        print("numba" in sys.modules)
        exactvol.measure(stable_sets(13))
        print("numba" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "True"]
