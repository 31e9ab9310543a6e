"""What the proofs of Section 3 speak of: P_a, the balls Q_k, and the hypotheses that they share."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from z3 import And, Ints, Reals

from exactvol import KnapsackDual, measure, paper, shapes
from exactvol.rationals import Vector
from proofs_check.judges import geometry
from proofs_check.prover.instances import MEASURED
from proofs_check.prover.notation import (
    ORIGIN,
    Expr,
    any_of,
    ball,
    ball_size,
    each,
    hull,
    lens,
    n,
    norm,
    only,
    points,
    power,
    times,
    vectors,
    vol,
)

(a,), (k, m), (beta, eps) = vectors("a"), Ints("k m"), Reals("beta eps")

# The proofs need no more of the weights than this, so they cover integers in any order.
WEIGHTS = [n >= 1, each(lambda i: a[i] >= 0), norm(a) > 0]
SERIES = [*WEIGHTS, beta > 0, beta < 1]

P = hull(ball(ORIGIN, 1), only(a))  # the paper's (7)


def shrunk(size: Expr) -> Expr:
    """The unit ball, shrunk towards a."""
    return ball(times(1 - size, a), size)


def Q(k: Expr) -> Expr:
    return shrunk(power(beta, k))


def union(count: Expr = None) -> Expr:
    """The union of the first `count` of the Q_k, or of all."""
    return points(lambda x: any_of(lambda k: Q(k)[x], count))


def overlap(beta: Expr = beta) -> Expr:
    """Vol(Q_0 ∩ Q_1)."""
    return vol(lens(times(1 - beta, a), beta))


def output(eps: Expr, beta: Expr, Z: Expr) -> Expr:
    """Step 3 of Algorithm 1."""
    return (1 + eps) / (1 - power(beta)) * (ball_size() - Z)


def within(eps: Expr, value: Expr, above: Expr = 1) -> Expr:
    """The value is within a factor 1 ± eps of Vol(P_a). A twin allows only the share `above` of eps upwards."""
    return And((1 - eps) * vol(P) <= value, value <= (1 + above * eps) * vol(P))


# The two volumes that are not of a polytope given by inequalities, for evaluating a statement on an instance.
MEASURED |= {
    vol(P): lambda a: measure(KnapsackDual(a)).volume,
    vol(union()): lambda a, beta: paper.union_volume(a, beta),
}


def near_the_balls(a: Vector, beta: Fraction) -> Iterator[dict[str, Any]]:
    """Points x to evaluate an inclusion at: tips of the first balls, and points between and beyond them."""
    tips = [shapes.ball_vertices(geometry.Q(a, beta, k))[k % 2] for k in range(3)]
    for share in (Fraction(0), Fraction(1, 2), Fraction(-1, 200)):
        yield from ({"x": tuple(p + share * (q - p) for p, q in zip(*pair))} for pair in (tips[:2], tips[:0:-1]))
    yield {"x": geometry.Q(a, beta, 2).centre}
