"""Rename, merge and move. Each test ends by undoing its steps."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psycopg
import pytest

import toughdb
from tests.samples import VALUES, properties, tensile_curve, toughness
from tests.views import results
from tests.workers.locks import blocked
from toughdb import ToughdbError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PDF = b"%PDF-1.4\n%%EOF\n"
FLAW = {"flaw": "F", "geometry": "C(T)", "thickness_mm": 25, "width_mm": 50, "crack_length_mm": 25}
FLAW |= {"force_n": 20_000, "temperature_c": -60, "yield_mpa": 550, "uts_mpa": 700}


def row(material, **columns):
    return pd.DataFrame([{"material": material} | columns])


def charpy(material, **columns):
    return row(material, **{"specimen": "V1", "temperature_c": 0, "energy_j": 50} | columns)


def listed(sql, query):
    return sorted((tuple(found.values()) for found in sql(query)), key=str)


def counts(sql):
    return listed(sql, "SELECT material, condition, n_tested FROM reports.t0")


def aliases(sql):
    return listed(sql, "SELECT alias, material, condition FROM reports.aliases")


@pytest.fixture
def mark(db, sql, url):
    """Gives a function that undoes every load since, and finds each view as it was."""

    def state():
        return {view: rows for view, rows in results(url).items() if view != "loads"}

    def take():
        before, (last,) = state(), sql("SELECT max(id) FROM lab.loads")

        def undo_all():
            for load in sql("SELECT id FROM lab.loads WHERE id > %s ORDER BY id DESC", last["max"]):
                db.undo(load["id"], reason="back")
            assert state() == before

        return undo_all

    return take


def test_former_names_lead_to_a_renamed_material(db, sql, cli, mark):
    db.ingest([toughness("A"), toughness("B", VALUES[:7])])
    undo_all = mark()
    assert db.rename("A", "Z", reason="r", dry_run=True).load_id is None
    db.rename("A", "a", reason="case alone")
    assert aliases(sql) == []
    db.rename("a", "  T  1 ", reason="r")
    db.rename("A", "T2", reason="a chain, by the old name")
    assert aliases(sql) == [("T 1", "T2", None), ("a", "T2", None)]

    summary = db.ingest(toughness("A", [99], first=20))
    assert summary.new_materials == ()
    assert any("material A goes by the name T2" in note for note in summary.notes)
    assert sql("SELECT lab.condition_id('t 1') = lab.condition_id('T2') AS same") == [{"same": True}]
    with pytest.raises(psycopg.errors.UniqueViolation, match="former name"):
        sql("INSERT INTO lab.materials (name) VALUES ('A')")
    assert "T2" in cli("show", "A").out

    assert "stops leading there" in db.rename("B", "A", reason="swap").warnings[0]
    assert cli("rename", "T2", "B", "--reason", "swap", "--format", "json").json()["load_id"]
    assert counts(sql) == [("A", "unirradiated", 7), ("B", "unirradiated", 9)]
    db.rename("B", "T2", reason="back")
    assert aliases(sql) == [("B", "T2", None), ("T 1", "T2", None)]
    for name, said in [("a", "toughdb merge T2 A"), (" ", "no value"), ("x" * 999, "Shorten")]:
        with pytest.raises(ToughdbError, match=said):
            db.rename("T2", name, reason="r")
    undo_all()


def test_a_name_is_taken_from_what_holds_nothing_live(db, sql, cli, mark):
    db.ingest([toughness("A"), toughness("B", [70]), toughness("A", [71], condition="X")])
    assert cli("withdraw", "B", "S1", "--reason", "r").code == 0
    assert cli("withdraw", "A", "S1", "--condition", "X", "--reason", "r").code == 0
    undo_all = mark()
    db.rename("A", "B", reason="r")
    db.rename("B", "X", condition="unirradiated", reason="r")
    assert counts(sql) == [("B", "X", 8)]
    undo_all()


def test_a_renamed_condition_takes_its_flaws_and_changes_the_baseline(db, sql, mark):
    later = toughness(condition="cap", temperature_c=-20.0)
    db.ingest([toughness(), later, row("M", condition="CAP", **FLAW)])
    undo_all = mark()
    db.rename("M", "X", condition="cap", reason="r")
    assert listed(sql, "SELECT condition, reserve_factor > 0 FROM reports.assessments") == [("X", True)]
    summary = db.ingest([later, row("M", condition="cap", **FLAW)])
    assert summary.load_id is None
    assert "condition cap of M goes by the name X" in summary.notes[-1]
    assert sql("SELECT lab.condition_id('M', 'cap') = lab.condition_id('M', 'X') AS same")[0]["same"]
    assert db.edit("M", "S1", condition="cap", values={"note": "n"}, reason="r", dry_run=True).changed
    assert db.withdraw("M", "S1", condition="cap", reason="r", dry_run=True).changed
    with pytest.raises(ToughdbError, match="toughdb move M --condition X --all --to-condition unirradiated"):
        db.rename("M", "unirr.", condition="cap", reason="r")

    shifts = "SELECT condition, round(t0_shift_c) FROM reports.surveillance"
    db.rename("M", "Y", condition="unirradiated", reason="r")
    assert listed(sql, shifts) == [("X", None), ("Y", None)]
    db.rename("M", "unirr.", condition="X", reason="r")
    assert listed(sql, shifts) == [("Y", -40)]
    db.rename("M", "Z", condition="unirradiated", reason="r")
    db.ingest([toughness(values=VALUES[:6]), row("M", condition="Z", fluence_n_cm2=1e19)])
    assert counts(sql) == [("M", "Y", 8), ("M", "Z", 8), ("M", "unirradiated", 6)]
    db.rename("M", "W", condition="unirradiated", reason="r")
    with pytest.raises(ToughdbError, match="has a fluence"):
        db.rename("M", "unirradiated", condition="Z", reason="r")
    undo_all()


@pytest.mark.parametrize("rename_first", [True, False])
def test_a_rename_beside_an_ingest_of_both_names(db, url, sql, rename_first):
    db.ingest(toughness("old"))

    def alone(action):
        with toughdb.connect(url) as own:
            return action(own)

    steps = [
        lambda own: own.rename("old", "new", reason="r"),
        lambda own: own.ingest([toughness("old", [90], first=20), toughness("new", [95], first=21)]),
    ]
    with ThreadPoolExecutor() as pool:
        with psycopg.connect(url) as holder:
            holder.execute("SELECT FROM lab.materials FOR NO KEY UPDATE")
            running = []
            for step in steps if rename_first else reversed(steps):
                running.append(pool.submit(alone, step))
                blocked(url, len(running))
        first, second = (future.exception() for future in running)
    assert first is None
    if rename_first:
        assert (second, counts(sql)) == (None, [("new", "unirradiated", 10)])
    else:
        assert "There is a material new already" in str(second)


def test_a_merge_joins_fills_gaps_and_keeps_equal_rows_once(db, sql, cli, mark, tmp_path):
    reading = {"specimen": "S1", "code": "c"}
    db.ingest(
        [
            *(toughness("A"), toughness("B", VALUES[:2]), toughness("A", condition="cap")),
            *(row("A", grade="A533", cu_pct=0.1), row("B", heat="7", cu_pct=0.1, ni_pct=0.6)),
            *(properties("A", uts_mpa=700.0), properties("B"), charpy("A"), charpy("B")),
            *(
                row(m, condition="unirradiated", rwl_um=r, **reading)
                for m, r in (("A", 9), ("A", 5), ("B", 5))
            ),
            *(tensile_curve("A"), row("B", specimen="T1", rp02_mpa=500), row("A", **FLAW)),
        ]
    )
    (tmp_path / "a.pdf").write_bytes(PDF)
    for owner in (["A"], ["B"], ["A", "V1"], ["A", "T1"], ["A", "S2", "--condition", "unirradiated"]):
        assert cli("attach", *owner, tmp_path / "a.pdf", "--reason", "r").code == 0
    assert cli("withdraw", "A", "S8", "--condition", "cap", "--reason", "r").code == 0
    db.rename("A", "X", condition="cap", reason="r")
    undo_all = mark()

    merged = cli("merge", "A", "B", "--reason", "one heat").out
    assert "A, X: leaves the results" in merged
    assert "set aside" not in merged + cli("history", "B").out
    assert counts(sql) == [("B", "X", 7), ("B", "unirradiated", 8)]
    assert listed(sql, "SELECT DISTINCT material, source_file FROM reports.specimens") == [("B", "DataFrame")]
    assert listed(sql, "SELECT count(*) FROM reports.specimens") == [(16,)]
    assert listed(sql, "SELECT grade, heat FROM lab.materials WHERE name = 'B'") == [("A533", "7")]
    assert listed(sql, "SELECT element FROM lab.chemistry") == [("Cu",), ("Ni",)]
    assert listed(sql, "SELECT uts_mpa FROM lab.properties") == [(700,), (700,)]
    assert listed(sql, "SELECT material, rwl_um FROM reports.fractography") == [("B", 5), ("B", 9)]
    assert listed(sql, "SELECT material, rp02_mpa, rm_mpa > 0 FROM reports.tensile") == [("B", 500, True)]
    assert listed(sql, "SELECT material FROM reports.assessments") == [("B",)]
    assert listed(sql, "SELECT material FROM reports.attachments") == [("B",)] * 4
    assert aliases(sql) == [("A", "B", None), ("cap", "B", "X")]
    assert db.ingest(toughness("A", condition="cap")).load_id is None
    with pytest.raises(ToughdbError, match="are one material"):
        db.merge("A", "B", reason="r")
    undo_all()


def test_a_merge_lists_every_conflict_and_changes_nothing(db, url):
    db.ingest(
        [
            *(toughness("A"), toughness("B", [73]), charpy("A"), charpy("B", energy_j=51)),
            *(row("A", heat="1", cu_pct=0.1), row("B", heat="2", cu_pct=0.2)),
            *(properties("A"), row("B", temperature_c=20, uts_mpa=500)),
            *(tensile_curve("A"), tensile_curve("B", yield_mpa=510)),
        ]
    )
    before = results(url)
    with pytest.raises(ToughdbError, match="6 conflicts") as refused:
        db.merge("A", "B", reason="r")
    for part in (
        *("C(T) test S1 (unirradiated) has kjc_mpa_sqrt_m 72 in A but 73 in B", "Charpy test V1"),
        *("heat '1' in A", "content of Cu", "uts above yield", "curve of tensile test T1"),
    ):
        assert part in str(refused.value)
    assert results(url) == before


def test_a_merge_pools_no_two_irradiations(db, sql):
    def capsule(material, fluence, **columns):
        return row(material, condition="cap", fluence_n_cm2=fluence, **columns)

    db.ingest(
        [
            *(capsule("A", 1e19), capsule("B", 3e19), charpy("E", condition="cap")),
            *(capsule("C", 3e19, orientation="T-L"), capsule("D", 2e19, orientation="L-T")),
        ]
    )
    for pair in ("AB", "AC", "CA", "CD"):
        with pytest.raises(ToughdbError, match="If they are two irradiations, rename one"):
            db.merge(*pair, reason="r")
    assert db.merge("B", "C", reason="one fluence", dry_run=True).warnings == ()
    assert "the tests of E take it" in db.merge("E", "A", reason="r", dry_run=True).warnings[0]
    db.ingest(capsule("D", 3e19, orientation="T-L"))
    db.merge("C", "D", reason="D knows both")
    assert listed(sql, "SELECT count(*) FROM lab.irradiations") == [(4,)]


def test_what_is_withdrawn_on_one_side_of_a_merge_enters_no_result_unsaid(db, sql, mark):
    db.ingest(
        [
            *(toughness(m, VALUES[:2]) for m in "AB"),
            *(row("A", cu_pct=0.1, ni_pct=0.6), row("B", cu_pct=0.3, ni_pct=0.7)),
            *(tensile_curve("A"), row("B", specimen="T1", rp02_mpa=500)),
            row("A", specimen="S1", rwl_um=9, code="c"),
        ]
    )
    db.withdraw("A", ["S1", "T1"], reason="bad")
    db.withdraw("A", kind="chemistry", where={"element": "Ni"}, reason="bad")
    db.withdraw("B", kind="chemistry", where={"element": "Cu"}, reason="bad")
    undo_all = mark()
    with pytest.raises(ToughdbError, match="2 conflicts"):
        db.merge("B", "A", reason="r")
    said = " ".join(db.merge("A", "B", reason="r").warnings)
    for part in ("S1 (unirradiated) is withdrawn in A", "Ni is withdrawn in A", "Cu is withdrawn in B"):
        assert part in said
    assert listed(sql, "SELECT weight_pct, withdrawn_reason FROM lab.chemistry") == [(0.1, None), (0.7, None)]
    assert listed(sql, "SELECT rp02_mpa, rm_mpa FROM reports.tensile") == [(500, None)]
    assert listed(sql, "SELECT rwl_um, withdrawn_reason FROM lab.readings") == [(9, "bad")]
    undo_all()


def test_only_a_move_that_stands_is_warned_of(db):
    def warned(**place):
        warnings = db.ingest(toughness(values=[80], **place), dry_run=True).warnings
        return any("was moved from" in warning for warning in warnings)

    db.ingest(toughness(values=[80]))
    undone = db.undo(db.move("M", "S1", to_condition="cap", reason="r").load_id, reason="back")
    assert not warned(condition="cap")
    db.undo(undone.load_id, reason="forth")
    assert warned()


def test_specimens_move_with_what_hangs_on_them(db, sql, cli, mark, tmp_path):
    files = [toughness(), charpy("M"), tensile_curve()]
    db.ingest([*files, row("M", specimen="S1", rwl_um=9, code="c"), properties()])
    (tmp_path / "a.pdf").write_bytes(PDF)
    for specimen in ("S1", "V1", "T1", None):
        db.attach("M", specimen, files=[tmp_path / "a.pdf"], reason="r")
    undo_all = mark()
    to = {"to_material": "N", "to_condition": "cap", "to_orientation": "TL"}
    done = db.move("M", ["S1", "V1", "T1"], **to, reason="r")
    assert done.changed[:2] == ("New material: N", "New condition of N: cap")
    assert counts(sql) == [("M", "unirradiated", 7), ("N", "cap", 1)]
    for view in ("fractography", "charpy_tests", "tensile"):
        assert listed(sql, f"SELECT material, condition, orientation FROM reports.{view}") == [
            ("N", "cap", "T-L")
        ]
    assert listed(sql, "SELECT material FROM reports.attachments") == [("M",), *[("N",)] * 3]
    assert cli("move", "M", "S2", "--to-name", "S20", "--reason", "r").code == 0

    again = db.ingest(files)
    assert sum("was moved from" in warning for warning in again.warnings) == 4
    with pytest.raises(ToughdbError, match="2 collisions"):
        db.move("N", all=True, to_material="M", to_condition="unirr", reason="r")
    with pytest.raises(ToughdbError, match="names one specimen"):
        db.move("M", ["S3", "S4"], to_name="S", reason="r")
    undo_all()

    db.undo(db.ingest(toughness(values=[80], first=30)).load_id, reason="leaves a skeleton")
    undo_all = mark()
    db.move("M", "S1", to_name="S30", reason="r")
    assert listed(sql, "SELECT specimen FROM reports.fractography") == [("S30",)]
    undo_all()
