"""Section 5.1: the hardness theorem, and the counting problem that it reduces from."""

from fractions import Fraction
from itertools import compress, product
from math import prod

from exactvol.algorithms.large_set import reduction
from exactvol.engine.volume import engine_volume
from exactvol.paper import count_large_sets
from exactvol.rationals import Vector, norm
from exactvol.shapes import Halfspaces
from proofs_check.judges import kinds
from proofs_check.judges.generators import (
    EVEN_WEIGHTS,
    POSITIVE_WEIGHTS,
    dimension,
    even_weights,
    is_whole,
    signs,
    weights,
)
from proofs_check.judges.geometry import count_sums, dot, large_sets, reach
from proofs_check.language.comparison import at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim


def _countable(draw: Draw) -> Instance:
    """Now and then, many small weights: their count is too long for a float."""
    if draw.one_in(40):
        return {"a": [Fraction(2 * draw.integer(1, 2)) for _ in range(draw.integer(56, 64))]}
    return even_weights(24)(draw)


def _two_cubes(a: Vector) -> Checks:
    """Unlike L1 balls, the cubes of radius |a|₁ about 0 and about a meet in a box."""
    n, radius = len(a), norm(a)
    rows = [[side * (i == j) for j in range(n)] for i in range(n) for side in (1, -1)]
    bounds = [radius + dot(row, centre) for centre in ((0,) * n, a) for row in rows]
    yield equal(
        engine_volume(Halfspaces(rows * 2, bounds)), prod(2 * radius - x for x in a), "remark: two cubes are easy"
    )


@claim(
    "theorem-5.1",
    "The volume of the intersection of two integer L1 balls is #P-hard, even if each holds the other's centre.",
    formula=r"\#\text{LARGE SET} \le_T \mathrm{Vol}(C(0,r_1)\cap C(c,r_2))",
    given=EVEN_WEIGHTS,
    draw=_countable,
    covers={**kinds.OF_COUNTS, "a count of over 53 bits": lambda a: len(a) > 55},
    twin=Twin(
        "the reduction counts ⟨sigma, a⟩ ≥ 0", lambda left, right, a: equal(left, right + count_sums(a).get(0, 0))
    ),
    rests_on=["problem-1", "lemma-5.16"],
    instances=150,
)
def theorem_5_1(a: Vector) -> Checks:
    """The reduction's answer against a direct count, its bit size, and its promise about the centres. This
    shows that the reduction works on these instances. That #LARGE SET is #P-hard is taken from the
    literature, and no finite check can show it."""
    n, instance = len(a), reduction(a)
    yield equal(count_large_sets(a), large_sets(a), "the answer")
    for balls in (instance.outer, instance.inner):
        numbers = tuple(x for centre, radius in balls for x in (*centre, radius) if x)
        yield equal(is_whole(numbers, 1) and len(numbers) == n + 2, True, "c, r1 and r2 are positive integers")
        size = n + n.bit_length() + int(norm(a)).bit_length() + 5
        yield at_most(int(max(numbers)).bit_length(), size, "at most n + lg n + lg |a|₁ + 5 bits")
        centres = [ball.centre for ball in balls]
        yield at_most(max(reach(centres, ball) for ball in balls), 1, "each ball holds the other's centre")
    if n <= 4:
        yield from _two_cubes(a)


def _partitions(a: Vector) -> int:
    whole = list(map(int, a))
    return sum(2 * sum(compress(whole, chosen)) == sum(whole) for chosen in product((0, 1), repeat=len(a)))


@claim(
    "problem-1",
    "#LARGE SET asks for the number of sign vectors with ⟨sigma, a⟩ > 0. It determines the number of partitions.",
    formula=r"\#\{S : a(S)=\|a\|_1/2\} = 2^n - 2\,\#\{\sigma : \langle\sigma,a\rangle>0\}",
    given=EVEN_WEIGHTS,
    draw=even_weights(11),
    covers={
        **kinds.OF_SHIFTS,
        "a partition exists": lambda a: 0 in count_sums(a),
        "none exists": lambda a: 0 not in count_sums(a),
    },
    twin=Twin("exactly half the sign vectors are large", lambda a: equal(2 * large_sets(a), 2 ** len(a))),
    rests_on=["observation-5.2"],
    instances=250,
)
def problem_1(a: Vector) -> Checks:
    """Partitions by listing the subsets; sign vectors by counting their sums."""
    partitions = _partitions(a)
    yield equal(partitions, 2 ** len(a) - 2 * large_sets(a))
    yield equal(partitions, count_sums(a).get(0, 0), "remark: partitions are the sign vectors with ⟨sigma, a⟩ = 0")


@claim(
    "observation-5.2",
    "Negating a sign vector turns a positive ⟨sigma, a⟩ into a negative one, and back.",
    formula=r"\langle\sigma,a\rangle>0 \iff \langle-\sigma,a\rangle<0",
    given=POSITIVE_WEIGHTS,
    draw=lambda draw: {"a": (a := weights(draw, dimension(draw, 24), least=1)), "sigma": signs(draw, len(a))},
    covers=kinds.OF_UNSEEN_FACETS,
    twin=Twin("positive goes with non-positive", lambda left, a, sigma: equal(left, dot([-s for s in sigma], a) <= 0)),
    instances=400,
)
def observation_5_2(a: Vector, sigma: tuple[int, ...]) -> Checks:
    """Both products for one sign vector, and the counts of either sign over all of them."""
    yield equal(dot(sigma, a) > 0, dot([-s for s in sigma], a) < 0)
    negative = sum(count for total, count in count_sums(a).items() if total < 0)
    yield equal(large_sets(a), negative, "remark: as many are negative as positive")
