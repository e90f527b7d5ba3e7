"""The ingest, from files to results."""

from collections.abc import Iterable
from dataclasses import replace

from toughdb.db.connection import explained
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.ingest.inputs import Ingestible, gather, storable
from toughdb.ingest.store import store
from toughdb.ingest.summary import IngestSummary
from toughdb.operations.changes.progress import SILENT, Progress
from toughdb.operations.changes.settle import after_commit, preview_t0, t0_before, t0_changes
from toughdb.readers.reading import ReadOptions
from toughdb.runtime import collector_paused


def checked_reason(reason: str | None) -> str:
    if not reason or not reason.strip():
        raise ToughdbError("A change to stored data needs a reason. Give one with --reason TEXT.")
    return storable(reason.strip())


def load(
    session: Session,
    inputs: Iterable[Ingestible],
    options: ReadOptions,
    *,
    amend_reason: str | None = None,
    dry_run: bool = False,
    wait: bool = False,
    progress: Progress = SILENT,
) -> IngestSummary:
    """Store all of the inputs or none. With `amend_reason`, values may differ from stored ones."""
    connection = session.connection
    progress.stage("Reading")
    gathered = gather(inputs, options)
    progress.stage("Checking and storing")
    with explained(), connection.transaction(force_rollback=dry_run):
        with collector_paused():
            summary, materials = store(connection, gathered, amend_reason)
        del gathered  # a large file's rows need not stay in memory while its results are computed
        before = t0_before(connection, materials)
        if dry_run:
            preview_t0(session, materials, progress)
            return replace(summary, dry_run=True, t0=t0_changes(connection, before))
    t0, warnings = after_commit(session, materials, before, wait=wait, progress=progress)
    return replace(summary, warnings=(*summary.warnings, *warnings), t0=t0)
