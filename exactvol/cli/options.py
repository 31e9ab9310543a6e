"""The options that the commands share, and what they do before a command's own work starts."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar

import click

from exactvol.budget import limits, one_call
from exactvol.cli.output import Report
from exactvol.cli.terminal import progress_line
from exactvol.errors import InputError
from exactvol.formats.cells import DELIMITERS, TableOptions
from exactvol.formats.source import Source, open_source
from exactvol.numerals import parse_number
from exactvol.rationals import tolerance

T = TypeVar("T")
Command = Callable[..., Any]


@dataclass(frozen=True)
class Request:
    """The values of the shared options."""

    method: str
    table: TableOptions
    write: str | None
    overwrite: bool
    eps: Fraction | None = None
    seed: int | None = None
    samples: int | None = None
    normalised: bool = False

    def read(self, path: str, reader: Callable[[Source, TableOptions], T]) -> T:
        """What `reader` makes of a file. Its notes go to standard error."""
        source = open_source(path)
        try:
            return reader(source, self.table)
        finally:
            extra = [f"... and {len(source.notes) - 10} more"] * (len(source.notes) > 10)
            for note in source.notes[:10] + extra:
                click.echo(f"note: {note}", err=True)


def _bytes(text: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT])I?B?", text.strip().upper())
    if not match:
        raise InputError(f"--max-memory {text} is not a size; write it like 500M or 16G")
    return float(match[1]) * 10.0 ** (3 + 3 * "KMGT".index(match[2]))


def _declarations(methods: Sequence[str], has_eps: bool) -> list[Callable[[Command], Command]]:
    option = click.option
    sampling = [
        option("--seed", type=click.IntRange(0), help="Seed for monte-carlo.  [default: 0]"),
        option("--samples", type=click.IntRange(1), help="Samples for monte-carlo.  [default: enough for ±1%]"),
        option("--normalised", "--normalized", is_flag=True, help="Also give n! times the exact volume."),
    ]
    return [
        option("--method", type=click.Choice(["auto", "exact", *methods]), default="auto", help="How to compute."),
        *[
            option(
                "--eps",
                "--delta",
                metavar="X",
                help="Relative error, for certified bounds or the paper's FPTAS.",
            )
        ]
        * has_eps,
        option("--json", "as_json", is_flag=True, help="Print JSON, with rationals as strings."),
        *sampling * ("monte-carlo" in methods),
        option("--write", metavar="FILE", help="Also save the shape as FILE.ext or FILE.ine, for lrs or cdd."),
        option("--overwrite", is_flag=True, help="Let --write replace a file."),
        option(
            "--max-memory",
            metavar="SIZE",
            default="2G",
            show_default=True,
            help="Refuse work that needs more.",
        ),
        option("--max-seconds", type=float, default=300, show_default=True, help="Refuse work that takes longer."),
        option("--delimiter", type=click.Choice(list(DELIMITERS)), help="Tables: what parts the cells."),
        option("--decimal", type=click.Choice(["point", "comma"]), help="Tables: the decimal mark."),
        option("--header/--no-header", default=None, help="Tables: whether the first row is a heading."),
        option("--first-column", type=click.Choice(["index", "coordinate"]), help="Tables: what column 1 is."),
        option(
            "--skip-rows",
            type=click.IntRange(0),
            default=0,
            metavar="N",
            help="Tables: ignore N lines at the top.",
        ),
    ]


def _request(values: dict[str, Any]) -> Request:
    """Take the shared options out of `values`, and refuse those that would be ignored."""
    table = TableOptions(*map(values.pop, ("delimiter", "decimal", "header", "first_column", "skip_rows")))
    method, eps = values.pop("method"), values.pop("eps", None)
    seed, samples, normalised = (values.pop(key, None) for key in ("seed", "samples", "normalised"))
    approximate = method in ("grid", "fourier", "staircase", "paper", "paper-loop")
    if eps is not None and not approximate and method != "auto":
        raise InputError(f"--method {method} takes no --eps; leave one of them out")
    if method != "monte-carlo" and (seed, samples) != (None, None):
        raise InputError("--seed and --samples are for --method monte-carlo")
    if normalised and (eps is not None or method == "monte-carlo"):
        raise InputError("--normalised is for exact volumes; leave it out, and multiply by n! yourself")
    return Request(
        "auto" if method == "exact" else method,
        table,
        values.pop("write"),
        values.pop("overwrite"),
        None if eps is None else tolerance(eps, "--eps"),
        seed,
        samples,
        bool(normalised),
    )


def shared_options(methods: Sequence[str], has_eps: bool = False) -> Callable[[Callable[..., Report]], Command]:
    """Give a command the shared options as one `Request`, run it under the limits, and print its report."""

    def decorate(body: Callable[..., Report]) -> Command:
        @wraps(body)
        def command(as_json: bool, max_memory: str, max_seconds: float, **values: Any) -> None:
            request = _request(values)
            with limits(memory=_bytes(max_memory), seconds=max_seconds), progress_line() as shown, one_call(shown):
                report = body(request, **values)
            report.show(as_json)

        result: Command = command
        for declaration in reversed(_declarations(methods, has_eps)):
            result = declaration(result)
        return result

    return decorate


def typed_numbers(words: Sequence[str]) -> list[Fraction]:
    """Numbers from the command line, where -1/2 is a number and --typo is not."""
    for word in words:
        if re.match(r"--?[A-Za-z]", word):
            known = [name for parameter in click.get_current_context().command.params for name in parameter.opts]
            from difflib import get_close_matches

            raise click.NoSuchOption(word, possibilities=get_close_matches(word, known))
        if "," in word.rstrip(","):
            raise InputError(f"{word!r} has a comma; part the weights by spaces, and write decimals with a point")
    return [parse_number(word.rstrip(",")) for word in words]
