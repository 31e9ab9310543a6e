"""The default run's own instances reach the edges, and the symbolic checks can fail."""

from fractions import Fraction

import pytest

from exactvol import Hull
from exactvol.engine.boundary import boundary
from exactvol.rationals import norm
from proofs_check import Draw
from proofs_check.judges.geometry import dot
from proofs_check.judges.symbolic import chain, identity
from proofs_check.running.checking import draw_instance, first_failure
from proofs_check.running.registry import catalogue


def _has_a_large_facet(V):
    return any(len(members) > len(V[0]) for members in boundary(Hull(V)).facet_vertices)


EDGES = {
    "n = 1": ("lemma-3.8", lambda a, **_: len(a) == 1),
    "n above 20": ("lemma-3.8", lambda a, **_: len(a) > 20),
    "n above 20 in the reduction": ("lemma-5.16", lambda a: len(a) > 20),
    "a zero": ("lemma-3.1", lambda a, **_: 0 in a),
    "equal weights": ("lemma-3.1", lambda a, **_: len(a) > 2 and len(set(a)) == 1),
    "huge weights": ("lemma-3.1", lambda a, **_: len(a) > 2 and min(a) > 2**50),
    "beta at its limit": ("lemma-3.1", lambda a, beta, eps, c1: 1 - beta == c1 * eps / (len(a) * norm(a))),
    "beta at its other limit": (
        "lemma-3.8",
        lambda a, beta, eps, c2: 1 - beta == c2 * eps / (len(a) * norm(a)),
    ),
    "the worst Z": ("corollary-3.14", lambda t, **_: t == 1),
    "a centre on the boundary": ("lemma-4.5", lambda c, r, **_: norm(c) == r),
    "delta = 1": ("lemma-4.5", lambda delta, **_: delta == 1),
    "a sliver": ("corollary-3.10", lambda c, r: 0 < 1 + r - norm(c) < r / 10**6),
    "touching balls": ("corollary-3.10", lambda c, r: 1 + r == norm(c)),
    "beyond the cube": ("lemma-4.8", lambda u, **_: u > 1),
    "below zero": ("lemma-4.7", lambda u, **_: u < 0),
    "a tie": ("corollary-5.4", lambda a, sigma, **_: dot(a, sigma) == 0),
    "the largest modest shift": ("corollary-5.11", lambda a, delta, **_: delta * norm(a) == 1),
    "eps just below delta": ("lemma-5.14", lambda eps, delta, **_: eps > delta * Fraction(9999, 10000)),
    "a facet that is no simplex": ("algorithm-4", _has_a_large_facet),
    "a repeated point": ("algorithm-4", lambda V: len(set(V)) < len(V)),
    "flat points": ("algorithm-4", lambda V: boundary(Hull(V)).dimension < len(V[0])),
    "the origin outside": ("algorithm-4", lambda V: all(point[0] > 0 for point in V)),
}


@pytest.mark.parametrize("edge", EDGES)
def test_the_default_run_reaches(edge):
    name, is_edge = EDGES[edge]
    claim = catalogue()[name].claim
    assert any(is_edge(**draw_instance(claim, 0, index)) for index in range(claim.instances))


def test_draws_are_fixed_for_good():
    draw = Draw("stable", 1)
    assert [draw.integer(0, 999) for _ in range(4)] == [332, 644, 322, 869]


@pytest.mark.parametrize(
    ("settled", "holds"),
    [
        (chain("touches zero", lambda x, n: [0, (2 * x - 1) ** 2], up_to=2), True),
        (chain("negative in a sliver", lambda x, n: [x**0 / 10**30, (2 * x - 1) ** 2], up_to=2), False),
        (chain("negative throughout", lambda x, n: [x, x * x], up_to=2), False),
        (chain("false from n = 11", lambda x, n: [n * x, 10 * x]), False),
        (identity("false", "x", lambda x: ((x + 1) ** 2, x * x + 1)), False),
    ],
    ids=lambda value: getattr(value, "scope", ""),
)
def test_symbolic_checks(settled, holds):
    assert (first_failure(settled.check()) is None) == holds
