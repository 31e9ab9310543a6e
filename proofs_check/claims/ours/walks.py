"""The engine's walks over bases, against the plain recursion and the plain dictionary."""

from math import factorial, lcm, prod

from exactvol.engine.boundary import as_hull, boundary
from exactvol.engine.classical import halfspace_volume_classical
from exactvol.engine.descent import descent_volume
from exactvol.engine.dictionary import Dictionary
from exactvol.engine.linear import Row
from exactvol.engine.simplex import vertex_basis
from exactvol.shapes import Halfspaces
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, on_both_sides
from proofs_check.judges.walks import signed_volume, triangulated_volume
from proofs_check.language.comparison import at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Instance, Twin, claim

Cuts = tuple[tuple[int, ...], ...]

ABOUT_THE_ORIGIN: Hypotheses = {
    "each cut (b, a) has b > 0, and a normal": lambda cuts: all(cut[0] > 0 and any(cut[1:]) for cut in cuts)
}


def _rows(cuts: Cuts) -> list[Row]:
    """With the cube [−1, 1]^n. A row (b, a) stands for b + a·x ≥ 0."""
    n = len(cuts[0]) - 1
    return sorted({*cuts, *((1, *(sign * (i == j) for i in range(n))) for j in range(n) for sign in (1, -1))})


def _system(cuts: Cuts) -> Halfspaces:
    return Halfspaces([[-x for x in row[1:]] for row in _rows(cuts)], [row[0] for row in _rows(cuts)])


def _bits(cuts: Cuts) -> int:
    return max(abs(x) for cut in cuts for x in cut).bit_length()


def _cut_cube(draw: Draw) -> Instance:
    """Short cuts pass through corners. Powers of 2 leave a determinant no odd part to divide by."""
    n, top, cuts = draw.integer(1, 4), 2 ** draw.choice([0, 0, 1, 2, *range(8, 34, 3), 62]), []
    unit = draw.choice([1, 1, top])
    for _ in range(draw.integer(1, 4)):
        normal = [draw.choice([draw.integer(-top, top), unit * draw.integer(-2, 2)]) for _ in range(n)]
        cuts.append((draw.integer(1, top), *(normal if any(normal) else [1] * n)))
    return {"cuts": tuple(cuts)}


LENGTHS: Hypotheses = {
    "numbers that machine integers hold": lambda cuts: _bits(cuts) < 4,
    "numbers near their limit": lambda cuts: 20 < _bits(cuts) * min(len(cuts), len(cuts[0]) - 1) < 64,
    "numbers past it": lambda cuts: _bits(cuts) > 60,
}


@claim(
    "ours-signed-sum",
    "The signed sum over the bases of the inequalities, and the triangulation of the vertices, both give the volume.",
    formula=r"n!\,\mathrm{Vol}(P) = \sum_B \frac{(-z)^n}{D\prod_j g_j}",
    given=ABOUT_THE_ORIGIN,
    draw=on_both_sides(_cut_cube),
    covers={
        **LENGTHS,
        **kinds.OF_CUTOFFS,
        "a vertex on more than n rows": lambda cuts: any(cut[0] == sum(map(abs, cut[1:])) - 2 for cut in cuts),
    },
    twin=Twin("n! times the volume is whole", lambda left, cuts: equal(left * factorial(len(cuts[0]) - 1) % 1, 0)),
    instances=40,
)
@at_either_cutoff
def signed_sum(cuts: Cuts, small: int = 0) -> Checks:
    """A cube with cuts. The other side is Lasserre's recursion up to n = 3, and the plain descent above."""
    system = _system(cuts)
    volume = halfspace_volume_classical(system) if len(cuts[0]) <= 4 else descent_volume(boundary(system))
    yield equal(signed_volume(system, by_primes=True), volume, "modulo primes")
    yield equal(signed_volume(system, by_primes=False), volume, "in fractions")
    yield equal(triangulated_volume(as_hull(system)), volume, "the triangulation")


def _tree(root: Dictionary) -> list[Dictionary]:
    nodes = [root]
    for node in nodes:
        nodes += node.children()
    return nodes


@claim(
    "ours-bases",
    "The walk meets each basis once, in machine integers as in long ones, and their denominators clear the volume's.",
    formula=r"n!\,\mathrm{Vol}(P)\cdot\mathrm{lcm}_B\,(D\prod_j c_j) \in \mathbb{Z}",
    given=ABOUT_THE_ORIGIN,
    draw=_cut_cube,
    covers=LENGTHS,
    twin=Twin("the volume needs no denominator", lambda cuts: equal(descent_volume(boundary(_system(cuts))) % 1, 0)),
    instances=60,
)
def bases(cuts: Cuts) -> Checks:
    """Each node is given to the compiled loop, which must have the same children or leave it alone."""
    from exactvol.engine.search import Search  # numpy is slow to load

    n, rows, solid = len(cuts[0]) - 1, _rows(cuts), boundary(_system(cuts))
    root = Dictionary.first(*vertex_basis(rows, (1, *[0] * n)), [5**j + 2 for j in range(n)])
    nodes, search = _tree(root), Search(root, with_factors=True)
    common = lcm(*(node.denominator() for node in nodes))
    yield equal(descent_volume(solid) * factorial(n) * common % 1, 0, "the denominator")
    yield equal(len({frozenset(node.columns) for node in nodes}), len(nodes), "method: no basis comes twice")
    yield at_most(len(solid.vertices), len(nodes), "method: each vertex has a basis")
    for node in nodes:
        if not isinstance(row := search.packed(node), Dictionary):
            terms, children, hard = search.compiled([row], 1, is_wide=True)
            if not len(hard):
                yield equal(list(map(search.unpacked, children)) == list(node.children()), True, "method: its children")
                yield equal(prod(terms.factors[0].tolist()), node.denominator(), "method: its denominator")
