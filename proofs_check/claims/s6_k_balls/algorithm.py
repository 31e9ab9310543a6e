"""Section 6.1: Algorithm 3, and its running time."""

from fractions import Fraction
from math import ceil

from exactvol.algorithms.convolution import algorithm_3
from exactvol.algorithms.staircase import tables_classical
from exactvol.paper import k_ball_fptas
from exactvol.shapes import as_balls
from proofs_check.judges.generators import K_BALLS, UNIT_BALLS, Balls, close_balls
from proofs_check.judges.geometry import engine_intersection
from proofs_check.judges.staircases import (
    balls_in_cube,
    counted_terms,
    longest_sum,
    most_pieces,
    most_terms,
    printed_breakpoints,
    printed_sum,
    staircase_of,
)
from proofs_check.language.comparison import Comparison, at_least, at_most, equal, less_than
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Erratum, Instance, Twin, claim

HALF = Fraction(1, 2)
ONE_BALL = (((Fraction(0),), HALF),)


def _loop_sized(draw: Draw) -> Instance:
    if draw.one_in(12):
        return {"balls": close_balls(draw, *draw.choice([(2, 2), (1, 3)])), "delta": HALF}
    n, k = draw.choice([(1, 1), (1, 2), (1, 2), (2, 1), (3, 1)])
    return {"balls": close_balls(draw, n, k), "delta": draw.fraction(Fraction(1, 3), HALF)}


def _first_table_is_exact(balls: Balls, delta: Fraction) -> Comparison:
    line = [(centre[:1], radius) for centre, radius in balls]
    return equal(k_ball_fptas(line, delta), engine_intersection(as_balls(line)))


@claim(
    "algorithm-3",
    "Tabulate G_1, ..., G_n on a k-dimensional grid of M = ⌈2kn²/delta⌉ cells a side, and output G_n(Π, r).",
    formula=r"G_j(\Pi,u) = \int_{-1}^{1} G_{j-1}(\Pi,\,u-q_j(s))\,ds \quad\text{on the grid}",
    given=K_BALLS,
    draw=_loop_sized,
    twin=Twin("the output is the exact volume", lambda left, balls: equal(left, engine_intersection(as_balls(balls)))),
    rests_on=["algorithm-2"],
    instances=20,
    errata=[
        Erratum(
            "right-ends",
            place="Algorithm 3, the sum labelled form:Gbar2_k",
            says="The integral equals the sum that samples each piece at its right end.",
            correction="Sample strictly inside each piece, and read G_0 at the unrounded point, as for Algorithm 2.",
            damage="The printed sum is not the G that Lemma 6.4 bounds. Theorem 6.1 holds for the mended sum.",
            counterexample={"balls": ONE_BALL, "delta": HALF},
            printed=lambda balls, delta: equal(
                printed_sum(as_balls(balls), ceil(2 / delta), Fraction(1), every_integer=True),
                balls_in_cube(balls, [HALF]),
            ),
            corrected=_first_table_is_exact,
        ),
        Erratum(
            "unscaled-grid",
            place="Algorithm 3, the definition labelled form:G_k, and the vector w in form:Gbar2_k",
            says="u is rounded to the point ⌈M·u/r⌉/M.",
            correction="Round u_i to r_i·⌈M·u_i/r_i⌉/M, and round M up to an integer.",
            damage="As printed, r is sent to (1, ..., 1) and the output has no bound. Theorem 6.1 holds once mended.",
            counterexample={"balls": ONE_BALL, "delta": HALF},
            # In dimension 1 the integral of G_0 is Ψ_1, which the printed rounding reads at 1 instead of at r.
            printed=lambda balls, delta: at_most(
                balls_in_cube(balls, [Fraction(1)]), (1 + delta) * balls_in_cube(balls, [HALF])
            ),
            corrected=lambda balls, delta: at_most(
                k_ball_fptas(balls, delta), (1 + delta) * engine_intersection(as_balls(balls))
            ),
        ),
    ],
)
def the_algorithm_3(balls: Balls, delta: Fraction) -> Checks:
    """The library's polynomial product, after its change of scale, against the literal loop on the balls as
    they are, at the paper's M."""
    k, n, M = len(balls), len(balls[0][0]), algorithm_3(as_balls(balls), delta).staircase.M
    yield equal(k_ball_fptas(balls, delta), tables_classical(staircase_of(balls, M))[-1][(M,) * k], "the output")
    yield at_least(M, 2 * k * n * n / delta, "M is enough")
    yield less_than(M - 1, 2 * k * n * n / delta, "M is the least that is")


def _countable(draw: Draw) -> Instance:
    k = draw.integer(1, 3)
    return {"balls": close_balls(draw, draw.integer(1, 3), k), "M": draw.integer(1, [12, 4, 2][k - 1])}


@claim(
    "observation-6.2",
    "Algorithm 3 takes O(k·n·M^(k+1)) steps.",
    formula=r"\text{terms} \le n\,(M+1)^k\,(k(2M+1)+1) = O(knM^{k+1})",
    given={**UNIT_BALLS, "M ≥ 1": lambda M: M >= 1},
    draw=_countable,
    twin=Twin(
        "the count grows as M^k",
        lambda left, balls, M: at_most(counted_terms(staircase_of(balls, 2 * M)), 2 ** len(balls) * left),
    ),
    rests_on=["algorithm-3"],
    instances=48,
    errata=[
        Erratum(
            "unbounded-pieces",
            place="The set S_j(u) in Section 6.1, and the count before Observation 6.2",
            says="With ℓ running over all integers, the sum has m ≤ 2kM terms.",
            correction="That gives about 2M/r_i pieces for ball i. Keep ℓ between 0 and M; then m ≤ k(2M + 1) + 1.",
            damage="As printed the time grows as 1/r_i, without bound. With ℓ restricted, Theorem 6.1's time holds.",
            counterexample={"balls": (((Fraction(0),), Fraction(1, 8)),), "M": 4},
            printed=lambda balls, M: at_most(
                len(printed_breakpoints(as_balls(balls), M, every_integer=True)) - 1, 2 * len(balls) * M
            ),
            corrected=lambda balls, M: at_most(longest_sum(staircase_of(balls, M)), most_pieces(len(balls), M)),
        )
    ],
)
def observation_6_2(balls: Balls, M: int) -> Checks:
    """The terms that the literal loop adds are counted at M and at 2M. This counts arithmetic steps at small
    sizes: it does not show the bound for all sizes, nor the cost of long numbers."""
    for size in (M, 2 * M):
        yield at_most(counted_terms(staircase_of(balls, size)), most_terms(len(balls[0][0]), len(balls), size))
