"""Each part of the certificate for k balls against a plain computation, and the hard cases."""

import itertools
import math
import random
from fractions import Fraction
from itertools import count, islice, product
from math import prod

import numpy as np
import pytest
from flint import acb, arb, fmpz_mat

import exactvol
from exactvol import choosing
from exactvol.bounds.laplace import quick_terms, series
from exactvol.bounds.laplace.cones import cones
from exactvol.bounds.laplace.envelope import Envelope
from exactvol.bounds.laplace.lattice import coarsest_lattice
from exactvol.bounds.laplace.saddle import Saddle
from exactvol.bounds.laplace.tail import Tail
from exactvol.bounds.laplace.terms import Terms, points_of
from exactvol.bounds.laplace.transform import Transform, dot
from exactvol.rationals import endpoints, to_arb
from exactvol.settings import working_precision
from exactvol.shapes import as_balls, distance
from proofs_check.judges.enclosures import spread_balls
from proofs_check.language.draw import Draw
from tests.library.test_bounds import check


def spread(n, k, reach):
    return spread_balls(Draw("tests", n, k), n, k, Fraction(reach))


def on_a_line(n):
    c = [3**i % 1009 for i in range(10, 10 + n)]
    return as_balls(([t * x for x in c], Fraction(r) * sum(c)) for t, r in ((0, 2), (1, "3/2"), (3, "5/2")))


def equal_offsets(n):
    return as_balls(([int(i % 3 == j) for i in range(n)], n * Fraction(3, 5)) for j in range(3))


SHAPES = {
    "two": lambda: spread(9, 2, 1),
    "three": lambda: spread(7, 3, "0.8"),
    "four": lambda: spread(6, 4, 1),
    "a sliver": lambda: spread(8, 3, "0.500000001"),
    "a knot far outside a sliver": lambda: as_balls(
        [
            ([0, 0, 0], "1/2"),
            (["1/6", "1/3", "1/2"], Fraction(1, 2) + Fraction(1, 10**25)),
            (["-1/20", "1/6", "1/4"], "2/5"),
        ]
    ),
    "knots that nearly coincide": lambda: as_balls([([0] * 4, 1), (["1/4", "1/5", "1e-70", "1/7"], 1)]),
    "nearly concentric": lambda: spread(5, 3, 1000),
    "collinear": lambda: on_a_line(6),
    "equal offsets": lambda: equal_offsets(6),
}


def parts(balls, aliases=1e-3):
    transform = Transform(balls)
    saddle = Saddle(transform)
    lattice = coarsest_lattice(saddle, saddle.volume * aliases)
    return Terms(transform, lattice, saddle.precision), Envelope(transform, saddle.sigma, saddle.precision)


def some_points(k, count, seed=0):
    draw = random.Random(seed)
    return [[round(draw.gauss(0, 1) * draw.choice([0, 2, 2, 30, 10**5])) for _ in range(k)] for _ in range(count)]


def modulus(terms, m):
    with working_precision(terms.precision):
        s = list(map(acb, terms.lattice.sigma, terms.lattice.frequency(m)))
        return abs(terms.transform.chernoff(s) / prod(s)) / terms.origin


def enveloped(envelope, lattice, m):
    with working_precision(64):
        return envelope.at([abs(dot(form, lattice.frequency(m))) for form in envelope.forms])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_envelope_is_above_every_term(shape):
    terms, envelope = parts(SHAPES[shape]())
    ratios = [modulus(terms, m) / enveloped(envelope, terms.lattice, m) for m in some_points(terms.transform.k, 300)]
    assert all(ratio < 1.001 for ratio in ratios) and not any(ratio > 1 for ratio in ratios)
    assert any(ratio > 0.9 for ratio in ratios)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_disc_of_the_kernel_holds_the_term(shape):
    terms, envelope = parts(SHAPES[shape]())
    quick, valid = quick_terms.QuickTerms(terms, envelope), 0
    for most in (10, 200, 10**6):
        points = [m for m in some_points(terms.transform.k, 300) if max(map(abs, m)) <= most]
        _, found, unit = quick.block(np.array(points).T.copy())
        for m, (value, error, is_valid) in zip(points, found.T.tolist()):
            lower, upper = endpoints(terms.total([m]))
            assert not is_valid or (value - error) * unit <= lower <= upper <= (value + error) * unit
            valid += is_valid
    assert valid > 150


