"""Kinds of instance that several claims ask for. The first of each table is the one that is not trivial."""

from fractions import Fraction

from exactvol.engine.boundary import boundary, hull_dimension
from exactvol.rationals import Vector, norm
from exactvol.shapes import Hull, as_balls, distance
from exactvol.simplifying import essential_balls
from proofs_check.judges.generators import Balls, Points
from proofs_check.judges.geometry import count_sums, dot
from proofs_check.language.records import Hypotheses


def overlap_properly(gap: Fraction, r: Fraction, other: Fraction | int = 1) -> bool:
    """Whether two balls this far apart share some volume, and neither holds the other."""
    return abs(r - other) < gap < r + other


def crossing(balls: Balls) -> int:
    """How many essential balls there are, if n ≥ 2 and each two of them overlap; otherwise 0."""
    kept = essential_balls(as_balls(balls))
    meet = all(distance(p, q) < r + s for p, r in kept for q, s in kept)
    return len(kept) if meet and kept.ambient_dimension >= 2 else 0


def _skew(a: Vector) -> bool:
    return sum(x != 0 for x in a) >= 2


def is_solid(V: Points) -> bool:
    return hull_dimension(Hull(V)) == len(V[0])


OF_WEIGHTS: Hypotheses = {
    "two or more non-zero weights, and a outside C(0, 1)": lambda a: _skew(a) and norm(a) > 1,
    "n = 1": lambda a: len(a) == 1,
    "a zero weight": lambda a: 0 in a,
    "equal weights at n ≥ 2": lambda a: len(a) >= 2 and len(set(a)) == 1,
    "a weight of over 60 bits": lambda a: max(map(abs, a)) > 2**60,
}
OF_SERIES: Hypotheses = {
    "Q_0 and Q_1 overlap properly, off the axes": lambda a, beta: _skew(a) and (1 - beta) * norm(a) < 1 + beta,
    **dict(list(OF_WEIGHTS.items())[1:]),
}
APART: Hypotheses = {
    "Q_0 and Q_1 touch": lambda a, beta: (1 - beta) * norm(a) == 1 + beta,
    "Q_0 and Q_1 are apart": lambda a, beta: (1 - beta) * norm(a) > 1 + beta,
}
HIGH: Hypotheses = {"n > 16": lambda a: len(a) > 16}
OF_COARSE_SERIES: Hypotheses = {
    **OF_SERIES,
    **HIGH,
    "1 − beta at its limit": lambda a, beta, eps, c2: 1 - beta == c2 * eps / (len(a) * norm(a)),
}

OF_PAIRS: Hypotheses = {
    "a proper overlap at n ≥ 2": lambda c, r: len(c) >= 2 and overlap_properly(norm(c), r),
    "n = 1": lambda c: len(c) == 1,
    "one ball inside the other": lambda c, r: norm(c) + r <= 1,
    "r = 1": lambda r: r == 1,
}
OF_CLOSE_PAIRS: Hypotheses = {**OF_PAIRS, "|c|₁ = r": lambda c, r: norm(c) == r}
OF_ANY_PAIRS: Hypotheses = {
    **OF_PAIRS,
    "a sliver": lambda c, r: 0 < 1 + r - norm(c) < r / 1000,
    "touching balls": lambda c, r: norm(c) == 1 + r,
}
OF_BALLS: Hypotheses = {
    "two or more essential balls at n ≥ 2": lambda balls: crossing(balls) >= 2,
    "three essential balls at n ≥ 2": lambda balls: crossing(balls) >= 3,
    "n = 1": lambda balls: len(balls[0][0]) == 1,
}

OF_SHIFTS: Hypotheses = {
    "n ≥ 2": lambda a: len(a) >= 2,
    "n = 1": lambda a: len(a) == 1,
    "a weight of over 60 bits": lambda a: max(a) > 2**60,
}
OF_COUNTS: Hypotheses = {
    **OF_SHIFTS,
    **HIGH,
    "a tie: some ⟨sigma, a⟩ = 0": lambda a: len(a) < 12 and 0 in count_sums(a),
}
OF_UNSEEN_FACETS: Hypotheses = {**OF_SHIFTS, "a tie: ⟨sigma, a⟩ = 0": lambda a, sigma: dot(sigma, a) == 0}
OF_SEEN_FACETS: Hypotheses = {
    **OF_SHIFTS,
    "⟨sigma, a⟩ = 1 at n ≥ 2": lambda a, sigma: len(a) >= 2 and dot(sigma, a) == 1,
    "an even |a|₁ and a negative sign": lambda a, sigma: norm(a) % 2 == 0 and -1 in sigma,
}
OF_PLATES: Hypotheses = {**OF_SEEN_FACETS, "eps just below delta": lambda eps, delta: eps > delta * 999 / 1000}

OF_POINTS: Hypotheses = {
    "a solid at n ≥ 2, with k ≥ 2": lambda V: len(V) - 2 >= len(V[0]) >= 2 and is_solid(V),
    "n = 1": lambda V: len(V[0]) == 1,
    "k = 1": lambda V: len(V) == len(V[0]) + 1,
    "a facet that is no simplex": lambda V: any(len(on) > len(V[0]) for on in boundary(Hull(V)).facet_vertices),
    "a repeated point": lambda V: len(set(V)) < len(V),
    "flat points": lambda V: not is_solid(V),
    "the origin outside": lambda V: all(point[0] > 0 for point in V),
}
OF_CUTOFFS: Hypotheses = {"the real cutoffs": lambda small: not small, "shrunk cutoffs": lambda small: small}
