"""Read the curves of one file."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from toughdb.readers.curves.assembly import assemble
from toughdb.readers.curves.headings import Heading
from toughdb.readers.curves.parameters import take_own_records, take_sheets
from toughdb.readers.curves.recordings import Recording, recordings
from toughdb.readers.curves.rows import Rows
from toughdb.readers.curves.words import CURVE
from toughdb.readers.grid import Grid
from toughdb.readers.limits import MAX_NAME_LENGTH
from toughdb.readers.options import Settings
from toughdb.readers.report import Refusal, Report
from toughdb.readers.table import ColumnReading, Table
from toughdb.readers.texts import tidy

_FOLDER_AND_ENDING = re.compile(r"^.*[/\\]|(?<=[^/\\])\.[A-Za-z]\w{0,7}$")


# Wild values overflow in the tests of shape, and are then refused for their size.
@np.errstate(all="ignore")
def read_curves(
    sheets: Sequence[tuple[str | None, Rows, Heading]],
    others: Sequence[Grid],
    settings: Settings,
    whole: Report,
) -> list[Grid]:
    """Add the curves to the reading, and return the other sheets but for those that hold their parameters."""
    found: list[Recording] = []
    for sheet, rows, heading in sheets:
        report = Report(whole.reading, whole.file, sheet)
        try:
            found += recordings(rows, heading, settings, report) or _blank(rows, heading, report)
        except Refusal as refusal:
            report.refuse(refusal)
    take_own_records(found, settings)
    left = take_sheets(others, found, settings, whole)
    if len(found) > 1 and "specimen" in settings.values:
        whole.note("--set specimen begins the names of those of the file's curves that have none")
    curves = [(recording, assemble(recording, settings, several=len(found) > 1)) for recording in found]
    _name([(recording, table) for recording, table in curves if table], len(sheets) > 1, settings)
    whole.reading.tables += [table for _, table in curves if table]
    # The curves of one sheet share their headers, and so much of what is said of them.
    whole.reading.notes[:] = dict.fromkeys(whole.reading.notes)
    whole.reading.faults[:] = dict.fromkeys(whole.reading.faults)
    return left


def _blank(rows: Rows, heading: Heading, report: Report) -> list[Recording]:
    names = [h.label.lower() if h.label.lower() in CURVE.columns else None for h in heading.headers]
    readings = [
        ColumnReading(header.label, name) for header, name in zip(heading.headers, names, strict=True)
    ]
    report.reading.tables.append(
        Table(CURVE.name, report.file, report.sheet, [], {n: [] for n in names if n}, [], readings)
    )
    report.note(f"the table of {CURVE.name} has a header but no rows", [rows.numbers[heading.top]])
    return []


def _name(curves: Sequence[tuple[Recording, Table]], several_sheets: bool, settings: Settings) -> None:
    """Name the curves that have no name, and tell apart those that a shared header block gave the same."""

    def identity(table: Table) -> tuple[str, ...]:
        return tuple(str(table.values.get(name)).casefold() for name in ("material", "condition", "specimen"))

    counts = Counter(identity(table) for _, table in curves)
    for recording, table in curves:
        place = [table.sheet if several_sheets else None, str(recording.number or "")]
        if "specimen" in table.values:
            if counts[identity(table)] == 1 or recording.heading.is_clean:
                continue
            parts, origin = [table.values["specimen"][0], *place], "its place in the file"
        elif "specimen" in settings.values:
            parts, origin = [settings.values["specimen"].values[0], *place], "--set"
        else:
            stem = _FOLDER_AND_ENDING.sub("", table.file)
            parts, origin = (
                [stem, *([recording.title] if recording.title and _is_unique(recording, curves) else place)],
                "the file's name",
            )
        table.values["specimen"] = [tidy(" ".join(filter(None, parts)))[-MAX_NAME_LENGTH:] or "curve"]
        table.readings.append(ColumnReading("specimen", "specimen", how=f"from {origin}"))


def _is_unique(recording: Recording, curves: Sequence[tuple[Recording, Table]]) -> bool:
    return len(curves) > 1 and sum(other.title == recording.title for other, _ in curves) == 1
