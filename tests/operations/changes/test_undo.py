import pandas as pd
import pytest

from tests.samples import INSERT_TEST, tensile_curve, toughness
from tools.public_names import RECORDS
from toughdb import ToughdbError

TESTS = """
    SELECT material, condition, specimen, geometry, kjc_reported_mpa_sqrt_m, withdrawn_reason, source_file, source_row
    FROM reports.specimens ORDER BY 1, 2, 3
"""


def refused(db, load, by):
    with pytest.raises(ToughdbError, match=by):
        db.undo(load, reason="r")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_change_is_taken_back_and_so_is_each_undo(db, sql, cli, write):
    def state():
        return sql(TESTS), sql("SELECT material, round(t0_c) AS t0, stale FROM reports.t0 ORDER BY 1")

    states, loads = [], []
    amended = write(toughness(values=[99]).to_csv(index=False))
    for step in (
        lambda: db.ingest([toughness(), toughness("N", [60], first=20), tensile_curve(points=400)]),
        lambda: db.ingest(amended, amend=True, reason="misread"),
        lambda: db.withdraw("M", "S2", reason="bent"),
        lambda: db.move("M", ["S3"], to_name="S30", reason="r"),
        lambda: db.rename("M", "P", reason="r"),
        lambda: db.merge("P", "N", reason="r"),
    ):
        states.append(state())
        loads.append(step().load_id)
    end = state()
    assert db.undo(loads[-1], reason="r", dry_run=True).load_id is None
    refused(db, loads[0], f"(?s)load {loads[1]} .*load {loads[2]} .*load {loads[3]} ")
    undos = []
    for load, before in zip(loads[::-1], states[::-1], strict=True):
        undos.append(db.undo(load, reason="r").load_id)
        assert state() == before
    refused(db, loads[0], "undone already")
    redone = [db.undo(load, reason="r").load_id for load in undos[::-1]]
    assert state() == end
    last = cli("undo", loads[-1], "--reason", "again", "--format", "json").json()["load_id"]
    assert state() == states[-1]
    listed = cli("loads", "--format", "json").json()
    assert (listed[-1]["load_id"], listed[-1]["undoes"]) == (last, loads[-1])
    assert [load["load_id"] for load in listed if load["undone"]] == [loads[-1], *undos[1:], redone[-1]]
    assert [listed[1][key] for key in ("files", "reason", "added", "changed")] == [
        ["table.csv"],
        "misread",
        0,
        1,
    ]
    assert "[undone] tester merge" in cli("loads").out
    assert "no load 99" in cli("undo", 99, "--reason", "r").err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_later_loads_block_only_while_they_build_on_it_and_a_file_then_loads_as_the_first(db, sql):
    described = pd.DataFrame({"material": ["steel"], "grade": "wrong", "cu_pct": 0.1})
    faulty = toughness("steel", [70, 80, 90, -5], condition="aged")
    first = db.ingest([described, faulty], skip_faulty=True).load_id
    assert db.ingest(described).load_id is None
    reading = pd.DataFrame({"material": ["steel"], "specimen": "S1", "rwl_um": 50, "code": "c"})
    hung = db.ingest(reading).load_id
    longer = db.ingest(toughness("steel", [70, 80, 90, 95], condition="aged")).load_id
    other = db.ingest(toughness("steel", [75], first=9)).load_id
    refused(db, first, f"(?s)load {hung} .*readings.*load {longer} .*already stored\nUndo")
    unhung, _, undone, _ = (db.undo(load, reason="r").load_id for load in (hung, longer, first, other))
    refused(db, unhung, f"load {undone} .*removed the toughness tests")
    assert sql("TABLE reports.skipped_rows") == sql(TESTS) == sql("TABLE lab.chemistry") == []

    corrected = toughness("Steel", [71], specimen="s1", condition="Aged")
    again = db.ingest([described.assign(material="Steel", grade="right"), corrected])
    assert (again.new_materials, [table.added for table in again.tables]) == (("Steel",), [1, 1])
    assert [tuple(row.values())[:3] for row in sql(TESTS)] == [("Steel", "Aged", "s1")]
    assert sql("SELECT grade FROM lab.materials") == [{"grade": "right"}]
    refused(db, undone, f"load {again.load_id} ")

    moved = db.move("Steel", ["s1"], to_name="X", reason="r").load_id
    taker = db.ingest(toughness("Steel", [88], condition="Aged")).load_id
    refused(db, moved, f"load {taker} .*took a name")
    db.undo(taker, reason="r")
    db.undo(moved, reason="r")
    assert [(row["specimen"], row["kjc_reported_mpa_sqrt_m"]) for row in sql(TESTS)] == [("s1", 71)]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_undo_leaves_no_later_rows_under_a_name_that_they_never_had(db):
    def row(**cells):
        return pd.DataFrame([{"material": "M"} | cells])

    db.ingest([toughness(values=[70]), toughness("N", [80], first=5)])
    renamed = db.rename("M", "cap", condition="unirradiated", reason="r").load_id
    db.withdraw("M", "S1", reason="in nobody's way")
    flaw = {"geometry": "C(T)", "thickness_mm": 25, "width_mm": 50, "crack_length_mm": 25, "force_n": 2e4}
    later = [
        db.ingest(table).load_id
        for table in (
            toughness(values=[50], first=2, condition="cap"),
            row(condition="cap", flaw="f", temperature_c=-60, **flaw),
            row(condition="cap", fluence_n_cm2=1e19),
        )
    ]
    refused(db, renamed, "(?s)" + "".join(f"load {n} .*under a name.*" for n in later) + "toughdb rename")

    withdrawn = db.withdraw("M", "cap", kind="irradiations", reason="r").load_id
    db.rename("M", "unirradiated", condition="cap", reason="r")
    refused(db, withdrawn, "would get a fluence")
    with pytest.raises(ToughdbError, match="would get a fluence"):
        db.withdraw("M", "unirradiated", kind="irradiations", undo=True, reason="r")

    merged = db.merge("N", "M", reason="r").load_id
    by_alias = db.ingest(toughness("N", [90], first=6)).load_id
    refused(db, merged, f"load {by_alias} .*former name")
    undone = db.undo(by_alias, reason="r").load_id
    db.undo(merged, reason="r")
    (warning,) = db.undo(undone, reason="r").warnings
    assert "followed a former name" in warning


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_earlier_load_that_was_brought_back_does_not_protect_a_later_amendment(db, sql):
    db.ingest(toughness(values=[70]))
    longer = db.ingest(toughness(values=[70, 80])).load_id
    amended = db.ingest(toughness(values=[99]), amend=True, reason="r").load_id
    db.undo(db.undo(longer, reason="r").load_id, reason="r")
    db.undo(amended, reason="r")
    assert [row["kjc_reported_mpa_sqrt_m"] for row in sql(TESTS)] == [70, 80]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_later_ingests_of_the_first_release_are_named_since_they_protect_nothing(db, sql):
    first = db.ingest(toughness(values=[70])).load_id
    longer = db.ingest(toughness(values=[80], first=2)).load_id
    db.ingest(toughness("N", [90]))
    assert db.undo(first, reason="r", dry_run=True).warnings == ()
    sql("ALTER TABLE lab.loads DISABLE TRIGGER USER")
    sql("UPDATE lab.loads SET transaction_id = NULL")  # as the upgrade leaves them
    sql("ALTER TABLE lab.loads ENABLE TRIGGER USER")
    (warning,) = db.undo(first, reason="r").warnings
    assert warning.endswith(f"load its files again: load {longer}.")


def test_the_loads_of_the_first_release_can_be_undone(url, sql, cli, tmp_path):
    assert cli("db", "restore", RECORDS / "0006.zip").code == 0
    before = sql(TESTS)
    loads = sql("SELECT load_id, action FROM reports.loads ORDER BY 1")
    assert [load["action"] for load in loads] == ["ingest", "withdraw"]
    assert "load 2 (withdraw)" in cli("undo", 1, "--reason", "r").err
    for load in (2, 1):
        assert cli("undo", load, "--reason", "r").code == 0
    assert sql(TESTS) == sql("TABLE reports.t0") == []

    assert cli("db", "backup", tmp_path / "b.zip").code == 0
    assert cli("db", "restore", tmp_path / "b.zip", "--replace").code == 0
    assert [cli("undo", load, "--reason", "r", "--format", "json").json()["load_id"] for load in (4, 3)] == [
        5,
        6,
    ]
    assert sql(TESTS) == before
    sql(INSERT_TEST, "M", "S1", 100)
    assert sql("SELECT action, added FROM reports.loads WHERE load_id = 7") == [{"action": "sql", "added": 2}]
