"""Read only the sheets that the user names, and offer that choice where it would help."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from toughdb.errors import Fault
from toughdb.faults import And, FaultCode, Mention, Phrase, Want, joined
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import Grid, is_named
from toughdb.readers.reading import FileReading

_LISTED_SHEETS = 40


def chosen(grids: Iterable[Grid], names: Sequence[str], whole: Findings) -> Iterator[Grid]:
    """The sheets to read. A file without sheets is read whatever is named."""
    reading, left = whole.reading, []
    for grid in grids:
        if grid.sheet is not None:
            reading.sheets.append(grid.sheet)
        if grid.sheet is None or not names:
            yield grid
        elif is_named(grid.sheet, names):
            yield replace(grid, hidden=False)
        else:
            left.append(grid.sheet)
    if left:
        whole.note(Phrase("not read, as ", Mention("sheet"), f" does not name them: {listed(left)}"))


def is_passed_over(reading: FileReading, names: Sequence[str]) -> bool:
    """Whether the file is a workbook that has none of the named sheets."""
    return bool(names and reading.sheets) and not any(is_named(sheet, names) for sheet in reading.sheets)


def unknown_sheets(names: Sequence[str], readings: Sequence[tuple[str, FileReading]]) -> list[Fault]:
    """A fault for each name that no workbook of a call has."""
    files = [file for file, reading in readings if reading.sheets] or [file for file, _ in readings]
    sheets = tuple(dict.fromkeys(sheet for _, reading in readings for sheet in reading.sheets))
    if sheets:
        found = f"the sheets are {listed(map(quote, sheets), _LISTED_SHEETS)}"
        remedy = Phrase("Correct the name that ", Mention("sheet"), " gives")
    else:
        found, remedy = "no workbook was read", Phrase("Leave out ", Mention("sheet"))
    return [
        Fault(
            listed(files, 3),
            f"there is no sheet {quote(name)}; {found}",
            remedy,
            code=FaultCode.UNKNOWN_SHEET,
        )
        for name in dict.fromkeys(names if files else ())
        if not any(is_named(sheet, [name]) for sheet in sheets)
    ]


def offer_sound_sheets(reading: FileReading, names: Sequence[str], helping: Iterable[str | None]) -> None:
    """Add the sound sheets to the remedy of a sheet that is faulty as a whole.

    `helping` are those that give no table of their own but are read with one, as a curve's parameters are.
    """
    faulty = {fault.sheet for fault in reading.faults if not fault.row_only}
    giving = {table.sheet for table in reading.tables if table.rows} - faulty
    if not faulty or None in faulty or not giving:
        return
    sound = giving | (set(helping) - faulty)
    first, *rest = each = [Want("sheet", value=sheet) for sheet in reading.sheets if sheet in sound]
    flags = joined(And(), map(Phrase, each))
    for place, fault in enumerate(reading.faults):
        if not fault.row_only and names:
            # One more name would settle nothing, so there is no want for this.
            remedy = Phrase(fault.remedy, ". Or do not name this sheet with ", Mention("sheet"))
            reading.faults[place] = replace(fault, remedy=remedy)
        elif not fault.row_only:
            needs = dict.fromkeys(want.need for want in fault.wants) or [""]
            wants = (*fault.wants, *(replace(first, also=tuple(rest), need=need) for need in needs))
            remedy = Phrase(fault.remedy, ". Or read only the sound sheets, with ", flags, wants=wants)
            reading.faults[place] = replace(fault, remedy=remedy, wants=wants)
