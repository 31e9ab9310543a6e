"""The entries of docs/errata.md, from the claims' own records. Run this module on that file to refresh them."""

import sys
from pathlib import Path

from exactvol.formats.atomic import replace_files
from proofs_check.language.instances import instance_text
from proofs_check.running.checking import check_erratum, sides_text
from proofs_check.running.registry import catalogue

START, END = ("<!-- entries: python -m proofs_check.report.errata_page docs/errata.md -->\n", "<!-- end of entries -->")


def refreshed(page: str) -> str:
    """The page with fresh entries between its two marks."""
    entries = []
    for claim, _ in catalogue().values():
        for found in (check_erratum(claim, erratum) for erratum in claim.errata):
            entries.append(
                f"\n### {found['place']}\n\n"
                f"- **Printed:** {found['says']}\n"
                f"- **Counterexample:** `{instance_text(found['counterexample'])}`, where "
                f"`{sides_text(found['refutation']).removesuffix(' is false')}` is false.\n"
                f"- **Correction:** {found['correction']}\n"
                f"- **Damage:** {found['damage']}\n"
                f"- **Claim:** `{claim.id}`\n"
            )
    return page[: page.index(START)] + START + "".join(entries) + "\n" + page[page.index(END) :]


if __name__ == "__main__":
    path = Path(sys.argv[1])
    replace_files({path: refreshed(path.read_text(encoding="utf-8")).encode()})
