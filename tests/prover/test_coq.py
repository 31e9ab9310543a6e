"""Coq accepts every proof from the listed assumptions alone, and rejects what is wrong."""

import os
import re
import subprocess
from dataclasses import replace

import pytest
import z3

from proofs_check.coq.development import Development
from proofs_check.coq.syntax import FIXED_FILES, fixed_text
from proofs_check.prover import kernel, rules, solver
from proofs_check.prover.notation import bind, finite, n, points, vol
from proofs_check.prover.scopes import keep
from proofs_check.prover.tactics import by
from proofs_check.prover.terms import read
from proofs_check.prover.theorems import Theorem
from proofs_check.running.proving import theorem_of
from proofs_check.running.registry import find, select
from tests.conftest import ROOT, needs
from tests.prover.test_own_proofs import CLAIM, PROOF

PARAMETERS = {"finite", "volume", "integral"}
AXIOMS = {"subset", "disjoint_union", "similarity", "hyperplane", "simplex_volume", "fubini", "monotone_integral"}
STANDARD = {
    "Classical_Prop.classic", "ClassicalDedekindReals.sig_forall_dec", "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep", "PropExtensionality.propositional_extensionality",
}  # fmt: skip
FORBIDDEN = r"\b(Admitted|admit|Abort|Axioms?|Parameters?|Conjecture|Hypothes[ie]s|Unset|Declare|bypass_check)\b"


with_coq = needs("coqc", "make")


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir() if path.suffix in (".v", "")}


