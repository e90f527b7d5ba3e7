"""Split text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import cast

from toughdb.readers.findings import Refusal, malformed
from toughdb.readers.formats.grid import Cell, Grid
from toughdb.readers.limits import MAX_COLUMNS, check_extent

# Two spaces stand for columns lined up with spaces, whose cells may hold single ones.
_SEPARATORS = ("\t", ";", ",", "|", "  ", " ", ":")
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_LINES = 200
_DECLARATION = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?:\r\n?|\n)', re.IGNORECASE)
_QUOTED_COMMA = re.compile(r'\d,\d+[^",\n]{0,12}"')
_SPACE_AFTER_QUOTE = re.compile(r'" +(?=[,;\t|\r\n]|\Z)')
_ALIGNED_CELL = re.compile(r"\S+(?: \S+)*")


def split(text: str, recognised: Callable[[Sequence[str]], int] | None = None) -> Grid:
    """The cells of a text. `recognised` counts a row's known headers, the best evidence of the separator."""
    check_extent(max(text.count("\n"), text.count("\r")), 1)
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda s: _fitness(text[:_SAMPLE_CHARACTERS], s, recognised))
    lines = io.StringIO(text, newline="").readlines()
    numbers: Sequence[int] = range(1, len(lines) + 1)
    if separator.startswith(" "):
        lines = [line.strip() if separator == " " else line for line in lines]
    # Counted before parsing, since a cell takes far more memory than its separator.
    widest = max((_width(line, separator) for line in lines if len(line) > MAX_COLUMNS), default=1)
    check_extent(len(lines), widest, None if separator.startswith(" ") else text.count(separator))
    if separator == "  ":
        rows = _aligned(lines)
    else:
        try:
            rows, numbers = _parse(lines, separator)
        except Refusal:
            rows, numbers = _parse([_SPACE_AFTER_QUOTE.sub('"', line) for line in lines], separator)
    check_extent(len(rows), max(map(len, rows), default=0))
    # Between commas, a decimal comma has to be quoted.
    point = separator == "," and not ('"' in text and _QUOTED_COMMA.search(text))
    return Grid(
        cast(list[list[Cell]], rows),
        numbers,
        separator=separator,
        decimal="point" if point else None,
        open_ended=not text.endswith(("\n", "\r")),
    )


def _width(line: str, separator: str) -> int:
    if separator.startswith(" "):
        return len(line.split(None, MAX_COLUMNS))
    return line.count(separator) + 1


def _sample(text: str, separator: str) -> Iterator[list[str]]:
    for line in islice(filter(str.strip, text.splitlines()), _SAMPLE_LINES):
        if separator == "  ":
            yield _ALIGNED_CELL.findall(line)
        else:
            yield next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))


def _fitness(text: str, separator: str, recognised: Callable[[Sequence[str]], int] | None) -> tuple[int, int]:
    if separator not in text:
        return (0, 0)
    rows = [row for row in _sample(text, separator) if len(row) > 1]
    agreeing = max(Counter(map(len, rows)).values(), default=0)
    counts = list(map(recognised, rows)) if recognised else []
    if separator == " ":
        # Any sentence has a few words that could be headers.
        counts = [count for count, row in zip(counts, rows, strict=False) if 2 * count >= len(row)]
    known = max(counts, default=0)
    if separator in ("  ", " ", ":"):
        # These also occur inside the cells of a file that has a real separator.
        others = any(text.count(s) >= max(len(rows), 2) for s in "\t;|")
        return (0, 0) if others or (recognised and known < 2) else (known, 0)
    if known < 2 and recognised and recognised([row[0] for row in rows]) > 1:
        return (2, agreeing)  # the labels stand down the side
    # Counted double, since splitting at spaces also finds the words of "Yield strength, Test temperature".
    return (2 * known if known > 1 else 0, agreeing)


def _parse(lines: list[str], separator: str) -> tuple[list[list[str]], Sequence[int]]:
    if separator in '"\r\n':
        raise malformed("the line sep= names a character that cannot part cells", "Delete that line", 1)
    # Strict, or an unclosed quote would swallow the rest of the file unnoticed.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows, numbers, line = [], [], 1
    # Most cells repeat others. Sharing them halves the memory, and speeds every later pass.
    shared = dict[str, str]().setdefault
    try:
        for row in reader:
            rows.append(list(map(shared, row, row)))
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise malformed(
            "a cell that opens with a quote does not close with one, or is longer than 131,072 characters",
            'Close the quote, and write a quote inside a quoted cell as ""',
            line,
        ) from None
    return rows, range(1, len(rows) + 1) if len(rows) == len(lines) else numbers


def _aligned(lines: list[str]) -> list[list[str]]:
    """Cells lined up with spaces. A short row is placed by position, so that a gap shifts nothing."""
    found = [list(_ALIGNED_CELL.finditer(line)) for line in lines]
    width = max(map(len, found), default=0)
    full = [cells for cells in found if len(cells) == width][:_SAMPLE_LINES]
    spans = [(min(c[i].start() for c in full), max(c[i].end() for c in full)) for i in range(width)]
    rows = []
    for cells in found:
        row = [cell[0] for cell in cells]
        if len(cells) < width:
            under = [[i for i, (a, b) in enumerate(spans) if c.start() < b and c.end() > a] for c in cells]
            if all(len(u) == 1 for u in under) and len({u[0] for u in under}) == len(cells):
                placed = {u[0]: text for u, text in zip(under, row, strict=True)}
                row = [placed.get(i, "") for i in range(width)]
        rows.append(row)
    return rows
