"""The engine on general polytopes beside PyNormaliz, and the command on the shapes that it finds by itself."""

import csv
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click

from benchmarks import families, measuring
from benchmarks.tables import cell, needed, print_heading, print_row, time_text
from exactvol.formats.cdd import cdd_text
from proofs_check.language.draw import Draw

# Seconds for either tool, and for each try at a second opinion.
ALLOWANCE, SECOND_OPINION_SECONDS = 60, 20
SECOND_OPINIONS = ("signed", "descent", "triangulation")
# The goal counts the cases that take either tool more than this: the highest ratio, and the geometric mean.
COUNTED_FROM_SECONDS, WORST_RATIO, MEAN_RATIO = 1, 1.5, 0.5


def _solids(folder: Path) -> Iterator[str]:
    """Its files, but for those that an expected.tsv says have no volume."""
    csv.field_size_limit(10**6)
    with open(folder / "expected.tsv") as file:
        yield from (
            str(folder / row["file"])
            for row in csv.DictReader(file, delimiter="\t")
            if row["expected"][0] in "123456789"
        )


class _Race(NamedTuple):
    cells: list[str]
    ratio: float
    is_counted: bool
    agreed: bool


def _race(seed: int, name: str) -> _Race:
    """If Normaliz's own choice of method does not confirm the value, the others are asked."""
    ours = needed(measuring.engine_worker("exactvol", seed, name, ALLOWANCE))
    theirs = measuring.engine_worker("Normaliz", seed, name, ALLOWANCE)
    others = (measuring.engine_worker(method, seed, name, SECOND_OPINION_SECONDS) for method in SECOND_OPINIONS)
    is_confirmed = any(other and other.value == ours.value for other in chain([theirs], others))
    ratio = ours.seconds / (theirs.seconds if theirs else ALLOWANCE)
    shown = f"{ratio:.2f}" if theirs and ratio >= 0.01 else f"< {max(ratio, 0.01):.2f}"
    if not theirs:
        return _Race([cell(ours), "-" if is_confirmed else "-, unconfirmed", shown], ratio, True, True)
    remark = "" if theirs.value == ours.value else ", wrong" if is_confirmed else ", differs"
    is_counted = max(ours.seconds, theirs.seconds) > COUNTED_FROM_SECONDS
    return _Race([cell(ours), cell(theirs, remark), shown], ratio, is_counted, is_confirmed)


def _table(title: str, seed: int, names: Iterable[str], files: list[str]) -> list[_Race]:
    """Of several files, only those that count or disagree get a row."""
    print_heading(title, "polytope", "exactvol", "Normaliz", "ratio")
    races = []
    for name in [*names, *files]:
        races.append(race := _race(seed, name))
        if name not in files or len(files) == 1 or race.is_counted or not race.agreed:
            print_row([Path(name).name if name in files else name, *race.cells])
    return races


def engine(seed: int, files: Path | None) -> bool:
    """Whether some method of Normaliz confirmed each value for which it had one."""
    more = [] if files is None else list(_solids(files)) if files.is_dir() else [str(files)]
    races = _table("General polytopes", seed, families.FAMILIES, more)
    ratios = [race.ratio for race in races if race.is_counted]
    click.echo(
        f"\nOver the {len(ratios)} cases that took either tool more than {COUNTED_FROM_SECONDS} s, the worst ratio is "
        f"{max(ratios):.2f} (goal {WORST_RATIO}), and the "
        f"geometric mean {geometric_mean(ratios):.2f} (goal {MEAN_RATIO})."
    )
    races += _table("Where Normaliz wins", seed, families.LOSSES, [])
    return all(race.agreed for race in races)


def shapes() -> None:
    print_heading("Special shapes, as files", "polytope", "ours, command", "goal")
    for name, (family, goal) in families.SPECIAL.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "shape")).write_text(cdd_text(family(Draw("benchmark", name))))
            print_row([name, cell(needed(measuring.command(["volume", str(path)], 2 * goal + 5))), time_text(goal)])
