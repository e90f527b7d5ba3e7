"""Finding results that are out of date although nothing queued them."""

from toughdb.db.connection import Connection, scalar
from toughdb.db.schema import at_this_revision
from toughdb.recompute import queue
from toughdb.recompute.analyses import ANALYSES
from toughdb.recompute.analysis import fingerprint_of

_NEXT = """
    SELECT ARRAY(
        SELECT id FROM derived.targets t
        WHERE analysis = %s AND id > %s AND NOT EXISTS (SELECT FROM derived.queue WHERE target_id = t.id)
        ORDER BY id LIMIT %s
    )
"""

_OLD_VERSION = """
    SELECT array_agg(t.id) FROM derived.targets t JOIN derived.results r ON r.id = t.result_id
    WHERE t.analysis = %s AND r.method_version <> %s
"""


def queue_old_versions(connection: Connection) -> int:
    """Queue the results that another version of their method gave. Returns their number."""
    ids = [i for a in ANALYSES for i in scalar(connection, _OLD_VERSION, [a.name, a.version]) or ()]
    if ids:
        queue.enqueue(connection, ids)
    return len(ids)


def queue_outdated(connection: Connection) -> int:
    """Queue every result whose inputs or method differ from those recorded. Returns their number."""
    # Rows written with the triggers switched off may lack even their data set.
    with at_this_revision(connection):
        connection.execute("CALL derived.create_missing_targets()")
    total = 0
    for analysis in ANALYSES:
        last = 0
        while ids := scalar(connection, _NEXT, [analysis.name, last, analysis.batch_size]):
            last = ids[-1]
            targets = queue.load_targets(connection, ids)
            outdated = [
                target.id
                for target, inputs in zip(targets, analysis.load(connection, targets), strict=True)
                if not analysis.is_current(target, fingerprint_of(inputs))
            ]
            if outdated:
                queue.enqueue(connection, outdated)
                total += len(outdated)
    return total
