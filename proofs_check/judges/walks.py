"""The engine's two walks over bases, each run alone to its end."""

from collections.abc import Generator
from fractions import Fraction

from exactvol.engine.boundary import point_rows
from exactvol.engine.simplex import bounded_interior, system_rows
from exactvol.shapes import Halfspaces, Hull


def finished(steps: Generator[object, None, Fraction]) -> Fraction:
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return Fraction(stop.value)


def signed_volume(solid: Halfspaces, by_primes: bool) -> Fraction:
    """With no forecast, the primes start out too few for any denominator but 1, so they have to grow."""
    from exactvol.engine.signed import SignedSum  # numpy is slow to load

    walk = SignedSum(rows := system_rows(solid), bounded_interior(rows).point)
    walk.most_bits = 10**9 if by_primes else 0
    return finished(walk.steps())


def triangulated_volume(solid: Hull) -> Fraction:
    from exactvol.engine.triangulation import Triangulation

    return finished(Triangulation(point_rows(solid)).steps())
