"""Finding claims: the built-in ones by id or by section, and a user's own from a Python file."""

import hashlib
import re
import sys
import traceback
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import exactvol
from exactvol.errors import InputError
from proofs_check.language.records import Claim, Hypotheses

if TYPE_CHECKING:
    from proofs_check.prover.theorems import Theorem

# Each group's folder under `claims`, and its modules in the order of the paper.
GROUPS = {
    "section-1": ("s1_introduction", ["main_theorem"]),
    "section-3": ("s3_knapsack_dual", ["approximation", "series", "overlap", "algorithm"]),
    "section-4": ("s4_two_balls", ["convolution", "algorithm", "error"]),
    "section-5": ("s5_hardness", ["problem", "plates", "cover", "count"]),
    "section-6": ("s6_k_balls", ["error", "algorithm"]),
    "section-7": ("s7_few_vertices", ["algorithm"]),
    "ours": (
        "ours",
        [
            "formulas",
            "special_shapes",
            "ball_in_box",
            "engine",
            "walks",
            "bounds",
            "transforms",
            "laplace_terms",
            "laplace_rounding",
            "sampling",
            "sampling_frames",
            "sampling_weights",
            "certificates",
        ],
    ),
    "cross": ("cross", ["agreement", "high_dimensions"]),
}


class OwnFile(NamedTuple):
    """A user's claims as source text, which can travel to a worker on another machine."""

    name: str
    text: str

    @classmethod
    def read(cls, path: str) -> "OwnFile":
        try:
            return cls(path, Path(path).read_text(encoding="utf-8-sig"))
        except (OSError, UnicodeDecodeError) as error:
            raise InputError(f"cannot read the claims in {path}: {error}") from None


class Entry(NamedTuple):
    """A claim, its group, what the paper assumes throughout that section, and a user's own proof of it."""

    claim: Claim
    group: str
    standing: Hypotheses
    own_proof: "Theorem | None" = None

    @property
    def origin(self) -> str:
        return "paper" if self.group.startswith("section") else "yours" if self.group == "yours" else "ours"


def _claims_in(module: ModuleType) -> list[Claim]:
    return [value for value in vars(module).values() if isinstance(value, Claim)]


def stated() -> list["Theorem"]:
    """A file with no proof must not pay for loading z3."""
    return list(getattr(sys.modules.get("proofs_check.prover.theorems"), "STATED", ()))


def _own_entries(own: OwnFile) -> list[Entry]:
    module = sys.modules["own_claims"] = ModuleType("own_claims")
    earlier = len(stated())
    try:
        exec(compile(own.text, own.name, "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == own.name]
        place = f"{own.name}, line {lines[-1]}" if lines else own.name
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
    if not (found := _claims_in(module)):
        raise InputError(f"{own.name} states no claim; decorate a function with @claim(...)")
    proofs: dict[str, Theorem] = {}
    for theorem in stated()[earlier:]:
        if theorem.claim and not theorem.proof.__module__.startswith("proofs_check."):
            place = f"{own.name}, line {theorem.proof.__code__.co_firstlineno}"
            if theorem.claim not in (ids := [claim.id for claim in found]):
                raise InputError(f"{place}: this file has no claim {theorem.claim!r} to prove, only {', '.join(ids)}")
            if proofs.setdefault(theorem.claim, theorem) is not theorem:
                raise InputError(f"{place}: {theorem.claim} has a proof already; keep one")
    return [Entry(claim, "yours", {}, proofs.get(claim.id)) for claim in found]


@cache
def catalogue(own: OwnFile | None = None) -> dict[str, Entry]:
    """Every claim by its id."""
    entries = [
        Entry(claim, group, getattr(import_module(f"proofs_check.claims.{folder}"), "STANDING", {}))
        for group, (folder, names) in GROUPS.items()
        for name in names
        for claim in _claims_in(import_module(f"proofs_check.claims.{folder}.{name}"))
    ]
    result: dict[str, Entry] = {}
    for entry in entries + (_own_entries(own) if own else []):
        if not re.fullmatch(r"\w[\w.-]*", entry.claim.id) or result.setdefault(entry.claim.id, entry) is not entry:
            raise InputError(f"the id {entry.claim.id!r} is taken, or is not letters, digits, dots and dashes")
    return result


def find(name: str, own: OwnFile | None = None) -> Entry:
    """One claim. `Lemma 4.8` and `4.8` name it as well as `lemma-4.8`."""
    entries, wanted = catalogue(own), re.sub(r"[\s_]+", "-", name.strip().lower())
    for key, entry in entries.items():
        if key in (name, wanted) or ("." in wanted and key.endswith(f"-{wanted}")):
            return entry
    number = wanted.rpartition("-")[2]
    nearest = [key for key in entries if "." in number and key.endswith(f"-{number}")]
    nearest += get_close_matches(wanted, [*entries, *GROUPS], cutoff=0.4)
    hint = f"did you mean {' or '.join(dict.fromkeys(nearest[:2]))}? " if nearest else ""
    raise InputError(f"there is no claim {name!r}; {hint}`proofs-check list` shows them all")


def select(names: Sequence[str], own: OwnFile | None = None) -> list[Entry]:
    """The named claims and groups, in catalogue order. No names means all, or all of one's own."""
    entries, chosen = catalogue(own), set()
    for name in names or (["yours"] if own else GROUPS):
        pattern = "section-.*" if name.lower() == "paper" else f"(section-)?{re.escape(name.lower())}"
        members = {key for key, entry in entries.items() if re.fullmatch(pattern, entry.group)}
        chosen |= members or {find(name, own).claim.id}
    return [entry for key, entry in entries.items() if key in chosen]


@cache
def code_fingerprint(own: OwnFile | None = None) -> str:
    """A short hash of all the code that decides a result."""
    digest = hashlib.sha256(own.text.encode() if own else b"")
    for root in (Path(exactvol.__file__).parent, Path(__file__).parent.parent):
        for path in sorted(root.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
