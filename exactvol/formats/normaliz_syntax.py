"""The spellings of Normaliz's input: plain, transposed, sparse and bracketed matrices, and constraints."""

import re
from fractions import Fraction

from exactvol.errors import InputError
from exactvol.formats.source import MAX_NUMBERS, Source
from exactvol.numerals import excerpt

Row = list[Fraction]

_TOKEN = re.compile(r"\s*([<>]=?|[=~\[\],;:]|[^\s<>=~\[\],;:]+)")
_TERM = re.compile(r"\s*([+-]?)\s*(\d[\d./]*(?:[eE][+-]?\d+)?|\.\d+)?\s*(?:\*?\s*x\s*\[\s*(\d+)\s*\])?\s*")


class Scanner:
    """The words of a file, one after another. `dimension` is None while `amb_space auto` has not settled it."""

    def __init__(self, source: Source) -> None:
        self.source, self.position, self.line, self.numbers = source, 0, 1, 0
        self.text = re.sub(r"/\*.*?(\*/|\Z)", self._blanked, source.text, flags=re.DOTALL)
        self.dimension: int | None = None

    def _blanked(self, comment: re.Match[str]) -> str:
        if not comment[1]:
            raise self.source.error(self.source.text.count("\n", 0, comment.start()) + 1, "this comment has no */")
        return " " + "\n" * comment[0].count("\n")

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line, cause)

    def peek(self) -> str:
        found = _TOKEN.match(self.text, self.position)
        return found[1] if found else ""

    def _advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def word(self) -> str:
        if not (found := _TOKEN.match(self.text, self.position)):
            raise self.error("the file ends in the middle of an item; it may have been cut short")
        self._advance(found.end())
        return found[1]

    def accept(self, *words: str) -> bool:
        return self.peek() in words and bool(self.word())

    def count(self) -> int:
        word = self.word()
        return self.source.count(self.line, word)

    def number(self) -> Fraction:
        word = self.word()
        return self.source.number(self.line, word)

    def width(self, extra: int) -> int:
        """The length of a row that has this many more entries than the space has dimensions."""
        if self.dimension is None:
            raise self.error("amb_space auto needs a matrix in brackets first; give the dimension as a number")
        return self.dimension + extra

    def zeros(self, width: int) -> Row:
        """A row to fill in. A short text can ask for very many of them."""
        self.numbers += width + 1
        if self.numbers > MAX_NUMBERS:
            raise self.error(f"the matrices pass the limit of {MAX_NUMBERS:,} numbers; remove redundant rows")
        return [Fraction(0)] * width

    def unit(self, width: int, index: int) -> Row:
        row = self.zeros(width)
        row[self._index(index, width)] = Fraction(1)
        return row

    def _index(self, index: int, width: int) -> int:
        if not 1 <= index <= width:
            raise self.error(f"there is no coordinate {index}; they are 1 to {width}")
        return index - 1

    def _sparse(self, width: int) -> Row:
        row = self.zeros(width)
        while not self.accept(";"):
            first, _, last = self.word().partition("..")
            start, stop = (self._index(self.source.count(self.line, end), width) for end in (first, last or first))
            if not self.accept(":") or stop < start:
                raise self.error("write a sparse row as index:value ... and end it with a semicolon")
            row[start : stop + 1] = [self.number()] * (stop + 1 - start)
        return row

    def _bracketed(self) -> Row:
        row = []
        while not self.accept("]"):
            row.append(self.number())
            self.accept(",", ";")
        return row

    def _checked(self, rows: list[Row], extra: int) -> list[Row]:
        if self.dimension is None and rows:
            self.set_dimension(len(rows[0]) - extra)
        if wrong := [row for row in rows if len(row) != self.width(extra)]:
            raise self.error(f"a row has {len(wrong[0])} entries, and amb_space asks for {self.width(extra)}")
        return rows

    def set_dimension(self, dimension: int) -> None:
        if dimension < 1:
            raise self.error("amb_space must be 1 or more")
        self.source.check_dimension(self.line, dimension)
        self.dimension = dimension

    def vector(self) -> Row:
        if self.accept("["):
            return self._checked([self._bracketed()], 0)[0]
        if self.accept("unit_vector"):
            return self.unit(self.width(0), self.count())
        return self._sparse(self.width(0)) if self.accept("sparse") else [self.number() for _ in range(self.width(0))]

    def matrix(self, extra: int) -> list[Row]:
        if self.accept("unit_matrix"):
            return [self.unit(self.width(extra), j + 1) for j in range(self.width(extra))]
        transposed, rows = self.accept("transpose"), []
        if self.accept("["):
            while self.accept("["):
                rows.append(self._bracketed())
                self.accept(",", ";")
            if not self.accept("]") or len(set(map(len, rows))) > 1:
                raise self.error("write a matrix in brackets as [[1, 2], [3, 4]], with rows of one length")
        else:
            count, sparse = self.count(), self.accept("sparse")
            height, width = (self.width(extra), count) if transposed else (count, self.width(extra))
            rows = [
                self._sparse(width) if sparse else [self.number() for _ in self.zeros(width)] for _ in range(height)
            ]
        return self._checked([list(column) for column in zip(*rows)] if transposed else rows, extra)

    def constraints(self, extra: int) -> list[tuple[str, Row]]:
        """Each as a relation, and a row (a, c) for which a·x + c is ≥ 0 or = 0."""
        count, symbolic, width, found = self.count(), self.accept("symbolic"), self.width(extra), []
        for _ in range(count):
            if symbolic:
                relation, row = self._symbolic(width)
            else:
                row = [self.number() for _ in self.zeros(width)]
                relation = self._relation(self.word())
                row.append(-self.number())
            found.append(("=" if relation == "=" else ">=", [-x for x in row] if relation == "<=" else row))
        return found

    def _relation(self, sign: str) -> str:
        if sign in ("<", ">"):
            raise self.error(f"Normaliz moves a strict inequality ({sign}) by 1, for lattice points; write {sign}=")
        if sign == "~":
            raise self.error("a congruence (~) is about lattice points, and we measure polytopes; remove it")
        if sign not in ("<=", ">=", "="):
            raise self.error(f"expected <=, >= or =, and found {excerpt(sign)!r}")
        return sign

    def _symbolic(self, width: int) -> tuple[str, Row]:
        end = self.text.find(";", self.position)
        parts = re.split(r"([<>]=?|[=~])", self.text[self.position : max(end, 0)])
        self._advance(max(end + 1, self.position))
        if len(parts) != 3:
            raise self.error("write a constraint like 2x[1] - x[2] <= 3; with one relation and a semicolon")
        row = self.zeros(width + 1)
        relation = self._relation(parts[1])
        for text, side in ((parts[0], 1), (parts[2], -1)):
            position = 0
            while position < len(text) or not position:
                term = _TERM.match(text, position)
                if not term or not (term[2] or term[3]) or (position and not term[1]):
                    raise self.error(f"{excerpt(text.strip())!r} is not a sum of terms like 2x[1]")
                index = self._index(self.source.count(self.line, term[3]), width) if term[3] else width
                row[index] += side * self.source.number(self.line, term[1] + (term[2] or "1"))
                position = term.end()
        return relation, row
