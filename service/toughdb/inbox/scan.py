"""One pass over the inbox. Each file, or dropped folder, is one ingest."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path

import psycopg

from toughdb.db.connection import scalar
from toughdb.db.session import Session
from toughdb.db.waiting import BlockedError
from toughdb.errors import InputError, ToughdbError, UnavailableError
from toughdb.faults import Mention, Want, as_flag
from toughdb.folding import fold_notes
from toughdb.inbox.arrival import being_written, contents, in_transit, signature
from toughdb.inbox.trays import LOADED, REFUSED, WAITING, Sighting, Trays
from toughdb.ingest.inputs import storable
from toughdb.operations.changes.load import load
from toughdb.readers.options import UNREAD
from toughdb.readers.reading import ReadOptions
from toughdb.recompute import heartbeats

_log = logging.getLogger(__name__)

# A name in transit counts as stray once it has rested for so many settling times.
_STRAY_AFTER = 6
# statement_timeout, transaction_timeout, out of memory, temp_file_limit, and too complex a statement.
_TOO_MUCH = ("57014", "25P04", "53200", "53400", "54001")

_KEPT_BY_PROFILES = ("map", "unit", "decimal", "dates", "encoding", "sheet", "split_by")
_SAVE_A_PROFILE = (
    "Load one such file on the upload page or by the command, and save a profile there."
    " The inbox then reads every table with these headers by it."
)


def scan(session: Session, folder: Path) -> Iterator[tuple[str, str]]:
    """Yields the name and the tray of each file that was tried. Only one scan may run at a time."""
    try:
        trays = Trays(folder)
        trays.remember()
    except OSError as error:
        problem = (
            f"The inbox {folder} cannot be used: {error.strerror}."
            " Check TOUGHDB_INBOX, and that the folder exists and the worker may write to it."
        )
        _log.error("%s", problem)
        _show_life(session, [problem])
        return
    unhandled = []
    for listing in (trays.dropped, trays.waiting):
        # What has failed comes last, so that it holds up nothing even if it ends the scan.
        troubled = {key for key, seen in trays.memory.items() if seen.trouble}
        for path in sorted(listing(), key=lambda p: trays.key(p) in troubled):
            try:
                tray = _consider(session, trays, path)
            except OSError as error:
                _log.warning("Cannot handle %s: %s", path, error)
                if not isinstance(error, FileNotFoundError):
                    unhandled.append(f"The inbox cannot handle {path.name}: {error}. Check its permissions.")
                continue
            if tray:
                yield path.name, tray
    trays.remember()
    _show_life(session, [*unhandled, *_troubles(trays)])


def _troubles(trays: Trays) -> list[str]:
    return [s.trouble for key, s in trays.memory.items() if s.trouble and (trays.folder / key).exists()]


def _show_life(session: Session, problems: list[str], loading: str | None = None) -> None:
    every_s, texts = session.settings.inbox_seconds, list(map(storable, problems))
    heartbeats.record(session.connection, heartbeats.INBOX, every_s, loading and storable(loading), texts)


def _note_trouble(trays: Trays, seen: Sighting, trouble: str) -> None:
    if seen.trouble != trouble:
        _log.warning("%s", trouble)
    seen.trouble = trouble
    trays.remember()


def _consider(session: Session, trays: Trays, path: Path) -> str | None:
    seen, now = trays.memory.get(trays.key(path)), signature(path)
    if seen is None or seen.signature != now:
        trays.memory[trays.key(path)] = Sighting(now, time.time())
        return None
    rested_s, settle_s = abs(time.time() - seen.since), session.settings.inbox_settle_seconds
    if rested_s < settle_s:
        return None
    if being_written(path):
        if rested_s > _STRAY_AFTER * settle_s and (stray := in_transit(path)):
            waits = f"The inbox waits on {trays.key(stray)}, which is named as an unfinished copy."
            _note_trouble(trays, seen, f"{waits} Remove it, or rename it if it is whole.")
        return None
    sources = scalar(session.connection, "SELECT count(*) FROM lab.sources")
    if seen.sources == sources:
        return None
    if (outcome := _load(session, trays, path, seen)) is None:
        return None
    tray, report = outcome
    seen.attempts = 0  # the worker survived it, even if it cannot be filed
    if signature(path) != seen.signature:
        return None  # written to meanwhile, so it is loaded again once it is quiet
    filed = trays.file(path, tray, report)
    if tray == WAITING:
        trays.memory[trays.key(filed)] = Sighting(signature(filed), seen.since, sources=sources)
    return tray


def _load(session: Session, trays: Trays, path: Path, seen: Sighting) -> tuple[str, str] | None:
    """The tray and the report; None where the file is to be tried again."""
    if seen.attempts >= session.settings.max_attempts:
        return (
            REFUSED,
            "The worker failed each time that it loaded this. Try `toughdb ingest` on it to see why."
            + (f"\n{seen.trouble}" if seen.trouble else ""),
        )
    if any(p.is_symlink() or not (p.is_file() or p.is_dir()) for p in contents(path)):
        return REFUSED, "This is, or holds, a link or a device. Drop the file itself."
    _show_life(session, _troubles(trays), path.name)
    # Counted before the work, so that a file which kills the worker cannot block the inbox for good.
    seen.attempts += 1
    trays.remember()
    try:
        return LOADED, _report(session, path)
    except InputError as error:
        tray = WAITING if all(fault.awaits_other_file for fault in error.faults) else REFUSED
        keepable = any(want.option in _KEPT_BY_PROFILES for fault in error.faults for want in fault.wants)
        return tray, error.worded(_in_the_file) + (f"\n{_SAVE_A_PROFILE}" if keepable else "")
    except Exception as error:
        cause, blocked = error.__cause__, isinstance(error, BlockedError)
        too_much = not blocked and getattr(cause, "sqlstate", None) in _TOO_MUCH
        if too_much or not isinstance(error, ToughdbError):
            _log.debug("Loading %s failed", path.name, exc_info=error)
        elif _is_the_databases_fault(cause) or (isinstance(error, UnavailableError) and not _refused(cause)):
            seen.attempts -= 1
        else:
            return REFUSED, str(error)
        _note_trouble(trays, seen, f"The inbox failed to load {path.name}: {error}")
        if _is_the_databases_fault(cause) and not (too_much or blocked):
            raise
        return None


def _refused(error: BaseException | None) -> bool:
    # The driver counts a value that is too large for PostgreSQL among the operational errors.
    return isinstance(error, psycopg.errors.ProgramLimitExceeded)


def _is_the_databases_fault(error: BaseException | None) -> bool:
    return not _refused(error) and isinstance(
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
