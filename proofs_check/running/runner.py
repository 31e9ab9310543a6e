"""A run: cut the claims into tasks, have them done anywhere, and merge the outcomes in a fixed order."""

import platform
import shlex
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib.metadata import version
from typing import NamedTuple

import exactvol
from exactvol.budget import Reporter
from exactvol.errors import ExactVolError
from proofs_check.language.comparison import ASIDES
from proofs_check.running.checking import Data, check_instances, check_stored, refute_twin, sides_text
from proofs_check.running.proving import check_proof, is_proved
from proofs_check.running.registry import Entry, OwnFile, catalogue, code_fingerprint, select
from proofs_check.running.results_file import ResultsFile
from proofs_check.running.shrinking import shrink
from proofs_check.running.stored import mark

# The bound on false Monte Carlo alarms in a run counts on this.
MAX_INSTANCES = 1_000_000
# A claim's instances are cut into enough tasks to share out, and few enough to keep a results file short.
DEFAULT_TASKS, MOST_TASKS = 4, 500

# Memory is measured for the whole process, and a user's claims need not be safe for threads.
_ONE_AT_A_TIME = threading.Lock()


class Task(NamedTuple):
    """`part` is "stored", "twin", "proof", or a range of instances such as "0:25"."""

    claim: str
    part: str
    seed: int
    own: OwnFile | None
    fingerprint: str

    @property
    def key(self) -> str:
        return f"{self.claim} {self.part}"


@dataclass(frozen=True)
class Run:
    """Everything that a run's results depend on. `instances` replaces each claim's own count."""

    names: Sequence[str] = ()
    seed: int = 0
    instances: int | None = None
    own: OwnFile | None = None

    def tasks(self, entry: Entry) -> list[Task]:
        count = self.instances or entry.claim.instances
        size = max(entry.claim.instances // DEFAULT_TASKS, count // MOST_TASKS, 1)
        parts = ["stored", "twin", "proof", *(f"{start}:{min(start + size, count)}" for start in range(0, count, size))]
        return [Task(entry.claim.id, part, self.seed, self.own, code_fingerprint(self.own)) for part in parts]

    def command(self) -> str:
        words = ["proofs-check", "run", *self.names, "--seed", str(self.seed)]
        words += ["--instances", str(self.instances)] if self.instances else []
        return shlex.join(words + (["--claims", self.own.name] if self.own else []))


def execute(task: Task) -> Data:
    """Do one task, on whichever machine."""
    with _ONE_AT_A_TIME:
        if code_fingerprint(task.own) != task.fingerprint:
            raise ExactVolError("a worker runs other code than this command; install the same exactvol on all")
        entry = catalogue(task.own)[task.claim]
        if task.part == "stored":
            return check_stored(entry)
        if task.part == "proof":
            return check_proof(entry, task.seed)
        if task.part == "twin":
            return refute_twin(entry.claim, task.seed)
        return check_instances(entry.claim, task.seed, range(*map(int, task.part.split(":"))))


Dispatch = Callable[[Sequence[Task]], Iterator[tuple[Task, Data]]]


def _longest_first(tasks: Sequence[Task]) -> list[Task]:
    """So that no core is left alone with a long task. Stored checks and proofs cannot be cut, and are the longest;
    after them, a claim has few instances where each is slow."""

    def rank(task: Task) -> int:
        return 0 if task.part in ("stored", "proof") else catalogue(task.own)[task.claim].claim.instances

    return sorted(tasks, key=rank)


def perform(run: Run, dispatch: Dispatch, store: ResultsFile | None = None, progress: Reporter | None = None) -> Data:
    """The run's results, as `--json` prints them."""
    entries = select(run.names, run.own)
    tasks = [task for entry in entries for task in run.tasks(entry)]
    outcomes = {task.key: store.finished[task.key] for task in tasks if store and task.key in store.finished}
    for task, outcome in dispatch(_longest_first([task for task in tasks if task.key not in outcomes])):
        outcomes[task.key] = outcome
        if store:
            store.add(task.key, outcome)
        if progress:
            progress("checking claims", len(outcomes) / len(tasks))
    claims = [_merge(entry, [outcomes[task.key] for task in run.tasks(entry)]) for entry in entries]
    libraries = {name: version(name) for name in ("python-flint", "gmpy2", "sympy", "numpy", "z3-solver")}
    return mark("exactvol-run") | {
        "seed": run.seed,
        "command": run.command(),
        "versions": {"exactvol": exactvol.__version__, "python": platform.python_version(), **libraries},
        "passed": all(claim["status"] != "failed" for claim in claims),
        "instances": sum(claim["instances"] for claim in claims),
        "claims": claims,
    }


def _tightest(summaries: Sequence[Data]) -> Data:
    keys = ("margin", "positive_margin")
    return {key: min((s[key] for s in summaries if s[key]), key=Fraction, default=None) for key in keys}


def _gaps(coverage: dict[str, int], instances: int) -> Iterator[str]:
    """A run of fewer than two instances for each kind has no room for them all, and is not held to that."""
    for position, (kind, count) in enumerate(coverage.items()):
        if position == 0 and 2 * count < instances:
            yield f"too trivial: only {count} of {instances} instances are of the kind: {kind}"
        elif not count and instances >= 2 * len(coverage):
            yield f"too narrow: no instance is of the kind: {kind}"


def _merge(entry: Entry, outcomes: list[Data]) -> Data:
    claim, (stored, twin, proving, *parts) = entry.claim, outcomes
    summaries: dict[str, list[Data]] = {}
    for part in parts:
        for label, summary in part["checks"].items():
            summaries.setdefault(label, []).append(summary)
    checks = [
        {"check": label, "count": sum(summary["count"] for summary in found), **_tightest(found)}
        for label, found in summaries.items()
    ]
    instances = sum(part["instances"] for part in parts)
    failure = next((part["failure"] for part in parts if part["failure"]), None)
    problems = [f"erratum {e['name']}: {e['problem']}" for e in stored["errata"] if e["problem"]]
    problems += [f"{s['scope']}: {sides_text(s['failure'])}" for s in stored["settled"] if s["failure"]]
    problems += [proving["problem"]] if proving["problem"] else []
    if not instances and not failure:
        problems.append("no drawn instance met the hypotheses, so nothing was checked")
    coverage = {kind: sum(part["coverage"][kind] for part in parts) for kind in claim.covers}
    if not failure:
        problems += _gaps(coverage, instances)
    if not twin["refuted"] and not failure:
        reason = twin.get("error") or f"it survived {twin['tries']} instances"
        problems.append(f"too weak: the false twin ({claim.twin.statement}) was not refuted: {reason}")
    return {
        "id": claim.id,
        "origin": entry.origin,
        "status": "failed" if failure or problems else "erratum" if stored["errata"] else "holds",
        "as_printed": not failure and not any(erratum.changes_a_result for erratum in claim.errata),
        "proved": is_proved(proving["proof"]) and not failure and not problems,
        "proof": proving["proof"],
        "instances": instances,
        "coverage": coverage,
        **_tightest([check for check in checks if not check["check"].startswith(ASIDES)]),
        "checks": checks,
        "twin": {"statement": claim.twin.statement, **twin},
        "settled": stored["settled"],
        "errata": stored["errata"],
        "failure": shrink(claim, failure) if failure and "instance" in failure else failure,
        "problems": problems,
    }
