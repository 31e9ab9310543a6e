"""Volumes of flat sets in their own span, and intersections of any members."""

import json
import random
from fractions import Fraction
from itertools import permutations
from math import factorial

import pytest
from flint import fmpz_mat

import exactvol
from benchmarks.peers import lattice_volume_in, normaliz_report
from exactvol import CrossPolytope, Halfspaces, Hull, measure
from exactvol.engine.boundary import as_halfspaces
from exactvol.formats.normaliz import normaliz_text
from tests.conftest import needs


def relative(shape):
    result = measure(shape, relative=True)
    return result.dimension, result.lattice_volume, result.relative_volume_squared


def test_known_values():
    assert relative(Hull([(5, "1/2")])) == (0, 1, 1)
    assert relative(Halfspaces([[1], [-1]], [0, -1])) == (-1, 0, 0)
    assert relative(Hull([(0, 0), (2, 0), (0, 3)])) == (2, 6, 9)
    assert relative(Hull([(1, 0, 0), (0, 1, 0), (0, 0, 1)])) == (2, 1, Fraction(3, 4))
    # Two balls that touch share a part of a facet.
    assert relative([((0, 0), 1), ((1, 1), 1)]) == (1, 1, 2)
    birkhoff = Hull([[int(p[i] == j) for i in range(3) for j in range(3)] for p in permutations(range(3))])
    assert relative(birkhoff) == (4, 3, Fraction(9, 8) ** 2)


def _flat(seed):
    """A solid, and its image under an integer map of full rank into a larger space."""
    draw = random.Random(seed)
    d = draw.randint(1, 4)
    n, scale = d + draw.randint(1, 3), draw.choice([1, 1, 2, 6])
    while (matrix := fmpz_mat([[draw.randint(-3, 3) for _ in range(n)] for _ in range(d)])).rank() < d:
        pass
    solid = [[Fraction(draw.randint(-4, 4), scale) for _ in range(d)] for _ in range(d + draw.randint(2, 6))]
    shift = [draw.randint(-3, 3) for _ in range(n)]
    image = [[shift[j] + sum(x * int(matrix[i, j]) for i, x in enumerate(point)) for j in range(n)] for point in solid]
    return Hull(solid), int((matrix * matrix.transpose()).det()), Hull(image)


@pytest.mark.parametrize("seed", range(40))
def test_a_linear_image_is_stretched_by_the_gram_determinant(seed):
    solid, gram, image = _flat(seed)
    assert relative(image)[2] == measure(solid).volume ** 2 * gram > 0
    assert relative(as_halfspaces(image)) == relative(image)
    assert measure(image, relative=True).volume == 0


@needs("normaliz")
@pytest.mark.parametrize("seed", range(40))
def test_lattice_volumes_agree_with_normaliz(seed):
    image = _flat(seed)[2]
    assert relative(image)[1] == lattice_volume_in(normaliz_report(normaliz_text(image)))


def test_any_members_intersect():
    square, ball = Hull([(0, 0), (1, 0), (0, 1), (1, 1)]), CrossPolytope((0, 0), Fraction(3, 2))
    half = Halfspaces([[1, -1]], [0])
    assert exactvol.intersection_volume([square, ball]) == Fraction(7, 8)
    assert exactvol.intersection_volume([half, ((0, 0), "3/2"), square]) == Fraction(7, 16)
    assert exactvol.intersection_volume([square, Hull([(3, 3), (4, 3), (3, 4)])]) == 0
    with pytest.raises(exactvol.UnboundedError):
        exactvol.intersection_volume([half, Halfspaces([[0, 1]], [0])])
    with pytest.raises(exactvol.InputError, match="number of coordinates"):
        exactvol.intersection_volume([square, ((0, 0, 0), 1)])


@pytest.mark.parametrize("n", [3, 4, 5])
def test_a_ball_meets_an_orthant_in_a_simplex(n):
    orthant = Halfspaces([[-(i == j) for j in range(n)] for i in range(n)], [0] * n)
    assert exactvol.intersection_volume([orthant, ([0] * n, 1)]) == Fraction(1, factorial(n))


def test_files_and_balls_on_the_command_line(exactvol_command, tmp_path):
    (tmp_path / "square.csv").write_text("x,y\n0,0\n1,0\n0,1\n1,1\n")
    (tmp_path / "half.txt").write_text("1 -1 <= 0\n")
    result = json.loads(exactvol_command("intersect", "square.csv", "half.txt", "--ball", "0,0:3/2", "--json").stdout)
    assert result["volume"] == "7/16"
    assert [entry["file"] for entry in result["inputs"]] == ["square.csv", "half.txt"]
    edge = json.loads(exactvol_command("intersect", "square.csv", "--ball", "3/2,3/2:1", "--relative", "--json").stdout)
    assert (edge["dimension"], edge["lattice_volume"], edge["relative_volume_decimal"]) == (0, "1", "1")
