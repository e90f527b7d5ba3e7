"""Read a user's stress field or Q curve: two columns of numbers, under an optional row of headers."""

import re
from dataclasses import dataclass

from toughdb.errors import Fault, ToughdbError
from toughdb.mechanics.jq import constraint, field
from toughdb.readers.findings import Refusal, quote
from toughdb.readers.formats.grid import Broken, Cell, Grid, column_letters, text_of
from toughdb.readers.tables.small import (
    MAX_TABLE_ROWS,
    TableFile,
    filled_rows,
    only_grid,
    plain_number,
)

Columns = tuple[list[float], list[float]]


@dataclass(frozen=True)
class _Quantity:
    """`header` finds its column. The range is wide, and catches values that were not normalised."""

    name: str
    header: str
    low: float
    high: float


_DISTANCE = _Quantity("r/(J/σ0)", r"dist|^r(?![a-z])", 1e-3, 1e3)
_STRESS = _Quantity("σθθ/σ0", r"stress|^sig|^σ|^s(?![a-z])", 0.1, 20.0)
_LOAD = _Quantity("J/(b0·σ0)", r"load|^j(?![a-z])", 1e-9, 1.0)
_Q = _Quantity("Q", r"^q(?![a-z])", -5.0, 2.0)


def read_stress_field(file: TableFile) -> field.TableField:
    return field.TableField(_name(file), *_read(file, (_DISTANCE, _STRESS), field.MIN_TABLE_ROWS))


def read_q_curve(
    file: TableFile, geometry: str, a_over_w_range: tuple[float, float]
) -> constraint.TableQCurve:
    columns = _read(file, (_LOAD, _Q), constraint.MIN_TABLE_ROWS)
    return constraint.TableQCurve(_name(file), *columns, geometries=[geometry], a_over_w_range=a_over_w_range)


def _name(file: TableFile) -> str:
    return file.name.strip() or "table"


def _read(file: TableFile, quantities: tuple[_Quantity, _Quantity], least_rows: int) -> Columns:
    try:
        return _Sheet(_name(file), only_grid(file), quantities).columns(least_rows)
    except Refusal as refusal:
        raise ToughdbError(
            str(Fault(_name(file), refusal.problem, refusal.remedy, row=refusal.row))
        ) from None


class _Sheet:
    def __init__(self, name: str, grid: Grid, quantities: tuple[_Quantity, _Quantity]) -> None:
        self.name, self.grid, self.quantities = name, grid, quantities
        self.rows = filled_rows(grid)
        self.places = sorted(
            {i for _, row in self.rows for i, cell in enumerate(row) if text_of(cell).strip()}
        )
        self.headers = {i: column_letters(i) for i in self.places}

    def columns(self, least_rows: int) -> Columns:
        first, second = self.quantities
        if len(self.places) != len(self.quantities):
            raise self._fault(
                f"found {len(self.places)} column(s)", f"Give two: {first.name}, then {second.name}"
            )
        self._take_headers()
        if not least_rows <= len(self.rows) <= MAX_TABLE_ROWS:
            raise self._fault(
                f"found {len(self.rows):,} row(s) of values", f"Give {least_rows} to {MAX_TABLE_ROWS:,}"
            )
        proven = {w.mark for _, row in self.rows for cell in row if (w := plain_number(cell)) and w.mark}
        if len(proven) > 1:
            raise self._fault("both a decimal point and a decimal comma are used", "Use one of them")
        mark = next(iter(proven), self.grid.decimal or ("point" if self.grid.separator == "," else None))
        x: list[float] = []
        y: list[float] = []
        for number, row in self.rows:
            x.append(self._value(number, row, self.places[0], first, mark))
            y.append(self._value(number, row, self.places[1], second, mark))
            # Neighbours that differ only in their last digits would be equal as logarithms.
            if len(x) > 1 and x[-1] <= x[-2] * (1 + 1e-9):
                raise self._fault(
                    f"{x[-1]:g} is not above {x[-2]:g}",
                    f"Sort by rising {first.name}, each value once",
                    number,
                    self.places[0],
                )
            if second is _STRESS and len(y) > 1 and y[-1] >= y[-2]:
                remedy = "The stress must fall with distance: leave out the rows before its peak"
                raise self._fault(f"{y[-1]:g} is not below {y[-2]:g}", remedy, number, self.places[1])
        return x, y

    def _take_headers(self) -> None:
        """Headers may put the columns the other way round."""
        top = self.rows[0][1]
        cells = [top[i] if i < len(top) else "" for i in self.places]
        if any(plain_number(cell) or isinstance(cell, Broken) for cell in cells):
            return
        del self.rows[0]
        texts = [text_of(cell).strip() for cell in cells]
        self.headers |= {i: text for i, text in zip(self.places, texts, strict=True) if text}

        def fit(order: list[str]) -> int:
            pairs = zip(self.quantities, order, strict=True)
            return sum(bool(re.search(quantity.header, text.casefold())) for quantity, text in pairs)

        if fit(texts[::-1]) > fit(texts):
            self.places.reverse()

    def _value(
        self, number: int, row: list[Cell], place: int, quantity: _Quantity, mark: str | None
    ) -> float:
        cell = row[place] if place < len(row) else ""
        written, found = plain_number(cell), quote(text_of(cell))
        if written is None:
            raise self._fault(
                f"{found} is not a number", f"Give {quantity.name} as a plain number", number, place
            )
        value = written.value(mark)
        if value is None:
            raise self._fault(
                f"{found} can be read two ways", "Write it with a fourth decimal", number, place
            )
        if not quantity.low <= value <= quantity.high:
            remedy = f"Give {quantity.name}, which has no unit, from {quantity.low:g} to {quantity.high:g}"
            raise self._fault(f"{found} is out of range", remedy, number, place)
        return value

    def _fault(
        self, problem: str, remedy: str, row: int | None = None, place: int | None = None
    ) -> ToughdbError:
        column = None if place is None else self.headers[place]
        return ToughdbError(str(Fault(self.name, problem, remedy, self.grid.sheet, row, column)))
