"""The bytes of every file in the data folder."""

import hashlib
import json
import textwrap

from exactvol.budget import Reporter
from proofs_check.datasets import convergence, errata, volumes
from proofs_check.datasets.dataset import COMMON_FIELDS, SEED
from proofs_check.running.stored import mark
from proofs_check.running.workers import locally

FORMAT = "exactvol-data"
MANIFEST = "manifest.json"
README = "README.md"
README_TITLE = "# exactvol reference data"

DATASETS = (
    volumes.KNAPSACK_DUAL,
    volumes.TWO_BALLS,
    volumes.K_BALLS,
    volumes.FEW_VERTICES,
    volumes.LARGE_SET,
    convergence.STAIRCASE,
    convergence.SERIES,
    convergence.FPTAS,
    errata.ERRATA,
)

_INTRODUCTION = """
    Exact values for the polytopes of Ando and Kijima, arXiv:1607.06173. `proofs-check data regenerate`
    writes this folder, this page included, and `proofs-check data verify` recomputes every record.

    Each file is JSON Lines: one record on each line. A rational is a string, `"p/q"` or `"p"`, of fewer than
    4300 digits in each part, so `fractions.Fraction` reads it. Sizes such as `n` are JSON integers. With
    pandas, use `read_json(path, lines=True, dtype=False)`, or it turns long integers into floats.

    `manifest.json` holds `format`, `format_version`, and for each file its `seed`, its number of `records`
    and its `sha256`. C(c, r) is the L1 ball with centre c and radius r. The project's docs/methods.md and
    docs/bounds.md describe the methods by these names.
"""


def _line(task: tuple[int, int]) -> str:
    return json.dumps(DATASETS[task[0]].record(task[1]), separators=(",", ":")) + "\n"


def data_files(jobs: int, progress: Reporter) -> dict[str, bytes]:
    """Compute every record."""
    tasks = [(number, index) for number, dataset in enumerate(DATASETS) for index in range(len(dataset.cases))]
    lines = {}
    for task, line in locally(_line, tasks, jobs):
        lines[task] = line
        progress("computing records", len(lines) / len(tasks))
    return {
        dataset.file: "".join(lines[number, index] for index in range(len(dataset.cases))).encode()
        for number, dataset in enumerate(DATASETS)
    }


def manifest(files: dict[str, bytes]) -> bytes:
    entries = {
        name: {"seed": SEED, "records": content.count(b"\n"), "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in files.items()
    }
    return (json.dumps(mark(FORMAT) | {"files": entries}, indent=2) + "\n").encode()


def readme() -> bytes:
    sections = [("Every record", "", COMMON_FIELDS)]
    sections += [(f"`{d.file}`", f"{d.about} {len(d.cases)} records.\n\n", dict(d.fields)) for d in DATASETS]
    parts = [README_TITLE, textwrap.dedent(_INTRODUCTION).strip()]
    for title, about, fields in sections:
        rows = "\n".join(f"| `{name}` | {meaning.replace('|', chr(92) + '|')} |" for name, meaning in fields.items())
        parts.append(f"## {title}\n\n{about}| field | meaning |\n| --- | --- |\n{rows}")
    return ("\n\n".join(parts) + "\n").encode()
