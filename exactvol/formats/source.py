"""One input file as text: the only place that opens, sizes and decodes what users bring."""

import codecs
import os
import re
import sys
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from pathlib import PurePath

from exactvol.budget import Cost, paced, require, tick
from exactvol.errors import InputError, option
from exactvol.formats.archive import READING as READING
from exactvol.formats.packed import array_text, gunzip, refuse_binary
from exactvol.formats.workbook import NEVER_CALCULATED, PLACEHOLDER, workbook_text
from exactvol.numerals import MINUS_SIGNS, excerpt, parse_number

# What is read within these stays well inside the default 2 GB.
MAX_BYTES = 50_000_000
MAX_NUMBERS = 3_000_000
MAX_TOTAL_BITS = 1_000_000_000
# One elimination in this dimension already takes the default time.
MAX_DIMENSION = 2_000
# Translating this many takes a few hundredths of a second.
CHARACTERS_PER_TICK = 500_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a"))
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "))
# Each byte as a delimiter, a space or anything else.
_CUTS = bytes(ord("," if byte in b"\r\n\t,;|\x1b" else " " if byte in b" \v\f" else "x") for byte in range(256))
_FOUR_BYTES = re.compile(rb"[\xf0-\xf4]")


@dataclass
class Source:
    """A file's name and text, and notes on whatever was skipped or assumed while reading it."""

    name: str
    text: str
    notes: list[str] = field(default_factory=list)
    format: str = ""  # set by unpacking for a workbook or an array, and otherwise by whoever reads the text
    _bits: int = 0

    @property
    def endings(self) -> list[str]:
        return [ending for ending in PurePath(self.name.lower()).suffixes if ending != ".gz"] or [""]

    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, with their numbers."""
        return [(i, line) for i, line in enumerate(paced(self.text.split("\n"), READING), 1) if line.strip()]

    def words(self) -> list[tuple[int, str]]:
        """Each word before a #, with the number of its line."""
        return [(i, word) for i, line in paced(self.lines(), READING) for word in line.partition("#")[0].split()]

    def count(self, line: int | str, text: str) -> int:
        """A number of rows or columns, or a position among them."""
        if not re.fullmatch(r"\d{1,9}", text, re.ASCII):
            raise self.error(line, f"expected a count or a position, and found {excerpt(text)!r}")
        return int(text)

    def error(self, line: int | str, cause: str) -> InputError:
        """A refusal that names the file and the line, or a place described in words."""
        return InputError(f"{self.name}, {f'line {line}' if isinstance(line, int) else line}: {cause}")

    def note(self, remark: str) -> None:
        """Record something the user should know about how the file was read."""
        self.notes.append(f"{self.name}: {remark}")

    def number(self, line: int | str, text: str) -> Fraction:
        """One exact number. Short texts can spell long numbers, so their total size is limited too."""
        tick(READING)
        if text == PLACEHOLDER and self.format == "xlsx":
            raise self.error(line, NEVER_CALCULATED)
        try:
            value = parse_number(text)
        except InputError as error:
            raise self.error(line, str(error)) from None
        self._bits += value.numerator.bit_length() + value.denominator.bit_length()
        if self._bits > MAX_TOTAL_BITS:
            raise self.error(line, f"the numbers pass the limit of {MAX_TOTAL_BITS:,} bits; rescale them")
        return value

    def check_dimension(self, line: int | str, dimension: int) -> None:
        """Refuse a dimension that no method could handle."""
        if dimension > MAX_DIMENSION:
            raise self.error(line, f"dimension {dimension:,} is past the limit of {MAX_DIMENSION:,}")


def open_source(path: str | os.PathLike[str], sheet: str | int | None = None) -> Source:
    """Read a file, or standard input for `-`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give the path of a file, not {type(path).__name__}")
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}; check the path") from None
    return decode(name, data, sheet)


def _within_limit(name: str, data: bytes) -> bytes:
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is past the limit of {MAX_BYTES // 10**6} MB, packed or not; remove redundant rows")
    return data


def decode(name: str, data: bytes, sheet: str | int | None = None) -> Source:
    """A file's bytes as text: unpacked, and with a workbook or an array written out as CSV."""
    if _within_limit(name, data).startswith(b"\x1f\x8b"):
        data = _within_limit(name, gunzip(name, data, MAX_BYTES + 1))
    if data.startswith(b"PK\x03\x04"):
        book = workbook_text(name, data, sheet, MAX_BYTES, MAX_NUMBERS)
        notes = [f"{name}: {note}" for note in book.notes]
        return replace(_text(name, book.text.encode()), format=book.format, notes=notes)
    refuse_binary(name, data)
    if sheet is not None:
        raise InputError(f"{name} is no .xlsx or .ods workbook, so it has no sheets; leave out {option('sheet')}")
    if data.startswith(b"\x93NUMPY"):
        return replace(_text(name, array_text(name, data, MAX_NUMBERS).encode()), format="npy")
    return _text(name, data)


def _require_room(data: bytes) -> None:
    """Text is copied, and cut into lines and cells, in single steps that no limit can interrupt."""
    cuts = data.translate(_CUTS)
    # One emoji makes every character of a string take four bytes. A piece is a string and its place in a list.
    wide = 1 if data.isascii() else 4 if _FOUR_BYTES.search(data) else 2
    memory = 3 * wide * len(data) + 60 * (cuts.count(b"x ") + cuts.count(b"x,")) + 16 * cuts.count(b",")
    del cuts
    require(Cost(0, memory), READING, "remove redundant rows and text")


def _text(name: str, data: bytes) -> Source:
    """Text with plain line ends, spaces and minus signs, whatever encoding it was saved in."""
    _require_room(data)
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits, so a wrong guess can garble a label but never a number.
        text = data.decode(encoding or "cp1252", errors="replace")
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # colours, in output copied from a terminal
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    tick(READING)
    plain, starts = MINUS_SIGNS | _INVISIBLE | _SPACES, paced(range(0, len(text), CHARACTERS_PER_TICK), READING)
    source = Source(name, "".join(text[start : start + CHARACTERS_PER_TICK].translate(plain) for start in starts))
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", source.text):
        line = source.text.count("\n", 0, control.start()) + 1
        if text.startswith("ply") or name.lower().endswith(".stl"):
            raise source.error(
                line, "this is a binary PLY or STL mesh, which need not be convex; export its vertices as CSV"
            )
        raise source.error(line, "this is not text, gzip, .xlsx, .ods or .npy; unpack it, or export it as CSV")
    if not source.text.strip():
        raise source.error(1, "the file is empty")
    numbers = paced(re.finditer(r"\d[\d./eE+-]*", text), READING)
    if len(data) > 2 * MAX_NUMBERS and any(islice(numbers, MAX_NUMBERS, None)):
        raise InputError(f"{name} is past the limit of {MAX_NUMBERS:,} numbers; remove redundant rows")
    return source
