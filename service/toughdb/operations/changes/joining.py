"""Handing the rows of one parent to another, where some of them may be there already."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import psycopg

from toughdb.db.connection import records
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record
from toughdb.formatting import exact
from toughdb.ingest.merge import SAME_NUMBER
from toughdb.operations.changes.change import Change

_BOOKKEEPING = {"id", "extra", "withdrawn_reason", "source_id", "source_row", "load_id"}
_NAMES = {"orientation", "specimen", "plant", "capsule", "component", "flaw", "condition"}

Pairs = Mapping[int, int]
"""For the id of a row that is given up, that of the row which takes its place."""

PAIRED = "unnest(%(old)s::bigint[], %(new)s::bigint[]) pair (old, new)"


def paired(pairs: Pairs) -> dict[str, Any]:
    """The parameters of `PAIRED`."""
    return {"old": list(pairs), "new": list(pairs.values())}


@dataclass(frozen=True)
class Rows:
    """How the rows of one table in `lab` are told apart under their parent. All of it is our own SQL."""

    table: str
    parent: str
    key: tuple[str, ...]
    """Expressions on a row, which stands as {0}."""
    label: str
    """What a row is called, as a template on its columns."""
    fills_gaps: bool = True
    is_test: bool = False
    """Like-named tests with other values may be two tests, so neither gives way to the other."""
    id: str = "id"
    key_says_all: bool = False
    """Whether two rows with one key are the same, whatever their other columns hold."""
    name: str = "NULL"
    """An expression for the name of the specimen that the row `a` belongs to."""
    hint: str = ""
    """A further remedy for a conflict."""


@dataclass
class Joining:
    """It writes as it goes, and goes on past a conflict, so that all are found. The caller then rolls back."""

    change: Change
    giver: str
    taker: str
    conflicts: list[str] = field(default_factory=list)
    moved: int = 0
    kept_once: int = 0

    def twins(self, rows: Rows, parents: Pairs) -> list[tuple[Record, Record]]:
        """The rows that both parents hold, the giver's first."""
        same = "".join(f" AND {key.format('a')} = {key.format('b')}" for key in rows.key)
        query = f"""
            SELECT jsonb_build_object('name', {rows.name}) || to_jsonb(a), to_jsonb(b) FROM {PAIRED}
            JOIN lab.{rows.table} a ON a.{rows.parent} = pair.old
            JOIN lab.{rows.table} b ON b.{rows.parent} = pair.new{same} ORDER BY a.{rows.id}
        """
        return self.change.connection.execute(query, paired(parents)).fetchall() if parents else []

    def join(self, rows: Rows, parents: Pairs, place: str = "") -> None:
        """For a table whose rows have no rows under them."""
        self.hand_over(rows, parents, self.settle(rows, self.twins(rows, parents), place))

    def settle(self, rows: Rows, twins: Sequence[tuple[Record, Record]], place: str) -> Pairs:
        """Choose which of each two stays, and fill its gaps from the other."""
        given_up, fills = {}, {}
        for ours, theirs in twins:
            what = rows.label.format(**ours) + place
            if ours["withdrawn_reason"] and not theirs["withdrawn_reason"]:
                self.change.warnings.append(
                    f"The {what} is withdrawn in {self.giver} ({ours['withdrawn_reason']}), but not in"
                    f" {self.taker}, whose row stands."
                )
            if not rows.is_test and (ours["withdrawn_reason"] or theirs["withdrawn_reason"]):
                if not ours["withdrawn_reason"]:
                    self.change.warnings.append(
                        f"The {what} is withdrawn in {self.taker} ({theirs['withdrawn_reason']}), but not in"
                        f" {self.giver}, whose row stands."
                    )
                # Withdrawn values fill no gap and contradict nothing. They stay in the history.
                loser, winner = (ours, theirs) if ours["withdrawn_reason"] else (theirs, ours)
                given_up[loser[rows.id]] = winner[rows.id]
                continue
            given_up[ours[rows.id]] = theirs[rows.id]
            if rows.key_says_all:
                continue
            if self._agree(rows, ours, theirs, what) and self._adds_to(rows, ours, theirs):
                fills[ours[rows.id]] = theirs[rows.id]
        if fills:
            self._fill(rows, fills, _values(rows, twins[0][0]), place)
        return given_up

    def hand_over(self, rows: Rows, parents: Pairs, given_up: Pairs) -> None:
        self.remove(rows, given_up)
        statement = f"UPDATE lab.{rows.table} SET {rows.parent} = pair.new FROM {PAIRED} WHERE {rows.parent} = pair.old"
        if parents:
            self.moved += self.change.connection.execute(statement, paired(parents)).rowcount

    def remove(self, rows: Rows, given_up: Pairs) -> None:
        if given_up:
            statement = f"DELETE FROM lab.{rows.table} WHERE {rows.id} = ANY(%s)"
            self.kept_once += self.change.connection.execute(statement, [list(given_up)]).rowcount

    def _agree(self, rows: Rows, ours: Record, theirs: Record, what: str) -> bool:
        differences = [
            f"another {c}"
            if isinstance(ours[c] or theirs[c], list)
            else f"{c} {exact(ours[c])} in {self.giver} but {exact(theirs[c])} in {self.taker}"
            for c in _values(rows, ours)
            if not _same(c, ours[c], theirs[c])
            and not (None in (ours[c], theirs[c]) and (rows.fills_gaps or c == "note"))
        ]
        if differences:
            remedy = "Correct one with `toughdb edit`"
            if rows.is_test:
                remedy += ", or if they are two specimens, rename one with `toughdb move --to-name`"
            elif rows.table != "materials":
                remedy += ", or withdraw the wrong one"
            remedy += f". {rows.hint}" * bool(rows.hint)
            self.conflicts.append(f"The {what} has {'; '.join(differences)}. {remedy}.")
        elif theirs["withdrawn_reason"] and not ours["withdrawn_reason"]:
            self.conflicts.append(
                f"The {what} is withdrawn in {self.taker} ({theirs['withdrawn_reason']}), but not in"
                f" {self.giver}. Withdraw it in both, or bring it back with `toughdb withdraw --undo`."
            )
        else:
            return True
        return False

    def _adds_to(self, rows: Rows, ours: Record, theirs: Record) -> bool:
        if ours["withdrawn_reason"] and not theirs["withdrawn_reason"]:
            return False
        unread = (ours["extra"] or {}).keys() - (theirs["extra"] or {}).keys()
        return bool(unread) or any(theirs[c] is None and ours[c] is not None for c in _values(rows, ours))

    def _fill(self, rows: Rows, fills: Pairs, columns: Sequence[str], place: str) -> None:
        statement = f"""
            UPDATE lab.{rows.table} b SET {", ".join(f"{c} = coalesce(b.{c}, a.{c})" for c in columns)},
                extra = coalesce(a.extra || b.extra, a.extra, b.extra)
            FROM {PAIRED} JOIN lab.{rows.table} a ON a.{rows.id} = pair.old WHERE b.{rows.id} = pair.new
        """
        connection = self.change.connection
        try:
            with connection.transaction():
                connection.execute(statement, paired(fills))
        except psycopg.errors.CheckViolation as error:
            if len(fills) > 1:  # one by one, to name each
                for ours, theirs in fills.items():
                    self._fill(rows, {ours: theirs}, columns, place)
                return
            query = f"SELECT {rows.name} AS name, * FROM lab.{rows.table} a WHERE {rows.id} = %s"
            (row,) = records(connection, query, list(fills))
            rule = str(error.diag.constraint_name).removeprefix(f"ck_{rows.table}_").replace("_", " ")
            self.conflicts.append(
                f"The {rows.label.format(**row)}{place} would break the rule '{rule}' with the values of both."
                " Correct one with `toughdb edit`, or withdraw it."
            )


def _values(rows: Rows, row: Record) -> list[str]:
    return [c for c in row if c not in {*_BOOKKEEPING, rows.id, rows.parent, "name"}]


def _same(column: str, one: Any, other: Any) -> bool:
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(_same(column, *two) for two in zip(one, other, strict=True))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=SAME_NUMBER)
    if column in _NAMES and one and other:
        return name_key(one) == name_key(other)
    return bool(one == other)
