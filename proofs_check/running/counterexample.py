"""A failing instance as a file of readable rationals, and its replay."""

import hashlib
import json
from contextlib import nullcontext
from pathlib import Path

from exactvol.budget import one_call
from exactvol.errors import InputError
from exactvol.formats.atomic import replace_files
from exactvol.formats.source import open_source
from proofs_check.language.instances import decode
from proofs_check.language.records import required
from proofs_check.running.checking import Data, first_failure
from proofs_check.running.registry import OwnFile, find
from proofs_check.running.stored import load_marked, mark

FORMAT = "exactvol-counterexample"


def save(folder: Path, claim: str, seed: int, failure: Data, own: OwnFile | None) -> Path:
    """Write the file. Its name comes from the instance, so a different counterexample is never replaced."""
    data = mark(FORMAT) | {"claim": claim, "claims_file": own and own.name, "seed": seed} | failure
    path = folder / f"{claim}-{hashlib.sha256(json.dumps(failure['instance']).encode()).hexdigest()[:8]}.json"
    folder.mkdir(parents=True, exist_ok=True)
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    replace_files({path: f"{{\n{lines}\n}}\n".encode()})
    return path


def replay(path: str, own: OwnFile | None) -> Data:
    """Check the stored instance again. A file never names code to run: only `own` does."""
    data = load_marked(open_source(path).text, FORMAT, path)
    if not isinstance(data.get("claim"), str) or not isinstance(data.get("instance"), dict):
        raise InputError(f"{path} needs a 'claim' and an 'instance'")
    if data.get("claims_file") and not own:
        raise InputError(f"{path} is about a claim of your own; add --claims {data['claims_file']}")
    claim = find(data["claim"], own).claim
    try:
        instance = decode(data["instance"])
        needed = {name for function in (claim.conclusion, *claim.given.values()) for name in required(function)}
        if missing := needed - set(instance):
            raise InputError(f"it has no value for {', '.join(sorted(missing))}")
        if broken := claim.broken_hypotheses(instance):
            raise InputError(f"it breaks the hypothesis {broken[0]}")
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise InputError(f"{path}: the instance does not fit {claim.id}: {error}") from None
    # An edited file can ask anything of the judges. One's own claims have the limits of their own calls.
    with nullcontext() if own else one_call():
        failure = first_failure(claim.checks(instance))
    return {
        "id": claim.id,
        "status": "failed" if failure else "holds",
        "instance": data["instance"],
        "failure": failure,
    }
