"""A printed formula in ASCII, for files that other programs read."""

import re
import unicodedata

from proofs_check.prover.layout import LOWERED, RAISED

SIGNS = str.maketrans({
    "⇒": "=>", "⇔": "<=>", "⇎": "xor", "≠": "!=", "≤": "<=", "≥": ">=", "≪": "<<", "−": "-", "±": "+-", "·": "*",
    "‖": "||", "…": "...", "′": "'", "ℤ": "Z", "↦": "|->", "∈": "in", "∉": "not in", "∖": "minus", "√": "sqrt ",
    "∞": "infinity", "∩": "meet", "∪": "union", "⋃": "Union", "∫": "Integral", "Σ": "Sum", "⌈": "ceil(", "⌉": ")",
    "⟨": "<", "⟩": ">", "\N{COMBINING CIRCUMFLEX ACCENT}": "hat", "λ": "lambda",
})  # fmt: skip


def _spelt(character: str) -> str:
    """A Greek letter by its name. Any other, which only a user's own names can bring, by its number."""
    if found := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        return found[2].lower() if found[1] == "SMALL" else found[2].title()
    return character.encode("ascii", "backslashreplace").decode()


def _script(mark: str, body: str) -> str:
    return f"{mark}{body}" if len(body) == 1 else f"{mark}({body})"


def in_ascii(text: str) -> str:
    for mark, small in (("_", LOWERED), ("^", RAISED)):
        plain = str.maketrans({script: character for character, script in small.items()})
        pieces = re.split(f"([{''.join(small.values())}]+)", text)
        text = "".join(_script(mark, piece.translate(plain)) if i % 2 else piece for i, piece in enumerate(pieces))
    return re.sub(r"[^\x00-\x7f]", lambda found: _spelt(found[0]), text.translate(SIGNS))
