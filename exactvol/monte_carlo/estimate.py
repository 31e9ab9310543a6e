"""From weights in [0, 1] to an estimate: batches on all the cores, and a stop as soon as the interval is narrow enough.

Batch b draws from a stream of its own, and the interval is looked at after the same batches on every machine. The clock
can only refuse, so a seed gives one result on any number of cores.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from flint import arb

from exactvol.budget import LARGEST_COUNT, Cost, capped, refusal, room, tick
from exactvol.compiling import can_compile, in_threads, is_loaded
from exactvol.monte_carlo.interval import PRECISION, Tally, mean_interval
from exactvol.numerals import decimal_text
from exactvol.rationals import endpoints, to_arb
from exactvol.results import Estimate
from exactvol.settings import working_precision

WORK = "Monte Carlo sampling"
# The chance that an interval misses.
RISK = Fraction(1, 10**9)
# With neither a count nor a tolerance, sampling stops at ±1% or after this many coordinates: a few seconds.
DEFAULT_EPS, MOST_NUMBERS = Fraction(1, 50), 400_000_000
# Batches double from the first size, so that easy work is quick, up to one that repays a thread. In coordinates.
FIRST_BATCH, DOUBLINGS = 2**16, 4
# A batch's sums take fewer than 2^21 roundings each, of terms that are not negative.
SUM_ERROR = Fraction(1, 2**32)
# The least that a coordinate has been seen to take.
SECONDS_PER_NUMBER = 2e-9
# numba is loaded once sampling has taken about as long as that does, unless compiling might use up the limit.
COMPILED_FROM_SECONDS, COMPILING_SECONDS = 0.5, 10
# The interval is worked out whenever the samples have grown by this factor.
GROWTH = 1.05
# A goal is given up after this long if it is out of reach even at this many times the speed, which compiling triples.
FORECAST_FROM_SECONDS, HOPE = 2, 4


class Sampler(NamedTuple):
    """volume = offset + scale·mean. A sample costs about as much as `size` coordinates.

    `draw(generator, count, is_compiled)` gives two rows of weights in [0, 1], and may leave out samples with two zeros.
    The first row has an expectation of at most mean + doubt, and the second of at least mean − doubt.
    """

    draw: Callable[[Any, int, bool], Any]
    size: int
    scale: arb
    offset: arb
    doubt: Fraction


def sampling_cost(sampler: Sampler, samples: int | None) -> Cost:
    return Cost(SECONDS_PER_NUMBER * capped((samples or 0) * sampler.size), 0)


def is_within(found: Estimate, eps: Fraction) -> bool:
    return found.upper <= (1 + eps) * found.lower


class Run:
    """The samples of one seed so far. `rate` is the most a second that it has averaged at any time."""

    def __init__(self, sampler: Sampler, seed: int, risk: Fraction = RISK) -> None:
        self.sampler, self.seed, self.risk = sampler, seed, risk
        self.low = self.high = Tally()
        self.rate = 0.0

    def _batch(self, task: tuple[int, int, bool]) -> list[Tally]:
        import numpy as np

        number, samples, is_compiled = task
        weights = self.sampler.draw(np.random.Generator(np.random.SFC64([number, self.seed])), samples, is_compiled)
        return [Tally(samples, Fraction(side.sum()), Fraction((side * side).sum())) for side in weights]

    def _tasks(self, samples: int | None, may_compile: bool) -> Iterator[tuple[int, int, bool]]:
        """Compiled code gives the same bits, so the clock may say when to turn to it."""
        left, start, is_compiled = samples or LARGEST_COUNT, monotonic(), False
        may_compile = may_compile and room(ask_system=False).seconds > COMPILING_SECONDS
        for number in count():
            if not (size := min(left, (FIRST_BATCH << min(number, DOUBLINGS)) // self.sampler.size + 1)):
                return
            if may_compile and (is_loaded() or monotonic() - start >= COMPILED_FROM_SECONDS):
                is_compiled = can_compile(partial(tick, WORK))
            yield number, size, is_compiled
            left -= size

    def looks(self, samples: int | None, may_compile: bool = True) -> Iterator[None]:
        """Draw that many samples, or go on for ever, and pause whenever the interval is worth another look."""
        before, start = 0, monotonic()
        for low, high in in_threads(self._batch, self._tasks(samples, may_compile), partial(tick, WORK)):
            self.low, self.high = self.low.plus(low), self.high.plus(high)
            self.rate = max(self.rate, self.low.samples / max(monotonic() - start, 1e-6))
            tick(WORK, self.low.samples, samples or 0)
            if self.low.samples >= before * GROWTH:
                before = self.low.samples
                yield

    def _means(self, low: Tally, high: Tally) -> tuple[Fraction, Fraction]:
        lower, upper = mean_interval(low, high, self.risk, SUM_ERROR)
        return max(lower - self.sampler.doubt, Fraction(0)), min(upper + self.sampler.doubt, Fraction(1))

    def _volumes(self, *means: Fraction) -> list[arb]:
        with working_precision(PRECISION):
            return [self.sampler.offset + self.sampler.scale * to_arb(mean) for mean in means]

    def result(self) -> Estimate:
        lower, upper = self._means(self.low, self.high)
        mean = min(max((self.low.total + self.high.total) / (2 * self.low.samples), lower), upper)
        (least, _), (middle, _), (_, most) = map(endpoints, self._volumes(lower, mean, upper))
        return Estimate(min(max(middle, least), most), max(least, Fraction(0)), most, 1 - self.risk, self.low.samples)

    def forecast(self, samples: float, hopeful: bool) -> float:
        """The eps after that many samples, if the mean is at the better or the worse end of its interval."""
        mean, count = self._means(self.low, self.high)[hopeful], int(min(max(samples, 1), LARGEST_COUNT))
        total = self.high.total
        weight, sure = (self.high.squares / total, self.low.total / total) if total else (Fraction(0), Fraction(1))
        low, high = (Tally(count, count * x, count * x * weight) for x in (mean * sure, mean))
        lower, upper = self._volumes(*self._means(low, high))
        with working_precision(PRECISION):
            return float(upper / lower - 1) if lower > 0 else 0.0 if upper == 0 else inf

    def until(self, samples: int | None, eps: Fraction | None) -> Estimate:
        """A count of samples, a tolerance, or neither."""
        start = monotonic()
        for _ in self.looks(samples):
            if not samples and is_within(found := self.result(), eps or DEFAULT_EPS):
                return found
            if not (samples or eps) and self.low.samples * self.sampler.size >= MOST_NUMBERS:
                break
            if (samples or eps) and monotonic() - start > FORECAST_FROM_SECONDS:
                most = self.low.samples + HOPE * self.rate * room(ask_system=False).seconds
                if samples and samples > most:
                    raise refusal(f"{samples:,} samples are more than the time limit allows")
                if eps and self.forecast(most, hopeful=True) > eps:
                    raise refusal(f"eps = {decimal_text(eps, 3)} needs more samples than the time limit allows")
        return self.result()
