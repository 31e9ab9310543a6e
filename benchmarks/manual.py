"""The tables of docs/performance.md, from one run."""

from benchmarks import measuring
from benchmarks.instances import instance, polytope
from benchmarks.measuring import in_process
from benchmarks.tables import cell, needed, print_heading, print_row

# A title, the family and kind of its instances, and sizes that the peers still reach.
RACES = [
    ("knapsack dual", "weights", "up to 1000", (8, 16)),
    ("two balls", "balls", "up to 100", (5, 8)),
    ("n + 4 points", "points", "", (10, 40)),
]
# A title, and the worker's four arguments.
LARGE = [
    ("knapsack dual, weights up to 1000", "exact", "weights", "up to 1000", 2800),
    ("knapsack dual, weights of 64 bits", "exact", "weights", "64 bits", 48),
    ("two balls, offsets up to 100", "exact", "balls", "up to 100", 250),
    ("two balls, offsets of 64 bits", "exact", "balls", "64 bits", 34),
    ("a ball in a box, integers up to 1000", "exact", "ball in box", "up to 1000", 40),
    ("a ball in a box, integers up to 1000", "exact", "ball in box", "up to 1000", 200),
    ("a ball in a box, integers of 64 bits", "exact", "ball in box", "64 bits", 20),
    ("n + 4 points", "exact", "points", "", 300),
    ("points on a sphere in 3-space", "exact", "sphere", "", 10_000),
    ("Algorithm 1, ε = 1/2", "algorithm-1", "weights", "up to 1000", 5),
    ("bounds to 1e-6, weights of 64 bits", "bounds 1e-6", "weights", "64 bits", 100_000),
    ("bounds to 1e-6, weights equal to 5 digits", "bounds 1e-6", "weights", "equal to 5 digits", 1000),
]
REACHES = ("0.55", "0.75", "1.5")
BALLS = [(2, 1000, "1e-6"), (3, 12, "1e-3"), (3, 50, "1e-3"), (3, 200, "1e-3"), (4, 30, "1e-2")]
# A title, eps, and the family, kind and size of the instance.
SAMPLED = [
    ("3 balls, radius 3", "0.01", "spread", "3 3", 12),
    ("3 balls, radius 0.75", "0.05", "spread", "3 0.75", 50),
    ("3 balls, radius 0.9", "0.25", "spread", "3 0.9", 200),
    ("5 balls, radius 1", "0.02", "spread", "5 1", 12),
    ("6 balls, radius 0.75", "0.1", "spread", "6 0.75", 30),
    ("10 balls, radius 0.8", "0.2", "spread", "10 0.8", 30),
    ("a cube with 3 cuts, positive normals", "0.02", "cut cube", "3 1", 100),
    ("a cube with 8 cuts, positive normals", "0.02", "cut cube", "8 1", 50),
    ("a cube with 3 cuts, normals of both signs", "0.02", "cut cube", "3 -100", 100),
    ("the unit cube and a ball of radius n/5", "0.02", "ball in cube", "", 50),
]


def sampling() -> None:
    print_heading("Monte Carlo", "shape", "n", "eps", "samples", "in process")
    for title, eps, family, kind, n in SAMPLED:
        found = in_process(f"estimate {eps}", family, kind, n, 300)
        print_row([title, n, eps, f"{int(found.value):,}" if found else "-", cell(found)])


def manual(allowance: float) -> bool:
    """Whether lrs agreed with every value. Normaliz's own choice of method can be wrong, and is marked where it is."""
    agreed = True
    print_heading("Beside the peers", "shape", "n", "in process", "lrs", "Normaliz", "Qhull (floats)")
    for title, family, kind, sizes in RACES:
        for n in sizes:
            data, ours = instance(family, kind, n), needed(in_process("exact", family, kind, n))
            lrs, normaliz = (measuring.peer(name, polytope(family, data), allowance) for name in ("lrs", "Normaliz"))
            agreed &= lrs is None or lrs.value == ours.value
            wrong = ", wrong" * bool(normaliz and normaliz.value != ours.value)
            qhull = in_process("qhull", family, kind, n, allowance)
            print_row([title, n, cell(ours), cell(lrs), cell(normaliz, wrong), cell(qhull)])
    print_heading("Large instances", "work", "n", "in process")
    for title, job, family, kind, n in LARGE:
        print_row([title, f"{n:,}", cell(in_process(job, family, kind, n))])
    print_heading("Certified bounds", "balls", "n", "eps", *REACHES)
    for k, n, eps in BALLS:
        print_row([k, n, eps, *(cell(in_process(f"bounds {eps}", "spread", f"{k} {r}", n, 60)) for r in REACHES)])
    return agreed
