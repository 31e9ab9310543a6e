"""What the proofs of Section 5 speak of: the shell, its plates, and the hypotheses that they share."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from z3 import And, Reals

from exactvol import shapes
from exactvol.rationals import Vector
from proofs_check.prover.notation import (
    ORIGIN,
    Expr,
    are_signs,
    ball,
    both,
    dot,
    each,
    factorial,
    n,
    norm,
    points,
    power,
    times,
    total,
    vectors,
    whole,
    without,
)

(a, sigma, x), (delta, eps) = vectors("a sigma x"), Reals("delta eps")

# The sum of the weights need not be even for these proofs.
WEIGHTS = [n >= 1, each(lambda i: a[i] >= 1), each(lambda i: whole(a[i]))]
FACET = [*WEIGHTS, are_signs(sigma), delta > 0]
SEEN = [*FACET, dot(sigma, a) > 0]
THIN = [eps > 0, eps < delta]
# How we read the section's delta ≪ 1/|a|₁.
MODEST = delta * norm(a) <= 1
# The paper has <. Lemma 5.16 needs equality too.
TINY = delta <= 1 / (10 * n * power(2) * norm(a))

SHIFT = times(delta, a)
MOVED = ball(SHIFT, 1)
FULL_PLATE = eps / factorial(n - 1)


def height(x: Expr, centre: Expr = ORIGIN, dimension: Expr = n) -> Expr:
    """⟨sigma, x − centre⟩, which the planes (40) to (42) compare with a radius."""
    return total(lambda i: sigma[i] * (x[i] - centre[i]), dimension)


def cone(radius: Expr) -> Expr:
    """C_sigma(0, radius), the paper's (38)."""
    return points(lambda x: And(ball(ORIGIN, radius)[x], each(lambda i: sigma[i] * (x[i] - ORIGIN[i]) >= 0)))


def shell(moved: Expr = MOVED, inner: Expr = 1, outer: Expr = 1 + eps) -> Expr:
    return without(both(moved, ball(ORIGIN, outer)), ball(ORIGIN, inner))


PLATE = without(both(MOVED, cone(1 + eps)), ball(ORIGIN, 1))


def tips(a: Vector, delta: Fraction, eps: Fraction) -> Iterator[dict[str, Any]]:
    """Points x to evaluate an inclusion at: vertices of the moved ball and of C(0, 1 + eps)."""
    for body in (shapes.CrossPolytope([delta * t for t in a], 1), shapes.CrossPolytope([0] * len(a), 1 + eps)):
        yield from ({"x": vertex} for vertex in shapes.ball_vertices(body)[:2])
