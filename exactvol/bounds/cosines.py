"""Certified bounds on Vol(P_a) from the Fourier series of a triangle wave.

With S = <σ, a> for random signs, n!·Vol = 2^(n−1)·(1 + E|S − 1|). Out to a length P that S seldom passes, |x| is a
triangle wave, whose term j needs the product of the cosines of πj·a_i/P. Few of those matter, and `peaks` finds them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import factorial, isqrt, prod

from flint import arb

from exactvol.budget import Cost, capped, paced, tick
from exactvol.exact.knapsack_dual import Pyramids
from exactvol.rationals import ball_power, endpoints, to_arb
from exactvol.results import Enclosure
from exactvol.settings import working_precision

WORK = "the series for certified bounds"
# A term is left out if its product is below 2^-8 of eps. All those together then use under a tenth of it.
SPARE_BITS = 8
# The first pass ends here, past the central lobe of most weights; each later one doubles it.
FIRST_LENGTH = 32
# `peaks` needs the indices to fit 31 bits.
LONGEST = 2**30
# Fits: a cosine in Arb, and the bound on one in numpy.
COSINE_SECONDS, BOUND_SECONDS = 1.5e-6, 2e-8
# Cosines between two looks at the clock.
BLOCK = 2000


class Wave:
    """In the unit that makes the weights integers. `margin` is how far the wave's peak lies beyond `shift`, the 1."""

    def __init__(self, pyramids: Pyramids, eps: Fraction) -> None:
        self.weights, self.shift = Counter(weight // 2 for weight in pyramids.weights), pyramids.denominator
        self.variance = sum(count * weight * weight for weight, count in self.weights.items())
        self.bits = (eps.denominator // eps.numerator).bit_length() + SPARE_BITS
        self.margin = isqrt(3 * self.bits * self.variance // 2) + 1  # so that exp(−margin²/2v) < 2^-bits
        self.peak = self.shift + self.margin

    def overshoot(self) -> arb:
        """A bound on what |S − 1| has beyond the wave, by Hoeffding's inequality."""
        return 4 * arb(self.variance) / self.margin * (-arb(self.margin**2) / (2 * self.variance)).exp()

    def term(self, j: int, precision: int) -> arb:
        found, factors = arb(1), [(self.shift, 1), *self.weights.items()]
        for start in range(0, len(factors), BLOCK):
            tick(WORK)
            with working_precision(precision):
                angle = arb(j) / self.peak
                found *= prod(
                    ball_power((angle * weight).cos_pi(), count) for weight, count in factors[start : start + BLOCK]
                )
        return found


def _search_seconds(weights: Mapping[int, int], peak: int, length: float) -> float:
    """An interval of indices is settled at once if the heaviest weight's cosine hardly turns over it."""
    return BOUND_SECONDS * len(weights) * (20 + length * (min(10 * max(weights, default=0), peak) / peak))


def cosines_cost(pyramids: Pyramids, eps: Fraction) -> Cost:
    """For spread weights. With few of them no product is small enough to leave out."""
    wave = Wave(pyramids, eps)
    count, length = len(wave.weights), capped(2 ** ((wave.bits + 1) // 2))
    terms = 20 + (length if count < 3 * wave.bits else 0)
    seconds = (
        0.1 + 2e-6 * pyramids.n + _search_seconds(wave.weights, wave.peak, length) + terms * count * COSINE_SECONDS
    )
    return Cost(seconds, 200 * count)


def passes(pyramids: Pyramids, eps: Fraction) -> Iterator[Cost | Enclosure]:
    """Each pass adds the terms up to twice as far, and bounds all the rest by the sizes of those before."""
    from exactvol.bounds.peaks import peaks  # numpy is slow to load

    if pyramids.target <= 0:
        return
    wave, n = Wave(pyramids, eps), pyramids.n
    precision, small = 64 + 2 * wave.bits + n.bit_length(), Fraction(1, 2**wave.bits)
    total, sizes, done, length, count = arb(0), Fraction(0), 0, FIRST_LENGTH, len(wave.weights)
    needed, share, last_rest = length, 0.0, Fraction(0)
    while max(length, needed) <= LONGEST:
        seconds = _search_seconds(wave.weights, wave.peak, max(length, needed) - done)
        yield Cost(
            seconds + share * (needed - done) * (count + 10) * COSINE_SECONDS, 200 * count + 200 * share * length
        )
        found = peaks(wave.weights, wave.peak, done + 1, length, wave.bits)
        share = len(found) / 2 / (length - done) if done else 0
        yield Cost(len(found) / 2 * (count + 10) * COSINE_SECONDS, 0)
        for j, bits in paced(found, WORK):
            sizes += Fraction(1, 2**bits)
            if j % 2:
                term = wave.term(j, precision)
                with working_precision(precision):
                    total += term / j**2
        # The terms that were left out, and those past `length`.
        rest = 2 * small + 3 * (1 + 2 * (sizes + length * small)) / length**2
        with working_precision(precision):
            middle = wave.shift + wave.peak * (0.5 - 4 / arb.pi() ** 2 * (total + to_arb(rest) * arb(0, 1)))
            unit = arb(2 ** (n - 1)) / factorial(n) / wave.shift
            lower, upper = unit * middle, unit * (middle + wave.overshoot())
        yield Enclosure(max(endpoints(lower)[0], Fraction(0)), endpoints(upper)[1])
        # The bound on the rest falls with the square of the length, or only with the length while lobes keep coming.
        excess = int(rest * wave.peak / (eps * endpoints(middle)[1])) // 2
        needed, last_rest = length * (excess if done and 3 * rest > last_rest else isqrt(excess)), rest
        done, length = length, 2 * length
