"""The queue of stale work: leases, failures and storing results.

A worker never waits for a lock that a writer holds. It skips what is locked, since that is being queued
again anyway. So workers and writers cannot deadlock.
"""

import secrets
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Table

from toughdb.db.bulk import copy_rows, new_ids
from toughdb.db.connection import Connection, scalar
from toughdb.db.models.work import results
from toughdb.db.schema import at_this_revision
from toughdb.recompute.analysis import Analysis, Rows, Target, value_columns
from toughdb.settings import Settings

_CLAIM = """
    WITH picked AS MATERIALIZED (
        SELECT target_id FROM derived.queue q
        WHERE analysis = %(analysis)s AND lease IS NULL AND NOT parked AND {which}
          AND (%(materials)s::bigint[] IS NULL OR material_id = ANY(%(materials)s))
          AND NOT EXISTS (
              SELECT FROM derived.queue first
              WHERE first.material_id = q.material_id AND NOT first.parked AND first.analysis = ANY(
                  (SELECT waits_for FROM derived.analyses WHERE name = %(analysis)s)::text[]
              )
              OFFSET 0  -- look it up for each candidate; never scan the whole queue
          )
        ORDER BY attempts, target_id LIMIT %(count)s FOR UPDATE SKIP LOCKED
    )
    UPDATE derived.queue
    SET attempts = attempts + 1, lease = %(lease)s, lease_until = now() + make_interval(secs => %(seconds)s)
    WHERE target_id = ANY(ARRAY(TABLE picked))
    RETURNING target_id, generation
"""

_TARGETS = """
    SELECT t.id, t.subject_id, t.material_id, t.condition_id, r.method_version, r.fingerprint
    FROM derived.targets t LEFT JOIN derived.results r ON r.id = t.result_id
    WHERE t.id = ANY(%s) ORDER BY t.id
"""

_HELD = "SELECT target_id, generation FROM derived.queue WHERE lease = %s FOR UPDATE SKIP LOCKED"

# The first attempt is one of a batch, and its failure may be another target's.
_RELEASE = """
    UPDATE derived.queue SET lease = NULL, lease_until = NULL, parked = attempts >= greatest(%s, 2), error = %s
    WHERE target_id = ANY(%s)
"""

# A lease is also an advisory lock of its holder's session, so a dead holder's lease ends at once.
_ABANDONED = """
    SELECT target_id FROM derived.queue
    WHERE lease IS NOT NULL AND (lease_until < now() OR pg_try_advisory_xact_lock_shared(lease))
    FOR UPDATE SKIP LOCKED
"""
_LOST = "The process that was computing it died, lost its connection, or outran TOUGHDB_LEASE_SECONDS."


def load_targets(connection: Connection, ids: Sequence[int]) -> list[Target]:
    return [Target(*found) for found in connection.execute(_TARGETS, [list(ids)])]


def release_abandoned(connection: Connection, settings: Settings) -> None:
    with at_this_revision(connection):
        if ids := [found[0] for found in connection.execute(_ABANDONED)]:
            connection.execute(_RELEASE, [settings.max_attempts, _LOST, ids])


def enqueue(connection: Connection, target_ids: Sequence[int]) -> None:
    """Queue targets by hand, under the same locks as a change to their inputs would take."""
    with at_this_revision(connection):
        connection.execute(
            "SELECT derived.lock_materials(ARRAY(SELECT material_id FROM derived.targets WHERE id = ANY(%s)))",
            [list(target_ids)],
        )
        connection.execute("SELECT derived.enqueue(%s::bigint[])", [list(target_ids)])


def retry_parked(connection: Connection) -> None:
    if ids := scalar(connection, "SELECT array_agg(target_id) FROM derived.queue WHERE parked"):
        enqueue(connection, ids)


class Lease:
    """A committed claim on a batch of one analysis's targets."""

    def __init__(self, connection: Connection, settings: Settings, analysis: Analysis[Any]) -> None:
        self._connection, self._settings, self._analysis = connection, settings, analysis
        self.key = secrets.randbits(62)
        self._generations: dict[int, int] = {}

    def claim(self, materials: Sequence[int] | None) -> list[Target]:
        """A batch of fresh work, else one target that has failed before, alone so that it harms no other."""
        given = {
            "analysis": self._analysis.name,
            "materials": materials and list(materials),
            "lease": self.key,
            "seconds": self._settings.lease_seconds,
        }
        with at_this_revision(self._connection):
            for which, count in (("attempts = 0", self._analysis.batch_size), ("attempts > 0", 1)):
                claimed = self._connection.execute(_CLAIM.format(which=which), given | {"count": count})
                self._generations = dict(claimed.fetchall())
                if self._generations:
                    break
        return load_targets(self._connection, list(self._generations)) if self._generations else []

    def finish(self, computed: Mapping[int, tuple[str, Rows] | None], errors: Mapping[int, str]) -> int:
        """Store what is still wanted, and return how many targets left the queue.

        `computed` holds a fingerprint and rows for each target, or None where the current result stands.
        """
        connection = self._connection
        with at_this_revision(connection):
            held = {
                target
                for target, generation in connection.execute(_HELD, [self.key])
                if self._generations[target] == generation
            }
            done = sorted(held & computed.keys())
            self._store({target: result for target in done if (result := computed[target])})
            connection.execute("DELETE FROM derived.queue WHERE target_id = ANY(%s)", [done])
            for target in held & errors.keys():
                connection.execute(_RELEASE, [self._settings.max_attempts, errors[target], [target]])
        return len(done)

    def _store(self, computed: Mapping[int, tuple[str, Rows]]) -> None:
        if not computed:
            return
        ids = new_ids(self._connection, results, len(computed))
        heads = []
        tables: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
        for result_id, (target, (fingerprint, rows)) in zip(ids, computed.items(), strict=True):
            heads.append((result_id, target, self._analysis.version, fingerprint))
            for table, found in rows.items():
                tables[table] += [(result_id, i, *values) for i, values in enumerate(found)]
        copy_rows(self._connection, results, ["id", "target_id", "method_version", "fingerprint"], heads)
        for table, values in tables.items():
            copy_rows(self._connection, table, ["result_id", "position", *value_columns(table)], values)
        self._connection.execute(
            "UPDATE derived.targets SET result_id = (%(results)s::bigint[])[array_position(%(targets)s::bigint[], id)]"
            " WHERE id = ANY(%(targets)s)",
            {"results": ids, "targets": list(computed)},
        )


@contextmanager
def lease(connection: Connection, settings: Settings, analysis: Analysis[Any]) -> Iterator[Lease]:
    held = Lease(connection, settings, analysis)
    connection.execute("SELECT pg_advisory_lock(%s)", [held.key])
    try:
        yield held
    finally:
        if not connection.closed:
            connection.execute("SELECT pg_advisory_unlock(%s)", [held.key])
