"""The terms of the series, against the one at the origin, plainly in Arb."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from flint import acb, arb

from exactvol.bounds.laplace.envelope import Box
from exactvol.bounds.laplace.lattice import Lattice
from exactvol.bounds.laplace.transform import WORK, Transform
from exactvol.budget import paced
from exactvol.settings import working_precision


def points_of(boxes: Iterable[Box]) -> Iterable[Sequence[int]]:
    return (m for box in boxes for m in product(*(range(low, high + 1) for low, high in box)))


class Terms:
    def __init__(self, transform: Transform, lattice: Lattice, precision: int) -> None:
        self.transform, self.lattice, self.precision = transform, lattice, precision
        with working_precision(precision):
            self.origin = transform.chernoff(list(map(arb, lattice.sigma))) / prod(lattice.sigma)

    def total(self, points: Iterable[Sequence[int]]) -> arb:
        """The sum of the real parts."""
        found = arb(0)
        for m in paced(points, WORK):
            with working_precision(self.precision):
                s = list(map(acb, self.lattice.sigma, self.lattice.frequency(m)))
                found += (self.transform.chernoff(s) / prod(s)).real / self.origin
        return found
