"""Results as Markdown tables."""

from collections.abc import Iterable

import click

from benchmarks.measuring import Result


def print_row(cells: Iterable[object]) -> None:
    click.echo(f"| {' | '.join(map(str, cells))} |")


def print_heading(title: str, *columns: str) -> None:
    click.echo(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))


def time_text(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def cell(result: Result | None, remark: str = "") -> str:
    return f"{time_text(result.seconds)}, {result.megabytes:.0f} MB{remark}" if result else "-"


def needed(result: Result | None) -> Result:
    if result is None:
        raise click.ClickException("exactvol did not finish an instance that it should")
    return result
