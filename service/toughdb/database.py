"""The database, as Python programs use it."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from toughdb.db.connection import explained
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.ingest.inputs import Ingestible
from toughdb.ingest.summary import IngestSummary
from toughdb.operations.changes.load import checked_reason, load
from toughdb.operations.changes.settle import recompute_here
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
    ) -> IngestSummary:
        """Load a file, a folder, a DataFrame, or a list of these: all of it, or nothing.

        The keywords are the flags of `toughdb ingest`. Refused input raises `InputError`.
        """
        if reason is not None and not amend:
            raise ToughdbError("A reason goes with amend=True.")
        single = isinstance(source, str | bytes | os.PathLike) or hasattr(source, "to_csv")
        inputs: Any = source if isinstance(source, Iterable) and not single else [source]
        values = {column: str(value) for column, value in (set or {}).items()}
        options = ReadOptions(values, map or {}, unit or {}, decimal, dates, encoding)
        amend_reason = checked_reason(reason) if amend else None
        summary = load(self._open(), inputs, options, amend_reason=amend_reason, dry_run=dry_run, wait=wait)
        for warning in summary.warnings:
            warnings.warn(warning, stacklevel=2)
        return summary

    def query(self, sql: str, params: Sequence[Any] | Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """Run one read-only query. `params` fills its `%s` or `%(name)s` placeholders."""
        import pandas as pd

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
