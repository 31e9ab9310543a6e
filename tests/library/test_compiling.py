"""The cache, the switch that turns numba off, and interrupts and forks around compiled code."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from exactvol.compiling import in_threads

LOOP = """
from exactvol.compiling import compiled

@compiled
def triple(x):
    return 3 * x
"""
CALL = "from loop import triple; print(triple(14), len(triple.dispatcher.stats.cache_hits))"
COMPILED, LOADED = ["42", "0"], ["42", "1"]


def run(script, folder=None, **environment):
    paths = os.pathsep.join(map(str, [Path(__file__).parents[2], folder or "."]))
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script],
        env=os.environ | {"PYTHONPATH": paths, "PYTHONDONTWRITEBYTECODE": "1"} | environment,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.fixture
def with_loop(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    return lambda script=CALL: run(script, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_spoilt_cache_costs_one_compilation_and_heals(suffix, with_loop, tmp_path):
    assert with_loop() == COMPILED
    (path,) = (tmp_path / "cache").rglob(f"*.{suffix}")
    good = path.read_bytes()
    for spoilt in {b"", good[: len(good) // 2], b"garbage" * 99, good.replace(b"ELF", b"ELK")} - {good}:
        path.write_bytes(spoilt)
        assert [with_loop(), with_loop()] == [COMPILED, LOADED]


@pytest.mark.slow
def test_a_full_disk_costs_a_compilation_and_never_revives_older_code(with_loop, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0})); " + CALL
    assert [with_loop(full.format(0)), with_loop()] == [COMPILED, COMPILED]
    (tmp_path / "loop.py").write_text(LOOP.replace("3 * x", "30 * x"))
    assert [with_loop(full.format(2000)), with_loop()] == [["420", "0"]] * 2  # room for the index alone


@pytest.mark.slow
def test_a_loop_runs_with_no_place_to_write(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    (blocked := tmp_path / "__pycache__").touch()  # unlike permissions, this stops root too
    places = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked))
    assert [run(CALL, tmp_path, **places) for _ in range(2)] == [COMPILED] * 2


def test_with_numba_turned_off_the_plain_twins_answer():
    script = """if True:
        import sys, exactvol
        from benchmarks.families import stable_sets, three_balls
        from exactvol.engine import loops
        from proofs_check.judges.cutoffs import SHRUNK, constants
        from proofs_check.judges.walks import signed_volume, triangulated_volume
        from proofs_check.language.draw import Draw

        shapes = [stable_sets(4), stable_sets(6), three_balls(Draw("tests"), 3)]
        balls = exactvol.shapes.as_balls([([0] * 18, 171), (range(1, 19), 171)])
        def answers():
            return [exactvol.measure(shape, method="engine").volume for shape in shapes]
        expected = answers()
        assert [signed_volume(shapes[2], by_primes) for by_primes in (True, False)] == expected[2:] * 2
        assert triangulated_volume(shapes[1]) == expected[1]
        with constants(SHRUNK | {"bounds.laplace.series.COMPILED_FROM_WORK": 0}):
            assert answers() == expected
            found = exactvol.intersection_bounds(balls, "0.01", method="laplace")
        assert "numba" in sys.modules and "exactvol.bounds.laplace.quick_terms" not in sys.modules
        assert found.lower <= exactvol.measure(balls).volume <= found.upper <= found.lower * 101 / 100
        try:
            loops.descend()
        except exactvol.InputError as error:
            print(error)"""
    assert run(script, NUMBA_DISABLE_JIT="1")[-2:] == ["unset", "NUMBA_DISABLE_JIT"]


@pytest.mark.slow
def test_interrupts_while_numba_loads_compiles_and_runs_leave_nothing_behind(with_loop):
    script = """if True:
        import random, signal, threading
        from exactvol.compiling import in_threads
        from loop import triple
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        draw, stopped = random.Random(0), 0
        while stopped < 500 or not triple.ready:
            try:
                signal.setitimer(signal.ITIMER_REAL, draw.uniform(1e-5, 2e-3 if triple.ready else 0.1))
                triple(1)
                while True:
                    assert list(in_threads(triple, range(4))) == [0, 3, 6, 9]
            except KeyboardInterrupt:
                stopped += 1
        print(triple(14), threading.active_count())"""
    assert with_loop(script) == ["42", "1"]


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0.05, 0.5])
def test_a_child_forked_while_numba_loads_or_compiles_can_compile(delay, with_loop):
    script = f"""if True:
        import os, threading, time, warnings
        from loop import triple
        warnings.simplefilter("ignore", DeprecationWarning)
        threading.Thread(target=triple, args=[1]).start()
        time.sleep({delay})
        if not os.fork():
            os._exit(triple(14))
        print(os.waitstatus_to_exitcode(os.wait()[1]), triple(14))"""
    assert with_loop(script) == ["42", "42"]


def test_a_child_finishes_the_map_that_it_was_forked_in():
    script = """if True:
        import os, time, warnings
        from exactvol.compiling import in_threads
        warnings.simplefilter("ignore", DeprecationWarning)
        values = in_threads(lambda x: time.sleep(x / 50) or x, range(5))
        next(values)
        if not os.fork():
            os._exit(sum(values))
        print(os.waitstatus_to_exitcode(os.wait()[1]), sum(values))"""
    assert run(script) == ["10", "10"]


def test_threads_keep_the_order_pass_on_errors_and_let_the_caller_stop():
    assert list(in_threads(lambda x: time.sleep(x / 1000) or x, [9, 1, 5, 0])) == [9, 1, 5, 0]
    with pytest.raises(ZeroDivisionError):
        list(in_threads(lambda x: 1 / x, [1, 0]))
    released = threading.Event()
    with pytest.raises(ZeroDivisionError):
        list(in_threads(released.wait, [60], lambda: 1 / 0))
    released.set()
