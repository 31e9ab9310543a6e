"""The samplers' factors and weights, against those of the ideal sample from the same uniform numbers."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise, product
from math import ceil, prod
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from flint import arb

from exactvol import knapsack_dual_volume
from exactvol.compiling import can_compile
from exactvol.rationals import Vector, endpoints, from_mpq, norm, to_arb
from exactvol.settings import working_precision
from proofs_check.judges.generators import Balls, Points, signed_weights
from proofs_check.judges.tilted import A_SOLID, BITS, Density, cut_box, separable
from proofs_check.language.comparison import ascending, at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Instance, Twin, claim

if TYPE_CHECKING:
    from exactvol.monte_carlo.separable import Pieces
    from exactvol.monte_carlo.tilted import Tilted

# A uniform number is a whole multiple of 1/GRID.
GRID = 2**53
# numpy's exp may be off by this share, or by the least float. A sampler's doubt pays for that.
EXP_ERROR, LEAST_FLOAT = Fraction(1, 2**50), Fraction(1, 2**1070)
# With σ and the terms at most MODEST, floats give a slope to within SLOPE_ERROR, and so does a step of NUDGE.
MODEST, SLOPE_ERROR, NUDGE = 200, Fraction(1, 10**4), Fraction(1, 2**100)
TILTS: list[list[Fraction | int]] = [[0, 1, 2], [1, 3], [0, 40, 150], [1, 10**5], [0, Fraction(1, 2**70)]]
Numbers = tuple[int, ...]

TILTED: Hypotheses = {
    **A_SOLID,
    "σ ≥ 0, for each constraint": lambda sigma, balls, cuts: min(sigma) >= 0 and len(sigma) >= len(balls) + len(cuts),
}
KINDS: Hypotheses = {
    "a ball and another constraint": lambda balls, cuts: balls and len(balls) + len(cuts) > 1,
    "a steep tilt": lambda sigma: sigma[0] > 30,
    "a tilt that floats cannot tell from 0": lambda sigma: 0 < sigma[0] < Fraction(1, GRID),
    "a slab of width 1e-30": lambda box, cuts: (
        len(cuts) > 1 and 0 < (cuts[0][0] + cuts[-1][0]) * 10**20 < box[1][0] - box[0][0]
    ),
}


def _tilted_box(draw: Draw) -> Instance:
    sizes = draw.choice(TILTS)
    sigma = [draw.choice(sizes) * Fraction(draw.integer(32, 64), 64) for _ in range(6)]
    return cut_box(draw) | {"sigma": sigma, "seed": draw.integer(0, 2**32)}


def _both(box: Points, balls: Balls, cuts: Points, sigma: Vector) -> tuple["Pieces", Any, Density]:
    import numpy as np  # numpy is slow to load

    from exactvol.monte_carlo.separable import Pieces

    shape = separable(box, balls, cuts).tightened(lambda: None)
    floats = [float(x) for x in sigma[: len(shape.bounds)]]
    return Pieces(shape), np.array(floats), Density(shape, list(map(Fraction, floats)))


def _slopes(pieces: "Pieces", floats: Any, density: Density) -> Checks:
    """The mean slacks that steer the tilt, against difference quotients of the factor's logarithm."""
    from exactvol.monte_carlo.tilting import _Density, _log_lengths  # numpy is slow to load

    def log_integral(of: Density) -> arb:
        return sum((sum(of.masses(i), arb(0)).log() for i in range(len(of.knots))), arb(0))

    slacks, _ = _Density(_log_lengths(pieces), pieces.values, pieces.steps, floats).moments(pieces.values, pieces.steps)
    with working_precision(BITS):
        here = log_integral(density)
    for j, slack in enumerate(slacks.tolist()):
        moved = Density(pieces.shape, [x + NUDGE * (i == j) for i, x in enumerate(density.sigma)])
        with working_precision(BITS):
            miss = endpoints(abs(1 + (log_integral(moved) - here) / to_arb(NUDGE) - slack))[1]
        yield at_most(miss, SLOPE_ERROR, "method: a mean slack is the slope of the factor's logarithm")


