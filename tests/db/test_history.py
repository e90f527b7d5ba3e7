import psycopg
import pytest

from tests.samples import INSERT_TEST, toughness
from toughdb.db import models

KEPT = [table for table in models.metadata.sorted_tables if table.schema in ("lab", "audit")]


def test_nothing_measured_can_be_deleted_or_truncated(a508, sql):
    for table in KEPT:
        for statement in ("DELETE FROM {}", "TRUNCATE {} CASCADE"):
            with pytest.raises(psycopg.errors.RestrictViolation):
                sql(statement.format(table.fullname))
    assert len(sql("TABLE reports.specimens")) == 64


@pytest.mark.parametrize(
    "change",
    [
        "lab.sources SET name = 'x'",
        "lab.source_files SET content = ''",
        "lab.specimens SET name = 'x'",
        "lab.properties SET condition_id = condition_id",
        "audit.materials SET grade = 'x'",
    ],
)
def test_sources_identities_and_history_cannot_be_rewritten(a508, sql, change):
    with pytest.raises(psycopg.errors.RestrictViolation):
        sql(f"SET toughdb.reason = 'even with one'; UPDATE {change}")


def test_a_correction_takes_a_reason_and_keeps_the_old_value(db, sql):
    db.ingest(toughness(values=[72]))
    with pytest.raises(psycopg.errors.RestrictViolation, match="needs a reason"):
        sql("UPDATE lab.toughness_tests SET kjc_mpa_sqrt_m = 80")
    sql("SET LOCAL toughdb.reason = 'misread'; UPDATE lab.toughness_tests SET kjc_mpa_sqrt_m = 80")

    (old,) = sql("TABLE audit.toughness_tests")
    assert (old["kjc_mpa_sqrt_m"], old["reason"], old["source_row"] is None) == (72, "misread", False)
    assert old["replaced_by"] == sql("SELECT session_user::text AS name")[0]["name"]
    (now,) = sql("TABLE reports.specimens")
    assert (now["kjc_reported_mpa_sqrt_m"], now["source_file"], now["source_row"]) == (80, "SQL", None)


def test_a_withdrawal_is_its_own_reason_and_keeps_the_source(db, sql):
    db.ingest(toughness(values=[72]))
    sql("UPDATE lab.toughness_tests SET withdrawn_reason = 'bent pin'")
    assert [row["reason"] for row in sql("TABLE audit.toughness_tests")] == ["bent pin"]
    assert sql("SELECT source_file FROM reports.specimens") == [{"source_file": "DataFrame"}]
    with pytest.raises(psycopg.errors.RestrictViolation):
        sql("UPDATE lab.toughness_tests SET withdrawn_reason = NULL")


@pytest.mark.parametrize(
    "change",
    [
        "jc_kj_m2 = -1",
        "jc_kj_m2 = 'NaN'",
        "kjc_mpa_sqrt_m = 'Infinity'",
        "kjc_mpa_sqrt_m = NULL",
        "crack_length_mm = 51",
        "temperature_c = -274",
        "temperature_c = 'NaN'",
        "a_over_w = 1",
        "outcome = 'other'",
    ],
)
def test_plain_sql_cannot_store_impossible_values(sql, change):
    sql(INSERT_TEST, "M", "S1", 100)
    with pytest.raises(psycopg.errors.CheckViolation):
        sql(f"SET LOCAL toughdb.reason = 'r'; UPDATE lab.toughness_tests SET {change}")


def test_each_sql_transaction_is_one_source(sql):
    sql(INSERT_TEST, "M", "S1", 100)
    sql(INSERT_TEST, " m ", "S2", 110)
    assert [row["kind"] for row in sql("TABLE lab.sources")] == ["sql", "sql"]
    assert [row["name"] for row in sql("TABLE lab.materials")] == ["M"]
