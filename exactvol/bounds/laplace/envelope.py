"""A bound on a term's size that never grows with the size of any of a few linear forms of the frequency.

Terms are measured against the one at the origin. The forms are ω_1 to ω_k, and then τ·ω for each direction τ.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod

from flint import arb, arb_mat, fmpq, fmpz_mat

from exactvol.bounds.laplace.lattice import Lattice
from exactvol.bounds.laplace.transform import WORK, Ints, Transform, dot
from exactvol.budget import tick
from exactvol.settings import working_precision

# A form's size is cut to this many leading bits, so that its table is used again. That loses 4% on average.
LEADING_BITS = 4
# No sum of the envelope cancels, so a short precision is enough.
PRECISION = 64

Box = tuple[tuple[int, int], ...]


def size(box: Box) -> int:
    return prod(high - low + 1 for low, high in box)


def half_of(reach: Sequence[int]) -> list[Box]:
    """One of each pair ±m of the points other than 0 with |m_j| ≤ reach[j]."""
    k = len(reach)
    return [(*((-x, x) for x in reach[:j]), (1, reach[j]), *[(0, 0)] * (k - 1 - j)) for j in range(k)]


class Envelope:
    """`densities` is the integrand at each knot over its coordinate's integral, at σ."""

    def __init__(self, transform: Transform, sigma: Ints, precision: int) -> None:
        self.transform, self.sigma, k = transform, sigma, transform.k
        self.forms = [*(tuple(int(i == j) for i in range(k)) for j in range(k)), *transform.directions]
        self._pieces: dict[Ints, list[tuple[int, arb, arb, arb, arb]]] = defaultdict(list)
        self._rows: dict[tuple[Ints, int], arb_mat] = {}
        self._products: dict[Ints, arb] = {}
        with working_precision(precision):
            point = list(map(arb, sigma))
            self.densities, masses = transform.heights(point), transform.factors(point)
            for i, (first, last, pieces) in enumerate(transform.coordinates):
                self.densities[first : last + 1] = [height / masses[i] for height in self.densities[first : last + 1]]
                for signs, left, right, length in pieces:
                    x, y, rate = self.densities[left], self.densities[right], dot(signs, sigma)
                    mass = (x - y) / rate if rate else x * length
                    self._pieces[signs].append((i, mass, (x - y) * (x - y), 4 * x * y, length * length / 4))
            self._rays = arb_mat([[self.densities[c.first] + self.densities[c.last] for c in transform.coordinates]])

    def _row(self, signs: Ints, u: int) -> arb_mat:
        """For each coordinate, a bound on its piece along τ, wherever |τ·ω| ≥ u."""
        if (signs, u) not in self._rows:
            square = arb(dot(signs, self.sigma) ** 2 + u * u)
            row = self._rays * square.rsqrt() if signs == self.transform.outward else arb_mat(1, self.transform.n)
            for i, mass, level, swing, quarter in self._pieces[signs]:
                angle = quarter * (u * u)
                row[0, i] = (
                    ((level + swing * (3 * angle / (3 + angle)).min(1)) / square).nonnegative_part().sqrt()
                    if u
                    else mass
                )
            self._rows[signs, u] = row
        return self._rows[signs, u]

    def at(self, sizes: Sequence[int]) -> arb:
        """A bound on every term at which each form has at least this size. Call it at `PRECISION`."""
        k = self.transform.k
        cut = tuple(u >> drop << drop for u in sizes[k:] for drop in [max(u.bit_length() - LEADING_BITS, 0)])
        if cut not in self._products:
            first, *rows = map(self._row, self.transform.directions, cut)
            self._products[cut] = prod(sum(rows, first).entries(), start=arb(1))
        return (
            self._products[cut] * prod(self.sigma) * arb(prod(x * x + u * u for x, u in zip(self.sigma, sizes))).rsqrt()
        )

    def boxes(self, lattice: Lattice, threshold: float, most: int) -> Iterator[Box]:
        """Boxes of at most `most` points that hold, of each pair ±m ≠ 0, one with a term above the threshold."""
        steps = [lattice.steps(form) for form in self.forms]

        def matters(box: Box) -> bool:
            middle, width = [low + high for low, high in box], [high - low for low, high in box]
            least = [max(abs(dot(row, middle)) - dot(widths, width), 0) // 2 for row, widths in zip(steps, spans)]
            return not self.at(least) <= threshold

        # Where some |ω_j| passes σ_j/threshold, that one factor is enough.
        top, bottom = threshold.as_integer_ratio()
        spans, farthest = [list(map(abs, row)) for row in steps], max(self.sigma) * bottom // top + 1
        columns = zip(*fmpz_mat(lattice.basis).inv().tolist())
        waiting = half_of([int(sum(map(abs, column), fmpq(0)) * farthest) + 1 for column in columns])
        while waiting:
            tick(WORK)
            box, halves = waiting.pop(), list[Box]()
            with working_precision(PRECISION):
                # Along the longest side, unless a cut along another leaves only one half.
                for j in sorted(range(len(box)), key=lambda j: box[j][0] - box[j][1]):
                    low, high = box[j]
                    if low < high:
                        parts = (((low + high) // 2 + 1, high), (low, (low + high) // 2))
                        kept = [half for part in parts if matters(half := (*box[:j], part, *box[j + 1 :]))]
                        halves = kept if len(kept) < 2 or not halves else halves
                        if len(kept) < 2:
                            break
            if size(box) == 1 or (len(halves) == 2 and size(box) <= most):
                yield box
            else:
                waiting += halves
