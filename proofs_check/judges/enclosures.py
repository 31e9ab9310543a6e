"""What every claim about certified bounds asks of them, and balls whose volume only such bounds reach."""

from fractions import Fraction

from exactvol.results import Enclosure
from exactvol.shapes import Balls, as_balls, distance
from proofs_check.language.comparison import at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Hypotheses, Twin

TOLERANCE: Hypotheses = {"eps > 0": lambda eps: eps > 0}


def raised_by(share: int) -> Twin:
    statement = f"the lower bound can be raised by eps/{share}"
    return Twin(statement, lambda left, right, eps: at_most(left * (1 + eps / share), right))


def encloses(bounds: Enclosure, volume: Fraction, eps: Fraction, by: str = "") -> Checks:
    """`by` is the method that must have done the work, so that no exact value stands in for it."""
    yield at_most(bounds.lower, volume, "lower bound")
    yield at_least(bounds.upper, volume, "upper bound")
    yield at_most(bounds.upper, (1 + eps) * bounds.lower, "width")
    if by:
        yield equal(bounds.method == by, True, "method: it is the one asked for")


def spread_balls(draw: Draw, n: int, k: int, reach: Fraction) -> Balls:
    """Centres of 40 bits, and radii of `reach` times their largest distance. At 1/2 two of the balls only touch."""
    centres = [tuple(Fraction(draw.integer(0, 2**40 - 1)) for _ in range(n)) for _ in range(k)]
    radius = int(reach * max(distance(p, q) for p in centres for q in centres))
    return as_balls((p, radius) for p in centres)
