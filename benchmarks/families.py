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


def cut_cube(draw: Draw, n: int, cuts: int, top: int = 9) -> Polytope:
    normals = [[draw.integer(-top, top) for _ in range(n)] for _ in range(cuts)]
    return system([*cube(n), *((normal, Fraction(sum(normal), 2)) for normal in normals)])


def random_points(draw: Draw, count: int, n: int, low: int, high: int) -> Polytope:
    return Hull([[draw.integer(low, high) for _ in range(n)] for _ in range(count)])


def cut_polytope(k: int) -> Polytope:
    return Hull([[x ^ y for x, y in combinations((0, *side), 2)] for side in product((0, 1), repeat=k - 1)])


def stable_sets(n: int) -> Hull:
    return Hull([x for x in product((0, 1), repeat=n) if not any(x[i - 1] and x[i] for i in range(n))])


def three_balls(draw: Draw, n: int) -> Polytope:
    centres = [tuple(Fraction(draw.integer(-100, 100)) for _ in range(n)) for _ in range(3)]
    return ball_intersection(as_balls((p, max(distance(p, q) for q in centres)) for p in centres))


def order_polytope(draw: Draw, n: int) -> Polytope:
    pairs = [pair for pair in combinations(range(n), 2) if draw.one_in(5)]
    return system([*cube(n), *(([(k == i) - (k == j) for k in range(n)], 0) for i, j in pairs)])


def random_planes(draw: Draw, count: int, n: int, top: int) -> Polytope:
    """Around a simplex, so that the set is bounded."""
    normals = [[draw.integer(-top, top) for _ in range(n)] for _ in range(count)]
    far = [*((_unit(n, j, -1), 9) for j in range(n)), ([1] * n, 9 * n)]
    return system([*far, *((normal, draw.integer(top, 2 * top)) for normal in normals)])


