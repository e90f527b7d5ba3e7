"""What follows a change: its results are recomputed here, or left to the workers."""

import time
from collections.abc import Collection, Sequence
from typing import Any

from toughdb.db.connection import Connection, explained, scalar
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.ingest.summary import T0Change
from toughdb.operations.changes.progress import SILENT, Progress

_POLL_S = 0.02
_IDLE_WORKERS_S = 60

_T0 = """
    SELECT target_id, material, condition, orientation,
        CASE WHEN NOT stale THEN r.t0_c END, coalesce(r.valid AND NOT stale, false),
        CASE WHEN NOT stale THEN r.homogeneous END, stale, d.id
    FROM derived.data_set_states d LEFT JOIN derived.t0_results r USING (result_id)
    WHERE target_id = ANY(%s) ORDER BY material, condition, orientation
"""
_WAITING = """
    SELECT count(*) FILTER (WHERE material_id = ANY(%s)), count(*) FILTER (WHERE lease_until > now())
    FROM derived.queue WHERE NOT parked
"""


def t0_before(connection: Connection, materials: Sequence[int]) -> dict[int, Any]:
    """Before the commit: the T0 that each data set reached by the change still has."""
    query = """
        SELECT q.target_id, r.t0_c FROM derived.queue q
        JOIN derived.targets t ON t.id = q.target_id LEFT JOIN derived.t0_results r USING (result_id)
        WHERE q.analysis = 't0' AND q.material_id = ANY(%s)
    """
    return dict(connection.execute(query, [list(materials)]).fetchall())


def t0_changes(connection: Connection, before: dict[int, Any]) -> tuple[T0Change, ...]:
    return tuple(
        T0Change(material, condition, orientation, before[target], *now)
        for target, material, condition, orientation, *now in connection.execute(_T0, [list(before)])
    )


def preview_t0(
    session: Session, materials: Sequence[int], progress: Progress = SILENT, *, also: Collection[str] = ()
) -> None:
    """Compute T0, and the analyses named in `also`, inside the open transaction, which the caller will roll back."""
    from toughdb.recompute.analyses import ANALYSES, t0
    from toughdb.recompute.drain import drain

    progress.stage("Computing")
    up_to_t0 = ANALYSES[: ANALYSES.index(t0.ANALYSIS) + 1]
    # Surveillance waits for the Charpy curves, even those of data sets that have left the results.
    wanted = {*also, "charpy"} if "surveillance" in also else also
    further = [analysis for analysis in ANALYSES if analysis.name in wanted]
    drain(session.connection, session.settings, materials=materials, analyses=[*up_to_t0, *further])


def after_commit(
    session: Session,
    materials: Sequence[int],
    before: dict[int, Any],
    *,
    wait: bool,
    progress: Progress = SILENT,
) -> tuple[tuple[T0Change, ...], list[str]]:
    """Settle a change, and say how T0 moved. The commit stands, so a failure here is only a warning."""
    try:
        with explained():
            warnings = settle(session, materials, wait=wait, progress=progress)
            return t0_changes(session.connection, before), warnings
    except ToughdbError as error:
        return (), [f"The change is stored, but its results are stale until `toughdb recompute`. {error}"]


def may_settle(session: Session) -> bool:
    """Whether this login may work off the queue, which a writer's may not."""
    return bool(scalar(session.connection, "SELECT has_table_privilege('derived.queue', 'UPDATE')"))


def settle(
    session: Session, materials: Sequence[int] | None, *, wait: bool = False, progress: Progress = SILENT
) -> list[str]:
    """Call after the commit; None stands for all materials. Returns warnings for the user."""
    connection, broker = session.connection, session.settings.broker_url
    warnings = []
    if not scalar(connection, "SELECT EXISTS (SELECT FROM derived.queue)"):
        return []
    if broker is None:
        recompute_here(session, materials, progress)
    else:
        from toughdb.recompute.broker import failure_to_wake

        if failure := failure_to_wake(broker):
            who = "and the workers' next sweep will compute its results"
            if wait:
                recompute_here(session, materials, progress)
                who = "so its results were computed here"
            warnings.append(f"{failure} The change is stored, {who}.")
        elif wait and materials and not _wait_for_workers(connection, materials, progress):
            warnings.append(f"No worker took the work within {_IDLE_WORKERS_S} s, so it was done here.")
            recompute_here(session, materials, progress)
    parked = (
        "SELECT count(*) FROM derived.queue WHERE parked AND coalesce(material_id = ANY(%s::bigint[]), true)"
    )
    if count := scalar(connection, parked, [materials and list(materials)]):
        warnings.append(f"{count:,} results failed to compute and stay stale. `toughdb status` says why.")
    return warnings


def recompute_here(session: Session, materials: Sequence[int] | None, progress: Progress = SILENT) -> int:
    # The mechanics are slow to import, and an ingest that leaves them to the workers needs none.
    from toughdb.recompute.drain import drain_fully, outstanding

    progress.stage("Computing", outstanding(session.connection))
    return drain_fully(session.connection, session.settings, materials, progress.advance)


def _wait_for_workers(connection: Connection, materials: Sequence[int], progress: Progress) -> bool:
    """False where the workers show no sign of life."""
    left, last_sign, pause = None, time.monotonic(), _POLL_S
    while time.monotonic() - last_sign < _IDLE_WORKERS_S:
        ((ours, running),) = connection.execute(_WAITING, [list(materials)])
        if left is None:
            progress.stage("Waiting for the workers", left := ours)
        progress.advance(left - ours)
        if not ours:
            return True
        if running or ours != left:
            last_sign = time.monotonic()
        left = ours
        time.sleep(pause)
        pause = min(pause * 1.2, 0.5)
    return False
