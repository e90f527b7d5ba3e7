"""What a change makes stale, and what becomes of leases. These use real commits."""

from dataclasses import replace

import pandas as pd
import pytest

from tests.samples import INSERT_TEST, properties, toughness
from toughdb.db.connection import open_connection
from toughdb.recompute import queue, verify
from toughdb.recompute.analyses import t0
from toughdb.recompute.drain import drain
from toughdb.recompute.status import queue_status

STALE = """
    SELECT 't0' AS view, material, condition, orientation FROM reports.t0 WHERE stale
    UNION SELECT 'σc', material, condition, orientation FROM reports.cleavage_stress WHERE stale
"""


@pytest.fixture
def four_sets(db):
    sets = [{}, {"orientation": "T-L", "first": 20}, {"condition": "irradiated", "first": 40}]
    db.ingest(
        [toughness(yield_mpa=None, **given) for given in sets] + [toughness("Other", first=60), properties()]
    )
    return db


def stale(sql):
    return {tuple(row.values()) for row in sql(STALE)}


def test_a_test_in_plain_sql_reaches_its_own_data_set_alone(four_sets, sql):
    sql(INSERT_TEST, "M", "new", 100)
    assert stale(sql) == {("t0", "M", "unirradiated", None), ("σc", "M", "unirradiated", None)}
    assert sql("SELECT used, warnings FROM reports.specimens WHERE specimen = 'new'") == [
        {"used": None, "warnings": ["not-computed"]}
    ]
    assert four_sets.recompute() == 3  # and the shifts that are measured from it
    assert stale(sql) == set()
    history = "SELECT n_used, current FROM reports.t0_history WHERE data_set_id = 1 ORDER BY computed_at"
    assert sql(history) == [{"n_used": 8, "current": False}, {"n_used": 9, "current": True}]


def test_a_new_data_set_has_a_row_before_it_is_computed(sql):
    sql(INSERT_TEST, "M", "S1", 100)
    for view in ("t0", "t0_by_temperature", "cleavage_stress", "specimens"):
        assert sql(f"SELECT warnings, stale FROM reports.{view}") == [
            {"warnings": ["not-computed"], "stale": True}
        ]


def test_a_reading_reaches_the_cleavage_stress_alone(four_sets, sql):
    sql(
        "INSERT INTO lab.readings (specimen_id, rwl_um, code) VALUES (lab.specimen_id('M', 'S20', 'C(T)'), 90, 'c')"
    )
    assert stale(sql) == {("σc", "M", "unirradiated", "T-L")}


def test_a_yield_strength_reaches_its_condition_and_those_that_borrow_it(four_sets, sql):
    sql("SET LOCAL toughdb.reason = 'r'; UPDATE lab.properties SET yield_mpa = 60")
    assert {(material, condition) for _, material, condition, _ in stale(sql)} == {
        ("M", "unirradiated"),
        ("M", "irradiated"),
    }
    four_sets.recompute()
    assert {row["n_uncensored"] for row in sql("SELECT * FROM reports.t0 WHERE material = 'M'")} == {5}

    sql(
        "INSERT INTO lab.properties (condition_id, temperature_c, yield_mpa)"
        " VALUES (lab.condition_id('M', 'irradiated'), -60, 700)"
    )
    assert {condition for _, _, condition, _ in stale(sql)} == {"irradiated"}


def test_a_change_that_alters_no_input_adds_no_result(four_sets, sql):
    before = sql("TABLE derived.results")
    sql("SET LOCAL toughdb.reason = 'r'; UPDATE lab.toughness_tests SET note = 'polished'")
    four_sets.recompute()
    assert (sql("TABLE derived.results"), stale(sql)) == (before, set())


def test_tests_that_move_to_another_orientation_leave_no_empty_data_set(db, sql):
    db.ingest(toughness())
    db.ingest(toughness(orientation="L-T"), amend=True, reason="found the drawing")
    for view in ("t0", "t0_by_temperature", "cleavage_stress", "specimens"):
        assert sql(f"SELECT DISTINCT orientation FROM reports.{view}") == [{"orientation": "L-T"}]


def test_a_test_added_during_the_computation_is_not_lost(session, sql):
    sql(INSERT_TEST, "M", "S1", 100)
    sizes = []

    def compute(data):
        if not sizes:
            sql(INSERT_TEST, "M", "S2", 110)
        sizes.append(len(data.rows))
        return t0.ANALYSIS.compute(data)

    drain(session.connection, session.settings, analyses=[replace(t0.ANALYSIS, compute=compute)])
    assert sizes == [1, 2]
    assert sql("SELECT n_tested, stale FROM reports.t0_history") == [{"n_tested": 2, "stale": False}]


