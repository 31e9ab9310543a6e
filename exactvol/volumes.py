"""The public functions: each reads its input exactly, and hands the shape to `choosing`."""

from fractions import Fraction
from typing import Literal, SupportsIndex, overload

from exactvol import bounding, choosing
from exactvol.advising import Question, advised
from exactvol.budget import one_call
from exactvol.errors import InputError, LimitError, option
from exactvol.methods import BOUNDS, ESTIMATE, EXACT
from exactvol.rationals import Number, Numbers, Rows, rational, tolerance
from exactvol.results import Enclosure, Estimate, Measurement, RelativeMeasurement, printable
from exactvol.shapes import Halfspaces, Hull, KnapsackDual, Members, Polytope, Shape
from exactvol.simplifying import as_shape


def _exact(shape: Shape, method: str) -> Measurement:
    return advised(Question(shape, EXACT, method), lambda: choosing.exact(shape, method))


def _bounds(shape: Shape, eps: Fraction, method: str) -> Enclosure:
    return advised(Question(shape, BOUNDS, method, eps), lambda: bounding.bounds(shape, eps, method))


@one_call()
def knapsack_dual_volume(a: Numbers, *, method: str = "auto") -> Fraction:
    """The exact volume of the paper's P_a = conv(±e_i, a), for any rational a.

    Methods: `table` (time near n·|a|₁), `halves` and `limbs` (2^(n/2)), `enumeration` (2^n), `engine`.

    >>> knapsack_dual_volume([3, 2, 1])
    Fraction(17, 6)
    """
    return printable(_exact(KnapsackDual(a), method).volume)


@one_call()
def intersection_volume(balls: Members, *, method: str = "auto") -> Fraction:
    """The exact volume of the intersection of L1 balls, placed anywhere (Sections 4 to 6).

    Any member may also be a `Hull` or `Halfspaces`, and may be unbounded if the intersection is not. For one ball
    in a box along the axes, `auto` uses a formula (`ball-in-box`): a table for small integers, or 3^(n/2) sums.

    Methods for two balls: `table` (small offsets), `halves` (2^(n/2)), `enumeration` (2^n). For any
    number: `engine`.

    >>> intersection_volume([([0, 0], 1), (["1/4", "-1/8"], "1/2")])
    Fraction(1, 2)
    """
    return printable(_exact(as_shape(balls), method).volume)


@one_call()
def hull_volume(points: Rows, *, method: str = "auto") -> Fraction:
    """The exact volume of the convex hull of any points; 0 if it is flat or empty (Section 7).

    Methods: `gale` (n + k points in about n^(k−1) steps), `engine`, `paper` (Algorithm 4). `auto` also finds
    products, and a cross-polytope with one more point.

    >>> hull_volume([(0, 0), (2, 0), (0, 2), (1, 1)]), hull_volume([(0, 0), (1, 1)])
    (Fraction(2, 1), Fraction(0, 1))
    """
    return printable(_exact(Hull(points), method).volume)


@one_call()
def halfspace_volume(A: Rows, b: Numbers, *, method: str = "auto") -> Fraction:
    """The exact volume of {x : Ax ≤ b}; 0 if it is flat or empty. The cost grows with its vertices or faces.

    `auto` finds products, cut boxes and cut simplices, which have formulas. `engine` takes any polytope.

    >>> halfspace_volume([(-1, 0), (0, -1), (1, 1)], [0, 0, 1])
    Fraction(1, 2)
    >>> halfspace_volume([(-1, 0), (0, -1)], [0, 0])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exactvol.errors.UnboundedError: the set is unbounded: ...
    """
    return printable(_exact(Halfspaces(A, b), method).volume)


@overload
def measure(
    polytope: Polytope | KnapsackDual | Members, *, method: str = ..., relative: Literal[True]
) -> RelativeMeasurement: ...
@overload
def measure(polytope: Polytope | KnapsackDual | Members, *, method: str = ..., relative: bool = ...) -> Measurement: ...
@one_call()
def measure(
    polytope: Polytope | KnapsackDual | Members, *, method: str = "auto", relative: bool = False
) -> Measurement:
    """The exact volume of a `Hull`, `Halfspaces`, `KnapsackDual` or intersection, with its dimension and method.

    `relative` adds the volume in the set's own span: `lattice_volume`, and the Euclidean `relative_volume_squared`.

    >>> segment = measure(Hull([(0, 0), (3, 3)]), relative=True)
    >>> segment.dimension, segment.volume, segment.lattice_volume, segment.relative_volume_squared
    (1, Fraction(0, 1), Fraction(3, 1), Fraction(18, 1))
    """
    if not relative:
        return _exact(as_shape(polytope), method)
    try:
        return choosing.relative(as_shape(polytope), method)
    except LimitError as error:
        raise error.with_advice("only exact methods measure a set in its own span") from None


@one_call()
def knapsack_dual_bounds(a: Numbers, eps: Number, *, method: str = "auto") -> Enclosure:
    """Rational bounds on Vol(P_a) with upper ≤ (1 + eps)·lower; the exact value when that is cheaper.

    Methods: `fourier` (quickest on many weights of like size), `grid` (near n^1.5/√eps on typical weights).

    >>> knapsack_dual_bounds([3, 2, 1], 1e-6).lower
    Fraction(17, 6)
    """
    return _bounds(KnapsackDual(a), tolerance(eps), method)


@one_call()
def intersection_bounds(balls: Members, eps: Number, *, method: str = "auto") -> Enclosure:
    """Rational bounds on the volume of an intersection of balls, placed anywhere, with
    upper ≤ (1 + eps)·lower; the exact value when that is cheaper.

    Methods: `laplace` (up to about four balls, best from n = 12), `fourier` (two balls, polynomial in n and 1/eps),
    `nested` (nearly concentric balls), `staircase` (k balls, (n²/eps)^k cells).

    >>> intersection_bounds([([0, 0], 1), ([1, 0], 1)], 1e-3).upper
    Fraction(1, 2)
    """
    return _bounds(as_shape(balls), tolerance(eps), method)


@one_call()
def estimate_volume(
    shape: Polytope | KnapsackDual | Members,
    seed: SupportsIndex = 0,
    samples: SupportsIndex | None = None,
    eps: Number | None = None,
) -> Estimate:
    """A Monte Carlo estimate of the volume of any shape, in an interval that misses with probability at most 1e-9.

    It draws `samples` times, or until upper ≤ (1 + eps)·lower. With neither it aims at ±1%, and after a few seconds'
    worth of samples returns whatever it has reached. A seed gives the same result on any number of cores, but may
    give another under another release or version of numpy.

    >>> found = estimate_volume(KnapsackDual([3, 2, 1]), seed=1)
    >>> found.lower <= Fraction(17, 6) <= found.upper
    True
    """
    count = None if samples is None else _whole(samples, "samples", least=1)
    width, stream = None if eps is None else tolerance(eps), _whole(seed, "seed", least=0)
    if count and width:
        raise InputError(f"{option('samples')} and {option('eps')} each say when to stop; give only one of them")
    asked = Question(as_shape(shape), ESTIMATE, "monte-carlo", width, count)
    return advised(asked, lambda: asked.sampling(stream).until(count, width))


def _whole(value: SupportsIndex, name: str, least: int) -> int:
    if (number := rational(value)).denominator != 1 or number < least:
        raise InputError(f"{name} must be a whole number, {least} or more")
    return int(number)
