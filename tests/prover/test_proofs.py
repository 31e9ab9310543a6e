"""The paper's proofs: what is proved, and that each could fail."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
import z3

from proofs_check import cli
from proofs_check.prover import kernel
from proofs_check.prover.instances import evaluations, truth
from proofs_check.running import proving
from proofs_check.running.ascii_text import in_ascii
from proofs_check.running.checking import draw_instance
from proofs_check.running.registry import catalogue, select, stated

PROVED = [entry for entry in select(["paper"]) if proving.theorem_of(entry)]
IN_PART = {"theorem-1.1", "theorem-4.1", "theorem-6.1"}
CORRECTED = {"lemma-5.16", "lemma-6.4"}
TESTED = {"lemma-4.4", "theorem-5.1", "observation-6.2", "theorem-7.1"}


@pytest.fixture
def prove(capsys):
    """The command, in this process: the other tests need the same proofs, and each is made once."""

    def run(*words):
        assert cli.prove.main(list(map(str, words)), standalone_mode=False) == 0
        return capsys.readouterr().out

    return run


def test_what_is_proved_and_what_it_rests_on(prove):
    claims = {claim["id"]: claim for claim in json.loads(prove("--json"))["claims"]}
    statements = {name for name in claims if not name.startswith(("algorithm", "problem"))}
    assert len(statements) == 46
    assert {name for name in claims if claims[name]["proved"]} == statements - IN_PART - TESTED
    assert {name for name in claims if claims[name]["proof"] and not claims[name]["proved"]} == IN_PART
    assert {name for name in claims if claims[name]["proof"] and claims[name]["proof"]["corrected"]} == CORRECTED
    assert len({rule for claim in claims.values() if claim["proof"] for rule in claim["proof"]["rules"]}) == 10
    for name, claim in claims.items():
        if claim["proved"]:
            assert all(claims[other]["proved"] for other in claim["proof"]["rests_on"])
            assert not catalogue()[name].claim.rests_on


def test_the_steps_are_the_same_whatever_ran_before(prove, proofs_check, tmp_path):
    prove("--smtlib", tmp_path / "all")
    other_hashes = os.environ | {"PYTHONHASHSEED": "1" if os.environ.get("PYTHONHASHSEED") == "2" else "2"}
    proofs_check("prove", "lemma-5.16", "theorem-6.1", "--smtlib", "two", env=other_hashes)
    everything, two = (
        {path.read_text().split("\n", 1)[1] for path in (tmp_path / name).iterdir()} for name in ("all", "two")
    )
    assert len(two) > 100
    assert two <= everything
    assert all(script.isascii() and "\\" not in script for script in everything)
    assert not any(re.search(r"\((forall|exists|lambda|select) ", script) for script in everything)
    for script, verdict in ((min(two), z3.unsat), (min(two).replace("(assert ", "(assert true) ;"), z3.sat)):
        solver = z3.Solver(ctx=z3.Context())
        solver.from_string(script)
        assert solver.check() == verdict


@pytest.mark.parametrize("entry", PROVED, ids=lambda entry: entry.claim.id)
def test_the_twin_of_each_statement_is_really_false_and_does_not_go_through(entry):
    theorem = proving.theorem_of(entry)
    instances = (draw_instance(entry.claim, 0, index) for index in range(200))
    assert any(truth(found, theorem, theorem.twin) is False for one in instances for found in evaluations(theorem, one))
    assert theorem.also_proves(theorem.concludes)
    assert not theorem.also_proves(theorem.twin)


def checked(monkeypatch, name, **changes):
    entry = catalogue()[name]
    changed = replace(proving.theorem_of(entry), **changes)
    monkeypatch.setattr(proving, "theorem_of", lambda entry: changed)
    return proving.check_proof(entry, seed=0)


def test_contradictory_hypotheses_are_found_out(monkeypatch):
    given = proving.theorem_of(catalogue()["lemma-3.7"]).given
    assert "false twin" in checked(monkeypatch, "lemma-3.7", given=[*given, z3.Int("n") < 0])["problem"]


def test_hypotheses_that_leave_out_instances_are_found_out(monkeypatch):
    given = proving.theorem_of(catalogue()["lemma-3.7"]).given
    found = checked(monkeypatch, "lemma-3.7", given=[*given, z3.Int("n") == 2])
    assert found["proof"] is None
    assert "breaks the proof's hypothesis" in found["problem"]


def test_a_proof_that_leaves_out_a_step_fails_its_claim(monkeypatch):
    assert "did not confirm" in checked(monkeypatch, "lemma-3.7", proof=lambda: None)["problem"]


def test_a_statement_that_a_false_rule_proves_is_false_on_instances(monkeypatch):
    from proofs_check.prover.tactics import know

    twin = proving.theorem_of(catalogue()["lemma-3.7"]).twin
    found = checked(
        monkeypatch,
        "lemma-3.7",
        concludes=twin,
        twin=z3.BoolVal(False),
        proof=lambda: know(kernel.rule("bad", twin, "by_bad")),
    )
    assert "is false at a = " in found["problem"]


def test_z3_is_loaded_only_for_a_proof():
    script = "import sys, proofs_check.cli as cli; cli.select([]); print('z3' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_mistyped_id_is_refused_without_z3():
    script = "import sys; sys.modules['z3'] = None; from proofs_check.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", script, "show", "lema-4.8"], capture_output=True, text=True)
    assert result.returncode == 2
    assert "did you mean lemma-4.8" in result.stderr


def test_every_lemma_is_known_by_name_before_it_is_loaded():
    ours = [theorem for theorem in stated() if theorem.proof.__module__.startswith("proofs_check.")]
    assert {theorem.name for theorem in ours if not theorem.claim} == proving._lemma_names()


def test_formulas_in_ascii():
    assert in_ascii("β²·‖a‖₁ ≥ 2⁻¹ ⇒ é ∈ Γ") == "beta^2*||a||_1 >= 2^(-1) => \\xe9 in Gamma"
