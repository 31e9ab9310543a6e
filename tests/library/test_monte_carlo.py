"""The interval's coverage, the shapes that sampling must reach, and what decides a result."""

import json
import os
import random
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from math import comb, factorial

import pytest

import exactvol
from exactvol import Halfspaces, Hull, KnapsackDual, compiling
from exactvol.monte_carlo import estimate, samplers
from exactvol.monte_carlo.estimate import Run
from exactvol.monte_carlo.interval import Tally, mean_interval
from exactvol.simplifying import as_shape
from tests.conftest import ROOT

pytestmark = pytest.mark.filterwarnings("error")

HAIR, HALF, EPS = Fraction(1, 10**30), Fraction(1, 2), Fraction(1, 20)


@cache
def _interval(hits, samples, risk):
    tally = Tally(samples, Fraction(hits), Fraction(hits))
    return mean_interval(tally, tally, risk)


@pytest.mark.parametrize("p", [Fraction(1, 1000), Fraction(1, 10), HALF, Fraction(99, 100)])
def test_the_interval_misses_no_more_often_than_it_says(p):
    n, risk = 200, Fraction(1, 100)
    missed = sum(
        comb(n, hits) * p**hits * (1 - p) ** (n - hits)
        for hits in range(n + 1)
        for low, high in [_interval(hits, n, risk)]
        if not low <= p <= high
    )
    assert missed <= risk


@pytest.mark.parametrize("p", [Fraction(1, 10), HALF, Fraction(9, 10)])
def test_so_does_a_run_that_stops_at_its_first_miss(p):
    alive, risk = {0: Fraction(1)}, HALF
    for samples in range(1, 51):
        grown = Counter()
        for hits, chance in alive.items():
            grown.update({hits: chance * (1 - p), hits + 1: chance * p})
        ends = {hits: _interval(hits, samples, risk) for hits in grown}
        alive = {hits: grown[hits] for hits, (low, high) in ends.items() if low <= p <= high}
    assert 0 < 1 - sum(alive.values()) <= risk


def _box(n, cuts=(), side=1):
    """Cuts are pairs (a, b) that say a·x ≤ b."""
    sides = [([sign * (i == j) for j in range(n)], side * (sign > 0)) for i in range(n) for sign in (1, -1)]
    return Halfspaces(*zip(*sides, *cuts))


def _simplex(n, cuts=()):
    return Halfspaces(*zip(*(([-(i == j) for j in range(n)], 0) for i in range(n)), ([1] * n, 1), *cuts))


def _skew(system):
    """Each x_i is replaced by x_i + x_(i+1), which keeps the volume."""
    return Halfspaces([[x + y for x, y in zip(a, (0, *a))] for a in system.A], system.b)


def _scaled(balls, scale):
    return [([scale * x for x in centre], scale * radius) for centre, radius in balls]


THREE = [([0, 0, 0], 1), ([HALF, HALF / 2, 0], 1), ([0, HALF, -HALF], 1)]
SOLIDS = {
    "three balls": THREE,
    "huge balls": _scaled(THREE, 10**400),
    "tiny balls": _scaled(THREE, HAIR**14),
    "two balls at n = 12": [([0] * 12, 1), (["1/20"] * 12, 1)],
    "balls that overlap by 1e-30": [([0, 0, 0], 1), ([1, HALF, HALF - HAIR], 1)],
    "balls that overlap by 1e-420": [([0, 0, 0], 1), ([1, HALF, HALF - HAIR**14], 1)],
    "a small ball on a large one's tip": [([0, 0], 1), ([10**20, 0], 10**20)],
    "a ball that hardly binds": [([0, 0, 0], 1), ([HALF, 0, 0], 3 * HALF - HAIR)],
    "a ball and halfspaces": [([0, 0, 0], 1), Halfspaces([[1, 2, 3], [-1, 1, 0]], [HALF, 0])],
    "a ball and a halfspace that misses it": [([0, 0, 0], 1), Halfspaces([[1, 2, 3]], [10**40])],
    "a ball in a box": [([HALF, 0, HALF / 2, 1], 1), _box(4)],
    "a box with cuts": _box(4, [([1, 2, 3, 4], 4), ([1, -1, 1, -1], 0)]),
    "a box with a cut that does not bind": _box(3, [([1, 1, 1], 1), ([1, -2, 3], 4)]),
    "a box's corner": _box(4, [([1, 2, 3, 4], HAIR)]),
    "a slab across a box": _box(3, [([1, 2, 3], 3 + HAIR), ([-1, -2, -3], -3)]),
    "a skew slab": _skew(_box(3, [([1, 2, 3], 3 + HAIR**5), ([-1, -2, -3], -3)])),
    "a simplex with a cut": _simplex(4, [([1, -2, 3, 0], HALF)]),
    "a skew simplex with a cut": _skew(_simplex(4, [([1, -2, 3, 0], HALF)])),
    "a polygon with many sides": Halfspaces(
        [[2 * t, 1 - t * t] for t in range(-6, 7)], [1 + t * t for t in range(-6, 7)]
    ),
    "an interval with idle rows": Halfspaces([[0], [2], [2], [-(10**400)]], [0, 3, 3, 1]),
    "a needle": Hull([(0, 0, 0), (10**30, 10**30, 10**30), (1, 0, 0), (0, 1, 0), (0, 0, 1)]),
    "points on a curve": Hull([(t, t**2, t**3) for t in range(9)]),
    "a dual with a huge weight": KnapsackDual(["1e40", 3, "1/2"]),
    "a dual with equal weights": KnapsackDual([1] * 4),
    "a dual at n = 30": KnapsackDual(range(1, 31)),
    "a dual with a negative weight": KnapsackDual(["1/2", "-7/10"]),
    "a dual that is the ball": KnapsackDual(["1/4", 0]),
}


