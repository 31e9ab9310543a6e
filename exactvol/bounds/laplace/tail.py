"""A bound on the sum of all the terms that are at most a threshold, over the whole infinite lattice.

Space is cut into cones on which no form changes sign. In a cone's own coordinates t ≥ 0 the envelope only falls, so
on a cell low ≤ t ≤ high it is at most its value at `low`. Floats choose the cells, and Arb adds them up.
"""

import heapq
from itertools import count
from math import ceil, isqrt, prod
from typing import NamedTuple

from flint import arb, fmpz_mat

from exactvol.bounds.laplace.cones import cones
from exactvol.bounds.laplace.envelope import PRECISION, Envelope
from exactvol.bounds.laplace.lattice import Lattice
from exactvol.bounds.laplace.transform import WORK, Ints, dot
from exactvol.budget import paced, tick
from exactvol.rationals import endpoints
from exactvol.settings import working_precision

# A cell's share of the sum is cut here for steering, which leaves floats room to add them up.
HUGE = 1e200
# The running total drifts by rounding, so it is added up again this often.
SPLITS_BETWEEN_TOTALS = 128


class Cone(NamedTuple):
    """Each form's size on each ray; lattice points per volume, with the opposite cone; the least length that counts."""

    rates: list[list[int]]
    density: arb
    finest: list[int]


class Cell(NamedTuple):
    """`points` and `mass` are floats for steering: how many lattice points it stands for, and their bounds' sum."""

    cone: Cone
    low: Ints
    high: Ints
    bound: arb
    points: float
    mass: float

    def share(self, threshold: float) -> float:
        return min(self.mass, threshold * self.points)


def _volume(cone: Cone, low: Ints, high: Ints) -> arb:
    return cone.density * prod(y - x for x, y in zip(low, high))


def _cell(cone: Cone, low: Ints, high: Ints, bound: arb) -> Cell:
    volume = _volume(cone, low, high)
    return Cell(cone, low, high, bound, min(float(volume), HUGE), min(float(volume * bound), HUGE))


class Tail:
    """Cells that cover space out to where `beyond`, a bound on all the rest, is below `negligible`."""

    def __init__(self, envelope: Envelope, lattice: Lattice, negligible: float) -> None:
        self.envelope, k = envelope, len(lattice.basis)
        # A lattice point stands for the parallelepiped around it, over which a form changes by at most this.
        self.slack = [sum(map(abs, lattice.steps(form))) // 2 + 1 for form in envelope.forms]
        covolume, found = abs(fmpz_mat(lattice.basis).det()), []
        for rays in cones(envelope.forms):
            rates = [[abs(dot(form, ray)) for ray in rays] for form in envelope.forms]
            finest = [min(h // rate + 1 for h, rate in zip(self.slack, column) if rate) for column in zip(*rates)]
            with working_precision(PRECISION):
                found.append(Cone(rates, arb(2 * abs(fmpz_mat(rays).det())) / covolume, finest))
        with working_precision(PRECISION):
            densities = envelope.densities[: envelope.transform.coordinates[0].last + 1]
            scale = max(*envelope.sigma, ceil(endpoints(1 + 2 * sum(densities, arb(0)))[1])) + max(self.slack)
            factor, far = 2 * k * k * scale**k * sum(cone.density for cone in found), 2 ** (3 * k)
            while not (beyond := factor * (1 + arb(far).log()) ** (k - 1) / far) < negligible:
                far *= 16
            self.beyond: arb = beyond
            low, high = (0,) * k, (far * scale,) * k
            self.cells = [_cell(cone, low, high, self._bound(cone, low)) for cone in found]

    def _bound(self, cone: Cone, corner: Ints) -> arb:
        return self.envelope.at([max(dot(row, corner) - h, 0) for row, h in zip(cone.rates, self.slack)])

    def _halves(self, cell: Cell) -> tuple[Cell, Cell]:
        """Cut at a geometric mean, along the side where that lowers the sum of the bounds most."""
        cone, low, high, bound, _, _ = cell
        choices = []
        for j, (x, y) in enumerate(zip(low, high)):
            cut = min(isqrt(max(x, cone.finest[j]) * y), (x + y) // 2)
            corner = (*low[:j], cut, *low[j + 1 :])
            far = self._bound(cone, corner)
            left = (far * (y - cut) + bound * (cut - x)) / (y - x)
            choices.append((left.mid(), (x - y) // cone.finest[j], j, cut, corner, far))
        *_, j, cut, corner, far = min(choices)
        return _cell(cone, low, (*high[:j], cut, *high[j + 1 :]), bound), _cell(cone, corner, high, far)

    def refine(self, threshold: float, parts: float, ceiling: float) -> None:
        """Split cells until none has more than one of `parts` parts of the sum, or of `ceiling` if that is less."""
        order = count()
        heap = [(-cell.share(threshold), next(order), cell) for cell in self.cells]
        heapq.heapify(heap)
        while -heap[0][0] > (limit := min(-sum(entry[0] for entry in heap), ceiling) / parts):
            tick(WORK)
            with working_precision(PRECISION):
                for _ in range(SPLITS_BETWEEN_TOTALS + len(heap) // 16):
                    if -heap[0][0] <= limit:
                        break
                    for half in self._halves(heapq.heappop(heap)[2]):
                        heapq.heappush(heap, (-half.share(threshold), next(order), half))
        self.cells = [cell for _, _, cell in heap]

    def estimate(self, threshold: float) -> float:
        return sum(cell.share(threshold) for cell in self.cells)

    def terms(self, threshold: float) -> float:
        """About how many pairs ±m are above the threshold."""
        return sum(cell.points for cell in self.cells if cell.mass > threshold * cell.points) / 2

    def bound(self, threshold: float) -> arb:
        total = self.beyond
        for cone, low, high, bound, _, _ in paced(self.cells, WORK):
            with working_precision(PRECISION):
                total += _volume(cone, low, high) * bound.upper().min(threshold)
        return total
