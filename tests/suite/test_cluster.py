"""A real Dask scheduler and two workers, all on the loopback address."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack

from tests.conftest import PROOFS_CHECK
from tests.suite.test_runner import SWEEP, hold_the_sweep, lines_in, undisturbed_sweep, wait_for

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    from distributed import Client

    hold_the_sweep(tmp_path)
    with ExitStack() as stack:

        def start(*words, **options):
            process = stack.enter_context(subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL, **options))
            stack.callback(process.kill)
            return process

        dask, card, results = (
            [sys.executable, "-m", "dask"],
            tmp_path / "scheduler.json",
            tmp_path / "r.jsonl",
        )
        start(*dask, "scheduler", *ON_LOOPBACK, "--port", "0", "--scheduler-file", card)
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [start(*dask, "worker", address, *ON_LOOPBACK, "--no-nanny", "--nthreads", "2") for _ in range(2)]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        run = start(
            *PROOFS_CHECK,
            *SWEEP,
            "--scheduler",
            address,
            "--results",
            results,
            stdout=subprocess.PIPE,
            text=True,
        )
        wait_for(lambda: lines_in(results) > 6 and lines_in(tmp_path / "held"))
        (busy,) = [worker for worker in workers if worker.pid == int((tmp_path / "held").read_text())]
        busy.kill()
        at_the_kill = lines_in(results)
        (tmp_path / "hold").unlink()
        output = run.communicate(timeout=200)[0]
    assert run.returncode == 0
    assert at_the_kill < lines_in(results)
    assert output == undisturbed_sweep()


def test_no_scheduler_there(proofs_check):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "dask scheduler" in proofs_check("run", "lemma-3.7", "--scheduler", address, code=2).stderr