@pytest.mark.parametrize("shape", SOLIDS.values(), ids=SOLIDS)
def test_needles_slivers_and_all_scales_get_a_narrow_true_interval(shape):
    found = exactvol.estimate_volume(shape, 1, eps=EPS)
    assert found.lower <= exactvol.measure(shape).volume <= found.upper <= found.lower * (1 + EPS)


@pytest.mark.parametrize("shape", SOLIDS.values(), ids=SOLIDS)
def test_runs_that_stop_when_narrow_cover_the_volume_at_a_large_risk(shape, monkeypatch):
    """Sharing the risk among the stakes makes misses far rarer than 1 in 2, so even two would show a bias."""
    monkeypatch.setattr(estimate, "FIRST_BATCH", 2**13)
    sampler, volume = samplers.sampler_for(as_shape(shape)), exactvol.measure(shape).volume
    runs = [Run(sampler, seed, HALF).until(None, Fraction(1, 8)) for seed in range(8)]
    assert sum(not found.lower <= volume <= found.upper for found in runs) <= 1
    assert {found.confidence for found in runs} == {HALF}


def test_a_dual_that_fills_little_of_any_frame_gets_a_true_interval():
    found = exactvol.estimate_volume(KnapsackDual([3] * 5), eps="1/2")
    assert found.lower <= exactvol.knapsack_dual_volume([3] * 5) <= found.upper


@pytest.mark.parametrize("turn", [lambda system: system, _skew], ids=["along the axes", "skew"])
def test_a_box_or_simplex_with_cuts_is_sampled_without_its_vertices(turn, monkeypatch):
    """By symmetry, the cuts leave a quarter of the box, and a sixth of the simplex."""
    monkeypatch.delattr(samplers, "boundary")
    n, rest = 30, [0] * 27
    box = _box(n, [([1] * 15 + [0] * 15, 15 * HALF), ([0] * 15 + [1] * 15, 15 * HALF)])
    simplex = _simplex(n, [([1, -1, 0, *rest], 0), ([0, 1, -1, *rest], 0)])
    for system, volume in (box, Fraction(1, 4)), (simplex, Fraction(1, 6 * factorial(n))):
        found = exactvol.estimate_volume(turn(system), eps="1/5")
        assert found.lower <= volume <= found.upper


NOTHING = {
    "balls apart": [([0, 0], 1), ([3, 0], 1)],
    "balls that touch": [([0, 0], 1), ([1, 1], 1)],
    "three balls that share a point": [([1, 0, 0], 1), ([0, 1, 0], 1), ([0, 0, 1], 1)],
    "a ball of radius 0": [([0, 0], 0), Halfspaces([[1, 1]], [1])],
    "a ball's facet": [([0, 0, 0], 1), Halfspaces([[1, 1, 1]], [-1])],
    "a ball's slice": [([0, 0, 0], 1), Halfspaces([[1, 2, 3], [-1, -2, -3]], [0, 0])],
    "a ball's slice at n = 200": [([0] * 200, 1), Halfspaces([[1] * 200, [-2] * 200], [HALF, -1])],
    "a line through a ball, by three rows": [([0, 0, 0], 1), Halfspaces([[1, -1, 0], [0, 1, -1], [-1, 0, 1]], [0] * 3)],
    "a box's slice": _box(3, [([1, 2, 3], 3), ([-1, -2, -3], -3)]),
    "a slab of width -1e-30": _box(3, [([1, 2, 3], 3 - HAIR), ([-1, -2, -3], -3)]),
    "a skew slice": _skew(_box(3, [([1, 2, 3], 3), ([-1, -2, -3], -3)])),
    "a false row": _box(2, [([0, 0], -1)]),
    "an empty strip": Halfspaces([[1, 1], [-1, -1]], [0, -1]),
    "points in a plane": Hull([(0, 0, 0), (1, 0, 1), (0, 1, 1), (1, 1, 2)]),
}


@pytest.mark.parametrize("options", [{}, {"eps": EPS}, {"samples": 10}], ids=["default", "eps", "samples"])
@pytest.mark.parametrize("shape", NOTHING.values(), ids=NOTHING)
def test_a_flat_or_empty_set_gets_exactly_zero(shape, options):
    found = exactvol.estimate_volume(shape, **options)
    assert found.lower == found.estimate == found.upper == 0


