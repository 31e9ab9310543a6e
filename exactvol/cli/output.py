"""A result as text for a person or as JSON. Only a terminal gets a long fraction shortened."""

import json
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from math import factorial
from typing import Any, Literal

from exactvol.algorithms.convolution import Convolution
from exactvol.algorithms.large_set import Reduction
from exactvol.cli.terminal import emit
from exactvol.numerals import decimal_text, fraction_text, jsonable, root_text, short_text
from exactvol.results import Enclosure, Estimate, Measurement, RelativeMeasurement

SIGNS = {"nearest": "~", "down": ">=", "up": "<="}


def exact_text(value: Fraction | int) -> str:
    return short_text(value) if sys.stdout.isatty() else fraction_text(value)


@dataclass
class Report:
    """The JSON keys of a result, and its lines for a person."""

    data: dict[str, Any] = field(default_factory=dict)
    lines: list[tuple[str, str]] = field(default_factory=list)

    def add(self, key: str, value: Any, text: str | None = None) -> "Report":
        self.data[key] = value
        self.lines.append((key.replace("_", " "), str(value) if text is None else text))
        return self

    def number(self, key: str, value: Fraction, rounding: Literal["nearest", "down", "up"] = "nearest") -> "Report":
        """A rational, with its decimal on the next line."""
        self.add(key, value, exact_text(value))
        decimal = decimal_text(value, rounding=rounding)
        self.data["decimal" if key in ("volume", "approximation") else f"{key}_decimal"] = decimal
        if decimal != self.lines[-1][1]:
            self.lines.append(("", f"{SIGNS[rounding]} {decimal}"))
        return self

    def of_inputs(self, inputs: list[dict[str, str]]) -> "Report":
        """Say first what was read from each file, and as which format."""
        if inputs:
            self.data["inputs"] = inputs
            self.lines[:0] = [("read", "{file} as {format}: {read}".format_map(found)) for found in inputs]
        return self

    def show(self, as_json: bool) -> None:
        if as_json:
            emit(json.dumps(jsonable(self.data), indent=2))
            return
        width = max(len(label) for label, _ in self.lines) + 2
        emit("\n".join(f"{label:{width}}{text}" for label, text in self.lines))


def exact_report(result: Measurement, normalised: bool) -> Report:
    report, n = Report().number("volume", result.volume), result.ambient_dimension
    if normalised:
        report.number("normalised_volume", result.volume * factorial(n))
    shape = "empty" if result.dimension < 0 else "flat" if result.dimension < n else "solid"
    texts = {
        "empty": f"none: the set is empty (in {n}-space)",
        "flat": f"{result.dimension}: the set is flat in {n}-space",
    }
    report.add("dimension", result.dimension, texts.get(shape))
    if isinstance(result, RelativeMeasurement):
        report.number("lattice_volume", result.lattice_volume).number(
            "relative_volume_squared", result.relative_volume_squared
        )
        report.add("relative_volume_decimal", root_text(result.relative_volume_squared))
    elif shape == "flat":
        report.add("hint", "--relative gives its volume in its own span")
    report.data.update(ambient_dimension=n, shape=shape)
    return report.add("method", result.method)


def bounds_report(result: Enclosure) -> Report:
    report = Report().number("lower", result.lower, "down").number("upper", result.upper, "up")
    remark = "the bounds are the exact value" if result.lower == result.upper else "certified"
    return report.add("method", result.method, f"{result.method} ({remark})")


def paper_report(value: Fraction, run: Convolution) -> Report:
    report = Report().number("approximation", value).add("guarantee", run.guarantee).add("M", run.staircase.M)
    return report.add("method", "paper", f"paper (Algorithm {run.algorithm})")


def large_set_report(count: int, instance: Reduction, outer: Measurement, inner: Measurement) -> Report:
    report = Report().add("r", Fraction(instance.r), exact_text(instance.r))
    report.number("outer_volume", outer.volume).number("inner_volume", inner.volume)
    report.number("ratio", instance.ratio(outer.volume, inner.volume))
    # Python's own JSON reader refuses longer integers.
    report.add("count", count if count < 10**4000 else Fraction(count), f"{exact_text(count)} (the ratio, rounded)")
    return report.add("method", outer.method)


def estimate_report(result: Estimate, seed: int, eps: Fraction) -> Report:
    """In six digits, or as many more as keep upper ≤ (1 + eps)·lower true. An eps of 0 is none."""

    def texts(digits: int) -> dict[str, str]:
        roundings: dict[str, Any] = {"estimate": "nearest", "lower": "down", "upper": "up"}
        return {key: decimal_text(getattr(result, key), digits, rounding) for key, rounding in roundings.items()}

    report = Report()
    shown = next(x for x in map(texts, count(6)) if not eps or Fraction(x["upper"]) <= (1 + eps) * Fraction(x["lower"]))
    for key, text in (shown | {"confidence": decimal_text(result.confidence, 9, "down")}).items():
        report.add(key, Fraction(text), text)
    return report.add("samples", result.samples).add("seed", seed).add("method", "monte-carlo")
