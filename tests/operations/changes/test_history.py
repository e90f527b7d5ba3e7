import pandas as pd
import pytest

import toughdb
from tests.samples import properties, tensile_curve, toughness
from tests.views import assert_same_results
from toughdb.db.queries.lookup import find_material, sources_of
from toughdb.operations.changes.history import history

PDF = b"%PDF-1.4\n%%EOF\n"


@pytest.fixture
def told(session):
    def events(*names):
        return [event for event in history(session.connection, *names) if event.action != "computed"]

    return events


def test_an_undo_is_one_event_and_its_rows_keep_their_values(db, session, told, cli, tmp_path):
    load = db.ingest([toughness(values=range(60, 90)), tensile_curve()]).load_id
    undo = db.undo(load, reason="wrong file")
    assert "M, unirradiated: leaves the results (T0 was " in "\n".join(undo.lines())
    *loaded, undid = told("M")
    assert {(event.action, event.load_id, event.undone) for event in loaded} == {("loaded", load, True)}
    assert (undid.action, undid.load_id, undid.by, undid.reason) == (
        "undid",
        undo.load_id,
        "tester",
        "wrong file",
    )
    assert "removed toughness: 30" in undid.detail
    assert "removed tensile test T1" in undid.detail
    assert "kjc_mpa_sqrt_m 61" in told("M", "S2")[-1].detail
    assert f"(load {load}, undone)" in cli("history", "M").out
    assert "nothing to export" in cli("export", tmp_path / "out").err
    material = find_material(session.connection, "M")["id"]
    assert [s["undone"] for s in sources_of(session.connection, material) if s["load_id"] == load] == [
        True
    ] * 2

    db.undo(undo.load_id, reason="right after all")
    assert [event.undone for event in told("M")[-3:]] == [False, True, False]
    assert "added toughness: 30" in told("M")[-1].detail


@pytest.mark.filterwarnings("ignore:A file that gives", "ignore:The properties of A")
def test_every_operation_is_told_under_old_and_new_names(db, url, blank, told, cli, tmp_path):
    described = pd.DataFrame([{"material": "A", "grade": "a"}])
    db.ingest(
        [toughness("A"), properties("A"), toughness("B", first=11), toughness("C", first=21), described]
    )
    db.undo(db.ingest(toughness("Stray", first=31)).load_id, reason="stray")
    (scan := tmp_path / "scan.pdf").write_bytes(PDF)
    db.attach("A", "S1", files=[scan], reason="found")
    db.edit("A", "S1", values={"kjc_mpa_sqrt_m": 70}, reason="typo")
    moved = db.move("A", ["S1"], to_material="B", to_name="X1", reason="mixed up")
    db.edit("B", "X1", values={"note": "later"}, reason="later")
    renamed = db.rename("A", "A2", reason="spelling")
    merged = db.merge("C", "B", reason="one heat")
    db.undo(db.rename("B", "Brief", reason="whim").load_id, reason="no")

    by_action = {event.action: event for event in told("A")}
    assert told("A") == told("A2")
    assert by_action["attached"].subject == "file scan.pdf of specimen S1"
    assert (by_action["changed"].detail, by_action["changed"].reason) == ("kjc_mpa_sqrt_m 72 → 70", "typo")
    assert (by_action["renamed"].detail, by_action["renamed"].load_id) == (
        "material 'A' → 'A2'",
        renamed.load_id,
    )
    assert by_action["kept"].subject == "alias A of A2"
    move = by_action["moved"]
    assert (move.detail, move.load_id) == ("material 'A' → 'B', specimen 'S1' → 'X1'", moved.load_id)
    assert all(move in told(*names) for names in (["B"], ["A", "S1"], ["B", "X1"], ["B", "S1"]))
    assert [(e.subject, e.reason) for e in told("C") if e.load_id == merged.load_id] == [
        ("C into B", "one heat")
    ]
    assert told("B", "S21")[-1].detail == "material 'C' → 'B'"
    assert told("Brief") == told("B")

    assert cli("export", tmp_path / "out").code == 0
    assert list(pd.read_csv(tmp_path / "out/materials.csv").material) == ["A2", "B"]
    with toughdb.connect(blank) as other:
        other.ingest(tmp_path / "out")
    assert_same_results(url, blank, but=("aliases", "attachments", "loads"))
