"""Give each curve the parameters that stand in a table above it or on another sheet."""

from collections.abc import Sequence

from toughdb.readers.curves.channel_row import SEARCH_ROWS, marks_other_table
from toughdb.readers.curves.fields import Field, claim_of, column_of, has_sizes, read_block
from toughdb.readers.curves.recordings import Recording
from toughdb.readers.curves.rows import SheetRows, filled, filled_rows
from toughdb.readers.curves.samples import Line
from toughdb.readers.curves.words import spaced
from toughdb.readers.findings import Findings, listed
from toughdb.readers.formats.grid import Grid
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import FileReading
from toughdb.readers.tables.layout import Layout

Record = list[Field]
_FORM_CELLS = 3
"""A label, a value and a unit."""


def _specimens(fields: Sequence[Field], options: CheckedOptions) -> set[str]:
    return {spaced(found.text) for found in fields if column_of(found, options) == "specimen"}


def _own_record(
    recording: Recording, records: Sequence[Record], alone: bool, options: CheckedOptions
) -> Record | None:
    """The one row that is a curve's own: by its name, or because there is one row and one curve."""
    stated = _specimens([found for tier in recording.tiers for found in tier], options)
    if alone and len(records) == 1:
        theirs = _specimens(records[0], options)
        return None if stated and theirs and stated.isdisjoint(theirs) else records[0]
    sheet = spaced(recording.findings.sheet or "")
    names = (stated | {spaced(recording.title), sheet}) - {""}
    if recording.number and not stated and not recording.title:
        names = {str(recording.number)}
    keyed = [(record, _specimens(record, options) | {spaced(record[0].text)}) for record in records if record]
    fitting = [record for record, keys in keyed if keys & names] or [
        record
        for record, keys in keyed
        if recording.number is None and any(sheet.endswith(f" {key}") for key in keys)
    ]
    return fitting[0] if len(fitting) == 1 else None


def take_own_records(recordings: Sequence[Recording], options: CheckedOptions) -> None:
    """From the tables of specimens on the curves' own sheets."""
    for recording in recordings:
        tables: list[list[Record]] = []
        for record in filter(None, recording.records):
            # Rows that follow one another are of one table.
            if tables and 0 <= record[0].row - tables[-1][-1][0].row <= 1:
                tables[-1].append(record)
            else:
                tables.append([record])
        for records in tables:
            if own := _own_record(recording, records, recording.number is None, options):
                recording.tiers.insert(1, own)
            else:
                text = "no row of this table could be matched to the curve, so none was used"
                recording.findings.note(text, [record[0].row for record in records])


def take_sheets(
    grids: Sequence[Grid], recordings: Sequence[Recording], options: CheckedOptions, whole: Findings
) -> list[Grid]:
    """Take the sheets of parameters, and return those that are left to be read as ordinary tables."""
    wanting = [recording for recording in recordings if not _is_whole(recording)]
    left: list[Grid] = []
    own: list[Record] = [[] for _ in wanting]
    common: list[Record] = [[] for _ in wanting]
    for grid in grids:
        lines = [
            (grid.numbers[i], row)
            for i, row in filled_rows(SheetRows(grid), 0, SEARCH_ROWS if wanting else 0)
        ]
        block = read_block(lines, options, grid.sheet)
        if len(wanting) > 1 and not block.records and _specimens(block.fields, options):
            block.records, block.fields = [block.fields], []
        matched = [_own_record(recording, block.records, len(wanting) == 1, options) for recording in wanting]
        form = _is_form(lines, options)
        if form and not (block.fields or block.records):
            Findings(whole.reading, whole.file, grid.sheet).note(
                "skipped, as its parameters are not filled in"
            )
            continue
        if not (block.fields or block.records) or (
            not form and _is_ordinary(grid, [m for m in matched if m], options)
        ):
            left.append(grid)
            continue
        # "Parameters 2" speaks for "Data 2" alone.
        ending = spaced(grid.sheet or "").split()[-1:]
        partners = [spaced(recording.findings.sheet or "").split()[-1:] == ending for recording in wanting]
        for i, record in enumerate(matched):
            own[i] += record or []
            common[i] += block.fields if partners[i] or not any(partners) else []
        findings = Findings(whole.reading, whole.file, grid.sheet)
        findings.note("read as the parameters of the tensile curves; its results are kept with them, unread")
        if others := [record[0] for record in block.records if record and record not in matched]:
            findings.note(
                f"skipped, as no curve belongs to {listed(f.text for f in others)}", [f.row for f in others]
            )
    for recording, *tiers in zip(wanting, own, common, strict=True):
        recording.tiers += tiers
    return left


def _is_form(lines: Sequence[Line], options: CheckedOptions) -> bool:
    """Whether a sheet has the labels of several parameters down its first column, as no table has."""
    rows = [filled(row) for _, row in lines]
    claims = (claim_of(row[0].rstrip(": "), "", options) for row in rows)
    named = {claim.column.name for claim in claims if claim and claim.rank < WEAK}
    return len(named) > 1 and all(len(row) <= _FORM_CELLS for row in rows) and len(rows[0]) < _FORM_CELLS


def _is_whole(recording: Recording) -> bool:
    """A curve in our own form says all there is to say of itself."""
    return recording.heading.is_clean and any(f.label == "material" for tier in recording.tiers for f in tier)


def _is_ordinary(grid: Grid, matched: Sequence[Record], options: CheckedOptions) -> bool:
    """Whether a sheet is a table in its own right. A machine's results must not pass for the laboratory's."""
    for block in Layout(grid, options, Findings(FileReading(), "")).blocks:
        match = block.match
        if any(marks_other_table(header.label) for header in match.headers):
            return True
        if match.kind.name == "tensile_values":
            machine = any(has_sizes(record, options) for record in matched)
            if not machine and ("material" in match.columns or (not matched and not match.missing)):
                return True
        elif (
            match.kind.general
            and not match.missing
            and not matched
            and (
                not match.columns.isdisjoint(("material", "temperature_c")) or match.kind.name == "materials"
            )
        ):
            return True
    return False
