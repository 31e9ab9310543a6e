"""The results file of a long run: a header, then one line for each finished task, only ever appended."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from exactvol.errors import InputError
from exactvol.formats.atomic import replace_files
from proofs_check.running.checking import Data
from proofs_check.running.stored import load_marked, mark

FORMAT = "exactvol-results"


class ResultsFile:
    """`finished` maps a task's key to its outcome. Lines written by other code stay, and are not trusted."""

    def __init__(self, file: BinaryIO, lines: list[bytes], fingerprint: str) -> None:
        self._file, self._fingerprint = file, fingerprint
        self.finished: dict[str, Data] = {}
        self.stale = 0
        for line in lines:
            try:
                record = json.loads(line)
                if record["code"] == fingerprint:
                    self.finished[record["task"]] = record["outcome"]
                else:
                    self.stale += 1
            except (ValueError, KeyError, TypeError):
                continue  # cut short by a kill or a full disk, so its task runs again

    def add(self, key: str, outcome: Data) -> None:
        self._file.write(json.dumps({"task": key, "code": self._fingerprint, "outcome": outcome}).encode() + b"\n")
        self._file.flush()


def _header(path: Path) -> Data | None:
    if not path.exists() or not path.stat().st_size:
        return None
    with open(path, "rb") as file:
        header = load_marked(file.readline(), FORMAT, path)
    if not isinstance(header.get("seed"), int) or not isinstance(header.get("names"), list):
        raise InputError(f"the first line of {path} is damaged; give another --results file")
    return header


def stored_settings(path: Path) -> Data:
    """The seed, names and instance count of the run that began this file; empty for a new file."""
    return _header(path) or {}


@contextmanager
def open_results(path: Path, settings: Data, fingerprint: str) -> Iterator[ResultsFile]:
    """Begin a results file, or go on with one."""
    if (header := _header(path)) is None:
        replace_files({path: json.dumps(mark(FORMAT) | settings).encode() + b"\n"})
    elif header["seed"] != settings["seed"]:
        raise InputError(f"{path} holds a run with --seed {header['seed']}; use that seed, or another file")
    content = path.read_bytes()
    with open(path, "ab") as file:
        if not content.endswith(b"\n"):
            file.write(b"\n")
        yield ResultsFile(file, content.splitlines()[1:], fingerprint)
