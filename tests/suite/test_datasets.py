import hashlib
import json
import os
import re
import tarfile
import tomllib
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
from click.testing import CliRunner

import exactvol
from benchmarks.peers import lrs_volume, normaliz_volume
from exactvol.algorithms.large_set import reduction
from exactvol.rationals import vector
from exactvol.shapes import as_balls, ball_intersection, knapsack_dual
from proofs_check.cli import proofs_check as command
from proofs_check.datasets import contents, enclosures, errata, store, transcriptions
from proofs_check.datasets.dataset import COMMON_FIELDS, UNCONFIRMED, confirmed
from proofs_check.running.registry import catalogue
from tests.conftest import ROOT, needs, slow

DATA = ROOT / "data"


def records(name):
    return list(map(json.loads, (DATA / name).read_text().splitlines()))


def contents_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "dataset", [d for d in contents.DATASETS if d is not enclosures.OF_BALLS], ids=lambda d: d.name
)
def test_the_first_records_are_computed_again(dataset):
    stored = {record["id"]: record for record in records(dataset.file)}
    count = 1 if dataset is enclosures.OF_WEIGHTS else 8
    for index in [index for index in range(len(dataset.cases)) if index not in dataset.withdrawn][:count]:
        record = dataset.record(index)
        assert record == stored[record["id"]]


@slow
def test_regenerating_elsewhere_gives_the_same_bytes(proofs_check, tmp_path):
    elsewhere = os.environ | {
        "PYTHONHASHSEED": "4242",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }
    proofs_check("data", "regenerate", "--jobs", 3, env=elsewhere)
    assert contents_of(tmp_path / "data") == contents_of(DATA)


def test_size_fields_and_plain_loading():
    everything = [record for dataset in contents.DATASETS for record in records(dataset.file)]
    assert len({record["id"] for record in everything}) == len(everything) >= 1000
    assert sum(map(len, contents_of(DATA).values())) < 5 * 10**6
    for dataset in contents.DATASETS:
        frame = pd.read_json(DATA / dataset.file, lines=True, dtype=False)
        assert set(frame) == {*COMMON_FIELDS, *dataset.fields}
    for record in everything:
        assert record["confirmed_by"] != record["method"]
        assert all(Fraction(value) >= 0 for key, value in record.items() if key.endswith("volume"))
        if "exact" in record:
            assert Fraction(record["lower_bound"]) <= Fraction(record["value"]) <= Fraction(record["upper_bound"])


def test_every_erratum_is_listed_once_and_transcribed():
    listed = [(record["claim"], record["erratum"]) for record in records("errata.jsonl")]
    assert sorted(listed) == sorted((key, e.name) for key, entry in catalogue().items() for e in entry.claim.errata)
    assert sorted(listed) == sorted(transcriptions.TRANSCRIPTIONS)


@pytest.mark.parametrize("dataset", contents.DATASETS, ids=lambda d: d.name)
def test_no_standing_record_is_unconfirmed(dataset):
    assert not [record["id"] for record in records(dataset.file) if UNCONFIRMED.items() & record.items()]


@pytest.mark.parametrize("record", records("errata.jsonl"), ids=lambda record: record["id"])
def test_a_transcription_confirms_the_stored_sides_and_no_others(record):
    assert transcriptions.confirmation(record).items() <= record.items()
    changes = [{side: str(Fraction(record[side]) + Fraction(1, 10**60))} for side in ("left", "right")]
    if Fraction(record["left"]) <= Fraction(record["right"]):
        changes.append({"relation": "<="})
    for change in changes:
        with pytest.raises(exactvol.ExactVolError, match="contradicts"):
            transcriptions.confirmation(record | change)


@pytest.mark.parametrize("factor", [Fraction(1), Fraction(10, 12), Fraction(12, 10)], ids=str)
@pytest.mark.parametrize(
    ("dataset", "case", "bounds"),
    [
        (enclosures.OF_BALLS, (4, 2, "1", "1e-2", "0.15"), "intersection_bounds"),
        (enclosures.OF_WEIGHTS, (50, "1e-2", "0.15"), "knapsack_dual_bounds"),
    ],
    ids=["balls", "weights"],
)
def test_monte_carlo_stops_an_enclosure_that_is_off_by_more_than_the_tolerances(
    dataset, case, bounds, factor, monkeypatch
):
    def scaled(*args, **options):
        found = real(*args, **options)
        return exactvol.Enclosure(factor * found.lower, factor * found.upper, found.method)

    real, small = getattr(exactvol, bounds), replace(dataset, cases=[case])
    monkeypatch.setattr(exactvol, bounds, scaled)
    monkeypatch.setattr(enclosures, "MOST_GRID_WEIGHTS", 0)
    if factor == 1:
        record = small.record(0)
        assert (record["confirmed_by"], record["confirmation"]) == ("monte-carlo", "within 0.15")
        monkeypatch.setattr(enclosures, "SEED", 1)
        assert small.record(0) == record
    else:
        with pytest.raises(exactvol.ExactVolError, match=r"0001 cannot be computed: monte-carlo contradicts"):
            small.record(0)


