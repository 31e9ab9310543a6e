"""The algorithms of Ando and Kijima (arXiv:1607.06173) in rationals, with the errata applied.

Each function refuses input outside its theorem's hypotheses, and names the hypothesis.
"""

from collections.abc import Callable
from fractions import Fraction

from exactvol import choosing
from exactvol.advising import Question, advised
from exactvol.algorithms.convolution import Convolution, algorithm_2, algorithm_2_anywhere, algorithm_3, hypothesis
from exactvol.algorithms.geometric_series import algorithm_1, series_ball, series_sum
from exactvol.algorithms.large_set import reduction
from exactvol.budget import one_call
from exactvol.errors import InputError, LimitError
from exactvol.methods import APPROXIMATION
from exactvol.rationals import Number, Numbers, Rows, rational, tolerance, vector
from exactvol.results import printable
from exactvol.shapes import AnyBalls, Balls, KnapsackDual, as_balls
from exactvol.volumes import hull_volume, intersection_volume

__all__ = [
    "count_large_sets",
    "facet_enumeration_volume",
    "k_ball_fptas",
    "knapsack_dual_fptas",
    "two_ball_fptas",
    "union_volume",
]

# The names that these functions give to the table's two ways through a convolution.
_METHODS = {"auto": "paper", "product": "paper", "loop": "paper-loop"}


def _advised(shape: KnapsackDual | Balls, convolution: Convolution, method: str) -> Fraction:
    return advised(Question(shape, APPROXIMATION, method), lambda: choosing.approximation(convolution, method))


def _output(shape: KnapsackDual | Balls, convolution: Convolution, method: str) -> Fraction:
    if method not in _METHODS:
        raise InputError(f"there is no method {method!r} here; choose from {', '.join(_METHODS)}")
    return printable(_advised(shape, convolution, _METHODS[method]))


def approximate(shape: KnapsackDual | Balls, eps: Fraction, method: str) -> tuple[Fraction, Convolution]:
    """For `--method paper`: the output of whichever algorithm fits the shape, and its parameters."""
    if isinstance(shape, KnapsackDual):
        convolution = algorithm_1(shape.a, eps)
    else:
        convolution = algorithm_2_anywhere(shape, eps) if len(shape) == 2 else algorithm_3(shape, eps)
    return _advised(shape, convolution, method), convolution


@one_call()
def knapsack_dual_fptas(a: Numbers, eps: Number, *, method: str = "auto") -> Fraction:
    """Algorithm 1: a value within a factor 1 ± eps of Vol(P_a).

    Needs non-negative integer weights, not all 0, and 0 < eps < 1; above 1/2 it runs at 1/2, as the paper
    says. Step 2 is Algorithm 2 at δ = eps²/(4n), so M = ⌈16n³/eps²⌉; `method` is passed on to it.

    >>> knapsack_dual_fptas([3], "1/2")
    Fraction(6, 1)
    """
    shape = KnapsackDual(a)
    return _output(shape, algorithm_1(shape.a, tolerance(eps)), method)


@one_call()
def two_ball_fptas(c: Numbers, r: Number, delta: Number, *, method: str = "auto") -> Fraction:
    """Algorithm 2: Z with V ≤ Z ≤ (1 + delta)·V, where V = Vol(C(0, 1) ∩ C(c, r)).

    Needs c ≥ 0, |c|₁ ≤ r ≤ 1 and 0 < delta ≤ 1. With M = ⌈4n²/delta⌉, `method="product"` (the default)
    multiplies polynomials of O(M²) terms, and `"loop"` takes the paper's O(n·M³) steps to the same value.

    >>> two_ball_fptas(["1/10", "1/5"], "2/3", "1/2")
    Fraction(11, 12)
    """
    centre, radius = vector(c, "c"), rational(r)
    convolution = algorithm_2(centre, radius, tolerance(delta, "delta"))
    return _output(as_balls([([0] * len(centre), 1), (centre, radius)]), convolution, method)


@one_call()
def k_ball_fptas(balls: AnyBalls, delta: Number, *, method: str = "auto") -> Fraction:
    """Algorithm 3: Z with V ≤ Z ≤ (1 + delta)·V, where V is the volume of the intersection of k balls.

    Needs every centre in every ball, and 0 < delta ≤ 1/2. With M = ⌈2kn²/delta⌉ the product has O(M^k)
    terms; `method` is as for `two_ball_fptas`.

    >>> k_ball_fptas([([0], 1), (["1/2"], 1), (["-1/4"], 1)], "1/2")
    Fraction(5, 4)
    """
    shape = as_balls(balls)
    return _output(shape, algorithm_3(shape, tolerance(delta, "delta")), method)


@one_call()
def facet_enumeration_volume(points: Rows) -> Fraction:
    """Algorithm 4: the exact volume of the hull of n + k points, in O(n^(k+3)) operations.

    The points may repeat, lie inside, be flat, or form facets that are not simplices.

    >>> facet_enumeration_volume([(1, 0), (0, 1), (-1, -1)])
    Fraction(3, 2)
    """
    return hull_volume(points, method="paper")


def _unadvised(balls: Balls) -> Fraction:
    """Bounds or an estimate could not take this volume's place, so none are tried."""
    return choosing.exact(as_balls(balls)).volume


@one_call()
def union_volume(a: Numbers, beta: Number) -> Fraction:
    """Lemma 3.5: the volume of the union of all the Q_k, from one exact volume of two balls.

    Needs 0 < beta < 1. It costs what `intersection_volume` does on offsets proportional to a.

    >>> union_volume([3, 2, 1], "9/10")
    Fraction(8525, 3252)
    """
    a, beta = vector(a, "a"), rational(beta)
    hypothesis(0 < beta < 1, "Lemma 3.5", "0 < beta < 1", "give a ratio such as 9/10")
    return printable(series_sum(a, beta, _unadvised(Balls([series_ball(a, beta, 0), series_ball(a, beta, 1)]))))


@one_call()
def count_large_sets(a: Numbers, *, volume: Callable[[Balls], Number] = intersection_volume) -> int:
    """#LARGE SET: the number of σ in {−1, 1}^n with <σ, a> > 0, by the reduction of Lemma 5.16.

    Needs positive integers with an even sum. `volume` maps a list of two balls to their exact common
    volume, and is called twice.

    >>> count_large_sets([3, 1, 2, 2])
    7
    """
    instance, volume = reduction(vector(a, "a")), _unadvised if volume is intersection_volume else volume
    try:
        outer, inner = rational(volume(instance.outer)), rational(volume(instance.inner))
    except LimitError as error:
        raise error.with_advice("only exact volumes give the count, so it needs fewer or smaller weights") from None
    return round(instance.ratio(outer, inner))
