"""The benchmark: each part prints Markdown tables. It exits 1 if an exact peer disagrees with us."""

import shutil
import sys
from pathlib import Path

import click

from benchmarks import measuring
from benchmarks.engine import engine, shapes
from benchmarks.instances import instance, polytope
from benchmarks.manual import manual, sampling
from benchmarks.measuring import Result, in_process
from benchmarks.tables import cell, needed, print_heading, print_row, time_text

EXACT_PEERS = ("lrs", "Normaliz", "Normaliz, triangulating")
# A title, the family and kind of its instances, their sizes, and the size and ratio of the goal.
RACES = [
    ("Knapsack dual", "weights", "up to 1000", (4, 8, 12, 14, 16, 18, 40, 200, 1000), (16, 1000)),
    ("Two balls", "balls", "up to 100", (3, 5, 6, 7, 8, 9, 20, 50, 100), (8, 1000)),
    ("n + 4 points", "points", "", (5, 10, 20, 40, 60, 100, 200), (60, 100)),
]
HARD = ("equal", "equal to 5 digits", "one huge", "30 orders")
# What is measured, the worker's four arguments, and the goal in seconds.
GOALS = [
    ("Algorithm 2, n = 10, δ = 1/2", "algorithm-2", "weights", "up to 100", 10, 20),
    ("Algorithm 1, n = 5, ε = 1/2, weights up to 1000", "algorithm-1", "weights", "up to 1000", 5, 30),
    ("knapsack dual, 40 weights of 64 bits", "exact", "weights", "64 bits", 40, 5),
    ("knapsack dual, 1000 weights up to 1000", "exact", "weights", "up to 1000", 1000, 10),
    ("two balls, n = 100, offsets up to 100", "exact", "balls", "up to 100", 100, 5),
    ("two balls, n = 30, offsets of 64 bits", "exact", "balls", "64 bits", 30, 30),
    ("#LARGE SET, 100 weights up to 100", "count", "weights", "up to 100", 100, 10),
    ("#LARGE SET, 30 weights of 64 bits", "count", "weights", "64 bits", 30, 60),
    ("n + 4 points, n = 100", "exact", "points", "", 100, 1),
    ("n + 4 points, n = 200", "exact", "points", "", 200, 10),
    ("10,000 points on a sphere in 3-space", "exact", "sphere", "", 10_000, 10),
    ("100,000 points on a sphere in 3-space", "exact", "sphere", "", 100_000, 100),
    *((f"bounds at 1e-6, 1000 weights: {k}", "bounds 1e-6", "weights", k, 1000, 20) for k in ("64 bits", *HARD)),
    *((f"bounds at 1e-3, two balls, n = 50: {k}", "bounds 1e-3", "balls", k, 50, 50) for k in ("64 bits", *HARD)),
    *((f"the same, overlap 1e-9 of a radius: {k}", "bounds 1e-3", "sliver", k, 50, 50) for k in ("64 bits", *HARD)),
]
# The radius as a multiple of the largest distance between the centres. At 0.5 the intersection is flat.
REACHES = ("0.5001", "0.55", "0.75", "1", "1.5")
BALL_GOALS = [*((3, n, "1e-3", 60) for n in (12, 20, 50, 200)), (4, 30, "1e-2", 120), (2, 1000, "1e-6", 20)]
WEIGHT_GOALS = [(10_000, "1e-6", 5), (100_000, "1e-6", 30), (1000, "1e-10", 60)]
LADDERS = [
    ("knapsack dual, weights of 64 bits", "weights", "64 bits", range(48, 70)),
    ("knapsack dual, weights up to 1000", "weights", "up to 1000", range(2600, 9000, 200)),
    ("two balls, offsets up to 100", "balls", "up to 100", range(325, 900, 25)),
    ("two balls, offsets of 64 bits", "balls", "64 bits", range(35, 60)),
    ("n + 4 points", "points", "", range(350, 900, 50)),
]


def race(allowance: float, plot: Path | None) -> bool:
    """Ours beside every peer as n grows. A peer that fails once is not tried on larger sizes."""
    agreed, curves = True, {}
    for title, family, kind, sizes, (goal_size, goal_ratio) in RACES:
        print_heading(title, "n", "ours, in process", "ours, command", *EXACT_PEERS, "Qhull (floats)", "ratio")
        running, rows = {*EXACT_PEERS, "Qhull"}, {}
        for n in sizes:
            data, ours = instance(family, kind, n), needed(in_process("exact", family, kind, n))
            row: dict[str, Result | None] = {"exactvol": ours, "exactvol, command": measuring.command_on(family, data)}
            for name in EXACT_PEERS:
                row[name] = measuring.peer(name, polytope(family, data), allowance) if name in running else None
            row["Qhull"] = in_process("qhull", family, kind, n, allowance) if "Qhull" in running else None
            running, rows[n] = {name for name in running if row[name]}, row
            slack = {"Qhull": ours.value / 10**6}
            wrong = {name for name, r in row.items() if r and abs(r.value - ours.value) > slack.get(name, 0)}
            agreed &= wrong <= {"Normaliz", "Qhull"}
            right = [found.seconds for name in EXACT_PEERS if (found := row[name]) and name not in wrong]
            ratio = f"{min(right) / ours.seconds:,.0f}" if right else "-"
            goal = f" (goal {goal_ratio:,})" if n == goal_size else ""
            print_row([n, *(cell(found, ", wrong" * (name in wrong)) for name, found in row.items()), ratio + goal])
        curves[title] = rows
    if plot:
        _plot(curves, plot)
    return agreed