def build(folder, files=None):
    for name, text in (files or {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    command = "coq_makefile -f _CoqProject -o Makefile && make -j2"
    return subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True)


def assumptions(folder, names):
    """What each theorem assumes, as Coq prints it."""
    lines = [f'Goal True. idtac "== {name}". Abort. Print Assumptions {name}.' for name in names]
    (folder / "Audit.v").write_text("\n".join(["From AndoKijima Require Import All.", *lines]))
    printed = subprocess.check_output(["coqc", "-Q", ".", "AndoKijima", "Audit.v"], cwd=folder, text=True)
    parts = [re.findall(r"^\S+", part, re.MULTILINE) for part in printed.split("== ")[1:]]
    return {name: {word.removeprefix("Assumptions.") for word in words} - {"Axioms:"} for name, *words in parts}


def files_of(*theorems):
    development = Development()
    for theorem in theorems:
        development.add(theorem)
    return development.files()


def test_the_export_needs_no_coq_and_gives_the_same_bytes(proofs_check, tmp_path):
    for seed in "12":
        bare = os.environ | {"PYTHONHASHSEED": seed, "PATH": ""}
        proofs_check("prove", "lemma-3.2", "proposition-5.9", "--coq", seed, env=bare)
    files = contents(tmp_path / "1")
    assert files == contents(tmp_path / "2")
    theorems = re.findall(r"^Theorem (\w+)", files["Section3.v"] + files["Section5.v"], re.MULTILINE)
    assert theorems == ["lemma_3_2", "observation_5_8", "proposition_5_9"]
    assert "\n  Q k n a beta x -> P a n x.\nProof." in files["Section3.v"]
    assert files["_CoqProject"].split()[3:] == [name for name in files["_CoqProject"].split() if name in files]
    assert "Section4.v" not in files


def test_there_are_seven_axioms_on_one_page():
    text = fixed_text("Assumptions.v")
    assert set(re.findall(r"^Axiom (\w+)", text, re.MULTILINE)) == AXIOMS
    assert set(re.findall(r"^Parameter (\w+)", text, re.MULTILINE)) == PARAMETERS
    assert len(text.splitlines()) <= 60
    assert not re.search(FORBIDDEN, "".join(fixed_text(name) for name in FIXED_FILES if name != "Assumptions.v"))
    documented = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs/proofs.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(documented) == AXIOMS


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["lemma-4.4", "--coq", "out"], "none of these claims has a proof"),
        (["--coq", "file/out"], "cannot make the folder"),
    ],
)
def test_a_refusal_names_its_cause(words, said, proofs_check, tmp_path):
    (tmp_path / "file").touch()
    assert said in proofs_check("prove", *words, code=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_failed_proof_leaves_no_new_folder_and_keeps_an_old_one(proofs_check, tmp_path):
    (tmp_path / "own.py").write_text(CLAIM + PROOF.replace("r <= s", "r <= s + 1"))
    (tmp_path / "old").mkdir()
    words = ["prove", "--claims", "own.py", "--coq", "old/new/coq", "--smtlib", "old/new/steps"]
    assert "nothing was written" in proofs_check(*words, code=1).stderr
    assert not any((tmp_path / "old").iterdir())


@with_coq
def test_the_whole_development_builds_from_the_listed_assumptions(proofs_check, tmp_path):
    assert "warning" not in proofs_check("prove", "--coq", ".", timeout=600).stderr
    files = contents(tmp_path)
    assert not re.search(FORBIDDEN, "".join(text for name, text in files.items() if name != "Assumptions.v"))
    built = build(tmp_path)
    assert built.returncode == 0, built.stderr
    names = [re.sub("[-.]", "_", entry.claim.id) for entry in select(["paper"]) if theorem_of(entry)]
    found = assumptions(tmp_path, names)
    assert len(found) == 42
    assert set().union(*found.values()) == PARAMETERS | AXIOMS | STANDARD
    assert not found["lemma_3_2"] & AXIOMS


ODD_PROOFS = """
import z3
from proofs_check.prover.notation import absolute, points
(j, k), (Z, fun, S), b = Ints("j k"), Reals("Z fun S"), z3.Bool("I")

def also(name, given, concludes, proof=lambda: None):
    globals()[name] = claim(name, "", draw=grows.draw, twin=grows.twin)(grows.conclusion)
    proves(name, given, concludes)(proof)

also("sum", [z3.Distinct(j, k, 0), j * j <= 0 + j * j], z3.Or(j - k >= 1, k - j >= 1))
also("2nd", [z3.If(b, Z > 1, Z < -1)], absolute(Z) > Q(1, 2))
also("é", [fun < 0, S == z3.Sum(fun, fun, -fun)], S / fun == 1)
also("sets", [b == (Z > 0)], vol(points(lambda x: b)) == vol(points(lambda x: Z > 0)))
also("squares", [], Z * Z + S * S >= 2 * Z * S)
also("cites", [n >= 1], vol(lens(v, r)) >= 0, lambda: (cite("4.2", c=v), bounded(lens(v, r), ORIGIN, 1)))
"""


@with_coq
def test_a_users_proofs_build(proofs_check, tmp_path):
    (tmp_path / "own.py").write_text(CLAIM + PROOF + ODD_PROOFS, encoding="utf-8")
    assert "warning" not in proofs_check("prove", "--claims", "own.py", "--coq", "out").stderr
    built = build(tmp_path / "out")
    assert built.returncode == 0, built.stderr
    assert assumptions(tmp_path / "out", ["grows"])["grows"] <= PARAMETERS | AXIOMS | STANDARD
    assert len(re.findall("^Theorem ", contents(tmp_path / "out")["Yours.v"], re.MULTILINE)) == 7


@with_coq
def test_coq_rejects_each_corruption(tmp_path):
    files = files_of(theorem_of(find("lemma-3.2")))
    assert build(tmp_path, files).returncode == 0
    for what, name, old, new, rejected_in in [
        (
            "a conclusion",
            "Section3.v",
            "Q k n a beta x -> P a n x.\nProof",
            "P a n x -> Q k n a beta x.\nProof",
            "Section3.v",
        ),
        (
            "a hypothesis",
            "Section3.v",
            "0 < norm a n ->\n  0 < beta /\\",
            "0 < norm a n ->\n  0 <= beta /\\",
            "Section3.v",
        ),
        ("a step", "ArithmeticSection3.v", "* Rabs (", "* 2 * Rabs (", "ArithmeticSection3.v"),
        ("a definition's use", "Section3.v", "-> P a n x.\nProof", "-> P origin n x.\nProof", "Section3.v"),
        ("a definition", "Definitions.v", "(power k beta) n.", "(2 * power k beta) n.", "Section3.v"),
    ]:
        assert old in files[name], what
        built = build(tmp_path, {name: files[name].replace(old, new)})
        assert built.returncode and f'File "./{rejected_in}"' in built.stderr, what
        (tmp_path / name).write_text(files[name], encoding="utf-8")
    assert build(tmp_path).returncode == 0


t, FALSE = z3.Real("t"), z3.BoolVal(False)
WILD = points(lambda x: bind(z3.Exists, rules.VECTORS, lambda y: y[0] == x[0]))


def _lying_solver(monkeypatch):
    monkeypatch.setattr(solver, "settle", lambda premises, goal: "")
    return Theorem(lambda: None, [t > 0], t * t > t)


def _edited_fact(monkeypatch):
    return Theorem(lambda: keep(replace(kernel.solve(t == t, []), conclusion=read(FALSE))), [], FALSE)


def _false_instance_of_a_rule(monkeypatch):
    return Theorem(lambda: keep(kernel.rule("ceiling", t > 0, "by_ceiling", t)), [], t > 0)


def _generalised_hypothesis(monkeypatch):
    monkeypatch.setattr(kernel, "_unmentioned", lambda variables, terms: list(map(read, variables)))
    return Theorem(lambda: keep(kernel.generalise(t, kernel.assume(t > 0)), z3.RealVal(0)), [t > 0], FALSE)


def _unmeasurable_set(monkeypatch):
    monkeypatch.setattr(rules, "_measurable", lambda *sets: None)
    nothing = points(lambda x: FALSE)
    rule = rules.disjoint_union(n, WILD, WILD, nothing)
    return Theorem(lambda: by(rule)(lambda x: None), [n >= 0, finite(WILD)], vol(nothing) == 0)


@with_coq
@pytest.mark.parametrize(
    "forge", [_lying_solver, _edited_fact, _false_instance_of_a_rule, _generalised_hypothesis, _unmeasurable_set]
)
def test_coq_rejects_what_a_broken_kernel_proves(forge, monkeypatch, tmp_path):
    theorem = replace(forge(monkeypatch), claim="forged")
    assert theorem.prove()
    built = build(tmp_path, files_of(theorem))
    assert built.returncode
    assert re.search(r'File "\./(Arithmetic)?Yours\.v"', built.stderr)
    assert "Syntax error" not in built.stderr and "not found" not in built.stderr
