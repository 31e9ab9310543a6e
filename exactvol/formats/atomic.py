"""Writing files so that a kill or a full disk leaves the old ones whole."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from exactvol.errors import ExactVolError


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, and only then rename them, in the order given."""
    drafts = {path: path.with_name(f".{path.name}.exactvol-draft") for path in contents}
    try:
        for path, draft in drafts.items():
            draft.unlink(missing_ok=True)
            with open(draft, "xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise ExactVolError(f"cannot write {path}: {error.strerror}; check the folder and the free space") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
