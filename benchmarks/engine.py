"""The engine on general polytopes beside PyNormaliz, and the command on the shapes that it finds by itself."""

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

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


def engine(seed: int, files: Path | None) -> bool:
    """Whether some method of Normaliz confirmed each value. If its own choice does not, the others are asked."""
    print_heading("General polytopes", "polytope", "exactvol", "Normaliz", "ratio")
    more = [] if files is None else list(_solids(files)) if files.is_dir() else [str(files)]
    ratios, agreed = [], True
    for name in [*families.FAMILIES, *more]:
        ours = needed(measuring.engine_worker("exactvol", seed, name, ALLOWANCE))
        theirs, remark = measuring.engine_worker("Normaliz", seed, name, ALLOWANCE), ""
        if not theirs or theirs.value != ours.value:
            others = (measuring.engine_worker(method, seed, name, SECOND_OPINION_SECONDS) for method in SECOND_OPINIONS)
            is_confirmed = any(other and other.value == ours.value for other in others)
            agreed &= is_confirmed or not theirs
            remark = ", wrong" if is_confirmed else ", differs"
        ratio = ours.seconds / (theirs.seconds if theirs else ALLOWANCE)
        is_counted = not theirs or max(ours.seconds, theirs.seconds) > COUNTED_FROM_SECONDS
        ratios += [ratio] * is_counted
        if is_counted or remark or name in families.FAMILIES:
            print_row(
                [
                    Path(name).name if name in more else name,
                    cell(ours),
                    cell(theirs, remark) if theirs else "-" if is_confirmed else "-, unconfirmed",
                    f"{ratio:.2f}" if theirs and ratio >= 0.01 else f"< {max(ratio, 0.01):.2f}",
                ]
            )
    click.echo(
        f"\nOver the {len(ratios)} cases that took either tool more than {COUNTED_FROM_SECONDS} s, the worst ratio is "
        f"{max(ratios):.2f} (goal {WORST_RATIO}), and the "
        f"geometric mean {geometric_mean(ratios):.2f} (goal {MEAN_RATIO})."
    )
    return agreed


def shapes() -> None:
    print_heading("Special shapes, as files", "polytope", "ours, command", "goal")
    for name, (family, goal) in families.SPECIAL.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "shape")).write_text(cdd_text(family(Draw("benchmark", name))))
            print_row([name, cell(needed(measuring.command(["volume", str(path)], 2 * goal + 5))), time_text(goal)])
