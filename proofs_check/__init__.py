"""The lemma-check suite. The names in `__all__` are public: they state a conjecture of one's own."""

from proofs_check.language.comparison import at_least, at_most, equal, less_than
from proofs_check.language.draw import Draw
from proofs_check.language.records import Twin, claim

__all__ = ["Draw", "Twin", "at_least", "at_most", "claim", "equal", "less_than"]
