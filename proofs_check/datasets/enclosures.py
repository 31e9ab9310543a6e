"""Certified bounds at sizes where no exact method reaches.

A case ends with the tolerance of its second method. For Monte Carlo it is about what 2 seconds of one core reach.
"""

from fractions import Fraction

import exactvol
from exactvol.errors import ExactVolError
from exactvol.numerals import decimal_text
from exactvol.results import Enclosure, Estimate
from proofs_check.datasets.dataset import SEED, Dataset
from proofs_check.judges.enclosures import spread_balls
from proofs_check.language.draw import Draw
from proofs_check.running.checking import Data

# The grid's work grows as n^1.5, and past this it takes longer than all the other records together.
MOST_GRID_WEIGHTS = 10_000
# Rounding to a few more digits than eps has adds little to the width, and this share of eps leaves room for it.
SPARE_DIGITS, AIM = 4, Fraction(99, 100)


def _ends(found: Enclosure, eps: str) -> Data:
    digits = len(str(Fraction(eps).denominator)) + SPARE_DIGITS
    lower, upper = decimal_text(found.lower, digits, "down"), decimal_text(found.upper, digits, "up")
    return {"eps": Fraction(eps), "lower_bound": lower, "upper_bound": upper, "method": found.method}


def _met(ends: Data, name: str, other: Enclosure | Estimate, eps: str) -> Data:
    """Nothing of `other` is stored, since samples may change with numpy's version."""
    if other.upper < Fraction(ends["lower_bound"]) or Fraction(ends["upper_bound"]) < other.lower:
        raise ExactVolError(f"{name} contradicts the bounds by {ends['method']}; run proofs-check to find the fault")
    return ends | {"confirmed_by": name, "confirmation": f"within {eps}"}


def _balls(draw: Draw, n: int, k: int, reach: str, eps: str, second_eps: str) -> Data:
    balls = spread_balls(draw, n, k, Fraction(reach))
    ends = _ends(exactvol.intersection_bounds(balls, AIM * Fraction(eps), method="laplace"), eps)
    checked = _met(ends, "monte-carlo", exactvol.estimate_volume(balls, SEED, eps=second_eps), second_eps)
    return {"n": n, "k": k, "balls": [(ball.centre, ball.radius) for ball in balls]} | checked


def _weights(draw: Draw, n: int, eps: str, second_eps: str) -> Data:
    a = [Fraction(draw.integer(1, 2**64)) for _ in range(n)]
    ends = _ends(exactvol.knapsack_dual_bounds(a, AIM * Fraction(eps), method="fourier"), eps)
    if n <= MOST_GRID_WEIGHTS:
        checked = _met(ends, "grid", exactvol.knapsack_dual_bounds(a, second_eps, method="grid"), second_eps)
    else:
        sampled = exactvol.estimate_volume(exactvol.KnapsackDual(a), SEED, eps=second_eps)
        checked = _met(ends, "monte-carlo", sampled, second_eps)
    return {"n": n, "a": a} | checked


FIELDS = {
    "n": "the dimension",
    "eps": "the upper bound is at most 1 + eps times the lower",
    "lower_bound": "a decimal that is at most the volume; `Fraction` reads it exactly",
    "upper_bound": "one that is at least the volume",
}
OF_BALLS = Dataset(
    "ball-bounds",
    "Certified bounds on the intersection of two to four L1 balls with centres of 40 bits.",
    {"k": "the number of balls", "balls": "a list of `[centre, radius]`", **FIELDS},
    [
        (30, 4, "0.75", "1e-2", "0.07"),
        (12, 3, "1", "1e-3", "0.012"),
        (12, 3, "0.65", "1e-3", "0.02"),
        (20, 3, "1", "1e-3", "0.02"),
        (20, 3, "0.52", "1e-3", "0.03"),
        (50, 3, "1", "1e-3", "0.05"),
        (50, 3, "0.52", "1e-3", "0.2"),
        (200, 3, "1", "1e-3", "0.35"),
        (200, 3, "0.52", "1e-3", "3"),
        (1000, 2, "1", "1e-6", "1"),
    ],
    _balls,
    released=(0, 10),
    confirmed_from=4,
)
OF_WEIGHTS = Dataset(
    "knapsack-dual-bounds",
    "Certified bounds on the volume of conv(±e_i, a) with weights of 64 bits.",
    {"a": "the weights", **FIELDS},
    [(1000, "1e-10", "1e-3"), (10_000, "1e-6", "1e-3"), (100_000, "1e-6", "0.25")],
    _weights,
    released=(0, 3),
    confirmed_from=4,
)
