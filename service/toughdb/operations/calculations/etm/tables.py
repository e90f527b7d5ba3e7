"""Read a user's R-curve, or K and yield load by crack length. Headers are required, since they carry the units."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from toughdb.errors import Fault, ToughdbError
from toughdb.faults import FaultCode
from toughdb.mechanics.etm.limits import RANGES
from toughdb.mechanics.etm.model import Measure
from toughdb.mechanics.etm.solutions import SolutionRow
from toughdb.mechanics.etm.tearing import TableRCurve
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.readers.findings import Refusal, quote
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.tables.small import (
    MAX_TABLE_BYTES,
    MAX_TABLE_ROWS,
    TableFile,
    filled_rows,
    only_grid,
    plain_number,
)

_R_CURVES = (("crack_growth_mm", "j_kj_m2"), ("crack_growth_mm", "delta5_mm"))
_SOLUTION = tuple(field.name for field in fields(SolutionRow))
_SPELLINGS = {"δamm": "crackgrowthmm", "damm": "crackgrowthmm", "δ5mm": "delta5mm", "amm": "cracklengthmm"}


def read_r_curve(path: Path) -> TableRCurve:
    with _naming(path):
        columns = _columns(path, _R_CURVES)
        measure: Measure = "j_kj_m2" if "j_kj_m2" in columns else "delta5_mm"
        return TableRCurve(measure, columns["crack_growth_mm"], columns[measure])


def read_solution(path: Path) -> list[SolutionRow]:
    with _naming(path):
        return [SolutionRow(*row) for row in zip(*_columns(path, (_SOLUTION,)).values(), strict=True)]


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ToughdbError(str(Fault(str(path), refusal.problem, refusal.remedy, row=refusal.row))) from None
    except FlawError as error:
        raise ToughdbError(f"{path}: {error}") from None
    except OSError as error:
        raise ToughdbError(
            f"{path}: {error.strerror or error}. Check the path and its permissions."
        ) from None


def _key(header: str) -> str:
    """Case, spaces and punctuation do not matter: "J (kJ/m²)" is j_kj_m2."""
    key = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header).casefold())
    return _SPELLINGS.get(key, key)


def _columns(path: Path, layouts: tuple[tuple[str, ...], ...]) -> dict[str, tuple[float, ...]]:
    """The columns of the one layout that the headers fit, in its order. Other columns are left unread."""
    with path.open("rb") as file:
        grid = only_grid(TableFile(str(path), file.read(MAX_TABLE_BYTES + 1)))
    rows = filled_rows(grid)
    if not 2 < len(rows) <= MAX_TABLE_ROWS + 1:
        raise Refusal(
            FaultCode.SMALL_TABLE,
            f"found {len(rows):,} row(s)",
            f"Give headers, and 2 to {MAX_TABLE_ROWS:,} rows of values",
        )
    (top, headers), *rows = rows
    keys = [_key(text_of(cell)) for cell in headers]
    fitting = [names for names in layouts if all(keys.count(_key(name)) == 1 for name in names)]
    if len(fitting) != 1:
        wanted = "; or else ".join(", ".join(names) for names in layouts)
        found = quote(", ".join(map(text_of, headers)))
        raise Refusal(
            FaultCode.SMALL_TABLE, f"the headers are {found}", f"Give each of these once: {wanted}", top
        )
    for number, row in rows:
        # An unquoted decimal comma between commas shifts every later cell.
        if any(text_of(cell).strip() for cell in row[len(headers) :]):
            raise Refusal(
                FaultCode.SMALL_TABLE,
                "the row has more cells than there are headers",
                "Check its separators",
                number,
            )
    places = {name: keys.index(_key(name)) for name in fitting[0]}
    cells = {name: [(n, row[i] if i < len(row) else "") for n, row in rows] for name, i in places.items()}
    marks = {
        w.mark for column in cells.values() for _, cell in column if (w := plain_number(cell)) and w.mark
    }
    if len(marks) > 1:
        raise Refusal(
            FaultCode.SMALL_TABLE, "both a decimal point and a decimal comma are used", "Use one of them"
        )
    mark = next(iter(marks), grid.decimal)
    return {name: tuple(_value(name, n, cell, mark) for n, cell in column) for name, column in cells.items()}


def _value(name: str, row: int, cell: Cell, mark: str | None) -> float:
    written, found = plain_number(cell), f"{quote(text_of(cell))} under {name}"
    if written is None:
        raise Refusal(FaultCode.SMALL_TABLE, f"{found} is not a number", "Give a plain number", row)
    if (value := written.value(mark)) is None:
        raise Refusal(
            FaultCode.SMALL_TABLE,
            f"{found} can be read two ways",
            "Write it with a fourth decimal, or with no mark",
            row,
        )
    least, most = RANGES[name]
    # An R-curve may start from zero, and the mechanics know where.
    if value != 0 and not least <= value <= most:
        raise Refusal(
            FaultCode.SMALL_TABLE,
            f"{found} is outside {least:g} to {most:g}",
            "Check the value and its unit",
            row,
        )
    return value
