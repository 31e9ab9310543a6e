import json
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction
from itertools import product

import pytest

import exactvol
from exactvol.numerals import parse_number
from tests.conftest import EXACTVOL

posix = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, a terminal or resource limits")
BALLS = ["--ball", "0,0:1", "--ball", "-1/4,1/2:3/4"]


def long_weights(n, bits=64):
    return [random.Random(i).getrandbits(bits) | 1 for i in range(n)]


@pytest.fixture
def as_json(exactvol_command):
    return lambda *words, **options: json.loads(exactvol_command(*words, "--json", **options).stdout)


def test_negative_and_fractional_arguments(exactvol_command, as_json):
    text = exactvol_command("knapsack-dual", "-3", "-4/2", "-1e0").stdout
    assert "17/6" in text
    assert "2.8333" in text
    assert as_json("knapsack-dual", "--normalised", "-.5", "3")["normalised_volume"] == "8"
    assert as_json("intersect", *BALLS)["volume"] == "3/4"


def test_the_keys_of_each_kind_of_result(as_json):
    assert as_json("knapsack-dual", 3, 2, 1, "--eps", "1e-6").keys() >= {"lower", "upper", "method"}
    for words in (["knapsack-dual", 3, 1], ["intersect", *BALLS], ["intersect", *BALLS, "--ball", "0,1/4:1"]):
        volume, result = (
            Fraction(as_json(*words)["volume"]),
            as_json(*words, "--method", "paper", "--eps", "1/2"),
        )
        assert volume <= Fraction(result["approximation"]) <= volume * Fraction(3, 2)
        assert result["M"] >= 32
        sampled = as_json(*words, "--method", "monte-carlo", "--seed", 1)
        assert Fraction(sampled["lower"]) <= volume <= Fraction(sampled["upper"])
        assert Fraction(sampled["lower"]) <= Fraction(sampled["estimate"]) <= Fraction(sampled["upper"])
        assert Fraction(sampled["confidence"]) == 1 - Fraction(1, 10**9)


def test_large_set_shows_its_work_and_writes_both_bodies(as_json, tmp_path):
    result = as_json("large-set", 3, 1, 2, 2, "--write", "shell.ine")
    assert result["count"] == round(Fraction(result["ratio"])) == 7
    for name in ("outer", "inner"):
        assert as_json("volume", f"shell-{name}.ine")["volume"] == result[f"{name}_volume"]


@pytest.mark.parametrize("method", ["auto", "gale", "engine", "paper"])
def test_volume_from_standard_input(method, exactvol_command):
    assert "3/2" in exactvol_command("volume", "-", "--method", method, input="1 0\n0 1\n-1 -1").stdout
    assert "flat" in exactvol_command("volume", "-", "--method", method, input="0 0\n2 2\n5 5").stdout


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["knapsack-dual"], "--file"),
        (["knapsack-dual", "x"], "not a number"),
        (["knapsack-dual", "1", "--jsn"], "--json"),
        (["knapsack-dual", "1", "--eps", "-1"], "positive"),
        (["knapsack-dual", "1", "--method", "paper"], "--eps"),
        (["knapsack-dual", "1", "--method", "table", "--eps", "1"], "no --eps"),
        (["knapsack-dual", "1", "--max-memory", "lots"], "16G"),
        (["knapsack-dual", *["1"] * 12, "--method", "paper", "--eps", "1/2"], "M = 110592"),
        (["knapsack-dual", "1", "--method", "paper", "--eps", "1e-9000"], "exact method"),
        (["knapsack-dual", *long_weights(90)], "--eps 1e-6"),
        (["knapsack-dual", *long_weights(40), "--max-memory", "20M"], "--max-memory"),
        (["knapsack-dual", *["1"] * 40, "--write", "a.ine"], "--write"),
        (["large-set", *(2 * x for x in long_weights(90))], "fewer or smaller"),
        (["large-set", "1", "2"], "even"),
        (["intersect", "--ball", "0,0"], "radius"),
        (["volume", "missing.ext"], "missing.ext"),
        (["volume", "."], "cannot read"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_a_refusal_names_the_way_out(words, named, exactvol_command):
    result = exactvol_command(*words, code=2)
    assert named in result.stderr
    assert not result.stdout


def test_a_result_past_4300_digits_prints_in_full(exactvol_command, as_json):
    words = ["knapsack-dual", *[1] * 2500]
    volume = as_json(*words)["volume"]
    assert len(volume.split("/")[1]) > 4300
    assert parse_number(volume) == exactvol.knapsack_dual_volume([1] * 2500)
    assert volume in exactvol_command(*words).stdout


@posix
def test_a_terminal_gets_it_shortened():
    leader, follower = os.openpty()
    subprocess.run([*EXACTVOL, "knapsack-dual", *["1"] * 300], stdout=follower, check=True)
    text = os.read(leader, 9999).decode()
    assert "digits)" in text
    assert len(text) < 400


def test_a_small_command_loads_no_slow_library():
    script = "import sys, exactvol.cli.main; print(*{'numpy', 'sympy', 'rich', 'proofs_check'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@posix
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*EXACTVOL, "knapsack-dual", "1"], stdout=writer, stderr=subprocess.PIPE)
    assert (result.returncode, result.stderr) == (141, b"")


@posix
def test_progress_shows_and_ctrl_c_ends_the_work():
    process = subprocess.Popen(
        [*EXACTVOL, "knapsack-dual", *map(str, long_weights(50))],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert b"half sums" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT
    assert b"Traceback" not in process.stderr.read()


@posix
def test_a_cap_on_memory_gives_a_refusal_and_not_an_abort(exactvol_command):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (600 * 10**6,) * 2)

    words = ["knapsack-dual", *[1] * 5, "--method", "paper", "--eps", "1/2"]
    assert "M = 8000" in exactvol_command(*words, code=2, preexec_fn=cap).stderr


def test_work_of_unknown_size_stops_at_its_budget():
    cube = [[side * (i == j) for j in range(40)] for i, side in product(range(40), (1, -1))]
    with exactvol.limits(seconds=0.3), pytest.raises(exactvol.LimitError, match="outgrew its time"):
        exactvol.halfspace_volume(cube, [1] * 80, method="engine")


def test_work_of_unknown_size_stops_at_its_memory(exactvol_command):
    cube = [[side * (i == j) for j in range(40)] for i, side in product(range(40), (1, -1))]
    text = json.dumps({"A": cube, "b": [1] * 80})
    words = ["volume", "-", "--method", "engine", "--max-memory", "30M"]
    assert "memory limit" in exactvol_command(*words, input=text, code=2).stderr
