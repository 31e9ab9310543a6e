"""The shell of Section 5: what C(delta·a, 1) covers between C(0, 1) and C(0, 1 + eps), facet by facet."""

from fractions import Fraction
from math import factorial

from exactvol.engine.volume import engine_volume
from exactvol.rationals import Vector, norm
from exactvol.shapes import CrossPolytope, Halfspaces, ball_intersection, distance
from proofs_check.judges.generators import POSITIVE_WEIGHTS, Generator, dimension, signs, weights
from proofs_check.judges.geometry import centred, common, dot, meet
from proofs_check.language.comparison import at_most
from proofs_check.language.draw import Draw
from proofs_check.language.records import Hypotheses, Instance, Twin

Signs = tuple[int, ...]

EPS_BELOW_DELTA = "0 < eps < delta"
MODEST_SHIFT = "delta·|a|₁ ≤ 1"
TINY_SHIFT = "delta < 0.1/(n·2^n·|a|₁)"

SHIFT: Hypotheses = {**POSITIVE_WEIGHTS, "delta > 0": lambda delta: delta > 0}
FACET: Hypotheses = {**SHIFT, "sigma is a sign vector": lambda sigma: all(abs(s) == 1 for s in sigma)}
SEEN: Hypotheses = {**FACET, "⟨sigma, a⟩ > 0": lambda sigma, a: dot(sigma, a) > 0}
THIN: Hypotheses = {EPS_BELOW_DELTA: lambda eps, delta: 0 < eps < delta}
MODEST: Hypotheses = {MODEST_SHIFT: lambda a, delta: delta * norm(a) <= 1}
TINY: Hypotheses = {TINY_SHIFT: lambda a, delta: delta < shift_limit(a)}
EPS_UP_TO_TWICE = Twin(
    "also for eps up to 2·delta",
    lambda left, right, eps, delta: at_most(left, right) if eps <= 2 * delta else [],
    without=EPS_BELOW_DELTA,
)


def shift_limit(a: Vector) -> Fraction:
    return 1 / (10 * len(a) * (1 << len(a)) * norm(a))


def shifts(most: int) -> Generator:
    """Weights and a facet, with delta tiny, modest or large, and eps mostly below delta."""

    def generate(draw: Draw) -> Instance:
        a = weights(draw, dimension(draw, most), least=1)
        tiny, modest = shift_limit(a), 1 / norm(a)
        delta = draw.fraction(0, draw.choice([tiny, tiny, modest, modest, 4 * modest]), "(]")
        eps = delta * draw.fraction(1, 3) if draw.one_in(6) else draw.fraction(0, delta, "()")
        return {"a": a, "sigma": signs(draw, len(a)), "delta": delta, "eps": eps}

    return generate


def moved(a: Vector, delta: Fraction) -> CrossPolytope:
    """C(delta·a, 1)."""
    return CrossPolytope([delta * x for x in a], 1)


def full_plate(n: int, eps: Fraction) -> Fraction:
    """The unit that plates are counted in."""
    return eps / factorial(n - 1)


def plate(a: Vector, sigma: Signs, delta: Fraction, eps: Fraction) -> Halfspaces:
    """The closure of the shell's part in the orthant sigma."""
    n = len(a)
    orthant = [[-sigma[i] * (i == j) for j in range(n)] for i in range(n)]
    bounds: list[Fraction | int] = [*[0] * n, 1 + eps, -1]
    slab = Halfspaces([*orthant, sigma, [-s for s in sigma]], bounds)
    return meet(ball_intersection([moved(a, delta)]), slab)


def plate_volume(a: Vector, sigma: Signs, delta: Fraction, eps: Fraction) -> Fraction:
    return engine_volume(plate(a, sigma, delta, eps))


def shell_in_plates(a: Vector, delta: Fraction, eps: Fraction) -> Fraction:
    """The paper's Z, from two volumes by the closed formula."""
    n, ball = len(a), moved(a, delta)
    return (common(ball, centred(n, 1 + eps)) - common(ball, centred(n))) / full_plate(n, eps)


def facet_share(a: Vector, sigma: Signs, delta: Fraction) -> Fraction:
    """The share of the facet sigma of C(0, 1) inside C(delta·a, 1), measured with x_n projected away."""
    n = len(a)
    if n == 1:
        return Fraction(distance((Fraction(sigma[0]),), moved(a, delta).centre) <= 1)
    system = plate(a, sigma, delta, Fraction(0))
    # On the facet, x_n = sigma_n·(1 − Σ sigma_i·x_i).
    rows = [[x - row[-1] * sigma[-1] * s for x, s in zip(row[:-1], sigma)] for row in system.A]
    bounds = [bound - row[-1] * sigma[-1] for row, bound in zip(system.A, system.b)]
    return engine_volume(Halfspaces(rows, bounds)) * factorial(n - 1)
