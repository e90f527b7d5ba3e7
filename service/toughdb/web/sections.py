"""The described tables with their rows and links, as the pages and the report share them."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import urlencode

from toughdb.db.connection import Connection
from toughdb.db.queries.attachments import attachments_of
from toughdb.db.queries.lookup import Program, Toughness, rows_of, sources_of
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.operations.changes.history import Event
from toughdb.presentation import materials, stored_flaws, surveillance, toughness
from toughdb.presentation.table import Record
from toughdb.presentation.tensile import TENSILE
from toughdb.web.figures import assessment_pictures, surveillance_picture, tensile_pictures
from toughdb.web.tables import PageTable


def data_set_link(row: Record) -> str:
    """The address of the page of a row's data set."""
    return f"/data-sets/{row['data_set_id']}"


def material_link(row: Record) -> str:
    """The address of the page of a row's material."""
    return f"/material?{urlencode({'name': row['material']})}"


def _source_link(row: Record) -> str | None:
    return f"/sources/{row['source_sha256']}" if row["source_sha256"] else None


SOURCE_LINK = {"source_file": _source_link}


def toughness_tables(connection: Connection, results: Toughness) -> list[PageTable]:
    """A data set's results, but for T0 itself and the specimens."""
    own = {"data_set_id": results.t0["data_set_id"]}
    return [
        PageTable(toughness.GROUPS, results.groups, own),
        PageTable(
            toughness.INHOMOGENEITY, rows_of(connection, "inhomogeneity", own["data_set_id"], "model"), own
        ),
        PageTable(toughness.CLEAVAGE_STRESS, results.cleavage, own),
        PageTable(toughness.FRACTOGRAPHY, results.readings, own, SOURCE_LINK),
    ]


def charpy_curves_table(fits: Sequence[Record], **filters: object) -> PageTable:
    """Charpy curves, each with a link to its data set."""
    return PageTable(surveillance.CHARPY_CURVES, fits, filters, {"condition": data_set_link})


def tensile_table(tests: Sequence[dict[str, Any]], **filters: object) -> PageTable:
    """Tensile tests, each with a link to its source."""
    return PageTable(TENSILE, tests, filters, SOURCE_LINK, pictures=tensile_pictures(tests))


def surveillance_tables(
    components: Sequence[Record], shifts: Sequence[Record], factors: Sequence[Record], **filters: object
) -> list[PageTable]:
    """With `filters` of one plant or of one material; that column is then left out."""
    links, blank = {"material": material_link}, dict.fromkeys(filters)
    return [
        PageTable(surveillance.COMPONENTS, [{**row, **blank} for row in components], filters, links),
        PageTable(surveillance.SHIFTS, [{**row, **blank} for row in shifts], filters, links),
        PageTable(surveillance.CHEMISTRY_FACTORS, factors, links=links),
    ]


def program_tables(program: Program) -> list[PageTable]:
    """A material's Charpy curves, components, shifts and chemistry factor."""
    factors = [program.factors] if program.factors else []
    tables = [
        charpy_curves_table(program.charpy, material=program.material),
        *surveillance_tables(program.components, program.shifts, factors, material=program.material),
    ]
    pictured = surveillance.SHIFTS if program.shifts else surveillance.CHARPY_CURVES
    pictures = [surveillance_picture(program.material)]
    return [replace(table, pictures=pictures) if table.described is pictured else table for table in tables]


def flaw_tables(connection: Connection, by: str, key: object) -> tuple[PageTable, PageTable]:
    """The assessments that have `key` in the column `by`, and their inputs."""
    cases = rows_of(connection, "assessments", key, "flaw", by=by)
    inputs = PageTable(stored_flaws.FLAW_INPUTS, stored_flaws.flaw_inputs(cases))
    return PageTable(stored_flaws.ASSESSMENTS, cases, {by: key}, pictures=assessment_pictures(cases)), inputs


def material_tables(connection: Connection, material: Record) -> list[PageTable]:
    """What was declared of a material."""
    described, chemistry, properties = (
        list(MEASUREMENTS[kind].rows(connection, [material["id"]]))
        for kind in ("materials", "chemistry", "properties")
    )
    properties.sort(key=lambda r: (r["condition"] != "unirradiated", r["condition"], r["temperature_c"]))
    return [
        PageTable(materials.MATERIAL, described),
        PageTable(*materials.chemistry_table(chemistry)),
        PageTable(materials.PROPERTIES, properties),
    ]


def events_table(events: Sequence[Event], most: int | None = None) -> PageTable:
    """What people did, latest first."""
    return PageTable(
        materials.EVENTS, [asdict(e) for e in reversed(events) if e.action != "computed"], most=most
    )


def sources_table(connection: Connection, material: Record) -> PageTable:
    """The sources of a material's values, each with a link to its file."""
    return PageTable(materials.SOURCES, sources_of(connection, material["id"]), links=SOURCE_LINK)


def attachments_table(connection: Connection, material: str) -> PageTable:
    """The files of a material and its specimens, each with a link."""
    links = {"file_name": lambda row: f"/api/v1/attachments/{row['attachment_id']}"}
    return PageTable(materials.ATTACHMENTS, attachments_of(connection, material), links=links)
