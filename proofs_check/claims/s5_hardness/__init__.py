"""Section 5: the volume of two balls is #P-hard."""

from proofs_check.judges.generators import EVEN_WEIGHTS
from proofs_check.judges.shell import THIN, TINY
from proofs_check.language.records import Hypotheses

# What the paper assumes throughout. A counterexample must meet each of these that it has the values for.
STANDING: Hypotheses = {
    **EVEN_WEIGHTS,
    **THIN,
    # The section says delta ≪ 1/|a|₁. This is the strictest form that it gives to that.
    **TINY,
}
