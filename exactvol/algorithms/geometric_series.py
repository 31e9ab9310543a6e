"""Section 3: P_a approximated by balls Q_k that shrink towards a in a geometric series."""

from fractions import Fraction
from typing import Any

from exactvol.algorithms.convolution import corner_value, hypothesis, two_ball_staircase
from exactvol.algorithms.staircase import Staircase
from exactvol.budget import one_call
from exactvol.exact.intersection import intersection_exact
from exactvol.rationals import Vector, norm, rational, tolerance, vector
from exactvol.shapes import CrossPolytope


def series_ball(a: Vector, beta: Fraction, k: int) -> CrossPolytope:
    """Q_k = C((1 − β^k)·a, β^k)."""
    return CrossPolytope([(1 - beta**k) * x for x in a], beta**k)


def series_sum(a: Vector, beta: Fraction, overlap: Fraction) -> Fraction:
    """The right side of Lemma 3.5, with `overlap` standing for Vol(Q_0 ∩ Q_1)."""
    return (series_ball(a, beta, 0).volume - overlap) / (1 - beta ** len(a))


@one_call()
def union_volume(a: Any, beta: Any) -> Fraction:
    """Lemma 3.5: the volume of the union of all the Q_k, from one exact volume of two balls.

    Needs 0 < beta < 1. It costs what `intersection_volume` does on offsets proportional to a.

    >>> union_volume([3, 2, 1], "9/10")
    Fraction(8525, 3252)
    """
    a, beta = vector(a, "a"), rational(beta)
    hypothesis(0 < beta < 1, "Lemma 3.5", "0 < beta < 1", "give a ratio such as 9/10")
    return series_sum(a, beta, intersection_exact([series_ball(a, beta, 0), series_ball(a, beta, 1)]))


def fptas_parameters(a: Any, eps: Any) -> tuple[Vector, Fraction, Fraction, Staircase]:
    """a, the ε that Algorithm 1 runs at, its β, and the grid of its step 2."""
    a, eps = vector(a, "a"), tolerance(eps)
    hypothesis(eps < 1, "Theorem 1.1", "0 < eps < 1", "give a smaller tolerance")
    whole = all(x.denominator == 1 and x >= 0 for x in a)
    hypothesis(whole and any(a), "Algorithm 1", "that the weights a are non-negative integers, not all 0")
    eps = min(eps, Fraction(1, 2))
    beta = 1 - eps / (2 * len(a) * norm(a))
    return a, eps, beta, two_ball_staircase(*series_ball(a, beta, 1), eps**2 / (4 * len(a)))


@one_call()
def knapsack_dual_fptas(a: Any, eps: Any, *, method: str = "auto") -> Fraction:
    """Algorithm 1: a value within a factor 1 ± eps of Vol(P_a).

    Needs non-negative integer weights, not all 0, and 0 < eps < 1; above 1/2 it runs at 1/2, as the paper
    says. Step 2 is Algorithm 2 at δ = eps²/(4n), so M = ⌈16n³/eps²⌉; `method` is passed on to it.

    >>> knapsack_dual_fptas([3], "1/2")
    Fraction(6, 1)
    """
    a, eps, beta, staircase = fptas_parameters(a, eps)
    return Fraction(1 + eps) * series_sum(a, beta, corner_value(staircase, method))
