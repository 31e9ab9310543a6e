import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactvol
from exactvol.numerals import decimal_text, fraction_text, parse_number, short_text
from exactvol.rationals import rational

QUARTERS = [
    "1/4", "0.25", "2.5e-1", " +.25 ", 0.25, Fraction(1, 4), Decimal("0.25"), gmpy2.mpq(1, 4), gmpy2.mpfr(0.25),
    flint.fmpq(1, 4), sympy.Rational(1, 4), sympy.Float(0.25), np.float32(0.25), np.float64(0.25),
    Fraction(gmpy2.mpq(1, 4)),
]  # fmt: skip
THREES = [3, 3.0, "3.", gmpy2.mpz(3), flint.fmpz(3), sympy.Integer(3), np.int8(3), np.uint64(3), np.array(3)]


@pytest.mark.parametrize("value", QUARTERS + THREES, ids=repr)
def test_every_number_type_becomes_a_plain_fraction(value):
    result = rational(value)
    assert result == (Fraction(1, 4) if any(value is quarter for quarter in QUARTERS) else 3)
    assert type(result.numerator) is type(result.denominator) is int


@pytest.mark.parametrize("value", [0.1, np.float32(0.1), 1e23, sympy.Float(0.1), gmpy2.mpfr(0.1)], ids=repr)
def test_an_inexact_float_is_refused_with_the_fix(value):
    with pytest.raises(ValueError, match="from_floats"):
        exactvol.knapsack_dual_volume([value])


def test_from_floats_reads_printed_decimals():
    assert exactvol.from_floats(np.array([[0.1, 2]], dtype=np.float32)) == [[Fraction(1, 10), 2]]


@pytest.mark.parametrize(
    "value",
    [float("nan"), float("inf"), Decimal("NaN"), Decimal("1e999999999"), "1/0", "1 2", "1_0", "", "2**3", "0x10",
     "1e999999999", "9" * 300_000, None, True, 1j, sympy.sqrt(2), [1], "٣", flint.arb(1)],
    ids=lambda value: repr(value)[:20],
)  # fmt: skip
def test_what_is_not_a_rational_is_refused(value):
    with pytest.raises(exactvol.InputError):
        rational(value)


@pytest.mark.filterwarnings("ignore:the matrix subclass")
@pytest.mark.parametrize("kind", [list, tuple, iter, np.array, np.matrix, pd.DataFrame, sympy.Matrix, flint.fmpz_mat])
def test_matrices_of_any_kind(kind):
    assert exactvol.hull_volume(kind([[0, 0], [2, 0], [0, 3]])) == 3


@pytest.mark.parametrize("kind", [np.array, pd.Series, sympy.Matrix, iter])
def test_vectors_of_any_kind(kind):
    assert exactvol.knapsack_dual_volume(kind([3, 2, 1])) == Fraction(17, 6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: exactvol.knapsack_dual_volume("321"),
        lambda: exactvol.knapsack_dual_volume([]),
        lambda: exactvol.knapsack_dual_volume(3),
        lambda: exactvol.knapsack_dual_volume([1], method="fast"),
        lambda: exactvol.knapsack_dual_bounds([1], 0),
        lambda: exactvol.intersection_volume([]),
        lambda: exactvol.intersection_volume(([0, 0], 1)),
        lambda: exactvol.intersection_volume([([0], -1)]),
        lambda: exactvol.intersection_volume([([0], 1), ([0, 0], 1)]),
        lambda: exactvol.hull_volume([[0, 0], [1]]),
        lambda: exactvol.halfspace_volume([[1]], [1, 2]),
        lambda: exactvol.measure([[0], [1]]),
    ],
)
def test_malformed_arguments_are_value_errors(call):
    with pytest.raises(exactvol.ExactVolError) as caught:
        call()
    assert isinstance(caught.value, ValueError)


def test_long_numbers_go_to_text_and_back_under_the_default_limit():
    value = Fraction(7**9000, 11**8000)
    assert parse_number(fraction_text(value)) == value
    assert len(short_text(value)) < 100
    assert sys.get_int_max_str_digits() == 4300


@given(st.fractions(), st.integers(-400, 400), st.integers(1, 20))
def test_decimals_round_the_way_they_say(value, power, digits):
    value *= Fraction(10) ** power
    down, nearest, up = (Fraction(decimal_text(value, digits, way)) for way in ("down", "nearest", "up"))
    assert down <= value <= up
    assert up - down <= abs(value) / 10 ** (digits - 1)
    assert abs(nearest - value) == min(value - down, up - value)


@pytest.mark.filterwarnings("ignore:the matrix subclass")
@pytest.mark.parametrize("kind", [list, np.array, np.matrix, pd.DataFrame, sympy.Matrix, flint.fmpz_mat])
@pytest.mark.parametrize("b", [[[0], [0], [3]], [[0, 0, 3]]], ids=["column", "row"])
def test_b_as_a_matrix(kind, b):
    assert exactvol.halfspace_volume(kind([[-1, 0], [0, -1], [1, 1]]), kind(b)) == Fraction(9, 2)


def test_a_table_is_not_flattened_into_a_vector():
    with pytest.raises(exactvol.InputError, match="one row or one column"):
        exactvol.knapsack_dual_volume([[3, 2], [1, 1]])


def test_a_column_of_floats_does_not_round_a_column_of_integers():
    frame = pd.DataFrame({"x": [0, 2**53 + 1, 0], "y": [0.0, 0.0, 2.0]})
    assert exactvol.hull_volume(frame) == 2**53 + 1
