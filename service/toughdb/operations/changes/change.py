"""The frame of every operation that changes stored data: one transaction, one load, one summary."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from toughdb.db.connection import Connection, explained
from toughdb.db.queries.headlines import Headlines, headlines
from toughdb.db.queries.loads import begin_operation, open_load
from toughdb.db.queries.lookup import Record, find_material
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.formatting import first_lines
from toughdb.ingest.inputs import storable
from toughdb.ingest.summary import T0Change
from toughdb.operations.changes.moves import (
    ResultMove,
    T0Move,
    analyses_behind,
    move_lines,
    result_moves,
    t0_moves,
)
from toughdb.operations.changes.settle import after_commit, preview_t0, t0_before, t0_changes

_MOST_DETAILS = 3


@dataclass(frozen=True)
class ChangeSummary:
    """What an operation did, or would do."""

    load_id: int | None
    """What `undo` takes. None after a dry run, or where nothing changed."""
    changed: tuple[str, ...]
    """A sentence for each thing that changed."""
    t0: tuple[T0Move, ...]
    warnings: tuple[str, ...]
    dry_run: bool
    results: tuple[ResultMove, ...] = ()
    """The other headline results that moved: T41J, RT_PTS and reserve factors."""

    def lines(self) -> list[str]:
        """All but the warnings."""
        return [
            *first_lines(self.changed),
            *first_lines([str(change) for change in self.t0]),
            *move_lines(self.results),
            *([f"Stored as load {self.load_id}."] if self.load_id else []),
            *(["Dry run: nothing was stored."] if self.dry_run else []),
        ]


@dataclass
class Change:
    """An operation under way. Its body writes plain SQL, and adds sentences to `changed` and `warnings`."""

    connection: Connection
    reason: str
    dry_run: bool
    changed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    materials: list[int] = field(default_factory=list)
    """Those that are locked. The summary tells how their results move."""
    load_id: int | None = None
    t0: tuple[T0Move, ...] = ()
    results: tuple[ResultMove, ...] = ()
    before: Headlines = field(default_factory=dict)
    """The results of each material when it was locked. So lock before you write."""

    def lock(self, *material_ids: int) -> None:
        """Name all in one call: only then are they locked in the order that every writer keeps."""
        self.connection.execute("SELECT derived.lock_materials(%s::bigint[])", [list(material_ids)])
        self.before = headlines(self.connection, [*set(material_ids) - set(self.materials)]) | self.before
        self.materials = list(dict.fromkeys([*self.materials, *material_ids]))

    def lock_named(self, *names: str) -> list[Record]:
        """Lock the materials of these names, and give them as they are once the locks are held."""
        while True:
            found = [find_material(self.connection, name) for name in names]
            if {material["id"] for material in found} <= set(self.materials):
                return found
            self.lock(*(material["id"] for material in found))

    def compare(self, t0: Sequence[T0Change]) -> None:
        """Note how the results have moved, once they are computed."""
        after = headlines(self.connection, self.materials)
        self.t0, self.results = t0_moves(t0, self.before, after), result_moves(self.before, after)

    def summary(self) -> ChangeSummary:
        return ChangeSummary(
            self.load_id, tuple(self.changed), self.t0, tuple(self.warnings), self.dry_run, self.results
        )


def checked_reason(reason: str | None) -> str:
    if not reason or not reason.strip():
        raise ToughdbError("A change to stored data needs a reason. Give one with --reason TEXT.")
    return storable(reason.strip())


@contextmanager
def changing(
    session: Session, action: str, reason: str | None, *, dry_run: bool = False, wait: bool = True
) -> Iterator[Change]:
    """One operation, named by its command. An error in the body changes nothing."""
    connection = session.connection
    change = Change(connection, checked_reason(reason), dry_run)
    with session.transaction(dry_run=dry_run):
        begin_operation(connection, action, change.reason)
        yield change
        if not dry_run and (load_id := open_load(connection)):
            change.load_id = load_id
            detail = "; ".join(line.removesuffix(".") for line in first_lines(change.changed, _MOST_DETAILS))
            connection.execute("UPDATE lab.loads SET detail = %s WHERE id = %s", [detail or None, load_id])
        before = t0_before(connection, change.materials)
        if dry_run:
            preview_t0(
                session, change.materials, also=analyses_behind(headlines(connection, change.materials))
            )
            change.compare(t0_changes(connection, before))
    if not dry_run:
        t0, warnings = after_commit(session, change.materials, before, wait=wait)
        change.warnings += warnings
        # The commit stands, so a lost connection must not look like a refusal.
        with suppress(ToughdbError), explained():
            change.compare(t0)
