"""The mark that opens every stored file: its format's name and version."""

import json
from typing import Any

from exactvol.errors import InputError

# The version that this release writes. A later one must still open every version listed in its docs.
VERSIONS = {"exactvol-counterexample": 1, "exactvol-results": 1, "exactvol-run": 1, "exactvol-data": 1}


def mark(name: str) -> dict[str, Any]:
    return {"format": name, "format_version": VERSIONS[name]}


def load_marked(text: str | bytes, name: str, path: object) -> dict[str, Any]:
    """The JSON object in `text`, if it is of this format and of a version that this release reads."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not an {name} file: {error}") from None
    if not isinstance(data, dict) or data.get("format") != name:
        raise InputError(f"{path} is not an {name} file; give another path")
    if data.get("format_version") != VERSIONS[name]:
        raise InputError(
            f"{path} has format version {data.get('format_version')!r}, and this release reads version "
            f"{VERSIONS[name]}; upgrade exactvol to open it"
        )
    return data
