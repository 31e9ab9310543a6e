"""Making a failing instance small enough to read: fewer dimensions, fewer entries, simpler numbers."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any

from exactvol.budget import limits, one_call
from exactvol.numerals import jsonable
from proofs_check.language.instances import decode
from proofs_check.language.records import Claim, Instance
from proofs_check.running.checking import Data, first_failure

# Candidates tried for each instance of the claim's default run, which is short where checks are slow.
# A count, not a time, so that every machine shrinks to the same instance.
TRIES_PER_INSTANCE = 3
# Simpler numbers can mean far more work, as with a smaller tolerance. Such a candidate is passed over.
SECONDS_PER_TRY = 5


def _size(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(_size(item) + 8 for item in value)
    return int(2 * abs(value.numerator) + 2 * value.denominator + (value < 0))


def _simpler(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for i, item in enumerate(value):
            yield from ((*value[:i], other, *value[i + 1 :]) for other in _simpler(item))
        return
    candidates = [0, 1, -value, int(value) // 1000, int(value) // 2, int(value), int(value) - 1]
    if isinstance(value, Fraction):
        rounded = [value.limit_denominator(limit) for limit in (2, 4, 10, 100, 10**4)]
        candidates = [*map(Fraction, candidates), *rounded]
    yield from (other for other in dict.fromkeys(candidates) if _size(other) < _size(value))


def _without_coordinate(value: Any, n: int, i: int) -> Any:
    if not isinstance(value, tuple):
        return value
    if len(value) == n and not any(isinstance(item, tuple) for item in value):
        return value[:i] + value[i + 1 :]
    return tuple(_without_coordinate(item, n, i) for item in value)


def _lengths(value: Any) -> set[int]:
    return {len(value)}.union(*map(_lengths, value)) if isinstance(value, tuple) else set()


def _candidates(instance: Instance) -> Iterator[Instance]:
    for n in sorted(_lengths(tuple(instance.values())) - {0, 1}, reverse=True):
        for i in range(n):
            if (smaller := {key: _without_coordinate(v, n, i) for key, v in instance.items()}) != instance:
                yield smaller
    for key, value in instance.items():
        # Rows may go one at a time. A vector may not be cut alone: others may share its dimension.
        if isinstance(value, tuple) and len(value) > 1 and isinstance(value[0], tuple):
            yield from (instance | {key: value[:i] + value[i + 1 :]} for i in range(len(value)))
        yield from (instance | {key: other} for other in _simpler(value))


def shrink(claim: Claim, failure: Data) -> Data:
    """The same failure on a smaller instance that still meets the hypotheses."""
    instance, left, best = decode(failure["instance"]), TRIES_PER_INSTANCE * claim.instances, failure
    while left > 0 and "error" not in failure:
        for candidate in islice(_candidates(instance), left):
            left -= 1
            found = None
            with suppress(Exception), limits(seconds=SECONDS_PER_TRY), one_call():
                if not claim.broken_hypotheses(candidate):
                    found = first_failure(claim.checks(candidate))
            if found and found["check"] == failure["check"]:
                instance, best = candidate, failure | found | {"instance": jsonable(candidate)}
                break
        else:
            break
    return best
