"""A box with constraints that are sums over the coordinates, in exact rationals.

Constraint j says Σ_i f_ji(x_i) ≤ bound_j, where f_ji is convex, 0 at its kink, and linear on either side of it. A ball
has the slopes −1 and 1 about its centre, and a halfspace has the same slope twice. Arrays have a row per constraint.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactvol.budget import Cost, paced, require, tick
from exactvol.shapes import CrossPolytope

Array = Any

WORK = "the choice of a density"
# The box is narrowed until no term can use up more than this many times a constraint's room. Rounding counts on it.
LOOSEST = 4
# A box that is still being narrowed after this many rounds may be closing in on a flat set.
ROUNDS_BEFORE_DOUBT = 6
# A rational in an array, with those that it gives rise to.
ENTRY_SECONDS, ENTRY_BYTES = 1e-6, 400


class NoVolumeError(Exception):
    """The set is empty or flat, and exactly known to be."""


def exact_array(rows: Iterable[Iterable[Any]], width: int) -> Array:
    return np.array([list(map(mpq, row)) for row in paced(rows, WORK)], object).reshape(-1, width)


def require_entries(entries: int) -> None:
    require(Cost(ENTRY_SECONDS * entries, ENTRY_BYTES * entries), WORK)


@dataclass(frozen=True)
class Separable:
    """The shape's volume is `stretch` times this set's."""

    left: Array
    right: Array
    kinks: Array
    bounds: Array
    low: Array
    high: Array
    stretch: Any

    @classmethod
    def of(cls, box: Array, cuts: Array, balls: Sequence[CrossPolytope] = (), stretch: Any = 1) -> "Separable":
        """From the two corners of a box, and rows (b, a) that say b + a·x ≥ 0."""
        n, slopes = box.shape[1], -cuts[:, 1:]
        ones, centres = np.full((len(balls), n), mpq(1)), exact_array((ball.centre for ball in balls), n)
        bounds = np.array([*(mpq(ball.radius) for ball in balls), *cuts[:, 0]], object)
        parts = (np.concatenate(pair) for pair in ((-ones, slopes), (ones, slopes), (centres, 0 * slopes)))
        return cls(next(parts), next(parts), next(parts), bounds, box[0], box[1], mpq(stretch))

    def terms(self, x: Array) -> Array:
        """Each f_ji(x_i)."""
        tick(WORK)
        offsets = x - self.kinks
        return np.where(offsets < 0, self.left, self.right) * offsets

    @cached_property
    def extremes(self) -> tuple[Array, Array]:
        """Each term's least and largest value on the box."""
        first, last = self.terms(self.low), self.terms(self.high)
        middle = self.terms(np.minimum(np.maximum(self.kinks, self.low), self.high))
        return np.minimum(np.minimum(first, last), middle), np.maximum(first, last)

    def _with_rows(self, kept: Array) -> "Separable":
        if kept.all():
            return self
        parts = {name: getattr(self, name)[kept] for name in ("left", "right", "kinks", "bounds")}
        return replace(self, **parts)

    @property
    def rooms(self) -> Array:
        """What each constraint has to spare when all its terms are least."""
        return self.bounds - self.extremes[0].sum(axis=1)

    def tightened(self, doubt: Callable[[], object]) -> "Separable":
        """The same set in a narrower box, without the constraints that it implies. `doubt` raises if it is flat."""
        shape = self
        for rounds in count():
            if (shape.low >= shape.high).any():
                break
            shape = shape._with_rows(shape.extremes[1].sum(axis=1) > shape.bounds)
            (least, most), rooms = shape.extremes, shape.rooms[:, None]
            if (rooms <= 0).any():
                break
            if not (most - least > rooms * (LOOSEST if rounds else 1)).any():
                return shape
            if rounds == ROUNDS_BEFORE_DOUBT:
                doubt()
            low, high, caps = shape.low.copy(), shape.high.copy(), least + rooms
            for j, i in paced(zip(*np.nonzero(most > caps)), WORK):
                for slope in filter(None, (shape.left[j, i], shape.right[j, i])):
                    end = shape.kinks[j, i] + caps[j, i] / slope
                    low[i], high[i] = (max(low[i], end), high[i]) if slope < 0 else (low[i], min(high[i], end))
            shape = replace(shape, low=low, high=high)
        raise NoVolumeError

    def sheared(self, form: Array, k: int) -> "Separable":
        """With form·x in place of the coordinate k. A set that is thin in that direction then has a thin box.

        The old coordinate is linear in the new ones. So its range becomes two constraints, and one with a kink in it
        becomes two as well, since a convex term is the larger of its two lines.
        """
        old = -form / form[k]
        old[k] = 1 / form[k]
        others, nothing = np.arange(len(form)) != k, 0 * form
        rows = [(-old, -old, nothing, -self.low[k]), (old, old, nothing, self.high[k])]
        for left, right, kinks, bound in paced(zip(self.left, self.right, self.kinks, self.bounds), WORK):
            for slope in sorted({left[k], right[k]}):
                line, own = slope * old, np.where(others, kinks, nothing)
                slopes = (np.where(others, side, nothing) + line for side in (left, right))
                rows.append((next(slopes), next(slopes), own, bound + slope * kinks[k] - line.dot(own)))
        low, high, ends = self.low.copy(), self.high.copy(), (form * self.low, form * self.high)
        low[k], high[k] = np.minimum(*ends).sum(), np.maximum(*ends).sum()
        left, right, kinks, bounds = (np.array(part, object) for part in zip(*rows))
        return Separable(left, right, kinks, bounds, low, high, self.stretch / abs(form[k]))


class Pieces:
    """A tightened set in normal form: Σ_i V_ji(x_i) ≤ 1, where each V_ji has the least value 0 and stays below LOOSEST.

    The kinks cut each side of the box into pieces, on which every V is linear. Pieces of length 0 fill the rows up.
    `knots` and `lengths` are by coordinate and piece, `starts` by coordinate and constraint, and `rises` by all three.
    `steps` and `values` are the rises and the V at the knots, in floats.
    """

    def __init__(self, shape: Separable) -> None:
        self.shape, is_bent = shape, shape.left != shape.right
        knots = [
            sorted({low, high, *(kink for kink in kinks[bent] if low < kink < high)})
            for low, high, kinks, bent in paced(zip(shape.low, shape.high, shape.kinks.T, is_bent.T), WORK)
        ]
        most, rooms = max(map(len, knots)), shape.rooms[:, None]
        require_entries(most * shape.left.size)
        self.knots = np.array([row + row[-1:] * (most - len(row)) for row in knots], object)
        self.lengths = np.diff(self.knots)
        self.starts = ((shape.terms(shape.low) - shape.extremes[0]) / rooms).T
        left, right = shape.left / rooms, shape.right / rooms
        slopes = (np.where(starts < shape.kinks, left, right) for starts in paced(self.knots.T[:-1], WORK))
        self.rises = np.stack([(slope * lengths).T for slope, lengths in zip(slopes, self.lengths.T)], axis=1)
        self.steps = self.rises.astype(float)
        # Adding up from where V is 0 takes terms of one sign only, so no digits cancel.
        self.values = np.zeros((len(knots), most, len(rooms)))
        self.values[:, 1:] += np.maximum(self.steps, 0).cumsum(axis=1)
        self.values[:, :-1] += np.maximum(-self.steps, 0)[:, ::-1].cumsum(axis=1)[:, ::-1]
