"""Who loaded and changed what, and why, and how T0 moved."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from toughdb.db.connection import Connection, records
from toughdb.db.queries import journal
from toughdb.db.queries.journal import Step, Versions
from toughdb.db.queries.lookup import Record
from toughdb.errors import NotFoundError, place_of
from toughdb.formatting import counted, exact, first_lines, title_of
from toughdb.presentation.rounding import rounded
from toughdb.readers.findings import listed

# Of an undo or a merge, so many rows of a kind are spelt out. The history of a specimen has the others.
_MOST_SPELT_OUT = 10
_ADDING = {"attachments": "attached", "aliases": "kept"}
_PLACE = ("material", "condition", "orientation", "specimen")

Steps = Mapping[Step, Sequence[int]]

_SOURCES = """
    SELECT s.*, p.name AS profile FROM lab.sources s LEFT JOIN lab.profiles p ON p.id = s.profile_id
    WHERE s.id = ANY(%s) ORDER BY s.id
"""


@dataclass(frozen=True)
class Event:
    """One entry of a material's history. A computed one has no author and no load."""

    at: datetime
    action: str
    """`loaded`, `skipped`, `added`, `changed`, `withdrawn`, `restored`, `renamed`, `kept` (an alias), `merged`,
    `moved`, `attached`, `removed`, `undid` or `computed`."""
    subject: str
    detail: str
    by: str | None = None
    reason: str | None = None
    load_id: int | None = None
    undone: bool = False
    """Whether that load is taken back at present."""


def history(connection: Connection, material: str, specimen: str | None = None) -> list[Event]:
    """Oldest first. With `specimen`, only that specimen's rows, beside the material's T0. Former names will do."""
    stored = journal.material_ever_named(connection, material)
    materials = journal.with_merged(connection, stored["id"])
    by_load: dict[int, dict[Step, list[int]]] = defaultdict(dict)
    for step, ids in journal.steps(connection, materials, specimen).items():
        by_load[step.load_id][step] = ids
    skipped = _skipped(connection, materials, specimen)
    if not by_load and not skipped:
        raise NotFoundError(f"{stored['name']} has no specimen {specimen}. Check the name.")
    loads = journal.loads_by_id(connection, {*by_load, *(row["load_id"] for row in skipped)})
    sources = {step.source_id for steps in by_load.values() for step in steps} - {None}
    teller = _Teller(
        Versions(connection), {s["id"]: s for s in records(connection, _SOURCES, [list(sources)])}
    )
    events = [
        event
        for load_id in sorted(by_load)
        for event in teller.events(loads[load_id], by_load[load_id], whole=specimen is None)
    ]
    for row in skipped:
        numbers = listed(map(str, row["numbers"]))
        detail = f"{counted(len(row['numbers']), 'faulty row')} ({numbers}): {', '.join(row['codes'])}"
        events.append(_event(loads[row["load_id"]], "skipped", place_of(row["name"], row["sheet"]), detail))
    events += _t0_moves(connection, stored["name"])
    return sorted(events, key=lambda event: (event.at, event.action != "loaded"))


def _event(load: Record, action: str, subject: str, detail: str, reason: str | None = None) -> Event:
    return Event(
        load["loaded_at"], action, subject, detail, load["loaded_by"], reason, load["id"], load["undone"]
    )