def test_the_citation_and_the_constraints_are_those_of_this_version():
    assert f"version: {exactvol.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    pinned = set(re.findall(r"^([\w-]+)==", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert {re.match(r"[\w-]+", name)[0] for name in needed} <= pinned


def test_a_disagreement_is_not_recorded_as_a_confirmation():
    for other in (2, exactvol.Enclosure(Fraction(2), Fraction(3), "")):
        with pytest.raises(exactvol.ExactVolError, match="contradicts"):
            confirmed(1, "other", other)


SHAPES = {
    "knapsack_dual.jsonl": (9, lambda record: knapsack_dual(vector(record["a"], "a")), "volume"),
    "two_balls.jsonl": (5, lambda record: ball_intersection(as_balls(record["balls"])), "volume"),
    "k_balls.jsonl": (5, lambda record: ball_intersection(as_balls(record["balls"])), "volume"),
    "few_vertices.jsonl": (20, lambda record: exactvol.Hull(record["points"]), "volume"),
    "large_set.jsonl": (4, lambda record: ball_intersection(reduction(vector(record["a"], "a")).outer), "outer_volume"),
}


@needs("lrs", "normaliz")
@pytest.mark.parametrize("name", SHAPES)
def test_a_peer_confirms_every_small_record(name):
    most, shape, key = SHAPES[name]
    small = [record for record in records(name) if record["n"] <= most]
    assert len(small) >= 20
    for record in small:
        polytope, volume = shape(record), Fraction(record[key])
        peer = lrs_volume if volume and isinstance(polytope, exactvol.Hull) else normaliz_volume
        assert peer(polytope) == volume, record["id"]


@pytest.fixture
def folder(monkeypatch, tmp_path):
    """A data folder of the first five records of three datasets."""
    monkeypatch.setattr(
        contents, "DATASETS", [replace(d, cases=d.cases[:5], released=(4,)) for d in contents.DATASETS[:3]]
    )
    regenerate(tmp_path)
    return tmp_path


def regenerate(folder):
    return store.regenerate(folder, 1, lambda work, share: None)


def verify(folder):
    return CliRunner().invoke(command, ["data", "verify", str(folder), "--jobs", "1"], standalone_mode=False)


def test_verify_names_each_changed_record_even_with_matching_checksums(folder):
    assert verify(folder).return_value == 0
    path, manifest = folder / "knapsack_dual.jsonl", json.loads((folder / "manifest.json").read_text())
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join([lines[0].replace('"volume":"', '"volume":"1'), *lines[2:], lines[4], "{\n"]))
    manifest["files"][path.name]["sha256"] = hashlib.sha256(path.read_bytes()).hexdigest()
    (folder / "manifest.json").write_text(json.dumps(manifest))
    (folder / "k_balls.jsonl").unlink()
    result = verify(folder)
    assert result.return_value == 1
    for part in (
        "0001 differs in volume",
        "0002 is missing",
        "0005 appears twice",
        "line 6",
        "k_balls.jsonl",
    ):
        assert part in result.output
    assert "0003" not in result.output


def as_edition_1(folder, change=lambda lines: lines):
    """The folder as the first edition would have written it: four records, the first with no second method."""
    files = {}
    for dataset in contents.DATASETS:
        found = list(map(json.loads, (folder / dataset.file).read_text().splitlines()))
        found[0] |= UNCONFIRMED
        files[dataset.file] = "".join(json.dumps(record) + "\n" for record in change(found[:4])).encode()
        (folder / dataset.file).write_bytes(files[dataset.file])
    manifest = json.loads(contents.manifest(files))
    del manifest["edition"]
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_an_earlier_edition_verifies_with_notes(folder):
    as_edition_1(folder)
    result = verify(folder)
    assert result.return_value == 0
    assert all(part in result.output for part in ("1 newer record", "now have a second method", "all 12 records agree"))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda found: found[:3], "0004 is missing"),
        (lambda found: [found[0] | {"volume": "7/3"}, *found[1:]], "0001 differs in volume"),
        (lambda found: [found[0] | {"n": True}, *found[1:]], "0001 differs in n"),
        (lambda found: [found[0] | {"confirmed_by": "an oracle"}, *found[1:]], "0001 differs in confirmed_by"),
    ],
)
def test_an_earlier_edition_still_fails_on_a_change_that_its_manifest_hides(change, named, folder):
    as_edition_1(folder, change)
    result = verify(folder)
    assert result.return_value == 1
    assert named in result.output


