"""Read the samples under each heading of a sheet, and set aside the text between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby

import numpy as np
from numpy.typing import NDArray

from toughdb.readers.curves.arrays import Converter, Floats, proven_mark
from toughdb.readers.curves.channel_row import Heading, heading_at
from toughdb.readers.curves.channels import Role
from toughdb.readers.curves.rows import Rows, filled, filled_rows
from toughdb.readers.findings import Findings, Refusal, malformed, quote
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.header_rows import is_number
from toughdb.readers.options import CheckedOptions
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty

Line = tuple[int, Sequence[Cell]]
"""A row's number in the file, and its cells."""

# Batches start small, since all that follows an interruption has been converted in vain.
_FIRST_BATCH, _LARGEST_BATCH = 64, 2**13
_PROBED_ROWS = 100
_MOST_CHANGES = 10_000
_SHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]")
_OUT_OF_RANGE = -1e6
"""What some loggers write for a sensor that is unplugged."""


@dataclass
class Run:
    """Samples that no text interrupts."""

    heading: Heading
    before: list[Line]
    """The text above them, without the heading."""
    converters: dict[int, Converter]
    numbers: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    values: dict[int, Floats] = field(default_factory=dict)
    """By the channel's position."""
    refusals: dict[int, Refusal] = field(default_factory=dict)
    """Each channel's first cell that is no number. It matters only if the channel is used."""
    changes: dict[int, list[tuple[int, Cell]]] = field(default_factory=dict)
    """For the other columns, each new value with its sample. A column that never rests is left out."""


