"""Section 4: the staircase approximation for two balls."""

from proofs_check.judges.generators import CLOSE_PAIR
from proofs_check.language.records import Hypotheses

# What the paper assumes throughout. A counterexample must meet each of these that it has the values for.
STANDING: Hypotheses = {
    **CLOSE_PAIR,
    "0 < delta ≤ 1": lambda delta: 0 < delta <= 1,
    "M = ⌈4n²/delta⌉ for some such delta": lambda c, M: 4 * len(c) ** 2 <= M,
}
