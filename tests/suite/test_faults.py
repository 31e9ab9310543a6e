"""The suite must be able to fail: each fault goes into a copy of the library, and a claim has to catch it."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

# The file under exactvol/, the right text, the faulty text, and the claim that must fail.
FAULTS = [
    ("algorithms/convolution.py", "ceil(4 * len(c) ** 2 / delta)", "int(4 * len(c) ** 2 / delta)", "algorithm-2"),
    ("algorithms/convolution.py", "ceil(2 * len(balls) *", "ceil(len(balls) *", "algorithm-3"),
    ("algorithms/convolution.py", "radius ** len(centre)", "radius", "theorem-6.1"),
    ("algorithms/staircase.py", "(left + right) // 2 for", "right for", "algorithm-2"),
    ("algorithms/staircase.py", "mpq(min(cells) > 0)", "mpq(min(cells) >= 0)", "ours-product"),
    ("algorithms/staircase.py", "tuple(ceil(x / step) for", "tuple(x // step for", "lemma-4.7"),
    ("algorithms/staircase_product.py", "2 * centre) // (2 * step)", "2 * centre) // (2 * step) + 1", "lemma-4.5"),
    (
        "algorithms/staircase_product.py",
        "count - cells[0] - low - start",
        "count + 1 - cells[0] - low - start",
        "lemma-4.8",
    ),
    ("algorithms/staircase_product.py", "start = max(-unit,", "start = max(-2 * unit,", "lemma-4.8"),
    ("algorithms/geometric_series.py", "overlap) / (1 - beta ** len(a))", "overlap) / (1 - beta)", "lemma-3.5"),
    ("algorithms/geometric_series.py", "(1 + eps) / (1 - beta", "1 / (1 - beta", "algorithm-1"),
    ("algorithms/geometric_series.py", "eps**2 / (4 * len(a))", "eps / (4 * len(a))", "algorithm-1"),
    ("algorithms/geometric_series.py", "for x in a], beta**k)", "for x in a], beta ** (k - 1))", "lemma-3.2"),
    ("algorithms/large_set.py", " / Fraction(2 * self.r) ** (n - 1)", "", "lemma-5.16"),
    ("paper.py", "return round(", "return int(", "lemma-5.16"),
    ("algorithms/large_set.py", "(2 * r + 1,", "(2 * r + 2,", "theorem-5.1"),
    ("algorithms/facet_enumeration.py", "abs(determinant)", "determinant", "theorem-7.1"),
    (
        "algorithms/facet_enumeration.py",
        "if height != 1:\n        return bool(height < 1)",
        "if True:\n        return height <= 1",
        "algorithm-4",
    ),
    ("algorithms/facet_enumeration.py", "to_fmpq(x - c)", "to_fmpq(x)", "algorithm-4"),
    ("exact/knapsack_dual.py", "[abs(x) for x in paced(", "[max(x, 0) + 1 for x in paced(", "ours-pyramids"),
    ("exact/subset_sums.py", "-(-target // unit)", "target // unit", "ours-pyramids"),
    ("exact/limb_sums.py", "carry >>= 32", "carry *= 0", "ours-pyramids"),
    ("exact/two_balls.py", "[abs(x - y) for", "[x - y for", "ours-two-balls"),
    ("exact/two_balls.py", "comb(n, j + 1)", "comb(n, j)", "lemma-4.2"),
    ("exact/few_vertices.py", "-sign if p % 2 else sign", "sign", "ours-gale"),
    ("engine/descent.py", "apex[0] * abs(row[j])", "abs(row[j])", "ours-engine"),
    ("engine/dictionary.py", "self.rows[i] > self.rows[k]", "self.rows[i] < self.rows[k]", "ours-bases"),
    ("engine/signed.py", "int(prod(found.multiples))", "1", "ours-signed-sum"),
    ("bounds/split_grid.py", "value - excess * step", "value", "ours-grid-bounds"),
    ("bounds/staircase.py", "M - n + 1, M", "M - n + 2, M", "ours-staircase-bounds"),
    ("bounds/fourier.py", "near * near * gain[0] / far", "near", "ours-fourier-bounds"),
    ("simplifying.py", "hull_dimension(shape)) < n", "hull_dimension(shape)) <= n", "ours-gale"),
    ("algorithms/convolution.py", "._replace(factor=factor)", "", "cross-two-balls"),
    ("paper.py", "round(instance.ratio(outer, inner))", "round(float(instance.ratio(outer, inner)))", "theorem-5.1"),
    ("bounds/fourier.py", "(total + tail * arb(0, 1))", "total", "ours-fourier-bounds"),
    ("exact/two_balls.py", "bits = len(lens.active) + 1", "bits = 64", "ours-two-balls"),
    (
        "bounding.py",
        "self.best.upper <= (1 + eps) * self.best.lower",
        "self.best.lower <= (1 + eps) * self.best.upper",
        "ours-staircase-bounds",
    ),
    ("bounds/laplace/series.py", "(total + rest)", "total", "ours-laplace-bounds"),
    ("bounds/laplace/series.py", " - lattice.aliases", "", "ours-laplace-bounds"),
    ("bounds/cosines.py", "3 * (1 + 2 * (sizes + length * small)) / length**2", "0", "ours-wave-bounds"),
    ("bounds/laplace/tail.py", "arb(2 * abs(", "arb(abs(", "ours-laplace-cones"),
    (
        "bounds/laplace/kernel.py",
        "inverse[2, p] >> HEIGHT_BITS) + 1",
        "inverse[2, p] >> HEIGHT_BITS) - 1",
        "ours-laplace-steps",
    ),
    ("algorithms/staircase_product.py", "+ shifts) + m", "+ shifts) + m // 2", "ours-product-padding"),
    ("medians.py", "len(free) - len(independent_rows(slopes))", "len(free) - 1", "ours-medians"),
    ("simplifying.py", "n if balls[0].radius else 0", "n if balls[0].radius else 1", "cross-hull"),
    ("relative.py", "int(scale) ** d,", "int(scale) * d,", "ours-relative"),
    ("recognising/slabs.py", "not divisor and bound < 0", "not divisor and bound <= -2", "ours-near-misses"),
    ("exact/cuts.py", "1 if least < low < most else len(sizes)", "1", "ours-cut-box"),
    ("bounds/split_grid.py", "value + slack, slack", "value, slack", "ours-grid-bounds"),
    ("bounds/split_grid.py", " + dropped / (2 << SHARE_BITS)", "", "ours-grid-bounds"),
    ("bounds/laplace/kernel.py", "other[2, p] >> BITS) + 3", "other[2, p] >> BITS) + 2", "ours-laplace-steps"),
    ("monte_carlo/tilting.py", "1 / safe - tail", "1 / safe + tail", "ours-tilted-factor"),
    ("monte_carlo/interval.py", "2 * len(ODDS) / risk", "len(ODDS) / risk", "ours-interval"),
    ("monte_carlo/separable.py", " - line.dot(own)", "", "ours-sampling-frames"),
    ("monte_carlo/tilted.py", "POSITION_DOUBT * blurs + self.least_doubt", "0 * blurs", "ours-tilted-weights"),
]


# The command, without the twin and the shrinking: they have tests of their own, and take far longer on faulty code.
# The instances go first, and the first that fails settles the matter, so the tasks after it are left empty.
RUN = """
from proofs_check import cli
from proofs_check.running import runner

