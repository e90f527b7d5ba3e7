"""Cut a sheet where tables, lists or figures stand side by side.

A band is the rows from one heading's titles to the next's. Its strips are the runs of columns between empty ones.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from toughdb.readers.findings import listed, quote
from toughdb.readers.formats.grid import Cell, Grid, column_letters, text_of
from toughdb.readers.headers.column_names import match_header
from toughdb.readers.headers.header_rows import (
    count_known,
    is_labelled_values,
    is_number,
    read_heading,
    row_texts,
    statements,
)
from toughdb.readers.kinds import KINDS
from toughdb.readers.options import CheckedOptions
from toughdb.readers.tables.arrangement.strips import Band, Sorted, only, sort_strips
from toughdb.readers.tables.arrangement.titles import Piece
from toughdb.readers.tables.layout import Block
from toughdb.readers.vocabulary import fold

_SEARCHED_ROWS = 60
_OPENING_ROWS = 10
_TITLE_ROWS = 3
_NAME_WORDS = 3
"""More are a legend's explanation."""


def parted(grid: Grid, blocks: Sequence[Block], options: CheckedOptions) -> list[Piece]:
    """The pieces of a sheet that has cells beside a table, and none for any other sheet."""
    if blocks and not any(_is_crowded(grid, block) for block in blocks):
        return []
    tops = [_under_titles(grid, block, options) for block in blocks] or _likely_top(grid, options)
    firsts = [0, *(_first_title(grid, top, above) for above, top in pairwise(tops))]
    bands = [
        Band(grid, first, top, end, options)
        for first, top, end in zip(firsts, tops, [*firsts[1:], len(grid.rows)], strict=False)
    ]
    found = [sort_strips(band, _strips(band)) for band in bands]
    if not any(found):
        return []
    if any(strips and len(strips.tables) > 1 for strips in found):
        return _each_alone(bands, found)
    rows: list[list[Cell]] = []
    numbers: list[int] = []
    notes = []
    for band, strips in zip(bands, found, strict=True):
        lifted = _stated_beside(band, strips) if strips else {}
        rows += lifted.values()
        rows += _cut(band, strips, strips.tables[0]) if strips else grid.rows[band.first : band.end]
        numbers += [*lifted, *grid.numbers[band.first : band.end]]
        notes += _aside(band, strips) if strips else []
    same = len(numbers) == len(grid.numbers)
    return [Piece(replace(grid, rows=rows, numbers=grid.numbers if same else numbers), notes=notes)]


def _stated_beside(band: Band, strips: Sorted) -> dict[int, list[Cell]]:
    """By row number, the lines such as "Condition: irradiated" beside a table, which count as if above it."""
    last = min(band.end, band.top + _SEARCHED_ROWS)
    lines = {
        band.grid.numbers[i]: _texts(only(band.grid.rows[i], strips.aside)) for i in range(band.top, last)
    }
    stating = {n: texts for n, texts in lines.items() if 0 < len(texts) < 3 and statements(texts, n)}
    # Without a colon, a pair is as likely a legend or the headers of two lists.
    return {
        number: [*texts]
        for number, texts in stating.items()
        if ":" in texts[0]
        and (claim := match_header(statements(texts, number)[0].label, KINDS["charpy"]))
        and claim.column.type == "name"
        and len(texts[-1].split()) <= _NAME_WORDS
    }


def _is_crowded(grid: Grid, block: Block) -> bool:
    """A cheap test that spares a table with nothing beside it all further work."""
    headers = block.match.headers
    if any(not header.parts or header.label.endswith(" #2") for header in headers):
        return True
    under = grid.rows[block.start] if block.start < len(grid.rows) else []
    return not any(i < len(under) and is_number(under[i]) for i in block.match.claims)


def _under_titles(grid: Grid, block: Block, options: CheckedOptions) -> int:
    """The row of headers, where titles such as "Steel" were taken for the heading's first row."""
    if block.start - block.top < 2:
        return block.top
    upper, lower = (_texts(row) for row in grid.rows[block.top : block.top + 2])
    distinct = [*set(lower)]
    repeated = len(lower) >= 2 * len(distinct) and count_known(distinct, options) > 1
    return block.top + (repeated and count_known(upper, options) < count_known(lower, options))


def _likely_top(grid: Grid, options: CheckedOptions) -> list[int]:
    """The heading that numbers beside it have hidden, or that lacks too much to have been taken."""
    counts = [
        0 if is_labelled_values(row, options) else count_known(row, options)
        for row in grid.rows[:_SEARCHED_ROWS]
    ]
    return [counts.index(max(counts))] if max(counts, default=0) > 1 else []


def _texts(row: Sequence[Cell]) -> list[str]:
    return [text for cell in row if (text := text_of(cell).strip())]


