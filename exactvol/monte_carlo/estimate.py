"""From samples in [0, 1] to an estimate and a confidence interval that holds for every sample size.

The interval inverts Hoeffding's bound P(mean ≥ x) ≤ exp(−N·KL(x ‖ p)), which needs no normal
approximation. N is fixed before the samples that count are drawn: a pilot run only chooses it.
"""

from collections.abc import Callable
from fractions import Fraction
from math import log, log1p
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactvol.budget import tick
from exactvol.results import Estimate

Floats = NDArray[Any]

PILOT_SAMPLES = 20_000
# Without a count from the user, sampling stops at about this many random numbers.
MAX_NUMBERS = 150_000_000


class Sampler(NamedTuple):
    """volume = offset + scale·E[draw], where each sample lies in [0, 1] and costs about `size` numbers."""

    draw: Callable[[np.random.Generator, int], Floats]
    size: int
    scale: Fraction
    offset: Fraction = Fraction(0)


def mean_interval(mean: float, samples: int, risk: Fraction) -> tuple[float, float]:
    """The expectations p that a sample mean does not rule out at this two-sided risk."""
    allowed = (log(2 * risk.denominator) - log(risk.numerator)) / samples

    def ruled_out(p: float) -> bool:
        hits = mean * log(mean / p) if mean > 0 else 0
        return hits + ((1 - mean) * (log1p(-mean) - log1p(-p)) if mean < 1 else 0) > allowed

    def edge(outside: float) -> float:
        inside = mean
        while (middle := (inside + outside) / 2) not in (inside, outside):
            inside, outside = (inside, middle) if ruled_out(middle) else (middle, outside)
        return outside

    # The padding is far more than rounding in the membership tests and in the logarithms can amount to.
    return max(edge(0.0) * (1 - 1e-7) - 1e-12, 0.0), min(edge(1.0) * (1 + 1e-7) + 1e-12, 1.0)


def _mean(sampler: Sampler, generator: np.random.Generator, samples: int) -> float:
    batch, total = max(1, 100_000 // sampler.size), 0.0
    for done in range(0, samples, batch):
        tick("Monte Carlo sampling", done, samples)
        total += float(sampler.draw(generator, min(batch, samples - done)).sum())
    return min(total / samples, 1.0)


def estimate(sampler: Sampler, seed: int, risk: Fraction, width: float, samples: int | None = None) -> Estimate:
    """Sample `samples` times or, without a count, often enough for an interval about `width` of the volume."""
    generator = np.random.default_rng(seed)
    if samples is None:
        most = max(MAX_NUMBERS // sampler.size, 1)
        p = mean_interval(_mean(sampler, generator, min(PILOT_SAMPLES, most)), PILOT_SAMPLES, Fraction(1, 1000))[0]
        wanted = 8 * log(2 / risk) * (1 - p + width) / (max(p, 1e-12) * width**2)
        samples = min(int(wanted) + 1, most)
    mean = _mean(sampler, generator, samples)
    values = (sampler.offset + sampler.scale * Fraction(x) for x in (mean, *mean_interval(mean, samples, risk)))
    middle, lower, upper = values
    return Estimate(middle, lower, upper, 1 - risk, samples)
