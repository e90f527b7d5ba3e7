"""Read every known table in a file or a DataFrame."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from toughdb.readers.companions import drop_baselines, with_companions
from toughdb.readers.curves.headings import Heading, find_heading, find_in_text
from toughdb.readers.curves.rows import Rows, SheetRows
from toughdb.readers.decoding import decode
from toughdb.readers.delimited import split
from toughdb.readers.frames import frame_grid
from toughdb.readers.grid import Grid, text_of
from toughdb.readers.heading import count_known
from toughdb.readers.kinds import KINDS
from toughdb.readers.layout import Block, Layout
from toughdb.readers.limits import MAX_FILE_BYTES
from toughdb.readers.options import Settings, settle
from toughdb.readers.report import Refusal, Report, quote
from toughdb.readers.table import FileReading, ReadOptions
from toughdb.readers.workbooks import is_workbook, workbook_grids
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
_MARKUP = ("<?xml", "<html", "<!doctype", "<table", "%pdf")
_NAME_COLUMNS = (
    "Name a column with --map HEADER=COLUMN, or give a value for every row with --set COLUMN=VALUE"
)


@collector_paused()
def read_file(name: str, content: bytes, options: ReadOptions = _NO_OPTIONS) -> FileReading:
    """The tables in a file. Bad content gives faults; only bad options raise, as in `check_options`."""
    settings = settle(options)
    report = Report(FileReading(), name)
    try:
        if len(content) > MAX_FILE_BYTES:
            raise Refusal(
                f"the file is larger than {MAX_FILE_BYTES // 2**20} MiB", "Split it into smaller files"
            )
        if is_workbook(content):
            _read_sheets(workbook_grids(content), settings, report)
        else:
            text = decode(content, settings.encoding, report)
            if text[:200].lstrip().lower().startswith(_MARKUP):
                raise Refusal(
                    "the file is a web page, XML or PDF, not a table", "Save the table as xlsx or CSV"
                )
            if curve := find_in_text(text, settings):
                _read_curves([(None, *curve)], [], settings, report)
            else:
                _read_grids([split(text, lambda row: count_known(row, settings))], settings, report)
    except Refusal as refusal:
        report.refuse(refusal)
    return report.reading


@collector_paused()
def read_frame(name: str, frame: "pd.DataFrame", options: ReadOptions = _NO_OPTIONS) -> FileReading:
    """The table in a DataFrame, whose first row is row 2, as it would be in a file."""
    settings = settle(options)
    report = Report(FileReading(), name)
    try:
        _read_sheets([frame_grid(frame)], settings, report)
    except Refusal as refusal:
        report.refuse(refusal)
    return report.reading


def _read_sheets(grids: Iterable[Grid], settings: Settings, whole: Report) -> None:
    curves: list[tuple[str | None, Rows, Heading]] = []
    others = []
    for grid in grids:
        if heading := find_heading(SheetRows(grid), settings) if not grid.hidden else None:
            curves.append((grid.sheet, SheetRows(grid), heading))
        else:
            others.append(grid)
    _read_grids(_read_curves(curves, others, settings, whole) if curves else others, settings, whole)


def _read_curves(
    curves: list[tuple[str | None, Rows, Heading]], others: list[Grid], settings: Settings, whole: Report
) -> list[Grid]:
    from toughdb.readers.curves.reading import read_curves  # NumPy is slow to import, and only curves need it

    return read_curves(curves, others, settings, whole)


def _read_grids(grids: Iterable[Grid], settings: Settings, whole: Report) -> None:
    reading = whole.reading
    skipped: list[tuple[Report, Grid, Block | None]] = []
    any_hidden = False
    for grid in grids:
        report = Report(reading, whole.file, grid.sheet)
        if grid.hidden:
            # What a laboratory has hidden is often an old or a working copy.
            report.note("skipped, as it is hidden; unhide it to load it")
            any_hidden = True
            continue
        layout = Layout(grid, settings, report)
        for block in layout.blocks:
            if block.match.missing:
                report.fault(
                    f"the table lacks columns: {block.match.explain()}",
                    _NAME_COLUMNS,
                    grid.numbers[block.top],
                )
            else:
                drop_baselines(grid, block, report)
                reading.tables += with_companions(grid, block, settings, report)
        if not layout.blocks and any(text_of(cell).strip() for row in grid.rows for cell in row):
            skipped.append((report, grid, layout.nearest))
    if not reading.tables and not reading.faults:
        resembles = any(nearest and nearest.match.has_measurements for _, _, nearest in skipped)
        reading.unrelated = not resembles and not any_hidden
        _refuse_unknown(skipped, any_hidden, whole)
    for report, _, nearest in skipped if reading.tables else ():
        why = f"; {nearest.match.explain()}" if nearest and nearest.match.resembles else ""
        report.note(f"skipped, as it holds no known table{why}")
    sheets = {sheet: i for i, sheet in enumerate(dict.fromkeys(fault.sheet for fault in reading.faults))}
    reading.faults.sort(key=lambda fault: (sheets[fault.sheet], fault.row or math.inf))


def _refuse_unknown(
    skipped: list[tuple[Report, Grid, Block | None]], any_hidden: bool, whole: Report
) -> None:
    if not skipped:
        whole.fault(
            "every sheet is empty or hidden" if any_hidden else "the file is empty",
            "Give a file that holds a table",
        )
        return
    report, grid, nearest = max(skipped, key=lambda item: len(item[2].match.claims) if item[2] else -1)
    if nearest is None:
        first = next(filter(None, (" ".join(map(text_of, row)).strip() for row in grid.rows)))
        problem = f"no known table ({', '.join(KINDS)}): no header was recognised; found {quote(first)}"
        report.fault(problem, "Put a row of headers above the values, or name them with --map HEADER=COLUMN")
    else:
        remedy = _NAME_COLUMNS + (
            ", or keep a column unread with --map HEADER=extra" if nearest.match.foreign else ""
        )
        report.fault(f"no known table: {nearest.match.explain()}", remedy, grid.numbers[nearest.top])
