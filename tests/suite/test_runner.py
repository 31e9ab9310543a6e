import csv
import json
import os
import re
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from proofs_check.running.registry import catalogue, select
from tests.conftest import PROOFS_CHECK, ROOT

STATEMENTS = ROOT.parent / "shared/paper/statements.tsv"
OWN = """
from fractions import Fraction
from proofs_check import Twin, at_most, claim, equal
from proofs_check.language.records import Erratum, Settled

def draw(d):
    return {"a": [Fraction(d.integer(0, 999), 7) for _ in range(d.integer(3, 9))]}

def state(name, conclusion, twin=lambda a: at_most(sum(a), 0), **more):
    return claim(name, name, draw=more.pop("draw", draw), twin=Twin("twin", twin), **more)(conclusion)

def true(a):
    return at_most(max(a), sum(a))

def erratum(printed, corrected):
    return [Erratum("e", "", "", "", "", {"a": (1, 1)}, printed, corrected)]

false = state("false", lambda a: at_most(sum(a), max(a)))
fine = state("fine", true)
weak = state("weak", true, twin=true)
vacuous = state("vacuous", true, given={"never": lambda a: min(a) < 0}, instances=8)
floating = state("floating", lambda a: at_most(0.5, 1))
silent = state("silent", lambda a: [])
boolean = state("boolean", lambda a: True)
crashing = state("crashing", lambda a: at_most(a[99], 1))
bad_draw = state("bad-draw", true, draw=lambda d: {"a": [0.5]})
misnamed = state("misnamed", true, given={"b": lambda b: b > 0})
unsettled = state("unsettled", true, settled=[Settled("scope", lambda: equal(1, 2))])
no_erratum = state("no-erratum", true, errata=erratum(true, true))
narrow = state("narrow", true, covers={"any": lambda a: True, "negative": lambda a: min(a) < 0}, instances=8)
trivial = state("trivial", true, covers={"long": lambda a: len(a) > 9}, instances=8)
unfair = state("unfair", true, errata=[Erratum("e", "", "", "", "", {"a": (1, 1)}, lambda a: equal(a[0], 0), true,
                                               within={"unequal": lambda a: a[0] != a[1]})])
bad_fix = state("bad-fix", true, errata=erratum(lambda a: equal(a[0], 0), lambda a: equal(a[0], 0)))
"""


def test_the_claims_are_the_papers_statements():
    ids = {entry.claim.id for entry in select(["paper"])}
    assert len(ids) == 51
    if STATEMENTS.exists():
        with open(STATEMENTS) as file:
            assert ids == {row["id"] for row in csv.DictReader(file, delimiter="\t")}


def test_records_are_complete_and_rest_on_real_claims_without_cycles():
    claims = {key: entry.claim for key, entry in catalogue().items()}
    assert sum(claim.instances for claim in claims.values()) >= 10_000
    for claim in claims.values():
        assert claim.formula and claim.method
        assert claim.twin.without in claim.given if claim.twin.without else claim.twin.conclusion
    grounded = set()
    while ready := {key for key, claim in claims.items() if set(claim.rests_on) <= grounded} - grounded:
        grounded |= ready
    assert grounded == set(claims)


def test_results_depend_on_the_seed_and_not_on_jobs(proofs_check):
    words = ["run", "--json", "--instances", 12, "section-7"]
    one, two = (proofs_check(*words, "lemma-4.8", "cross-hull", "-j", jobs).stdout for jobs in (1, 3))
    assert one == two
    other = json.loads(proofs_check(*words, "--seed", 5, "-j", 1).stdout)["claims"]
    assert len(other) == 2 and not any(claim in json.loads(one)["claims"] for claim in other)
    assert [(c["id"], c["status"], c["instances"]) for c in json.loads(one)["claims"]] == [
        ("lemma-4.8", "holds", 12),
        ("theorem-7.1", "holds", 12),
        ("algorithm-4", "erratum", 12),
        ("cross-hull", "holds", 12),
    ]


