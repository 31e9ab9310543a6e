"""One volume in a fresh process: `python -m benchmarks.engine_worker TOOL SEED FAMILY` prints its seconds and value.

FAMILY may be a file. TOOL is `exactvol`, `Normaliz`, or a method of Normaliz's. Loading either tool is not timed, and
for exactvol that includes numba and the compiled loops.
"""

import json
import sys
from fractions import Fraction
from importlib import import_module
from math import factorial
from time import perf_counter

import exactvol
from benchmarks.families import FAMILIES, LOSSES, stable_sets
from exactvol.engine.boundary import as_halfspaces, boundary, point_rows
from exactvol.engine.lattice_descent import lattice_descent_volume
from exactvol.engine.simplex import system_rows
from exactvol.numerals import fraction_text
from exactvol.shapes import Hull, Polytope
from exactvol.system import cores
from proofs_check.judges.cutoffs import constants
from proofs_check.judges.walks import signed_volume, triangulated_volume
from proofs_check.language.draw import Draw

OPTIONS = {
    "Normaliz": [],
    "signed": ["SignedDec"],
    "descent": ["Descent"],
    "triangulation": ["NoDescent", "NoSignedDec"],
}


def normaliz_volume(polytope: Polytope, options: list[str]) -> tuple[float, Fraction]:
    """As a cone graded by its first coordinate, which is the form in which Normaliz has all its methods."""
    normaliz, n = import_module("PyNormaliz_cpp"), polytope.ambient_dimension
    kind, rows = (
        ("cone", point_rows(polytope)) if isinstance(polytope, Hull) else ("inequalities", system_rows(polytope))
    )
    normaliz.NmzSetNumberOfNormalizThreads(cores())
    start = perf_counter()
    cone = normaliz.NmzCone(**{kind: list(map(list, rows))}, grading=[[1] + [0] * n])
    normaliz.NmzCompute(cone, ["Volume", *options])
    top, bottom = normaliz.NmzResult(cone, "Volume", RationalHandler=list)
    return perf_counter() - start, Fraction(top, bottom * factorial(n))


def load_loops() -> None:
    """Each way is called by name, since the engine would stop at the first that answers."""
    with constants({"engine.double_description.MATRIX_FROM_SECONDS": -1}):
        lattice_descent_volume(boundary(small := stable_sets(7)))
    triangulated_volume(small)
    signed_volume(as_halfspaces(small), True)


def main(tool: str, seed: str, family: str) -> None:
    make = (FAMILIES | LOSSES).get(family)
    polytope = make(Draw("benchmark", int(seed), family)) if make else exactvol.read_polytope(family)
    if tool == "exactvol":
        load_loops()
        start, volume = perf_counter(), exactvol.measure(polytope).volume
        seconds = perf_counter() - start
    else:
        seconds, volume = normaliz_volume(polytope, OPTIONS[tool])
    print(json.dumps({"seconds": seconds, "value": fraction_text(volume)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
