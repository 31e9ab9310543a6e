"""Samples from the tilted density, whose coordinates are independent and piecewise exponential.

With φ_i = ∫ exp(−Σ_j σ_j·V_ji), the volume is e^(Σσ)·Π φ_i times the mean of w = exp(−σ·slacks), which counts only
where no slack is negative. Rounding leaves each slack a little in doubt, so a sample gets the least and the largest
weight that it could have. docs/sampling.md bounds that doubt.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq
from gmpy2 import mpq

from exactvol.budget import paced
from exactvol.monte_carlo.estimate import Sampler
from exactvol.monte_carlo.interval import PRECISION
from exactvol.monte_carlo.loops import place_classical, place_compiled, slacks_classical, slacks_compiled
from exactvol.monte_carlo.separable import WORK, Array, Pieces
from exactvol.settings import working_precision

# The doubt in a slack: for each unit of a sample's blur, and for each rounding in a sum.
POSITION_DOUBT, SUM_DOUBT = 2.0**-45, 2.0**-49
# Rounding one border between pieces changes their chances by less than this.
BORDER_DOUBT = Fraction(1, 2**50)
# A piece that rises less is drawn as if it rose this much, which moves no position by more.
LEAST_RISE = 2.0**-60
# This many coordinates stay in the cache, and take long enough that threads seldom wait for the interpreter.
BLOCK_NUMBERS = 60_000


def _arb(value: Any) -> arb:
    return arb(fmpq(int(value.numerator), int(value.denominator)))


class Tilted:
    """The tables of one density. A position runs from a piece's likelier end, so that it only falls from there."""

    def __init__(self, pieces: Pieces, sigma: Array) -> None:
        (n, count, m), used = pieces.steps.shape, np.nonzero(sigma)[0]
        exact, borders, rises = np.array([mpq(x) for x in sigma[used].tolist()], object), [], []
        with working_precision(PRECISION):
            self.factor = _arb(pieces.shape.stretch) * _arb(mpq(exact.sum())).exp()
        for lengths, start, steps in paced(zip(pieces.lengths, pieces.starts, pieces.rises), WORK):
            rises.append([mpq(row[used].dot(exact)) for row in steps])
            height, masses = mpq(start[used].dot(exact)), [arb(0)]
            with working_precision(PRECISION):
                for length, rise in zip(lengths, rises[-1]):
                    fall = -(-_arb(abs(rise))).expm1() / _arb(abs(rise)) if rise else 1
                    masses.append(masses[-1] + _arb(length) * (-_arb(min(height, height + rise))).exp() * fall)
                    height += rise
                self.factor *= masses[-1]
                borders.append([float(mass / masses[-1]) for mass in masses[1:-1]])
        # On the grid of the uniform numbers, so that the bits that they lack could not change a piece.
        grid = np.round(np.array([[0, *row, 1] for row in borders], float) * 2.0**53) / 2.0**53
        self.borders = np.maximum.accumulate(np.minimum(grid, 1), axis=1)
        is_reversed = (np.array(rises, object) < 0)[:, :, None]
        falls = -np.maximum(np.abs(np.array(rises, float)), LEAST_RISE)
        self.rates = np.expm1(falls) / np.maximum(np.diff(self.borders), 2.0**-53)
        starts = np.where(is_reversed, pieces.values[:, 1:], pieces.values[:, :-1])
        lines = np.stack([starts, np.where(is_reversed, -pieces.steps, pieces.steps) / falls[:, :, None]], axis=-1)
        order = np.argsort(-sigma, kind="stable")  # most samples then fail early
        self.lines, self.sigma = np.moveaxis(lines, 2, 0)[order].copy(), sigma[order]
        self.least_doubt = SUM_DOUBT * (n * (n + count) + m + 1)

    def weights(self, numbers: Array, pieces: Array, is_compiled: bool) -> Array:
        """The least and the largest weight of each column of uniform numbers, but for those that are surely 0."""
        place, slacks = (place_compiled, slacks_compiled) if is_compiled else (place_classical, slacks_classical)
        place(numbers, self.borders, self.rates, pieces, blurs := np.empty(numbers.shape[1]))
        np.log1p(numbers, out=numbers)
        doubts, least, sums = slacks(numbers, pieces, self.lines, self.sigma, POSITION_DOUBT * blurs + self.least_doubt)
        spread = doubts * self.sigma.sum()
        return np.exp(-np.maximum([np.where(least >= doubts, sums + spread, np.inf), sums - spread], 0))

    def draw(self, generator: Any, count: int, is_compiled: bool) -> Array:
        n, blocks = len(self.borders), -(-count * len(self.borders) // BLOCK_NUMBERS)
        numbers, pieces, found = np.empty(n * (count // blocks + 1)), np.empty(n * (count // blocks + 1), np.uint32), []
        for block in range(blocks):
            size = n * ((count + block) // blocks)
            generator.random(out=numbers[:size])
            found.append(self.weights(numbers[:size].reshape(n, -1), pieces[:size].reshape(n, -1), is_compiled))
        return np.hstack(found)


def tilted_sampler(pieces: Pieces, sigma: Array) -> Sampler:
    tables, (n, count, m) = Tilted(pieces, sigma), pieces.steps.shape
    return Sampler(tables.draw, n + n * (count + m) // 32 + 1, tables.factor, arb(0), BORDER_DOUBT * (n * count + 1))
