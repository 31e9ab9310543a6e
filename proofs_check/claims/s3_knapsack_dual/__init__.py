"""Section 3: from the knapsack dual polytope to two balls."""

from proofs_check.judges.generators import SERIES
from proofs_check.language.records import Hypotheses

# What the paper assumes throughout. A counterexample must meet each of these that it has the values for.
STANDING: Hypotheses = SERIES | {
    "a is in decreasing order": lambda a: list(a) == sorted(a, reverse=True),
    "0 < eps ≤ 1/2, as from Section 3.3 on": lambda eps: 0 < 2 * eps <= 1,
}
