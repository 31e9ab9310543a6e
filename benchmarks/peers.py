"""lrs and Normaliz as judges: a polytope in, an exact volume out. The tests use them too."""

import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial
from pathlib import Path

from exactvol.formats.cdd import cdd_text
from exactvol.formats.normaliz import normaliz_text
from exactvol.numerals import parse_number
from exactvol.shapes import Hull, Polytope

Runner = Callable[[Sequence[str]], str]

# Normaliz 3.9.4's descent, which it picks by itself, is wrong on some rational input. In machine integers
# its triangulation aborts on some slivers.
TRUSTED = ("--NoDescent", "--NoSignedDec", "--BigInt")


def output_of(command: Sequence[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def lrs_volume(polytope: Polytope, run: Runner = output_of) -> Fraction:
    """Inequalities take two runs, since lrs gives a volume only for points. Right for solids only: for a
    flat set lrs prints the volume of a projection."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shape")
        path.write_text(cdd_text(polytope))
        if not isinstance(polytope, Hull):
            body = run(["lrs", str(path)]).rpartition("\nbegin")[2].partition("\nend")[0]
            rows = [line for line in body.splitlines() if re.match(r"\s*1\s", line)]
            header = f"V-representation\nbegin\n{len(rows)} {polytope.ambient_dimension + 1} rational"
            path.write_text("\n".join(["shape", header, *rows, "end", "volume", ""]))
        return parse_number(re.findall(r"\*Volume=\s*(\S+)", run(["lrs", str(path)]))[-1])


def normaliz_report(text: str, options: Sequence[str] = TRUSTED, run: Runner = output_of) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shape.in").write_text(text)
        run(["normaliz", *options, str(Path(folder, "shape"))])
        return Path(folder, "shape.out").read_text()


def lattice_volume_in(report: str) -> Fraction:
    found = re.search(r"volume \(lattice normalized\) = (\S+)", report)
    return parse_number(found[1]) if found else Fraction(0)


def normaliz_volume(polytope: Polytope, options: Sequence[str] = TRUSTED, run: Runner = output_of) -> Fraction:
    """The Euclidean volume; 0 for a set that Normaliz finds flat, empty or unbounded."""
    n, report = polytope.ambient_dimension, normaliz_report(normaliz_text(polytope, ["Volume"]), options, run)
    return (
        lattice_volume_in(report) / factorial(n)
        if f"affine dimension of the polyhedron = {n} " in report
        else Fraction(0)
    )
