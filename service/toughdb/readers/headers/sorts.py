"""Check that the cells under a header are of the sort that its claim implies."""

import re
from collections.abc import Iterator, Sequence

from toughdb.readers.findings import quote
from toughdb.readers.formats.grid import Broken, Cell, text_of
from toughdb.readers.headers.column_names import MAPPED, WEAK, Claim, is_known
from toughdb.readers.kinds import Kind
from toughdb.readers.values.dates import parse_date
from toughdb.readers.values.printed import parse_printed
from toughdb.readers.values.texts import choice_of, is_empty
from toughdb.readers.values.units import is_unit
from toughdb.readers.vocabulary import ANSWERS, ROOM_TEMPERATURE, SENTENCE_WORDS, fold

_DIGIT_FIRST = re.compile(r"\W*\d")
_TRACE = re.compile(r"\s*(?:[<≤]\s*[\d.,]+|0?[.,]\d+|0|[\d.,]+e-\d+)\s*", re.IGNORECASE)
_PROSE_WORDS = 5
_SAMPLE_ROWS = 500


class Body:
    """The rows under a heading, down to the next heading. A sound column is judged by its first value."""

    def __init__(self, rows: Sequence[Sequence[Cell]] = (), start: int = 0) -> None:
        self._rows = rows
        self._start = start
        self._misfits: dict[tuple[int, Claim], str | None] = {}

    def misfit(self, position: int, claim: Claim, kind: Kind) -> str | None:
        """What the column holds instead, where none of its cells is of the claim's sort.

        One cell of the right sort keeps the claim, and the others are then faults, so that no value is lost.
        """
        column = claim.column
        if claim.rank == MAPPED or column.type == "text":
            return None
        # To pass over an outcome that is not understood would count its tests as cleavage.
        if column.type == "choice" and (claim.rank < WEAK or (column.name,) in kind.required):
            return None
        key = position, claim
        if key not in self._misfits:
            self._misfits[key] = self._judge(position, claim)
        return self._misfits[key]

    def is_prose(self, position: int) -> bool:
        """Whether a column holds sentences alone."""
        cells = self._cells(position)
        return _is_sentence(next(cells, "")) and all(map(_is_sentence, cells))

    def count_distinct(self, position: int) -> int:
        """How many different values the first rows have in a column."""
        rows = self._rows[self._start : self._start + _SAMPLE_ROWS]
        return len({row[position] for row in rows if position < len(row) and not is_empty(row[position])})

    def _judge(self, position: int, claim: Claim) -> str | None:
        column = claim.column
        found: dict[Cell, None] = {}
        count = 0
        for cell in self._cells(position):
            if cell not in found and _fits(cell, claim):
                return None
            found[cell] = None
            count += 1
        texts = [text_of(cell) for cell in found]
        if not texts:
            return None
        if all(map(_is_answer, texts)):
            return f"yes or no, such as {quote(texts[0])}"
        # A single odd cell is more likely a slip than a sign of another quantity, unless all around it is text.
        vague = claim.rank >= WEAK and column.type != "number"
        if count == 1 and not vague and self._has_numbers():
            return None
        if column.type == "number" and all(map(_is_bit, found)):
            return "only 0 and 1" if len(found) == 2 else None
        if column.type == "name":
            if texts == ["0"]:
                return None
            if _TRACE.fullmatch(texts[0]):
                return f"amounts, such as {quote(texts[0])}"
        sort = {"number": "no number", "date": "no date"}.get(column.type, f"no known {column.name}")
        return f"{sort}, but cells such as {quote(texts[0])}"

    def _has_numbers(self) -> bool:
        first = self._rows[self._start : self._start + 1]
        return any(_DIGIT_FIRST.match(text_of(cell)) for row in first for cell in row)

    def _cells(self, position: int) -> Iterator[Cell]:
        seen: set[Cell] = {""}
        for index in range(self._start, len(self._rows)):
            row = self._rows[index]
            cell = row[position] if position < len(row) else ""
            if cell == "" or is_empty(cell):
                continue
            if cell not in seen and _is_heading(row):
                return
            seen.add(cell)
            yield cell


def _fits(cell: Cell, claim: Claim) -> bool:
    text, column = text_of(cell), claim.column
    if isinstance(cell, Broken):
        return True
    if column.type == "number":
        if _is_bit(cell):
            return (column.least or 0) <= 1 and not claim.doubtful
        if not isinstance(cell, str) or _DIGIT_FIRST.match(text) or parse_printed(text):
            return True
        return (column.room is not None and fold(text) in ROOM_TEMPERATURE) or fold(text) in ("nan", "inf")
    if column.type == "date":
        return bool(parse_date(text))
    if column.type == "choice":
        return choice_of(text, column) is not None
    # Among the elements, a bare N is nitrogen and no n°.
    if column.name == "specimen" and claim.rank >= WEAK and _TRACE.fullmatch(text):
        return False
    # A capsule may be named Y, and "yes" may be all that a table says of a condition.
    return column.name == "condition" or len(text) < 2 or not _is_answer(text)


def _is_answer(text: str) -> bool:
    return fold(text) in ANSWERS


def _is_bit(cell: Cell) -> bool:
    return cell in ("0", "1", 0.0, 1.0)


def _is_sentence(cell: Cell) -> bool:
    words = text_of(cell).lower().split()
    return len(words) >= _PROSE_WORDS and not SENTENCE_WORDS.isdisjoint(words)


def _is_heading(row: Sequence[Cell]) -> bool:
    if not all(isinstance(cell, str) and not _DIGIT_FIRST.match(cell) for cell in row):
        return False
    texts = [text for text in map(text_of, row) if text.strip()]
    known = sum(is_known(text) and not is_unit(text) for text in texts)
    return known > 1 and 2 * known > len(texts)
