"""The stored counterexample of every erratum, with the two sides that it separates."""

from exactvol.errors import ExactVolError
from exactvol.numerals import jsonable
from proofs_check.datasets.dataset import UNCONFIRMED, Dataset, Withdrawal
from proofs_check.datasets.transcriptions import confirmation
from proofs_check.datasets.withdrawn import WITHDRAWN
from proofs_check.language.draw import Draw
from proofs_check.language.records import comparisons
from proofs_check.running.checking import Data, check_erratum, first_failure
from proofs_check.running.registry import catalogue

# The order gives the ids, so a new erratum goes at the end. So does a new counterexample to an old one.
LISTED = [
    ("lemma-3.4", "scaling-exponent"),
    ("lemma-3.4", "lost-constant"),
    ("lemma-3.8", "negative-radius"),
    ("lemma-3.8", "subtraction-footnote"),
    ("lemma-3.9", "mirrored-distance"),
    ("lemma-3.11", "equality-remark"),
    ("algorithm-2", "right-ends"),
    ("algorithm-2", "rounded-base-case"),
    ("algorithm-2", "any-centre"),
    ("lemma-4.4", "number-of-pieces"),
    ("lemma-4.9", "cone-not-moved-back"),
    ("lemma-4.9", "cone-outside-the-cube"),
    ("proposition-5.3", "only-the-tie"),
    ("proposition-5.5", "empty-plate"),
    ("proposition-5.10", "two-norm-share"),
    ("proposition-5.10", "unbounded-shift"),
    ("corollary-5.11", "unbounded-shift"),
    ("lemma-5.16", "missing-scale"),
    ("lemma-5.16", "shift-on-the-boundary"),
    ("theorem-6.1", "cones-stick-out"),
    ("lemma-6.3", "missing-cube"),
    ("algorithm-3", "right-ends"),
    ("algorithm-3", "unscaled-grid"),
    ("observation-6.2", "unbounded-pieces"),
    ("algorithm-4", "signed-determinant"),
    ("algorithm-4", "facets-counted-again"),
    ("algorithm-4", "singular-subset"),
    ("lemma-3.4", "lost-constant"),
    ("proposition-5.10", "two-norm-share"),
    ("corollary-5.11", "narrowing-plate"),
    ("theorem-6.1", "cones-stick-out"),
    ("lemma-6.3", "missing-cube"),
    ("algorithm-3", "right-ends"),
    ("algorithm-3", "unscaled-sum"),
    ("lemma-6.4", "unscaled-staircase"),
]


def _counterexample(draw: Draw, index: int) -> Data:
    claim_id, name = LISTED[index]
    if old := WITHDRAWN.get(index + 1):
        instance, refutation = old.instance, first_failure(comparisons(old.printed, old.instance))
    else:
        entry = catalogue()[claim_id]
        result = check_erratum(entry, next(erratum for erratum in entry.claim.errata if erratum.name == name))
        if result["problem"]:
            raise ExactVolError(result["problem"])
        instance, refutation = result["counterexample"], result["refutation"]
    sides = {key: (refutation or {}).get(key) for key in ("left", "relation", "right")}
    record = {"claim": claim_id, "erratum": name, "counterexample": instance, **sides}
    return record | {"method": "printed form"} | (UNCONFIRMED if old else confirmation(jsonable(record)))


ERRATA = Dataset(
    "errata",
    "Counterexamples to the paper as printed. `proofs-check show` explains each, given its claim. "
    "The ids of withdrawn records are not used again.",
    {
        "claim": "the statement's id",
        "erratum": "the erratum's name within that claim",
        "counterexample": "the instance; counts and signs are JSON integers, as are the points of Algorithm 4",
        "left": "the left side of the printed form on that instance",
        "relation": "the relation that the paper asserts, and that is false here",
        "right": "the right side",
    },
    [(index,) for index in range(len(LISTED))],
    _counterexample,
    released=(27, 33, 35),
    confirmed_from=4,
    withdrawn={number - 1: Withdrawal(old.reason, old.edition) for number, old in WITHDRAWN.items()},
)