def _plot(curves: dict[str, dict[int, dict[str, Result | None]]], path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 4), layout="constrained")
    for axes, (title, rows) in zip(figure.subplots(1, len(curves), sharey=True), curves.items()):
        for name in next(iter(rows.values())):
            points = {n: found.seconds for n, row in rows.items() if (found := row[name])}
            axes.loglog(list(points), list(points.values()), "o-" if "exactvol" in name else ".--", label=name)
        axes.set(title=title, xlabel="n")
    figure.axes[0].set_ylabel("seconds")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, metadata=dict.fromkeys(("Date", "Creator")))


def goals() -> None:
    print_heading("Goals", "work", "in process", "goal")
    for title, job, family, kind, n, goal in GOALS:
        result = needed(in_process(job, family, kind, n))
        print_row([title, cell(result), f"{goal} s" + ", missed" * (result.seconds > goal or result.megabytes > 2000)])
    loop, product = (needed(in_process(job, "weights", "up to 100", 3)) for job in ("loop", "product"))
    ratio = f"{time_text(loop.seconds)} over {time_text(product.seconds)} = {loop.seconds / product.seconds:.0f}"
    print_row(["the loop over the product, n = 3, δ = 1", ratio + ", wrong" * (loop.value != product.value), 300])
    print_row(
        [
            "a small command, from start to end",
            cell(measuring.command(["knapsack-dual", "3", "2", "1"], 9, 11)),
            "0.3 s",
        ]
    )


def _against(goal: float, result: Result | None) -> str:
    return cell(result, ", missed" * bool(result and (result.seconds > goal or result.megabytes > 2000)))


def bounds() -> None:
    print_heading("Certified bounds on balls", "balls", "n", "eps", *REACHES, "goal")
    for k, n, eps, goal in BALL_GOALS:
        results = (in_process(f"bounds {eps}", "spread", f"{k} {reach}", n, 1.5 * goal) for reach in REACHES)
        print_row([k, n, eps, *(_against(goal, result) for result in results), f"{goal} s"])
    print_heading("Certified bounds on the knapsack dual", "weights of 64 bits", "eps", "in process", "goal")
    for n, eps, goal in WEIGHT_GOALS:
        print_row([f"{n:,}", eps, _against(goal, in_process(f"bounds {eps}", "weights", "64 bits", n)), f"{goal} s"])


def reach() -> None:
    print_heading("The largest n in 60 s and 2 GB", "family", "n", "in process", "steps of n tried")
    for title, family, kind, sizes in LADDERS:
        best: tuple[object, str] = (f"below {sizes[0]}", "-")
        for n in sizes:
            if (result := in_process("exact", family, kind, n, 62)) is None or result.seconds > 60:
                break
            best = n, cell(result)
        print_row([title, *best, sizes.step])


@click.command()
@click.argument(
    "parts",
    nargs=-1,
    type=click.Choice(["manual", "peers", "goals", "bounds", "sampling", "shapes", "engine", "files", "reach"]),
)
@click.option("--allowance", default=30.0, show_default=True, help="Seconds that a peer gets for one instance.")
@click.option("--plot", type=click.Path(path_type=Path), help="Draw the peers' times to this SVG file.")
@click.option(
    "--polytopes", type=click.Path(exists=True, path_type=Path), help="A file, or a folder with an expected.tsv."
)
@click.option("--seed", default=1, show_default=True, help="For the engine's random families.")
def main(parts: tuple[str, ...], seed: int, allowance: float, plot: Path | None, polytopes: Path | None) -> None:
    """Run the named parts, or all but `manual`, which is a short selection of them."""
    if missing := [program for program in ("time", "lrs", "normaliz") if not shutil.which(program)]:
        raise click.ClickException(f"{', '.join(missing)} not found; run: apt-get install time lrslib normaliz-bin")
    chosen, agreed = parts or ("peers", "goals", "bounds", "sampling", "shapes", "engine", "reach"), True
    if "manual" in chosen:
        agreed &= manual(allowance)
    if "peers" in chosen:
        agreed &= race(allowance, plot)
    if "goals" in chosen:
        goals()
    if "bounds" in chosen:
        bounds()
    if "sampling" in chosen:
        sampling()
    if "shapes" in chosen:
        shapes()
    if {"engine", "files"} & set(chosen):
        agreed &= engine(seed, polytopes)
    if "reach" in chosen:
        reach()
    sys.exit(0 if agreed else 1)


if __name__ == "__main__":
    main()
