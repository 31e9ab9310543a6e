"""One clock and one allowance for a call; other threads; and the caller's own settings."""

import gc
import logging
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from fractions import Fraction
from itertools import count, product

import flint
import gmpy2
import pytest

import exactvol
from exactvol import budget, long_products, system
from exactvol.exact import subset_sums
from exactvol.long_products import timely_product
from proofs_check.running import workers

WEIGHTS = [random.Random(i).getrandbits(64) for i in range(60)]
LENS = [([0] * 12, sum(WEIGHTS[:12])), (WEIGHTS[:12], sum(WEIGHTS[:12]))]
CORNERS = [[random.Random(100 * i + j).randint(0, 1) for j in range(6)] for i in range(24)]
CALLS = {
    "engine": lambda: exactvol.hull_volume(CORNERS),
    "grid": lambda: exactvol.knapsack_dual_bounds(WEIGHTS, "1e-6", method="grid"),
    "fourier": lambda: exactvol.intersection_bounds(LENS, "1e-3", method="fourier"),
    "coarse fourier": lambda: exactvol.intersection_bounds(LENS, "1/2", method="fourier"),
    "two volumes": lambda: exactvol.paper.count_large_sets([2 * w for w in WEIGHTS[:10]]),
    "table": lambda: exactvol.knapsack_dual_volume([w % 500 for w in WEIGHTS], method="table"),
    "sampling": lambda: exactvol.estimate_volume(exactvol.Hull(CORNERS), samples=10**4),
}


@pytest.mark.parametrize("name", CALLS)
def test_all_stages_share_one_clock(name, monkeypatch):
    """Each reading of this clock takes a second. A limit of nine tenths of the readings must stop the call."""
    readings = count()
    monkeypatch.setattr(budget, "monotonic", lambda: next(readings))
    monkeypatch.setattr(budget, "free_bytes", lambda: 10**12)
    monkeypatch.setattr(budget, "resident_bytes", lambda: 1)
    with exactvol.limits(seconds=10**9):
        CALLS[name]()
    start = next(readings)
    with exactvol.limits(seconds=0.9 * start), pytest.raises(exactvol.LimitError):
        CALLS[name]()
    assert next(readings) - start < start


def test_what_an_earlier_stage_holds_counts_against_the_allowance(monkeypatch):
    resident = [10**9]
    monkeypatch.setattr(budget, "resident_bytes", lambda: resident[0])
    with exactvol.limits(memory=100e6), budget.one_call():
        assert budget.fits(budget.Cost(1, 60e6))
        resident[0] += 50 * 10**6
        assert not budget.fits(budget.Cost(1, 60e6))


def settings():
    levels = logging.getLogger().level, logging.getLogger("distributed").level
    return flint.ctx.prec, flint.ctx.threads, flint.ctx.cap, repr(gmpy2.get_context()), gc.isenabled(), levels


def test_threads_get_the_serial_answers_and_leave_the_settings(monkeypatch):
    monkeypatch.setattr(subset_sums, "THREADS_FROM_BITS", 0)
    monkeypatch.setattr(flint.ctx, "prec", 77)
    before, serial = settings(), [call() for call in CALLS.values()]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(lambda call: call(), [*CALLS.values()] * 2)) == serial * 2
    finally:
        sys.setswitchinterval(interval)
    assert settings() == before


def run_script(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="counts the process's threads")
def test_a_second_thread_leaves_the_callers_flint_workers():
    script = """
import flint, psutil, threading, exactvol
exactvol.exact.subset_sums.THREADS_FROM_BITS = 0
flint.ctx.threads = 4
before = {thread.id for thread in psutil.Process().threads()}
thread = threading.Thread(target=lambda: exactvol.knapsack_dual_volume(range(1, 40), method="table"))
thread.start(), thread.join()
print(len(before), before <= {thread.id for thread in psutil.Process().threads()})
"""
    assert run_script(script) == "4 True\n"


def test_limits_reach_another_thread_only_with_a_copy_of_the_context():
    with exactvol.limits(seconds=1e-9), ThreadPoolExecutor(1) as pool:
        assert pool.submit(exactvol.knapsack_dual_volume, [3, 2, 1]).result() == Fraction(17, 6)
        with pytest.raises(exactvol.LimitError):
            pool.submit(copy_context().run, exactvol.knapsack_dual_volume, [3, 2, 1]).result()


