"""The options that the commands share, and what they do before a command's own work starts."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar, get_args

import click

from exactvol.budget import limits, one_call
from exactvol.cli.output import Report
from exactvol.cli.terminal import Progress
from exactvol.errors import InputError
from exactvol.formats.cells import DELIMITERS, RowKind, TableOptions
from exactvol.formats.files import FORMATS
from exactvol.formats.source import Source, open_source
from exactvol.methods import APPROXIMATION, BOUNDS, ESTIMATE, EXACT, Method
from exactvol.numerals import parse_number
from exactvol.rationals import tolerance
from exactvol.shapes import Shape, describe

T = TypeVar("T", bound=Shape)
Command = Callable[..., Any]

# More would push the result off the screen.
MOST_NOTES = 10


@dataclass(frozen=True)
class Request:
    """The values of the shared options."""

    method: str
    gives: str
    table: TableOptions
    sheet: str | None
    write: str | None
    overwrite: bool
    eps: Fraction
    seed: int
    samples: int | None
    normalised: bool
    relative: bool
    inputs: list[dict[str, str]] = field(default_factory=list)

    def read(self, path: str, reader: Callable[[Source, TableOptions], T]) -> T:
        """What `reader` makes of a file. The report will say what was read, and notes go to standard error."""
        source = open_source(path, self.sheet)
        try:
            shape = reader(source, self.table)
            self.inputs.append({"file": source.name, "format": source.format, "read": describe(shape)})
            return shape
        finally:
            for note in source.notes[:MOST_NOTES]:
                click.echo(f"note: {note}", err=True)
            if len(source.notes) > MOST_NOTES:
                click.echo(f"note: ... and {len(source.notes) - MOST_NOTES} more", err=True)


def _bytes(text: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT])I?B?", text.strip().upper())
    if not match:
        raise InputError(f"--max-memory {text} is not a size; write it like 500M or 16G")
    return float(match[1]) * {"K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}[match[2]]


def _declarations(kinds: set[str], names: list[str]) -> Iterator[Callable[[Command], Command]]:
    """The options of a command whose methods give these kinds of result."""
    option = click.option
    yield option("--method", type=click.Choice(["auto", "exact", *names]), default="auto", help="See below.")
    if BOUNDS in kinds:
        yield option(
            "--eps", "--delta", metavar="X", help="Relative error, for bounds, an estimate or the paper's FPTAS."
        )
    elif ESTIMATE in kinds:
        yield option("--eps", metavar="X", help="For monte-carlo: sample until upper ≤ (1 + X)·lower.")
    yield option("--json", "as_json", is_flag=True, help="Print JSON, with rationals as strings.")
    if ESTIMATE in kinds:
        yield option(
            "--seed", type=click.IntRange(0), help="For monte-carlo; repeats under one release and numpy.  [default: 0]"
        )
        yield option("--samples", type=click.IntRange(1), help="For monte-carlo.  [default: enough for ±1%]")
        yield option("--normalised", "--normalized", is_flag=True, help="Also give n! times the exact volume.")
    yield option(
        "--write", metavar="FILE", help="Also save the shape as FILE.ext or .ine (lrs, cdd) or .in (Normaliz)."
    )
    yield option("--overwrite", is_flag=True, help="Let --write replace a file.")
    yield option("--max-memory", metavar="SIZE", default="2G", show_default=True, help="Refuse work that needs more.")
    yield option("--max-seconds", type=float, default=300, show_default=True, help="Refuse work that takes longer.")
    yield option("--format", type=click.Choice(FORMATS), help="What the file is, where its content leaves doubt.")
    yield option("--sheet", metavar="NAME", help="Workbooks: the sheet to read, by name or by its number from 1.")
    yield option("--columns", metavar="LIST", help="Tables: the columns to read, such as 1-3 or x,y,z.")
    yield option("--delimiter", type=click.Choice(list(DELIMITERS)), help="Tables: what parts the cells.")
    yield option("--decimal", type=click.Choice(["point", "comma"]), help="Tables: the decimal mark.")
    yield option("--header/--no-header", default=None, help="Tables: whether the first row is a heading.")
    yield option("--first-column", type=click.Choice(["index", "coordinate"]), help="Tables: what column 1 is.")
    yield option("--skip-rows", type=click.IntRange(0), default=0, metavar="N", help="Tables: ignore the top N lines.")


def _request(methods: Sequence[Method], values: dict[str, Any]) -> Request:
    """Take the shared options out of `values`, and refuse those that would be ignored."""
    table = TableOptions(**{key.name: values.pop(key.name, None) for key in fields(TableOptions)})
    name, eps, seed, samples = (values.pop(key, None) for key in ("method", "eps", "seed", "samples"))
    gives = next((method.gives for method in methods if method.name == name), EXACT)
    gives = BOUNDS if name == "auto" and eps is not None else gives
    if gives in (BOUNDS, APPROXIMATION) and eps is None:
        raise InputError(f"--method {name} needs a tolerance; add one, such as --eps 1/2")
    if gives == EXACT and eps is not None:
        raise InputError(f"--method {name} takes no --eps; leave one of them out")
    if gives != ESTIMATE and (seed, samples) != (None, None):
        raise InputError("--seed and --samples are for --method monte-carlo")
    if (normalised := values.pop("normalised", False)) and gives != EXACT:
        raise InputError("--normalised is for exact volumes; leave it out, and multiply by n! yourself")
    name, eps = "auto" if name == "exact" else name, Fraction(0) if eps is None else tolerance(eps, "--eps")
    if (relative := values.pop("relative", False)) and gives != EXACT:
        raise InputError("--relative is for exact volumes; leave out --eps and any other kind of --method")
    saving = values.pop("write"), values.pop("overwrite")
    if (sheet := values.pop("sheet")) is not None and values.get("file") is None and not values.get("files"):
        raise InputError("--sheet is for a workbook, and no file is given; leave it out")
    return Request(name, gives, table, sheet, *saving, eps, seed or 0, samples, normalised, relative)


def shared_options(methods: Sequence[Method]) -> Callable[[Callable[..., Report]], Command]:
    """Give a command the shared options as one `Request`, run it as one call, and print its report."""

    def decorate(body: Callable[..., Report]) -> Command:
        @wraps(body)
        def command(as_json: bool, max_memory: str, max_seconds: float, **values: Any) -> None:
            request = _request(methods, values)
            with limits(memory=_bytes(max_memory), seconds=max_seconds), Progress() as shown, one_call(shown):
                report = body(request, **values)
            report.of_inputs(request.inputs).show(as_json)

        result: Command = command
        for declaration in reversed([*_declarations({m.gives for m in methods}, [m.name for m in methods])]):
            result = declaration(result)
        return result

    return decorate


def methods_help(methods: Sequence[Method]) -> str:
    """The methods as the last paragraph of a command's help."""
    lines = [f"  {method.name:13}{method.gives}: {method.about}" for method in methods]
    return "\n".join(
        ["\b", "Methods:", f"  {'auto':13}the cheapest by estimate; `exact` is the same without --eps", *lines]
    )


def for_polytopes(command: Command) -> Command:
    """The options of the commands that read any polytope."""
    rows = "Tables: what a row is. b is last, except in b+Ax>=0."
    command = click.option("--rows", type=click.Choice(get_args(RowKind)), help=rows)(command)
    return click.option("--relative", is_flag=True, help="Also give a flat set's volume in its own span.")(command)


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
