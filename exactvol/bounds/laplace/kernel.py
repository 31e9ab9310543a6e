"""Many terms at once in 64-bit fixed point, each with a proved radius. One is 2^30.

A disc is three rows of an array: real part, imaginary part, radius. docs/bounds.md has the bounds on the errors.
"""

import numpy as np

from exactvol.compiling import Array, compiled

BITS = 30
ONE = 1 << BITS
# A phase is read from two tables of 2^14 entries. What is cut off is 2π·2^-28, or 26 units. The roundings of the
# phase, of the tables and of their product add less than 20.
TABLE_BITS, PHASE_ERROR = 14, 48
# The density at a knot, over its direction's unit, is at most 2^7 and has 22 bits after the point.
LARGEST_HEIGHT, HEIGHT_BITS = 2**7, 22
# Points whose working rows stay in the fastest cache.
TILE = 256


@compiled
def reciprocal(x: int, steps: Array, top: int, m: Array, out: Array) -> int:
    """top/(x + iy) with y = steps·m/2^30, where x and y are known to within 3 together, and `top` to within 1.

    A negative `top` stands for the largest that keeps every modulus within 1; it is returned. Where the modulus may
    pass 2, the radius is ONE. Floats only propose a centre: its radius comes from multiplying back in integers.
    """
    y, nearest = np.zeros(m.shape[1], np.int64), ONE
    for j in range(len(steps)):
        for p in range(len(y)):
            y[p] += steps[j] * m[j, p]
    for p in range(len(y)):
        y[p] >>= BITS
        nearest = min(nearest, abs(y[p]) - 3)
    top = max(nearest, x, 0) if top < 0 else top
    for p in range(len(y)):
        least = max(abs(y[p]), abs(x)) - 3
        scale = float(top * ONE) / (x * x + y[p] * y[p]) if least > top // 2 else 0.0
        real, imag = np.int64(scale * x), np.int64(-scale * y[p])
        miss = abs(real * x - imag * y[p] - top * ONE) + abs(real * y[p] + imag * x) + ONE + 3 * (abs(real) + abs(imag))
        radius = np.int64(min(miss / max(least, 1), ONE)) + 1
        is_sure = least > top // 2 and radius * least >= miss
        out[0, p], out[1, p], out[2, p] = real, imag, min(radius, ONE) if is_sure else ONE
    return top


@compiled
def _on_circle(turns: Array, m: Array, tables: Array, out: Array) -> None:
    """e^(2πi·turns·m/2^64), within PHASE_ERROR. A table's entry is a cosine over a sine, in 32 bits each."""
    out[0] = 0
    for j in range(len(turns)):
        for p in range(TILE):
            # Whole turns wrap around, which only unsigned numbers may.
            out[0, p] = np.uint64(out[0, p]) + np.uint64(turns[j]) * np.uint64(m[j, p])
    for p in range(TILE):
        coarse = tables[0, np.uint64(out[0, p]) >> np.uint64(64 - TABLE_BITS)]
        fine = tables[1, np.uint64(out[0, p]) << np.uint64(TABLE_BITS) >> np.uint64(64 - TABLE_BITS)]
        x, y, u, v = coarse >> 32, np.int64(np.int32(coarse)), fine >> 32, np.int64(np.int32(fine))
        out[0, p], out[1, p] = x * u - y * v >> BITS, x * v + y * u >> BITS


@compiled
def _multiply(disc: Array, other: Array) -> None:
    """For centres below 2 and radii below 1. The true modulus of `other` must be at most 1."""
    for p in range(TILE):
        x, y, u, v = disc[0, p], disc[1, p], other[0, p], other[1, p]
        modulus = (u * u + v * v >> BITS + 1) + other[2, p] + ONE // 2 + 1  # |z| ≤ (1 + |z|²)/2
        disc[2, p] = (disc[2, p] * modulus + (abs(x) + abs(y)) * other[2, p] >> BITS) + 3
        disc[0, p], disc[1, p] = x * u - y * v >> BITS, x * v + y * u >> BITS


