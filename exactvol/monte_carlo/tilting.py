"""The tilt σ ≥ 0 for which the factor e^(Σσ)·Π φ_i(σ) is least. Any σ is valid, so floats will do.

The logarithm of the factor is convex. Its gradient is each constraint's mean slack under the tilted density, and its
Hessian their covariance. Newton's method follows a barrier −ρ·Σ log σ down from ρ = 1, where σ is 1 over the slack.
"""

from math import inf, log
from typing import Any, NamedTuple

import numpy as np

from exactvol.budget import tick
from exactvol.monte_carlo.separable import WORK, Array, Pieces

# The barrier falls by this factor at a time, until it costs at most this many nats.
BARRIER_STEP, LOST_NATS = 10, 0.02
# Newton's method leaves a barrier when this share of it is left to gain. A step changes no σ by more than the factor.
CLOSE_ENOUGH, LONGEST_STEP, MOST_STEPS = 0.1, 10, 200
# Past this σ for each coordinate the set is a sliver or flat, and floats would soon lose the differences between the σ.
STEEPEST = 1e5
# Beside 2n, this many constraints are tilted on at once. They are chosen again at most this often.
SPARE_CONSTRAINTS, MOST_CHOICES = 40, 6
# σ keeps this many bits, so that the last bit of a matrix product cannot change a seed's samples.
KEPT_BITS = 24
# Below this rise a piece's moments come from their series, since the formulas cancel.
SERIES_BELOW = 1e-2


class Tilt(NamedTuple):
    """`thinness[i, j]` is how far coordinate i moves constraint j, over its slack. `pieces` are the likeliest."""

    sigma: Array
    log_factor: float
    thinness: Array
    pieces: Array
    has_settled: bool


def logarithm(value: Any) -> float:
    """Of a rational of any size."""
    return log(int(value.numerator)) - log(int(value.denominator)) if value else -inf


def _log_lengths(pieces: Pieces) -> Array:
    return np.array([list(map(logarithm, row)) for row in pieces.lengths])


class _Density:
    """The tilted density: each piece's chance, and the mean and variance of the position along it, from 0 to 1."""

    def __init__(self, log_lengths: Array, values: Array, steps: Array, sigma: Array) -> None:
        tick(WORK)
        heights, rises = values @ sigma, steps @ sigma
        size = np.clip(np.abs(rises), 1e-100, None)
        logs = log_lengths - np.minimum(heights[:, 1:], heights[:, :-1]) + np.log(-np.expm1(-size) / size)
        totals = np.logaddexp.reduce(logs, axis=1)
        self.log_factor, self.chances = float(sigma.sum() + totals.sum()), np.exp(logs - totals[:, None])
        is_level, safe = size < SERIES_BELOW, np.maximum(size, SERIES_BELOW)
        tail = np.exp(-safe) / -np.expm1(-safe)
        mean = np.where(is_level, 1 / 2 - size / 12, 1 / safe - tail)
        self.means = np.where(rises < 0, 1 - mean, mean)
        self.variances = np.where(is_level, 1 / 12, 1 / safe**2 - tail * (1 + tail))

    def moments(self, values: Array, steps: Array) -> tuple[Array, Array]:
        """The mean slacks, and deviations by coordinate whose products add up to the covariances."""
        middles = values[:, :-1] + self.means[:, :, None] * steps
        means = (self.chances[:, :, None] * middles).sum(axis=1, keepdims=True)
        between, within = np.sqrt(self.chances), np.sqrt(self.chances * self.variances)
        deviations = np.concatenate([between[:, :, None] * (middles - means), within[:, :, None] * steps], axis=1)
        return 1 - means.sum(axis=(0, 1)), deviations


def _centred(tables: tuple[Array, Array, Array], sigma: Array, barrier: float) -> tuple[Array, bool]:
    """The best σ under this barrier, and whether it was reached."""
    density = _Density(*tables, sigma)
    for _ in range(MOST_STEPS):
        if sigma.max(initial=0) > STEEPEST * len(tables[0]):
            break
        slacks, deviations = density.moments(*tables[1:])
        # In units of each σ the barrier's curvature is the same for all.
        scaled, gradient = np.concatenate(deviations) * sigma, slacks * sigma - barrier
        curvature = scaled.T @ scaled + np.diag(np.maximum(slacks * sigma, barrier))
        step = -np.linalg.solve(curvature, gradient)
        if -gradient @ step < CLOSE_ENOUGH * barrier:
            return sigma, True
        step /= max(1, step.max() / LONGEST_STEP, -step.min() / (1 - 1 / LONGEST_STEP))
        while True:
            tried = _Density(*tables, sigma * (1 + step))
            if tried.log_factor - density.log_factor <= barrier * np.log1p(step).sum() + gradient @ step / 10:
                break
            if np.abs(step := step / 2).max() < 2.0**-KEPT_BITS:
                return sigma, False
        sigma, density = sigma * (1 + step), tried
    return sigma, False


def best_tilt(pieces: Pieces) -> Tilt:
    """Of many constraints, those are tilted on whose mean slack is the fewest standard deviations."""
    values, steps = pieces.values, pieces.steps
    log_lengths = _log_lengths(pieces)
    n, _, m = steps.shape
    sigma, central, chosen, has_settled = np.zeros(m), np.zeros(m), np.zeros(0, int), True
    for choices in range(MOST_CHOICES + 1):
        density = _Density(log_lengths, values, steps, sigma)
        slacks, deviations = density.moments(values, steps)
        spreads = np.sqrt((deviations**2).sum(axis=1))
        is_done = not has_settled or choices == MOST_CHOICES or (choices > 0 and (np.delete(slacks, chosen) > 0).all())
        if is_done or not m:
            break
        scores = slacks / np.maximum(np.linalg.norm(spreads, axis=0), 1e-100)
        chosen = np.sort(
            np.argsort(np.where(sigma * np.linalg.norm(spreads, axis=0) > 0.1, -inf, scores))[
                : 2 * n + SPARE_CONSTRAINTS
            ]
        )
        tables, barrier = (log_lengths, values[:, :, chosen], steps[:, :, chosen]), 1.0
        part, has_settled = _centred(tables, np.ones(len(chosen)), barrier)
        sigma, central = np.zeros(m), np.zeros(m)
        central[chosen] = part
        while has_settled and barrier * len(chosen) > LOST_NATS:
            barrier /= BARRIER_STEP
            part, has_settled = _centred(tables, part, barrier)
        fractions, powers = np.frexp(part)
        sigma[chosen] = np.ldexp(np.round(np.ldexp(fractions, KEPT_BITS)), powers - KEPT_BITS)
    log_factor = density.log_factor + logarithm(pieces.shape.stretch)
    return Tilt(sigma, log_factor, spreads * central, density.chances.argmax(axis=1), has_settled)
