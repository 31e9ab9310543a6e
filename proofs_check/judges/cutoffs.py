"""The library's cutoffs and block sizes, shrunk so that a small instance lies beyond each."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from typing import Any

from proofs_check.judges.generators import Generator
from proofs_check.language.comparison import Comparison
from proofs_check.language.records import Checks

SHRUNK = {
    "algorithms.staircase_product.THREADS_FROM_LENGTH": 0,
    "bounds.cosines.BLOCK": 3,
    "bounds.peaks.BLOCK": 50,
    "bounds.split_grid.JOIN_CELLS": 0,
    "engine.boundary.SORTED_ROUNDS_FROM": 4,
    "engine.descent.SHARED_MEMO_VERTICES": 0,
    "engine.double_description.MATRIX_FROM_SECONDS": -1,
    "engine.double_description.NEARBY": 1,
    "engine.lattice_descent.BLOCK": 2,
    "engine.linear.MODULAR_FROM_SIZE": 1,
    "engine.linear.MOST_NEW_ROWS": 1,
    "engine.linear.PRIME": 3,
    "engine.ray_matrix.BLOCK": 16,
    "engine.search.NODES_PER_TASK": 2,
    "engine.signed.FEW_VALUES": 2,
    "engine.volume.COMPILED_FROM_SECONDS": 0.002,
    "exact.knapsack_dual.LIST_WEIGHTS": 3,
    "exact.limb_sums.TERMS_PER_SUM": 2,
    "exact.subset_sums.SHIFTED_WEIGHTS": 1,
    "exact.subset_sums.STEPS_PER_TICK": 2,
    "exact.subset_sums.THREADS_FROM_BITS": 0,
    "exact.two_balls.BLOCK": 3,
    "exact.two_balls.POWERS": 2,
    "exact.two_balls.THREADS_FROM_WORK": 0,
    "monte_carlo.estimate.COMPILED_FROM_SECONDS": 0,
    "monte_carlo.estimate.FORECAST_FROM_SECONDS": 0,
    "monte_carlo.samplers.HIT_OR_MISS_DIMENSION": 1,
    "monte_carlo.tilted.BLOCK_NUMBERS": 20_000,
}


@contextmanager
def constants(values: Mapping[str, float]) -> Iterator[None]:
    """The library with other constants. A process runs one claim at a time, so nothing else sees them."""
    before = []
    try:
        for path, value in values.items():
            module, _, name = path.rpartition(".")
            found = import_module(f"exactvol.{module}")
            before.append((found, name, getattr(found, name)))
            setattr(found, name, value)
        yield
    finally:
        for found, name, value in before:
            setattr(found, name, value)


def on_both_sides(generator: Generator) -> Generator:
    """The same instances, with `small` saying whether to shrink the cutoffs."""
    return lambda draw: generator(draw) | {"small": draw.integer(0, 1)}


def at_either_cutoff(checks: Callable[..., Checks]) -> Callable[..., Checks]:
    """A conclusion that takes `small`, run with the cutoffs shrunk if that is set."""

    @wraps(checks)
    def conclusion(**instance: Any) -> Checks:
        found: list[Comparison] = []
        with constants(SHRUNK if instance.get("small") else {}):
            for check in checks(**instance):
                found.append(check)
                if not check.holds:
                    break
        return iter(found)

    return conclusion
