"""Each line of an outline has its reason, says what is true, and cites what exists."""

import json
import re

import z3
from click.testing import CliRunner

from proofs_check import cli
from proofs_check.prover.layout import as_text
from proofs_check.prover.lemmas.powers import bernoulli
from proofs_check.prover.notation import n, power
from proofs_check.prover.outline import outline
from proofs_check.prover.theorems import STATED, Theorem
from proofs_check.report import explaining, proof_view
from proofs_check.running.proving import shared_lemma, theorem_of
from proofs_check.running.registry import find, select

t = z3.Real("t")


def test_a_side_condition_is_left_out_only_where_it_holds():
    def first_line(*given):
        return as_text(outline(Theorem(lambda: bernoulli(m=n), given, power(t) == power(t)))[0].words)

    assert first_line(n >= 1, t >= 2).startswith("1 + n·(t − 1) ≤ tⁿ and ")
    assert first_line(n >= 1, t >= -1).startswith("t ≥ 0 ⇒ 1 + n·(t − 1) ≤ tⁿ and ")


def test_every_outline_is_in_the_notation_and_cites_what_its_proof_rests_on():
    theorems = list(filter(None, map(theorem_of, select(["paper"]))))
    views = proof_view.with_all_cited(theorems)
    ours = [theorem.name for theorem in STATED if theorem.proof.__module__.startswith("proofs_check.")]
    assert sorted(views) == sorted(ours)

    def cited(name):
        direct = {line.cites for _, line in views[name].lines if line.cites}
        return {found for other in direct for found in ([other] if views[other].theorem.claim else cited(other))}

    for name, view in views.items():
        assert cited(name) == view.theorem.prove()[1].cited
        for _, line in view.lines:
            text = as_text(line.words)
            assert not re.search(r"power\(|sum\(|\bp\d|− 0\b|(?<![\w/−])1·|#|Term", text), text
            assert line.reason or line.cites or line.is_remark or re.match("Take|Suppose|Choose|If|Let", text), text


def test_lemma_3_5_fits_two_pages():
    text = explaining.text(explaining.claim_data(find("lemma-3.5"), steps=True))
    assert len(text.splitlines()) <= 100
    assert max(map(len, text.splitlines())) <= 100
    assert re.search(
        r"\n3  Vol\(⋃_k Q_k\) = Vol\(Q₀ ∖ Q₁\) \+ Vol\(⋃_k Q_\(k \+ 1\)\) +by the disjoint union rule", text
    )


def test_a_cited_lemma_can_be_opened(proofs_check):
    proof = json.loads(proofs_check("show", "first-ball", "--steps", "--json").stdout)["proof"]
    assert proof["concludes"] == "Vol(Q₀) < ∞ and Vol(Q₀) = 2ⁿ/n!"
    assert shared_lemma(proof["outline"][2]["cites"]).name == "ball-volume"
    assert "outline" not in json.loads(CliRunner().invoke(cli.show, ["first-ball", "--json"]).stdout)["proof"]