def test_every_way_to_be_wrong_or_empty_fails(proofs_check, tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    claims = json.loads(proofs_check("run", "--claims", "own.py", "--json", code=1).stdout)["claims"]
    assert len(claims) == 16
    assert [claim["id"] for claim in claims if claim["status"] != "failed"] == ["fine"]
    problems = {claim["id"]: " ".join(claim["problems"]) for claim in claims}
    assert "too weak" in problems["weak"]
    assert "no drawn instance" in problems["vacuous"]
    assert "no instance is of the kind: negative" in problems["narrow"]
    assert "only 0 of 8" in problems["trivial"]
    assert "assumes there: unequal" in problems["unfair"]


def test_a_failure_is_shrunk_saved_and_replayed(proofs_check, tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    text = proofs_check("run", "false", "--claims", "own.py", code=1).stdout
    assert re.search(r"instance +a = \(1, 1\)\n.*\n +left +2\n +right +1\n", text)
    words = re.search(r"replay +proofs-check (.*)", text)[1].split()
    assert "a = (1, 1)" in proofs_check(*words, code=1).stdout
    assert "--claims own.py" in proofs_check(*words[:2], code=2).stderr
    (tmp_path / "own.py").write_text(OWN.replace("at_most(sum(a), max(a))", "true(a)"))
    assert "holds" in proofs_check(*words).stdout


def test_files_of_format_version_1_open(proofs_check, tmp_path):
    assert "holds" in proofs_check("replay", ROOT / "tests/released/7b91a4a/counterexample-v1.json").stdout
    stored = (ROOT / "tests/released/7b91a4a/results-v1.jsonl").read_text()
    (tmp_path / "r.jsonl").write_text(stored)
    result = json.loads(proofs_check("run", "--results", "r.jsonl", "--json").stdout)
    assert (result["seed"], [claim["id"] for claim in result["claims"]]) == (3, ["lemma-3.7"])
    assert (tmp_path / "r.jsonl").read_text().startswith(stored)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"format_version": 99}, "version 99"),
        ({"format": "other"}, "not an exactvol-counterexample"),
        ({"instance": {"a": ["1"]}}, "no value for"),
        ({"instance": {"a": ["1"], "beta": "2", "k": 1}}, "0 < beta < 1"),
        ({"instance": {"a": "1", "beta": 0.5, "k": 1}}, "strings"),
    ],
)
def test_a_file_that_cannot_be_replayed(change, named, proofs_check, tmp_path):
    stored = json.loads((ROOT / "tests/released/7b91a4a/counterexample-v1.json").read_text())
    (tmp_path / "c.json").write_text(json.dumps(stored | change))
    assert named in proofs_check("replay", "c.json", code=2).stderr


def test_show_and_unknown_ids(proofs_check):
    text = proofs_check("show", "Lemma 5.16").stdout
    assert all(part in text for part in ("hypotheses", "method", "the printed formula is 320 and the count is 1"))
    assert "did you mean lemma-4.8" in proofs_check("run", "lema-4.8", code=2).stderr
    assert "did you mean corollary-5.15" in proofs_check("show", "lemma-5.15", code=2).stderr


def test_a_results_file_is_never_someone_elses_or_another_seeds(proofs_check, tmp_path):
    (tmp_path / "notes.txt").write_text("precious")
    proofs_check("run", "lemma-3.7", "--results", "notes.txt", code=2)
    assert (tmp_path / "notes.txt").read_text() == "precious"
    proofs_check("run", "observation-5.2", "--results", "r.jsonl")
    assert "--seed 0" in proofs_check("run", "--results", "r.jsonl", "--seed", 1, code=2).stderr


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("gave up waiting")


def lines_in(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


# While the file `hold` exists, one task writes its process id to `held` and waits. So the run is surely still going
# when it is stopped.
HELD = """
import os, pathlib, time
from proofs_check import Twin, at_most, claim, equal
from proofs_check.language.records import Settled

def wait():
    if os.path.exists("hold"):
        pathlib.Path("held").write_text(f"{os.getpid()}\\n")
    deadline = time.monotonic() + 240
    while os.path.exists("hold") and time.monotonic() < deadline:
        time.sleep(0.02)
    return equal(1, 1)

@claim("held", "", draw=lambda draw: {"x": draw.fraction()}, twin=Twin("", lambda x: equal(x, 0)),
       settled=[Settled("it waits", wait)], instances=40)
def held(x):
    return at_most(x * x, x)
"""
SWEEP = ["run", "lemma-3.7", "problem-1", "held", "--claims", "held.py", "--instances", "100", "--json"]


def hold_the_sweep(folder):
    (folder / "held.py").write_text(HELD)
    (folder / "hold").touch()


@cache
def undisturbed_sweep():
    with TemporaryDirectory() as folder:
        Path(folder, "held.py").write_text(HELD)
        return subprocess.check_output([*PROOFS_CHECK, *SWEEP], cwd=folder, text=True, timeout=240)


@pytest.mark.skipif(sys.platform != "linux", reason="uses signals")
@pytest.mark.parametrize("how", [signal.SIGINT, getattr(signal, "SIGKILL", None)], ids=["ctrl-c", "kill"])
def test_an_interrupted_run_leaves_no_worker_and_resumes(how, proofs_check, tmp_path):
    path = tmp_path / "r.jsonl"
    hold_the_sweep(tmp_path)
    process = subprocess.Popen(
        [*PROOFS_CHECK, *SWEEP, "-j", "2", "--results", path],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: lines_in(path) > 4 and lines_in(tmp_path / "held"))
    assert len(psutil.Process(process.pid).children()) == 2
    os.kill(process.pid, how)
    # The workers share the pipe, so it closes only when they are gone too.
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode in (130, -9)
    path.write_bytes(path.read_bytes() + b'{"task": "cut sh')
    done = lines_in(path) - 1
    (tmp_path / "hold").unlink()
    resumed = proofs_check(*SWEEP, "--results", path)
    assert f"{done} tasks are done" in resumed.stderr
    assert resumed.stdout == undisturbed_sweep()
    tasks = re.findall(r'"task": "([^"]*)",', path.read_text())
    assert done < len(tasks) == len(set(tasks))
