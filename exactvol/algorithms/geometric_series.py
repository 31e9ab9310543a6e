"""Section 3: P_a approximated by balls Q_k that shrink towards a in a geometric series."""

from fractions import Fraction

from exactvol.algorithms.convolution import Convolution, algorithm_2, hypothesis
from exactvol.numerals import short_text
from exactvol.rationals import Vector, norm
from exactvol.shapes import CrossPolytope


def series_ball(a: Vector, beta: Fraction, k: int) -> CrossPolytope:
    """Q_k = C((1 − β^k)·a, β^k)."""
    return CrossPolytope([(1 - beta**k) * x for x in a], beta**k)


def series_sum(a: Vector, beta: Fraction, overlap: Fraction) -> Fraction:
    """The right side of Lemma 3.5, with `overlap` standing for Vol(Q_0 ∩ Q_1)."""
    return (series_ball(a, beta, 0).volume - overlap) / (1 - beta ** len(a))


def algorithm_1(a: Vector, eps: Fraction) -> Convolution:
    """Algorithm 2 on Q_0 and Q_1 at δ = ε²/(4n), put into Lemma 3.5. Above ε = 1/2 it runs at 1/2."""
    hypothesis(eps < 1, "Theorem 1.1", "0 < eps < 1", "give a smaller tolerance")
    whole = all(x.denominator == 1 and x >= 0 for x in a)
    hypothesis(whole and any(a), "Algorithm 1", "that the weights a are non-negative integers, not all 0")
    eps = min(eps, Fraction(1, 2))
    beta = 1 - eps / (2 * len(a) * norm(a))
    staircase = algorithm_2(*series_ball(a, beta, 1), eps**2 / (4 * len(a))).staircase
    factor, guarantee = (1 + eps) / (1 - beta ** len(a)), f"within a factor 1 ± {short_text(eps)} of the volume"
    return Convolution(staircase, 1, guarantee, factor=-factor, offset=factor * series_ball(a, beta, 0).volume)
