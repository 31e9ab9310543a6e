"""What a claim is made of. One record feeds the runner, `show`, the report and the errata page.

An instance is a dict of named values. Hypotheses, conclusions and twins are plain functions, and each
receives the values that its parameters name.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from proofs_check.language.comparison import Comparison
from proofs_check.language.draw import Draw

Instance = dict[str, Any]
Checks = Iterator[Comparison]
Conclusion = Callable[..., Comparison | Iterable[Comparison]]
Hypotheses = dict[str, Callable[..., object]]


@cache
def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


@cache
def required(function: Callable[..., Any]) -> frozenset[str]:
    """The parameters with no default. A value that a claim gains later has one, so that saved instances still fit."""
    found = inspect.signature(function).parameters.values()
    return frozenset(parameter.name for parameter in found if parameter.default is parameter.empty)


def can_call(function: Callable[..., Any], instance: Instance) -> bool:
    return required(function) <= instance.keys()


def call(function: Callable[..., Any], instance: Instance) -> Any:
    names = [name for name in parameters(function) if name in instance or name in required(function)]
    return function(**{name: instance[name] for name in names})


def broken(hypotheses: Hypotheses, instance: Instance) -> list[str]:
    """Those that fail, among those whose values the instance has. A division by zero counts as failing."""
    found = []
    for text, hypothesis in hypotheses.items():
        try:
            if can_call(hypothesis, instance) and not call(hypothesis, instance):
                found.append(text)
        except ZeroDivisionError:
            found.append(text)
    return found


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

    Give a `conclusion`, which may also name `left` and `right`, the sides of the claim's first
    comparison; or `without`, the hypothesis to drop; or both.
    """

    statement: str
    conclusion: Conclusion | None = None
    without: str | None = None


@dataclass(frozen=True)
class Erratum:
    """A printed form that must fail on `counterexample`, beside a corrected form that must hold.

    `corrected` is a conclusion, which is also checked on the claim's own instances if they have the values
    it names; or it is a hypothesis of the claim that the paper lacks, and that the counterexample breaks.

    `kind` says what is wrong: the statement itself, an algorithm, a step of the proof, or a remark. `sides`
    names the smaller and the larger side of the printed form. `within` is what the proof assumes at that step.
    """

    name: str
    place: str
    says: str
    correction: str
    damage: str
    counterexample: Instance
    printed: Conclusion
    corrected: Conclusion | str
    kind: Literal["statement", "algorithm", "proof", "remark"] = "statement"
    sides: tuple[str, str] = ("the left side", "the right side")
    within: Hypotheses = field(default_factory=dict)

    @property
    def changes_a_result(self) -> bool:
        return self.kind in ("statement", "algorithm")


@dataclass(frozen=True)
class Settled:
    """A check with no random instance: symbolic over the range that `scope` states, or one fixed example."""

    scope: str
    check: Callable[[], Comparison | Iterable[Comparison]]


@dataclass(frozen=True)
class Claim:
    """A statement with the means to test it. `method` says how its two sides are computed.

    `covers` names the kinds of instance that a run must reach. At least half must be of the first kind,
    which says what is not trivial.
    """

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
    covers: Hypotheses = field(default_factory=dict)

    def broken_hypotheses(self, instance: Instance) -> list[str]:
        return broken(self.given, instance)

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
    given: Mapping[str, Callable[..., object]] | None = None,
    formula: str = "",
    rests_on: Sequence[str] = (),
    instances: int = 200,
    settled: Sequence[Settled] = (),
    errata: Sequence[Erratum] = (),
    covers: Hypotheses | None = None,
) -> Callable[[Conclusion], Claim]:
    """Turn a conclusion into a claim. The function's docstring becomes the claim's method."""

    def record(conclusion: Conclusion) -> Claim:
        method = " ".join((conclusion.__doc__ or "").split())
        ranked = sorted(errata, key=lambda erratum: not erratum.changes_a_result)
        rest = formula, method, rests_on, instances, settled, ranked, covers or {}
        return Claim(id, statement, conclusion, draw, twin, dict(given or {}), *rest)

    return record
