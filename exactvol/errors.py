"""Every way the library refuses. A message names the cause and the way out."""


class ExactVolError(Exception):
    """Base of every refusal."""


class InputError(ExactVolError, ValueError):
    """The input is malformed, or outside the hypotheses of the method asked for."""


class UnboundedError(InputError):
    """The set is unbounded, so it has no volume."""


class LimitError(ExactVolError):
    """The work needs more time or memory than the limits allow."""

    def __str__(self) -> str:
        return "; ".join(filter(None, self.args))

    def with_advice(self, instead: str) -> "LimitError":
        """The same refusal with another way out. The arguments are the cause, that way, and any others."""
        return LimitError(self.args[0], instead, *self.args[2:])
