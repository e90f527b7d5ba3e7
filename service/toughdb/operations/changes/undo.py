"""Taking a load back. The undo is a load too, so it can be taken back in turn."""

from collections.abc import Iterator

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.models.materials import materials
from toughdb.db.name_lock import hold_names, take_names
from toughdb.db.queries.kept_tables import DESCRIPTION, SKELETONS, ids_of
from toughdb.db.queries.lookup import Record
from toughdb.db.session import Session
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.formatting import counted, first_lines
from toughdb.operations.changes import naming
from toughdb.operations.changes.change import Change, ChangeSummary, changing
from toughdb.operations.changes.dependents import NAME_IN_USE, Dependents
from toughdb.operations.changes.reversal import Reversal, places, reversals, reverse

_LOAD = """
    SELECT s.*, o.action AS origin_action, o.loaded_at AS origin_at, l.action, l.detail,
        coalesce((SELECT step FROM lab.loads WHERE id = s.latest_id), 0) AS steps,
        ARRAY(SELECT DISTINCT name FROM lab.sources WHERE load_id = l.id AND kind <> 'sql' ORDER BY name) AS files
    FROM lab.loads l JOIN audit.load_states s ON s.load_id = l.id JOIN lab.loads o ON o.id = s.origin_id
    WHERE l.id = %s
"""
_BEGIN = """
    INSERT INTO lab.loads (action, reason, transaction_id, undoes, origin_id, step)
    VALUES ('undo', %s, pg_current_xact_id()::text::bigint, %s, %s, %s)
"""
_UNDESCRIBED = f"""
    SELECT id FROM (
        SELECT id, load_id, {", ".join(DESCRIPTION)} FROM lab.materials
        UNION ALL SELECT id, load_id, {", ".join(DESCRIPTION)} FROM audit.materials
    ) m WHERE id = ANY(%s) AND load_id = %s GROUP BY id HAVING max(num_nonnulls({", ".join(DESCRIPTION)})) = 0
"""
_FOUND_AND_GONE = """
    SELECT count(*) FROM lab.found_rows f, unnest(row_ids) id
    WHERE f.load_id = %s AND f.table_name <> 'aliases' AND NOT EXISTS (
        SELECT FROM audit.versions v WHERE v.table_name = f.table_name AND row_id = id AND change_id IS NULL
    )
"""
_ALIAS_GONE = """
    SELECT count(*) FROM lab.found_rows f, unnest(row_ids) followed
    WHERE f.load_id = %s AND f.table_name = 'aliases' AND NOT EXISTS (SELECT FROM lab.aliases WHERE id = followed)
"""
# The first release kept no note of the rows that an ingest found already stored. Its loads have no transaction id.
_UNNOTED = """
    SELECT l.id FROM lab.loads l JOIN audit.load_states s ON s.load_id = l.id
    WHERE l.id > %s AND l.transaction_id IS NULL AND l.action = 'ingest' AND NOT s.undone ORDER BY l.id
"""
_NAMING = ("rename", "merge", "move", "sql")
"""The actions whose reversal may change which material or condition a name means."""
_NOUNS = {"chemistry": "element content", "properties": "property row", "aliases": "former name"}


def undo(
    session: Session, load_id: int, reason: str, *, dry_run: bool = False, wait: bool = True
) -> ChangeSummary:
    """What the load added leaves for `audit`, and what it changed or removed returns."""
    with changing(session, "undo", reason, dry_run=dry_run, wait=wait) as change:
        connection = change.connection
        load = _locked_load(connection, load_id)
        # The latest of a chain has the same effect as every other in it that is not undone.
        plan = reversals(connection, load["latest_id"])
        while not (where := places(connection, plan))[0] <= set(change.materials):
            change.lock(*where[0])
        is_ingest = load["origin_action"] == "ingest"
        dependents = Dependents(connection, load["latest_id"], load["origin_id"], is_ingest, plan)
        if is_ingest and load["steps"] % 2 == 0:
            _spare_described_materials(dependents)
        if later := dependents.find(*where):
            raise _built_on(connection, load, later)
        connection.execute(_BEGIN, [change.reason, load_id, load["origin_id"], load["steps"] + 1])
        change.changed += [f"Undid {_title(load)}", *(line for part in plan for line in _sentences(part))]
        for part in (part for part in plan if part.table.name in SKELETONS):
            naming.set_aside(connection, part.table.name, dependents.holders(part)[0])
        with naming.sparing_baselines(change):
            reverse(connection, plan)
        _warn(change, load)
    return change.summary()


