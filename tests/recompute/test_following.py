"""The queue follows every change, and what has nothing live leaves the lists and the results."""

import pandas as pd
import psycopg
import pytest

from tests.recompute.test_staleness import FLAW
from tests.samples import properties, tensile_curve, toughness
from toughdb.db.queries import browse, lookup
from toughdb.errors import NotFoundError
from toughdb.operations.changes.change import changing
from toughdb.recompute import queue
from toughdb.recompute.analyses import tensile

OF_M = "lab.condition_id('M')"


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_a_transaction_with_an_old_snapshot_fails_rather_than_queue_too_little(db, url, level):
    db.ingest([properties(), properties("Other")])
    writes = [
        "UPDATE lab.properties SET yield_mpa = 300 WHERE condition_id = %(condition)s",
        "INSERT INTO lab.tensile_tests (condition_id, specimen, rp02_mpa) VALUES (%(condition)s, 'T', 300)",
        "INSERT INTO lab.chemistry (material_id, element, weight_pct) VALUES (%(material)s, 'Cu', 0.3)",
        "INSERT INTO lab.irradiations (condition_id, fluence_n_cm2) VALUES (%(condition)s, 1e19)",
        "UPDATE lab.materials SET rt_ndt_c = 10 WHERE id = %(material)s",
    ]
    with psycopg.connect(url, autocommit=True) as old:
        ids = "SELECT material_id, condition_id FROM lab.properties JOIN lab.conditions c ON c.id = condition_id"
        material, condition = old.execute(f"{ids} WHERE condition_id = {OF_M}").fetchone()
        old.execute("SET toughdb.reason = 'revised'")

        def write_after(statement, frame):
            with old.transaction():
                old.execute(f"SET TRANSACTION ISOLATION LEVEL {level}")
                old.execute("SELECT count(*) FROM lab.materials")
                db.ingest(frame)
                old.execute(statement, {"material": material, "condition": condition})

        for n, statement in enumerate(writes):
            with pytest.raises(psycopg.errors.SerializationFailure):
                write_after(statement, toughness(values=[80 + n], first=n, condition=f"C{n}", yield_mpa=None))
        # A change to another material is no conflict.
        write_after(writes[0], toughness("Other"))
    stale = db.query("SELECT material, stale FROM reports.t0").groupby("material").stale
    assert stale.all()["M"] and not stale.any()["Other"]


def test_what_is_withdrawn_leaves_the_lists_and_the_results_and_comes_back(db, session, sql):
    flaw = {"material": "M", "flaw": "F", "toughness_mpa_sqrt_m": 100.0, **FLAW}
    db.ingest([properties(condition="aged", uts_mpa=700.0, modulus_gpa=205.0), pd.DataFrame([flaw])])
    assessed = "SELECT condition, reserve_factor FROM reports.assessments"
    (alone,) = sql(assessed)
    assert alone["condition"] == "aged" and alone["reserve_factor"] > 0
    db.ingest([toughness(condition="mistyped"), toughness("Mistyped", first=20)])
    assert browse.list_data_sets(session.connection, "mistyped", "material", 10)[1] == 2

    sql("UPDATE lab.toughness_tests SET withdrawn_reason = 'wrong name'")
    for _ in ("while stale", "once computed"):
        for view in ("t0", "t0_by_temperature", "cleavage_stress", "inhomogeneity"):
            assert sql(f"TABLE reports.{view}") == []
        assert sql("SELECT material FROM reports.surveillance WHERE condition = 'mistyped'") == []
        db.recompute()
    assert sql(assessed) == [alone]
    assert sql("TABLE reports.surveillance") == sql("TABLE reports.chemistry_factors") == []
    for search in ("", "mistyped"):
        assert browse.list_data_sets(session.connection, search, "t0_c", 10) == ([], 0)
    assert browse.materials_without_data_sets(session.connection, "", 10) == [{"material": "M"}]
    with pytest.raises(NotFoundError, match="lists them"):
        lookup.find_material(session.connection, "Mistypd")
    assert len(sql("TABLE reports.specimens")) == 16
    assert (
        len(
            lookup.withdrawn_data_sets(
                session.connection, lookup.find_material(session.connection, "M")["id"]
            )
        )
        == 1
    )

    sql("SET toughdb.reason = 'right after all'")
    sql("UPDATE lab.toughness_tests SET withdrawn_reason = NULL")
    db.recompute()
    assert browse.list_data_sets(session.connection, "", "t0_c", 10)[1] == 2
    assert sql("SELECT count(t0_c) FROM reports.t0") == [{"count": 2}]


def test_an_item_is_followed_to_another_material_and_out_and_back(db, session, sql):
    curve = tensile_curve(points=400)
    loaded = db.ingest([toughness(yield_mpa=None), toughness("N", first=20, yield_mpa=None), curve])
    yields = "SELECT DISTINCT material FROM reports.specimens WHERE yield_mpa IS NOT NULL"
    assert sql(yields) == [{"material": "M"}]

    queue.enqueue(session.connection, [row["id"] for row in sql("TABLE derived.targets")])
    with queue.lease(session.connection, session.settings, tensile.ANALYSIS) as lease:
        (target,) = lease.claim(None)
        with changing(session, "move", "mislabelled") as change:
            change.connection.execute("UPDATE lab.tensile_tests SET condition_id = lab.condition_id('N')")
        # A worker that began before the move stores nothing.
        assert lease.finish({target.id: ("old inputs", {})}, {}) == 0
    assert sql(yields) == [{"material": "N"}]

    (moved,) = sql("SELECT max(load_id) AS id FROM reports.loads")
    db.undo(moved["id"], reason="it was right")
    gone = db.undo(loaded.load_id, reason="wrong file")
    assert sql("TABLE derived.queue") == sql("TABLE reports.tensile") == []
    db.undo(gone.load_id, reason="right file")
    assert sql(yields) == [{"material": "M"}]