def released_errata(release):
    with tarfile.open(ROOT / "tests/released" / release / "data.tar.xz") as archive:
        return archive.extractfile("data/errata.jsonl").read().splitlines(keepends=True)


@pytest.mark.parametrize(
    ("release", "edition", "change", "code", "named"),
    [
        ("7b91a4a", 1, lambda lines: lines, 0, "0001 is withdrawn"),
        ("7b91a4a", 1, lambda lines: [line.replace(b"224575", b"7") for line in lines], 1, "differs in left"),
        ("9d9891d", 2, lambda lines: [line.replace(b"49/50", b"7") for line in lines], 1, "0013 differs in right"),
        ("9d9891d", 2, lambda lines: [line for line in lines if b"errata-0013" not in line], 1, "0013 is missing"),
        ("9d9891d", 2, lambda lines: [released_errata("7b91a4a")[0], *lines], 1, "0001 is not in edition 2"),
    ],
)
def test_a_withdrawn_record_is_recomputed_and_belongs_to_its_editions(
    release, edition, change, code, named, tmp_path, monkeypatch
):
    monkeypatch.setattr(contents, "DATASETS", [errata.ERRATA])
    content = b"".join(change(released_errata(release)))
    (tmp_path / "errata.jsonl").write_bytes(content)
    manifest = json.loads(contents.manifest({"errata.jsonl": content})) | {"edition": edition}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    result = verify(tmp_path)
    assert result.return_value == code
    assert named in result.output


@pytest.mark.parametrize(("edition", "code", "named"), [(3, 0, "18 of its records now"), (4, 1, "in confirmed_by")])
def test_errata_may_be_unconfirmed_up_to_edition_3(edition, code, named, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "DATASETS", [errata.ERRATA])
    content = "".join(json.dumps(record | UNCONFIRMED) + "\n" for record in records("errata.jsonl")[:18]).encode()
    (tmp_path / "errata.jsonl").write_bytes(content)
    manifest = json.loads(contents.manifest({"errata.jsonl": content})) | {"edition": edition}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    result = verify(tmp_path)
    assert result.return_value == code
    assert named in result.output


def test_an_unknown_version_is_neither_verified_nor_replaced(proofs_check, tmp_path):
    (tmp_path / "manifest.json").write_text('{"format": "exactvol-data", "format_version": 99}')
    for action in ("verify", "regenerate"):
        assert "version 99" in proofs_check("data", action, ".", code=2).stderr
    assert len(contents_of(tmp_path)) == 1


def test_files_of_others_are_never_touched(folder):
    for name in ("README.md", "notes.txt"):
        (folder / name).write_text("precious")
    before = contents_of(folder)
    regenerate(folder)
    assert contents_of(folder) == before
    (folder / "manifest.json").unlink()
    (folder / "two_balls.jsonl").write_text("precious")
    with pytest.raises(exactvol.InputError, match="not one of our files"):
        regenerate(folder)


@pytest.mark.parametrize("failing_write", range(5))
def test_a_full_disk_leaves_the_old_files(failing_write, folder, monkeypatch):
    (folder / "knapsack_dual.jsonl").write_text("an older record\n")
    before, writes = contents_of(folder), iter(range(99))

    def fsync(descriptor):
        if next(writes) == failing_write:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(exactvol.ExactVolError, match="No space"):
        regenerate(folder)
    assert contents_of(folder) == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(("step", "count"), [("fsync", 0), ("fsync", 4), ("replace", 0), ("replace", 2)])
def test_a_kill_leaves_each_file_old_or_new_and_the_next_run_tidies_up(step, count, folder):
    new = contents_of(folder)
    for name in new.keys() - {"manifest.json", "README.md"}:
        (folder / name).write_text("old\n")
    if not (child := os.fork()):
        calls, real = iter(range(99)), getattr(os, step)
        setattr(os, step, lambda *args: os._exit(9) if next(calls) == count else real(*args))
        try:
            regenerate(folder)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    assert all((folder / name).read_bytes() in (b"old\n", content) for name, content in new.items())
    regenerate(folder)
    assert contents_of(folder) == new
