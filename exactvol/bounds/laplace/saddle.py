"""The real part σ of the frequencies. Any σ > 0 gives a true bound, so the search uses only midpoints."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import prod

from flint import arb, arb_mat

from exactvol.bounds.laplace.transform import FREQUENCY_BITS, WORK, Transform, dot
from exactvol.budget import tick
from exactvol.settings import working_precision

# The saddle of the transform itself has 1 here. A larger σ makes the aliases smaller and the tail larger.
REPULSION = 1.4
# Newton's method stops when this little is left to gain, in nats.
CLOSE_ENOUGH = 1 / 256


def _precision(sigma: Sequence[int]) -> int:
    """The curvatures differ by the square of σ·r, and are found from differences that lose as much again."""
    return 192 + 10 * max(max(sigma).bit_length() - FREQUENCY_BITS, 0)


def nearest(x: arb) -> int:
    mantissa, exponent = map(int, x.mid().man_exp())
    if mantissa.bit_length() + exponent < 0:  # a density far outside a sliver has an exponent of billions
        return 0
    return mantissa << exponent if exponent >= 0 else (mantissa + (1 << -exponent - 1)) >> -exponent


def _objective(transform: Transform, sigma: Sequence[arb | int]) -> arb:
    tick(WORK)
    point = list(map(arb, sigma))
    value: arb = transform.chernoff(point) / prod(point) ** REPULSION
    return value.log().mid()


def _derivatives(transform: Transform, sigma: Sequence[int]) -> tuple[arb, arb_mat, arb_mat]:
    """The objective, its gradient and its Hessian, by differences."""
    k, step = transform.k, arb((1, -2 * max(max(sigma).bit_length() - FREQUENCY_BITS, 0)))

    def moved(*axes: int) -> arb:
        return _objective(transform, [x + step * axes.count(j) for j, x in enumerate(sigma)])

    here, along, hessian = moved(), [moved(j) for j in range(k)], arb_mat(k, k)
    for i, j in combinations_with_replacement(range(k), 2):
        hessian[i, j] = hessian[j, i] = (moved(i, j) - along[i] - along[j] + here) / step**2
    return here, arb_mat([[(value - here) / step] for value in along]), hessian


class Saddle:
    """σ for a solid intersection, the axes of the transform's bell there, and a rough `volume`."""

    def __init__(self, transform: Transform) -> None:
        self.transform, k = transform, transform.k
        with working_precision(64):
            sigma = [nearest((transform.n + REPULSION) / (k * radius)) for radius in transform.radii]
        while True:
            self.sigma, self.precision = tuple(sigma), _precision(sigma)
            with working_precision(self.precision):
                value, gradient, hessian = _derivatives(transform, sigma)
                step = hessian.solve(gradient, algorithm="approx").entries()
                if dot(step, gradient.entries()) < CLOSE_ENOUGH or not (sigma := self._descend(step, value)):
                    self.axes = self._axes(hessian)
                    width = (hessian.det() * (2 * arb.pi()) ** k).sqrt()
                    self.volume = (value.exp() * arb(prod(self.sigma)) ** (REPULSION - 1) / width).mid()
                    return

    def _descend(self, step: list[arb], value: arb) -> list[int]:
        while any(moves := list(map(nearest, step))):
            sigma = [x - move for x, move in zip(self.sigma, moves)]
            if min(sigma) > 0 and _objective(self.transform, sigma) < value:
                return sigma
            step = [move / 2 for move in step]
        return []

    def _axes(self, hessian: arb_mat) -> list[list[int]]:
        """Orthonormal for the Hessian. All but the last lie in the plane Σω = 0, where the terms die away slowest."""
        k, axes = self.transform.k, list[arb_mat]()
        for start in [*([(i == j) - (i == j + 1) for i in range(k)] for j in range(k - 1)), [1] * k]:
            vector = arb_mat([[int(x)] for x in start])
            for axis in axes:
                vector -= axis * (axis.transpose() * hessian * vector)[0, 0]
            axes.append((vector / (vector.transpose() * hessian * vector)[0, 0].sqrt()).mid())
        return [list(map(nearest, axis.entries())) for axis in axes]
