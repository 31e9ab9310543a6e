"""What a refusal says next: the best answer so far, and a way out that a short trial has shown to work.

The trials go from the best kind of answer to the worst: an exact value, certified bounds, an estimate. A way is named
only if a new call would finish it in half its time. A trial's estimate is never handed to a caller who asked for more.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import inf
from time import monotonic
from typing import TypeVar

from exactvol import bounding, choosing
from exactvol.budget import Cost, fits, limits, one_call, room
from exactvol.errors import LimitError, option, spelt
from exactvol.methods import BOUNDS, ESTIMATE, EXACT
from exactvol.monte_carlo.estimate import Run, is_within
from exactvol.numerals import decimal_text
from exactvol.results import Enclosure, Estimate
from exactvol.shapes import Balls, Hull, KnapsackDual, Shape
from exactvol.simplifying import simplified

T = TypeVar("T")

# Tolerances are tried in this order. The first is a factor of 3: a wider answer is of no use.
TOLERANCES = ("2", "0.5", "0.1", "1e-2", "1e-3", "1e-4", "1e-6", "1e-8", "1e-10", "1e-12")
# Finer bounds and estimates than these are suggested only to a caller who asked for finer still.
FINEST_BOUNDS, FINEST_ESTIMATE = Fraction(1, 10**6), Fraction(1, 50)
# The longest trials: of an exact method, of the coarsest bounds, of all the finer ones, and of sampling.
EXACT_SECONDS, COARSE_SECONDS, FINER_SECONDS, SAMPLING_SECONDS = 2, 15, 2, 4
# The trials may run this far past the limit, which holds to about a second.
GRACE_SECONDS = 0.6
# Sampling has shown its speed after this long, and its mean once the interval is this narrow.
SPEED_SECONDS, MEAN_EPS = 0.3, Fraction(1, 2)
# Work that is only forecast must fit this many times over.
TIME_TO_SPARE = 4


@dataclass
class Question:
    """What the caller asked for. `run` has its samples, and `setup` is how long they took to begin."""

    shape: Shape
    gives: str
    method: str = "auto"
    eps: Fraction | None = None
    samples: int | None = None
    run: Run | None = None
    setup: float = 0

    def sampling(self, seed: int) -> Run:
        start = monotonic()
        self.run = choosing.sampling(self.shape, seed, self.samples)
        self.setup = monotonic() - start
        return self.run


class _Trials:
    """`allowed` is the time that a new call would have, and `end` is when the trials must be over."""

    def __init__(self, asked: Question, allowed: float, reached: Enclosure | Estimate | None) -> None:
        self.asked, self.shape, self.allowed, self.reached = asked, asked.shape, allowed, reached
        self.end = monotonic() + room(ask_system=False).seconds + GRACE_SECONDS

    def _tried(self, work: Callable[[], T], seconds: float, share: float, is_patient: bool = False) -> T | None:
        """The result, if it comes within `seconds` and that share of the time left.

        A patient trial also starts steps that are forecast to take longer, since some forecasts are too high.
        """
        limit = min(self.allowed / 2, (self.end - monotonic()) * share)
        stop = monotonic() + seconds

        def watch(work: str, done: float | None) -> None:
            if monotonic() > stop:
                raise LimitError(work)

        if min(limit, seconds) <= 0:
            return None
        try:
            with limits(seconds=limit if is_patient else min(limit, seconds)), one_call(watch):
                return work()
        except LimitError as error:
            if error.reached:
                self._keep(error.reached)
        return None

    def _keep(self, found: Enclosure) -> None:
        if self.asked.gives != ESTIMATE:
            best = self.reached or found
            self.reached = Enclosure(max(best.lower, found.lower), min(best.upper, found.upper), found.method)

    def _is_forecast_to_fit(self) -> bool:
        """Only the formulas for weights and for two balls are forecast well enough."""
        if not isinstance(simple := simplified(self.shape), KnapsackDual | Balls):
            return False
        plan = choosing.cheapest(choosing.plans(simple, EXACT, "auto"))
        return plan.method.name != "engine" and fits(Cost(TIME_TO_SPARE * plan.cost.seconds, plan.cost.memory))

    def exact(self) -> str | None:
        """The method `auto`, unless that is what failed. A hull may then still have few enough faces for the engine."""
        gives, is_new = self.asked.gives, self.asked.method != "auto"
        if gives == BOUNDS or not (is_new or isinstance(self.shape, Hull)):
            return None
        name = "auto" if is_new else "engine"
        if found := self._tried(partial(choosing.exact, self.shape, name), EXACT_SECONDS, 1 / 3):
            self._keep(Enclosure(found.volume, found.volume, found.method))
        elif not is_new:
            return None
        else:
            with limits(seconds=max(self.allowed, 1e-9)):
                if not self._is_forecast_to_fit():
                    return None
        if gives == EXACT:
            return f"use {option('method', name)}"
        others = "--eps, --samples or --seed" if gives == ESTIMATE else "--eps"
        return f"use the exact method, with {spelt(f'--method auto and no {others}', self._function('volume'))}"

    def _function(self, ending: str) -> str:
        if isinstance(self.shape, KnapsackDual | Balls):
            return f"{'intersection' if isinstance(self.shape, Balls) else 'knapsack_dual'}_{ending}"
        return "measure"

    def _finest_certified(self) -> str | None:
        wanted = self.asked.eps if self.asked.gives == BOUNDS else None
        finest, finer_until = None, 0.0
        for text in TOLERANCES:
            eps = Fraction(text)
            if eps < (wanted or FINEST_BOUNDS) or (eps == wanted and self.asked.method == "auto"):
                break
            seconds = finer_until - monotonic() if finest else COARSE_SECONDS
            if not (found := self._tried(partial(bounding.bounds, self.shape, eps), seconds, 2 / 3, not finest)):
                break
            self._keep(found)
            finest, finer_until = text, finer_until or monotonic() + FINER_SECONDS
        return finest

    def certified(self) -> str | None:
        """With no time for a trial, the bounds that the refused work reached still show a tolerance that fits."""
        if not isinstance(self.shape, KnapsackDual | Balls):
            return None
        before, eps = self.reached, self._finest_certified()
        if not eps and isinstance(before, Enclosure) and 0 < before.upper <= 3 * before.lower:
            eps = TOLERANCES[0]
        if not eps:
            return None
        is_auto = self.asked.method == "auto"
        flags = f"--eps {eps}" if is_auto else f"--method auto --eps {eps}"
        if self.asked.gives == BOUNDS:
            return f"use {spelt(flags, f'eps={eps}' + ('' if is_auto else ' and no method='))}, which fits"
        flags += " and no --samples or --seed" * (self.asked.gives == ESTIMATE)
        call = f"{self._function('bounds')}(..., eps={eps})"
        return f"ask for certified bounds with {spelt(flags, call)}"

    def _sample(self, trial: Question) -> None:
        run, start = trial.sampling(0), monotonic()
        for _ in run.looks(None, may_compile=False):
            if monotonic() > start + SPEED_SECONDS and is_within(run.result(), MEAN_EPS):
                return

    def _reach(self, source: Question) -> float:
        """The tolerance that its samples promise to a new call."""
        if not ((run := source.run) and run.low.samples):
            return inf
        most = self.reached.samples if isinstance(self.reached, Estimate) else 0
        if self.asked.gives == ESTIMATE and run.low.samples > most:
            self.reached = run.result()
        return run.forecast(run.rate * (self.allowed - source.setup) / TIME_TO_SPARE, hopeful=False)

    def sampled(self) -> str | None:
        """From the samples of the refused call or, if those are too few to tell, of a trial."""
        reach, is_asked = self._reach(self.asked), self.asked.gives == ESTIMATE
        if not (isinstance(self.reached, Estimate) and is_within(self.reached, MEAN_EPS)):
            self._tried(partial(self._sample, trial := Question(self.shape, ESTIMATE)), SAMPLING_SECONDS, 1, True)
            reach = min(reach, self._reach(trial))
        if reach > Fraction(TOLERANCES[0]):
            return None
        eps = decimal_text(max(Fraction(reach), (is_asked and self.asked.eps) or FINEST_ESTIMATE), 1, "up")
        way = spelt(f"--method monte-carlo --eps {eps}", f"estimate_volume(..., eps={eps})")
        if is_asked:
            return f"use {way}{spelt(' and no --samples', ' and no samples=') * bool(self.asked.samples)}, which fits"
        why = "a short trial certified nothing within a factor of 3, so " * isinstance(self.shape, KnapsackDual | Balls)
        return f"{why}ask for an estimate with {way}"


def _so_far(reached: Enclosure | Estimate) -> str:
    kind = "certified" if isinstance(reached, Enclosure) else "at a risk of 1e-9"
    lower, upper = decimal_text(reached.lower, 8, "down"), decimal_text(reached.upper, 8, "up")
    return f"so far the volume lies between {lower} and {upper} ({kind})"


def advised(asked: Question, work: Callable[[], T]) -> T:
    """The result of the work, or its refusal with advice."""
    allowed = room(ask_system=False).seconds
    try:
        return work()
    except LimitError as error:
        # The copy has no traceback, so the memory of the refused work is free for the trials.
        refusal, trials = error.with_advice(""), _Trials(asked, allowed, error.reached)
    if asked.gives == ESTIMATE:
        way = trials.sampled() or trials.exact() or trials.certified()
    else:
        way = trials.exact() or trials.certified() or trials.sampled()
    way = way or "a short trial found no method that comes within a factor of 3 under these limits"
    raise refusal.with_advice(f"{_so_far(trials.reached)}; {way}" if trials.reached else way, trials.reached)