@pytest.mark.parametrize("index", [0, quick_terms.ARB_FROM_INDEX])
def test_the_kernel_and_arb_give_the_same_sum(index, monkeypatch):
    monkeypatch.setattr(quick_terms, "ARB_FROM_INDEX", index)
    monkeypatch.setattr(quick_terms, "BLOCK", 100)
    terms, envelope = parts(SHAPES["three"]())
    boxes = [((-3, 3), (-2, 4), (1, 5)), ((7, 9), (0, 50), (0, 0)), ((2**40, 2**40), (0, 1), (-1, 1))]
    found = quick_terms.QuickTerms(terms, envelope).total(boxes, 1e-5, 400)
    assert found.overlaps(terms.total(points_of(boxes)))
    assert found.rad() < 1e-5


@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_cones_tile_half_of_space_and_no_form_changes_sign_on_one(k):
    forms = [tuple(int(i == j) for i in range(k)) for j in range(k)] + list(product((1, -1), repeat=k))
    found = cones(forms)
    assert all(min(v) * max(v) >= 0 for rays in found for f in forms for v in [[dot(f, ray) for ray in rays]])
    inverses = [fmpz_mat(rays).inv() for rays in found]
    draw = random.Random(k)
    for _ in range(100):
        point = fmpz_mat([[draw.randint(1, 10**9), *(draw.randint(-(10**9), 10**9) for _ in range(k - 1))]])
        assert sum(min((point * inverse).entries()) >= 0 for inverse in inverses) == 1


@pytest.mark.parametrize(("shape", "reach"), [("two", 70), ("three", 13), ("collinear", 13)])
def test_the_boxes_hold_the_large_terms_and_the_tail_bounds_the_others(shape, reach):
    terms, envelope = parts(SHAPES[shape](), aliases=0.02)
    lattice, threshold = terms.lattice, 2e-3
    inside = list(points_of(envelope.boxes(lattice, threshold, 8)))
    covered = {(0,) * len(lattice.basis), *inside, *(tuple(-x for x in m) for m in inside)}
    assert len(covered) == 1 + 2 * len(inside)
    everywhere = product(range(-reach, reach + 1), repeat=len(lattice.basis))
    others = [enveloped(envelope, lattice, m) for m in everywhere if m not in covered]
    assert all(term <= threshold for term in others)
    tail = Tail(envelope, lattice, 1e-3)
    tail.refine(threshold, 3000, 100)
    assert sum(others) < tail.bound(threshold) < 20 * sum(others)


@pytest.mark.parametrize("reach", ["0.6", "1", "2"])
def test_the_series_is_the_volume_and_its_aliases(reach):
    balls = spread(24, 2, reach)
    terms, envelope = parts(balls, aliases=0.05)
    lattice, transform = terms.lattice, terms.transform
    total = terms.total(points_of(islice(envelope.boxes(lattice, 1e-7, 4), 5000)))
    with working_precision(200):
        worth = terms.origin * abs(fmpz_mat(lattice.basis).det()) / (2 * arb.pi()) ** 2
        excess = worth * (1 + 2 * total) - to_arb(exactvol.intersection_volume(balls) / transform.unit**24)
        assert lattice.aliases / 1000 < excess < lattice.aliases


@pytest.mark.parametrize("work", [0, 10**9])
def test_both_kernels_enclose_the_exact_volume(work, monkeypatch):
    monkeypatch.setattr(series, "COMPILED_FROM_WORK", work)
    for reach in ("0.6", "1"):
        balls = spread(18, 2, reach)
        check(
            exactvol.intersection_bounds(balls, "1e-4", method="laplace"), exactvol.intersection_volume(balls), "1e-4"
        )


@pytest.mark.parametrize("balls", [spread(5, 3, "0.7"), on_a_line(6), equal_offsets(6)])
def test_three_balls_against_the_engine(balls):
    found = exactvol.intersection_bounds(balls, 1, method="laplace")
    assert found.method == "laplace"
    check(found, exactvol.intersection_volume(balls), 1)


