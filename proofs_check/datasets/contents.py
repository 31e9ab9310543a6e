"""The bytes of every file in the data folder."""

import hashlib
import json
import textwrap

from exactvol.budget import Reporter
from proofs_check.datasets import convergence, enclosures, errata, special_shapes, volumes
from proofs_check.datasets.dataset import COMMON_FIELDS, SEED
from proofs_check.running.checking import Data
from proofs_check.running.stored import mark
from proofs_check.running.workers import locally

FORMAT = "exactvol-data"
# Which records a folder holds. Raise it when a release adds, confirms or withdraws any, and extend each `released`.
EDITION = 4
MANIFEST = "manifest.json"
README = "README.md"
README_TITLE = "# exactvol reference data"

DATASETS = (
    volumes.KNAPSACK_DUAL,
    volumes.TWO_BALLS,
    volumes.K_BALLS,
    volumes.FEW_VERTICES,
    volumes.LARGE_SET,
    special_shapes.SPECIAL_SHAPES,
    enclosures.OF_BALLS,
    enclosures.OF_WEIGHTS,
    convergence.STAIRCASE,
    convergence.SERIES,
    convergence.FPTAS,
    errata.ERRATA,
)

_INTRODUCTION = """
    Values for the polytopes of Ando and Kijima, arXiv:1607.06173. `proofs-check data regenerate`
    writes this folder, this page included, and `proofs-check data verify` recomputes every record.

    Each file is JSON Lines: one record on each line. A rational is a string, `"p/q"` or `"p"`, of fewer than
    4300 digits in each part, so `fractions.Fraction` reads it. Sizes such as `n` are JSON integers. With
    pandas, use `read_json(path, lines=True, dtype=False)`, or it turns long integers into floats.

    `manifest.json` holds `format`, `format_version`, the `edition` of the records, and for each file its
    `seed`, its number of `records` and its `sha256`. C(c, r) is the L1 ball with centre c and radius r.
    The project's docs/methods.md, docs/data.md and docs/bounds.md describe the methods by these names.
"""


def _record(task: tuple[int, int]) -> Data:
    return DATASETS[task[0]].record(task[1])


def all_records(jobs: int, progress: Reporter) -> dict[str, list[Data]]:
    """Compute the records of every file, the withdrawn ones too."""
    tasks = [(number, index) for number, dataset in enumerate(DATASETS) for index in range(len(dataset.cases))]
    records = {}
    for task, record in locally(_record, tasks, jobs):
        records[task] = record
        progress("computing records", len(records) / len(tasks))
    return {d.file: [records[number, index] for index in range(len(d.cases))] for number, d in enumerate(DATASETS)}


def data_files(records: dict[str, list[Data]]) -> dict[str, bytes]:
    files = {}
    for dataset in DATASETS:
        standing = (record for index, record in enumerate(records[dataset.file]) if index not in dataset.withdrawn)
        files[dataset.file] = "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in standing).encode()
    return files


def manifest(files: dict[str, bytes]) -> bytes:
    entries = {
        name: {"seed": SEED, "records": content.count(b"\n"), "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in files.items()
    }
    return (json.dumps(mark(FORMAT) | {"edition": EDITION, "files": entries}, indent=2) + "\n").encode()


def readme() -> bytes:
    sections = [("Every record", "", COMMON_FIELDS)]
    sections += [
        (f"`{d.file}`", f"{d.about} {len(d.cases) - len(d.withdrawn)} records.\n\n", dict(d.fields)) for d in DATASETS
    ]
    parts = [README_TITLE, textwrap.dedent(_INTRODUCTION).strip()]
    for title, about, fields in sections:
        rows = "\n".join(f"| `{name}` | {meaning.replace('|', chr(92) + '|')} |" for name, meaning in fields.items())
        parts.append(f"## {title}\n\n{about}| field | meaning |\n| --- | --- |\n{rows}")
    return ("\n\n".join(parts) + "\n").encode()
