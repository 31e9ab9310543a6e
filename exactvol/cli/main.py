"""The four commands of `exactvol`."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import click

from exactvol import __version__
from exactvol.algorithms import convolution, geometric_series, large_set
from exactvol.bounds.intersection import enclose_intersection, measure_or_suggest_eps
from exactvol.bounds.knapsack_dual import enclose_knapsack_dual
from exactvol.budget import Cost, capped, require
from exactvol.cli.options import Request, shared_options, typed_numbers
from exactvol.cli.output import Report, bounds_report, estimate_report, exact_report, exact_text, paper_report
from exactvol.cli.terminal import interrupt_at_once, run_command
from exactvol.engine.boundary import point_rows
from exactvol.engine.linear import independent_rows
from exactvol.errors import InputError, UnboundedError, on_command_line
from exactvol.exact import intersection, knapsack_dual, polytope
from exactvol.formats.files import balls_from, check_target, polytope_from, weights_from, write_polytope
from exactvol.numerals import excerpt, parse_number, short_text
from exactvol.paper import facet_enumeration_volume
from exactvol.rationals import Vector
from exactvol.results import Measurement
from exactvol.shapes import CrossPolytope, Hull, Polytope, as_balls, ball_intersection
from exactvol.shapes import knapsack_dual as knapsack_dual_hull

NUMBERS_AS_TYPED = {"ignore_unknown_options": True}
PAPER = {"paper": "product", "paper-loop": "loop"}
FILE = click.option("--file", metavar="FILE", help="Read the input from a table or JSON; - is standard input.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="exactvol")
def exactvol() -> None:
    """Exact volumes of the polytopes in Ando and Kijima, arXiv:1607.06173.

    \b
    Examples:
      exactvol knapsack-dual 3 2 1
      exactvol intersect --ball 0,0:1 --ball 1/4,-1/8:1/2
      exactvol large-set 3 1 2 2
      exactvol volume cube.ine
    """


def _weights(request: Request, words: tuple[str, ...], file: str | None) -> Vector:
    typed = typed_numbers(words)
    if bool(typed) == (file is not None):
        raise InputError("give the weights either as arguments, such as 3 1 2 2, or with --file")
    return tuple(typed if file is None else request.read(file, weights_from))


def _ball(text: str) -> CrossPolytope:
    centre, colon, radius = text.partition(":")
    if not colon:
        raise InputError(f"--ball {excerpt(text)} has no radius; write the centre, a colon and the radius: 0,1/2:1")
    return CrossPolytope([parse_number(x) for x in centre.split(",")], parse_number(radius))


def _eps(request: Request) -> Fraction:
    if request.eps is None:
        raise InputError(f"--method {request.method} needs a tolerance; add one, such as --eps 1/2")
    return request.eps


def _write(request: Request, shape: Callable[[], Polytope], rows: int, n: int, path: str | None = None) -> None:
    """Save the shape if asked to. It has about `rows` rows, which may be too many to list."""
    if path := path or request.write:
        check_target(path, request.overwrite)
        require(Cost(3e-6 * n * capped(rows), 200 * n * capped(rows)), f"writing {path}", "leave out --write")
        write_polytope(shape(), path, overwrite=request.overwrite)
        click.echo(f"wrote {path}", err=True)


def _sampled(request: Request, sampler: str, shape: Any) -> Report:
    from exactvol.monte_carlo import estimate, samplers  # numpy is slow to load

    seed, chosen = request.seed or 0, getattr(samplers, sampler)(shape)
    require(Cost(1e-8 * capped((request.samples or 0) * chosen.size), 0), "sampling", "ask for fewer --samples")
    return estimate_report(estimate.estimate(chosen, seed, Fraction(1, 10**9), 0.02, request.samples), seed)


@exactvol.command("knapsack-dual", context_settings=NUMBERS_AS_TYPED, short_help="The volume of conv(±e_i, a).")
@click.argument("weights", nargs=-1)
@FILE
@shared_options([*knapsack_dual.METHODS, "grid", *PAPER, "monte-carlo"], has_eps=True)
def knapsack_dual_command(request: Request, weights: tuple[str, ...], file: str | None) -> Report:
    """The volume of the knapsack dual polytope conv(±e_i, a), for any rational weights a.

    \b
    Examples:
      exactvol knapsack-dual 3 -2 1/2                          exact
      exactvol knapsack-dual --file a.txt --eps 1e-6           certified bounds
      exactvol knapsack-dual 3 2 1 --method paper --eps 1/2    Algorithm 1
      exactvol knapsack-dual 3 2 1 --method monte-carlo --seed 1
    """
    a = _weights(request, weights, file)
    as_facets = (request.write or "").lower().endswith(".ine")
    _write(request, lambda: knapsack_dual_hull(a), 4 << len(a) if as_facets else 2 * len(a), len(a))
    if request.method == "monte-carlo":
        return _sampled(request, "knapsack_dual_sampler", a)
    if request.method in PAPER:
        _, eps, _, staircase = geometric_series.fptas_parameters(a, _eps(request))
        value = geometric_series.knapsack_dual_fptas(a, eps, method=PAPER[request.method])
        return paper_report(value, 1, staircase.M, f"within a factor 1 ± {short_text(eps)} of the volume")
    if request.eps or request.method == "grid":
        return bounds_report(enclose_knapsack_dual(a, _eps(request), request.method))
    return exact_report(knapsack_dual.measure_knapsack_dual(a, request.method), request.normalised)


@exactvol.command("intersect", short_help="The volume of an intersection of L1 balls.")
@click.option("--ball", "texts", multiple=True, metavar="CENTRE:RADIUS", help="One ball; repeat for each.")
@FILE
@shared_options([*intersection.METHODS, "fourier", "staircase", *PAPER, "monte-carlo"], has_eps=True)
def intersect_command(request: Request, texts: tuple[str, ...], file: str | None) -> Report:
    """The volume of the intersection of L1 balls, placed anywhere. A file has one ball in each row: the
    centre, then the radius.

    \b
    Examples:
      exactvol intersect --ball 0,0:1 --ball 1/4,-1/8:1/2      exact
      exactvol intersect --file balls.csv --eps 1e-3           certified bounds
      exactvol intersect --ball 0,0:1 --ball 1/4,0:1/2 --method paper --eps 1/2
    """
    if bool(texts) == (file is not None):
        raise InputError("give the balls either with --ball, such as --ball 0,0:1 --ball 1,0:1, or with --file")
    balls = as_balls(map(_ball, texts)) if file is None else request.read(file, balls_from)
    n = len(balls[0].centre)
    _write(request, lambda: ball_intersection(balls), 1 << n, n)
    if request.method == "monte-carlo":
        return _sampled(request, "intersection_sampler", balls)
    if request.method in PAPER:
        delta, build = (
            _eps(request),
            convolution.pair_staircase if len(balls) == 2 else convolution.k_ball_staircase,
        )
        staircase, factor = build(balls, delta)
        value = factor * convolution.corner_value(staircase, PAPER[request.method])
        guarantee = f"from 1 to 1 + {short_text(delta)} times the volume"
        return paper_report(value, 2 if len(balls) == 2 else 3, staircase.M, guarantee)
    if request.eps or request.method in ("fourier", "staircase"):
        return bounds_report(enclose_intersection(balls, _eps(request), request.method))
    return exact_report(measure_or_suggest_eps(balls, request.method), request.normalised)


@exactvol.command("large-set", context_settings=NUMBERS_AS_TYPED, short_help="#LARGE SET, from two volumes.")
@click.argument("weights", nargs=-1)
@FILE
@shared_options(intersection.METHODS)
def large_set_command(request: Request, weights: tuple[str, ...], file: str | None) -> Report:
    """Count the sign vectors s with <s, a> > 0 by the paper's hardness reduction: two exact volumes, their
    difference in units of one plate, and a rounding. The weights are positive integers with an even sum.

    \b
    Examples:
      exactvol large-set 3 1 2 2
      exactvol large-set 3 1 2 2 --method engine --write shell.ine    shell-outer.ine, shell-inner.ine
    """
    a = _weights(request, weights, file)
    instance, methods = large_set.reduction(a), []
    if request.write:
        path = Path(request.write)
        for name, balls in (("outer", instance.outer), ("inner", instance.inner)):
            target = str(path.parent / f"{path.stem}-{name}{path.suffix}")
            _write(request, partial(ball_intersection, balls), 1 << len(a), len(a), target)

    def volume(balls: list[CrossPolytope]) -> Fraction:
        result = intersection.measure_intersection(balls, request.method)
        methods.append(result.method)
        return result.volume

    outer, inner = large_set.shell_volumes(instance, volume)
    plates = instance.ratio(outer, inner)
    report = Report().add("r", Fraction(instance.r), exact_text(instance.r))
    report.number("outer_volume", outer).number("inner_volume", inner).number("ratio", plates)
    count = round(plates)
    # Python's own JSON reader refuses longer integers.
    report.add("count", count if count < 10**4000 else Fraction(count), f"{exact_text(count)} (the ratio, rounded)")
    return report.add("method", methods[0])


@exactvol.command("volume", short_help="The volume of the polytope in a file.")
@click.argument("file")
@shared_options([*polytope.METHODS, "paper", "monte-carlo"])
def volume_command(request: Request, file: str) -> Report:
    """The volume of the polytope in FILE: a cdd/lrs .ext or .ine file, JSON, or a table with one point in
    each row. Decimals are read exactly. A FILE of - is standard input.

    \b
    Examples:
      exactvol volume cube.ine --normalised
      exactvol volume points.csv --first-column index --write points.ext
      lrs cube.ine | exactvol volume -
    """
    shape = request.read(file, polytope_from)
    _write(request, lambda: shape, 1, 1)
    try:
        if request.method == "monte-carlo":
            return _sampled(request, "polytope_sampler", shape)
        if request.method != "paper":
            return exact_report(polytope.measure_polytope(shape, request.method), request.normalised)
    except UnboundedError as error:
        raise UnboundedError(f"{'standard input' if file == '-' else file}: {error}") from None
    if not isinstance(shape, Hull):
        raise InputError("Algorithm 4 needs points; for inequalities leave out --method")
    dimension = len(independent_rows(point_rows(shape))) - 1
    result = Measurement(facet_enumeration_volume(shape.points), dimension, shape.ambient_dimension, "paper")
    return exact_report(result, request.normalised)


def main() -> None:
    interrupt_at_once()
    on_command_line.set(True)
    run_command(exactvol)
