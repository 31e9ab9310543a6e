"""Checking one claim: on drawn instances, against its false twin, and on its stored cases.

Instance i of a claim depends on the seed, the claim's id and i alone. Each function returns plain JSON
data, so that work can be split, stored and merged without changing a result.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactvol.numerals import decimal_text, fraction_text, jsonable
from proofs_check.language.comparison import Comparison
from proofs_check.language.draw import Draw
from proofs_check.language.instances import plain
from proofs_check.language.records import (
    Claim,
    Erratum,
    Instance,
    broken,
    call,
    can_call,
    comparisons,
    parameters,
    required,
)
from proofs_check.running.registry import Entry

Data = dict[str, Any]

# Draws allowed for each instance before it is given up as not meeting the hypotheses.
ATTEMPTS = 60
# Draws allowed when a kind of instance is aimed at. A kind that comes once in 100 is then missed once in e^20.
AIMED_ATTEMPTS = 2000
# A twin is hunted on at least this many instances, however few the claim itself runs on.
TWIN_INSTANCES = 400


def sides(check: Comparison) -> Data:
    left, right = fraction_text(check.left), fraction_text(check.right)
    return {"check": check.label, "left": left, "relation": check.relation, "right": right}


def sides_text(failure: Data) -> str:
    """A failure in one line."""
    return str(failure.get("error") or "{left} {relation} {right} is false".format_map(failure))


def first_failure(checks: Iterable[Comparison], seen: list[Comparison] | None = None) -> Data | None:
    """The first comparison that is false. An exception, or having nothing to compare, is a failure too."""
    seen = [] if seen is None else seen
    try:
        for check in checks:
            if not check.holds:
                return sides(check)
            seen.append(check)
    except Exception as error:
        return {"check": "an error", "error": f"{type(error).__name__}: {error}"}
    return None if seen else {"check": "an error", "error": "the conclusion compared nothing"}


def _aim(claim: Claim, index: int) -> str | None:
    """Every other instance is to be non-trivial. Between them the other kinds take turns with free draws."""
    if not claim.covers:
        return None
    first, *others = claim.covers
    turns = [*others, *[None] * max(len(others), 1)]
    return turns[index // 2 % len(turns)] if index % 2 else first


def draw_instance(claim: Claim, seed: int, index: int, without: str | None = None) -> Instance | None:
    """An instance that meets every hypothesis, except that it breaks `without` if one is named."""
    draw, aim, fitting = Draw(seed, claim.id, index), None if without else _aim(claim, index), None
    for _ in range(AIMED_ATTEMPTS if aim else ATTEMPTS):
        instance: Instance = plain(claim.draw(draw))
        for text, hypothesis in claim.given.items():
            if missing := required(hypothesis) - set(instance):
                raise TypeError(f"the hypothesis {text!r} names {min(missing)}, which is not drawn")
        if claim.broken_hypotheses(instance) == ([] if without is None else [without]):
            fitting = instance
            if aim is None or call(claim.covers[aim], instance):
                break
    return fitting


def _generator_failure(error: Exception) -> Data:
    return {"check": "an error", "error": f"drawing an instance raised {type(error).__name__}: {error}"}


def _summary(margins: list[Fraction | None]) -> Data:
    """How often a comparison held, its tightest margin, and its tightest margin above 0."""
    known = [margin for margin in margins if margin is not None]
    tightest = {"margin": min(known, default=None), "positive_margin": min(filter(None, known), default=None)}
    texts = {key: None if value is None else decimal_text(value, 3, "down") for key, value in tightest.items()}
    return {"count": len(margins), **texts}


def check_instances(claim: Claim, seed: int, indices: range) -> Data:
    """How many instances were checked, how many of each kind, a summary of each comparison, and the first failure."""
    checked, failure, coverage = 0, None, dict.fromkeys(claim.covers, 0)
    margins: dict[str, list[Fraction | None]] = {}
    for index in indices:
        try:
            instance = draw_instance(claim, seed, index)
            kinds = [kind for kind, test in claim.covers.items() if instance and call(test, instance)]
        except Exception as error:
            failure = _generator_failure(error)
            break
        if instance is None:
            continue
        checked += 1
        coverage |= {kind: coverage[kind] + 1 for kind in kinds}
        seen: list[Comparison] = []
        if failure := first_failure(claim.checks(instance), seen):
            failure |= {"instance": jsonable(instance), "index": index}
            break
        for check in seen:
            margins.setdefault(check.label, []).append(check.margin)
    checks = {label: _summary(found) for label, found in margins.items()}
    return {"instances": checked, "coverage": coverage, "checks": checks, "failure": failure}


def _twin_checks(claim: Claim, instance: Instance) -> Iterable[Comparison]:
    conclusion = claim.twin.conclusion
    if conclusion is None or {"left", "right"} & set(parameters(conclusion)):
        first = next(comparisons(claim.conclusion, instance))
        if conclusion is None:
            return [first]
        instance = instance | {"left": first.left, "right": first.right}
    return comparisons(conclusion, instance)


def refute_twin(claim: Claim, seed: int) -> Data:
    """The first instance on which the twin is false. An error refutes nothing."""
    tries = max(claim.instances, TWIN_INSTANCES)
    try:
        for index in range(tries):
            if (instance := draw_instance(claim, seed, index, claim.twin.without)) is not None:
                for check in _twin_checks(claim, instance):
                    if not check.holds:
                        return {"refuted": True, "tries": index + 1, "instance": jsonable(instance), **sides(check)}
    except Exception as error:
        return {"refuted": False, "error": f"{type(error).__name__}: {error}"}
    return {"refuted": False, "tries": tries}


def _unfair(entry: Entry, erratum: Erratum, instance: Instance) -> str | None:
    """Why the authors could reject the counterexample: it is not what their statement, section or proof is about."""
    own = [text for text, test in entry.claim.given.items() if not can_call(test, instance)]
    if entry.origin == "paper" and own:
        return f"the counterexample has no values for the hypothesis {own[0]}"
    if outside := broken({**entry.standing, **erratum.within}, instance):
        return f"the counterexample breaks what the paper assumes there: {', '.join(outside)}"
    lacking = [erratum.corrected] if isinstance(erratum.corrected, str) else []
    if (found := entry.claim.broken_hypotheses(instance)) != lacking:
        return f"the counterexample breaks the wrong hypotheses: {', '.join(found) or 'none'}"
    return None


def check_erratum(entry: Entry, erratum: Erratum) -> Data:
    """Confirm that the counterexample is fair, that the printed form fails on it, and that the correction holds."""
    instance = plain(erratum.counterexample)
    refutation = first_failure(comparisons(erratum.printed, instance))
    problem = _unfair(entry, erratum, instance)
    if refutation is None or "error" in refutation:
        problem = refutation["error"] if refutation else "the printed form holds on the stored counterexample"
    elif not problem and callable(erratum.corrected) and first_failure(comparisons(erratum.corrected, instance)):
        problem = "the corrected form fails on the stored counterexample"
    texts = {key: getattr(erratum, key) for key in ("name", "kind", "place", "says", "correction", "damage")}
    found = {"counterexample": jsonable(instance), "refutation": refutation, "problem": problem}
    return texts | {"sides": list(erratum.sides)} | found


def check_stored(entry: Entry) -> Data:
    """The claim's errata, and its checks that need no instance."""
    settled = [{"scope": s.scope, "failure": first_failure(comparisons(s.check, {}))} for s in entry.claim.settled]
    return {"errata": [check_erratum(entry, erratum) for erratum in entry.claim.errata], "settled": settled}
