"""Turn a channel's cells into an array."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import NDArray

from toughdb.readers.curves.channels import Measure, measure_of
from toughdb.readers.findings import Refusal, unreadable
from toughdb.readers.formats.grid import Broken, Cell, Formatted, text_of
from toughdb.readers.values.cells import either_mark, not_a_number, not_finite, other_mark
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty, unescape

Floats = NDArray[np.float64]

_STRAY_GROUP = {
    "point": re.compile(r",(?!\d{3}(?![\deE]))|(?<!\d),|\d{4},|(?<![\d,])0,|\.\d*,"),
    "comma": re.compile(r"\.(?!\d{3}(?![\deE]))|(?<!\d)\.|\d{4}\.|(?<![\d.])0\.|,\d*\."),
}


def proven_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these cells prove, if they prove just one."""
    found = (parse_number(cell) for cell in set(cells) if isinstance(cell, str))
    marks = {written.mark for written in found if written and not written.rest} - {None}
    return marks.pop() if len(marks) == 1 else None


@dataclass
class Converter:
    """Reads the cells of one channel, batch by batch."""

    mark: str | None
    insists: bool = False
    """The user gave the mark, so a number with the other one is refused."""
    measures: set[Measure] = field(default_factory=set)
    """The units that cells carry themselves, as in "0.5%"."""

    def convert(self, cells: Sequence[Cell]) -> tuple[Floats, dict[int, Refusal]]:
        """The values, with NaN where there is none, and by position the cells that are no numbers."""
        try:
            values = self._in_bulk(cells)
            if not np.isinf(values).any():
                return values, {}
        except (TypeError, ValueError):
            pass
        values, refusals = np.full(len(cells), np.nan), {}
        for position, cell in enumerate(cells):
            try:
                values[position] = self._one(cell)
            except Refusal as refusal:
                refusals[position] = refusal.with_traceback(None)
        return values, refusals

    def _in_bulk(self, cells: Sequence[Cell]) -> Floats:
        try:
            joined = "\n".join(cast(Sequence[str], cells))
        except TypeError:
            if not all(isinstance(cell, float) or cell == "" for cell in cells):
                raise
            return np.array([math.nan if cell == "" else cell for cell in cells], np.float64)
        group = "." if self.mark == "comma" else ","
        if "_" in joined or (self.mark is None and ("." in joined or "," in joined)):
            raise ValueError
        if group in joined and _STRAY_GROUP[self.mark or "point"].search(joined):
            raise ValueError
        texts = cast(Sequence[str], cells)
        if group in joined or "," in joined:
            texts = joined.replace(group, "").replace(",", ".").split("\n")
        if len(texts) != len(cells):
            raise ValueError
        if "" in texts:
            texts = [text or "nan" for text in texts]
        return np.fromiter(map(float, texts), np.float64, len(cells))

    def _one(self, cell: Cell) -> float:
        if isinstance(cell, Broken):
            if cell.text == "#N/A":
                return math.nan
            raise unreadable(cell.problem, cell.remedy)
        if isinstance(cell, float) and math.isfinite(cell):
            return cell
        if isinstance(cell, Formatted) and not cell.text.endswith("%"):
            return cell.value
        text = text_of(cell).strip()
        if is_empty(text) or text.lower() in ("nan", "-nan", "#n/a"):
            return math.nan
        written = parse_number(unescape(text))
        measure = measure_of(written.rest) if written and written.rest else None
        if written is None or written.bound or written.upper or (written.rest and not measure):
            raise not_a_number(text)
        if self.insists and written.mark not in (None, self.mark):
            raise other_mark(text, written, self.mark)
        value = written.value("point" if isinstance(cell, Formatted) else self.mark)
        if value is None:
            raise either_mark(text, written)
        if not math.isfinite(value):
            raise not_finite(text)
        if measure:
            self.measures.add(measure)
        return value
