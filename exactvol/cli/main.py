"""The four commands of `exactvol`."""

from fractions import Fraction
from pathlib import Path

import click

from exactvol import __version__, estimate_volume, intersection_bounds, knapsack_dual_bounds, measure, write_polytope
from exactvol.algorithms.large_set import reduction
from exactvol.budget import Cost, capped, require
from exactvol.choosing import exact
from exactvol.cli.options import Request, for_polytopes, methods_help, shared_options, typed_numbers
from exactvol.cli.output import Report, bounds_report, estimate_report, exact_report, large_set_report, paper_report
from exactvol.cli.terminal import interrupt_at_once, run_command
from exactvol.errors import InputError, UnboundedError, on_command_line
from exactvol.formats.files import balls_from, check_target, polytope_from, weights_from
from exactvol.methods import APPROXIMATION, BOUNDS, ESTIMATE, EXACT, methods_for
from exactvol.numerals import excerpt, parse_number
from exactvol.paper import approximate, count_large_sets
from exactvol.rationals import Vector
from exactvol.shapes import Balls, CrossPolytope, CutBalls, Halfspaces, Hull, KnapsackDual, Shape, as_polytope
from exactvol.simplifying import as_shape

NUMBERS_AS_TYPED = {"ignore_unknown_options": True}
FOR_WEIGHTS, FOR_BALLS, FOR_FILES = methods_for(KnapsackDual), methods_for(Balls), methods_for(Hull, Halfspaces)
FOR_COUNTING = [method for method in FOR_BALLS if method.gives == EXACT]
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
    return tuple(typed) if file is None else request.read(file, lambda *given: KnapsackDual(weights_from(*given))).a


def _ball(text: str) -> CrossPolytope:
    centre, colon, radius = text.partition(":")
    if not colon:
        raise InputError(f"--ball {excerpt(text)} has no radius; write the centre, a colon and the radius: 0,1/2:1")
    return CrossPolytope([parse_number(x) for x in centre.split(",")], parse_number(radius))


def _write(request: Request, shape: Shape, path: str | None) -> None:
    """Save the shape if asked to. The paper's shapes have about 2^n facets, which may be too many to list."""
    if path:
        check_target(path, request.overwrite)
        n, as_facets = shape.ambient_dimension, isinstance(shape, Balls | CutBalls) or path.lower().endswith(".ine")
        entries = n * capped(2**n if as_facets else 2 * n) if isinstance(shape, Balls | CutBalls | KnapsackDual) else 0
        require(Cost(seconds=3e-6 * entries, memory=200 * entries), f"writing {path}", "leave out --write")
        write_polytope(as_polytope(shape), path, overwrite=request.overwrite)
        click.echo(f"wrote {path}", err=True)


def _answer(request: Request, shape: Shape) -> Report:
    """What the options ask for, from the public functions."""
    _write(request, shape, request.write)
    if request.gives == ESTIMATE:
        found = estimate_volume(shape, request.seed, request.samples, request.eps or None)
        return estimate_report(found, request.seed, request.eps)
    if request.gives == APPROXIMATION:
        if not isinstance(shape, KnapsackDual | Balls):
            raise InputError(f"--method {request.method} is for balls alone; leave it out")
        return paper_report(*approximate(shape, request.eps, request.method))
    if request.gives == BOUNDS and isinstance(shape, KnapsackDual):
        return bounds_report(knapsack_dual_bounds(shape.a, request.eps, method=request.method))
    if request.gives == BOUNDS:
        members = shape if isinstance(shape, Balls | CutBalls) else [shape]
        return bounds_report(intersection_bounds(members, request.eps, method=request.method))
    return exact_report(measure(shape, method=request.method, relative=request.relative), request.normalised)


@exactvol.command("knapsack-dual", context_settings=NUMBERS_AS_TYPED, epilog=methods_help(FOR_WEIGHTS))
@click.argument("weights", nargs=-1)
@FILE
@shared_options(FOR_WEIGHTS)
def knapsack_dual_command(request: Request, weights: tuple[str, ...], file: str | None) -> Report:
    """The volume of the knapsack dual polytope conv(±e_i, a). The weights a are any rationals.

    \b
    Examples:
      exactvol knapsack-dual 3 -2 1/2                          exact
      exactvol knapsack-dual --file a.txt --eps 1e-6           certified bounds
      exactvol knapsack-dual 3 2 1 --method paper --eps 1/2    Algorithm 1
      exactvol knapsack-dual 3 2 1 --method monte-carlo --seed 1
    """
    return _answer(request, KnapsackDual(_weights(request, weights, file)))