@claim(
    "ours-tilted-factor",
    "Arb encloses the factor of the tilted density, and the doubt covers the rounding of the pieces' chances.",
    formula=r"e^{\sum_j\sigma_j}\prod_i\int e^{-\sum_j\sigma_j V_{ji}(t)}\,dt",
    given=TILTED,
    draw=_tilted_box,
    covers=KINDS,
    twin=Twin(
        "the factor is larger by a share of 2⁻⁸⁰", lambda left, right: at_most(left, right * (1 - Fraction(1, 2**80)))
    ),
    instances=30,
)
def tilted_factor(box: Points, balls: Balls, cuts: Points, sigma: Vector, seed: int = 0) -> Checks:
    """The library adds up each piece's rises. The judge evaluates each term at each knot, and integrates."""
    from exactvol.monte_carlo.tilted import Tilted, tilted_sampler

    pieces, floats, density = _both(box, balls, cuts, sigma)
    sampler, moved, off_grid = tilted_sampler(pieces, floats), Fraction(0), 0
    with working_precision(BITS):
        factor = to_arb(from_mpq(pieces.shape.stretch)) * to_arb(sum(density.sigma, Fraction(0))).exp()
        for i, borders in enumerate(Tilted(pieces, floats).borders.tolist()):
            factor *= (total := sum(masses := density.masses(i), arb(0)))
            for mass, (start, end) in zip([*masses, *[arb(0)] * len(borders)], pairwise(borders)):
                moved += endpoints(abs(mass / total - (arb(end) - start)))[1] / 2
            off_grid += sum(not (border * GRID).is_integer() for border in borders)
        # Both are divided by a number near them, since a steep tilt makes them long.
        (low, high), (least, most) = (endpoints(x / factor.mid()) for x in (sampler.scale, factor))
    yield at_most(least, high)
    yield at_most(low, most)
    yield at_most(high - low, Fraction(1, 2**90), "method: the enclosure is narrow")
    yield at_most(moved + EXP_ERROR, sampler.doubt, "method: the doubt covers the borders, and the last exp")
    yield equal(off_grid, 0, "method: a border is a uniform number")
    if max(floats, default=0) <= MODEST and abs(pieces.values).max(initial=0) <= MODEST:
        yield from _slopes(pieces, floats, density)


def _weights(tables: "Tilted", columns: list[Numbers], is_compiled: bool = False) -> list[list[float]]:
    import numpy as np

    numbers = np.array(list(zip(*columns)), float) / GRID
    found: list[list[float]] = tables.weights(numbers, np.empty(numbers.shape, np.uint32), is_compiled).T.tolist()
    return found


