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
from proofs_check.running.checking import Data
from proofs_check.running.stored import load_marked


def _listed_files(folder: Path) -> Data:
    files = load_marked((folder / MANIFEST).read_bytes(), FORMAT, folder / MANIFEST).get("files")
    return files if isinstance(files, dict) else {}


def _opens_with(path: Path, start: str) -> bool:
    with open(path, "rb") as file:
        return file.read(len(start)) == start.encode()


def regenerate(folder: Path, jobs: int, progress: Reporter) -> Data:
    """Rebuild the folder. A file is ours if the manifest lists it, or if it opens as ours do."""
    listed = _listed_files(folder) if (folder / MANIFEST).exists() else {}
    for dataset in contents.DATASETS:
        path = folder / dataset.file
        if path.exists() and dataset.file not in listed and not _opens_with(path, f'{{"id":"{dataset.name}-0001"'):
            raise InputError(f"{path} is not one of our files, and would be replaced; move it, or name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    data = contents.data_files(jobs, progress)
    files = dict(data)
    if not (folder / README).exists() or _opens_with(folder / README, contents.README_TITLE):
        files[README] = contents.readme()
    files[MANIFEST] = contents.manifest(data)
    replace_files({folder / name: content for name, content in files.items()})
    return {"folder": str(folder), "files": list(files), "records": _count(data)}


def _count(files: dict[str, bytes]) -> int:
    return sum(content.count(b"\n") for content in files.values())


def _record_differences(stored: bytes, fresh: bytes) -> Iterator[tuple[str | None, str]]:
    expected = {record["id"]: record for record in map(json.loads, fresh.splitlines())}
    seen = set()
    for number, line in enumerate(stored.splitlines(), 1):
        try:
            record = json.loads(line)
            name = str(record["id"])
        except (ValueError, KeyError, TypeError, RecursionError):
            yield None, f"has no readable record on line {number}"
            continue
        if name in seen or name not in expected:
            yield name, "appears twice" if name in seen else "is not one of our records"
        elif keys := [key for key in {**expected[name], **record} if record.get(key) != expected[name].get(key)]:
            yield name, f"differs in {', '.join(keys)}"
        seen.add(name)
    yield from ((name, "is missing") for name in expected if name not in seen)


def _file_differences(path: Path, fresh: bytes, entry: object) -> Iterator[tuple[str | None, str]]:
    if not path.is_file():
        yield None, "is missing"
        return
    if (stored := path.read_bytes()) != fresh:
        yield from list(_record_differences(stored, fresh)) or [(None, "has the right records, in other bytes")]
    if not isinstance(entry, dict) or entry.get("sha256") != hashlib.sha256(stored).hexdigest():
        yield None, "does not have the checksum in the manifest"


def verify(folder: Path, jobs: int, progress: Reporter) -> Data:
    """Recompute everything. The checksums are compared too, but nothing rests on them."""
    if not (folder / MANIFEST).is_file():
        raise InputError(
            f"{folder} has no {MANIFEST}; name the folder that holds the datasets, or make one with "
            f"`proofs-check data regenerate {folder}`"
        )
    listed, fresh = _listed_files(folder), contents.data_files(jobs, progress)
    differences = [
        {"file": name, "id": record, "problem": problem}
        for name, content in fresh.items()
        for record, problem in _file_differences(folder / name, content, listed.get(name))
    ]
    if not differences and listed != json.loads(contents.manifest(fresh))["files"]:
        differences.append({"file": MANIFEST, "id": None, "problem": "lists other files, seeds or counts"})
    return {"folder": str(folder), "passed": not differences, "records": _count(fresh), "differences": differences}
