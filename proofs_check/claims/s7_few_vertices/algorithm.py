"""Section 7: the volume of a polytope with n + k vertices."""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, product
from math import comb, factorial

from flint import fmpq, fmpq_mat

from exactvol.algorithms.facet_enumeration import enumerate_facets
from exactvol.engine.volume import engine_volume
from exactvol.paper import facet_enumeration_volume
from exactvol.rationals import rational, to_fmpq
from exactvol.shapes import Hull
from proofs_check.judges import kinds
from proofs_check.judges.generators import ENOUGH_POINTS, Points, few_points
from proofs_check.language.comparison import Comparison, at_most, equal
from proofs_check.language.records import Checks, Erratum, Twin, claim


def _determinants(V: Points) -> list[tuple[fmpq_mat, Fraction]]:
    matrices = [fmpq_mat([list(map(to_fmpq, u)) for u in subset]) for subset in combinations(V, len(V[0]))]
    return [(matrix, rational(matrix.det())) for matrix in matrices]


def as_printed(V: Points, term: Callable[[Fraction], Fraction]) -> Fraction:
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


class _CountingElimination:
    """Plain Gauss-Jordan elimination, which counts its calls and each multiplication as it makes it."""

    calls = operations = 0

    def __call__(self, basis: list[list[fmpq]], others: list[list[fmpq]]) -> tuple[fmpq, list[list[fmpq]]]:
        self.calls += 1
        rows, determinant = [list(column) for column in zip(*basis, *others)], fmpq(1)
        for i in range(len(rows)):
            rows[i:] = sorted(rows[i:], key=lambda row: row[i] == 0)
            if (pivot := rows[i][i]) == 0:
                return pivot, []
            determinant *= pivot
            for row in (rows[i], *rows[:i], *rows[i + 1 :]):
                factor = row[i]
                for j in range(i, len(row)):
                    row[j] = row[j] / factor if row is rows[i] else row[j] - factor * rows[i][j]
                    self.operations += 1
        return determinant, [list(column) for column in zip(*rows)][len(rows) :]


@claim(
    "theorem-7.1",
    "The volume of the hull of n + k points can be computed in O(n^(k+3)) steps.",
    formula=r"\text{operations} \le \binom{n+k}{k}\,n^2(n+k) \le (k+1)^2\,n^{k+3}",
    given=ENOUGH_POINTS,
    draw=few_points(10, 3),
    covers={**kinds.OF_POINTS, "n ≥ 9": lambda V: len(V[0]) >= 9},
    twin=Twin("the exponent is k + 2", lambda left, right, V: at_most(left, right / len(V[0]))),
    rests_on=["algorithm-4"],
    instances=80,
)
def theorem_7_1(V: Points) -> Checks:
    """The mended Algorithm 4 against the engine, up to n = 10. It runs on a plain Gaussian elimination that
    counts its multiplications; the cost of long numbers is not counted."""
    n, k, counter = len(V[0]), len(V) - len(V[0]), _CountingElimination()
    volume = enumerate_facets(tuple(V), counter)
    yield at_most(counter.operations, (k + 1) ** 2 * n ** (k + 3), "running time")
    yield equal(volume, engine_volume(Hull(V)), "the value")
    yield equal(counter.calls, comb(n + k, k), "proof: the loop runs binom(n + k, k) times")


@claim(
    "algorithm-4",
    "Add up the simplices from an inner point over the n-subsets that lie on a facet, each part of a facet once.",
    formula=r"\mathrm{Vol}(P) = \sum_U \frac{|\det M_U|}{n!}",
    given=ENOUGH_POINTS,
    draw=few_points(4, 5),
    covers=kinds.OF_POINTS,
    twin=Twin("the origin need not be moved inside", lambda right, V: equal(as_printed(V, abs), right)),
    instances=250,
    errata=[
        Erratum(
            "facets-counted-again",
            kind="algorithm",
            sides=("the output", "the volume"),
            place="Algorithm 4, steps 2 to 5",
            says="Every n-subset of a facet adds a simplex.",
            correction="Triangulate each facet once. A symbolic perturbation does that within the same loop and time.",
            damage="The output is too large whenever a facet is not a simplex. Theorem 7.1 holds once mended.",
            counterexample={"V": tuple(product((-1, 1), repeat=3))},
            printed=lambda V: equal(as_printed(V, abs), engine_volume(Hull(V))),
            corrected=_is_the_volume,
        ),
    ],
)
def algorithm_4(V: Points) -> Checks:
    """The mended algorithm against the engine, on repeated, inner and flat points, on facets that are not
    simplices, and far from the origin."""
    yield _is_the_volume(V)