def _across(test: Callable[[Numbers], bool], columns: list[Numbers]) -> Iterator[Numbers]:
    """Two neighbours on which the test differs, if it does on the columns."""
    if len(sides := {test(column): column for column in columns}) == 2:
        while max(abs(x - y) for x, y in zip(*sides.values())) > 1:
            middle = tuple((x + y) // 2 for x, y in zip(*sides.values()))
            sides[test(middle)] = middle
        yield from sides.values()


def _columns(tables: "Tilted", seed: int) -> list[Numbers]:
    """Numbers anywhere, numbers next to a border, and those at which either weight turns to 0."""
    draw = Draw("numbers", seed)

    def number(borders: list[float]) -> int:
        beside = int(draw.choice(borders) * GRID) + draw.choice([0, -1, -2, -(2 ** draw.integer(2, 40))])
        return (beside if draw.one_in(3) else draw.integer(0, GRID - 1)) % GRID

    columns = [tuple(map(number, tables.borders.tolist())) for _ in range(12)]
    columns += _across(lambda column: bool(_weights(tables, [column])), columns)
    return [*columns, *_across(lambda column: any(low for low, _ in _weights(tables, [column])), columns)]


@claim(
    "ours-tilted-weights",
    "A sample's two weights enclose that of the ideal sample, whatever bits follow its uniform numbers' 53.",
    formula=r"w_{\text{low}} \le w(U) \le w_{\text{high}}",
    given=TILTED,
    draw=_tilted_box,
    covers=KINDS,
    twin=Twin(
        "the lower weight is the ideal one",
        lambda left, right: at_most(right, left * (1 + 4 * EXP_ERROR) + LEAST_FLOAT),
    ),
    rests_on=["ours-tilted-factor"],
    instances=30,
)
def tilted_weights(box: Points, balls: Balls, cuts: Points, sigma: Vector, seed: int) -> Checks:
    """The judge inverts each distribution at 1,024 bits. Bisection finds the samples nearest to the set's boundary."""
    from exactvol.monte_carlo.tilted import BLOCK_NUMBERS, Tilted

    pieces, floats, density = _both(box, balls, cuts, sigma)
    tables, alone = Tilted(pieces, floats), []
    borders = [list(map(Fraction, row)) for row in tables.borders.tolist()]
    for column in (columns := _columns(tables, seed)):
        alone += (found := _weights(tables, [column]))
        low, high = map(Fraction, found[0] if found else (0, 0))
        for missing in Fraction(1, GRID), 1 - Fraction(1, GRID):
            with working_precision(BITS):
                slacks = density.slacks([(u + missing) / GRID for u in column], borders)
                weight = (-sum((s * to_arb(x) for s, x in zip(slacks, density.sigma)), arb(0))).exp()
                least, most = endpoints(weight) if weight > to_arb(LEAST_FLOAT) and weight < 2 else (0, 0)
            least, most = least * all(s >= 0 for s in slacks), most * (not any(s < 0 for s in slacks))
            yield at_most(low, least * (1 + EXP_ERROR) + 2 * LEAST_FLOAT)
            yield at_most(most, high * (1 + EXP_ERROR) + 2 * LEAST_FLOAT)
        yield from ascending("method: the weights lie in [0, 1]", 0, low, high, 1)
    for is_compiled in {False, can_compile()}:
        yield equal(_weights(tables, columns, is_compiled) == alone, True, "method: both loops give the same bits")
    # Every number is 1/2, so all samples are kept or none is.
    count, halves = BLOCK_NUMBERS // len(borders) + 1 + seed % 7, SimpleNamespace(random=lambda out: out.fill(0.5))
    kept = len(_weights(tables, [(GRID // 2,) * len(borders)]))
    yield equal(tables.draw(halves, count, can_compile()).shape[1], kept * count, "method: the blocks add up")


@claim(
    "ours-pyramid-weights",
    "The exact mean of the pyramid sampler's rounded weights gives the volume, to within its doubt.",
    formula=r"|\mathrm{Vol}(P_a) - \text{offset} - \text{scale}\cdot E[w]| \le \text{scale}\cdot\text{doubt}",
    given={"|a|₁ > 1": lambda a: norm(a) > 1},
    draw=lambda draw: {"a": signed_weights(draw, draw.integer(1, 7))},
    covers={
        "several pyramids": lambda a: 0 < 2 * min(map(abs, a)) < norm(a) - 1,
        "a sign whose flip leaves no pyramid": lambda a: max(map(abs, a)) > norm(a) - 1,
        "a weight of 0": lambda a: not all(a),
    },
    twin=Twin("rounding moves it by under a millionth of the doubt", lambda left, right: at_most(left * 10**6, right)),
    rests_on=["ours-pyramids"],
    instances=30,
)
def pyramid_weights(a: Vector) -> Checks:
    """Every pattern of flips is drawn, by the uniform numbers on either side of each border, and weighed by its exact
    chance. The volume is from the subset sums, and each ideal weight from Arb."""
    import numpy as np

    from exactvol.monte_carlo.pyramids import Pyramids, pyramid_sampler

    tables, sampler, patterns = Pyramids(a), pyramid_sampler(a), list(product((0, 1), repeat=len(a)))
    below = [ceil(Fraction(border) * GRID) for border in tables.borders.tolist()]
    numbers = SimpleNamespace(random=lambda _: (np.array(below) - np.array(patterns)) / GRID)
    low, high = (list(map(Fraction, side.tolist())) for side in sampler.draw(numbers, len(patterns), False))
    chances = [prod(k if flips else GRID - k for k, flips in zip(below, pattern)) for pattern in patterns]
    mean, errors = sum((p * w for p, w in zip(chances, low)), Fraction(0)) / GRID ** len(a), []
    with working_precision(BITS):
        error = endpoints(abs((to_arb(knapsack_dual_volume(a)) - sampler.offset) / sampler.scale - to_arb(mean)))[1]
        for pattern, weight in zip(patterns, high):
            flipped = sum(abs(x) for x, flips in zip(a, pattern) if flips)
            z = to_arb(Fraction(tables.tilt) * max(1 - 2 * flipped / (norm(a) - 1), Fraction(0)))
            errors.append(endpoints(abs(z * (1 - z).exp() - to_arb(weight)))[1])
    yield at_most(error, sampler.doubt)
    yield at_least(sampler.doubt, max(errors), "method: so is each weight")
    yield from ascending("method: the weights lie in [0, 1]", 0, min(low), max(high), 1)
