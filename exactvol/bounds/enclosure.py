"""What every method for bounds shares: when the exact value wins, and how an `Enclosure` is made."""

from collections.abc import Mapping
from fractions import Fraction
from math import inf

from exactvol.budget import Cost, cheapest, fits
from exactvol.results import Enclosure, Measurement

# An exact value this cheap is taken without trying for bounds: loading numpy alone takes as long.
QUICK_SECONDS = 0.1


def exact_alternative(costs: Mapping[str, Cost], method: str) -> float:
    """The seconds that the exact value would take; infinite if it does not fit, or a method was named."""
    cost = costs[cheapest(costs)]
    return cost.seconds if method == "auto" and fits(cost) else inf


def exact_is_cheaper(exact_seconds: float, bounds: Cost) -> bool:
    """Whether to give up on bounds of this cost in favour of the exact value."""
    return exact_seconds < (bounds.seconds if fits(bounds) else inf)


def exactly(result: Measurement) -> Enclosure:
    """An exact value as its own bounds."""
    return Enclosure(result.volume, result.volume, result.method)


def tidy(lower: Fraction, upper: Fraction, eps: Fraction, method: str) -> Enclosure:
    """Round bounds outwards to short binary fractions, as far as upper ≤ (1 + eps)·lower allows."""
    room = min((1 + eps) * lower - upper, upper - lower, lower) / (16 * (2 + eps))
    if room <= 0:
        return Enclosure(lower, upper, method)
    unit = Fraction(2) ** (room.numerator.bit_length() - room.denominator.bit_length() - 1)
    return Enclosure(lower // unit * unit, -(-upper // unit) * unit, method)
