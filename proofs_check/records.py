"""The records that `claim` takes as `errata` and `settled`, under the name that users' files import."""

from proofs_check.language.records import Erratum, Settled

__all__ = ["Erratum", "Settled"]