@pytest.mark.parametrize("options", [{}, {"eps": EPS}], ids=["default", "eps"])
@pytest.mark.parametrize(
    ("A", "holds"), [([[1, 0], [0, 1]], "ray"), ([[1, 1], [-1, -1]], "line"), ([[0, 0]], "line"), ([[1]], "ray")]
)
def test_an_unbounded_set_is_refused(A, holds, options):
    with pytest.raises(exactvol.UnboundedError, match=holds):
        exactvol.estimate_volume(Halfspaces(A, [1] * len(A)), **options)


def _odd_shape(draw):
    """Balls and rows that reach one point with nothing, a hair or plenty to spare."""
    n = draw.randint(1, 3)
    point, *others = ([draw.choice([-2, -1, 0, 0, 1, HALF, 10**15]) for _ in range(n)] for _ in range(8))
    gaps = [draw.choice([0, HAIR, 1, 1, 2, 10**30]) for _ in others]
    balls = [(c, gap + sum(abs(x - y) for x, y in zip(c, point))) for c, gap in zip(others, gaps)]
    cuts = Halfspaces(others[4:], [gap + sum(x * y for x, y in zip(a, point)) for a, gap in zip(others[4:], gaps[4:])])
    return balls[: draw.randint(1, 4)] + [cuts] * draw.randint(0, 1)


def test_odd_shapes_get_a_true_interval():
    for seed in range(60):
        shape = _odd_shape(random.Random(seed))
        found = exactvol.estimate_volume(shape, seed, samples=2000)
        assert found.lower <= exactvol.measure(shape).volume <= found.upper, seed


SHAPES = [
    KnapsackDual([3, 2]),
    Hull([(0, 0), (2, 0), (0, 3), (3, 3)]),
    Halfspaces([(-1, 0), (0, -1), (1, 2), (2, 1)], [0, 0, 3, 3]),
    [([0, 0], 1), ([1, "1/2"], 1)],
]


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: type(shape).__name__)
def test_the_python_form_takes_every_shape_and_the_seed_decides(shape):
    first, again, other = (exactvol.estimate_volume(shape, seed, samples=5000) for seed in (1, 1, 2))
    assert first == again != other
    assert first.lower <= exactvol.measure(shape).volume <= first.upper
    assert (first.samples, first.confidence) == (5000, 1 - Fraction(1, 10**9))


def test_neither_the_cores_nor_the_compiler_change_a_result(monkeypatch):
    monkeypatch.setattr(estimate, "COMPILED_FROM_SECONDS", 0)
    call = "exactvol.estimate_volume([([0] * 9, 9), (range(-4, 5), 20), ([1] * 9, 9)], 7, eps=0.15)"
    found = set()
    for threads in 1, 2, 4:
        monkeypatch.setattr(compiling, "cores", lambda threads=threads: threads)
        found.add(repr(eval(call)))
    command = [sys.executable, "-c", f"import exactvol; print(repr({call}), end='')"]
    assert found == {subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, text=True)}


@pytest.mark.parametrize(
    ("words", "volume"),
    [
        (["knapsack-dual", 3, 2, 1], Fraction(17, 6)),
        (["intersect", "--ball", "0,0:1", "--ball", "1,0:1"], HALF),
        (["volume", "kite.ine"], 3 * HALF),
    ],
    ids=["knapsack-dual", "intersect", "volume"],
)
def test_each_command_prints_ends_that_meet_eps(words, volume, exactvol_command, tmp_path):
    (tmp_path / "kite.ine").write_text("H-representation\nbegin\n4 3 integer\n0 1 0\n0 0 1\n3 -1 -2\n3 -2 -1\nend\n")
    words = [*words, "--method", "monte-carlo", "--eps", "0.2"]
    printed = dict(line.split()[:2] for line in exactvol_command(*words).stdout.splitlines())
    for ends in printed, json.loads(exactvol_command(*words, "--json").stdout):
        lower, upper = Fraction(ends["lower"]), Fraction(ends["upper"])
        assert lower <= volume <= upper <= lower * 6 / 5


def test_a_count_and_a_tolerance_are_not_taken_together(exactvol_command):
    with pytest.raises(exactvol.InputError, match="only one"):
        exactvol.estimate_volume(SHAPES[0], samples=100, eps=EPS)
    refused = exactvol_command("knapsack-dual", 3, 2, "--method", "monte-carlo", "--eps", 1, "--samples", 9, code=2)
    assert "--samples and --eps" in refused.stderr


@pytest.mark.parametrize(
    "options", [{"seed": -1}, {"seed": 0.5}, {"seed": None}, {"samples": 0}, {"samples": 10**20}, {"eps": 0}]
)
def test_a_bad_seed_count_or_tolerance_is_refused(options):
    with pytest.raises(exactvol.ExactVolError):
        exactvol.estimate_volume(SHAPES[0], **options)


def test_the_witness_imports_nothing_from_the_bounds():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "exactvol" / "monte_carlo").glob("*.py")]
    assert sources
    assert not any(re.search(r"^\s*(from|import) .*\bbounds\b", source, re.MULTILINE) for source in sources)
