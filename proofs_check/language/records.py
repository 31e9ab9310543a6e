"""What a claim is made of. One record feeds the runner, `show`, the report and the errata page.

An instance is a dict of named values. Hypotheses, conclusions and twins are plain functions, and each
receives the values that its parameters name.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from proofs_check.language.comparison import Comparison
from proofs_check.language.draw import Draw

Instance = dict[str, Any]
Checks = Iterator[Comparison]
Conclusion = Callable[..., Comparison | Iterable[Comparison]]
Hypotheses = Mapping[str, Callable[..., object]]


@cache
def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def can_call(function: Callable[..., Any], instance: Instance) -> bool:
    return all(name in instance for name in parameters(function))


def call(function: Callable[..., Any], instance: Instance) -> Any:
    return function(**{name: instance[name] for name in parameters(function)})


def comparisons(conclusion: Conclusion, instance: Instance) -> Checks:
    """What a conclusion returns or yields."""
    result = call(conclusion, instance)
    for item in [result] if isinstance(result, Comparison | bool) or result is None else result:
        if not isinstance(item, Comparison):
            raise TypeError("a conclusion must return or yield at_most(...), equal(...) and the like")
        yield item


@dataclass(frozen=True)
class Twin:
    """A false variant that the claim's generator has to refute, or else the claim is too weak a test.

    Give either a `conclusion`, which may also name `left` and `right`, the sides of the claim's first
    comparison; or `without`, the hypothesis to drop.
    """

    statement: str
    conclusion: Conclusion | None = None
    without: str | None = None


@dataclass(frozen=True)
class Erratum:
    """A printed form that must fail on `counterexample`, beside a corrected form that must hold.

    `corrected` is a conclusion, which is also checked on the claim's own instances if they have the values
    it names; or it is a hypothesis of the claim that the paper lacks, and that the counterexample breaks.
    """

    name: str
    place: str
    says: str
    correction: str
    damage: str
    counterexample: Instance
    printed: Conclusion
    corrected: Conclusion | str


@dataclass(frozen=True)
class Settled:
    """A check with no random instance: symbolic over the range that `scope` states, or one fixed example."""

    scope: str
    check: Callable[[], Comparison | Iterable[Comparison]]


@dataclass(frozen=True)
class Claim:
    """A statement with the means to test it. `method` says how its two sides are computed."""

    id: str
    statement: str
    conclusion: Conclusion
    draw: Callable[[Draw], Instance]
    twin: Twin
    given: Hypotheses = field(default_factory=dict)
    formula: str = ""
    method: str = ""
    rests_on: Sequence[str] = ()
    instances: int = 200
    settled: Sequence[Settled] = ()
    errata: Sequence[Erratum] = ()

    def broken_hypotheses(self, instance: Instance) -> list[str]:
        """The hypotheses that fail. One that is undefined here, by a division by zero, counts as failed."""
        broken = []
        for text, hypothesis in self.given.items():
            try:
                if can_call(hypothesis, instance) and not call(hypothesis, instance):
                    broken.append(text)
            except ZeroDivisionError:
                broken.append(text)
        return broken

    def checks(self, instance: Instance) -> Checks:
        """The conclusion's comparisons, and then those of the corrected forms."""
        yield from comparisons(self.conclusion, instance)
        for erratum in self.errata:
            if callable(erratum.corrected) and can_call(erratum.corrected, instance):
                for check in comparisons(erratum.corrected, instance):
                    yield Comparison(check.left, check.relation, check.right, f"corrected: {erratum.name}")


def claim(
    id: str,
    statement: str,
    *,
    draw: Callable[[Draw], Instance],
    twin: Twin,
    given: Hypotheses | None = None,
    formula: str = "",
    rests_on: Sequence[str] = (),
    instances: int = 200,
    settled: Sequence[Settled] = (),
    errata: Sequence[Erratum] = (),
) -> Callable[[Conclusion], Claim]:
    """Turn a conclusion into a claim. The function's docstring becomes the claim's method."""

    def record(conclusion: Conclusion) -> Claim:
        method = " ".join((conclusion.__doc__ or "").split())
        return Claim(
            id, statement, conclusion, draw, twin, given or {}, formula, method, rests_on, instances, settled, errata
        )

    return record
