"""What must hold of an archive after any change."""

from collections import Counter

from psycopg.rows import dict_row

from toughdb.db.queries import browse
from toughdb.recompute.drain import drain

# These tell what happened, so they only grow.
_RECORDS = ["loads", "sources", "t0_history", "warning_codes"]
_VIEWS = "SELECT viewname::text FROM pg_views WHERE schemaname = 'reports' AND viewname <> ALL(%s)"
_TABLES = "SELECT schemaname || '.' || tablename FROM pg_tables WHERE schemaname IN ('lab', 'audit')"

_FORGET = """
    UPDATE derived.targets SET result_id = NULL;
    DELETE FROM derived.dormant_data_sets;
    CALL derived.create_missing_targets();
    SELECT derived.enqueue(ARRAY(SELECT id FROM derived.targets))
"""
_MISPLACED = """
    SELECT t.* FROM derived.targets t JOIN (
        SELECT 'tensile', r.id, c.material_id, c.id
        FROM lab.tensile_tests r JOIN lab.conditions c ON c.id = condition_id
        UNION ALL SELECT 'assessment', id, material_id, NULL FROM lab.flaws
    ) item (analysis, subject_id, material_id, condition_id) USING (analysis, subject_id)
    WHERE (t.material_id, t.condition_id) IS DISTINCT FROM (item.material_id, item.condition_id)
"""


def views(connection):
    """The rows of every view but the records, and of the browser's lists. Floats keep all their digits."""
    query = " UNION ALL ".join(
        f"SELECT '{name}', (to_jsonb(v) - 'computed_at')::text FROM reports.{name} v"
        for (name,) in connection.execute(_VIEWS, [_RECORDS]).fetchall()
    )
    found = Counter(connection.execute(query).fetchall())
    listed, count = browse.list_data_sets(connection, "", "material", None)
    assert count == len(listed)
    found.update(("list", str(row)) for row in listed)
    found.update(("untested", str(row)) for row in browse.materials_without_data_sets(connection, "", 100))
    return found


def stored_rows(connection):
    tables = [name for (name,) in connection.execute(_TABLES).fetchall()]
    query = " UNION ALL ".join(f"SELECT '{name}', md5(r::text) FROM {name} r" for name in tables)
    return Counter(connection.execute(query).fetchall())


def assert_same(found, expected):
    extra, missing = sorted(found - expected), sorted(expected - found)
    lines = [
        f"{sign} {view} {row[:2500]}"
        for sign, rows in (("+", extra), ("-", missing))
        for view, row in rows[:3]
    ]
    assert not lines, "\n".join([f"{Counter(view for view, _ in extra + missing)}", *lines])


def assert_clean(session, shown):
    """Nothing is stale, parked or missing, and computing everything anew gives the very same rows."""
    connection = session.connection
    cursor = connection.cursor(row_factory=dict_row)
    assert cursor.execute("TABLE derived.queue").fetchall() == []
    assert cursor.execute(_MISPLACED).fetchall() == []
    assert [row for _, row in shown if "not-computed" in row] == []

    def data_sets(*sources):
        return set(
            connection.execute(" UNION ".join(f"SELECT data_set_id FROM reports.{s}" for s in sources))
        )

    toughness, charpy = (f"{view} WHERE withdrawn_reason IS NULL" for view in ("specimens", "charpy_tests"))
    assert data_sets(toughness) <= data_sets("t0") and data_sets(charpy) <= data_sets("charpy")
    assert data_sets("t0", "charpy", "cleavage_stress", "t0_by_temperature") == data_sets(toughness, charpy)
    with connection.transaction(force_rollback=True):
        connection.execute(_FORGET)
        drain(connection, session.settings)
        assert_same(shown, views(connection))