def _first_title(grid: Grid, top: int, above: int) -> int:
    first, most = top, max(2, len(_texts(grid.rows[top])) // 2)
    for index in range(top - 1, max(above + 1, top - 2 - _TITLE_ROWS), -1):
        texts = _texts(grid.rows[index])
        stating = bool(statements(grid.rows[index], 0))
        if (not texts and first < top) or (not stating and (len(texts) > most or any(map(is_number, texts)))):
            break
        first = index if texts else first
    return first


def _strips(band: Band) -> list[range]:
    rows = band.grid.rows[band.top : band.end]
    width, names = max(map(len, rows)), row_texts(rows[0])
    if band.grid.separator and any(_texts(row[len(names) :]) for row in rows if len(row) > len(names)):
        return []  # a stray separator may have shifted the cells, which is a fault
    names += [""] * (width - len(names))

    def is_blank(column: int, most: int | None = None) -> bool:
        cells = (row for row in islice(rows, most) if column < len(row) and text_of(row[column]).strip())
        # A footnote may begin in any column.
        return all(len(_texts(row)) == 1 and not is_number(row[column]) for row in cells)

    gaps = {
        i
        for i, name in enumerate(names)
        if not name and is_blank(i, _OPENING_ROWS) and (not is_blank(i + 1, _OPENING_ROWS) or is_blank(i))
    }
    starts = {i for i in range(width) if i not in gaps and (i == 0 or i - 1 in gaps)}
    starts |= _repeats(names, band.options) | _past_units(rows, names, band.options)
    return [
        range(start, min((gap for gap in gaps if start < gap < end), default=end))
        for start, end in pairwise([*sorted(starts), width])
    ]


def _repeats(names: list[str], options: CheckedOptions) -> set[int]:
    """Where the first headers come again, with no empty column before them."""
    first = next((i for i, name in enumerate(names) if name), 0)
    pair = names[first : first + 2]
    again = {i for i in range(first + 2, len(names) - 1) if names[i : i + 2] == pair}
    return again if again and count_known(pair, options) == 2 else set()


def _past_units(rows: list[list[Cell]], names: list[str], options: CheckedOptions) -> set[int]:
    """Where a number follows a row of units, to the right of every known header."""
    numbers = [i for i, cell in enumerate(rows[1] if len(rows) > 1 else ()) if is_number(cell)]
    if not numbers or count_known(names[numbers[0] :], options):
        return set()
    return {numbers[0]} if read_heading([row[: numbers[0]] for row in rows[:2]], 0, options)[1] > 1 else set()


def _span(strips: Sorted, table: Collection[int]) -> range:
    """The columns in which a title belongs to a table."""
    others = [column for other in strips.tables if other is not table for column in other]
    left = max((column + 1 for column in others if column < min(table)), default=0)
    return range(left, max(table) + 1)


def _is_shared(row: Sequence[Cell], strips: Sorted) -> bool:
    """Whether a row above the heading speaks for all the tables, as a report's title does."""
    spans = [only(row, _span(strips, table)) for table in strips.tables]
    first, *others = (bool(_texts(cells)) for cells in spans)
    stated = [statements(cells, 0) for cells in spans if _texts(cells)]
    labels = [fold(statement.label) for each in stated for statement in each]
    return not any(others) or (first and all(stated) and len(labels) == len(set(labels)))


def _cut(band: Band, strips: Sorted, table: set[int]) -> list[list[Cell]]:
    rows = band.grid.rows
    above = []
    for row in rows[band.first : band.top]:
        figures = sum(is_number(row[i]) for i in strips.aside if i < len(row)) > 1
        kept = only(row, set(range(len(row))) - strips.aside) if figures else row
        above.append(kept if _is_shared(kept, strips) else only(kept, _span(strips, table)))
    dropped = strips.aside.union(*(other for other in strips.tables if other is not table))
    return above + [
        ["" if i in dropped else cell for i, cell in enumerate(row)] for row in rows[band.top : band.end]
    ]


def _each_alone(bands: Sequence[Band], found: Sequence[Sorted | None]) -> list[Piece]:
    pieces: list[Piece] = []
    stating: list[int] = []
    for band, strips in zip(bands, found, strict=True):
        grid, above = band.grid, range(band.first, band.top)
        shared = [i for i in above if not strips or _is_shared(grid.rows[i], strips)]
        alone = not strips or len(strips.tables) == 1
        own = [i for i in above if _texts(grid.rows[i]) and (alone or i not in shared)]
        for table in strips.tables if strips else [set[int]()]:
            rows = _cut(band, strips, table) if strips else grid.rows[band.first : band.end]
            numbers = [grid.numbers[i] for i in (*stating, *range(band.first, band.end))]
            piece = Piece(replace(grid, rows=[*(grid.rows[i] for i in stating), *rows], numbers=numbers))
            piece.grid.open_ended = False
            piece.titles = {
                grid.numbers[i]: " ".join(_texts(rows[i - band.first]))
                for i in own
                if not alone or band.top - i <= _TITLE_ROWS
            }
            piece.where = "" if alone else _letters(table)
            pieces.append(piece)
        pieces[-1].notes = _aside(band, strips) if strips else []
        stating += [i for i in shared if statements(grid.rows[i], 0)]
    return pieces


def _letters(columns: Collection[int]) -> str:
    starts = [i for i in sorted(columns) if i - 1 not in columns]
    ends = [i for i in sorted(columns) if i + 1 not in columns]
    runs = (
        column_letters(a) + (f" to {column_letters(b)}" if b > a else "")
        for a, b in zip(starts, ends, strict=True)
    )
    return f"column{'s' if len(columns) > 1 else ''} {listed(runs)}"


def _aside(band: Band, strips: Sorted) -> list[tuple[str, int]]:
    rows = band.grid.rows[band.top : band.end]
    firsts = (
        next((t for row in rows if (t := _texts(row[i : i + 1]))), [""])[0] for i in sorted(strips.aside)
    )
    found = listed(map(quote, filter(None, firsts)), 6)
    text = f"left aside, as no part of the table beside them: {_letters(strips.aside)}, beginning {found}"
    return [(text, band.grid.numbers[band.top])] if strips.aside else []
