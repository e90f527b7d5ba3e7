"""Comparing the results of two databases."""

import psycopg
from pytest import approx

_ELSEWHERE = ("sources", "t0_history")
_INCIDENTAL = ("_id", "source_", "loaded_", "computed_at", "fingerprint")


def results(url):
    """Every view's rows, without what depends on when and whence they were loaded."""
    with psycopg.connect(url, row_factory=psycopg.rows.dict_row) as connection:
        views = connection.execute("SELECT viewname FROM pg_views WHERE schemaname = 'reports'").fetchall()
        found = {}
        for name in sorted({view["viewname"] for view in views} - set(_ELSEWHERE)):
            rows = connection.execute(f"TABLE reports.{name}").fetchall()
            kept = [
                {k: v for k, v in row.items() if not any(word in k for word in _INCIDENTAL)} for row in rows
            ]
            found[name] = sorted(
                kept, key=lambda row: [f"{v:.6g}" if type(v) is float else str(v) for v in row.values()]
            )
        return found


def assert_same_results(url, other, but=()):
    one, two = results(url), results(other)
    for view, rows in one.items():
        if view in but:
            continue
        assert len(rows) == len(two[view]), view
        for row, twin in zip(rows, two[view], strict=True):
            close = {
                k: approx(v, rel=1e-7) if type(v) is float or k.startswith("trace") else v
                for k, v in row.items()
            }
            assert twin == close, view
