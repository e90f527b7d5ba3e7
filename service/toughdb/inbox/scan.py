"""One pass over the inbox. Each file, or dropped folder, is one ingest."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path

import psycopg

from toughdb.db.connection import scalar
from toughdb.db.session import Session
from toughdb.errors import InputError, ToughdbError
from toughdb.faults import Mention, Want, as_flag
from toughdb.folding import fold_notes
from toughdb.inbox.arrival import being_written, contents, signature
from toughdb.inbox.trays import LOADED, REFUSED, WAITING, Sighting, Trays
from toughdb.operations.changes.load import load
from toughdb.readers.options import UNREAD
from toughdb.readers.reading import ReadOptions

_log = logging.getLogger(__name__)

_KEPT_BY_PROFILES = ("map", "unit", "decimal", "dates", "encoding", "sheet", "split_by")
_SAVE_A_PROFILE = (
    "Load one such file on the upload page or by the command, and save a profile there."
    " The inbox then reads every table with these headers by it."
)


def scan(session: Session, folder: Path) -> Iterator[tuple[str, str]]:
    """Yields the name and the tray of each file that was tried. Only one scan may run at a time."""
    trays = Trays(folder)
    for listing in (trays.dropped, trays.waiting):
        for path in listing():
            try:
                tray = _consider(session, trays, path)
            except OSError as error:
                _log.warning("Cannot handle %s: %s", path, error)
                continue
            if tray:
                yield path.name, tray
    trays.remember()


def _consider(session: Session, trays: Trays, path: Path) -> str | None:
    seen, now = trays.memory.get(trays.key(path)), signature(path)
    if seen is None or seen.signature != now:
        trays.memory[trays.key(path)] = Sighting(now, time.time())
        return None
    if abs(time.time() - seen.since) < session.settings.inbox_settle_seconds or being_written(path):
        return None
    sources = scalar(session.connection, "SELECT count(*) FROM lab.sources")
    if seen.sources == sources:
        return None
    tray, report = _load(session, trays, path, seen)
    seen.attempts = 0  # the worker survived it, even if it cannot be filed
    if signature(path) != seen.signature:
        return None  # written to meanwhile, so it is loaded again once it is quiet
    filed = trays.file(path, tray, report)
    if tray == WAITING:
        trays.memory[trays.key(filed)] = Sighting(signature(filed), seen.since, sources=sources)
    return tray


def _load(session: Session, trays: Trays, path: Path, seen: Sighting) -> tuple[str, str]:
    if seen.attempts >= session.settings.max_attempts:
        return (
            REFUSED,
            "The worker failed each time that it loaded this. Try `toughdb ingest` on it to see why.",
        )
    if any(p.is_symlink() or not (p.is_file() or p.is_dir()) for p in contents(path)):
        return REFUSED, "This is, or holds, a link or a device. Drop the file itself."
    # Counted before the work, so that a file which kills the worker cannot block the inbox for good.
    seen.attempts += 1
    trays.remember()
    try:
        return LOADED, _report(session, path)
    except InputError as error:
        tray = WAITING if all(fault.awaits_other_file for fault in error.faults) else REFUSED
        keepable = any(want.option in _KEPT_BY_PROFILES for fault in error.faults for want in fault.wants)
        return tray, error.worded(_in_the_file) + (f"\n{_SAVE_A_PROFILE}" if keepable else "")
    except ToughdbError as error:
        if _is_the_databases_fault(error.__cause__):
            seen.attempts -= 1
            trays.remember()
            raise
        return REFUSED, str(error)


def _is_the_databases_fault(error: BaseException | None) -> bool:
    # The driver counts a value that is too large for PostgreSQL among the operational errors.
    if isinstance(error, psycopg.errors.ProgramLimitExceeded):
        return False
    return isinstance(
        error,
        psycopg.OperationalError
        | psycopg.errors.InsufficientPrivilege
        | psycopg.errors.ReadOnlySqlTransaction,
    )


def _report(session: Session, path: Path) -> str:
    summary = load(session, [path], ReadOptions()).worded(_in_the_file)
    return "\n".join(
        [*summary.lines(), *fold_notes(summary.notes), *(f"Warning: {w}" for w in summary.warnings)]
    )


def _in_the_file(part: Want | Mention) -> str:
    """The inbox takes no options: a file or a profile says it, or the file is loaded by the command."""
    match part:
        case Want("set", name):
            return f"{name or 'the column'} written in the file"
        case Want("map", name, value) if value == UNREAD:
            return f'its header changed to "{UNREAD}: {name or "HEADER"}"'
        case Want("unit", _, None):
            return "(UNIT) in its header, in place of any other"
        case Mention("undo"):
            return as_flag(part)
    # Renaming a header to one of our columns would also change the unit that it is read in.
    return f"`toughdb ingest {as_flag(part)}`"
