"""Section 4.3: the staircase G lies between Ψ and a slightly shifted Ψ, and the shift costs little."""

from fractions import Fraction

from exactvol.algorithms.convolution import algorithm_2
from exactvol.paper import two_ball_fptas
from exactvol.rationals import Vector, norm
from exactvol.shapes import CrossPolytope
from proofs_check.judges import kinds
from proofs_check.judges.generators import CLOSE_PAIR, PAIR, close_pair_and_tolerance, dimension, pair
from proofs_check.judges.geometry import centred, common, corners, lens, reach
from proofs_check.judges.staircases import G, in_cube, overestimates_by
from proofs_check.language.comparison import ascending, at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Erratum, Hypotheses, Instance, Twin, claim

ONE = Fraction(1)
GRID: Hypotheses = {**PAIR, "M ≥ 1": lambda M: M >= 1}
OF_POINTS: Hypotheses = {
    "a proper overlap at i ≥ 2": lambda c, u, v: len(c) >= 2 and kinds.overlap_properly(norm(c), u, v),
    "u beyond the cube": lambda u, v: u > 1 and v > 0,
    "u or v below 0": lambda u, v: min(u, v) < 0,
}
OF_GRID_POINTS: Hypotheses = {
    **OF_POINTS,
    "a grid point": lambda r, M, u, v: min(u, v) > 0 and u * M % 1 == 0 == v * M % r,
    "just past a grid point": lambda M, u: 0 < u * M % 1 < Fraction(1, 1000),
}


@claim(
    "lemma-4.5",
    "At M = ⌈4n²/delta⌉ the staircase overestimates Ψ_n(1, r) by at most the factor 1 + delta.",
    formula=r"\Psi_n(1,r) \le G_n(1,r) \le (1+\delta)\,\Psi_n(1,r)",
    given={**CLOSE_PAIR, "0 < delta ≤ 1": lambda delta: 0 < delta <= 1},
    draw=close_pair_and_tolerance,
    covers={**kinds.OF_CLOSE_PAIRS, "delta = 1": lambda delta: delta == 1},
    twin=overestimates_by(12),
    instances=80,
)
def lemma_4_5(c: Vector, r: Fraction, delta: Fraction) -> Checks:
    """The polynomial product against the closed formula for two balls."""
    n, value, volume = len(c), two_ball_fptas(c, r, delta), lens(c, r)
    yield at_most(value, (1 + delta) * volume, "upper bound")
    yield at_least(value, volume, "lower bound")
    step = Fraction(n, algorithm_2(c, r, delta).staircase.M)
    yield from ascending(
        "proof: the chain", 1 - delta / 2, (1 - step) ** (2 * n), (1 + step) ** (-2 * n), volume / value
    )


def _grid_point(draw: Draw) -> Instance:
    """Points on the grid, just past it, below 0 and beyond the table."""
    instance, M = pair(draw, dimension(draw, 4)), draw.integer(1, 9)
    u, v = ((draw.integer(-1, 2 * M) + draw.fraction()) / M for _ in "uv")
    return instance | {"M": M, "u": u, "v": v * instance["r"]}


@claim(
    "observation-4.6",
    "Ψ_i does not decrease when u or v grows.",
    formula=r"\Psi_i(u,v) \le \Psi_i(u+h,\,v+k) \quad\text{for } h,k\ge 0",
    given={"h, k ≥ 0": lambda h, k: min(h, k) >= 0},
    draw=lambda draw: {
        "c": pair(draw, dimension(draw, 4))["c"],
        **{name: draw.fraction(Fraction(-1, 4), 3) for name in "uv"},
        **{name: draw.fraction() for name in "hk"},
    },
    instances=150,
    covers=OF_POINTS,
    twin=Twin("u may grow at the cost of v", lambda left, c, u, v, h: at_most(left, in_cube(c, u + h, v - h))),
)
def observation_4_6(c: Vector, u: Fraction, v: Fraction, h: Fraction, k: Fraction) -> Checks:
    """Volumes inside the cube, in the engine."""
    yield from ascending("u, then v", in_cube(c, u, v), in_cube(c, u + h, v), in_cube(c, u + h, v + k))


