"""Collect the faults and notes of one sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from toughdb.errors import Across, Fault, place_of
from toughdb.faults import FaultCode, Option, Phrase, Want
from toughdb.readers.reading import FileReading, Note

_QUOTE_LENGTH = 60
_LISTED = 8


@dataclass(eq=False)
class Refusal(Exception):
    """A cell, a column or a file cannot be read. The caller knows the place, and makes a `Fault` of it."""

    code: FaultCode
    problem: str
    remedy: str
    row: int | None = None


# The commonest refusals. Each takes the problem, the remedy and perhaps a row.
unreadable = partial(Refusal, FaultCode.UNREADABLE_VALUE)
unreadable_file = partial(Refusal, FaultCode.UNREADABLE_FILE)
malformed = partial(Refusal, FaultCode.MALFORMED_TABLE)
too_large = partial(Refusal, FaultCode.TOO_LARGE)


@dataclass(frozen=True)
class Findings:
    """Adds to a `FileReading`, naming the place."""

    reading: FileReading
    file: str
    sheet: str | None = None

    def fault(
        self, code: FaultCode, problem: str, remedy: str, row: int | None = None, column: str | None = None
    ) -> None:
        self.refuse(Refusal(code, problem, remedy), row, column)

    def refuse(
        self, refusal: Refusal, row: int | None = None, column: str | None = None, *, row_only: bool = False
    ) -> None:
        """Add a fault. `row` serves where the refusal knows none."""
        said = self.file, refusal.problem, refusal.remedy, self.sheet, refusal.row or row, column
        self.reading.faults.append(Fault(*said, code=refusal.code, row_only=row_only))

    def note(self, text: str, rows: Sequence[int] = (), column: str | None = None) -> None:
        row = listed(map(str, rows)) if len(rows) > 1 else next(iter(rows), None)
        place = place_of(self.file, self.sheet, row, column)
        if len(rows) > 1 and (letters := [n.letters for n in rows if isinstance(n, Across)]):
            place = f"{place_of(self.file, self.sheet)}, columns {listed(letters)}"
        note = Note(place, ": ", text, ".")
        note.column = column
        self.reading.notes.append(note)


def quote(text: str) -> str:
    """Found text, short and safe to print."""
    shown = "".join(c if c.isprintable() else " " for c in text.strip()[:_QUOTE_LENGTH])
    return f'"{shown}{"…" if len(text.strip()) > _QUOTE_LENGTH else ""}"'


def listed(items: Iterable[str], most: int = _LISTED) -> str:
    """The first few of a list, and a count of the rest."""
    every = list(items)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def say_which(option: Option, name: str | None, one: str, other: str) -> Phrase:
    """The remedy where there are two readings."""
    return Phrase("Say which with ", Want(option, name, one), " or ", Want(option, name, other))
