"""Boxes with balls and cuts, and their tilted density worked out from its definition, point by point."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

from flint import arb

from exactvol.engine.volume import engine_volume
from exactvol.rationals import Vector, from_mpq, to_arb
from exactvol.shapes import Halfspaces, as_balls, distance
from proofs_check.judges.generators import Balls, Points, small_point
from proofs_check.judges.geometry import dot
from proofs_check.language.draw import Draw
from proofs_check.language.records import Hypotheses, Instance

if TYPE_CHECKING:
    from exactvol.monte_carlo.separable import Separable

HAIR = Fraction(1, 10**30)
# The difference of two exponentials loses as many digits as a sliver is thin, several times over.
BITS = 1024
A_BOX: Hypotheses = {"the box is solid": lambda box: all(low < high for low, high in zip(*box))}
A_SOLID: Hypotheses = A_BOX | {
    "the set is solid": lambda box, balls, cuts: separable_volume(separable(box, balls, cuts)) > 0
}


def cut_box(draw: Draw) -> Instance:
    """Everything holds a neighbourhood of one point, some things only just. A cut (b, a) says b + a·x ≥ 0."""
    n, scale = draw.integer(1, 3), draw.choice([Fraction(1), Fraction(1), HAIR, 1 / HAIR])
    inside, gaps = small_point(draw, n), [Fraction(1, 3), Fraction(1), Fraction(2), draw.choice([HAIR, Fraction(9)])]
    box = [[scale * (x + side * draw.choice(gaps[:3])) for x in inside] for side in (-1, 1)]
    centres = [small_point(draw, n) for _ in range(draw.integer(0, 3))]
    balls = [([scale * x for x in p], scale * (distance(p, inside) + draw.choice(gaps))) for p in centres]
    normals = [small_point(draw, n, 3, 1) for _ in range(draw.integer(0, 2))]
    normals += [tuple(-x for x in a) for a in normals[: draw.integer(0, 1)]]
    cuts = [(scale * (draw.choice(gaps[::3]) - dot(a, inside)), *a) for a in normals]
    return {"box": box, "balls": balls, "cuts": cuts}


def separable(box: Points, balls: Balls, cuts: Points) -> "Separable":
    from exactvol.monte_carlo.separable import Separable, exact_array  # numpy is slow to load

    n = len(box[0])
    return Separable.of(exact_array(box, n), exact_array(cuts, n + 1), as_balls(balls) if balls else ())


def box_rows(box: Points) -> list[Vector]:
    n = len(box[0])
    sides = ((sign, i, x) for sign, corner in zip((1, -1), box) for i, x in enumerate(corner))
    return [(-sign * x, *(Fraction(sign * (i == j)) for j in range(n))) for sign, i, x in sides]


def system(rows: Sequence[Sequence[Any]]) -> Halfspaces:
    return Halfspaces([[-x for x in row[1:]] for row in rows], [row[0] for row in rows])


def _fractions(*tables: Any) -> list[list[Vector]]:
    return [[tuple(map(from_mpq, row)) for row in table] for table in tables]


def separable_volume(shape: "Separable") -> Fraction:
    """By the engine. A convex term is the larger of its two lines, so each choice of lines is an inequality."""
    rows = box_rows(_fractions([shape.low, shape.high])[0])
    for left, right, kinks, bound in zip(*_fractions(shape.left, shape.right, shape.kinks), shape.bounds):
        rows += [(from_mpq(bound) + dot(a, kinks), *(-x for x in a)) for a in set(product(*zip(left, right)))]
    return from_mpq(shape.stretch) * engine_volume(system(rows))


class Density:
    """`values[i][k][j]` is V_ji at the k-th knot of coordinate i. Call its methods at a precision of BITS."""

    def __init__(self, shape: "Separable", sigma: Sequence[Fraction]) -> None:
        lefts, rights, kinks, (lows, highs) = _fractions(shape.left, shape.right, shape.kinks, [shape.low, shape.high])
        self.sigma, self.knots, excesses, rooms = sigma, [], [], list(map(from_mpq, shape.bounds))
        for i, (low, high) in enumerate(zip(lows, highs)):
            terms = [(left[i], right[i], kink[i]) for left, right, kink in zip(lefts, rights, kinks)]
            self.knots.append(sorted({low, high, *(c for a, b, c in terms if a != b and low < c < high)}))
            table = [[max(a * (x - c), b * (x - c)) for a, b, c in terms] for x in self.knots[-1]]
            least = list(map(min, zip(*table)))
            excesses.append([[x - y for x, y in zip(row, least)] for row in table])
            rooms = [room - y for room, y in zip(rooms, least)]
        self.values = [[[x / room for x, room in zip(row, rooms)] for row in table] for table in excesses]
        self.heights = [[dot(row, sigma) for row in table] for table in self.values]

    def masses(self, i: int) -> list[arb]:
        """The integral of exp(−Σ_j σ_j·V_ji) over each piece, by its antiderivative."""
        found = []
        for (x, g), (y, h) in pairwise(zip(self.knots[i], self.heights[i])):
            first, last = to_arb(-g).exp(), to_arb(-h).exp()
            found.append(to_arb(y - x) * (first if g == h else (first - last) / to_arb(h - g)))
        return found

    def slacks(self, numbers: Sequence[Fraction], borders: Sequence[Sequence[Fraction]]) -> list[arb]:
        """Of the point that inverts each coordinate's distribution on its piece, from the likelier end."""
        slacks = [arb(1)] * len(self.sigma)
        for u, ends, values, heights in zip(numbers, borders, self.values, self.heights):
            piece = max(k for k, end in enumerate(ends) if end <= u)
            near, far = sorted((piece, piece + 1), key=heights.__getitem__)
            position, rise = to_arb((u - ends[piece]) / (ends[piece + 1] - ends[piece])), heights[far] - heights[near]
            if rise:
                position = -(1 - position * (1 - to_arb(-rise).exp())).log() / to_arb(rise)
            slacks = [s - to_arb(v) - position * to_arb(w - v) for s, v, w in zip(slacks, values[near], values[far])]
        return slacks
