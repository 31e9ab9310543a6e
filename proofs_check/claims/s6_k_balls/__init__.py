"""Section 6: any constant number of balls."""

from exactvol.shapes import distance
from proofs_check.judges.generators import SMALL_DELTA, UNIT_BALLS
from proofs_check.language.records import Hypotheses

# What the paper assumes throughout. A counterexample must meet each of these that it has the values for.
STANDING: Hypotheses = UNIT_BALLS | SMALL_DELTA
STANDING |= {
    "every centre is an inner point of every ball": lambda balls: all(
        distance(p, q) < r for p, r in balls for q, _ in balls
    ),
    "M = 2kn²/delta for some such delta": lambda balls, M: 4 * len(balls) * len(balls[0][0]) ** 2 <= M,
    "u ≤ (1 + n/M)·r for some such M": lambda balls, u: all(
        x <= r + r / (4 * len(balls) * len(p)) for x, (p, r) in zip(u, balls)
    ),
}
