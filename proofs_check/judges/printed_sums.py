"""The sums of Algorithms 2 and 3 as they are printed, in dimension 1, where their errata already show."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from exactvol.shapes import CrossPolytope


def printed_breakpoints(balls: Sequence[CrossPolytope], M: int, every_integer: bool = False) -> list[Fraction]:
    """T_1 at u = r. Section 4 lets the cell number run from 0 to M, and Section 6 over every integer."""
    points = {Fraction(-1), Fraction(1)}
    for (centre,), radius in balls:
        count = floor(2 * M / radius) if every_integer else M
        points.update(centre + j * radius / M for j in range(-count, count + 1))
    return sorted(t for t in points if -1 <= t <= 1)


def printed_sum(balls: Sequence[CrossPolytope], M: int, share: Fraction, every_integer: bool = False) -> Fraction:
    """G_1(r), sampling each piece this share of the way along, and rounding up before G_0 is looked at."""
    total = Fraction(0)
    for left, right in pairwise(printed_breakpoints(balls, M, every_integer)):
        s = left + share * (right - left)
        if all(ceil(M * (radius - abs(s - centre)) / radius) >= 0 for (centre,), radius in balls):
            total += right - left
    return total
