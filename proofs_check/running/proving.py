"""The proofs as part of a run. z3 is loaded only once one is asked for."""

import re
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from exactvol.budget import Reporter
from exactvol.errors import InputError
from exactvol.formats.atomic import replace_files
from proofs_check.language.instances import instance_text
from proofs_check.running.ascii_text import in_ascii
from proofs_check.running.checking import Data, draw_instance
from proofs_check.running.registry import GROUPS, Entry, stated

if TYPE_CHECKING:
    from proofs_check.prover.theorems import Theorem

# A statement is evaluated on enough of its claim's first instances to meet each kind, and at least this many.
EVALUATED_INSTANCES = 10


@cache
def _proofs(group: str) -> dict[str, "Theorem"]:
    """A section's theorems by their claims; each claims module has its proofs beside it."""
    from proofs_check.prover.theorems import Theorem

    folder, names = GROUPS[group]
    paths = [f"proofs_check.claims.{folder}.{name}_proofs" for name in names]
    found = [value for path in paths if find_spec(path) for value in vars(import_module(path)).values()]
    return {value.claim: value for value in found if isinstance(value, Theorem) and value.claim}


def theorem_of(entry: Entry) -> "Theorem | None":
    return _proofs(entry.group).get(entry.claim.id) if entry.origin == "paper" else entry.own_proof


def _lemma_names() -> set[str]:
    """From the source text: a lemma is named after the function under its decorator."""
    root = Path(__file__).parent.parent
    paths = [*root.glob("prover/lemmas/*.py"), *root.glob("claims/*/*_proofs.py")]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    return {name.replace("_", "-") for name in re.findall(r"@lemma\(.*?def (\w+)", source, re.DOTALL)}


def shared_lemma(name: str) -> "Theorem | None":
    """A lemma of ours, under the name by which an outline cites it. A mistyped name must not pay for loading z3."""
    if all(theorem.name != name for theorem in stated()) and name not in _lemma_names():
        return None
    from proofs_check.prover.theorems import named

    for group in GROUPS:
        _proofs(group)
    return named(name)


def _evaluated(entry: Entry, theorem: "Theorem", seed: int) -> tuple[int, str | None]:
    """On how many instances the statement came out true, and what went wrong if anything did."""
    from proofs_check.prover.instances import evaluations, truth

    count = 0
    for index in range(max(EVALUATED_INSTANCES, 2 * len(entry.claim.covers))):
        if instance := draw_instance(entry.claim, seed, index):
            found = [truth(evaluation, theorem, theorem.concludes) for evaluation in evaluations(theorem, instance)]
            if False in found:
                return count, f"the proved statement is false at {instance_text(instance)}"
            count += True in found
    # A user's instances may all be too large for exact volumes, which is no fault of the proof.
    return count, None if count or entry.own_proof else "the proved statement could not be evaluated on any instance"


def described(theorem: "Theorem") -> Data:
    from proofs_check.prover.printing import text

    grounds = theorem.prove()[1]
    *given, concludes = map(text, theorem.formulas)
    return {
        "covers": theorem.part or "all",
        "corrected": False,
        "given": given,
        "concludes": concludes,
        "where": [definition.text() for definition in theorem.definitions],
        "idea": theorem.idea,
        "steps": len(grounds.steps),
        "rules": sorted(grounds.rules),
        "rests_on": sorted(grounds.cited),
        "evaluated": None,
    }


def _problem(theorem: "Theorem") -> str | None:
    from proofs_check.prover.failures import explained

    try:
        theorem.prove()
        if theorem.also_proves(theorem.twin):
            return "the proof also goes through for its false twin, so its hypotheses conflict or the twin is true"
    except Exception as error:
        return explained(error)
    return None


def check_proof(entry: Entry, seed: int | None = None) -> Data:
    """The claim's `proof` for the JSON, or None; and the `problem` with it, if any. A seed adds the instances."""
    if (theorem := theorem_of(entry)) is None:
        return {"proof": None, "problem": None}
    evaluated, problem = None, _problem(theorem)
    try:
        if not problem and seed is not None:
            evaluated, problem = _evaluated(entry, theorem, seed)
    except Exception as error:
        problem = f"evaluating the proved statement raised {type(error).__name__}: {error}"
    if problem:
        return {"proof": None, "problem": problem}
    corrected = any(erratum.kind == "statement" for erratum in entry.claim.errata)
    return {"proof": described(theorem) | {"corrected": corrected, "evaluated": evaluated}, "problem": None}


def is_proved(proof: Data | None) -> bool:
    return proof is not None and proof["covers"] == "all"


def supports(entry: Entry, proof: Data | None) -> list[str]:
    """The claims that its proof cites, and those that any part without a proof is taken to rest on."""
    return [*(proof["rests_on"] if proof else ()), *entry.claim.rests_on]


def export_smtlib(entries: list[Entry], folder: Path) -> int:
    """Write each step once, under the first of these claims that has it, and say how many there are."""
    from proofs_check.prover.printing import text

    files: dict[str, tuple[Path, bytes]] = {}
    for entry in entries:
        for number, step in enumerate(theorem.prove()[1].steps if (theorem := theorem_of(entry)) else (), 1):
            heading = f"; {entry.claim.id}, step {number}. It holds if this is unsat.\n; {text(step.goal)}\n"
            path = folder / f"{entry.claim.id}-{number:03}.smt2"
            files.setdefault(step.script, (path, (in_ascii(heading) + step.script).encode()))
    replace_files(dict(files.values()))
    return len(files)


def export_coq(entries: list[Entry], folder: Path, progress: Reporter) -> tuple[int, list[str]]:
    """Write the development. Gives the number of claims in it, and a warning for each step that Coq may reject."""
    from proofs_check.coq.development import Development
    from proofs_check.prover.printing import text

    if not (theorems := list(filter(None, map(theorem_of, entries)))):
        raise InputError("none of these claims has a proof to write; `proofs-check prove` lists those that have")
    development = Development()
    for position, theorem in enumerate(theorems):
        progress("finding hints for Coq", position / len(theorems))
        development.add(theorem)
    replace_files({folder / name: content.encode() for name, content in development.files().items()})
    warnings = [
        f"no hints were found for the step {text(goal)} of {theorem.name}; if Coq rejects it, split it in the proof"
        for theorem, goal in development.unhinted
    ]
    return sum(bool(theorem.claim) for theorem in development.names), warnings
