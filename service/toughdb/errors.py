"""Errors that a user can act on. Fronts show them without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass


class ToughdbError(Exception):
    """An operation failed. The message gives the cause and the remedy."""


class NotFoundError(ToughdbError):
    """Nothing stored has the name that was given."""


class UnavailableError(ToughdbError):
    """The database cannot be reached, or failed for a cause that is not in the request."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, what was found, and what to do."""

    file: str
    problem: str
    remedy: str
    sheet: str | None = None
    row: int | None = None
    """As an editor or a spreadsheet numbers it, from 1."""
    column: str | None = None
    """The header as the file spells it."""
    awaits_other_file: bool = False
    """The row would load once another file has, as a reading does after its specimen."""

    def __str__(self) -> str:
        place = [self.file]
        if self.sheet is not None:
            place.append(f"sheet {self.sheet}")
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.problem}. {self.remedy}."


class InputError(ToughdbError):
    """The input was refused, and nothing was stored. `faults` lists every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        count = f"{len(self.faults)} fault{'' if len(self.faults) == 1 else 's'}"
        return "\n".join([*map(str, self.faults), f"Refused for {count}. Nothing was stored."])
