"""Collect the faults and notes of one sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from toughdb.errors import Fault
from toughdb.readers.reading import FileReading

_QUOTE_LENGTH = 60
_LISTED = 8


class Refusal(Exception):
    """A cell, a column or a file cannot be read. The caller knows the place, and makes a `Fault` of it."""

    def __init__(self, problem: str, remedy: str, row: int | None = None) -> None:
        super().__init__(problem, remedy, row)
        self.problem = problem
        self.remedy = remedy
        self.row = row


@dataclass(frozen=True)
class Findings:
    """Adds to a `FileReading`, naming the place."""

    reading: FileReading
    file: str
    sheet: str | None = None

    def fault(self, problem: str, remedy: str, row: int | None = None, column: str | None = None) -> None:
        self.reading.faults.append(Fault(self.file, problem, remedy, self.sheet, row, column))

    def refuse(self, refusal: Refusal) -> None:
        self.fault(refusal.problem, refusal.remedy, refusal.row)

    def note(self, text: str, rows: Sequence[int] = (), column: str | None = None) -> None:
        place = [self.file]
        if self.sheet is not None:
            place.append(f"sheet {self.sheet}")
        if rows:
            place.append(f"row{'s' if len(rows) > 1 else ''} {listed(map(str, rows))}")
        if column is not None:
            place.append(f"column {column}")
        self.reading.notes.append(f"{', '.join(place)}: {text}.")


def quote(text: str) -> str:
    """Found text, short and safe to print."""
    shown = "".join(c if c.isprintable() else " " for c in text.strip()[:_QUOTE_LENGTH])
    return f'"{shown}{"…" if len(text.strip()) > _QUOTE_LENGTH else ""}"'


def listed(items: Iterable[str], most: int = _LISTED) -> str:
    """The first few of a list, and a count of the rest."""
    every = list(items)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")
