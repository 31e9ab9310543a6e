"""The passes of the method `laplace`. Floats choose a threshold and estimate the cost; they reach no bound."""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import log, sqrt

from flint import arb, fmpz_mat

from exactvol.bounds.laplace.envelope import Envelope
from exactvol.bounds.laplace.lattice import coarsest_lattice
from exactvol.bounds.laplace.saddle import Saddle
from exactvol.bounds.laplace.tail import Tail
from exactvol.bounds.laplace.terms import Terms, points_of
from exactvol.bounds.laplace.transform import Transform
from exactvol.budget import Cost, capped, tick
from exactvol.compiling import can_compile
from exactvol.rationals import endpoints, to_arb
from exactvol.results import Enclosure
from exactvol.settings import working_precision
from exactvol.shapes import CrossPolytope

# Shares of the width that eps allows. The tail and the rounding count on both sides.
ALIAS_SHARE, TAIL_SHARE, ROUNDING_SHARE, FAR_SHARE = 0.1, 0.38, 0.06, 0.002
# Steering in floats needs eps within their range. No finer series would fit.
FINEST = Fraction(1, 10**40)
# The terms above this threshold give the volume to a few percent. It then falls by this factor at a time.
FIRST_THRESHOLD, THRESHOLD_STEP = 1e-3, 8
# At the first threshold the tail is about this to the power k − 1, so cells far above that are too coarse.
FIRST_TAIL = 10
# Past this many terms the tail falls as a power of their number. The forecast hopes for a somewhat better power.
STEADY_TERMS, HOPE = 500_000, 0.8
# Cells and boxes are worked in Python, so each must save a few hundred terms.
TERMS_PER_CELL, FEWEST_CELLS, MOST_CELLS, LARGEST_BOX = 2000, 300, 30_000, 2**12
# Fits: a term in fixed point and in Arb, for each knot; and a cell.
QUICK_SECONDS, PLAIN_SECONDS, CELL_SECONDS, CELL_BYTES = 5e-9, 3e-6, 1.5e-4, 2000
# The first cells have been seen to take as little as this share of their fit.
LUCKIEST_SETUP = 0.2
# Loading the compiled kernel takes as long as this many knots of terms in Arb.
COMPILED_FROM_WORK, LOADING_SECONDS = 200_000, 0.6


