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


def pyramid_sampler(a: Vector) -> Sampler:
    """For |a|₁ > 1."""
    n, excess = len(a), norm(a) - 1
    with working_precision(PRECISION):
        # A share above 1 leaves no pyramid, whatever its size.
        unit = 2 / to_arb(excess)
        exact = [(to_arb(abs(x)) * unit).min(2) for x in paced(a, WORK)]
    shares = np.array(list(map(float, exact)))
    tilt, chances = _tilt(shares), []
    with working_precision(PRECISION):
        ball = arb(2) ** n / arb.fac_ui(n)
        scale = ball * to_arb(excess) * (arb(tilt) - 1).exp() / tilt
        for share in paced(exact, WORK):
            odds = (-share * tilt).exp()
            scale *= (1 + odds) / 2
            chances.append(float(odds / (1 + odds)))
    borders = np.array(chances)

    def draw(generator: Any, count: int, is_compiled: bool) -> tuple[Array, Array]:
        numbers = generator.random((count, n))
        np.multiply(numbers < borders, shares, out=numbers)
        z = tilt * np.maximum(1 - numbers.sum(axis=1), 0)
        weights = np.minimum(z * np.exp(1 - z), 1)
        return weights, weights

    # Where it counts, the sum is off by at most (n + 2)·2^−52, and the weight moves at most e times as fast as z.
    return Sampler(draw, n, scale, ball, (n + 2) * (Fraction(tilt) + 1) / 2**49)
