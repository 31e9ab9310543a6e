"""The radii and the guards of the Laplace kernel, against the errors and the sizes that really occur.

Rounding errors seldom line up, so a whole term is well inside its radius. Each step is therefore also given the worst
inputs that its contract allows. numpy and numba are slow to load, so only the checks import them.
"""

from fractions import Fraction
from itertools import product
from typing import Any

from flint import acb, arb, fmpq

from exactvol.bounds.laplace.envelope import Envelope
from exactvol.bounds.laplace.lattice import Lattice
from exactvol.bounds.laplace.saddle import Saddle
from exactvol.bounds.laplace.terms import Terms
from exactvol.bounds.laplace.transform import Transform
from exactvol.rationals import norm
from exactvol.settings import working_precision
from exactvol.shapes import as_balls
from proofs_check.judges.generators import Balls
from proofs_check.judges.laplace import BITS, SOLID, Integrals, high, low, lowered_to, solid_balls
from proofs_check.language.comparison import STATEMENT, Comparison, at_least, at_most
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, claim

ONE = 2**30


def _tile(*rows: int) -> Any:
    """The same column at every point of a tile."""
    import numpy as np

    from exactvol.bounds.laplace.kernel import TILE

    return np.repeat(np.array(rows, np.int64)[:, None], TILE, axis=1)


def _within(values: list[acb], disc: Any, label: str) -> Comparison:
    x, y, radius = disc[:, 0].tolist()
    return at_most(max(low(abs(value - acb(x, y))) for value in values), radius, label)


def _rim(x: int, y: int, radius: int) -> list[acb]:
    """The points of a disc nearest to 0 and farthest from it."""
    centre = acb(x, y)
    return [centre + side * radius * (centre / abs(centre) if x or y else 1) for side in (1, -1)]


def _product(z: list[int], w: list[int]) -> Comparison:
    from exactvol.bounds.laplace import kernel

    kernel._multiply(disc := _tile(*z), _tile(*w))
    return _within([p * q / ONE for p, q in product(_rim(*z), _rim(*w))], disc, STATEMENT)


def _phase(turn: int, tables: Any) -> Comparison:
    from exactvol.bounds.laplace import kernel

    out = _tile(0, 0, kernel.PHASE_ERROR)
    kernel._on_circle(_tile(turn)[:, 0].copy(), _tile(1), tables, out)
    return _within([ONE * acb(arb(fmpq(turn, 2**63))).exp_pi_i()], out, "proof: a phase")


def _reciprocal(x: int, y: int, top: int) -> Checks:
    from exactvol.bounds.laplace import kernel

    top = kernel.reciprocal(x, _tile(y)[:, 0].copy(), top, _tile(ONE), out := _tile(0, 0, 0))
    if out[2, 0] < ONE:
        moves = [acb(3), acb(-3), acb(0, 3), acb(0, -3)]
        values = [ONE * (top + e) / (acb(x, y) + move) for e in (1, -1) for move in moves]
        yield _within(values, out, "proof: a reciprocal")
        yield at_most(low(abs(acb(*out[:2, 0].tolist()))), 2 * ONE, "proof: a reciprocal that is kept is at most 2")


def _piece(a: int, b: int, inverse: list[int], most: int) -> Checks:
    """Both phases are 1 and too short by all their error, and both heights are too small by 1."""
    from exactvol.bounds.laplace import kernel

    discs, (error, is_valid) = _tile(ONE, 0, 0, *inverse).reshape(2, 3, -1), _tile(0, 0)
    kernel._screen(discs, _tile(a + b + 2)[:, 0].copy(), most, error, is_valid)
    phase, factor = _tile(ONE - kernel.PHASE_ERROR, 0), _tile(0, 0, int(error[0]))
    kernel._add_part(a, phase, b, phase, discs[1], factor)
    yield at_most(int(factor[2, 0]), most, "proof: a factor that passes the screen has a small radius")
    if is_valid[0]:
        spread = Fraction((a + b + 2) * int(discs[1, 2, 0]), 2**kernel.HEIGHT_BITS)
        yield at_most(spread, int(factor[2, 0] - error[0]), "proof: a piece's share of the radius is rounded up")
        yield _within(
            [(a + b + 2) * value / 2**kernel.HEIGHT_BITS for value in _rim(*inverse)], factor, "proof: a piece"
        )


