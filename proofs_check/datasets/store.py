"""Writing the data folder without harming what is there, and comparing it with a fresh computation."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

from exactvol.budget import Reporter
from exactvol.errors import InputError
from exactvol.formats.atomic import replace_files
from proofs_check.datasets import contents
from proofs_check.datasets.contents import FORMAT, MANIFEST, README
from proofs_check.datasets.dataset import UNCONFIRMED, Dataset
from proofs_check.running.checking import Data
from proofs_check.running.stored import load_marked

# A record's id, or None for the whole file, and what is wrong with it.
Finding = tuple[str | None, str]


class Note(str):
    """Something that a later release knows, and that is no fault of the folder."""


def _manifest(folder: Path) -> tuple[int, Data]:
    """The folder's edition, and its files. The first edition did not name itself."""
    data = load_marked((folder / MANIFEST).read_bytes(), FORMAT, folder / MANIFEST)
    edition, files = data.get("edition", 1), data.get("files")
    if edition not in range(1, contents.EDITION + 1):
        raise InputError(f"{folder} holds edition {edition!r} of the data; upgrade exactvol to open it")
    return int(edition), files if isinstance(files, dict) else {}


def _opens_with(path: Path, start: str) -> bool:
    with open(path, "rb") as file:
        return file.read(len(start)) == start.encode()


def regenerate(folder: Path, jobs: int, progress: Reporter) -> Data:
    """Rebuild the folder. A file is ours if the manifest lists it, or if it opens as ours do."""
    listed = _manifest(folder)[1] if (folder / MANIFEST).exists() else {}
    for dataset in contents.DATASETS:
        path = folder / dataset.file
        if path.exists() and dataset.file not in listed and not _opens_with(path, f'{{"id":"{dataset.name}-0'):
            raise InputError(f"{path} is not one of our files, and would be replaced; move it, or name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    data = contents.data_files(contents.all_records(jobs, progress))
    files = dict(data)
    if not (folder / README).exists() or _opens_with(folder / README, contents.README_TITLE):
        files[README] = contents.readme()
    files[MANIFEST] = contents.manifest(data)
    replace_files({folder / name: content for name, content in files.items()})
    return {"folder": str(folder), "files": list(files), "records": _count(data)}


def _count(files: dict[str, bytes]) -> int:
    return sum(content.count(b"\n") for content in files.values())


def _stored_records(content: bytes, problems: list[Finding]) -> dict[str, Data]:
    records: dict[str, Data] = {}
    for number, line in enumerate(content.splitlines(), 1):
        try:
            record = json.loads(line)
            if records.setdefault(str(record["id"]), record) is not record:
                problems.append((record["id"], "appears twice"))
        except (ValueError, KeyError, TypeError, RecursionError):
            problems.append((None, f"has no readable record on line {number}"))
    return records


def _compare(dataset: Dataset, stored: dict[str, Data], fresh: list[Data], edition: int) -> Iterator[Finding | Note]:
    """What an earlier edition could not know is a note. Everything else that differs is a problem."""
    newer, confirmed = 0, 0
    for index, expected in enumerate(fresh):
        name, record = expected["id"], stored.get(expected["id"])
        withdrawn = dataset.withdrawn.get(index)
        if record is None:
            if dataset.holds(index, edition):
                yield name, "is missing"
            elif not withdrawn:
                newer += 1
            continue
        has_gained = UNCONFIRMED.items() <= record.items() and expected["confirmed_by"] != "none"
        if has_gained and edition < dataset.confirmed_from:
            record, confirmed = record | {key: expected[key] for key in UNCONFIRMED}, confirmed + 1
        if keys := [key for key in expected | record if json.dumps(record.get(key)) != json.dumps(expected.get(key))]:
            yield name, f"differs in {', '.join(keys)}"
        if not dataset.holds(index, edition):
            yield name, f"is not in edition {edition}, which the manifest names"
        if withdrawn:
            yield Note(f"{name} is withdrawn: {withdrawn.reason}")
    yield from ((name, "is not one of our records") for name in sorted(stored.keys() - {r["id"] for r in fresh}))
    if newer:
        yield Note(f"this release has {newer} newer record{'s' * (newer > 1)}")
    if confirmed:
        yield Note(f"{confirmed} of its records now have a second method")


def verify(folder: Path, jobs: int, progress: Reporter) -> Data:
    """Recompute everything. The checksums are compared too, but nothing rests on them."""
    if not (folder / MANIFEST).is_file():
        raise InputError(
            f"{folder} has no {MANIFEST}; name the folder that holds the datasets, or make one with "
            f"`proofs-check data regenerate {folder}`"
        )
    edition, listed = _manifest(folder)
    fresh = contents.all_records(jobs, progress)
    current, differences, notes, files = contents.data_files(fresh), [], [], {}
    for dataset in contents.DATASETS:
        path, problems = folder / dataset.file, list[Finding]()
        if path.is_file():
            files[dataset.file] = content = path.read_bytes()
            stored = _stored_records(content, problems)
        else:
            stored = {}
        findings = list(_compare(dataset, stored, fresh[dataset.file], edition))
        notes += [{"file": dataset.file, "note": str(found)} for found in findings if isinstance(found, Note)]
        problems += [found for found in findings if not isinstance(found, Note)]
        if not path.is_file():
            problems = [(None, "is missing")] if problems else []
        elif edition == contents.EDITION and not problems and content != current[dataset.file]:
            problems.append((None, "has the right records, in other bytes"))
        entry = listed.get(dataset.file)
        if path.is_file() and not (
            isinstance(entry, dict) and entry.get("sha256") == hashlib.sha256(content).hexdigest()
        ):
            problems.append((None, "does not have the checksum in the manifest"))
        differences += [{"file": dataset.file, "id": name, "problem": problem} for name, problem in problems]
    if not differences and listed != json.loads(contents.manifest(files))["files"]:
        differences.append({"file": MANIFEST, "id": None, "problem": "lists other files, seeds or counts"})
    summary = {"folder": str(folder), "passed": not differences, "records": _count(files)}
    return summary | {"differences": differences, "notes": notes}