@dataclass
class _Teller:
    """Turns the steps of a load into events."""

    versions: Versions
    sources: Mapping[int, Record]

    def events(self, load: Record, steps: Steps, *, whole: bool) -> Iterator[Event]:
        """`whole` is false for one specimen's history, which has a merge as that specimen's move."""
        if load["undoes"]:
            first = ", ".join(first_lines(load["first_files"], 3)) or load["first_action"]
            chain = (
                ""
                if load["first_id"] == load["undoes"]
                else f"an undo that goes back to load {load['first_id']}, "
            )
            subject = f"load {load['undoes']} ({chain}{first})"
            yield _event(load, "undid", subject, self._in_brief(load, steps), load["reason"])
        elif load["action"] == "merge" and whole:
            subject = journal.merge_title(self.versions, load["id"])
            yield _event(load, "merged", subject, self._in_brief(load, steps), load["reason"])
        else:
            filed = load["action"] in ("ingest", "sql")
            bulk = {
                s: ids for s, ids in steps.items() if filed and s.how == "added" and s.table not in _ADDING
            }
            yield from self._loaded(load, bulk)
            yield from self._each(load, {s: ids for s, ids in steps.items() if s not in bulk})

    def _loaded(self, load: Record, steps: Steps) -> Iterator[Event]:
        counts: dict[int, Counter[str]] = defaultdict(Counter)
        for step, ids in steps.items():
            counts[step.source_id or 0][step.table] += len(ids)
        for source in (self.sources[i] for i in sorted(counts)):
            detail = _counts(counts[source["id"]])
            if source["profile"]:
                detail += f"; by profile {source['profile']}, with {source['options'] or 'no options'}"
            yield _event(load, "loaded", place_of(source["name"], source["sheet"]), detail)

    def _in_brief(self, load: Record, steps: Steps) -> str:
        """Counts where a kind has many rows, and else the rows with their values."""
        sizes = Counter[tuple[str, str]]()
        for step, ids in steps.items():
            sizes[step.how, step.table] += len(ids)
        many = {key: n for key, n in sizes.items() if n > _MOST_SPELT_OUT}
        parts = [
            f"{how} {_counts(counts)}"
            for how in ("removed", "added", "changed")
            if (counts := {table: n for (done, table), n in many.items() if done == how})
        ]
        few = {step: ids for step, ids in steps.items() if (step.how, step.table) not in many}
        parts += (
            f"{e.action} {e.subject}" + f" [{e.detail}]" * bool(e.detail) for e in self._each(load, few)
        )
        return "; ".join(parts)

    def _each(self, load: Record, steps: Steps) -> Iterator[Event]:
        """An event for each row. A toughness test and its specimen are one row to people."""
        rows: dict[tuple[str, str, int], None] = {}
        for step, ids in steps.items():
            table = "toughness_tests" if step.table == "specimens" else step.table
            self.versions.fetch(table, ids)
            there = (i for i in ids if table == step.table or self.versions.stood(table, i, load["id"]))
            rows |= dict.fromkeys((step.how, table, i) for i in there)
        for how, table, row_id in rows:
            old, new = (
                self.versions.at(table, row_id, load["id"], before=before) for before in (True, False)
            )
            reason = old["reason"] if old["replaced_in"] == load["id"] else load["reason"]
            if how == "changed" and load["action"] == "merge" and _is_retired(table, new):
                continue
            if how == "changed":
                yield _event(load, *_change(table, old, new, load["action"]), reason)
            else:
                row, action = (old, how) if how == "removed" else (new, _ADDING.get(table, how))
                # An attachment's name is in the subject, and its note is the reason.
                columns = (
                    ("media_type", "sha256")
                    if action == "attached" and row["note"] == reason
                    else journal.values_of(table)
                )
                values = ", ".join(f"{c} {exact(row[c])}" for c in columns if row[c] is not None)
                yield _event(load, action, journal.describe(table, row), values, reason)


def _is_retired(table: str, row: Record) -> bool:
    """How a merge frees the giver's names says nothing that its title and the new aliases do not."""
    return table in ("materials", "aliases") and row["withdrawn_reason"] is not None


def _counts(by_table: Mapping[str, int]) -> str:
    return ", ".join(f"{journal.kind_of(table).replace('_', ' ')}: {n:,}" for table, n in by_table.items())


def _change(table: str, old: Record, new: Record, operation: str) -> tuple[str, str, str]:
    """The action, subject and detail of an event."""
    action, subject, names = "changed", journal.describe(table, new), []
    if table in ("materials", "conditions"):
        if old[noun := table.removesuffix("s")] != new[noun]:
            action, subject, names = "renamed", f"{noun} {old[noun]}", [noun]
    elif operation in ("move", "merge", "undo"):
        names = [c for c in _PLACE if old.get(c) != new.get(c)]
        if names:
            action, subject = "moved", journal.describe(table, old)
    changed = list(dict.fromkeys([*names, *(c for c in journal.values_of(table) if old[c] != new[c])]))
    if changed == ["withdrawn_reason"]:
        action, changed = "withdrawn" if new["withdrawn_reason"] else "restored", []
    moves = [f"{c} {exact(old.get(c))} → {exact(new.get(c))}" for c in changed]
    if old.get("source_id") != new.get("source_id") and operation in ("ingest", "sql"):
        moves.append(f"from {new['source_file']}")
    return action, subject, ", ".join(moves)


def _skipped(connection: Connection, materials: Sequence[int], specimen: str | None) -> list[Record]:
    query = """
        SELECT s.name, s.sheet, s.load_id,
            array_agg(DISTINCT r.source_row) AS numbers, array_agg(DISTINCT r.code) AS codes
        FROM lab.skipped_rows r JOIN lab.sources s ON s.id = r.source_id
        WHERE lab.name_key(r.material) = ANY(ARRAY(
                SELECT lab.name_key(name) FROM lab.materials WHERE id = ANY(%(ids)s)
                UNION SELECT lab.name_key(name) FROM audit.materials WHERE id = ANY(%(ids)s)
            ))
            AND (%(specimen)s::text IS NULL OR lab.name_key(r.specimen) = lab.name_key(%(specimen)s))
        GROUP BY s.id ORDER BY s.id
    """
    return records(connection, query, {"ids": list(materials), "specimen": specimen})


def _t0_moves(connection: Connection, material: str) -> Iterator[Event]:
    last: dict[int, str] = {}
    query = "SELECT * FROM reports.t0_history WHERE material = %s ORDER BY computed_at"
    for row in records(connection, query, [material]):
        now = "none" if row["t0_c"] is None else f"{rounded('t0_c', row['t0_c'])} °C"
        before = last.get(row["data_set_id"])
        last[row["data_set_id"]] = now
        verdict = f"{'valid' if row['valid'] else 'not valid'}, {row['n_used']} used"
        yield Event(
            row["computed_at"],
            "computed",
            f"T0 of {title_of(row)}",
            f"{f'{before} → ' if before else ''}{now} ({verdict})",
        )
