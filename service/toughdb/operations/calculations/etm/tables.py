"""Read a user's R-curve, or K and yield load by crack length. Headers are required, since they carry the units."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TypeVar

from toughdb.mechanics.etm.limits import RANGES
from toughdb.mechanics.etm.model import Measure
from toughdb.mechanics.etm.solutions import SolutionRow
from toughdb.mechanics.etm.tearing import TableRCurve
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.readers.tables.small import Quantity, SmallTable, table_file

Built = TypeVar("Built")

_SYMBOLS = {"crack_growth_mm": "|δamm|damm", "delta5_mm": "|δ5mm", "crack_length_mm": "|amm"}


def read_r_curve(path: Path) -> TableRCurve:
    def curve(columns: dict[str, list[float]]) -> TableRCurve:
        measure: Measure = "j_kj_m2" if "j_kj_m2" in columns else "delta5_mm"
        return TableRCurve(measure, tuple(columns["crack_growth_mm"]), tuple(columns[measure]))

    return _read(path, curve, ["crack_growth_mm", "j_kj_m2"], ["crack_growth_mm", "delta5_mm"])


def read_solution(path: Path) -> list[SolutionRow]:
    names = [field.name for field in fields(SolutionRow)]
    return _read(path, lambda columns: list(map(SolutionRow, *columns.values())), names)


def _read(path: Path, build: Callable[[dict[str, list[float]]], Built], *layouts: list[str]) -> Built:
    table = SmallTable(table_file(path), [list(map(_quantity, names)) for names in layouts], least_rows=2)
    try:
        return build({quantity.name: values for quantity, values in table.columns.items()})
    except FlawError as error:
        raise table.fault(error.problem, error.remedy) from None


def _quantity(name: str) -> Quantity:
    """Case, spaces and punctuation do not matter: "J (kJ/m²)" is j_kj_m2."""
    return Quantity(
        name, f"^({name.replace('_', '')}{_SYMBOLS.get(name, '')})$", *RANGES[name], has_unit=True
    )
