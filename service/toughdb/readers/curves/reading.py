"""Read the curves of one file."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from toughdb.faults import Mention, Phrase
from toughdb.readers.curves.assembly import assemble
from toughdb.readers.curves.channel_row import Heading
from toughdb.readers.curves.parameters import take_own_records, take_sheets
from toughdb.readers.curves.recordings import Recording, recordings
from toughdb.readers.curves.rows import Rows
from toughdb.readers.curves.words import CURVE
from toughdb.readers.findings import Findings, Refusal
from toughdb.readers.formats.grid import Grid
from toughdb.readers.limits import MAX_NAME_LENGTH
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import ColumnReading, TableReading
from toughdb.readers.seen import see_curves
from toughdb.readers.values.texts import tidy

_FOLDER_AND_ENDING = re.compile(r"^.*[/\\]|(?<=[^/\\])\.[A-Za-z]\w{0,7}$")


# Wild values overflow in the tests of shape, and are then refused for their size.
@np.errstate(all="ignore")
def read_curves(
    sheets: Sequence[tuple[str | None, Rows, Heading]],
    others: Sequence[Grid],
    options: CheckedOptions,
    whole: Findings,
) -> list[Grid]:
    """Add the curves to the reading, and return the other sheets but for those that hold their parameters."""
    found: list[Recording] = []
    own = {sheet: heading.options or options for sheet, _, heading in sheets}
    for sheet, rows, heading in sheets:
        findings = Findings(whole.reading, whole.file, sheet)
        try:
            found += recordings(rows, heading, own[sheet], findings) or _blank(rows, heading, findings)
        except Refusal as refusal:
            findings.refuse(refusal)
    # Sheets of parameters serve all the curves, so a profile reads them only where it fits every one.
    fitted = [each.applied and each.applied.format for each in own.values()]
    options = own[sheets[0][0]] if all(each is fitted[0] for each in fitted) else options
    take_own_records(found, options)
    left = take_sheets(others, found, options, whole)
    if len(found) > 1 and "specimen" in options.values:
        text = " begins the names of those of the file's curves that have none"
        whole.note(Phrase(Mention("set", "specimen"), text))
    curves = [(r, assemble(r, own[r.findings.sheet], several=len(found) > 1)) for r in found]
    _name([(recording, table) for recording, table in curves if table], len(sheets) > 1, options)
    whole.reading.tables += [table for _, table in curves if table]
    for sheet, rows, heading in sheets:
        on_sheet = [curve for curve in curves if curve[0].findings.sheet == sheet]
        see_curves(rows, heading, on_sheet, own[sheet], Findings(whole.reading, whole.file, sheet))
    # The curves of one sheet share their headers, and so much of what is said of them.
    whole.reading.notes[:] = dict.fromkeys(whole.reading.notes)
    whole.reading.faults[:] = dict.fromkeys(whole.reading.faults)
    return left


def _blank(rows: Rows, heading: Heading, findings: Findings) -> list[Recording]:
    names = [h.label.lower() if h.label.lower() in CURVE.columns else None for h in heading.headers]
    readings = [
        ColumnReading(header.label, name) for header, name in zip(heading.headers, names, strict=True)
    ]
    findings.reading.tables.append(
        TableReading(CURVE.name, findings.file, findings.sheet, [], {n: [] for n in names if n}, [], readings)
    )
    findings.note(f"the table of {CURVE.name} has a header but no rows", [rows.numbers[heading.top]])
    return []


def _name(
    curves: Sequence[tuple[Recording, TableReading]], several_sheets: bool, options: CheckedOptions
) -> None:
    """Name the curves that have no name, and tell apart those that a shared header block gave the same."""

    def identity(table: TableReading) -> tuple[str, ...]:
        return tuple(str(table.values.get(name)).casefold() for name in ("material", "condition", "specimen"))

    counts = Counter(identity(table) for _, table in curves)
    numbers = {table.running_number for _, table in curves} - {None}
    for recording, table in curves:
        place = [table.sheet if several_sheets else None, str(recording.number or "")]
        if "specimen" in table.values:
            if counts[identity(table)] == 1 or recording.heading.is_clean:
                continue
            parts, origin = [table.values["specimen"][0], *place], "its place in the file"
        elif "specimen" in options.values:
            parts, origin = [options.values["specimen"].values[0], *place], Phrase(Mention("set"))
        else:
            stem = _FOLDER_AND_ENDING.sub("", table.file)
            if recording.title and _is_unique(recording, curves):
                place = [recording.title]
            elif table.running_number and len(numbers) == len(curves) > 1:
                place = [table.running_number]
            parts, origin = [stem, *place], "the file's name"
        table.values["specimen"] = [tidy(" ".join(filter(None, parts)))[-MAX_NAME_LENGTH:] or "curve"]
        table.readings.append(ColumnReading("specimen", "specimen", how=Phrase("from ", origin)))


def _is_unique(recording: Recording, curves: Sequence[tuple[Recording, TableReading]]) -> bool:
    return len(curves) > 1 and sum(other.title == recording.title for other, _ in curves) == 1
