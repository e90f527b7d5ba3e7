"""Each kind of measurement in its clean form, by names and not ids. Withdrawals, history and export use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Table

from toughdb.db.connection import Connection, records
from toughdb.db.models import flaws, materials, surveillance, tensile, toughness
from toughdb.db.names import UNIRRADIATED

_UP_FROM = "JOIN lab.conditions c ON c.id = {}.condition_id JOIN lab.materials m ON m.id = c.material_id"
_MATERIAL = {"material": "m.name"}
_CONDITION = _MATERIAL | {"condition": "c.name"}

PARENTS = {
    "test_id": (
        "JOIN lab.tensile_tests s ON s.id = r.test_id " + _UP_FROM.format("s"),
        _CONDITION | {"specimen": "s.specimen"},
    ),
    "specimen_id": (
        "JOIN lab.specimens s ON s.id = r.specimen_id " + _UP_FROM.format("s"),
        _CONDITION | {"specimen": "s.name", "geometry": "s.geometry"},
    ),
    "condition_id": (_UP_FROM.format("r"), _CONDITION),
    "material_id": ("JOIN lab.materials m ON m.id = r.material_id", _MATERIAL),
    "id": ("JOIN lab.materials m ON m.id = r.id", _MATERIAL),
}
"""By the column that says whose a row `r` is: the joins up to its material `m`, and the names on the way."""


def parent_of(table: Table) -> str:
    """The table's column among `PARENTS`, the nearest first."""
    for column in PARENTS:
        if column in table.c and (column != "id" or table is materials.materials):
            return column
    raise LookupError(f"Nothing leads from {table} to a material. Add its parent to PARENTS in {__name__}.")


@dataclass(frozen=True)
class Measurement:
    """A table in `lab`, as users know it."""

    kind: str
    table: Table
    label: str
    """What one row is called, as a template on its columns."""
    named_by: str = "specimen"
    """The column that holds the name by which a user picks a row."""

    @property
    def key(self) -> str:
        return self.table.primary_key.columns[0].name

    @property
    def names(self) -> Mapping[str, str]:
        """The columns that come from other tables."""
        return PARENTS[parent_of(self.table)][1]

    @property
    def values(self) -> list[str]:
        """The table's own columns, but for its ids, its bookkeeping and a curve's channels."""
        channels = tensile.CHANNELS if self.table is tensile.tensile_curves else ()
        left_out = {*PARENTS, "name", "extra", "source_id", "source_row", "load_id", *channels}
        return [column.name for column in self.table.columns if column.name not in left_out]

    def describe(self, row: Mapping[str, Any]) -> str:
        states = [
            row[key] for key in ("condition", "orientation") if row.get(key) not in (None, UNIRRADIATED)
        ]
        return self.label.format(**row) + (f" ({', '.join(states)})" if states else "")

    def query(self, schema: str = "lab") -> str:
        """Rows with their ids and sources. It takes a list of material ids, or None for all."""
        columns = [
            *(f"{source} AS {name}" for name, source in self.names.items()),
            *(f"r.{name}" for name in (*self.values, "extra", "source_id", "source_row")),
            f"r.{self.key} AS id, m.id AS material_id, o.name AS source_file",
            *(["r.change_id, r.replaced_at, r.replaced_by, r.reason"] if schema == "audit" else []),
        ]
        return f"""
            SELECT {", ".join(columns)} FROM {schema}.{self.table.name} r {PARENTS[parent_of(self.table)][0]}
            JOIN lab.sources o ON o.id = r.source_id
            WHERE %(materials)s::bigint[] IS NULL OR m.id = ANY(%(materials)s)
            ORDER BY m.id, r.{self.key}{", r.change_id" if schema == "audit" else ""}
        """

    def rows(
        self, connection: Connection, ids: Sequence[int] | None, schema: str = "lab"
    ) -> list[dict[str, Any]]:
        return records(connection, self.query(schema), {"materials": ids})


MEASUREMENTS = {
    m.kind: m
    for m in (
        Measurement("materials", materials.materials, "material"),
        Measurement("chemistry", materials.chemistry, "content of {element}"),
        Measurement("properties", materials.properties, "properties at {temperature_c:g} °C"),
        Measurement("toughness", toughness.toughness_tests, "{geometry} test {specimen}"),
        Measurement("fractography", toughness.readings, "reading {rwl_um:g} µm ({code}) on {specimen}"),
        Measurement("tensile_values", tensile.tensile_tests, "tensile test {specimen}"),
        Measurement("tensile_curves", tensile.tensile_curves, "tensile curve {specimen}"),
        Measurement("charpy", surveillance.charpy_tests, "Charpy test {specimen}"),
        Measurement("irradiations", surveillance.irradiations, "irradiation", "condition"),
        Measurement(
            "components", surveillance.components, "{component} of {plant} at {efpy:g} EFPY", "component"
        ),
        Measurement("flaws", flaws.flaws, "flaw case {flaw}", "flaw"),
    )
}
