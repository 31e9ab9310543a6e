"""Our Monte Carlo interval, against the gambler's capital that it bounds and against exact binomial probabilities."""

from fractions import Fraction
from math import comb

from flint import arb

from exactvol.monte_carlo.estimate import Run, Sampler
from exactvol.monte_carlo.interval import ODDS, Tally, mean_interval
from exactvol.rationals import endpoints, to_arb
from exactvol.settings import working_precision
from proofs_check.language.comparison import Comparison, ascending, at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim

ZERO, ONE = Fraction(0), Fraction(1)
# Binomial tails are added up to this many samples, and the library draws them up to this many.
MOST_ADDED, MOST_DRAWN = 40, 10**4
# How often each weight came up.
Counts = list[tuple[int, Fraction]]


def _tally(counts: Counts) -> Tally:
    return Tally(sum(k for k, _ in counts), *(sum((k * w**power for k, w in counts), ZERO) for power in (1, 2)))


def _one_end(counts: Counts, end: Fraction, risk: Fraction) -> list[Comparison]:
    """A lower end, by the logarithm of the capital of each stake, factor by factor."""
    found, tally = [], _tally(counts)
    inner = end + (tally.total / tally.samples - end) / 1000
    with working_precision(256):
        stakes, goal = [1 / (1 + arb(2) ** -power) for power in ODDS], to_arb(2 * len(ODDS) / risk).log()
        if end:
            gains = [(k, to_arb(w / end - 1)) for k, w in counts]
            capital = max(sum((k * (stake * x).log1p() for k, x in gains), arb(0)).lower() for stake in stakes)
            found.append(at_least(endpoints(capital)[0], endpoints(goal)[1]))
        if inner:
            first, second = (to_arb(sum(k * (w / inner - 1) ** power for k, w in counts)) for power in (1, 2))
            bound = max((stake * first + ((1 - stake).log() + stake) * second).upper() for stake in stakes)
            found.append(at_most(endpoints(bound)[1], endpoints(goal)[0], "method: it is no wider than need be"))
    return found


def _reported(hits: int, samples: int, risk: Fraction) -> Checks:
    """Sure hits weigh 1/2 for the lower end and 3/4 for the upper. The other samples are left out."""
    import numpy as np  # numpy is slow to load

    doubt, weights = Fraction(1, 1000), (Fraction(1, 2), Fraction(3, 4))
    sampler = Sampler(lambda *_: [np.full(hits, float(w)) for w in weights], 1, arb(3), arb(2), doubt)
    found, (low, high) = (
        Run(sampler, 0, risk).until(samples, None),
        ([(hits, w), (samples - hits, ZERO)] for w in weights),
    )
    lower, upper = mean_interval(_tally(low), _tally(high), risk)
    lower, upper, hair = 2 + 3 * max(lower - doubt, ZERO), 2 + 3 * min(upper + doubt, ONE), Fraction(1, 10**6)
    chain = (lower - hair, found.lower, lower, upper, found.upper, upper + hair)
    yield from ascending("method: the ends are moved out by the doubt, and scaled", *chain)
    middle = 2 + 3 * sum(weights, ZERO) / 2 * Fraction(hits, samples)
    yield at_most(abs(found.estimate - min(max(middle, lower), upper)), hair, "method: the estimate is the mean")
    yield equal(found.confidence, 1 - risk, "method: the stated confidence")


def _counts(draw: Draw) -> Instance:
    samples = draw.integer(1, draw.choice([MOST_ADDED, MOST_ADDED, MOST_DRAWN, 10**12]))
    levels = sorted([draw.fraction(), draw.fraction()]) if draw.one_in(2) else [ZERO, ONE]
    risk = Fraction(1, draw.choice([3, 100, 10**9]))
    return {
        "samples": samples,
        "hits": int(draw.fraction(0, samples)),
        "risk": risk,
        "light": levels[0],
        "heavy": levels[1],
    }


@claim(
    "ours-interval",
    "At either end of the Monte Carlo interval, one of the S stakes has multiplied the gambler's capital by 2S/ρ.",
    formula=r"\max_\lambda \sum_i \log(1+\lambda(w_i/m-1)) \ge \log\frac{2S}{\rho}",
    given={
        "0 ≤ hits ≤ samples, 0 < risk < 1": lambda hits, samples, risk: 0 <= hits <= samples > 0 and 0 < risk < 1,
        "weights in [0, 1]": lambda light=ZERO, heavy=ONE: 0 <= light <= heavy <= 1,
    },
    draw=_counts,
    covers={
        "some hits and some misses": lambda hits, samples: 0 < hits < samples,
        "no hit": lambda hits: hits == 0,
        "no miss": lambda hits, samples: hits == samples,
        "weights that are not 0 or 1": lambda light, heavy: 0 < light < heavy < 1,
        "over a million samples": lambda samples: samples > 10**6,
    },
    twin=Twin("the logarithm of the capital is 1% larger", lambda left, right: at_most(left * 101 / 100, right)),
    instances=100,
)
def interval(hits: int, samples: int, risk: Fraction, light: Fraction = ZERO, heavy: Fraction = ONE) -> Checks:
    """A hit is heavy, and a miss light. The ends come from the sums, by a quadratic equation. The capital at those
    ends is multiplied out in Arb, and the binomial tails there are added up in rationals."""
    counts = [(hits, heavy), (samples - hits, light)]
    lower, upper = mean_interval(_tally(counts), _tally(counts), risk)
    yield from _one_end(counts, lower, risk)
    yield from _one_end([(k, 1 - w) for k, w in counts], 1 - upper, risk)
    if (light, heavy) == (ZERO, ONE) and samples <= MOST_ADDED:
        for count, end in ((hits, upper), (samples - hits, 1 - lower)):
            if end < 1:
                tail = sum(comb(samples, j) * end**j * (1 - end) ** (samples - j) for j in range(count + 1))
                yield at_most(tail, risk / 2, "remark: so extreme a count has at most half the risk")
    error = Fraction(1, 1000)
    for factor in (1 - error / 2, 1 + error / 2):
        blurred = Tally(samples, _tally(counts).total * factor, _tally(counts).squares / factor)
        wider = mean_interval(blurred, blurred, risk, error)
        yield from ascending("method: an error in the sums only widens it", wider[0], lower, upper, wider[1])
    if samples <= MOST_DRAWN:
        yield from _reported(hits, samples, risk)
