"""What both commands share at the terminal: progress, and how a run ends."""

import gc
import os
import signal
import sys
from time import monotonic
from typing import NoReturn

import click

from exactvol.errors import ExactVolError

# Quick work shows nothing. After that a terminal's line should look alive, and a log should stay short.
QUIET_SECONDS, TERMINAL_SECONDS, LOG_SECONDS = 1, 0.2, 5


class Progress:
    """A status line on standard error once work has lasted a second; in a log, a line every few seconds."""

    def __init__(self) -> None:
        self._start = monotonic()
        self._next = self._start + QUIET_SECONDS
        self._width = 0

    def __call__(self, work: str, share: float | None) -> None:
        if (now := monotonic()) < self._next:
            return
        text = f"{work}: {'' if share is None else f'{share:.0%}, '}{now - self._start:.0f} s"
        live = sys.stderr.isatty()
        self._next = now + (TERMINAL_SECONDS if live else LOG_SECONDS)
        click.echo(f"\r{text:{self._width}}" if live else text, err=True, nl=not live)
        self._width = len(text) if live else 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *error: object) -> None:
        """Wipe the line before anything else is printed."""
        if self._width:
            click.echo(f"\r{'':{self._width}}\r", err=True, nl=False)


def interrupt_at_once() -> None:
    """Let Ctrl-C end the process even inside a long FLINT or GMP call, which Python's handler waits for."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def run_command(command: click.Command) -> NoReturn:
    """Exit 0 when done, 1 when a check failed, 2 on a refusal; never with a traceback for bad input."""
    # numpy's BLAS reserves address space for each core, and nothing here gains from its threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = command.main(standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        code = 2
    except click.Abort:
        code = 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 141
    except MemoryError:
        click.echo("error: out of memory; use a smaller input, or a machine with more", err=True)
        code = 2
    except (ExactVolError, OSError) as error:
        click.echo(f"error: {error}", err=True)
        code = 2
    gc.freeze()  # a last collection would take a tenth of a small command's time
    sys.exit(code or 0)


def emit(text: str) -> None:
    """Print a result. A closed pipe ends the process quietly, with the status a shell expects of that."""
    try:
        click.echo(text)
    except BrokenPipeError:
        os._exit(141)