V2 = ("0::/jobs/ours", "", "memory.max", "anon", "max")
V1 = ("5:cpu:/\n4:memory:/jobs/ours", "memory", "memory.limit_in_bytes", "total_rss", str(2**63 - 4096))


@pytest.mark.parametrize(("own", "mount", "cap_file", "used", "no_cap"), [V1, V2], ids=["v1", "v2"])
@pytest.mark.parametrize("capped", ["", "jobs", "jobs/ours"])
def test_the_cap_of_any_enclosing_container_counts(own, mount, cap_file, used, no_cap, capped, tmp_path, monkeypatch):
    (tmp_path / "own").write_text(own + "\n")
    for group in ("", "jobs", "jobs/ours"):
        folder = tmp_path / mount / group
        folder.mkdir(exist_ok=True)
        (folder / cap_file).write_text(f"{5_000_000 if group == capped else no_cap}\n")
        (folder / "memory.stat").write_text(f"file 3000000\n{used} 1000000\n")
    monkeypatch.setattr(system, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(system, "GROUPS_ROOT", tmp_path)
    assert system.free_bytes() == 4_000_000


@pytest.mark.skipif(sys.platform != "linux", reason="uses resource limits")
def test_a_read_only_map_does_not_count_against_the_cap_on_data():
    script = """
import mmap, resource, exactvol.system
resource.setrlimit(resource.RLIMIT_DATA, (800 * 10**6,) * 2)
kept = mmap.mmap(-1, 10**9, mmap.MAP_PRIVATE, mmap.PROT_READ)
print(exactvol.system.free_bytes())
"""
    assert 400e6 < int(run_script(script)) < 800e6


def test_a_cluster_run_leaves_the_logger_as_it_was(monkeypatch):
    import distributed

    def refuse(*args, **options):
        raise OSError("nobody there")

    monkeypatch.setattr(distributed, "Client", refuse)
    before = settings()
    with pytest.raises(exactvol.ExactVolError, match="nobody there"):
        list(workers.on_cluster(abs, [1], "an address", print))
    assert settings() == before


def test_windows_gets_no_more_workers_than_its_pool_takes(monkeypatch):
    sizes = []
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda size, *rest: sizes.append(size) or ThreadPoolExecutor(1))
    assert len(list(workers.locally(abs, range(100), 96))) == 100
    assert sizes == [61]


def test_a_product_that_would_end_past_the_limit_is_not_begun():
    long = flint.fmpz_poly([2**1000] * 10**5)
    with exactvol.limits(seconds=0.1), pytest.raises(exactvol.LimitError, match="the next step of it needs"):
        timely_product(long, long, 10**5, "it")


def test_near_the_limit_a_product_goes_in_pieces_and_is_the_same(monkeypatch):
    draw, ticks = random.Random(1), []
    monkeypatch.setattr(long_products, "tick", ticks.append)
    for _ in range(100):
        left, right = (flint.fmpz_poly([draw.randint(-9, 9) for _ in range(draw.randint(0, 30))]) for _ in "lr")
        length = draw.randint(1, 70)
        for piece, slowdown, is_whole in ((0.3, 4, True), (draw.choice([0, 1e-6]), float("inf"), False)):
            monkeypatch.setattr(long_products, "PIECE_SECONDS", piece)
            monkeypatch.setattr(long_products, "SLOWDOWN", slowdown)
            ticks.clear()
            assert timely_product(left, right, length, "it") == (left * right).truncate(length)
            assert len(ticks) == 1 if is_whole else len(ticks) > 1 or piece or max(len(left), len(right)) < 2


@pytest.mark.parametrize("piece", [1, 2, 7, 10**4])
@pytest.mark.parametrize("top", [4, 12, 10**6])
def test_sums_merged_in_pieces_are_the_sums_of_all_subsets(piece, top, monkeypatch):
    monkeypatch.setattr(subset_sums, "STEPS_PER_TICK", piece)
    draw = random.Random(top)
    for _ in range(20):
        weights = [draw.randint(1, top) for _ in range(8)]
        target = draw.randint(0, sum(weights) + 1)
        every = sorted(map(sum, product(*((0, weight) for weight in weights))))
        sums, counts = subset_sums.sums_below(weights, target)
        assert [s for s, count in zip(sums, counts, strict=True) for _ in range(count)] == [
            s for s in every if s < target
        ]
