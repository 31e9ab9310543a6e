"""The table of methods, the advice of a refusal, and how results print."""

import pickle
import re
from fractions import Fraction
from types import SimpleNamespace

import gmpy2
import pytest

import exactvol
from exactvol import methods
from exactvol.budget import Cost
from exactvol.numerals import parse_number
from proofs_check.judges.every_method import exact_results
from tests.library.test_limits import WEIGHTS, run_script


def test_a_new_row_is_chosen_by_auto_and_joins_the_cross_checks(monkeypatch):
    row = methods.Method(
        "oracle", methods.EXACT, methods.PAPERS, lambda shape: Cost(0, 0), lambda shape: Fraction(7), ""
    )
    monkeypatch.setattr(methods, "METHODS", (*methods.METHODS, row))
    assert exactvol.measure(exactvol.KnapsackDual([3, 2])) == exactvol.Measurement(Fraction(7), 2, 2, "oracle")
    assert dict(exact_results(exactvol.KnapsackDual([3, 2])))["oracle"].volume == 7


def test_a_new_row_is_in_the_options_and_the_help():
    script = """
from exactvol import methods
methods.METHODS += (methods.METHODS[0]._replace(name="oracle", about="knows it all"),)
from exactvol.cli.main import exactvol
for words in (["--help"], ["3", "2", "1", "--method", "oracle"]):
    exactvol.main(["knapsack-dual", *words], standalone_mode=False)
"""
    assert re.search(r"oracle +exact: knows it all.*17/6.*method +oracle", run_script(script), re.DOTALL)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: exactvol.knapsack_dual_volume(WEIGHTS * 2 + [3**k for k in range(40)]), "knapsack_dual_bounds("),
        (lambda: exactvol.knapsack_dual_volume(range(1, 61), method="enumeration"), "method='auto'"),
        (lambda: exactvol.knapsack_dual_bounds(WEIGHTS, "1e-40"), "which fits"),
        (lambda: exactvol.paper.knapsack_dual_fptas([1] * 12, "1/2"), "knapsack_dual_volume"),
        (lambda: exactvol.intersection_volume([([0, 0], 1), ([1, 0], 1), ([0, 1], 1)], method="table"), "two balls"),
        (lambda: exactvol.halfspace_volume([[1], [-1]], [1, 1], method="gale"), "choose from auto, engine"),
        (lambda: exactvol.write_polytope(exactvol.Hull([[0]]), "/no/such/folder/x.txt"), ".ext"),
    ],
)
def test_advice_in_python_names_no_option(call, named):
    with pytest.raises(exactvol.ExactVolError) as refusal:
        call()
    assert named in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_advice_on_the_command_line_names_no_function(exactvol_command):
    message = exactvol_command("knapsack-dual", *WEIGHTS, code=2).stderr
    assert "--eps 1e-6" in message
    assert not re.search(r"_bounds|exactvol\.limits", message)


def in_a_notebook(value):
    shown = []
    value._repr_pretty_(SimpleNamespace(text=shown.append), False)
    return "".join(shown)


def test_a_volume_of_10000_digits_prints_and_is_still_a_fraction():
    volume = exactvol.knapsack_dual_volume([1] * 4000)
    assert len(str(volume)) > 10_000
    assert parse_number(f"{volume}") == volume == gmpy2.mpq(volume) == pickle.loads(pickle.dumps(volume))
    assert isinstance(volume, Fraction)
    assert repr(volume).startswith("Fraction(")
    assert re.fullmatch(r"~\d\.\d+e-\d{5}", in_a_notebook(volume))


def test_results_show_as_short_decimals():
    shape = exactvol.KnapsackDual([1] * 4000)
    results = exactvol.measure(shape), exactvol.knapsack_dual_bounds(shape.a, 1), exactvol.estimate_volume(shape, 0, 9)
    for result in results:
        assert max(len(str(result)), len(repr(result)), len(in_a_notebook(result))) < 200
    assert len(str(results[1].lower)) > 10_000
    thirds = exactvol.Enclosure(Fraction(2, 3), Fraction(4, 3))
    assert in_a_notebook(thirds) == "Enclosure(lower=~0.666666666666666, upper=~1.33333333333334, method='')"
