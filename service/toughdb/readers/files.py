"""Read every known table in a file or a DataFrame."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING

from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.curves.channel_row import Heading
from toughdb.readers.curves.nameless import name_channels
from toughdb.readers.curves.rows import Rows, SheetRows
from toughdb.readers.findings import Findings, Refusal, listed, quote, too_large
from toughdb.readers.formats.decoding import decode, has_mark
from toughdb.readers.formats.delimited import split
from toughdb.readers.formats.frames import frame_grid
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.formats.markup import is_markup, markup_grids
from toughdb.readers.formats.workbooks import is_workbook, workbook_grids
from toughdb.readers.headers.header_rows import Match, count_known, is_number
from toughdb.readers.kinds import KINDS
from toughdb.readers.limits import MAX_FILE_BYTES
from toughdb.readers.options import UNREAD, CheckedOptions, settle
from toughdb.readers.profiles.curves import curve_heading, curve_in_text
from toughdb.readers.profiles.tables import arrange_by_profiles
from toughdb.readers.reading import FileReading, ReadOptions
from toughdb.readers.seen import see_table, see_unknown
from toughdb.readers.sheet_choice import chosen, is_passed_over, offer_sound_sheets
from toughdb.readers.tables.arrangement.namesakes import number_namesakes
from toughdb.readers.tables.arrangement.titles import Part
from toughdb.readers.tables.assembly import report_other_faults
from toughdb.readers.tables.companions import drop_baselines, with_companions
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.sifting import sifted
from toughdb.runtime import collector_paused

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = frozenset(
    {
        ".csv",
        ".tsv",
        ".tab",
        ".txt",
        ".dat",
        ".tra",
        ".raw",
        ".asc",
        ".prn",
        ".lvm",
        ".xlsx",
        ".xlsm",
        ".xls",
        ".ods",
    }
)
"""The endings of the files that are taken from a folder, in lower case. The content decides the format."""

_NO_OPTIONS = ReadOptions()
_NAME_COLUMNS = Phrase(
    "Name a column with ", Want("map"), ", or give a value for every row with ", Want("set")
)
# One value for every row would pass for a series of identical results.
_MEASURED = (
    "specimen",
    "jc_kj_m2",
    "kjc_mpa_sqrt_m",
    "energy_j",
    "rwl_um",
    "stress_mpa",
    "strain",
    "force_n",
)


@collector_paused()
def read_file(name: str, content: bytes, options: ReadOptions = _NO_OPTIONS) -> FileReading:
    """The tables in a file. Bad content gives faults; only bad options raise, as in `check_options`."""
    checked = settle(options)
    findings = Findings(FileReading(), name)
    try:
        if len(content) > MAX_FILE_BYTES:
            problem = f"the file is larger than {MAX_FILE_BYTES // 2**20} MiB"
            raise too_large(problem, "Split it into smaller files")
        findings.reading.takes_encoding = not (is_workbook(content) or has_mark(content))
        if is_workbook(content):
            _read_sheets(workbook_grids(content, checked.sheets), checked, findings)
        elif is_markup(content):
            _read_sheets(markup_grids(content, checked.encoding, findings), checked, findings)
        else:
            text = decode(content, checked.encoding, findings)
            if curve := curve_in_text(text, checked):
                _read_curves([(None, *curve)], [], checked, findings)
            else:
                _read_grids([split(text, lambda row: count_known(row, checked))], checked, findings)
    except Refusal as refusal:
        findings.refuse(refusal)
    return findings.reading


@collector_paused()
def read_frame(name: str, frame: "pd.DataFrame", options: ReadOptions = _NO_OPTIONS) -> FileReading:
    """The table in a DataFrame, whose first row is row 2, as it would be in a file."""
    checked = settle(options)
    findings = Findings(FileReading(), name)
    try:
        _read_sheets([frame_grid(frame)], checked, findings)
    except Refusal as refusal:
        findings.refuse(refusal)
    return findings.reading


def _read_sheets(grids: Iterable[Grid], checked: CheckedOptions, whole: Findings) -> None:
    curves: list[tuple[str | None, Rows, Heading]] = []
    others = []
    for grid in chosen(grids, checked.sheets, whole):
        if heading := curve_heading(SheetRows(grid), checked) if not grid.hidden else None:
            curves.append((grid.sheet, SheetRows(grid), heading))
        else:
            others.append(grid)
    if is_passed_over(whole.reading, checked.sheets):
        return
    left = _read_curves(curves, others, checked, whole) if curves else others
    _read_grids(left, checked, whole, beside_curves=bool(curves))
    offer_sound_sheets(
        whole.reading, checked.sheets, {grid.sheet for grid in others} - {grid.sheet for grid in left}
    )


def _read_curves(
    curves: list[tuple[str | None, Rows, Heading]],
    others: list[Grid],
    checked: CheckedOptions,
    whole: Findings,
) -> list[Grid]:
    from toughdb.readers.curves.reading import read_curves  # NumPy is slow to import, and only curves need it

    return read_curves(curves, others, checked, whole)


def _read_grids(
    grids: Iterable[Grid], checked: CheckedOptions, whole: Findings, *, beside_curves: bool = False
) -> None:
    reading = whole.reading
    skipped: list[tuple[Findings, Grid, Block | None]] = []
    hidden = []
    for grid in grids:
        findings, earlier = Findings(reading, whole.file, grid.sheet), len(reading.tables)
        if grid.hidden:
            # What a laboratory has hidden is often an old or a working copy.
            findings.note(Phrase("skipped, as it is hidden; name it with ", Mention("sheet"), " to load it"))
            hidden.append(grid.sheet or "")
            continue
        parts = arrange_by_profiles(grid, checked, findings)
        for part in parts:
            layout = part.layout
            if beside_curves and all(_names_only(block) for block in layout.blocks):
                layout.blocks = []
            if part.tentative and layout.blocks and layout.blocks[0].match.missing and not part.found.faults:
                layout.nearest, layout.blocks = layout.blocks[0], []
            if layout.blocks or part.found.faults:
                _read_part(part, checked, findings)
            if layout.blocks or not any(text_of(cell).strip() for row in layout.grid.rows for cell in row):
                continue
            nearest = None if layout.is_prose else layout.nearest
            if any(other.layout.blocks for other in parts):
                why = f"; {nearest.match.explain()}" if nearest else ""
                findings.note(f"{part.where or 'a part of the sheet'} skipped, as no known table{why}")
            else:
                skipped.append((findings, layout.grid, nearest))
            see_unknown(layout.grid, layout.nearest, checked, findings)
        if len(parts) > 1:
            number_namesakes(reading.tables[earlier:])
            reading.notes[:] = dict.fromkeys(reading.notes)
    if not reading.tables and not reading.faults and hidden and not skipped:
        remedy = Phrase("Name the one to read with ", Want("sheet", choices=tuple(hidden)))
        whole.fault(FaultCode.UNKNOWN_TABLE, f"every sheet is empty or hidden: {listed(hidden)}", remedy)
    elif not reading.tables and not reading.faults:
        resembles = any(nearest and nearest.match.has_measurements for _, _, nearest in skipped)
        reading.unrelated = not resembles and not hidden
        _refuse_unknown(skipped, checked, whole)
    for findings, _, nearest in skipped if reading.tables else ():
        why = f"; {nearest.match.explain()}" if nearest and nearest.match.resembles else ""
        findings.note(f"skipped, as it holds no known table{why}")
    sheets = {sheet: i for i, sheet in enumerate(dict.fromkeys(fault.sheet for fault in reading.faults))}
    reading.faults.sort(key=lambda fault: (sheets[fault.sheet], fault.row or math.inf))


def _names_only(block: Block) -> bool:
    """Beside curves, a bare list under "Material" is the labels of a machine's form."""
    return block.match.kind.name == "materials" and len(block.match.claims) == 1