def _locked_load(connection: Connection, load_id: int) -> Record:
    found = records(connection, _LOAD, [load_id]) if 0 < load_id < 2**63 else []
    if not found:
        raise NotFoundError(f"There is no load {load_id}. `toughdb loads` lists them.")
    (take_names if found[0]["origin_action"] in _NAMING else hold_names)(connection)
    connection.execute("SELECT FROM lab.loads WHERE id = %s FOR NO KEY UPDATE", [found[0]["origin_id"]])
    (load,) = records(connection, _LOAD, [load_id])
    if load["undone"]:
        latest = load["latest_id"]
        raise ToughdbError(
            f"Load {load_id} is undone already, by load {latest}. `toughdb undo {latest}` brings it back."
        )
    return load


def _spare_described_materials(dependents: Dependents) -> None:
    """An ingest that only gave a left-over material its spelling leaves it to whoever has changed it since."""
    for part in (part for part in dependents.plan if part.table is materials and part.reverting):
        respelt = ids_of(dependents.connection, _UNDESCRIBED, list(part.reverting), dependents.load)
        for material in respelt if dependents.changers(materials, respelt) else ():
            if dependents.changers(materials, [material]):
                del part.reverting[material]


def _title(load: Record) -> str:
    about = ", ".join(first_lines(load["files"], 3)) if load["action"] == "ingest" else None
    return f"load {load['load_id']} ({load['action']}{f' of {about}' if about else ''})"


def _built_on(connection: Connection, load: Record, later: dict[int, str]) -> ToughdbError:
    lines = [f"  {_title(records(connection, _LOAD, [other])[0])} {how}" for other, how in later.items()]
    if NAME_IN_USE in later.values():
        instead = "change the name with `toughdb rename`, which takes all rows along"
    elif load["origin_action"] == "ingest" and load["steps"] % 2 == 0:
        instead = "take single rows out with `toughdb withdraw`"
    else:
        instead = "correct the rows as they stand with `toughdb edit`, `move` or `withdraw`"
    return ToughdbError(
        "\n".join(
            [
                f"Load {load['load_id']} cannot be undone, since later loads build on it:",
                *first_lines(lines),
                f"Undo those first, the latest first, or {instead}.",
            ]
        )
    )


def _sentences(part: Reversal) -> Iterator[str]:
    noun = _NOUNS.get(part.table.name) or part.table.name.replace("_", " ").removesuffix("s")
    noun = noun.replace("charpy", "Charpy")
    removed = "Cleared the description of" if part.table is materials else "Removed"
    for verb, rows in (
        (removed, part.leaving),
        ("Reverted", part.reverting),
        ("Brought back", part.returning),
    ):
        if rows:
            yield f"{verb} {counted(len(rows), noun)}"


def _unnoted_neighbours(change: Change, load_id: int) -> list[str]:
    """The later ingests of the first release that wrote to the same materials."""
    return [
        f"load {other}"
        for other in ids_of(change.connection, _UNNOTED, load_id)
        if places(change.connection, reversals(change.connection, other))[0] & set(change.materials)
    ]


def _warn(change: Change, load: Record) -> None:
    connection = change.connection
    if load["steps"] % 2 == 0:
        query = "SELECT name FROM lab.profiles WHERE saved_at = %s AND ended IS NULL"
        change.warnings += (
            f"The profile {name}, which that load saved, still applies. `toughdb profile remove` ends it."
            for (name,) in connection.execute(query, [load["origin_at"]])
        )
        if load["origin_action"] == "ingest" and (others := _unnoted_neighbours(change, load["origin_id"])):
            change.warnings.append(
                "Loads from before the upgrade kept no note of rows that they found already stored. If any of"
                f" these gave some of the same rows, load its files again: {', '.join(first_lines(others))}."
            )
        return
    if scalar(connection, _ALIAS_GONE, [load["origin_id"]]):
        change.warnings.append(
            f"Load {load['origin_id']} followed a former name that has been taken back since. Its rows return"
            " to where that name led then. Check their material and condition."
        )
    if gone := scalar(connection, _FOUND_AND_GONE, [load["origin_id"]]):
        change.warnings.append(
            f"Load {load['origin_id']} is back without {counted(gone, 'row')} that it had found already stored,"
            " whose own load has been undone since. Load its files again to store them."
        )
