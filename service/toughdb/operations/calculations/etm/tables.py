"""Read a user's R-curve, or K and yield load by crack length. Headers are required, since they carry the units."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from toughdb.mechanics.etm.limits import RANGES
from toughdb.mechanics.etm.model import Measure
from toughdb.mechanics.etm.solutions import SolutionRow
from toughdb.mechanics.etm.tearing import TableRCurve
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.readers.tables.small import Quantity, SmallTable, table_file

_SYMBOLS = {"crack_growth_mm": "|δamm|damm", "delta5_mm": "|δ5mm", "crack_length_mm": "|amm"}


def read_r_curve(path: Path) -> TableRCurve:
    with _columns(path, ["crack_growth_mm", "j_kj_m2"], ["crack_growth_mm", "delta5_mm"]) as columns:
        measure: Measure = "j_kj_m2" if "j_kj_m2" in columns else "delta5_mm"
        return TableRCurve(measure, columns["crack_growth_mm"], columns[measure])


def read_solution(path: Path) -> list[SolutionRow]:
    with _columns(path, [field.name for field in fields(SolutionRow)]) as columns:
        return list(map(SolutionRow, *columns.values()))


@contextmanager
def _columns(path: Path, *layouts: list[str]) -> Iterator[dict[str, tuple[float, ...]]]:
    """What the mechanics refuse of these columns is a fault of the file."""
    table = SmallTable(table_file(path), [list(map(_quantity, names)) for names in layouts], least_rows=2)
    try:
        yield {quantity.name: tuple(values) for quantity, values in table.columns.items()}
    except FlawError as error:
        raise table.fault(error.problem, error.remedy) from None


def _quantity(name: str) -> Quantity:
    """Case, spaces and punctuation do not matter: "J (kJ/m²)" is j_kj_m2."""
    header = name.replace("_", "") + _SYMBOLS.get(name, "")
    return Quantity(name, f"^({header})$", *RANGES[name], has_unit=True)
