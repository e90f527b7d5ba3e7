"""The database, as Python programs use it."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self

from toughdb.db.connection import explained
from toughdb.db.queries.loads import Load, list_loads
from toughdb.db.session import Session
from toughdb.errors import InputError, ToughdbError
from toughdb.faults import SWITCHES, Mention, Want, reworded
from toughdb.ingest.inputs import Ingestible
from toughdb.ingest.summary import IngestSummary
from toughdb.operations.changes.attach import attach
from toughdb.operations.changes.change import ChangeSummary
from toughdb.operations.changes.correct import Selection, withdraw
from toughdb.operations.changes.edit import edit, selection_of
from toughdb.operations.changes.load import checked_reason, load
from toughdb.operations.changes.merge import merge
from toughdb.operations.changes.move import Destination, move
from toughdb.operations.changes.profiles import (
    SavedProfile,
    Saving,
    list_profiles,
    remove_profile,
    show_profile,
)
from toughdb.operations.changes.rename import rename
from toughdb.operations.changes.settle import recompute_here
from toughdb.operations.changes.undo import undo
from toughdb.readers.reading import ReadOptions
from toughdb.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


class Database:
    """Get one from `toughdb.connect()`. Each thread needs its own."""

    def __init__(self, settings: Settings) -> None:
        self._session: Session | None = Session(settings)

    def ingest(
        self,
        source: "Ingestible | Iterable[Ingestible]",
        *,
        set: Mapping[str, object] | None = None,
        map: Mapping[str, str] | None = None,
        unit: Mapping[str, str] | None = None,
        decimal: str | None = None,
        dates: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
        amend: bool = False,
        reason: str | None = None,
        wait: bool = False,
        sheet: str | Iterable[str] = (),
        split_by: str | Iterable[str] = (),
        skip_faulty: bool = False,
        profile: str | None = None,
        no_profile: bool = False,
        save_profile: str | None = None,
        keep_set: str | Iterable[str] = (),
    ) -> IngestSummary:
        """Load a file, a folder, a DataFrame, or a list of these: all of it, or nothing.

        The keywords are the flags of `toughdb ingest`. Refused input raises `InputError`, whose notes give
        the remedies as keywords.
        """
        if reason is not None and not amend:
            raise ToughdbError("A reason goes with amend=True.")
        single = isinstance(source, str | bytes | os.PathLike) or hasattr(source, "to_csv")
        inputs: Any = source if isinstance(source, Iterable) and not single else [source]
        values = {column: str(value) for column, value in (set or {}).items()}
        sheets, splits, kept = ((v,) if isinstance(v, str) else tuple(v) for v in (sheet, split_by, keep_set))
        options = ReadOptions(
            values,
            map or {},
            unit or {},
            decimal,
            dates,
            encoding,
            sheets,
            splits,
            skip_faulty,
            profile,
            no_profile,
        )
        saving = Saving(save_profile, kept)
        amend_reason = checked_reason(reason) if amend else None
        try:
            loaded = load(
                self._open(),
                inputs,
                options,
                amend_reason=amend_reason,
                saving=saving,
                dry_run=dry_run,
                wait=wait,
            )
        except ToughdbError as error:
            _note_keywords(error)
            raise
        summary = loaded.worded(None)
        for warning in summary.warnings:
            warnings.warn(warning, stacklevel=2)
        return summary

    def loads(self, *, last: int | None = None) -> list[Load]:
        """Each ingest and change, oldest first: all, or the `last` so many."""
        with explained():
            return list_loads(self._open().connection, last)

    def undo(self, load_id: int, *, reason: str, dry_run: bool = False) -> ChangeSummary:
        """Take a load back. The error names the later loads that build on it."""
        if not isinstance(load_id, Integral):
            raise ToughdbError(f"{load_id!r} is not a load's id. A call that stored nothing has none.")
        return _warned(undo(self._open(), int(load_id), reason, dry_run=dry_run))

    def withdraw(
        self,
        material: str,
        specimens: str | Iterable[str] = (),
        *,
        reason: str,
        undo: bool = False,
        kind: str | None = None,
        condition: str | None = None,
        geometry: str | None = None,
        where: Mapping[str, object] | None = None,
        all: bool = False,
        dry_run: bool = False,
    ) -> ChangeSummary:
        """Take measurements out of the results, or with `undo` bring them back. They stay readable."""
        names = [specimens] if isinstance(specimens, str) else [str(name) for name in specimens]
        filters = {"condition": condition, "geometry": geometry, **(where or {})}
        wanted = {column: str(value) for column, value in filters.items() if value is not None}
        selection = Selection(material, names, kind, wanted, all)
        return _warned(withdraw(self._open(), selection, reason, undo=undo, dry_run=dry_run))

    def edit(
        self,
        material: str,
        specimen: str | None = None,
        *,
        values: Mapping[str, object],
        reason: str,
        kind: str | None = None,
        condition: str | None = None,
        geometry: str | None = None,
        where: Mapping[str, object] | None = None,
        all: bool = False,
        dry_run: bool = False,
    ) -> ChangeSummary:
        """Correct values, or clear them with None. With no specimen and no filter, the material is meant."""
        chosen = selection_of(material, specimen, kind, condition, geometry, where, all)
        return _warned(edit(self._open(), chosen, values, reason, dry_run=dry_run))

    def attach(
        self,
        material: str,
        specimen: str | None = None,
        *,
        files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
        reason: str,
        kind: str | None = None,
        condition: str | None = None,
        geometry: str | None = None,
        where: Mapping[str, object] | None = None,
        dry_run: bool = False,
    ) -> ChangeSummary:
        """Keep PNG, JPEG, TIFF or PDF files with a material or a specimen."""
        chosen = selection_of(material, specimen, kind, condition, geometry, where)
        paths = [files] if isinstance(files, str | os.PathLike) else files
        return _warned(attach(self._open(), chosen, paths, reason, dry_run=dry_run))

    def rename(
        self,
        material: str,
        new_name: str,
        *,
        condition: str | None = None,
        reason: str,
        dry_run: bool = False,
    ) -> ChangeSummary:
        """Rename a material, or with `condition` that one of its conditions. The old name still leads to it."""
        return _warned(rename(self._open(), material, new_name, reason, condition=condition, dry_run=dry_run))

    def merge(self, material: str, into: str, *, reason: str, dry_run: bool = False) -> ChangeSummary:
        """Give all rows of one material to another. The error lists every conflict."""
        return _warned(merge(self._open(), material, into, reason, dry_run=dry_run))

    def move(
        self,
        material: str,
        specimens: str | Iterable[str] = (),
        *,
        to_material: str | None = None,
        to_condition: str | None = None,
        to_orientation: str | None = None,
        to_name: str | None = None,
        reason: str,
        kind: str | None = None,
        condition: str | None = None,
        geometry: str | None = None,
        where: Mapping[str, object] | None = None,
        all: bool = False,
        dry_run: bool = False,
    ) -> ChangeSummary:
        """Move or rename specimens. The keywords are the flags of `toughdb move`."""
        names = [specimens] if isinstance(specimens, str) else list(specimens)
        chosen = replace(selection_of(material, None, kind, condition, geometry, where, all), specimens=names)
        to = Destination(to_material, to_condition, to_orientation, to_name)
        return _warned(move(self._open(), chosen, to, reason, dry_run=dry_run))

    def profiles(self, *, all: bool = False) -> list[SavedProfile]:
        """The profiles in force, or with `all` also those that were replaced or removed."""
        with explained():
            return list_profiles(self._open().connection, ended_too=all)

    def profile(self, name: str) -> SavedProfile:
        """A profile's headers and options."""
        with explained():
            return show_profile(self._open().connection, name)

    def remove_profile(self, name: str) -> SavedProfile:
        """Stop applying a profile. It stays on record."""
        return remove_profile(self._open().connection, name)

    def query(self, sql: str, params: Sequence[Any] | Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """Run one read-only query. `params` fills its `%s` or `%(name)s` placeholders."""
        import pandas as pd

        for warning in self._open().query_warnings():
            warnings.warn(warning, stacklevel=2)
        columns, rows = self._open().select(sql, params)
        return pd.DataFrame.from_records(rows, columns=columns, coerce_float=True)

    def recompute(self) -> int:
        """Compute whatever is stale, as after a change in plain SQL. Returns the number of results."""
        with explained():
            return recompute_here(self._open(), None)

    def close(self) -> None:
        if self._session is not None:
            self._session.close()
            self._session = None

    def _open(self) -> Session:
        if self._session is None:
            raise ToughdbError("This database is closed. Open it again with toughdb.connect().")
        return self._session

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _warned(summary: ChangeSummary) -> ChangeSummary:
    for warning in summary.warnings:
        warnings.warn(warning, stacklevel=3)
    return summary


def _as_keyword(part: Want | Mention) -> str:
    if isinstance(part, Mention):
        return f"{part.option}[{part.name!r}]" if part.name else f"the keyword {part.option}"
    if part.option == "amend":
        return "amend=True, reason=TEXT"
    if part.option in SWITCHES:
        return f"{part.option}=True"
    name, value = part.shown()
    name, value = repr(name) if part.name else name, repr(value) if part.value else value
    return f"{part.option}={{{name}: {value}}}" if name else f"{part.option}={value}"


def _note_keywords(error: ToughdbError) -> None:
    """The message names flags, as programs may rely on. Notes say the same in keywords."""
    for text in dict.fromkeys(
        [*(f.remedy for f in error.faults), error.verdict] if isinstance(error, InputError) else error.args
    ):
        if (keywords := reworded(text, _as_keyword)) != str(text):
            error.add_note(f"With ingest(): {keywords.removesuffix('.')}.")
