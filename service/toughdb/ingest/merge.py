"""Comparing incoming rows with stored ones, and writing the difference. It serves every kind of table."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import psycopg
from psycopg import sql
from psycopg.types.json import Jsonb
from sqlalchemy import Table

from toughdb.db.bulk import copy_rows, table_name, update_row
from toughdb.db.connection import records
from toughdb.db.names import name_key
from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.formatting import exact
from toughdb.ingest.batch import Batch, Incoming
from toughdb.readers.values.texts import is_empty

Record = dict[str, Any]

_BOOKKEEPING = ("extra", "source_id", "source_row")
# A spreadsheet keeps 15 digits, so a number that passed through one is still the same number.
SAME_NUMBER = 1e-11


@dataclass(frozen=True)
class Store:
    """How rows go into one table of the database."""

    table: Table
    key: tuple[str, ...]
    """The columns that identify a row. Stored rows are fetched by the first."""
    describe: Callable[[Incoming, int], str]
    """What a row is about, for messages."""
    fills_gaps: bool = False
    """Whether a row may be built up from several files: an empty cell says nothing, and a value may fill
    an empty one without --amend."""
    alternatives: tuple[tuple[str, str], ...] = ()
    """Two ways to give one quantity. Amending the one clears the other, which would else contradict it."""
    names: tuple[str, ...] = ()
    """Columns that match without regard to case."""
    if_repeated: str = "Keep one of the two rows, or tell them apart by their names"
    """The remedy where one call gives a row twice, with different values."""


@dataclass
class Merge:
    """The merge of one incoming table into one table of the database."""

    batch: Batch
    incoming: Incoming
    store: Store
    given: Mapping[str, Sequence[Any]]
    """Key columns, and values that the table lacks or holds under another name."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """For messages: the incoming column behind a stored one, where their names differ."""
    shared: bool = True
    """Whether the incoming table's like-named columns, notes and unread cells belong in this table."""

    def __post_init__(self) -> None:
        table = self.incoming.table
        own = {c: v for c, v in table.values.items() if c in self.store.table.c and c not in _BOOKKEEPING}
        self._columns = {**(own if self.shared else {}), **self.given}
        self._values = [column for column in self._columns if column not in self.store.key]
        self._extra = table.extra if self.shared else [None] * len(table.rows)

    def run(self, positions: Iterable[int], stored_under: Iterable[Any] | None = None) -> list[int]:
        """Returns the positions of the new rows. `stored_under` narrows the search for stored ones."""
        keys = list(zip(*(self._keyed(c, self._columns[c]) for c in self.store.key), strict=True))
        positions = list(positions)
        stored = self._fetch({keys[i][0] for i in positions} if stored_under is None else stored_under)
        seen = self.batch.seen[self.store.table.name]
        row_id = self.store.table.primary_key.columns[0].name
        new, repeats = [], []
        for i in positions:
            if keys[i] in seen:
                repeats.append(i)
                self.batch.repeats[self.store.table.name, keys[i]].append((self.incoming, i))
                continue
            seen[keys[i]] = self.incoming, i
            if keys[i] in stored:
                row = stored[keys[i]]
                self.batch.found[self.store.table.name, row["load_id"]].add(row[row_id])
                self._compare(i, stored[keys[i]])
            else:
                new.append(i)
        self._insert(new)
        if repeats:
            stored = self._fetch({keys[i][0] for i in repeats})
            for i in repeats:
                first, position = seen[keys[i]]
                self._compare(i, stored[keys[i]], first.place(position))
        return new

    def _fetch(self, parents: Iterable[Any]) -> dict[tuple[Any, ...], Record]:
        query = sql.SQL("SELECT * FROM {} WHERE {} = ANY(%s)").format(
            table_name(self.store.table), sql.Identifier(self.store.key[0])
        )
        found = records(self.batch.connection, query, [list(parents)])
        keys = zip(*(self._keyed(c, [record[c] for record in found]) for c in self.store.key), strict=True)
        return dict(zip(keys, found, strict=True))

    def _keyed(self, column: str, values: Sequence[Any]) -> Sequence[Any]:
        return [name and name_key(name) for name in values] if column in self.store.names else values

    def _insert(self, new: Sequence[int]) -> None:
        if not new:
            return
        source, rows = self.batch.source_id(self.incoming), self.incoming.table.rows
        columns = [[values[i] for i in new] for values in self._columns.values()]
        columns += [[_json(self._extra[i]) for i in new], [source] * len(new), [rows[i] for i in new]]
        names = [*self._columns, *_BOOKKEEPING]
        copy_rows(self.batch.connection, self.store.table, names, zip(*columns, strict=True))
        self.incoming.added.update(new)

    def _compare(self, i: int, stored: Record, earlier: str | None = None) -> None:
        """`earlier` is where this call has already given the same row, which --amend does not override."""
        changes = {
            c: self._columns[c][i] for c in self._values if self._differs(c, self._columns[c][i], stored)
        }
        conflicts = [c for c in changes if not (self.store.fills_gaps and _is_gap(c, stored[c]))]
        what = self.store.describe(self.incoming, i) if changes else ""
        if conflicts and (earlier or not self.batch.reason):
            self._refuse(i, what, {c: changes[c] for c in conflicts}, stored, earlier)
            return
        extra = (stored["extra"] or {}) | (self._extra[i] or {})
        if extra != (stored["extra"] or {}):
            if changes or (self.batch.reason and not earlier):
                changes["extra"] = extra
            else:
                self._warn_of_unread_cells()
        if changes:
            self._update(i, changes, stored)
        reason = stored["withdrawn_reason"]
        if "withdrawn_reason" in changes:
            if not self.batch.reason:
                self.batch.warnings.append(
                    f"{self._row(i)} was in use, and this file withdraws it ({reason})."
                )
        elif reason and (changes or not self._columns.get("withdrawn_reason", {i: None})[i]):
            stays = (
                f"{self._row(i)} {'takes the new values, but ' * bool(changes)}stays withdrawn ({reason}). "
            )
            self.batch.warnings.append(
                Phrase(stays, Mention("undo", self.store.table.name), " brings it back.")
            )

    def _row(self, i: int) -> str:
        """A row that shares its line with others, as a content does, is named by its header."""
        part = "" if self.shared else f"{next(iter(self.headers.values()))} of "
        return f"{self.incoming.place(i)}: {part}{self.store.describe(self.incoming, i)}"

    def _differs(self, column: str, value: Any, stored: Record) -> bool:
        old = stored[column]
        if value is None:
            return not _is_gap(column, old) and not self.store.fills_gaps and column != "withdrawn_reason"
        # A dash for a note is kept with a new row, but is no ground to refuse a file or to replace a real note.
        if _is_gap(column, value) and (old is not None if self.store.fills_gaps else _is_gap(column, old)):
            return False
        if isinstance(value, float) and old is not None:
            return not math.isclose(value, old, rel_tol=SAME_NUMBER)
        if column in self.store.names and old is not None:
            return name_key(value) != name_key(old)
        return bool(value != old)

    def _refuse(self, i: int, what: str, conflicts: Record, stored: Record, earlier: str | None) -> None:
        there = f"in {earlier}" if earlier else "stored"
        both = "; ".join(
            f"{self.headers.get(c, c)} {exact(value)} here but {exact(stored[c])} {there}"
            for c, value in conflicts.items()
        )
        amend = Phrase("Correct the file, or replace the stored values with ", Want("amend"))
        code = FaultCode.GIVEN_TWICE if earlier else FaultCode.DIFFERS_FROM_STORED
        remedy = self.store.if_repeated if earlier else amend
        first = next(iter(conflicts))
        self.batch.refuse(
            self.incoming, i, self.headers.get(first, first), code, f"{what} has {both}", remedy
        )

    def _warn_of_unread_cells(self) -> None:
        warning = Phrase(
            f"{self.incoming.table.file}: some rows are stored already, with other cells in their unread"
            " columns. The stored cells stand; ",
            Want("amend"),
            " takes the new ones.",
        )
        if warning not in self.batch.warnings:
            self.batch.warnings.append(warning)

    def _update(self, i: int, changes: Record, stored: Record) -> None:
        for pair in self.store.alternatives:
            for one, other in (pair, pair[::-1]):
                if changes.get(one) is not None and other not in self._columns and stored[other] is not None:
                    changes[other] = None
        connection, what = self.batch.connection, self.store.describe(self.incoming, i)
        source = {"source_id": self.batch.source_id(self.incoming), "source_row": self.incoming.table.rows[i]}
        reason = self.batch.reason or f"filled in from {self.incoming.source.name}"
        try:
            with connection.transaction():
                connection.execute("SELECT set_config('toughdb.reason', %s, true)", [reason])
                key = self.store.table.primary_key.columns[0].name
                update_row(
                    connection,
                    self.store.table,
                    stored[key],
                    {c: _json(v) for c, v in changes.items()} | source,
                )
        except psycopg.errors.CheckViolation as error:
            rule = str(error.diag.constraint_name).removeprefix(f"ck_{self.store.table.name}_")
            problem = f"with its other stored values, {what} would break the rule '{rule.replace('_', ' ')}'"
            remedy = Phrase("Give all of its values in one row, with ", Mention("amend"))
            self.batch.refuse(self.incoming, i, next(iter(changes)), FaultCode.CONTRADICTION, problem, remedy)
            return
        if self.batch.reason:
            moves = (f"{self.headers.get(c, c)} {exact(stored[c])} → {exact(v)}" for c, v in changes.items())
            stays = stored["withdrawn_reason"] and "withdrawn_reason" not in changes
            state = "; it stays withdrawn" if stays else ""
            self.batch.amendments.append(f"{what}: {', '.join(moves)}{state}")
        stored.update(changes)
        self.incoming.changed.add(i)


def _is_gap(column: str, value: Any) -> bool:
    return value is None or (column == "note" and is_empty(value))


def _json(value: Any) -> Any:
    return Jsonb(value) if isinstance(value, dict) else value


def naming(noun: str, column: str) -> Callable[[Incoming, int], str]:
    """A `Store.describe` such as "specimen CV-11 of A508"."""

    def describe(incoming: Incoming, i: int) -> str:
        name, condition = incoming.column(column)[i], incoming.column("condition")[i]
        state = f" ({condition})" if condition and column != "condition" else ""
        shown = f"{name:g}" if isinstance(name, float) else name
        return f"{noun.format(shown)} of {incoming.column('material')[i]}{state}"

    return describe
