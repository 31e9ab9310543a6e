"""Section 7: the volume of a polytope with n + k vertices."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, product
from math import comb, factorial

from flint import fmpq_mat

from exactvol.algorithms.facet_enumeration import enumerate_facets
from exactvol.engine.volume import engine_volume
from exactvol.paper import facet_enumeration_volume
from exactvol.rationals import rational, to_fmpq
from exactvol.shapes import Hull
from proofs_check.judges.generators import ENOUGH_POINTS, Points, few_points
from proofs_check.language.comparison import Comparison, at_most, equal
from proofs_check.language.records import Checks, Erratum, Twin, claim


def _determinants(V: Points) -> list[tuple[fmpq_mat, Fraction]]:
    matrices = [fmpq_mat([list(map(to_fmpq, u)) for u in subset]) for subset in combinations(V, len(V[0]))]
    return [(matrix, rational(matrix.det())) for matrix in matrices]


def _as_printed(V: Points, term: Callable[[Fraction], Fraction]) -> Fraction:
    """Steps 2 to 5 as they stand, except that singular subsets are skipped and `term` wraps each determinant."""
    n, total = len(V[0]), Fraction(0)
    for matrix, determinant in _determinants(V):
        if determinant:
            normal = matrix.solve(fmpq_mat(n, 1, [1] * n))
            heights = (fmpq_mat([list(map(to_fmpq, v)) for v in V]) * normal).entries()
            if max(heights) <= 1 or min(heights) >= 1:
                total += term(determinant) / factorial(n)
    return total


def _is_the_volume(V: Points) -> Comparison:
    return equal(facet_enumeration_volume(V), engine_volume(Hull(V)))


@claim(
    "theorem-7.1",
    "The volume of the hull of n + k points can be computed in O(n^(k+3)) steps.",
    formula=r"\text{operations} \le \binom{n+k}{k}\,n^2(n+k) \le (k+1)^2\,n^{k+3}",
    given=ENOUGH_POINTS,
    draw=few_points(10, 3),
    twin=Twin("the last point can be left out", lambda left, V: equal(left, facet_enumeration_volume(V[:-1]))),
    rests_on=["algorithm-4"],
    instances=150,
)
def theorem_7_1(V: Points) -> Checks:
    """The mended Algorithm 4 against the engine, up to n = 10. Its subsets are counted as it runs, each at the
    price of plain Gaussian elimination; the cost of long numbers is not counted."""
    n, k = len(V[0]), len(V) - len(V[0])
    tally: Counter[str] = Counter()
    yield equal(enumerate_facets(tuple(V), tally), engine_volume(Hull(V)), "the value")
    yield at_most(tally["operations"], (k + 1) ** 2 * n ** (k + 3), "running time")
    yield equal(tally["subsets"], comb(n + k, k), "proof: the loop runs binom(n + k, k) times")


@claim(
    "algorithm-4",
    "Add up the simplices from an inner point over the n-subsets that lie on a facet, each part of a facet once.",
    formula=r"\mathrm{Vol}(P) = \sum_U \frac{|\det M_U|}{n!}",
    given=ENOUGH_POINTS,
    draw=few_points(4, 5),
    twin=Twin("the origin need not be moved inside", lambda right, V: equal(_as_printed(V, abs), right)),
    instances=250,
    errata=[
        Erratum(
            "signed-determinant",
            place="Algorithm 4, step 5",
            says="Each simplex adds det(M_U)/n!.",
            correction="It adds the absolute value.",
            damage="The printed output is wrong for most inputs. Theorem 7.1 holds for the mended algorithm.",
            counterexample={"V": ((1, 0), (0, 1), (-1, -1))},
            printed=lambda V: equal(_as_printed(V, Fraction), engine_volume(Hull(V))),
            corrected=_is_the_volume,
        ),
        Erratum(
            "facets-counted-again",
            place="Algorithm 4, steps 2 to 5",
            says="Every n-subset of a facet adds a simplex.",
            correction="Triangulate each facet once. A symbolic perturbation does that within the same loop and time.",
            damage="The output is too large whenever a facet is not a simplex. Theorem 7.1 holds once mended.",
            counterexample={"V": tuple(product((-1, 1), repeat=3))},
            printed=lambda V: equal(_as_printed(V, abs), engine_volume(Hull(V))),
            corrected=_is_the_volume,
        ),
        Erratum(
            "singular-subset",
            place="Algorithm 4, step 3",
            says="Every M_U has a solution of aᵀM_U = 1.",
            correction="Skip U when M_U is singular: with 0 inside, such a subset spans no facet.",
            damage="The printed algorithm cannot go on, even on a square. Theorem 7.1 holds once mended.",
            counterexample={"V": ((1, 0), (-1, 0), (0, 1), (0, -1))},
            printed=lambda V: equal(sum(determinant == 0 for _, determinant in _determinants(V)), 0),
            corrected=_is_the_volume,
        ),
    ],
)
def algorithm_4(V: Points) -> Checks:
    """The mended algorithm against the engine, on repeated, inner and flat points, on facets that are not
    simplices, and far from the origin."""
    yield _is_the_volume(V)
