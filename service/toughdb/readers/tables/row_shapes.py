"""Find the rows of a text file that are out of shape: too long, cut off, or run together."""

import re
from collections import Counter
from itertools import pairwise

from toughdb.readers.findings import malformed, quote
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.tables.draft import Draft
from toughdb.readers.values.numbers import last_place
from toughdb.readers.values.texts import is_empty

_WHOLE_NUMBER = re.compile(r"[<>]?-?\d+")


def check_lengths(draft: Draft) -> None:
    """In a text file, a row with too many or too few cells may have its values out of place."""
    separator, width = draft.grid.separator, len(draft.headers)
    lengths = Counter(map(len, draft.rows))
    if separator is None:
        return
    _check_swallowed_rows(draft, separator)
    if lengths.keys() <= {width}:
        return
    last = draft.block.match.claims.get(width - 1)
    ends_in_text = last is not None and last.column.type in ("text", "choice")
    short = []
    for position, row in enumerate(draft.rows):
        beyond = [text_of(cell) for cell in row[width:] if text_of(cell).strip()]
        # A separator at the end of every row is harmless, unless it has pushed digits into a column of text.
        odd = len(row) > width and (
            lengths[width] >= lengths[len(row)] or (ends_in_text and text_of(row[width - 1]).isdigit())
        )
        if (
            beyond
            or (odd and separator == "," and _has_split_number(row))
            or (len(row) != width and separator.startswith(" "))
        ):
            found = f", ending in {quote(beyond[-1])}" if beyond else ""
            problem = f"the row has {len(row)} cells{found}, but the header has {width}"
            remedy = "Give each header one cell, and put quotes round a cell that holds the separator"
            draft.faults.add(position, None, malformed(problem, remedy))
        elif len(row) < width and any(header.parts for header in draft.headers[len(row) :]):
            short.append(draft.table.rows[position])
    if short:
        draft.findings.note("fewer cells than the header has; the last columns were taken as empty", short)


def check_end(draft: Draft) -> None:
    """A file that stops in a number, with no line end, may have been cut off in it."""
    if not draft.grid.open_ended or draft.count < 3 or draft.rows[-1] is not draft.grid.rows[-1]:
        return
    end = len(draft.rows[-1]) - 1
    claim = draft.block.match.claims.get(end)
    if claim is None or claim.column.type != "number" or is_empty(draft.rows[-1][end]):
        return
    last, label = text_of(draft.rows[-1][end]), draft.headers[end].label
    if all(len(row) > end + 1 for row in draft.rows[:-1]):
        problem = f"the file stops at {quote(last)}, in the middle of a row, and seems to be cut off"
        remedy = "Copy it again, or complete the row"
        draft.faults.add(draft.count - 1, label, malformed(problem, remedy))
        return
    places = {last_place(text_of(cell)) for cell in set(draft.cells[end][:-1])} - {None}
    if len(places) == 1 and (last_place(last) or 0) > (places.pop() or 0):
        text = f"the file stops at {quote(last)}, which has fewer digits than the rest; it may be cut off"
        draft.findings.note(text, draft.table.rows[-1:], label)


def note_commented_rows(draft: Draft) -> None:
    """A whole row that begins with # may have been commented out, or may be that of specimen #1."""
    firsts = set(draft.cells[0]) if draft.grid.separator else set()
    marked = {cell for cell in firsts if isinstance(cell, str) and cell.startswith("#")}
    if marked and marked != firsts:
        rows = [n for n, cell in zip(draft.table.rows, draft.cells[0], strict=True) if cell in marked]
        draft.findings.note("read as data despite the leading #; delete a row to leave it out", rows)


def _check_swallowed_rows(draft: Draft, separator: str) -> None:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    if isinstance(draft.grid.numbers, range):
        return
    least = max(len(draft.headers) - 1, 3)
    for position, row in enumerate(draft.rows):
        for header, cell in zip(draft.headers, row, strict=False):
            if (
                isinstance(cell, str)
                and "\n" in cell
                and any(line.count(separator) == least for line in cell.split("\n")[1:])
            ):
                problem = f"the quoted cell {quote(cell)} runs over what look like further rows"
                draft.faults.add(position, header.label, malformed(problem, "Remove the stray quote"))


def _has_split_number(row: list[Cell]) -> bool:
    return any(_WHOLE_NUMBER.fullmatch(text_of(a)) and text_of(b).isdigit() for a, b in pairwise(row))