@compiled
def _add_part(a: int, left: Array, b: int, right: Array, inverse: Array, factor: Array) -> None:
    for p in range(TILE):
        x, y = a * left[0, p] + b * right[0, p] >> BITS, a * left[1, p] + b * right[1, p] >> BITS
        factor[0, p] += x * inverse[0, p] - y * inverse[1, p] >> HEIGHT_BITS
        factor[1, p] += x * inverse[1, p] + y * inverse[0, p] >> HEIGHT_BITS
        factor[2, p] += ((abs(a) + abs(b) + 2) * inverse[2, p] >> HEIGHT_BITS) + 1


@compiled
def _screen(discs: Array, heights: Array, most: int, error: Array, is_valid: Array) -> None:
    """Prepare the error of a coordinate's factor: `error` whatever its heights, and each direction's radius times them.

    A point where that or a weight's radius may pass `most` is set to 0.
    """
    k = len(discs) - len(heights)
    for p in range(TILE):
        error[p], largest, worst = 2 * k, 0, 0
        for f in range(len(discs)):
            worst = max(worst, discs[f, 2, p])
            if f >= k:
                size = abs(discs[f, 0, p]) + abs(discs[f, 1, p])
                error[p] += (5 * size >> HEIGHT_BITS) + 1
                discs[f, 2, p] += (size * PHASE_ERROR >> BITS) + 1
                largest += (heights[f - k] * discs[f, 2, p] >> HEIGHT_BITS) + 1
        is_valid[p] = max(error[p] + largest, worst) <= most
        if not is_valid[p]:
            error[p], discs[:, :, p] = 0, 0


@compiled
def terms(m: Array, inverses: Array, heights: Array, turns: Array, parts: Array, ends: Array, tables: Array) -> Array:
    """For each column of m, of which there is a multiple of TILE: the real part in units of 2^-60, its error, and
    whether those are valid.

    `inverses` has a disc for each form. Coordinate i has the rows of `parts` from ends[i] to ends[i + 1], each with a
    form and with two knots and their heights. It has as many knots, and rows of `turns`. The last turns are common.
    """
    k, found = len(m), np.empty((3, m.shape[1]), np.int64)
    points, discs = np.empty((k, TILE), np.int64), np.empty((len(inverses), 3, TILE), np.int64)
    value, factor, phases = (
        np.empty((3, TILE), np.int64),
        np.empty((3, TILE), np.int64),
        np.zeros((k, 2, TILE), np.int64),
    )
    phases[0, 0], error = ONE, np.empty(TILE, np.int64)
    for start in range(0, m.shape[1], TILE):
        for p in range(TILE):
            for j in range(k):
                points[j, p] = m[j, start + p]
            for f in range(len(discs)):
                for row in range(3):
                    discs[f, row, p] = inverses[f, row, start + p]
        # Within this no radius of a product reaches 1, so nothing overflows.
        _screen(discs, heights, ONE // (8 * (len(ends) + k)), error, found[2, start : start + TILE])
        _on_circle(turns[-1], points, tables, value)
        value[2] = PHASE_ERROR
        for i in range(len(ends) - 1):
            for knot in range(1, ends[i + 1] - ends[i]):
                _on_circle(turns[ends[i] + knot], points, tables, phases[knot])
            for p in range(TILE):
                factor[0, p], factor[1, p], factor[2, p] = 0, 0, error[p]
            for j in range(ends[i], ends[i + 1]):
                _add_part(
                    parts[j, 2], phases[parts[j, 1]], parts[j, 4], phases[parts[j, 3]], discs[parts[j, 0]], factor
                )
            _multiply(value, factor)
        weight = discs[0]
        for j in range(1, k):
            _multiply(weight, discs[j])
        for p in range(TILE):
            found[0, start + p] = value[0, p] * weight[0, p] - value[1, p] * weight[1, p]
            found[1, start + p] = value[2, p] * (abs(weight[0, p]) + abs(weight[1, p]) + weight[2, p])
            found[1, start + p] += (abs(value[0, p]) + abs(value[1, p])) * weight[2, p]
    return found
