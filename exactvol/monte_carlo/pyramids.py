"""A knapsack dual in high dimension, by the pyramids over random facets of the unit ball.

Flip each sign of a with chance 1/2, and let s_i = 2|a_i| / (|a|₁ − 1). The pyramids add (|a|₁ − 1)·E(1 − Σ s_i)₊ times
the ball's volume, with the sum over the flipped i. Tilted by Z, sign i flips with chance 1/(1 + e^(Z·s_i)). Then with
z = Z·(1 − Σ s_i), the weight z₊·e^(1 − z) lies in [0, 1], and the factor is e^(Z − 1)/Z · Π (1 + e^(−Z·s_i))/2.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from exactvol.budget import paced
from exactvol.monte_carlo.estimate import Sampler
from exactvol.monte_carlo.interval import PRECISION
from exactvol.monte_carlo.separable import WORK, Array
from exactvol.rationals import Vector, norm, to_arb
from exactvol.settings import working_precision

# Z is found to a millionth of its range, which is far closer than the factor can tell.
HALVINGS = 20


def _tilt(shares: Array) -> float:
    """The factor is least where 1/Z + Σ s_i·chance_i = 1, and each term of that sum is below 1/Z."""
    low, high = 1.0, len(shares) + 1.0
    for _ in range(HALVINGS + len(shares).bit_length()):
        odds = np.exp(-(middle := (low + high) / 2) * shares)
        low, high = (middle, high) if 1 / middle + (shares * odds / (1 + odds)).sum() > 1 else (low, middle)
    return low


class Pyramids:
    """The tables for one a with |a|₁ > 1. Sign i flips if its uniform number is below `borders[i]`."""

    def __init__(self, a: Vector) -> None:
        n, excess = len(a), norm(a) - 1
        with working_precision(PRECISION):
            # A share above 1 leaves no pyramid, whatever its size.
            unit = 2 / to_arb(excess)
            exact = [(to_arb(abs(x)) * unit).min(2) for x in paced(a, WORK)]
        self.shares = np.array(list(map(float, exact)))
        self.tilt, chances = _tilt(self.shares), []
        with working_precision(PRECISION):
            self.ball = arb(2) ** n / arb.fac_ui(n)
            self.factor = self.ball * to_arb(excess) * (arb(self.tilt) - 1).exp() / self.tilt
            for share in paced(exact, WORK):
                odds = (-share * self.tilt).exp()
                self.factor *= (1 + odds) / 2
                chances.append(float(odds / (1 + odds)))
        self.borders = np.array(chances)

    def weights(self, numbers: Array) -> Array:
        """The weight of each row of uniform numbers."""
        np.multiply(numbers < self.borders, self.shares, out=numbers)
        z = self.tilt * np.maximum(1 - numbers.sum(axis=1), 0)
        return np.minimum(z * np.exp(1 - z), 1)

    def draw(self, generator: Any, count: int, is_compiled: bool) -> tuple[Array, Array]:
        weights = self.weights(generator.random((count, len(self.shares))))
        return weights, weights


def pyramid_sampler(a: Vector) -> Sampler:
    tables, n = Pyramids(a), len(a)
    # Where it counts, the sum is off by at most (n + 2)·2^−52, and the weight moves at most e times as fast as z.
    return Sampler(tables.draw, n, tables.factor, tables.ball, (n + 2) * (Fraction(tables.tilt) + 1) / 2**49)
