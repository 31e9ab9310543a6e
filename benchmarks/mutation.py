"""How many faults the claims catch: `python -m benchmarks.mutation --seed 1`. It needs Linux.

Each mutant meets the first instances of the claims that reach its function. If it survives, the probe says whether it
changes a result; and if so, it meets the rest of the default run. Every stage runs in a process of its own.
"""

import multiprocessing
import os
import resource
import signal
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from typing import Any

import click

from benchmarks.mutants import Mutant, install, sample

# Enough to reach each kind of instance that a claim asks for.
FIRST_INSTANCES = 20
# Far more than any single instance or call takes, so a mutant that needs this has hung.
STEP_SECONDS, MOST_BYTES = 12, 4 * 10**9
Reach = set[tuple[str, str]]


def _apart(work: Callable[[], Any], mutant: Mutant | None = None) -> Any:
    """What `work` returns in a new process; "crashed" if it raises, hangs or aborts."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
            if mutant:
                install(mutant)
            sender.send(work())
        finally:
            os._exit(0)
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        return "crashed"
    finally:
        os.waitpid(child, 0)


def _traced(work: Callable[[], Any]) -> tuple[Any, Reach]:
    """The result, and the functions that were entered on the way."""
    codes = set()
    sys.settrace(lambda frame, event, argument: codes.add(frame.f_code))
    result = work()
    sys.settrace(None)
    return result, {(os.path.realpath(code.co_filename), code.co_name) for code in codes}


def _check(name: str, indices: range, stored: bool) -> str | None:
    """How the claim fails, if it does."""
    from proofs_check.running.checking import check_instances, check_stored
    from proofs_check.running.registry import catalogue

    entry, failures = catalogue()[name], list[Any]()
    for index in indices:
        if index < entry.claim.instances and not any(failures):
            signal.alarm(STEP_SECONDS)
            failures.append(check_instances(entry.claim, 0, range(index, index + 1))["failure"])
    if stored and not any(failures):
        signal.alarm(5 * STEP_SECONDS)
        found = check_stored(entry)
        failures += [s["failure"] for s in found["settled"]] + [{"left": 0} for e in found["errata"] if e["problem"]]
    signal.alarm(0)
    return next(("by a false comparison" if "left" in f else "by an error" for f in failures if f), None)


def _survey_claims() -> dict[str, Reach]:
    from proofs_check.running.registry import catalogue

    found = {name: _traced(partial(_check, name, range(FIRST_INSTANCES), False)) for name in reversed(catalogue())}
    assert not any(failure for failure, _ in found.values())
    return dict(sorted(((name, reach) for name, (_, reach) in found.items()), key=lambda row: row[0][:4] != "ours"))


def _survey_probe() -> list[tuple[Any, Reach]]:
    return [_traced(call) for call in import_module("benchmarks.probe").CALLS]


def _claims_fail(names: list[str], indices: range, stored: bool) -> str | None:
    return next(filter(None, (_check(name, indices, stored) for name in names)), None)


def _probe_differs(expected: dict[int, Any]) -> bool:
    calls = import_module("benchmarks.probe").CALLS
    for index, result in expected.items():
        signal.alarm(STEP_SECONDS)
        if calls[index]() != result:
            return True
    return False


def _fate(claims: dict[str, Reach], probe: list[tuple[Any, Reach]], mutant: Mutant) -> str:
    place = os.path.realpath(mutant.path), mutant.function
    reaching = [name for name, reach in claims.items() if place in reach]
    # One claim of the paper stands for the many that reach a judge in the same way.
    first = [name for name in reaching if name.startswith(("ours", "cross"))] + reaching[-1:]
    if not (caught := _apart(partial(_claims_fail, first, range(FIRST_INSTANCES), False), mutant)):
        expected = {index: result for index, (result, reach) in enumerate(probe) if place in reach}
        if not _apart(partial(_probe_differs, expected), mutant):
            return "changes no result"
        everything = [*reaching, *(name for name in claims if name not in reaching)]
        caught = _apart(partial(_claims_fail, everything, range(1000), True), mutant)
    return "MISSED" if not caught else "caught by a hang or an abort" if caught == "crashed" else f"caught {caught}"


@click.command()
@click.option("--seed", default=1, show_default=True, help="Which sample to draw.")
@click.option("--count", default=240, show_default=True, help="How many mutants.")
@click.option("--jobs", default=os.cpu_count(), help="Processes.")
def main(seed: int, count: int, jobs: int) -> None:
    """List the mutants that survive, and give the share of those that change a result that the claims catch."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for library in ("numpy", "flint", "gmpy2", "psutil"):
        import_module(library)
    mutants, population = sample(count, seed)
    fates: Counter[str] = Counter()
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        claims, probe = pool.map(_apart, (_survey_claims, _survey_probe))
        if "crashed" in (claims, probe):
            raise click.ClickException("the claims or the probe fail without any mutant")
        # A mutant with no such occurrence is the library itself. If that were "caught", every catch would be worthless.
        if pool.submit(_fate, claims, probe, mutants[0]._replace(occurrence=-1)).result() != "changes no result":
            raise click.ClickException("the unchanged library does not survive")
        for mutant, fate in zip(mutants, pool.map(partial(_fate, claims, probe), mutants)):
            fates[fate] += 1
            if not fate.startswith("caught"):
                click.echo(f"{fate}: {mutant}")
    changing = count - fates["changes no result"]
    click.echo(
        f"\n{count} of {population} mutants, seed {seed}: " + ", ".join(f"{n} {fate}" for fate, n in fates.items())
    )
    click.echo(f"score: {changing - fates['MISSED']} of {changing} = {1 - fates['MISSED'] / changing:.1%}")


if __name__ == "__main__":
    main()
