"""Monte Carlo against the certified bounds, where no exact method reaches. The two share no code."""

from fractions import Fraction
from itertools import combinations

import exactvol
from exactvol.shapes import as_balls, distance
from proofs_check.claims.cross.agreement import sampled
from proofs_check.judges.generators import Balls, placed, small_point
from proofs_check.judges.geometry import carried
from proofs_check.language.comparison import at_most
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Twin, claim

# By the number of balls. With the sampled one, each tells a volume from its double, so any instance refutes the twin.
CERTIFIED_EPS, SAMPLED_EPS = {3: Fraction(1, 4), 4: Fraction(1, 2)}, Fraction(1, 5)


def _far_up(draw: Draw) -> Instance:
    """The intersection is a small share of any one ball. Bounds on four at random take ten seconds or more, so the four
    are the corners of a regular simplex, moved and reflected."""
    if draw.one_in(12):
        place = placed(draw, 52)
        corners = (tuple(Fraction(i % 4 == j) for i in range(52)) for j in range(4))
        centres, share = [carried(corner, **place) for corner in corners], Fraction(1)
    else:
        n = draw.integer(50, 72)
        centres, share = [small_point(draw, n, 8, 8) for _ in range(3)], Fraction(draw.integer(4, 6), 4)
    radius = share * max(distance(p, q) for p, q in combinations(centres, 2))
    return {"balls": [(centre, radius) for centre in centres], "seed": draw.integer(0, 2**32)}


@claim(
    "cross-high-dimensions",
    "On three or four balls at n = 50 and beyond, the certified bounds and the Monte Carlo interval overlap.",
    formula=r"\max(L, L') \le \min(U, U')",
    given={"three or four balls": lambda balls: len(balls) in (3, 4)},
    draw=_far_up,
    covers={
        "three balls": lambda balls: len(balls) == 3,
        "three at n > 64": lambda balls: len(balls) == 3 and len(balls[0][0]) > 64,
        "four balls": lambda balls: len(balls) == 4,
    },
    twin=Twin("twice the volume fits too", lambda left, right: at_most(left * 2, right)),
    rests_on=["ours-laplace-bounds", "ours-interval", "ours-tilted-weights"],
    instances=6,
)
def high_dimensions(balls: Balls, seed: int) -> Checks:
    """One side inverts a Laplace transform in ball arithmetic, and the other draws from a tilted density."""
    shape, eps = as_balls(balls), CERTIFIED_EPS[len(balls)]
    certified = exactvol.intersection_bounds(shape, eps)
    lower, upper = sampled(shape, seed, SAMPLED_EPS, (certified.lower, certified.upper))
    yield at_most(certified.lower, upper)
    yield at_most(lower, certified.upper)
    yield at_most(certified.upper, (1 + eps) * certified.lower, "method: the bounds are as narrow as asked")
    yield at_most(upper, (1 + SAMPLED_EPS) * lower, "method: the interval is as narrow as asked")
