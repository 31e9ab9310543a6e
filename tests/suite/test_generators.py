"""The default run's own instances reach the edges, and the symbolic checks can fail."""

import re
from fractions import Fraction
from itertools import combinations

import pytest

from exactvol import intersection_volume, knapsack_dual_volume
from exactvol.exact import two_balls
from proofs_check import Draw
from proofs_check.judges import cutoffs
from proofs_check.judges.generators import signed_weights
from proofs_check.judges.pyramids import dual_volume
from proofs_check.judges.symbolic import identity
from proofs_check.running.checking import draw_instance, first_failure
from proofs_check.running.registry import catalogue
from proofs_check.running.runner import Run, execute, perform
from tests.conftest import ROOT


@pytest.mark.parametrize("name", catalogue())
def test_every_claim_names_its_kinds_and_has_room_for_them(name):
    claim = catalogue()[name].claim
    assert 2 <= len(claim.covers) <= claim.instances / 2


def test_theorem_6_1_is_tested_on_balls_that_all_cut():
    """Judged by volumes, not by the predicate that steers the draws."""
    claim, cutting = catalogue()["theorem-6.1"].claim, 0
    for index in range(claim.instances):
        balls = draw_instance(claim, 0, index)["balls"]
        pairs = [intersection_volume(pair) for pair in combinations(balls, 2)]
        cutting += len(balls) >= 3 and min(pairs) > intersection_volume(balls)
    assert cutting >= claim.instances / 4


def test_every_cutoff_is_shrunk_and_put_back():
    names = {
        f"{path.parent.name}.{path.stem}.{name}"
        for folder in ("algorithms", "bounds", "engine", "exact", "monte_carlo")
        for path in (ROOT / "exactvol" / folder).glob("*.py")
        for name in re.findall(r"^(\w*(?:_FROM|BLOCK)\w*) = ", path.read_text(encoding="utf-8"), re.MULTILINE)
    }
    assert names <= set(cutoffs.SHRUNK)
    with cutoffs.constants(cutoffs.SHRUNK):
        assert two_balls.BLOCK == 3
    assert two_balls.BLOCK == 512


def test_draws_are_fixed_for_good():
    draw = Draw("stable", 1)
    assert [draw.integer(0, 999) for _ in range(4)] == [332, 644, 322, 869]


def test_an_identity_can_fail():
    assert first_failure(identity("true", "x", lambda x: ((x + 1) ** 2, x * x + 2 * x + 1)).check()) is None
    assert first_failure(identity("false", "x", lambda x: ((x + 1) ** 2, x * x + 1)).check())


def test_the_judge_of_many_short_weights_agrees_with_the_library():
    draw = Draw("judge")
    few = [signed_weights(draw, draw.integer(1, 9)) for _ in range(100)]
    many = [[Fraction(draw.integer(0, 9), 2) for _ in range(n)] for n in (90, 124, 125)]
    for a in [*few, *many, [Fraction(0)] * 123 + [Fraction(5)], [Fraction(1, 10**30)]]:
        assert dual_volume(a) == knapsack_dual_volume(a)


def test_tasks_that_cannot_be_cut_go_first_and_quick_instances_last():
    order = []

    def dispatch(tasks):
        order.extend(tasks)
        return ((task, execute(task)) for task in tasks)

    perform(Run(["ours-interval", "ours-limb-overflow", "problem-1"], instances=2), dispatch)
    assert {task.part for task in order[:6]} == {"stored", "proof"}
    assert [task.claim for task in order[6::2]] == ["ours-limb-overflow", "ours-interval", "problem-1"]