class Scanner:
    """The runs of one sheet. Once they are read, `after` is the text under the last."""

    def __init__(self, rows: Rows, first: Heading, options: CheckedOptions, findings: Findings) -> None:
        self._rows = rows
        self._first = first
        self._options = options
        self._findings = findings
        self._count = len(rows.numbers)
        self.after: list[Line] = []
        self.mark: str | None = None

    def runs(self) -> Iterator[Run]:
        rows, heading = self._rows, self._first
        text: list[Line] = [(rows.numbers[i], row) for i, row in filled_rows(rows, 0, heading.top)]
        converters = self._converters(heading)
        index = heading.start
        while index < self._count:
            run = Run(heading, text, converters)
            stop = self._read(run, index)
            if len(run.numbers):
                yield run
                text = []
            index = stop + 1
            if stop == self._count:
                break
            if found := heading_at(rows, stop, self._options) or self._repeated(heading, stop):
                if found.headers != heading.headers:
                    converters = self._converters(found)
                heading, index = found, found.start
            else:
                text.append((rows.numbers[stop], rows.row(stop)))
        self.after = text

    def _repeated(self, heading: Heading, index: int) -> Heading | None:
        """The same heading again, over too few samples to be known by them."""
        same = heading.start > heading.top and self._rows.row(index) == self._rows.row(heading.top)
        start = index + heading.start - heading.top
        return Heading(index, start, heading.headers, heading.channels, []) if same else None

    def _converters(self, heading: Heading) -> dict[int, Converter]:
        given, start = self._options.decimal, heading.start
        step = max(1, (self._count - start) // _PROBED_ROWS)
        indices = chain(range(start, min(start + _PROBED_ROWS, self._count)), range(start, self._count, step))
        probed = list(map(self._rows.row, indices))
        cells = {i: [row[i] for row in probed if i < len(row)] for i in heading.channels}
        self.mark = given or proven_mark(chain(*cells.values()))
        commas = any("," in text_of(cell) for cell in chain(*cells.values()))
        if self.mark is None and self._rows.separator == "," and not commas:
            self.mark = "point"
        return {i: Converter(given or proven_mark(cells[i]) or self.mark, bool(given)) for i in cells}

    def _read(self, run: Run, start: int) -> int:
        """Fill in the run, and return the index of the row of text that ends it."""
        heading, size, index = run.heading, _FIRST_BATCH, start
        parts: dict[int, list[Floats]] = {i: [] for i in heading.channels}
        run.changes = {i: [] for i in range(len(heading.headers)) if i not in parts}
        ended = False
        while index < self._count and not ended:
            length = min(size, self._count - index)
            columns = self._rows.columns(index, index + length)
            columns += [("",) * length] * (len(heading.headers) - len(columns))
            read = {i: run.converters[i].convert(columns[i]) for i in parts}
            good = self._first_text(heading, index, columns, read)
            self._check_widths(heading, index, columns, good)
            for i, (values, refusals) in read.items():
                parts[i].append(values[:good])
                if refusals and (first := min(refusals)) < good and i not in run.refusals:
                    number = self._rows.numbers[index + first]
                    run.refusals[i] = replace(refusals[first], row=number)
            for i in list(run.changes):
                _track(run, i, columns[i][:good], index - start)
            ended, index, size = good < length, index + good, min(2 * size, _LARGEST_BATCH)
        run.values = {i: np.concatenate(arrays) for i, arrays in parts.items()}
        for values in run.values.values():
            values[values == _OUT_OF_RANGE] = np.nan
        if index > start and (
            run.refusals or any(np.isfinite(values).any() for values in run.values.values())
        ):
            numbers = self._rows.numbers[start:index]
            plain = isinstance(numbers, range)
            run.numbers = np.arange(numbers[0], numbers[-1] + 1) if plain else np.array(numbers)
            self._drop_cut_row(run, index)
        return index

    def _first_text(
        self,
        heading: Heading,
        index: int,
        columns: list[Sequence[Cell]],
        read: dict[int, tuple[Floats, dict[int, Refusal]]],
    ) -> int:
        """The position in a batch of the first row that is not a sample, or else the batch's length."""
        measured = [read[i][0] for i, channel in heading.channels.items() if channel.role is not Role.TIME]
        bare = set(np.flatnonzero(np.isnan(measured).all(axis=0)).tolist())
        suspects = bare.union(*(refusals for _, refusals in read.values()))
        top = self._rows.row(heading.start)
        counted = 0 in read or not filled(top[:1]) or is_number(top[0])
        if counted and 0 not in read and not "".join(map(text_of, columns[0])).replace(".", "").isdigit():
            suspects.update(i for i, cell in enumerate(columns[0]) if _is_words(cell))
        measures_first = 0 in read and heading.channels[0].role is not Role.TIME
        for position in sorted(suspects):
            row = [column[position] for column in columns]
            words = [cell for cell in row if _is_words(cell)]
            refused = any(position in refusals for _, refusals in read.values())
            first = next((cell for cell in row if text_of(cell).strip()), "")
            if (
                position not in bare
                and not measures_first
                and _SHEET_ERROR.fullmatch(text_of(row[0]).strip())
            ):
                continue
            if words and counted and _is_words(first):
                return position
            if (
                words
                and position in bare
                and (refused or len(filled(row)) == 1)
                and (not counted or not parse_number(text_of(first)) or len(words) > 1)
            ):
                return position
        return len(columns[0])

    def _check_widths(self, heading: Heading, index: int, columns: list[Sequence[Cell]], good: int) -> None:
        """In a text, a cell too many may be half of a number, and has shifted the others."""
        separator, width = self._rows.separator, len(heading.headers)
        if separator is None:
            return
        odd = [i for column in columns[width:] for i, cell in enumerate(column[:good]) if is_number(cell)]
        if separator.startswith(" ") and "" in columns[width - 1][:good]:
            short = (i for i in range(good) if columns[width - 1][i] == "" != columns[0][i])
            odd += [i for i in short if index + i < self._count - 1]
        if odd:
            row = self._rows.row(index + min(odd))
            raise malformed(
                f"the row has {len(row)} cells, but the header has {width}",
                "Give each header one cell, and put quotes round a number that holds the separator",
                self._rows.numbers[index + min(odd)],
            )

    def _drop_cut_row(self, run: Run, stop: int) -> None:
        """A file that was cut short may end in half a number."""
        if stop < self._count or self._rows.separator is None or len(run.numbers) < 2:
            return
        last = self._rows.row(stop - 1)
        if filled(last) and len(last) < min(len(self._rows.row(stop - 2)), len(run.heading.headers)):
            for values in run.values.values():
                values[-1] = np.nan
            shown = quote(" ".join(filled(last)))
            self._findings.note(f"skipped as cut short: {shown}", [self._rows.numbers[stop - 1]])


def _is_words(cell: Cell) -> bool:
    if not isinstance(cell, str) or is_empty(cell) or cell.strip().lower() in ("nan", "inf", "-inf", "#n/a"):
        return False
    return not cell.strip(" '+-−.,<>")[:1].isdigit()


def _track(run: Run, position: int, cells: Sequence[Cell], offset: int) -> None:
    changes = run.changes[position]
    steady = bool(cells) and cells.count(cells[0]) == len(cells)
    for cell, same in groupby(cells[:1] if steady else cells):
        if not changes or changes[-1][1] != cell:
            changes.append((offset, cell))
        offset += len(list(same))
    if len(changes) > _MOST_CHANGES:
        del run.changes[position]
