"""Make a `TableReading` of one block of a grid."""

from toughdb.faults import FaultCode, Phrase
from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import ColumnReading, FileReading, TableReading
from toughdb.readers.tables.checks import check_rows
from toughdb.readers.tables.completion import fill_from_options, make_names, name_by_heat, split_conditions
from toughdb.readers.tables.draft import Draft
from toughdb.readers.tables.irradiation import check_irradiation
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.row_shapes import check_end, check_lengths, note_commented_rows
from toughdb.readers.tables.sources import read_sources
from toughdb.readers.tables.storing import settle_bounds, store_values
from toughdb.readers.tables.unread import (
    keep_extras,
    note_doubts,
    refuse_replicates,
    refuse_tensile_energy,
    why_unread,
)


def assemble(grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> TableReading:
    """The table, with its faults and notes added to the report."""
    draft = Draft(grid, block, options, findings)
    header_row = grid.numbers[block.top]
    check_lengths(draft)
    sources, used, read = read_sources(draft)
    name_by_heat(draft, read)
    fill_from_options(draft, read)
    settle_bounds(draft, sources.values(), read)
    split_conditions(draft, read, used)
    make_names(draft, read)
    store_values(draft, read)
    _keep_unread(draft, set(used), set(sources))
    check_irradiation(grid, block, draft.table, draft.unread, options, findings)
    refuse_replicates(block, draft.unread, options, findings, header_row)
    refuse_tensile_energy(block, draft.unread, findings, header_row)
    check_end(draft)
    check_rows(draft.table, draft.kind, draft.faults, block.match.missing)
    draft.faults.close()
    if hidden := sorted(grid.hidden_rows.intersection(draft.table.rows)):
        findings.note("hidden in the sheet, and read like the other rows", hidden)
    _note_empty_conditions(draft)
    note_commented_rows(draft)
    if grid.caution:
        findings.note(grid.caution)
    if not draft.count:
        findings.note(f"the table of {draft.kind.name} has a header but no rows", [header_row])
    return draft.table


def report_other_faults(grid: Grid, block: Block, options: CheckedOptions, findings: Findings) -> None:
    """Of a table that lacks columns, the faults that will remain once it has them."""
    trial = Findings(FileReading(), findings.file, findings.sheet)
    assemble(grid, block, options, trial)
    # What looks pooled may be told apart by the material, if an unread column names it.
    unsure = ("material",) in block.match.missing and block.match.unrecognised
    findings.reading.faults += (
        fault for fault in trial.reading.faults if not (unsure and fault.code == FaultCode.POOLED_TESTS)
    )


def _note_empty_conditions(draft: Draft) -> None:
    """A merged cell, once saved as text, leaves the condition on the first of its rows alone."""
    conditions = draft.table.values.get("condition", [])
    if None in conditions:
        named = next(
            (i for i, value in enumerate(conditions) if value not in (None, "unirradiated")), draft.count
        )
        if empty := [draft.table.rows[i] for i in range(named, draft.count) if conditions[i] is None]:
            text = "an empty condition is not taken from the row above"
            draft.findings.note(text, empty, draft.table.header("condition"))


def _keep_unread(draft: Draft, used: set[int], merged: set[int]) -> None:
    unread = {}
    for position, header in enumerate(draft.headers):
        cells = draft.cells[position]
        filled = position not in used and any(text_of(cell).strip() for cell in cells)
        if position in used or not (filled or header.parts):
            continue
        draft.table.readings.append(ColumnReading(header.label, None, header.unit or None))
        if filled:
            unread[header.kept_as or f"{header.label} {header.unit}".strip()] = cells
            draft.unread[position] = cells
            if position not in merged and (
                why := _why_fallen(position, draft.block)
                or why_unread(position, cells, draft.block, draft.options)
            ):
                draft.findings.note(Phrase("kept unread: ", why), column=header.label)
    draft.table.extra = keep_extras(
        unread | draft.bounded, draft.count, escaped=draft.grid.separator is not None
    )
    if "outcome" in draft.kind.columns:
        notes = (
            {draft.table.header("note"): draft.table.values["note"]} if "note" in draft.table.values else {}
        )
        note_doubts(draft.table, unread | notes, draft.findings)


def _why_fallen(position: int, block: Block) -> str | None:
    """What the user is told of a column whose cells are not what its header says."""
    label = block.match.headers[position].label
    for match in (block.match, *block.others):
        if position not in match.fallen:
            continue
        claim, held = match.fallen[position]
        # Beside tests, a bare "S" or "As" was never likely to be an element.
        telling = claim.rank < WEAK and claim.column.name in match.kind.marks and len(label) > 2
        if match is block.match or (telling and claim.column.unit):
            return f"it is headed like {claim.column.name}, but holds {held}"
    return None
