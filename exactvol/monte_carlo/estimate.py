"""From samples in [0, 1] to an estimate and a confidence interval that holds for every sample size.

The interval inverts Hoeffding's bound P(mean ≥ x) ≤ exp(−N·KL(x ‖ p)), which needs no normal
approximation. N is fixed before the samples that count are drawn: a pilot run only chooses it.
"""

from collections.abc import Callable
from fractions import Fraction
from math import log, log1p
from typing import Any, NamedTuple

from exactvol.budget import Cost, capped, tick
from exactvol.results import Estimate

# The chance that an interval misses, and the width that is aimed at as a share of the volume.
RISK, WIDTH = Fraction(1, 10**9), 0.02
# Enough to size a run roughly. A pilot that misleads, once in this many, only makes the interval wider.
PILOT_SAMPLES, PILOT_RISK = 20_000, Fraction(1, 1000)
# A batch of this many random numbers stays in the cache.
BATCH_NUMBERS, SECONDS_PER_NUMBER = 100_000, 1e-8
# Without a count from the user, sampling stops at about this many random numbers.
MAX_NUMBERS = 150_000_000


class Sampler(NamedTuple):
    """volume = offset + scale·E[draw], where each sample lies in [0, 1] and costs about `size` numbers."""

    draw: Callable[[Any, int], Any]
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


def _mean(sampler: Sampler, generator: Any, samples: int) -> float:
    batch, total = max(1, BATCH_NUMBERS // sampler.size), 0.0
    for done in range(0, samples, batch):
        tick("Monte Carlo sampling", done, samples)
        total += float(sampler.draw(generator, min(batch, samples - done)).sum())
    return min(total / samples, 1.0)


def sampling_cost(sampler: Sampler, samples: int | None) -> Cost:
    return Cost(SECONDS_PER_NUMBER * capped((samples or 0) * sampler.size), 0)


def estimate(sampler: Sampler, seed: int, samples: int | None, risk: Fraction = RISK, width: float = WIDTH) -> Estimate:
    """Sample `samples` times or, without a count, often enough for an interval about `width` of the volume."""
    from numpy.random import default_rng  # numpy is slow to load

    generator = default_rng(seed)
    if samples is None:
        most = max(MAX_NUMBERS // sampler.size, 1)
        p = mean_interval(_mean(sampler, generator, min(PILOT_SAMPLES, most)), PILOT_SAMPLES, PILOT_RISK)[0]
        # Each side of the interval is about √(2·ln(2/risk)·p(1 − p)/N) long.
        wanted = 8 * log(2 / risk) * (1 - p + width) / (max(p, 1e-12) * width**2)
        samples = min(int(wanted) + 1, most)
    mean = _mean(sampler, generator, samples)
    values = (sampler.offset + sampler.scale * Fraction(x) for x in (mean, *mean_interval(mean, samples, risk)))
    middle, lower, upper = values
    return Estimate(middle, lower, upper, 1 - risk, samples)
