"""The public functions: each reads its input exactly, and picks a method by its estimated cost."""

from fractions import Fraction
from typing import Any

from exactvol.bounds.intersection import enclose_intersection, measure_or_suggest_eps
from exactvol.bounds.knapsack_dual import enclose_knapsack_dual
from exactvol.budget import one_call
from exactvol.errors import InputError
from exactvol.exact.knapsack_dual import measure_knapsack_dual
from exactvol.exact.polytope import measure_polytope
from exactvol.rationals import tolerance, vector
from exactvol.results import Enclosure, Measurement
from exactvol.shapes import Halfspaces, Hull, Polytope, as_balls


@one_call()
def knapsack_dual_volume(a: Any, *, method: str = "auto") -> Fraction:
    """The exact volume of the paper's P_a = conv(±e_i, a), for any rational a.

    Methods: `table` (time near n·|a|₁), `halves` and `limbs` (2^(n/2)), `enumeration` (2^n), `engine`.

    >>> knapsack_dual_volume([3, 2, 1])
    Fraction(17, 6)
    """
    return measure_knapsack_dual(vector(a, "a"), method).volume


@one_call()
def intersection_volume(balls: Any, *, method: str = "auto") -> Fraction:
    """The exact volume of the intersection of one or more L1 balls, placed anywhere (Sections 4 to 6).

    Methods for two balls: `table` (small offsets), `halves` (2^(n/2)), `enumeration` (2^n). For any
    number: `engine`.

    >>> intersection_volume([([0, 0], 1), (["1/4", "-1/8"], "1/2")])
    Fraction(1, 2)
    """
    return measure_or_suggest_eps(as_balls(balls), method).volume


@one_call()
def hull_volume(points: Any, *, method: str = "auto") -> Fraction:
    """The exact volume of the convex hull of any points; 0 if it is flat or empty (Section 7).

    Methods: `gale` (n + k points in about n^(k−1) steps), `engine`.

    >>> hull_volume([(0, 0), (2, 0), (0, 2), (1, 1)]), hull_volume([(0, 0), (1, 1)])
    (Fraction(2, 1), Fraction(0, 1))
    """
    return measure_polytope(Hull(points), method).volume


@one_call()
def halfspace_volume(A: Any, b: Any, *, method: str = "auto") -> Fraction:
    """The exact volume of {x : Ax ≤ b}; 0 if it is flat or empty. The cost grows with its faces.

    >>> halfspace_volume([(-1, 0), (0, -1), (1, 1)], [0, 0, 1])
    Fraction(1, 2)
    >>> halfspace_volume([(-1, 0), (0, -1)], [0, 0])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exactvol.errors.UnboundedError: the set is unbounded: ...
    """
    return measure_polytope(Halfspaces(A, b), method).volume


@one_call()
def measure(polytope: Polytope, *, method: str = "auto") -> Measurement:
    """The exact volume of a `Hull` or `Halfspaces`, with its dimension and the method that ran.

    >>> measure(Hull([(0, 0), (1, 1)])).dimension
    1
    """
    if not isinstance(polytope, Hull | Halfspaces):
        raise InputError("give a Hull(points), a Halfspaces(A, b), or the result of read_polytope(path)")
    return measure_polytope(polytope, method)


@one_call()
def knapsack_dual_bounds(a: Any, eps: Any, *, method: str = "auto") -> Enclosure:
    """Rational bounds on Vol(P_a) with upper ≤ (1 + eps)·lower; the exact value when that is cheaper.

    `method="grid"` insists on the grid, whose cost is near n^1.5/√eps on typical weights.

    >>> knapsack_dual_bounds([3, 2, 1], 1e-6).lower
    Fraction(17, 6)
    """
    return enclose_knapsack_dual(vector(a, "a"), tolerance(eps), method)


@one_call()
def intersection_bounds(balls: Any, eps: Any, *, method: str = "auto") -> Enclosure:
    """Rational bounds on the volume of an intersection of balls, placed anywhere, with
    upper ≤ (1 + eps)·lower; the exact value when that is cheaper.

    Methods: `fourier` (two balls, polynomial in n and 1/eps), `staircase` (k balls, (n²/eps)^k cells).

    >>> intersection_bounds([([0, 0], 1), ([1, 0], 1)], 1e-3).upper
    Fraction(1, 2)
    """
    return enclose_intersection(as_balls(balls), tolerance(eps), method)
