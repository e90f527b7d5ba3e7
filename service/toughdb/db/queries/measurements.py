"""Each kind of measurement in its clean form, by names and not ids. Withdrawals, history and export use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Table

from toughdb.db.connection import Connection, records
from toughdb.db.models import flaws, materials, surveillance, tensile, toughness
from toughdb.db.names import UNIRRADIATED

_OF_MATERIAL = "JOIN lab.materials m ON m.id = r.material_id"
_UP_FROM = "JOIN lab.conditions c ON c.id = {}.condition_id JOIN lab.materials m ON m.id = c.material_id"
_OF_CONDITION = _UP_FROM.format("r")
_OF_SPECIMEN = "JOIN lab.specimens s ON s.id = r.specimen_id " + _UP_FROM.format("s")
_OF_TENSILE_TEST = "JOIN lab.tensile_tests s ON s.id = r.test_id " + _UP_FROM.format("s")

_MATERIAL = {"material": "m.name"}
_CONDITION = _MATERIAL | {"condition": "c.name"}
_SPECIMEN = _CONDITION | {"specimen": "s.name", "geometry": "s.geometry"}


@dataclass(frozen=True)
class Measurement:
    kind: str
    table: Table
    joins: str
    """From a row `r` up to its material `m`."""
    names: Mapping[str, str]
    """The columns that come from other tables."""
    label: str
    """What one row is called, as a template on its columns."""
    named_by: str = "specimen"
    """The column that holds the name by which a user picks a row."""

    @property
    def key(self) -> str:
        return self.table.primary_key.columns[0].name

    @property
    def values(self) -> list[str]:
        """The table's own columns, but for its ids, its bookkeeping and a curve's channels."""
        own = [
            c
            for c in self.table.columns
            if not (c.primary_key or (c.foreign_keys and c.name.endswith("_id")))
        ]
        left_out = (
            "name",
            "extra",
            "source_row",
            *(tensile.CHANNELS if self.kind == "tensile_curves" else ()),
        )
        return [column.name for column in own if column.name not in left_out]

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
            SELECT {", ".join(columns)} FROM {schema}.{self.table.name} r {self.joins}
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
        Measurement(
            "materials", materials.materials, "JOIN lab.materials m ON m.id = r.id", _MATERIAL, "material"
        ),
        Measurement("chemistry", materials.chemistry, _OF_MATERIAL, _MATERIAL, "content of {element}"),
        Measurement(
            "properties",
            materials.properties,
            _OF_CONDITION,
            _CONDITION,
            "properties at {temperature_c:g} °C",
        ),
        Measurement(
            "toughness", toughness.toughness_tests, _OF_SPECIMEN, _SPECIMEN, "{geometry} test {specimen}"
        ),
        Measurement(
            "fractography",
            toughness.readings,
            _OF_SPECIMEN,
            _SPECIMEN,
            "reading {rwl_um:g} µm ({code}) on {specimen}",
        ),
        Measurement(
            "tensile_values", tensile.tensile_tests, _OF_CONDITION, _CONDITION, "tensile test {specimen}"
        ),
        Measurement(
            "tensile_curves",
            tensile.tensile_curves,
            _OF_TENSILE_TEST,
            _CONDITION | {"specimen": "s.specimen"},
            "tensile curve {specimen}",
        ),
        Measurement("charpy", surveillance.charpy_tests, _OF_CONDITION, _CONDITION, "Charpy test {specimen}"),
        Measurement(
            "irradiations", surveillance.irradiations, _OF_CONDITION, _CONDITION, "irradiation", "condition"
        ),
        Measurement(
            "components",
            surveillance.components,
            _OF_MATERIAL,
            _MATERIAL,
            "{component} of {plant} at {efpy:g} EFPY",
            "component",
        ),
        Measurement("flaws", flaws.flaws, _OF_MATERIAL, _MATERIAL, "flaw case {flaw}", "flaw"),
    )
}