def _setup_cost(balls: Sequence[CrossPolytope]) -> Cost:
    """The saddle point, and the fewest cells. Each ball multiplies those by a factor that grows with k."""
    k, n = len(balls), len(balls[0].centre)
    cells = capped(25 * 4 ** (k * (k - 1) // 2))
    return Cost(0.05 + 1e-4 * n * k**3 + cells * CELL_SECONDS, cells * CELL_BYTES + 5e4 * n * k)


def series_cost(balls: Sequence[CrossPolytope], eps: Fraction) -> Cost:
    """A fit to random centres: a bell of terms, and ridges that die away slowly unless n is large."""
    k, n, fineness = len(balls), len(balls[0].centre), capped(eps.denominator // eps.numerator + 2)
    terms = capped(150 ** (k - 2)) * (15 * int(fineness).bit_length() + 3000 * 0.72**n * fineness)
    seconds, memory = _setup_cost(balls)
    return Cost(seconds + _seconds(terms, n * k), memory)


def _threshold(tail: Tail, allowed: float, knots: int) -> Generator[Cost, None, float]:
    """The highest threshold whose tail is allowed. On the way down it yields the least that the terms will cost.

    One coarse cell can inflate a forecast a million times, so the smaller of the last two counts.
    """
    threshold, rest, terms, forecast = FIRST_THRESHOLD, tail.estimate(FIRST_THRESHOLD), 0.0, 0.0
    while True:
        parts = min(FEWEST_CELLS + terms * sqrt(knots / 36) / TERMS_PER_CELL * THRESHOLD_STEP, MOST_CELLS)
        tail.refine(threshold, parts, max(rest, allowed))
        before, (rest, terms) = (rest, terms), (tail.estimate(threshold), tail.terms(threshold))
        if rest <= allowed:
            break
        growth = 1.0
        if before[1] > STEADY_TERMS and rest < before[0] and terms > before[1]:
            growth = (rest / allowed) ** min(HOPE * log(terms / before[1]) / log(before[0] / rest), 2)
        earlier, forecast = forecast, _seconds(terms * growth, knots)
        yield Cost(min(earlier, forecast), len(tail.cells) * CELL_BYTES)
        threshold /= THRESHOLD_STEP
    step = float(THRESHOLD_STEP)
    while (step := sqrt(step)) > 1.05:
        threshold *= step if tail.estimate(threshold * step) <= allowed else 1
    return threshold


def _seconds(count: float, knots: int, may_compile: bool = True) -> float:
    if count * knots < COMPILED_FROM_WORK or not may_compile:
        return count * knots * PLAIN_SECONDS
    return LOADING_SECONDS + count * (knots + 30) * QUICK_SECONDS


def _total(terms: Terms, tail: Tail, threshold: float, allowed: float) -> Generator[Cost, None, arb]:
    """The sum of a set of terms that has all those above the threshold, with about the error `allowed`."""
    count, knots = tail.terms(threshold) + 1, len(terms.transform.knots)
    yield Cost(_seconds(count, knots), 0)
    if not (is_plain := count * knots < COMPILED_FROM_WORK) and not can_compile(partial(tick, "loading numba")):
        is_plain = True
        yield Cost(_seconds(count, knots, may_compile=False), 0)
    boxes = tail.envelope.boxes(terms.lattice, threshold, 4 if is_plain else min(int(2 * sqrt(count)), LARGEST_BOX))
    if is_plain:
        half = terms.total(points_of(boxes))
    else:
        from exactvol.bounds.laplace.quick_terms import QuickTerms  # numba is slow to load

        half = QuickTerms(terms, tail.envelope).total(boxes, allowed / 2, count)
    with working_precision(terms.precision):
        return 1 + 2 * half


def enclosure(terms: Terms, total: arb, rest: arb) -> Enclosure:
    """From the sum of some terms and a bound on all the others."""
    transform, lattice = terms.transform, terms.lattice
    with working_precision(terms.precision):
        worth = terms.origin * abs(fmpz_mat(lattice.basis).det()) / (2 * arb.pi()) ** transform.k
        unit = to_arb(transform.unit) ** transform.n
        lower, upper = unit * (worth * (total - rest) - lattice.aliases), unit * worth * (total + rest)
    return Enclosure(max(endpoints(lower)[0], Fraction(0)), endpoints(upper)[1])


def passes(balls: Sequence[CrossPolytope], eps: Fraction) -> Iterator[Cost | Enclosure]:
    """The intersection must be solid. One pass is enough unless the first guess at the volume was too high."""
    yield (setup := _setup_cost(balls))._replace(seconds=setup.seconds * LUCKIEST_SETUP)
    if eps < FINEST:
        return
    transform, width = Transform(balls), float(min(eps, Fraction(1)) / (1 + min(eps, Fraction(1)) / 2))
    saddle, knots = Saddle(transform), len(transform.knots)
    envelope = Envelope(transform, saddle.sigma, saddle.precision)
    while True:
        with working_precision(saddle.precision):
            aliases = saddle.volume * min(width * ALIAS_SHARE, 4.0**-transform.k)
        lattice = coarsest_lattice(saddle, aliases)
        terms = Terms(transform, lattice, saddle.precision)
        tail = Tail(envelope, lattice, width * FAR_SHARE)
        tail.refine(FIRST_THRESHOLD, FEWEST_CELLS, FIRST_TAIL ** (transform.k - 1))
        room = width * max(float((yield from _total(terms, tail, FIRST_THRESHOLD, 1 / 64))), 1)
        threshold = yield from _threshold(tail, room * TAIL_SHARE, knots)
        total = yield from _total(terms, tail, threshold, room * ROUNDING_SHARE)
        yield (found := enclosure(terms, total, tail.bound(threshold)))
        width *= 0.9 * float(eps * found.lower / (found.upper - found.lower)) if found.lower else 0.25