@claim(
    "lemma-4.7",
    "The staircase is never below Ψ.",
    formula=r"\Psi_i(u,v) \le G_i(u,v)",
    given=GRID,
    draw=_grid_point,
    covers=OF_GRID_POINTS,
    twin=Twin(
        "the staircase one cell lower is never below Ψ",
        lambda left, c, r, M, u, v: at_most(left, G(c, r, M, u - ONE / M, v)),
    ),
    instances=200,
)
def lemma_4_7(c: Vector, r: Fraction, M: int, u: Fraction, v: Fraction) -> Checks:
    """G by the polynomial product, at any M and any point; Ψ in the engine."""
    value, volume = G(c, r, M, u, v), in_cube(c, u, v)
    yield at_most(volume, value)
    yield from ascending(
        "proof: through the grid point", volume, in_cube(c, -(-u * M // 1) * ONE / M, -(-v * M // r) * r / M), value
    )


@claim(
    "lemma-4.8",
    "The staircase is never above Ψ taken i cells further out.",
    formula=r"G_i(u,v) \le \Psi_i\left(u+\frac{i}{M},\,v+\frac{r\,i}{M}\right)",
    given=GRID,
    draw=_grid_point,
    covers=OF_GRID_POINTS,
    twin=Twin(
        "i − 1 cells are enough",
        lambda left, c, r, M, u, v: at_most(left, in_cube(c, u + ONE * (len(c) - 1) / M, v + r * (len(c) - 1) / M)),
    ),
    instances=200,
)
def lemma_4_8(c: Vector, r: Fraction, M: int, u: Fraction, v: Fraction) -> Checks:
    """G by the polynomial product, at any M and any point; Ψ in the engine, inside the cube."""
    value, i = G(c, r, M, u, v), len(c)
    yield at_most(value, in_cube(c, u + ONE * i / M, v + r * i / M))
    k, j = -(-u * M // 1), -(-v * M // r)
    yield at_most(
        value, in_cube(c, ONE * (k + i - 1) / M, r * (j + i - 1) / M), "proof: from the grid point, i − 1 cells"
    )


def second_cone(c: Vector, r: Fraction, M: int, apex: Vector) -> Fraction:
    """At most 1 if C(0, λ) ∩ C(c, λr) lies in apex + λ·(C(0, λ) ∩ C(c, r) − c), by vertices."""
    n = len(c)
    growth = 1 + Fraction(n, M)
    larger = corners(centred(n, growth), CrossPolytope(c, growth * r))
    shrunk = [tuple((y - p) / growth + x for y, p, x in zip(point, apex, c)) for point in larger]
    return max(reach(shrunk, centred(n, growth)), reach(shrunk, CrossPolytope(c, r)))


def _outside_the_cube(c: Vector, r: Fraction, M: int) -> tuple[Fraction, Fraction]:
    growth = 1 + Fraction(len(c), M)
    return in_cube(c, growth, r), common(centred(len(c), growth), CrossPolytope(c, r))


@claim(
    "lemma-4.9",
    "Growing both radii by the factor 1 + n/M multiplies Ψ by at most (1 + n/M)^(2n).",
    formula=r"\Psi(1,r) \ge \left(\frac{M}{M+n}\right)^{2n}"
    r"\Psi\left(1+\frac{n}{M},\,r\left(1+\frac{n}{M}\right)\right)",
    given={**CLOSE_PAIR, **GRID},
    draw=lambda draw: pair(draw, dimension(draw, 4), close=True) | {"M": draw.choice([1, 2, 4, 16, 1000])},
    covers={**kinds.OF_CLOSE_PAIRS, "M = 1": lambda M: M == 1},
    twin=Twin(
        "the exponent is n − 1",
        lambda left, right, c, M: at_most(left * (1 + Fraction(len(c), M)) ** (len(c) + 1), right),
    ),
    instances=100,
    errata=[
        Erratum(
            "cone-outside-the-cube",
            kind="proof",
            sides=("Ψ(1 + n/M, r)", "the volume of K'(1)"),
            place="Proof of Lemma 4.9, after (33)",
            says="The volume of K'(1) is Ψ(1 + n/M, r).",
            correction="It is at least that: Ψ counts only the cube. Cut K'(1) to the cube, which holds c.",
            damage="The printed argument does not give (30). Our proof drops the cube first, and the lemma holds.",
            counterexample={"c": (Fraction(1, 2),), "r": ONE, "M": 4},
            printed=lambda c, r, M: equal(*_outside_the_cube(c, r, M)),
            corrected=lambda c, r, M: at_most(*_outside_the_cube(c, r, M)),
        ),
    ],
)
def lemma_4_9(c: Vector, r: Fraction, M: int) -> Checks:
    """Ψ(1, r) by the closed formula, and the enlarged ones in the engine, inside the cube."""
    n, volume = len(c), lens(c, r)
    growth = 1 + Fraction(n, M)
    both = in_cube(c, growth, growth * r)
    yield at_least(volume, both / growth ** (2 * n))
    first = in_cube(c, growth, r)
    yield at_least(volume, first / growth**n, "proof: growing the first radius")
    yield at_least(first, both / growth**n, "proof: then the second")
    shrunk = [tuple(y / growth for y in point) for point in corners(centred(n, growth), CrossPolytope(c, r))]
    yield at_most(max(reach(shrunk, centred(n)), reach(shrunk, CrossPolytope(c, r))), 1, "proof: the first cone")
    yield at_most(second_cone(c, r, M, c), 1, "proof: the second cone, about c")
