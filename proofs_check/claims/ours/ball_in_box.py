"""The formula for one ball in a box along the axes. docs/methods.md proves it."""

from fractions import Fraction

from exactvol import CrossPolytope, Halfspaces, measure
from exactvol.exact.power_sums import steps_of, sum_by_halves, sum_by_table, sum_classical
from exactvol.rationals import Vector, clear_denominators, norm
from proofs_check.judges.generators import dimension, small_point
from proofs_check.judges.geometry import signed_axes
from proofs_check.judges.quadrature import integrated
from proofs_check.language.comparison import equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim


def _gap(c: Vector, low: Vector, high: Vector) -> Fraction:
    """The distance from the centre to the box."""
    return norm(max(a - x, x - b, Fraction(0)) for x, a, b in zip(c, low, high))


def _reach(c: Vector, low: Vector, high: Vector) -> Fraction:
    """The distance to its farthest corner."""
    return norm(max(x - a, b - x) for x, a, b in zip(c, low, high))


def _is_cut(c: Vector, r: Fraction, low: Vector, high: Vector) -> bool:
    return _gap(c, low, high) < r < _reach(c, low, high) and all(a < b for a, b in zip(low, high))


def _placed(draw: Draw) -> Instance:
    """The first `left_out` of the 2n sides are missing."""
    n = dimension(draw, 4)
    c, low = small_point(draw, n, 3), tuple(x - Fraction(3, 4) for x in small_point(draw, n, 3))
    high = tuple(x + Fraction(0 if draw.one_in(12) else draw.integer(1, 10), 4) for x in low)
    share = draw.choice([Fraction(-1, 8), Fraction(0), Fraction(1), *(draw.fraction(0, 1, "()") for _ in range(9))])
    r = abs((1 - share) * _gap(c, low, high) + share * _reach(c, low, high))
    return {"c": c, "r": r, "low": low, "high": high, "left_out": draw.choice([0, 0, draw.integer(0, 2 * n - 1)])}


@claim(
    "ours-ball-in-box",
    "One ball in a box along the axes is found, and measured by a signed sum over the ends of the box's arms.",
    formula=r"\mathrm{Vol} = \frac{\sum_s w_s(\rho-s)_+^n}{n!},\quad "
    r"\sum_s w_s z^s = \prod_i\sum_{a\in\mathrm{arms}_i}(1-z^a)",
    given={"r ≥ 0": lambda r: r >= 0, "some side is there": lambda c, left_out: 0 <= left_out < 2 * len(c)},
    draw=_placed,
    covers={
        "n ≥ 2, cut, with the centre in the box": lambda c, r, low, high: (
            len(c) >= 2 and _is_cut(c, r, low, high) and not _gap(c, low, high)
        ),
        "cut, with the centre outside": lambda c, r, low, high: _is_cut(c, r, low, high) and _gap(c, low, high) > 0,
        "a missing side": lambda left_out: left_out > 0,
        "a flat box": lambda low, high: any(a == b for a, b in zip(low, high)),
        "touching or apart": lambda c, r, low, high: r <= _gap(c, low, high),
    },
    twin=Twin("the box makes no difference", lambda right, c, r: equal(right, CrossPolytope(c, r).volume)),
    instances=100,
)
def ball_in_box(c: Vector, r: Fraction, low: Vector, high: Vector, left_out: int) -> Checks:
    """Against the engine on the ball's facets, with the box's rows scaled, shuffled and repeated. The three ways to
    add up the sum are compared, and in the cube the volume is compared with the integrals that define Ψ."""
    n, draw = len(c), Draw("sides", len(c), left_out)
    sides = [*zip(signed_axes(n, -1), (-x for x in low)), *zip(signed_axes(n, 1), high)][left_out:]
    rows = draw.shuffled([*sides, draw.choice(sides)])
    scales = [draw.fraction(0, 3, "()") for _ in rows]
    box = Halfspaces(*zip(*(([k * x for x in row], k * bound) for (row, bound), k in zip(rows, scales))))
    found, expected = (measure([box, (c, r)], method=name, relative=True) for name in ("auto", "engine"))
    yield equal(found.volume, expected.volume)
    yield equal(found.dimension, expected.dimension, "method: the dimension")
    yield equal(found.lattice_volume, expected.lattice_volume, "method: the volume in the span")
    yield equal(found.method == "ball-in-box", True, "method: the shape is found")
    level, *arms = clear_denominators([r + n, *(abs(x) + 1 for x in (*low, *high))])[0]
    factors = [steps_of(*pair) for pair in zip(arms[:n], arms[n:])]
    yield equal(sum_by_table(factors, level), sum_classical(factors, level), "method: by a table")
    yield equal(sum_by_halves(factors, level), sum_classical(factors, level), "method: by halves")
    if n <= 2:
        cube, centre = Halfspaces([*signed_axes(n, 1), *signed_axes(n, -1)], [1] * 2 * n), tuple(map(abs, c))
        psi = integrated(centre, Fraction(n), r)
        yield equal(measure([cube, (centre, r)]).volume, psi, "remark: Ψ_n(n, r), whose first ball holds the cube")
