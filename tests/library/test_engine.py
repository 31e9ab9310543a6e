from fractions import Fraction
from itertools import combinations, product
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactvol
from exactvol import Halfspaces, Hull
from exactvol.engine import descent, linear
from exactvol.engine.boundary import as_halfspaces, as_hull
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.shapes import as_balls, ball_intersection
from proofs_check.judges.geometry import engine_intersection, engine_union
from proofs_check.judges.staircases import psi
from tests.strategies import ball_sets, bounded_systems, point_sets, small, vectors


@given(bounded_systems(most=3))
def test_against_the_plain_recursion(system):
    assert exactvol.halfspace_volume(*system) == halfspace_volume_classical(Halfspaces(*system))


@given(point_sets(extra=10), st.randoms(use_true_random=False), small.filter(bool))
def test_hulls_under_reordering_unimodular_maps_translation_scaling_and_redundant_points(points, draw, scale):
    n, volume = len(points[0]), exactvol.hull_volume(points)
    order, shift = draw.sample(range(n), n), [draw.randint(-(10**12), 10**12) for _ in range(n)]
    image = [[point[j] for j in order] for point in points]
    for _ in range(3 * (n > 1)):
        (i, j), factor = draw.sample(range(n), 2), draw.randint(-3, 3)
        for point in image:
            point[i] += factor * point[j]
    image = [[scale * x + t for x, t in zip(point, shift)] for point in image]
    image += [[(x + y) / 2 for x, y in zip(draw.choice(image), draw.choice(image))] for _ in range(4)]
    draw.shuffle(image)
    assert exactvol.hull_volume(image) == volume * abs(scale) ** n


@given(bounded_systems(), st.randoms(use_true_random=False))
def test_systems_under_reordering_shears_translation_scaling_and_redundant_rows(system, draw):
    n, volume = len(system[0][0]), exactvol.halfspace_volume(*system)
    rows = [[*a, b] for a, b in zip(*system)]
    rows += [[x + y for x, y in zip(draw.choice(rows), draw.choice(rows))] for _ in range(5)] + [[0] * (n + 1)]
    order, shift = draw.sample(range(n), n), [draw.randint(-99, 99) for _ in range(n)]
    A = [[row[j] + (2 * row[order[0]] if j != order[0] else 0) for j in order] for row in rows]
    b = [3 * row[-1] + sum(x * t for x, t in zip(a, shift)) for a, row in zip(A, rows)]
    assert exactvol.halfspace_volume(*zip(*draw.sample(list(zip(A, b)), len(b)))) == volume * 3**n


@given(point_sets(extra=8))
def test_both_descriptions_hold_the_same_set(points):
    before, after = exactvol.measure(Hull(points)), exactvol.measure(as_halfspaces(Hull(points)))
    assert (before.volume, before.dimension) == (after.volume, after.dimension)
    assert set(as_hull(as_halfspaces(Hull(points))).points) <= set(Hull(points).points)


@pytest.mark.parametrize(
    ("A", "b", "dimension"),
    [
        ([[1], [-1]], [0, -1], -1),
        ([[1, 0], [-1, 0]], [0, -1], -1),
        ([[0, 0]], [-1], -1),
        ([[1, 1], [-1, 0], [0, -1]], [0, 0, 0], 0),
        ([[1, 1], [-1, -1], [-1, 0], [0, -1]], [1, -1, 0, 0], 1),
    ],
)
def test_empty_and_flat_sets(A, b, dimension):
    result = exactvol.measure(Halfspaces(A, b))
    assert (result.volume, result.dimension) == (0, dimension)


@pytest.mark.parametrize(
    ("A", "b"),
    [([[1]], [1]), ([[0]], [1]), ([[1, 0], [-1, 0]], [1, 1]), ([[1, 0], [-1, 0], [0, 1]], [0, 0, 1])],
)
def test_unbounded_sets_are_refused_even_when_flat(A, b):
    with pytest.raises(exactvol.UnboundedError, match="unbounded"):
        exactvol.halfspace_volume(A, b)


@pytest.mark.parametrize("shared", [0, 10_000])
def test_the_descent_with_and_without_a_shared_memo(shared, monkeypatch):
    monkeypatch.setattr(descent, "SHARED_MEMO_VERTICES", shared)
    # The hypersimplex 2 ≤ Σx ≤ 3 has an Eulerian number as its volume.
    points = [point for point in product((0, 1), repeat=6) if sum(point) in (2, 3)]
    assert exactvol.hull_volume(points) == Fraction(302, factorial(6))


def test_many_coplanar_points_in_shuffled_order():
    assert exactvol.hull_volume(product(range(13), repeat=3)) == 12**3
    prism = [(x, x * x, z) for x in range(301) for z in (0, 2)]
    assert exactvol.hull_volume(prism) == (300**3 - 300) // 3


@given(ball_sets(4, most=2))
def test_unions_against_plain_inclusion_exclusion(balls):
    balls = as_balls(balls)
    terms = [(-1) ** (k + 1) * engine_intersection(part) for k in range(1, 5) for part in combinations(balls, k)]
    assert engine_union([ball_intersection([ball]) for ball in balls]) == sum(terms)


@given(vectors(2))
def test_psi_stops_at_the_cube(c):
    assert psi([(0, 0), tuple(c)], [Fraction(2), Fraction(99)]) == 4
    assert psi([(0, 0), tuple(c)], [Fraction(-1), Fraction(99)]) == 0


@pytest.mark.parametrize("n", [linear.MODULAR_FROM_SIZE - 1, linear.MODULAR_FROM_SIZE])
@pytest.mark.parametrize("last", [0, 1, linear.PRIME])
def test_the_rank_is_exact_on_both_sides_of_the_modular_cutoff(n, last):
    rows = [tuple((last if i == n - 1 else 1) * (i == j) for j in range(n)) for i in range(n)]
    assert linear.pivot_columns(rows) == list(range(n if last else n - 1))
