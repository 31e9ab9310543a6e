"""Each refusal's way out is followed as a user would, under the same limits."""

import json
import random
import re
import shlex
from fractions import Fraction

import pytest
from click.testing import CliRunner

import exactvol
from exactvol import Enclosure, Estimate, Halfspaces, LimitError, advising, budget
from exactvol.cli.main import exactvol as command
from exactvol.errors import on_command_line
from exactvol.monte_carlo import estimate
from proofs_check.judges.enclosures import spread_balls
from proofs_check.language.draw import Draw

WEIGHTS = [random.Random(i).getrandbits(64) for i in range(100)]


def cut_cube(n, cuts):
    draw = random.Random(n)
    normals = [[draw.getrandbits(64) for _ in range(n)] for _ in range(cuts)]
    sides = [[sign * (i == j) for i in range(n)] for j in range(n) for sign in (1, -1)]
    return Halfspaces([*sides, *normals], [1, 0] * n + [sum(a) // 2 for a in normals])


def balls(n, k, reach):
    return spread_balls(Draw("advice", n, k), n, k, Fraction(reach))


def typed(members):
    return [f"--ball={','.join(map(str, centre))}:{radius}" for centre, radius in members]


@pytest.fixture(autouse=True)
def short_advice(monkeypatch):
    """Coarser suggestions, so that following them is quick."""
    monkeypatch.setattr(advising, "FINEST_ESTIMATE", Fraction(1, 2))
    monkeypatch.setattr(advising, "FINER_SECONDS", 0.2)
    monkeypatch.setattr(advising, "SPEED_SECONDS", 0.05)


def run(words):
    token = on_command_line.set(True)
    try:
        return CliRunner().invoke(command, [*map(str, words), "--json"])
    finally:
        on_command_line.reset(token)


# What is measured, the options that are refused, and what the advice must turn to.
REFUSED = {
    "weights, exact": (["knapsack-dual", *WEIGHTS], [], "--eps"),
    "weights, a slow method": (["knapsack-dual", *range(1, 50)], ["--method", "enumeration"], "--method auto"),
    "weights, no method": (["knapsack-dual", *WEIGHTS], ["--method", "halves"], "--method auto --eps"),
    "weights, too fine": (["knapsack-dual", *WEIGHTS], ["--eps", "1e-40"], "--eps"),
    "weights, a fine grid": (["knapsack-dual", *WEIGHTS], ["--method", "grid", "--eps", "1e-30"], "auto --eps"),
    "weights, little memory": (["knapsack-dual", *WEIGHTS[:44], "--max-memory", "100M"], [], "--eps"),
    "Algorithm 1": (["knapsack-dual", *[1] * 12], ["--method", "paper", "--eps", "1/2"], "no --eps"),
    "Algorithm 3": (["intersect", *typed(balls(20, 3, 1))], ["--method", "paper", "--eps", "1/2"], "auto --eps"),
    "two balls, exact": (["intersect", *typed(balls(80, 2, 1))], [], "--eps"),
    "three balls, exact": (["intersect", *typed(balls(20, 3, 1))], [], "--eps"),
    "three balls, a staircase": (["intersect", *typed(balls(20, 3, 1))], ["--method=staircase", "--eps=1"], "auto"),
    "six balls, exact": (["intersect", *typed(balls(30, 6, "0.75"))], [], "monte-carlo --eps"),
    "six balls, bounds": (["intersect", *typed(balls(12, 6, 1))], ["--eps", "0.1"], "monte-carlo --eps"),
    "too many samples": (["intersect", *typed(balls(12, 5, 1))], ["--method=monte-carlo", f"--samples={10**14}"], "no"),
    "a cut box": (["volume", "one.ine"], [], "monte-carlo --eps"),
    "a box with cuts": (["volume", "three.ine", "--max-memory", "60M"], [], "monte-carlo --eps"),
    "a cut box and a ball": (["intersect", "one.ine", *typed([([0] * 70, 40)])], [], "monte-carlo --eps"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_way_out_works_within_a_factor_of_three(name, tmp_path, monkeypatch):
    shape, options, expected = REFUSED[name]
    monkeypatch.chdir(tmp_path)
    for file, system in (("one.ine", (70, 1)), ("three.ine", (40, 3))):
        if file in shape:
            exactvol.write_polytope(cut_cube(*system), file)
    refusal = run([*shape, *options]).exception
    assert isinstance(refusal, LimitError)
    advice = refusal.args[1].rpartition("; ")[2]
    assert expected in advice
    assert not re.search(r"about 0 |smaller input", str(refusal))
    assert isinstance(refusal.reached, Estimate if "--method=monte-carlo" in options else Enclosure | None)
    found = json.loads(
        run([*shape, *shlex.split(" ".join(re.findall(r"(?<!no )(?<!, )--\w+ [\w.+-]+", advice)))]).stdout
    )
    lower, upper = (Fraction(found.get(key) or found["volume"]) for key in ("lower", "upper"))
    assert 0 < upper <= 3 * lower
    if reached := refusal.reached:
        assert max(reached.lower, lower) <= min(reached.upper, upper)
        assert "so far the volume lies between" in str(refusal)


def test_python_is_told_of_functions_and_keeps_the_bounds_reached():
    with pytest.raises(LimitError, match=r"knapsack_dual_bounds\(\.\.\., eps=") as refusal:
        exactvol.knapsack_dual_volume(WEIGHTS)
    eps, reached = Fraction(re.search(r"eps=(.*?)\)", str(refusal.value))[1]), refusal.value.reached
    assert reached.upper <= (1 + eps) * reached.lower
    assert reached.lower <= exactvol.knapsack_dual_bounds(WEIGHTS, "1e-7").upper


def test_a_tolerance_that_sampling_cannot_reach_is_given_up_with_its_interval(monkeypatch):
    monkeypatch.setattr(estimate, "FORECAST_FROM_SECONDS", 0.1)
    monkeypatch.setattr(advising, "TIME_TO_SPARE", 2000)
    shape = balls(4, 2, 1)
    with pytest.raises(LimitError, match=r"needs more samples.*at a risk of 1e-9.*which fits") as refusal:
        exactvol.estimate_volume(shape, eps="1e-9")
    volume, reached = exactvol.intersection_volume(shape), refusal.value.reached
    assert isinstance(reached, Estimate)
    assert 0 < reached.lower <= volume <= reached.upper
    eps = Fraction(re.search(r"eps=(.*?)\)", str(refusal.value))[1])
    found = exactvol.estimate_volume(shape, eps=eps)
    assert found.lower <= volume <= found.upper <= (1 + eps) * found.lower


def test_it_says_so_when_nothing_works(monkeypatch):
    monkeypatch.setattr(advising, "EXACT_SECONDS", 0.2)
    monkeypatch.setattr(advising, "SAMPLING_SECONDS", 0.2)
    draw = random.Random(1)
    with pytest.raises(LimitError, match="found no method that comes within a factor of 3") as refusal:
        exactvol.hull_volume([[draw.randint(-99, 99) for _ in range(30)] for _ in range(55)])
    assert refusal.value.reached is None
    assert "eps" not in str(refusal.value)


def test_where_only_an_exact_value_will_do_nothing_else_is_offered():
    for call in (
        lambda: exactvol.measure(exactvol.KnapsackDual(WEIGHTS), relative=True),
        lambda: exactvol.paper.count_large_sets([2 * w for w in WEIGHTS]),
    ):
        with pytest.raises(LimitError, match="only exact") as refusal:
            call()
        assert refusal.value.reached is None


@pytest.mark.parametrize(
    ("cost", "text"), [((0, 3e9), "about 3 GB, and"), ((400, 0), "about 400 s, and"), ((400, 3e9), "400 s and 3 GB,")]
)
def test_a_refusal_gives_only_the_needs_that_pass_a_limit(cost, text):
    with pytest.raises(LimitError, match=text):
        budget.require(budget.Cost(*cost), "it")
