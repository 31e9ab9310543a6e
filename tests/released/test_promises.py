"""Programs written against a release keep working, and the files that it stored keep opening."""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.released import surface

STORED = Path(__file__).parent / "7b91a4a"
PINNED = json.loads((STORED / "surface.json").read_text())


@pytest.mark.parametrize("name", PINNED["python"])
def test_a_public_name_takes_the_same_calls(name):
    then, now = PINNED["python"][name], surface.python_names()[name]
    for key in ("names", "members", "bases"):
        assert set(then.get(key, ())) <= set(now.get(key, ()))
    if "positional" in then:
        assert now["positional"][: len(then["positional"])] == then["positional"]
        assert set(now["required"]) <= set(then["required"])
        assert then["defaults"].items() <= now["defaults"].items()


def test_no_command_option_choice_or_claim_is_gone():
    now = surface.options(surface.exactvol_command, "exactvol")
    now |= surface.options(surface.proofs_check_command, "proofs-check")
    for command, flags in PINNED["options"].items():
        assert set(flags) <= set(now[command])
    assert set(PINNED["claims"]["ids"]) <= set(surface.claim_ids())


@pytest.mark.parametrize("words", PINNED["results"], ids=lambda words: words[:70])
def test_a_result_is_the_same(words):
    assert PINNED["results"][words].items() <= surface.output(words).items()


@pytest.mark.parametrize("words", PINNED["keys"])
def test_no_json_key_is_gone(words):
    assert set(PINNED["keys"][words]) <= surface.keys(surface.output(words))


def test_its_data_folder_verifies(proofs_check, tmp_path):
    with tarfile.open(STORED / "data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    result = json.loads(proofs_check("data", "verify", "--json").stdout)
    assert {"folder": "data", "passed": True, "records": 1043, "differences": []}.items() <= result.items()


def holds_all_of(now, then):
    if isinstance(then, dict):
        return all(key in now and holds_all_of(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds_all_of, now, then))
    return now == then


def test_a_users_claims_resume_from_their_results_file_and_give_the_same_run(proofs_check, tmp_path):
    shutil.copy(STORED / "own_claims.txt", tmp_path / "own.py")
    shutil.copy(STORED / "own-results.jsonl", tmp_path / "r.jsonl")
    run = json.loads(proofs_check("run", "--claims", "own.py", "--results", "r.jsonl", "--json", code=1).stdout)
    assert holds_all_of(run, json.loads((STORED / "own-run.json").read_text()))
    assert (tmp_path / "r.jsonl").read_bytes().startswith((STORED / "own-results.jsonl").read_bytes())


def test_a_users_counterexample_still_fails(proofs_check):
    path = STORED / "own-counterexample.json"
    result = json.loads(proofs_check("replay", path, "--claims", STORED / "own_claims.txt", "--json", code=1).stdout)
    stored = json.loads(path.read_text())
    assert result.keys() >= {"id", "status", "instance", "failure"}
    assert (result["status"], result["instance"]) == ("failed", stored["instance"])
    assert all(result["failure"][key] == stored[key] for key in ("check", "left", "relation", "right"))
