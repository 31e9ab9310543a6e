"""General polytopes on which the command is measured. The seed changes those that are random."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations, permutations, product

from exactvol.rationals import vector
from exactvol.shapes import Halfspaces, Hull, Polytope, as_balls, ball_intersection, distance, knapsack_dual
from proofs_check.language.draw import Draw

Row = tuple[Sequence[int], int | Fraction]


def system(rows: Iterable[Row]) -> Halfspaces:
    return Halfspaces(*zip(*rows))


def _unit(n: int, j: int, sign: int = 1) -> list[int]:
    return [sign * (i == j) for i in range(n)]


def cube(n: int) -> list[Row]:
    return [(_unit(n, j, sign), int(sign > 0)) for j in range(n) for sign in (1, -1)]


def cut_cube(draw: Draw, n: int, cuts: int) -> Polytope:
    normals = [[draw.integer(-9, 9) for _ in range(n)] for _ in range(cuts)]
    return system([*cube(n), *((normal, Fraction(sum(normal), 2)) for normal in normals)])


def random_points(draw: Draw, count: int, n: int, low: int, high: int) -> Polytope:
    return Hull([[draw.integer(low, high) for _ in range(n)] for _ in range(count)])


def cut_polytope(k: int) -> Polytope:
    return Hull([[x ^ y for x, y in combinations((0, *side), 2)] for side in product((0, 1), repeat=k - 1)])


def stable_sets(n: int) -> Polytope:
    return Hull([x for x in product((0, 1), repeat=n) if not any(x[i - 1] and x[i] for i in range(n))])


def three_balls(draw: Draw, n: int) -> Polytope:
    centres = [tuple(Fraction(draw.integer(-100, 100)) for _ in range(n)) for _ in range(3)]
    return ball_intersection(as_balls((p, max(distance(p, q) for q in centres)) for p in centres))


def order_polytope(draw: Draw, n: int) -> Polytope:
    pairs = [pair for pair in combinations(range(n), 2) if draw.one_in(5)]
    return system([*cube(n), *(([(k == i) - (k == j) for k in range(n)], 0) for i, j in pairs)])


def voting(pairs: Sequence[tuple[int, int]]) -> Polytope:
    """Shares of all but one of the 24 rankings of four candidates, with the first of each pair beating the second."""
    *rankings, last = permutations(range(4))
    rows: list[Row] = [([1] * 23, 1), *((_unit(23, j, -1), 0) for j in range(23))]
    for i, j in pairs:
        *margins, rest = (1 if ranking.index(i) < ranking.index(j) else -1 for ranking in (*rankings, last))
        rows.append(([rest - margin for margin in margins], rest))
    return system(rows)


def magic_squares(k: int) -> Polytope:
    """With line sums 1, in the entries that the others follow from."""
    from sympy import Matrix

    lines = [[c // k == i for c in range(k * k)] for i in range(k)] + [
        [c % k == i for c in range(k * k)] for i in range(k)
    ]
    lines += [[c // k == c % k for c in range(k * k)], [c // k + c % k == k - 1 for c in range(k * k)]]
    echelon, pivots = Matrix([[*map(int, line), 1] for line in lines]).rref()
    free = [c for c in range(k * k) if c not in pivots]
    bound = [([echelon[i, c] for c in free], echelon[i, -1]) for i in range(len(pivots))]
    return system([*bound, *((_unit(len(free), j, -1), 0) for j in range(len(free)))])


def cube_slab(a: list[int], low: Fraction, high: Fraction) -> Polytope:
    return system([*cube(len(a)), (a, high * sum(a)), ([-x for x in a], -low * sum(a))])


def _weights(draw: Draw, n: int, top: int) -> list[int]:
    return [draw.integer(1, top) for _ in range(n)]


# Each with its goal in seconds.
SPECIAL: dict[str, tuple[Callable[[Draw], Polytope], float]] = {
    "a knapsack dual, n = 40, weights up to 1000": (
        lambda draw: knapsack_dual(vector(_weights(draw, 40, 1000), "a")),
        1,
    ),
    "a cube slab, n = 60, weights up to 100": (
        lambda draw: cube_slab(_weights(draw, 60, 100), Fraction(2, 5), Fraction(4, 7)),
        1,
    ),
    "a cut cube, 30 weights of 64 bits": (
        lambda draw: cube_slab(_weights(draw, 30, 2**64), Fraction(0), Fraction(1, 2)),
        30,
    ),
    "three balls, n = 9, by the engine": (lambda draw: three_balls(draw, 9), 300),
}
FAMILIES: dict[str, Callable[[Draw], Polytope]] = {
    "the 11-cube with 3 cuts through its middle": lambda draw: cut_cube(draw, 11, 3),
    "60 random 0/1 points in dimension 10": lambda draw: random_points(draw, 60, 10, 0, 1),
    "the cut polytope of K6": lambda draw: cut_polytope(6),
    "the permutohedron of order 7": lambda draw: Hull([order[1:] for order in permutations(range(7))]),
    "the stable sets of the 13-cycle": lambda draw: stable_sets(13),
    "three balls, n = 7": lambda draw: three_balls(draw, 7),
    "a random order polytope, n = 16": lambda draw: order_polytope(draw, 16),
    "300 random points in dimension 6": lambda draw: random_points(draw, 300, 6, -1000, 1000),
    "60 random points in dimension 8": lambda draw: random_points(draw, 60, 8, -1000, 1000),
    "votes of four candidates with a cycle": lambda draw: voting([(0, 1), (1, 2), (2, 3), (3, 0)]),
    "votes of four candidates with five majorities": lambda draw: voting([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]),
    "magic squares of order 5": lambda draw: magic_squares(5),
}