@exactvol.command("intersect", epilog=methods_help(FOR_BALLS))
@click.option("--ball", "texts", multiple=True, metavar="CENTRE:RADIUS", help="One ball; repeat for each.")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--file", metavar="FILE", help="Read balls from a table or JSON; - is standard input.")
@for_polytopes
@shared_options(FOR_BALLS)
def intersect_command(request: Request, files: tuple[str, ...], texts: tuple[str, ...], file: str | None) -> Report:
    """The volume of an intersection of L1 balls and polytopes. Each FILE is a polytope, read as `volume` reads it.
    The table of --file has one ball in each row: the centre, then the radius.

    \b
    Examples:
      exactvol intersect --ball 0,0:1 --ball 1/4,-1/8:1/2      exact
      exactvol intersect cube.ine points.csv --ball 0,0,0:1    polytopes and a ball
      exactvol intersect --file balls.csv --eps 1e-3           certified bounds
      exactvol intersect --file balls.csv --method monte-carlo --eps 0.05
      exactvol intersect --ball 0,0:1 --ball 1/4,0:1/2 --method paper --eps 1/2
    """
    if (texts and file is not None) or not (texts or files or file is not None):
        raise InputError("give files of polytopes, and balls either with --ball, such as --ball 0,0:1, or with --file")
    if [*files, file].count("-") > 1:
        raise InputError("standard input can be read only once; give the other members as files")
    polytopes = [request.read(path, polytope_from) for path in files]
    balls = list(map(_ball, texts)) if file is None else request.read(file, balls_from)
    return _answer(request, as_shape([*polytopes, *balls]))


@exactvol.command("large-set", context_settings=NUMBERS_AS_TYPED, epilog=methods_help(FOR_COUNTING))
@click.argument("weights", nargs=-1)
@FILE
@shared_options(FOR_COUNTING)
def large_set_command(request: Request, weights: tuple[str, ...], file: str | None) -> Report:
    """Count the sign vectors s with <s, a> > 0, from two volumes. This is the paper's hardness reduction: their
    difference is scaled and rounded. The weights are positive integers with an even sum.

    \b
    Examples:
      exactvol large-set 3 1 2 2
      exactvol large-set 3 1 2 2 --method engine --write shell.ine    shell-outer.ine, shell-inner.ine
    """
    a = _weights(request, weights, file)
    instance, measured = reduction(a), []
    if request.write:
        path = Path(request.write)
        for name, balls in (("outer", instance.outer), ("inner", instance.inner)):
            _write(request, balls, str(path.parent / f"{path.stem}-{name}{path.suffix}"))

    def volume(balls: Balls) -> Fraction:
        measured.append(exact(balls, request.method))
        return measured[-1].volume

    return large_set_report(count_large_sets(a, volume=volume), instance, *measured)


@exactvol.command("volume", epilog=methods_help(FOR_FILES))
@click.argument("file")
@for_polytopes
@shared_options(FOR_FILES)
def volume_command(request: Request, file: str) -> Report:
    """The volume of the polytope in FILE. That is a file of cdd, lrs, Normaliz, LattE, polymake or Qhull; JSON;
    or a table of points or inequalities, as text, .xlsx, .ods or .npy. It may be gzipped.
    Decimals are read exactly. A FILE of - is standard input.

    \b
    Examples:
      exactvol volume cube.ine --normalised
      exactvol volume points.csv --first-column index --write points.ext
      exactvol volume birkhoff.in --relative
      exactvol volume limits.xlsx --rows 'Ax<=b'
      lrs cube.ine | exactvol volume -
    """
    shape = request.read(file, polytope_from)
    try:
        return _answer(request, shape)
    except UnboundedError as error:
        raise UnboundedError(f"{'standard input' if file == '-' else file}: {error}") from None


def main() -> None:
    interrupt_at_once()
    on_command_line.set(True)
    run_command(exactvol)