def _read_part(part: Part, checked: CheckedOptions, findings: Findings) -> None:
    reading, grid = findings.reading, part.layout.grid
    reading.notes += part.found.notes
    reading.faults += part.found.faults
    before = len(reading.faults)
    for block in part.layout.blocks:
        own, tables = block.options or checked, []
        drop_baselines(grid, block, findings)
        if block.match.missing:
            problem = f"the table lacks columns: {block.match.explain()}"
            findings.fault(
                FaultCode.MISSING_COLUMN, problem, _completing(block.match), grid.numbers[block.top]
            )
            report_other_faults(grid, block, own, findings)
        else:
            tables = sifted(with_companions, grid, block, own, findings)
        reading.tables += tables
        see_table(grid, block, tables, own, findings)
    if part.where:
        # Tables side by side share their row numbers and their headers.
        reading.faults[before:] = (
            replace(fault, problem=Phrase(f"in the table of {part.where}, ", fault.problem))
            for fault in reading.faults[before:]
        )


def _refuse_unknown(
    skipped: list[tuple[Findings, Grid, Block | None]], checked: CheckedOptions, whole: Findings
) -> None:
    if not skipped:
        whole.fault(FaultCode.UNKNOWN_TABLE, "the file is empty", "Give a file that holds a table")
        return
    findings, grid, nearest = max(skipped, key=lambda item: len(item[2].match.claims) if item[2] else -1)
    if nearest is None:
        first = next(filter(None, (" ".join(map(text_of, row)).strip() for row in grid.rows)))
        problem = f"no known table ({', '.join(KINDS)}): no header was recognised; found {quote(first)}"
        remedy = Phrase("Put a row of headers above the values, or name them with ", Want("map"))
        findings.fault(FaultCode.UNKNOWN_TABLE, problem, name_channels(grid) or remedy)
    else:
        problem, remedy = f"no known table: {nearest.match.explain()}", _completing(nearest.match)
        if foreign := [Want("map", header, UNREAD, need=f"no {header}") for header in nearest.match.foreign]:
            keep = ", or keep a column unread with ", Want("map", value=UNREAD)
            remedy = Phrase(remedy, *keep, wants=[*remedy.wants, *foreign])
        findings.fault(FaultCode.UNKNOWN_TABLE, problem, remedy, grid.numbers[nearest.top])
        if nearest.match.has_measurements and nearest.match.marks and not nearest.match.foreign:
            under = range(nearest.start, len(grid.rows))
            body = list(takewhile(lambda index: any(map(is_number, grid.rows[index])), under))
            report_other_faults(grid, replace(nearest, body=body), nearest.options or checked, findings)


def _completing(match: Match) -> Phrase:
    """The remedy for the columns that a table lacks: a header for each, or a value."""
    wants = []
    for group in match.missing or ([] if match.marks else [(match.first_mark,)]):
        for column in group:
            wants.append(Want("map", None, column, match.unrecognised, need=group[0]))
            # A value never decides the kind of a table.
            if match.missing and column not in _MEASURED:
                wants.append(Want("set", column, need=group[0]))
    if match.missing and not match.unrecognised:  # no header is left to name
        values = [want for want in wants if want.option == "set"]
        each = (", or give a value for every row with ", Want("set")) if values else ()
        return Phrase("Add what is missing", *each, wants=values)
    if len(match.unrecognised) == 1 and not match.marks:
        (header,) = match.unrecognised
        ask = f"Say what {quote(header)} is with ", Want("map", header)
        return Phrase(*ask, ", and give a value for every row with ", Want("set"), wants=wants)
    return Phrase(_NAME_COLUMNS, wants=wants)
