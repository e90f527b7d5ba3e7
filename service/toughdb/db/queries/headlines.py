"""The few results by which a change is judged, read before and after it."""

from collections.abc import Sequence

from toughdb.db.connection import Connection, records
from toughdb.db.queries.lookup import Record

Headlines = dict[tuple[str, int], Record]
"""By the quantity's column, and the id of its data set, component or flaw: names may change in between."""

_ROWS = {
    "t0_c": "data_set_id AS id, condition, orientation FROM reports.t0",
    "t41j_c": "data_set_id AS id, condition, orientation FROM reports.charpy",
    # Not reports.components, which would look at all of each plant.
    "rt_pts_c": "id, plant, component, efpy"
    " FROM (SELECT *, (rt_pts_f - 32) / 1.8 AS rt_pts_c FROM derived.component_states) k",
    "reserve_factor": "flaw_id AS id, flaw FROM reports.assessments",
}


def headlines(connection: Connection, materials: Sequence[int]) -> Headlines:
    """Each row has the names of its subject, `value` and `stale`."""
    names = "SELECT name FROM lab.materials WHERE id = ANY(%s::bigint[])"
    return {
        (quantity, row["id"]): row
        for quantity, rows in _ROWS.items()
        for row in records(
            connection,
            f"SELECT material, {quantity} AS value, stale, {rows} WHERE material = ANY(ARRAY({names}))",
            [list(materials)],
        )
    }
