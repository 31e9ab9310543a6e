"""The lattice of imaginary parts, and the bound on its aliases: the volumes at other radii that the series adds.

The alias at λ is V(r + λ)·e^(−σ·λ). For any σ' > 0 it is at most e^(σ'·r)·Φ(σ')·e^((σ' − σ)·λ).
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from flint import arb, arb_mat

from exactvol.bounds.laplace.saddle import Saddle, nearest
from exactvol.bounds.laplace.transform import WORK, Ints, dot
from exactvol.budget import paced, tick
from exactvol.settings import working_precision

# The tilts σ' − σ that are tried, in standard deviations. None takes a σ_j below 1/32 of itself.
TILTS, LEAST_SHARE = (1.5, 2.5, 4, 6, 9), 32
# Tilts along the axes alone ask for periods that are too long. These shares of them are tried in turn.
SHORTENINGS = (0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 1)


class Lattice(NamedTuple):
    """The frequencies are σ + i·Σ m_j·basis[j]. `aliases` bounds what the whole series has beyond the volume."""

    sigma: Ints
    basis: list[Ints]
    aliases: arb

    def frequency(self, m: Sequence[int]) -> list[int]:
        return [dot(m, column) for column in zip(*self.basis)]

    def steps(self, form: Ints) -> list[int]:
        """What a step along each axis of the lattice adds to a linear form of the frequency."""
        return [dot(form, vector) for vector in self.basis]


def _short(x: arb) -> arb:
    """Few enough bits that its multiples are exact, so that a rate which should be 0 is."""
    return arb((nearest(x * 2**32), -32))


def _tilted(saddle: Saddle, tilt: Sequence[arb | int]) -> arb:
    point = [arb(x) + y for x, y in zip(saddle.sigma, tilt)]
    return saddle.transform.chernoff(point) if all(x > 0 for x in point) else arb.pos_inf()


def _period(saddle: Saddle, axis: list[int], allowed: arb) -> tuple[arb, arb]:
    """The least period for which a tilt this way keeps an alias down to `allowed`, and that tilt."""
    room = [_short(arb(x - x // LEAST_SHARE) / -y) for x, y in zip(saddle.sigma, axis) if y < 0]
    farthest = min([arb(TILTS[-1]), *room])
    tilts = [farthest, *(arb(tilt) for tilt in TILTS if tilt < farthest)]
    return min((((_tilted(saddle, [t * x for x in axis]) / allowed).log() / t).mid(), t) for t in paced(tilts, WORK))


def _tilts_against(saddle: Saddle, place: list[arb]) -> list[tuple[list[int], arb]]:
    """Tilts that suit the alias at this place, along the saddle's axes, each with its value of e^(σ'·r)·Φ(σ')."""
    way = [-dot(place, column) / dot(place, place).sqrt() for column in zip(*saddle.axes)]
    tilts = ([max(nearest(t * y), x // LEAST_SHARE - x) for x, y in zip(saddle.sigma, way)] for t in TILTS)
    return [(tilt, _tilted(saddle, tilt)) for tilt in tilts]


def _farther(saddle: Saddle, vector: Ints, t: arb) -> arb:
    """The aliases past the nearest ones whose largest index is that of this vector, with the sign opposite to t's."""
    k, ratio = len(vector), (-2 * arb.pi() * abs(t)).exp()
    rest = 1 - 2 ** (k - 1) * ratio
    return _tilted(saddle, [t * x for x in vector]) * 5 ** (k - 1) * ratio**2 / rest if rest > 0 else arb.pos_inf()


def coarsest_lattice(saddle: Saddle, aliases: arb) -> Lattice:
    """A lattice whose aliases come to about this much."""
    k, near = saddle.transform.k, {}
    with working_precision(saddle.precision):
        allowed = aliases / (2 * k * 3 ** (k - 1))
        sides = [{s: _period(saddle, [s * x for x in axis], allowed) for s in (1, -1)} for axis in saddle.axes]
    periods = [max(period for period, _ in side.values()) for side in sides]
    for index in paced(filter(any, product((-1, 0, 1), repeat=k)), WORK):
        with working_precision(saddle.precision):
            near[index] = _tilts_against(saddle, [j * period for j, period in zip(index, periods)])
    for share in SHORTENINGS:
        tick(WORK)
        with working_precision(saddle.precision):
            lengths, total, basis = [share * period / (2 * arb.pi()) for period in periods], arb(0), []
            for axis, length, side in zip(saddle.axes, lengths, sides):
                basis.append(vector := tuple(nearest(x / length) for x in axis))
                total += sum(_farther(saddle, vector, sign * _short(t * length)) for sign, (_, t) in side.items())
            dual = 2 * arb.pi() * arb_mat(basis).inv()
            for index, tilts in near.items():
                place = (dual * arb_mat([[j] for j in index])).entries()
                total += min((value * dot(tilt, place).exp()).upper() for tilt, value in tilts)
            if total < aliases:
                break
    return Lattice(saddle.sigma, basis, total)
