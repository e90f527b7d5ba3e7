"""Keeping a fractograph or a certificate with its material or specimen."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from toughdb.db.connection import records, scalar
from toughdb.db.queries.attachments import MEDIA_TYPES
from toughdb.db.queries.lookup import Record
from toughdb.db.session import Session
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.ingest.inputs import Upload, storable
from toughdb.operations.changes.change import Change, ChangeSummary, changing
from toughdb.operations.changes.correct import Selection, select
from toughdb.readers.values.texts import tidy

MOST_MIB = 50
"""The limit for one file. A backup holds each as a line of twice its size."""

_OWNERS = {"toughness": "specimen_id", "charpy": "charpy_id", "tensile": "tensile_id"}

Attachable = str | os.PathLike[str] | Upload


@dataclass(frozen=True)
class _File:
    name: str
    media_type: str
    sha256: str
    content: bytes


def attach(
    session: Session,
    selection: Selection,
    files: Iterable[Attachable],
    reason: str,
    *,
    dry_run: bool = False,
    wait: bool = True,
) -> ChangeSummary:
    """All the files or none. A selection with no specimen means the material."""
    checked = [_checked(file) for file in files]
    if not checked:
        raise ToughdbError("Name at least one file to attach.")
    with changing(session, "attach", reason, dry_run=dry_run, wait=wait) as change:
        (material,) = change.lock_named(selection.material)
        owner = _owner(change, material, selection)
        for file in checked:
            _store(change, file, *owner)
    return change.summary()


def check_size(name: str, size: int) -> None:
    """Call it before a file is read."""
    if size > MOST_MIB * 2**20:
        raise ToughdbError(
            f"{name} has {size / 2**20:,.1f} MiB, and an attachment may have {MOST_MIB}."
            " Compress it, or scale it down. Nothing was stored."
        )


def _checked(file: Attachable) -> _File:
    if not isinstance(file, Upload):
        path = Path(file)
        try:
            if not path.is_file():
                raise NotFoundError(f"{path} is not a file. Check the path. Nothing was stored.")
            check_size(str(path), path.stat().st_size)
            file = Upload(path.name, path.read_bytes())
        except OSError as error:
            raise ToughdbError(f"Cannot read {path}: {error.strerror}. Nothing was stored.") from None
    name = tidy(storable(file.name)) or "attachment"
    check_size(name, len(file.content))
    for media_type, known in MEDIA_TYPES.items():
        if file.content.startswith(known.signatures):
            return _File(name, media_type, hashlib.sha256(file.content).hexdigest(), file.content)
    raise ToughdbError(
        f"{name} is not a PNG, JPEG, TIFF or PDF by its content. Save it as one of these. Nothing was stored."
    )


def _owner(change: Change, material: Record, selection: Selection) -> tuple[str, int, str]:
    """The column and the id that the files hang on, and what that is called."""
    if not selection.specimens:
        if selection.kind or selection.where:
            raise ToughdbError("These options choose among specimens of one name. Name the specimen too.")
        return "material_id", material["id"], f"material {material['name']}"
    if selection.kind not in (None, *_OWNERS):
        raise ToughdbError(f"A file cannot hang on {selection.kind}. Choose from {', '.join(_OWNERS)}.")
    found = []
    for kind in [selection.kind] if selection.kind else _OWNERS:
        each = Selection(selection.material, selection.specimens, kind, selection.where, several=True)
        try:
            rows = select(change.connection, [material["id"]], each)
        except NotFoundError:
            continue
        found += [(_OWNERS[kind], row["id"], measurement.describe(row)) for measurement, row in rows]
    name = selection.specimens[0]
    if not found:
        raise NotFoundError(f"{material['name']} has no specimen {name} that fits. Check the name.")
    if len(found) > 1:
        raise ToughdbError(
            f"{len(found)} specimens are named {name}: {'; '.join(what for *_, what in found)}."
            " Choose one with --kind, --condition, --geometry or --where."
        )
    return found[0]


def _store(change: Change, file: _File, column: str, owner: int, what: str) -> None:
    connection = change.connection
    same = f"SELECT file_name, withdrawn_reason FROM lab.attachments WHERE sha256 = %s AND {column} = %s"
    for stored in records(connection, same, [file.sha256, owner]):
        state = f", and stays withdrawn ({stored['withdrawn_reason']})" if stored["withdrawn_reason"] else ""
        change.warnings.append(f"{file.name} is attached to {what} already, as {stored['file_name']}{state}.")
        return
    connection.execute(
        "INSERT INTO lab.source_files (sha256, content) VALUES (%s, %b) ON CONFLICT DO NOTHING",
        [file.sha256, file.content],
    )
    source = "INSERT INTO lab.sources (kind, name, sha256) VALUES ('file', %s, %s) RETURNING id"
    source_id = scalar(connection, source, [file.name, file.sha256])
    attachment_id = scalar(
        connection,
        f"INSERT INTO lab.attachments ({column}, file_name, media_type, sha256, note, source_id)"
        " VALUES (%s, %s, %s, %s, %s, %s) RETURNING id",
        [owner, file.name, file.media_type, file.sha256, change.reason, source_id],
    )
    change.changed.append(
        f"Attached {file.name} to {what}" + ("" if change.dry_run else f", as attachment {attachment_id}")
    )