def _bipartite(draw: Draw, n: int, degree: int) -> list[tuple[int, int]]:
    return sorted({(i, draw.integer(n // 2, n - 1)) for i in range(n // 2) for _ in range(degree)})


def bipartite_order(draw: Draw, n: int, degree: int) -> Polytope:
    return system([*cube(n), *(([(k == i) - (k == j) for k in range(n)], 0) for i, j in _bipartite(draw, n, degree))])


def _packing(n: int, sets: Iterable[Iterable[int]]) -> Polytope:
    """The points of the unit cube whose sum over each set is at most 1."""
    return system([*cube(n), *(([int(j in members) for j in range(n)], 1) for members in map(set, sets))])


def chain_polytope(draw: Draw, layers: int, width: int) -> Polytope:
    """Each element is below two random ones of the next layer, and each chain adds up to at most 1."""
    above = {
        i: {(i // width + 1) * width + draw.integer(0, width - 1) for _ in range(2)} for i in range(layers * width)
    }
    chains = [[i] for i in range(layers * width)]
    for _ in range(layers - 1):
        chains = [longer for c in chains for longer in [[*c, j] for j in above[c[-1]] if j < layers * width] or [c]]
    covered = set[int]().union(*above.values())
    return _packing(layers * width, (chain for chain in chains if chain[0] not in covered))


def _graph(draw: Draw, nodes: int, edges: int) -> list[tuple[int, int]]:
    """A cycle with random chords."""
    found = {(min(i, (i + 1) % nodes), max(i, (i + 1) % nodes)) for i in range(nodes)}
    while len(found) < edges:
        found.add(draw.choice(list(combinations(range(nodes), 2))))
    return sorted(found)


def fractional_stable_sets(draw: Draw, nodes: int, edges: int) -> Polytope:
    return _packing(nodes, _graph(draw, nodes, edges))


def fractional_matchings(draw: Draw, nodes: int, edges: int) -> Polytope:
    graph = _graph(draw, nodes, edges)
    return _packing(edges, ([e for e, ends in enumerate(graph) if node in ends] for node in range(nodes)))


def matchings(draw: Draw, nodes: int, edges: int) -> Polytope:
    graph, found = _graph(draw, nodes, edges), [list[tuple[int, int]]()]
    for edge in graph:
        found += [[*taken, edge] for taken in found if not any(set(edge) & set(other) for other in taken)]
    return Hull([[int(edge in taken) for edge in graph] for taken in found])


def symmetric_edges(draw: Draw, nodes: int, edges: int) -> Polytope:
    arcs = [arc for edge in _graph(draw, nodes, edges) for arc in permutations(edge)]
    return Hull([[(k == i) - (k == j) for k in range(1, nodes)] for i, j in arcs])


def transportation(rows: Sequence[int], columns: Sequence[int]) -> Polytope:
    """The tables with these sums, in the entries outside the last row and column."""
    cells = list(product(range(len(rows) - 1), range(len(columns) - 1)))
    sums = [
        ([int(cell[axis] == k) for cell in cells], total)
        for axis, totals in enumerate((rows, columns))
        for k, total in enumerate(totals[:-1])
    ]
    corner = [-1] * len(cells), rows[-1] - sum(columns[:-1])
    return system([*sums, corner, *((_unit(len(cells), j, -1), 0) for j in range(len(cells)))])


def random_transportation(draw: Draw, height: int, width: int) -> Polytope:
    table = [[draw.integer(1, 30) for _ in range(width)] for _ in range(height)]
    return transportation(list(map(sum, table)), list(map(sum, zip(*table))))


def cube_layers(n: int, *sums: int) -> Polytope:
    return Hull([x for x in product((0, 1), repeat=n) if sum(x) in sums])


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
# By inequalities, and then by points.
FAMILIES: dict[str, Callable[[Draw], Polytope]] = {
    "the 15-cube with 2 cuts": lambda draw: cut_cube(draw, 15, 2),
    "the 11-cube with 4 cuts": lambda draw: cut_cube(draw, 11, 4),
    "the 10-cube with 3 cuts of 20 bits": lambda draw: cut_cube(draw, 10, 3, 2**20),
    "a simplex with 12 cuts, n = 14": lambda draw: random_planes(draw, 12, 14, 9),
    "25 random planes, n = 8": lambda draw: random_planes(draw, 25, 8, 9),
    "200 random planes, n = 5": lambda draw: random_planes(draw, 200, 5, 100),
    "a random order polytope, n = 20": lambda draw: order_polytope(draw, 20),
    "a bipartite order polytope, n = 20": lambda draw: bipartite_order(draw, 20, 4),
    "a chain polytope, n = 16": lambda draw: chain_polytope(draw, 4, 4),
    "fractional stable sets, n = 13": lambda draw: fractional_stable_sets(draw, 13, 24),
    "fractional matchings, n = 18": lambda draw: fractional_matchings(draw, 10, 18),
    "5 × 6 tables with random sums": lambda draw: random_transportation(draw, 5, 6),
    "the Birkhoff polytope of order 6": lambda draw: transportation([1] * 6, [1] * 6),
    "magic squares of order 5": lambda draw: magic_squares(5),
    "votes of four candidates with five majorities": lambda draw: voting([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]),
    "three balls, n = 7": lambda draw: three_balls(draw, 7),
    "two layers of the 10-cube": lambda draw: cube_layers(10, 4, 5),
    "the permutohedron of order 7": lambda draw: Hull([order[1:] for order in permutations(range(7))]),
    "the cut polytope of K6": lambda draw: cut_polytope(6),
    "the stable sets of the 13-cycle": lambda draw: stable_sets(13),
    "matchings, n = 14": lambda draw: matchings(draw, 9, 14),
    "a symmetric edge polytope, n = 13": lambda draw: symmetric_edges(draw, 14, 28),
    "60 random 0/1 points, n = 11": lambda draw: random_points(draw, 60, 11, 0, 1),
    "200 random 0/1 points, n = 9": lambda draw: random_points(draw, 200, 9, 0, 1),
    "50 random points up to 5, n = 9": lambda draw: random_points(draw, 50, 9, -5, 5),
    "300 random points up to 1000, n = 6": lambda draw: random_points(draw, 300, 6, -1000, 1000),
    "60 random points up to 1000, n = 8": lambda draw: random_points(draw, 60, 8, -1000, 1000),
}
# Found by searching for cases that Normaliz wins: many inequalities with few vertices, and long minors.
LOSSES: dict[str, Callable[[Draw], Polytope]] = {
    "the cross-polytope by its 8,192 facets": lambda draw: system((signs, 1) for signs in product((-1, 1), repeat=13)),
    "2,000 random planes, n = 4": lambda draw: random_planes(draw, 2000, 4, 100),
    "a simplex with 8 cuts up to 100, n = 14": lambda draw: random_planes(draw, 8, 14, 100),
    "28 random points up to 3, n = 20": lambda draw: random_points(draw, 28, 20, -3, 3),
}
