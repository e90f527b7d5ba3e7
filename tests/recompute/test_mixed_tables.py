"""Mixed tables give the right numbers once parted, and a warning where they were stored pooled."""

import pytest
from psycopg.types.json import Jsonb

import toughdb
from tests.paths import CASES
from tests.readers.pooling.samples import table
from tests.samples import INSERT_TEST, VALUES, toughness
from toughdb.db import schema
from toughdb.db.connection import open_connection
from toughdb.readers.pooling.differences import hides_irradiation
from toughdb.recompute.analyses import t0
from toughdb.recompute.analysis import Target, fingerprint_of
from toughdb.recompute.inputs import load_data_sets

WARNED = "SELECT material FROM {} WHERE 'unread-irradiation' = ANY(warnings) ORDER BY 1"
RIGHT = {
    "irradiated_flag_pooled": ("IrrA", "t41j_c", "charpy", {"unirradiated": -27.0, "3e+19 n/cm²": 57.4}),
    "irradiation_dose_pooled_t0": ("IrrB", "t0_c", "t0", {"unirradiated": -60.0}),
    "location_pooled": ("LocA", "t41j_c", "charpy", {"Base Metal": -35.7, "Seam Weld Metal": 46.3}),
    "precracked_pooled": ("PcA", "t41j_c", "charpy", {"unirradiated": -35.7}),
    "two_chemistries_one_name": ("ChemA", "t41j_c", "charpy", {"Cu 0.05 %": -49.3, "Cu 0.22 %": 21.2}),
}


def test_each_case_is_refused_and_gives_its_numbers_once_split_as_offered(db):
    for name, (material, column, view, right) in RIGHT.items():
        path = CASES / "tables" / f"{name}.csv"
        with pytest.raises(toughdb.InputError) as refusal:
            db.ingest(path)
        (offer,) = {fault.wants[0] for fault in refusal.value.faults}
        db.ingest(path, split_by=[want.value for want in (offer, *offer.also)])
        found = db.query(f"SELECT condition, {column} FROM {view} WHERE material = %s", [material])
        assert len(found) == 2
        assert {c: v for c, v in found.values if c in right} == pytest.approx(right, abs=0.06), name
        assert db.query(WARNED.format(view)).empty
    shifts = db.query("SELECT material, fluence_n_cm2, t41j_shift_c FROM surveillance").set_index("material")
    assert tuple(shifts.loc["IrrA"]) == pytest.approx((3e19, 84.4), abs=0.1)
    assert shifts.t41j_shift_c[["LocA", "ChemA"]].isna().all()


def test_an_export_of_split_and_of_pooled_tests_loads_again_unchanged(db, write, cli, tmp_path):
    columns = {"Dose (n/cm2)": ["0", "3e19"], "Note": ["Base metal", "Weld"]}
    db.ingest(write(table(columns)), split_by=list(columns))
    db.ingest(write(table(columns | {"Material": ["B", "B"]})), map=dict.fromkeys(columns, "extra"))
    assert list(db.query(WARNED.format("charpy")).material) == ["B"]
    assert cli("export", tmp_path / "all.xlsx").code == 0
    assert {(t.added, t.changed) for t in db.ingest(tmp_path / "all.xlsx").tables} == {(0, 0)}


@pytest.mark.parametrize(
    ("condition", "extras", "hidden"),
    [
        ("unirradiated", [{"Irradiated Specimen": "No"}, {"Irradiated Specimen": "Yes"}], True),
        ("unirradiated", [{"Dose (dpa)": "2"}], True),
        ("unirradiated", [{}, {"Capsule": "W"}], True),
        ("W", [{"Fluence": "1e+19"}, {"Fluence": "4e+19"}], True),
        ("W", [{"Fluence": "1e+19"}, {"Fluence": "1.2e+19"}, {}], False),
        ("unirradiated", [{"Fluence": "0", "Capsule": "W"}, {"Operator": "Irving"}], False),
    ],
)
def test_what_stored_cells_show(condition, extras, hidden):
    assert hides_irradiation(condition, extras) is hidden


def test_the_warning_follows_the_unread_cells(db, sql):
    db.ingest(toughness())
    sql("SET toughdb.reason = 'looked up'")
    for extra, warned in (({"dpa": 2}, ["M"]), ({"dpa": 0}, []), (["odd"], [])):
        sql("UPDATE lab.toughness_tests SET extra = %s WHERE specimen_id = 1", Jsonb(extra))
        db.recompute()
        assert list(db.query(WARNED.format("t0")).material) == warned


def test_a_shift_from_a_pooled_baseline_is_warned_of(db):
    db.ingest(toughness(dpa=[0, 1] * 4), map={"dpa": "extra"})
    db.ingest([toughness(material, condition="W", first=9, temperature_c=-20.0) for material in "MN"])
    assert list(db.query(WARNED.format("surveillance")).material) == ["M"]


def test_sound_inputs_keep_the_fingerprint_of_the_first_release(db, session, sql):
    db.ingest(toughness(Operator="AB"))
    (found,) = sql(
        "SELECT id, subject_id, material_id, condition_id FROM derived.targets WHERE analysis = 't0'"
    )
    targets = [Target(*found.values(), None, None)]
    wrapped, bare = (load(session.connection, targets) for load in (t0.ANALYSIS.load, load_data_sets))
    assert fingerprint_of(wrapped) == fingerprint_of(bare)


def test_an_upgrade_queues_only_what_the_first_release_may_have_pooled(blank, cli, monkeypatch):
    extras = {"dosed": {"Irradiation Dose (n/cm^2)": "2e19"}, "other": {"Operator": "AB"}, "plain": None}
    charpy = """
        INSERT INTO lab.charpy_tests (condition_id, specimen, temperature_c, energy_j, extra)
        SELECT s.condition_id, s.name, 0, 50, t.extra
        FROM lab.specimens s JOIN lab.toughness_tests t ON t.specimen_id = s.id
    """
    queued = (
        "SELECT DISTINCT m.name, q.analysis FROM derived.queue q JOIN lab.materials m ON m.id = q.material_id"
    )
    with open_connection(blank) as connection, connection.transaction():
        schema.migrate(connection, "0006")
        connection.execute("SET toughdb.reason = 'as a file gave them'")
        for material, extra in extras.items():
            for i, value in enumerate(VALUES):
                (last,) = connection.execute(
                    f"{INSERT_TEST} RETURNING specimen_id", [material, f"S{i}", value]
                ).fetchone()
            connection.execute(
                "UPDATE lab.toughness_tests SET extra = %s WHERE specimen_id = %s",
                [extra and Jsonb(extra), last],
            )
        connection.execute(charpy)
        connection.execute("DELETE FROM derived.queue")
        schema.migrate(connection, "0009")
        assert {row for row in connection.execute(queued) if row[1] in ("t0", "charpy")} == {
            ("dosed", "t0"),
            ("dosed", "charpy"),
        }
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
    assert cli("db", "upgrade").code == 0
    with toughdb.connect() as db:
        db.recompute()
        assert [list(db.query(WARNED.format(view)).material) for view in ("t0", "charpy")] == [["dosed"]] * 2
