"""Errors that a user can act on. Fronts show them without a traceback."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from toughdb.faults import FaultCode, Phrase, Want, Wording, reworded, wants_of
from toughdb.folding import Folded, fold_faults


class ToughdbError(Exception):
    """An operation failed. The message gives the cause and the remedy."""

    def worded(self, wording: Wording | None) -> str:
        """The message in a front's own terms."""
        return reworded(self.args[0], wording) if len(self.args) == 1 else str(self)


class NotFoundError(ToughdbError):
    """Nothing stored has the name that was given."""


class UnavailableError(ToughdbError):
    """The database cannot be reached, or failed for a cause that is not in the request."""


class Across(int):
    """The number of a sheet's column, where it stands for a row of a table that was turned upright."""

    letters: str
    rows: Mapping[str, int]
    """The sheet's row for each header."""

    @classmethod
    def of(cls, number: int, letters: str, rows: Mapping[str, int]) -> "Across":
        column = cls(number)
        column.letters, column.rows = letters, rows
        return column

    def cell(self, header: str | None) -> tuple[int | None, str]:
        """The row and the column in which the user sees this entry's value for a header."""
        return self.rows.get(header or ""), self.letters


def place_of(file: str, sheet: str | None, row: int | str | None = None, column: str | None = None) -> str:
    """Where something stands, as in "tests.xlsx, sheet A, row 2, column T". A text for `row` lists several."""
    if isinstance(row, Across):
        row, column = row.cell(column)
    parts = {"sheet": sheet, "rows" if isinstance(row, str) else "row": row, "column": column}
    return ", ".join([file, *(f"{name} {part}" for name, part in parts.items() if part is not None)])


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
    code: FaultCode = FaultCode.OTHER
    wants: tuple[Want, ...] = ()
    """The options that would settle it, taken from the remedy. Empty where only a change to the file can."""
    row_only: bool = False
    """The rest of its table could load without this row. If not, a whole column, table or file is at fault."""

    def __post_init__(self) -> None:
        # A cell is refused without knowing its header.
        wants = self.wants or wants_of(self.remedy)
        placed = (replace(w, name=w.name or self.column) if w.option == "unit" else w for w in wants)
        object.__setattr__(self, "wants", tuple(placed))
        if isinstance(self.row, Across):
            for name, value in zip(("row", "column"), self.row.cell(self.column), strict=True):
                object.__setattr__(self, name, value)

    def worded(self, wording: Wording | None) -> "Fault":
        """The same fault in a front's own terms."""
        return replace(self, problem=reworded(self.problem, wording), remedy=reworded(self.remedy, wording))

    def __str__(self) -> str:
        return _sentence(self)


def _sentence(fault: Fault | Folded) -> str:
    return f"{place_of(fault.file, fault.sheet, fault.row, fault.column)}: {fault.problem}. {fault.remedy}."


def fault_lines(faults: Sequence[Fault]) -> list[str]:
    """A line for each fault, or for many like ones."""
    return list(map(_sentence, fold_faults(faults)))


class InputError(ToughdbError):
    """The input was refused, and nothing was stored. `faults` lists every reason."""

    warnings: tuple[str, ...] = ()
    """What may lie behind the faults: options that matched nothing, and profiles that fit or nearly fit."""

    def __init__(self, faults: Iterable[Fault], remark: str = "") -> None:
        self.faults = tuple(faults)
        self._remark = remark
        super().__init__(self.faults)

    @property
    def verdict(self) -> str:
        """The last line of the message."""
        count = f"Refused for {len(self.faults):,} fault{'' if len(self.faults) == 1 else 's'}"
        verdict = ". ".join(filter(None, [count, self._remark, "Nothing was stored."]))
        skip = Want("skip_faulty")
        if any(skip in fault.wants for fault in self.faults):
            return Phrase(verdict, " Store the sound rows with ", skip, ".")
        return verdict

    def worded(self, wording: Wording | None) -> str:
        faults = [fault.worded(wording) for fault in self.faults] if wording else self.faults
        warnings = (f"Warning: {reworded(text, wording)}" for text in self.warnings)
        return "\n".join([*fault_lines(faults), *warnings, reworded(self.verdict, wording)])

    def __str__(self) -> str:
        return self.worded(None)