def quartered(n):
    """A lens, and two far balls whose facets pass through its centre. Each halves it: x → −x turns both facets
    around, and swapping the two halves of the coordinates turns only the first. n is a multiple of 4."""
    half = [3**i % 19 + 1 for i in range(n // 2)]
    radius = Fraction(6, 5) * sum(half)
    lens = [([Fraction(side * x, 2) for x in half * 2], radius) for side in (1, -1)]
    normals = [[1] * (n // 2) + [-1] * (n // 2), [1, -1] * (n // 2)]
    return as_balls(lens + [([sign * radius for sign in normal], n * radius) for normal in normals])


@pytest.mark.slow
def test_four_balls_against_a_quarter_of_a_lens():
    balls = quartered(40)
    found = exactvol.intersection_bounds(balls, 1, method="laplace")
    assert found.method == "laplace"
    check(found, exactvol.intersection_volume(balls[:2]) / 4, 1)


@pytest.mark.slow
def test_four_balls_against_the_engine():
    """On the first ball, each far ball is one halfspace. So each orthant holds a simplex with three cuts, and orthants
    with the same number of minus signs in each group of three coordinates hold equal ones."""
    groups, depths = [(1, 1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1)], (0, 1, 2)
    normals = list(zip(*(group for group in groups for _ in range(3))))
    balls = [([0] * 12, 10), *(([10 * s for s in normal], 120 - depth) for normal, depth in zip(normals, depths))]
    walls, volume = [[-(i == j) for j in range(12)] for i in range(12)], 0
    for counts in itertools.product(range(4), repeat=4):
        signs = [-1 if i < count else 1 for count in counts for i in range(3)]
        cuts = [[-s * t for s, t in zip(signs, normal)] for normal in normals]
        piece = exactvol.halfspace_volume([*walls, [1] * 12, *cuts], [0] * 12 + [10, 0, -1, -2], method="engine")
        volume += math.prod(math.comb(3, count) for count in counts) * piece
    found = exactvol.intersection_bounds(balls, 1, method="laplace")
    assert found.method == "laplace"
    check(found, volume, 1)


def test_monte_carlo_meets_the_bounds_at_n_50():
    balls = spread(50, 3, 4)
    found, sampled = exactvol.intersection_bounds(balls, "1e-2"), exactvol.estimate_volume(balls, samples=10**6)
    assert sampled.lower <= found.upper and found.lower <= sampled.upper < sampled.lower * Fraction(5, 4)


def test_a_ball_that_barely_cuts_changes_little():
    first, second = spread(40, 2, 1)
    middle = [(x + y) / 2 for x, y in zip(first.centre, second.centre)]
    two = exactvol.intersection_bounds([first, second], "1e-5")
    three = exactvol.intersection_bounds([first, second, (middle, first.radius * (1 - Fraction(1, 10**9)))], "1e-3")
    assert three.lower <= two.upper and two.lower <= three.upper * (1 + Fraction(1, 10**6))


def test_nested_balls_settle_the_kink_that_the_series_cannot():
    balls = [([0] * 32, 1), ([Fraction(3**k % 10**9, 10**18) for k in range(100, 132)], 1)]
    with exactvol.limits(seconds=8):
        assert exactvol.intersection_bounds(balls, "2e-4").method == "nested"


def test_one_spike_in_the_forecast_refuses_nothing(monkeypatch):
    """A coarse cell may count a billion terms that the next refinement removes."""
    balls, real, calls = spread(12, 3, 1), Tail.terms, count()
    monkeypatch.setattr(Tail, "terms", lambda *given: 1e15 if next(calls) == 2 else real(*given))
    monkeypatch.setattr(series, "MOST_CELLS", 1000)
    assert exactvol.intersection_bounds(balls, "0.01", method="laplace").lower > 0
    assert next(calls) > 4


@pytest.mark.parametrize(("radius", "dimension"), [(299, -1), (300, 297), (301, 300)])
def test_four_balls_that_overlap_in_pairs_in_dimension_300(radius, dimension):
    balls = as_balls((corner * 100, radius) for corner in [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])
    assert distance(balls[0].centre, balls[1].centre) < 2 * radius
    if dimension < 300:
        assert exactvol.measure(balls).dimension == dimension
        assert exactvol.intersection_bounds(balls, 1).upper == 0
    else:
        with pytest.raises(exactvol.LimitError):
            choosing.exact(balls)
