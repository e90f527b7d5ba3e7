"""Each kind of table and each analysis is in every list that needs it. docs/development.md has the recipes."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import pytest
import sqlalchemy as sa

from toughdb import readers
from toughdb.db.backup import data_tables
from toughdb.db.models import metadata
from toughdb.db.models.tensile import CHANNELS
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.ingest.kinds import STORERS
from toughdb.readers import KINDS
from toughdb.recompute import analyses
from toughdb.recompute.analyses import ANALYSES

MEASURED = {
    table.name for table in metadata.tables.values() if table.schema == "audit" and "source_id" in table.c
}
RESULTS = {
    table.name for table in metadata.tables.values() if table.schema == "derived" and "position" in table.c
}
ANALYSIS_MODULES = [import_module(f"{analyses.__name__}.{m.name}") for m in iter_modules(analyses.__path__)]

# Where a kind is not simply one table: contents are columns of a material, and a curve's head is its test.
STORED_IN = {"materials": ("materials", "chemistry"), "tensile_curve": ("tensile_curves", "tensile_values")}


def column(sql, query):
    return {next(iter(row.values())) for row in sql(query)}


def test_every_vocabulary_file_is_a_kind_that_is_read_and_stored():
    files = {path.stem for path in (Path(readers.__file__).parent / "data/kinds").glob("*.toml")}
    assert set(KINDS) == files, "see _REGISTRY in readers/kinds.py"
    assert set(STORERS) == files, "see STORERS in ingest/kinds/__init__.py"


def test_every_kind_and_measured_table_is_among_the_measurements():
    """History, withdrawal and export go through that list."""
    remedy = "see MEASUREMENTS in db/queries/measurements.py"
    assert set(MEASUREMENTS) == {name for kind in KINDS for name in STORED_IN.get(kind, [kind])}, remedy
    assert {m.table.name for m in MEASUREMENTS.values()} == MEASURED - {"aliases", "attachments"}, remedy


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if not kind.sampled])
def test_a_kind_reads_the_columns_that_its_table_stores(kind):
    """Ingest would pass over a column that the model lacks, and export over one that the vocabulary lacks."""
    read = {name for name in KINDS[kind].columns if not (kind == "materials" and name.endswith("_pct"))}
    assert read - {"code_meaning"} == {*MEASUREMENTS[kind].names, *MEASUREMENTS[kind].values}


def test_a_curve_reads_the_columns_that_its_table_stores():
    curves = MEASUREMENTS["tensile_curves"]
    assert {*curves.names, *curves.values, *CHANNELS} <= set(KINDS["tensile_curve"].columns)


def test_every_measurement_can_be_queried_and_named(session):
    for measurement in MEASUREMENTS.values():
        for schema in ("lab", "audit"):
            found = session.connection.execute(measurement.query(schema), {"materials": None})
            assert measurement.label.format(**{c.name: 1 for c in found.description})


def test_every_measured_table_keeps_its_history_and_is_watched(sql):
    for trigger in ("kept", "versioned", "queue_inserts", "queue_updates", "queue_deletes"):
        tables = (
            f"SELECT relname FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid WHERE tgname = '{trigger}'"
        )
        assert MEASURED - column(sql, tables) == set(), (
            "call admin.keep_history and admin.watch in a revision"
        )
    for name in column(sql, "SELECT name FROM derived.inputs"):
        (places,) = sql("SELECT derived.places_query(%s, %s) AS query", name, f"TABLE lab.{name}")
        assert sql(places["query"]) == [{"array_agg": None}]


def test_a_backup_leaves_out_just_what_the_revisions_fill_and_the_sign_ins(session, sql):
    """A restore runs the revisions first, so it would load such rows twice."""
    filled = {name for name in metadata.tables if sql(f"TABLE {name}")} - {"lab.fractography_codes"}
    left_out = metadata.tables.keys() - data_tables(session.connection).keys()
    assert left_out == filled | {"admin.sign_ins", "admin.sql_logins"}, "see _NOT_DATA in db/backup.py"


def test_every_analysis_is_run_and_queued(sql):
    names = sorted(module.ANALYSIS.name for module in ANALYSIS_MODULES)
    assert sorted(a.name for a in ANALYSES) == names, "see _ORDER in recompute/analyses/__init__.py"
    assert column(sql, "SELECT name FROM derived.analyses") == set(names), "insert it in a revision"
    created = column(sql, "SELECT analysis FROM derived.dependencies WHERE creates IS NOT NULL")
    assert created == set(names), "no row of derived.dependencies creates its targets"


def test_the_analyses_run_after_those_they_wait_for(sql):
    waits = {row["name"]: set(row["waits_for"]) for row in sql("TABLE derived.analyses")}
    order = [analysis.name for analysis in ANALYSES]
    for position, name in enumerate(order):
        assert waits[name] <= set(order[:position])
        assert all(waits[earlier] <= waits[name] for earlier in waits[name])


def test_every_result_table_is_written_by_an_analysis_and_shown_in_a_view(sql):
    used = {v.name for module in ANALYSIS_MODULES for v in vars(module).values() if isinstance(v, sa.Table)}
    assert RESULTS - used == set()
    shown = column(sql, "SELECT table_name FROM information_schema.view_table_usage")
    assert RESULTS - shown == set(), "add a view in migrations/toughdb_migrations/views"