def _disc(draw: Draw, size: int) -> list[int]:
    """Within `size` of 0. Those on an axis and of full size make the bounds tight."""
    radius = draw.choice([0, 1, draw.integer(0, 2 ** draw.integer(4, 26))])
    x, y = draw.choice([(size - radius, 0), (0, radius - size), [draw.integer(-size, size) * 3 // 5 for _ in "xy"]])
    return [x, y, radius]


def _worst_inputs(draw: Draw) -> Instance:
    size, z, w = 2 ** draw.integer(2, 29), _disc(draw, draw.choice([ONE, 2 * ONE - 1])), _disc(draw, ONE)
    if draw.one_in(10):  # both parts of the product and its radius are each cut by nearly 1
        z, w = [ONE - 1, 0, 0], [draw.integer(1, 1000), draw.integer(1, 1000), 1]
    return {
        "z": z,
        "w": w,
        "turn": draw.integer(-(2**63), 2**63 - 1) | 2**36 - 1,  # all the bits that the tables cut off
        "divisor": [draw.integer(-size, size), draw.choice([0, draw.integer(-size, size)])],
        "top": draw.choice([-1, draw.integer(1, 2 * size), draw.integer(1, 1 + size // 64)]),
        "heights": [draw.choice([0, 2**22, 2**29, draw.integer(0, 2**29)]) for _ in "ab"],
        "most": 2 ** draw.integer(10, 25),
    }


@claim(
    "ours-laplace-steps",
    "Each step of the fixed-point kernel returns a disc that holds its true value, even for the worst inputs.",
    formula=r"|zw - \mathrm{mid}| \le \mathrm{rad}(z)\,|w| + |z|\,\mathrm{rad}(w) + 3\cdot 2^{-30}",
    draw=_worst_inputs,
    covers={"both factors have a radius": lambda z, w: z[2] and w[2], "both are exact": lambda z, w: not z[2] + w[2]},
    twin=lowered_to(Fraction(99, 100), "a product's radius"),
    instances=200,
)
def laplace_steps(
    z: list[int], w: list[int], turn: int, divisor: list[int], top: int, heights: list[int], most: int
) -> Checks:
    """The compiled product, phase, reciprocal and piece against Arb, at the rims of their inputs' discs. The inputs
    reach the largest sizes that the guards let through, where an overflow would show."""
    from exactvol.bounds.laplace.quick_terms import _tables

    tables = _tables()
    with working_precision(BITS):
        checks = [_product(z, w), _phase(turn, tables), *_reciprocal(divisor[0], divisor[1], top)]
        checks += _piece(heights[0], heights[1], z, most)
    yield from checks


def _points(draw: Draw) -> Instance:
    """Blocks near the origin, far out, and on both sides of the largest index that the kernel takes."""
    k = draw.integer(2, 4)
    sizes = [3, 40, 10**5, (ONE - 1) // k, ONE, 2**40]
    blocks = [[[size] * k, *([draw.integer(-size, size) for _ in range(k)] for _ in range(8))] for size in sizes]
    balls = solid_balls(draw, draw.integer(1, 5), k)
    if draw.one_in(2):  # a thin lens, whose densities are large
        p = balls[0][0]
        balls = [*((tuple(side * x for x in p), norm(p) + Fraction(1, 1000)) for side in (1, -1)), *balls[2:]]
    return {"balls": balls, "blocks": blocks}


@claim(
    "ours-laplace-rounding",
    "Each term that the kernel calls valid is within its radius of the true term, and its guards keep it in 64 bits.",
    formula=r"|\mathrm{Re}\,T(\omega_m) - \mathrm{mid}_m| \le \mathrm{rad}_m",
    given=SOLID,
    draw=_points,
    covers={"three balls or more": lambda balls: len(balls) >= 3, "two balls": lambda balls: len(balls) == 2},
    twin=lowered_to(Fraction(1, 10), "a term's radius"),
    instances=8,
)
def laplace_rounding(balls: Balls, blocks: list[list[list[int]]]) -> Checks:
    """Against the integrals, taken stretch by stretch from the centres. The first comparison is the worst error as a
    share of its radius. A sum must have the radii of all its terms."""
    import numpy as np

    from exactvol.bounds.laplace.quick_terms import QuickTerms

    saddle = Saddle(transform := Transform(as_balls(balls)))
    sigma, axes = saddle.sigma, [tuple(axis) for axis in saddle.axes]
    lattice = Lattice(sigma, axes, arb(0))
    quick = QuickTerms(Terms(transform, lattice, saddle.precision), Envelope(transform, sigma, saddle.precision))
    shares, checks = [], []
    for points in blocks:
        _, found, unit = quick.block(np.array(points).T.copy())
        with working_precision(BITS):
            integrals = Integrals(as_balls(balls), transform.unit)
            values = [integrals.term(sigma, lattice.frequency(m)).real for m in points]
            exact = sum(values, arb(0))
        radii = Fraction(0)
        for m, value, (middle, radius, is_valid) in zip(points, values, found.T.tolist()):
            if is_valid:
                radii += radius * unit
                shares.append(max(low(value) / unit - middle, middle - high(value) / unit) / radius)
                checks.append(at_most(sum(map(abs, m)), ONE, "proof: steps cut by 2^-30 move a form by at most 1"))
        total = quick.total([tuple((x, x) for x in m) for m in points], 1e9, len(points))
        checks.append(at_most(max(low(total) - high(exact), low(exact) - high(total)), 0, "proof: a sum holds"))
        checks.append(at_least(high(total) - low(total), 2 * radii, "proof: a sum has its terms' radii"))
    yield at_most(max(shares), 1)
    yield from checks
    tallest = max(abs(height) for row in quick.constants[2].tolist() for height in row[2::2])
    yield at_most(tallest, 2**29, "proof: no height is above the 2^7 that the steps are checked to")
