"""Turn upright a table whose specimens stand across the columns, with their labels down the side."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from toughdb.errors import Across
from toughdb.readers.findings import Findings, quote
from toughdb.readers.formats.grid import Cell, Grid, column_letters, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import count_known, is_labelled_values, is_number, read_heading
from toughdb.readers.limits import MAX_COLUMNS
from toughdb.readers.options import CheckedOptions
from toughdb.readers.tables.arrangement.titles import Piece, laid_out
from toughdb.readers.tables.prose import is_prose
from toughdb.readers.values.texts import is_empty, tidy
from toughdb.readers.vocabulary import SUMMARY, UNIT_LABELS, fold

_SEARCHED_ROWS = 200
_SEARCHED_COLUMNS = 6
_LEAST_SPECIMENS = 2
"""A single column of values beside labels is a form, or a block of parameters."""


def turned(grid: Grid, options: CheckedOptions, findings: Findings) -> list[Piece]:
    """A piece for each such table of a sheet that has no other."""
    sides = list(zip_longest(*(row[:_SEARCHED_COLUMNS] for row in grid.rows[:_SEARCHED_ROWS]), fillvalue=""))
    # A value that reads like a header, as C(T) does like carbon, may fill a column. Labels differ.
    counts = [count_known([*dict.fromkeys(side)], options) for side in sides]
    if max(counts, default=0) < 2 or len(grid.rows) > MAX_COLUMNS:
        return []
    if any(
        count_known([*{c for c in row if len(text_of(c)) > 1}], options) > max(counts)
        for row in grid.rows[:_SEARCHED_ROWS]
    ):
        return []  # an upright table that lacks columns
    side = counts.index(max(counts))
    runs, texts = _runs(grid, side, options)
    pieces: list[Piece] = []
    for before, run in zip([[-1], *runs], runs, strict=False):
        own = [index for index in texts if before[-1] < index < run[0]]
        shared = [index for index in texts if index < runs[0][0]]
        if run is not runs[0] and own:
            shared = shared[:-1]  # the first table's own title
        piece = _turn(grid, side, run, sorted({*shared, *own}), options)
        piece.titles = {grid.numbers[i]: " ".join(map(text_of, grid.rows[i])) for i in own[-1:]}
        if _is_table(piece.grid, 1 if pieces else _LEAST_SPECIMENS, options, findings):
            pieces.append(piece)
        elif pieces:
            pieces[-1].notes.append(
                ("skipped from here, as these rows are no known table", grid.numbers[run[0]])
            )
    used = {number for piece in pieces for number in piece.grid.numbers if not isinstance(number, Across)}
    for index in (index for index in texts if pieces and grid.numbers[index] not in used):
        text = quote(" ".join(map(text_of, grid.rows[index])))
        pieces[-1].notes.append((f"skipped, as it has no values across: {text}", grid.numbers[index]))
    return pieces


def _runs(grid: Grid, side: int, options: CheckedOptions) -> tuple[list[list[int]], list[int]]:
    """The rows of each table, and the other rows that are not blank. A table ends where a label comes again."""
    runs: list[list[int]] = []
    texts: list[int] = []
    labels: set[str] = set()
    after_gap = True
    for index, row in enumerate(grid.rows):
        label = tidy(text_of(row[side])) if side < len(row) else ""
        count = sum(bool(text_of(cell).strip()) for cell in row[side + 1 :])
        if not any(text_of(cell).strip() for cell in row):
            after_gap = True
        elif (count < 2 and (after_gap or not count)) or (after_gap and _states(row, options)):
            texts.append(index)
        else:
            again = bool(runs) and label in labels and (after_gap or label == _label(grid, runs[-1][0], side))
            if not runs or (again and len(runs[-1]) > 1):
                runs.append([])
                labels = set()
            runs[-1].append(index)
            labels.add(label)
            after_gap = False
    return runs, texts


def _states(row: Sequence[Cell], options: CheckedOptions) -> bool:
    return count_known(row, options) > 1 and is_labelled_values(row, options)


def _label(grid: Grid, index: int, side: int) -> str:
    return tidy(text_of(grid.rows[index][side]))


def _turn(grid: Grid, side: int, run: list[int], above: list[int], options: CheckedOptions) -> Piece:
    rows = [list(column) for column in zip_longest(*(grid.rows[i][side:] for i in run), fillvalue="")]
    rows[0] = [cell if cell != "" else f"row {grid.numbers[i]}" for cell, i in zip(rows[0], run, strict=True)]
    # The column of units may have a heading, which would stand for the unit of the first label.
    if len(rows) > 1 and fold(text_of(rows[1][0])) in UNIT_LABELS:
        rows[1][0] = ""
    headers = read_heading(rows, 0, options)[0]
    places = {header.label: grid.numbers[i] for header, i in zip(headers, run, strict=True)}
    numbers = [Across.of(side + i + 1, column_letters(side + i), places) for i in range(len(rows))]
    upright = replace(
        grid,
        rows=[*(grid.rows[i] for i in above), *rows],
        numbers=[*(grid.numbers[i] for i in above), *numbers],
        hidden_rows=set(),
        open_ended=False,
    )
    notes = [
        ("read as a table with its labels down the side and one entry in each column", grid.numbers[run[0]])
    ]
    return Piece(upright, notes=notes, tentative=True)


def _is_table(grid: Grid, least: int, options: CheckedOptions, findings: Findings) -> bool:
    """Whether the values bear it out. A glossary with its units and ranges has the same labels."""
    layout = laid_out(grid, options, findings).layout
    block = layout.blocks[0] if layout.blocks else layout.nearest
    if block is None or not block.match.marks or len(layout.blocks) > 1:
        return False
    numeric = [
        i for i, claim in block.match.claims.items() if claim.column.type == "number" and claim.rank < WEAK
    ]
    rows = [
        row
        for row in grid.rows[block.start :]
        if not all(map(is_empty, row)) and fold(text_of(row[0])) not in SUMMARY
    ]
    wordy = [row for row in rows if not any(i < len(row) and is_number(row[i]) for i in numeric)]
    entries = len(rows) - len(wordy)
    return entries >= max(least, len(wordy)) and not any(is_prose(block.match, [row]) for row in wordy)
