"""The exact volume of the hull of n + k points, by Gale duality.

One elimination gives each point a Gale vector g in d = k − 1 dimensions, scaled so that the determinant
of the vectors in a d-set J is, up to sign, that of the simplex on the other points. For a generic w, the
sets J with w in cone(g_J) are the complements of a triangulation, and so are those with −w in it. We take
w = (1, ε, ε², ...), which is generic for every input, find both families, and halve their total.

J is in one of the families when the signs of det(g_(J∖j), w) alternate. The sign of a (d−1)-set is that
of the first non-zero entry of its normal. The signs are kept as bit sets, so the last members that
complete a (d−1)-set to such a J come from d − 1 bitwise ands.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb, factorial, prod
from operator import mul
from typing import Any

from flint import fmpz_mat
from gmpy2 import divexact, mpz

from exactvol.budget import Cost, capped, paced
from exactvol.engine.linear import Row, bit_size
from exactvol.rationals import ratio
from exactvol.results import Measurement

Big = Any  # gmpy2 integers


def few_vertices_cost(points: Sequence[Row]) -> Cost:
    """Elimination, then a step for each (d−1)-set and a dot product for each simplex."""
    count, n = len(points), len(points[0]) - 1
    d, words = max(count - n - 1, 1), 1 + n * (bit_size(points) + n.bit_length() / 2) / 64
    elimination, product = 1e-10 * n**3 * words, 1.2e-7 + 1e-9 * words**1.7  # seconds
    normals = capped(comb(count, min(d - 1, n + 2)))
    simplices = normals * (n + 2) / d / 2 ** min(d - 1, 3)
    seconds = elimination + normals * (3e-6 + (5 + d * d / 2) * d * product) + simplices * d * product
    sign_bytes, vector_bytes = normals * d / (n + 3) * (300 + count / 4), 30 * count * (5 * n + words + 3 * d * words)
    return Cost(seconds, sign_bytes + vector_bytes)


def _gale_vectors(points: Sequence[Row]) -> tuple[int, Big, list[list[Big]]]:
    """The rank of the points, the determinant D of a simplex among them, and D times the Gale vectors."""
    echelon, denominator, rank = fmpz_mat(points).transpose().rref()
    if rank < len(points[0]):
        return rank, 0, []
    basis = [next(j for j in range(i, len(points)) if echelon[i, j]) for i in range(rank)]
    others = sorted(set(range(len(points))) - set(basis))
    determinant = abs(fmpz_mat([points[j] for j in basis]).det())
    vectors = {j: [mpz(int(determinant)) * (j == other) for other in others] for j in others}
    for i, j in enumerate(basis):
        vectors[j] = [mpz(int(-echelon[i, other] * determinant // denominator)) for other in others]
    return rank, mpz(int(determinant)), [vectors[j] for j in range(len(points))]


def _normals(vectors: list[list[Big]], unit: Big) -> Iterator[tuple[Row, list[Big]]]:
    """Each independent (d−1)-set with its oriented normal, in decreasing lexicographic order.

    `complement` spans what is orthogonal to the vectors chosen. Bareiss's exact division keeps its
    entries as small as minors of the points.
    """
    d = len(vectors[0])
    identity = [[unit * (i == j) for j in range(d)] for i in range(d)]
    if d == 1:
        yield (), identity[0]
        return
    stack: list[tuple[Row, list[list[Big]], Big, int, Iterator[int]]] = [
        ((), identity, unit, 1, iter(range(len(vectors) - d + 1, -1, -1)))
    ]
    while stack:
        chosen, complement, divisor, sign, candidates = stack[-1]
        for j in candidates:
            dots = [divexact(sum(map(mul, row, vectors[j])), unit) for row in complement]
            p = next((i for i, dot in enumerate(dots) if dot), None)
            if p is None:
                continue
            rest = [
                [divexact(dots[p] * x - dot * y, divisor) for x, y in zip(row, complement[p])]
                for i, (row, dot) in enumerate(zip(complement, dots))
                if i != p
            ]
            turned = -sign if p % 2 else sign
            if len(rest) > 1:
                later = iter(range(len(vectors) - len(rest) + 1, j, -1))
                stack.append(((*chosen, j), rest, dots[p], turned, later))
                break
            yield (*chosen, j), rest[0] if turned > 0 else [-x for x in rest[0]]
        else:
            stack.pop()


def _both_triangulations(vectors: list[list[Big]], unit: Big, scales: list[int]) -> Big:
    """Σ |det g_J| · Π_(j∈J) scale_j over both families of sets J."""
    d = len(vectors[0])
    weighted = [[x * scale for x in vector] for vector, scale in zip(vectors, scales)]
    signs: dict[Row, list[int]] = {}
    total, steps = mpz(0), comb(len(vectors), d - 1)
    for chosen, normal in paced(_normals(vectors, unit), "the triangulation of the Gale diagram", steps):
        negative = next(x for x in normal if x) < 0
        last = chosen[-1] if chosen else -1
        fitting = (1 << len(vectors)) - (1 << last + 1)
        for i in range(d - 1):
            fitting &= signs.get(chosen[:i] + chosen[i + 1 :], [0, 0])[(negative + d - 1 - i) % 2]
        if chosen:
            signs.setdefault(chosen[:-1], [0, 0])[negative] |= 1 << last
        part = 0
        while fitting:
            j = fitting.bit_length() - 1
            fitting ^= 1 << j
            part += abs(sum(map(mul, normal, weighted[j])))
        total += part * prod(scales[i] for i in chosen)
    return divexact(total, unit)


def few_vertices_measure(points: Sequence[Row]) -> Measurement:
    """The volume of the hull of distinct homogeneous points, in O(n³ + n^(k−1)) operations."""
    n = len(points[0]) - 1
    rank, unit, vectors = _gale_vectors(points)
    if rank <= n:
        return Measurement(Fraction(0), rank - 1, n, "gale")
    # A simplex's determinant is divided by the scales t of its own points: by all, times those of J.
    scales = [point[0] for point in points]
    twice = _both_triangulations(vectors, unit, scales) if len(points) > n + 1 else 2 * unit
    return Measurement(ratio(twice, 2 * factorial(n) * prod(scales)), n, n, "gale")