def until_a_failure(execute, tasks, jobs):
    empty = None
    for task in sorted(tasks, key=lambda task: int(task.part.split(":")[0]) if ":" in task.part else 10**9):
        yield task, (outcome := empty or execute(task))
        if outcome.get("failure"):
            empty = dict(outcome, instances=0, checks={}, failure=None, errata=[], settled=[], proof=None, problem=None)
            empty["refuted"] = True

runner.shrink, runner.refute_twin = (lambda claim, failure: failure), (lambda claim, seed: {"refuted": True})
cli.locally = until_a_failure
cli.main()
"""


@pytest.mark.parametrize(("file", "right", "wrong", "claim"), FAULTS, ids=[f"{f[0]}:{f[2][:20]}" for f in FAULTS])
def test_a_fault_is_caught(file, right, wrong, claim, tmp_path):
    # The copy keeps the compiled code, which is made again only for the file that changes.
    shutil.copytree(ROOT / "exactvol", tmp_path / "exactvol", ignore=shutil.ignore_patterns("*.tmp*", "*.pyc.*"))
    path = tmp_path / "exactvol" / file
    source = path.read_text(encoding="utf-8")
    assert source.count(right) == 1
    path.write_text(source.replace(right, wrong), encoding="utf-8")
    command = [sys.executable, "-c", RUN, "run", claim, "--json", "-j", "1"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=240)
    assert (result.returncode, "Traceback" in result.stderr) == (1, False), result.stderr
    (found,) = json.loads(result.stdout)["claims"]
    assert found["failure"].keys() >= {"instance", "replay"} if found["failure"] else "is false" in found["problems"][0]