def test_a_worker_does_not_wait_for_an_open_transaction(session, url, sql):
    for material in ("M", "Other"):
        sql(INSERT_TEST, material, "S1", 100)
    with open_connection(url) as writer, writer.transaction():
        writer.execute(INSERT_TEST, ["M", "S2", 110])
        assert drain(session.connection, session.settings) == 2
    assert {material for _, material, _, _ in stale(sql)} == {"M"}


def test_a_live_lease_is_respected_and_a_dead_one_taken_over(session, url, sql):
    sql(INSERT_TEST, "M", "S1", 100)
    other = open_connection(url)
    with queue.lease(other, session.settings, t0.ANALYSIS) as lease:
        assert len(lease.claim(None)) == 1
        assert drain(session.connection, session.settings, analyses=[t0.ANALYSIS]) == 0
        sql("SELECT pg_terminate_backend(%s, 30000)", other.info.backend_pid)
        other.close()
    assert drain(session.connection, session.settings, analyses=[t0.ANALYSIS]) == 1


def test_an_expired_lease_cannot_store_its_result(session, url, sql):
    sql(INSERT_TEST, "M", "S1", 100)
    with open_connection(url) as slow, queue.lease(slow, session.settings, t0.ANALYSIS) as lease:
        (target,) = lease.claim(None)
        sql("UPDATE derived.queue SET lease_until = now() - interval '1 s' WHERE lease IS NOT NULL")
        assert drain(session.connection, session.settings, analyses=[t0.ANALYSIS]) == 1
        assert lease.finish({target.id: ("late", {})}, {}) == 0
    assert sql("SELECT n_tested FROM reports.t0") == [{"n_tested": 1}]


@pytest.mark.parametrize("where", ["computing", "storing"])
def test_a_failing_data_set_is_parked_and_holds_up_nothing_else(session, sql, cli, where):
    for material, value in (("A", 100), ("Bad", 666), ("C", 120)):
        sql(INSERT_TEST, material, "S1", value)

    def compute(data):
        rows = t0.ANALYSIS.compute(data)
        if data.tests()[0].kjc_mpa_sqrt_m != 666:
            return rows
        return (
            1 / 0
            if where == "computing"
            else {table: [["no number"] * len(found[0])] for table, found in rows.items()}
        )

    assert drain(session.connection, session.settings, analyses=[replace(t0.ANALYSIS, compute=compute)]) == 2
    assert sql("SELECT material FROM reports.t0 WHERE stale") == [{"material": "Bad"}]
    status = queue_status(session.connection, session.settings)
    (failure,) = status.failures
    assert (status.healthy, failure.material, failure.attempts, failure.parked) == (False, "Bad", 3, True)
    outcome = cli("status")
    assert (outcome.code, failure.error.splitlines()[0] in outcome.out) == (1, True)

    assert cli("recompute").code == 0
    assert cli("status", "--format", "json").json()["healthy"]


def test_an_old_backlog_is_unhealthy(sql, cli):
    sql(INSERT_TEST, "M", "S1", 100)
    assert cli("status", "--json").json()["backlog"] == 2
    sql("UPDATE derived.queue SET queued_at = now() - interval '1 hour'")
    outcome = cli("status")
    assert (outcome.code, "Work has waited for 3,60" in outcome.out) == (1, True)


def test_the_check_finds_what_the_triggers_missed(four_sets, session, sql):
    assert verify.queue_outdated(session.connection) == 0
    sql("ALTER TABLE lab.toughness_tests DISABLE TRIGGER USER")
    sql(INSERT_TEST, "M", "unseen", 100)
    sql(INSERT_TEST, "Unseen", "S1", 100)
    sql("UPDATE derived.results SET method_version = 0 WHERE id = (SELECT max(id) FROM derived.results)")
    assert verify.queue_outdated(session.connection) == 5
    four_sets.recompute()
    assert verify.queue_outdated(session.connection) == 0
    assert sorted(four_sets.query("SELECT n_tested FROM t0").n_tested) == [1, 8, 8, 8, 9]


def test_results_do_not_depend_on_the_order_of_loading(db):
    table = pd.concat([toughness(), toughness(values=[50, 61, 77], first=20, temperature_c=-90.0)])
    db.ingest(table)
    with pytest.warns(UserWarning, match="repeats"):
        db.ingest(table[::-1].assign(material="N"))
    assert len(db.query("SELECT DISTINCT t0_c, confidence, t0_screened_c FROM t0")) == 1
