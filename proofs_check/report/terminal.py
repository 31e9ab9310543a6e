"""A run, a failure and a claim, as text."""

import sys
import textwrap
from collections import Counter

from rich import box
from rich.console import Console
from rich.table import Table

from proofs_check.language.instances import instance_text
from proofs_check.running.checking import Data, check_erratum, sides_text
from proofs_check.running.registry import Entry

COLOURS = {"holds": "green", "erratum": "yellow", "failed": "bold red"}


def margin_text(summary: Data) -> str:
    """An identity has no margin. Where an inequality reached equality, the next tightest margin follows."""
    if summary["margin"] == "0":
        return f"0, then {summary['positive_margin']}" if summary["positive_margin"] else "0, always"
    return str(summary["margin"] or "identity")


def verdict(results: Data) -> str:
    claims = results["claims"]
    counts, errata = Counter(claim["status"] for claim in claims), sum(len(c["errata"]) for c in claims)
    return (
        f"{'Passed' if results['passed'] else 'FAILED'}: {len(claims)} claim{'s' * (len(claims) != 1)} on "
        f"{results['instances']:,} instances, seed {results['seed']}. {counts['holds']} held as stated, "
        f"{counts['erratum']} held once corrected ({errata} errat{'um' if errata == 1 else 'a'}), "
        f"{counts['failed']} failed."
    )


def failure_text(result: Data) -> str:
    """Why a claim failed: the exact instance, both sides, and how to see it again."""
    lines = [f"{result['id']} FAILED", *(f"  {problem}" for problem in result.get("problems", []))]
    if failure := result["failure"]:
        if "instance" in failure:
            lines.append(f"  instance  {instance_text(failure['instance'])}")
        if "error" in failure:
            lines.append(f"  error     {failure['error']}")
        else:
            lines.append(f"  check     {failure['check']}: left {failure['relation']} right")
            lines += [f"  left      {failure['left']}", f"  right     {failure['right']}"]
        if "replay" in failure:
            lines.append(f"  replay    {failure['replay']}")
    return "\n".join(lines)


def run_text(results: Data) -> str:
    table = Table("claim", "from", "status", "instances", "tightest margin", box=box.SIMPLE_HEAD, show_edge=False)
    table.columns[3].justify = "right"
    for claim in results["claims"]:
        status = f"[{COLOURS[claim['status']]}]{claim['status']}[/]"
        margin = "" if claim["status"] == "failed" else margin_text(claim)
        table.add_row(claim["id"], claim["origin"], status, f"{claim['instances']:,}", margin)
    console = Console(force_terminal=sys.stdout.isatty(), width=100)
    with console.capture() as captured:
        console.print(table)
    parts = ["\n".join(line.rstrip() for line in captured.get().splitlines())]
    parts += [failure_text(claim) for claim in results["claims"] if claim["status"] == "failed"]
    if corrected := [claim["id"] for claim in results["claims"] if claim["status"] == "erratum"]:
        parts.append(f"To read an erratum: proofs-check show {corrected[-1]}")
    return "\n\n".join([*parts, verdict(results)])


def describe(entry: Entry) -> Data:
    """A claim as `show --json` prints it. The errata's counterexamples are evaluated afresh."""
    claim = entry.claim
    return {
        "id": claim.id,
        "origin": entry.origin,
        "statement": claim.statement,
        "formula": claim.formula,
        "hypotheses": list(claim.given),
        "method": claim.method,
        "rests_on": list(claim.rests_on),
        "twin": claim.twin.statement,
        "settled": [settled.scope for settled in claim.settled],
        "errata": [check_erratum(claim, erratum) for erratum in claim.errata],
    }


def claim_text(entry: Entry) -> str:
    about = describe(entry)
    origins = {"paper": "Ando and Kijima, arXiv:1607.06173", "ours": "ours, not the paper's", "yours": "yours"}
    rows = [
        ("statement", about["statement"]),
        ("hypotheses", "; ".join(about["hypotheses"]) or "none"),
        ("method", about["method"]),
        *(("also settled", scope) for scope in about["settled"]),
        ("false twin", about["twin"]),
        ("rests on", ", ".join(about["rests_on"])),
    ]
    for erratum in about["errata"]:
        found = f"{instance_text(erratum['counterexample'])}: {erratum['problem'] or sides_text(erratum['refutation'])}"
        rows += [("", ""), ("erratum", erratum["place"]), ("printed", erratum["says"]), ("counterexample", found)]
        rows += [("correction", erratum["correction"]), ("damage", erratum["damage"])]
    lines = [
        textwrap.fill(text, 100, initial_indent=f"{label:16}", subsequent_indent=" " * 16, break_long_words=False)
        for label, text in rows
        if text or not label
    ]
    return "\n".join([f"{about['id']} ({origins[about['origin']]})", "", *lines])
