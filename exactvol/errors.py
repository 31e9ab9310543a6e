"""Every way the library refuses. A message names the cause, and the way out in the caller's own terms."""

from contextvars import ContextVar
from typing import Any

on_command_line = ContextVar("on_command_line", default=False)


class ExactVolError(Exception):
    """Base of every refusal."""


class InputError(ExactVolError, ValueError):
    """The input is malformed, or outside the hypotheses of the method asked for."""


class UnboundedError(InputError):
    """The set is unbounded, so it has no volume."""


class LimitError(ExactVolError):
    """The work needs more time or memory than the limits allow.

    `reached` is the best `Enclosure` found on the way or, if an estimate was asked for, the best `Estimate`; or None.
    """

    reached: Any = None

    def __str__(self) -> str:
        return "; ".join(filter(None, self.args))

    def with_advice(self, instead: str, reached: object = None) -> "LimitError":
        """The same refusal with another way out. The arguments are the cause, that way, and any others."""
        error = LimitError(self.args[0], instead, *self.args[2:])
        error.reached = reached
        return error


def spelt(command: str, python: str) -> str:
    """Whichever wording the caller can use."""
    return command if on_command_line.get() else python


def option(name: str, value: str | bool | None = None) -> str:
    """An option as the caller would give it: `--first-column index`, or `first_column='index'`."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return spelt(f"--{flag}" if value else f"--no-{flag}", f"{name}={value}")
    return spelt(f"--{flag}", f"{name}=") if value is None else spelt(f"--{flag} {value}", f"{name}={value!r}")
