"""An interval for the mean of weights in [0, 1] that holds at every number of samples at once.

If the mean is at most m, then Π(1 + λ·(w/m − 1)) is a gambler's capital in a game that is fair at best, for any stake
λ in [0, 1). By Ville's inequality it ever reaches 1/α with probability at most α. So m is ruled out once a lower bound
on that capital does. The bound is from Fan, Grama and Liu, and needs only Σw and Σw². docs/sampling.md has the proof.
"""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import arb

from exactvol.rationals import endpoints, to_arb
from exactvol.settings import working_precision

# The sums nearly cancel where the weights hardly vary.
PRECISION = 128
# The stakes have the odds λ : 1 − λ of these powers of 2, and share the risk. One of them is near the best for any run.
ODDS = range(-36, 20)


class Tally(NamedTuple):
    """The number of weights, their sum and the sum of their squares."""

    samples: int = 0
    total: Fraction = Fraction(0)
    squares: Fraction = Fraction(0)

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.samples + other.samples, self.total + other.total, self.squares + other.squares)


@cache
def _stakes() -> list[tuple[arb, arb]]:
    """Each λ, with the ψ for which log(1 + λξ) ≥ λξ − ψξ² whenever ξ ≥ −1."""
    odds = [arb(2) ** power for power in ODDS]
    return [(x / (1 + x), x.log1p() - x / (1 + x)) for x in odds]


def _ruled_out_up_to(count: int, total: arb, squares: arb, nats: arb) -> Fraction:
    """The largest m with λΣξ − ψΣξ² = nats for some stake, where ξ = w/m − 1. That is a quadratic equation."""
    best = arb(0)
    for stake, psi in _stakes():
        a, b = count * (stake + psi) + nats, (stake + 2 * psi) * total
        if (discriminant := b * b - 4 * a * psi * squares) > 0:
            best = best.max(((b + discriminant.sqrt()) / (2 * a)).lower())
    return max(endpoints(best)[0], Fraction(0))


def mean_interval(low: Tally, high: Tally, risk: Fraction, error: Fraction = Fraction(0)) -> tuple[Fraction, Fraction]:
    """A lower bound on the mean of the first weights, and an upper bound on that of the second, from 1 − w.

    The sums may have the relative `error`.
    """
    with working_precision(PRECISION):
        nats, blur = to_arb(2 * len(ODDS) / risk).log(), 1 + arb(0, 1) * to_arb(error)
        lower = _ruled_out_up_to(low.samples, to_arb(low.total) * blur, to_arb(low.squares) * blur, nats)
        count, total, squares = high.samples, to_arb(high.total) * blur, to_arb(high.squares) * blur
        return lower, 1 - _ruled_out_up_to(count, count - total, count - 2 * total + squares, nats)
