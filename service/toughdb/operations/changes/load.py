"""The ingest, from files to results."""

from collections.abc import Iterable
from dataclasses import replace

from toughdb.db.connection import Connection
from toughdb.db.queries.loads import begin_operation, open_load
from toughdb.db.session import Session
from toughdb.errors import InputError
from toughdb.formatting import first_lines
from toughdb.ingest.inputs import Gathered, Ingestible, gather
from toughdb.ingest.store import store
from toughdb.ingest.summary import IngestSummary
from toughdb.operations.changes.change import checked_reason as checked_reason
from toughdb.operations.changes.profiles import Saving, profiles_for, save_profile
from toughdb.operations.changes.progress import SILENT, Progress
from toughdb.operations.changes.settle import after_commit, preview_t0, t0_before, t0_changes
from toughdb.readers.reading import ReadOptions
from toughdb.runtime import collector_paused

_NO_SAVING = Saving()
_MOST_CAUSES = 20


def _store(connection: Connection, gathered: Gathered, reason: str | None) -> tuple[IngestSummary, list[int]]:
    try:
        summary, materials = store(connection, gathered, reason)
    except InputError as error:
        error.warnings = tuple(first_lines(gathered.causes, _MOST_CAUSES))
        raise
    return replace(summary, profiles=tuple(gathered.profiles)), materials


def load(
    session: Session,
    inputs: Iterable[Ingestible],
    options: ReadOptions,
    *,
    amend_reason: str | None = None,
    saving: Saving = _NO_SAVING,
    dry_run: bool = False,
    wait: bool = False,
    progress: Progress = SILENT,
) -> IngestSummary:
    """Store all of the inputs or none. With `amend_reason`, values may differ from stored ones."""
    connection = session.connection
    progress.stage("Reading")
    saving.check(options)
    profiles, options = profiles_for(connection, options)
    gathered = gather(inputs, options, profiles)
    progress.stage("Checking and storing")
    with session.transaction(dry_run=dry_run):
        begin_operation(connection, "ingest", amend_reason)
        with collector_paused():
            summary, materials = _store(connection, gathered, amend_reason)
        if saving.name is not None:
            notes, rivals = save_profile(connection, gathered, saving, dry_run=dry_run)
            summary = replace(summary, notes=(*notes, *summary.notes), warnings=(*rivals, *summary.warnings))
        del gathered  # a large file's rows need not stay in memory while its results are computed
        before = t0_before(connection, materials)
        if dry_run:
            preview_t0(session, materials, progress)
            return replace(summary, dry_run=True, t0=t0_changes(connection, before))
        summary = replace(summary, load_id=open_load(connection))
    t0, warnings = after_commit(session, materials, before, wait=wait, progress=progress)
    return replace(summary, warnings=(*summary.warnings, *warnings), t0=t0)
