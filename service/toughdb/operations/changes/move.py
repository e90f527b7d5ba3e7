"""Moving specimens to another material, condition, orientation or name. What hangs on them follows by its id."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

from toughdb.db.name_lock import take_names
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, condition_named, material_named
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.formatting import counted, title_of
from toughdb.operations.changes import naming
from toughdb.operations.changes.change import Change, ChangeSummary, changing
from toughdb.operations.changes.correct import Match, Selection, select

_KINDS = ("toughness", "charpy", "tensile")

_MOVES = (
    "unnest(%s::bigint[], %s::bigint[], %s::text[], %s::text[]) goal (id, condition_id, name, orientation)"
)
_MOVE_ROWS = """
    UPDATE lab.{} r SET (condition_id, specimen, orientation) = (goal.condition_id, goal.name, goal.orientation)
    FROM {} WHERE r.id = goal.id
"""
_STATEMENTS = {
    "toughness": (
        f"""
        UPDATE lab.specimens r SET (condition_id, name) = (goal.condition_id, goal.name) FROM {_MOVES}
        WHERE r.id = goal.id AND (r.condition_id, r.name) <> (goal.condition_id, goal.name)
        """,
        f"""
        UPDATE lab.toughness_tests r SET orientation = goal.orientation FROM {_MOVES}
        WHERE r.specimen_id = goal.id AND r.orientation IS DISTINCT FROM goal.orientation
        """,
    ),
    "charpy": (_MOVE_ROWS.format("charpy_tests", _MOVES),),
    "tensile_values": (_MOVE_ROWS.format("tensile_tests", _MOVES),),
}
# The id, the key as `_Move.key` has it, and for a test whether it is withdrawn. A skeleton has null.
_PLACES = {
    "toughness": """
        SELECT s.id, s.condition_id, s.geometry, lab.name_key(s.name),
            CASE WHEN t.specimen_id IS NOT NULL THEN t.withdrawn_reason IS NOT NULL END
        FROM lab.specimens s LEFT JOIN lab.toughness_tests t ON t.specimen_id = s.id WHERE s.condition_id = ANY(%s)
    """,
    "charpy": """
        SELECT id, condition_id, lab.orientation_key(orientation), lab.name_key(specimen), withdrawn_reason IS NOT NULL
        FROM lab.charpy_tests WHERE condition_id = ANY(%s)
    """,
    "tensile_values": """
        SELECT id, condition_id, '', lab.name_key(specimen), withdrawn_reason IS NOT NULL
        FROM lab.tensile_tests WHERE condition_id = ANY(%s)
    """,
}


@dataclass(frozen=True)
class Destination:
    """What is None stays as it is. The orientation `unknown` takes a specimen's away."""

    material: str | None = None
    condition: str | None = None
    orientation: str | None = None
    name: str | None = None


@dataclass(frozen=True)
class _Move:
    measurement: Measurement
    old: Record
    new: Record
    condition_id: int

    @property
    def key(self) -> tuple[Any, ...]:
        """What no two specimens of a kind may share."""
        apart = {"toughness": self.new.get("geometry"), "charpy": name_key(self.new["orientation"] or "")}
        return self.condition_id, apart.get(self.measurement.kind, ""), name_key(self.new["specimen"])

    def __str__(self) -> str:
        name = f" as {self.new['specimen']}" if self.new["specimen"] != self.old["specimen"] else ""
        return f"{self.measurement.describe(self.old)} to {title_of(self.new)}{name}"


def move(
    session: Session,
    selection: Selection,
    to: Destination,
    reason: str,
    *,
    dry_run: bool = False,
    wait: bool = True,
) -> ChangeSummary:
    """Move the toughness, Charpy and tensile specimens that are selected. Any collision refuses all of it."""
    if selection.kind not in (None, *_KINDS):
        raise ToughdbError(f"Only specimens can be moved. Choose a kind from {', '.join(_KINDS)}.")
    given = _read(to)
    with changing(session, "move", reason, dry_run=dry_run, wait=wait) as change:
        take_names(change.connection)
        source, target = _lock(change, selection.material, given.pop("material", None))
        matches = select(change.connection, [source["id"]], selection, _KINDS)
        if to.name is not None and len(matches) > 1:
            raise ToughdbError(
                f"--to-name names one specimen, but {len(matches)} match. Move each by itself."
            )
        moves = _plan(change, matches, target, given)
        by_kind = {kind: [m for m in moves if m.measurement.kind == kind] for kind in _STATEMENTS}
        collisions = [text for kind, some in by_kind.items() for text in _make_room(change, kind, some)]
        naming.refuse_with(f"The move has {counted(len(collisions), 'collision')}", collisions)
        for kind, some in by_kind.items():
            goals = [(m.old["id"], m.condition_id, m.new["specimen"], m.new["orientation"]) for m in some]
            for statement in _STATEMENTS[kind] if some else ():
                change.connection.execute(statement, [*map(list, zip(*goals, strict=True))])
        change.changed += (f"Moved {m}" for m in moves)
        _warn_of_rest(change, source, moves)
    return change.summary()


def _read(to: Destination) -> Record:
    """The columns that change, spelled as the readers would."""
    if all(part is None for part in astuple(to)):
        raise ToughdbError("Say where to, with --to-material, --to-condition, --to-orientation or --to-name.")
    names = {"material": to.material, "condition": to.condition, "specimen": to.name}
    given: Record = {c: naming.checked_name(c, text) for c, text in names.items() if text is not None}
    if to.orientation is not None:
        unknown = name_key(to.orientation) == "unknown"
        given["orientation"] = None if unknown else naming.read_name("orientation", to.orientation)
    return given


def _lock(change: Change, material: str, to_material: str | None) -> list[Record]:
    """The material that the specimens leave and the one that they join, which is created if it is new."""
    if to_material is not None and material_named(change.connection, to_material) is None:
        statement = "INSERT INTO lab.materials (name) VALUES (%s) ON CONFLICT DO NOTHING"
        change.lock_named(material)  # a mistyped source must not find the material that is made here
        change.connection.execute(statement, [to_material])
    source, target = change.lock_named(material, to_material or material)
    if target["id"] != source["id"] and not naming.material_is_live(change.connection, target["id"]):
        naming.revive(change.connection, target["id"])
        change.changed.append(f"New material: {target['name']}")
    return [source, target]


def _plan(change: Change, matches: Sequence[Match], target: Record, given: Record) -> list[_Move]:
    names = dict.fromkeys((row | given)["condition"] for _, row in matches)
    conditions = {name: _condition(change, target, name) for name in names}
    moves = []
    for measurement, row in matches:
        condition = conditions[(row | given)["condition"]]
        new = row | given | {"material": target["name"], "condition": condition["name"]}
        if new == row:
            change.warnings.append(f"The {measurement.describe(row)} is there already.")
        else:
            moves.append(_Move(measurement, row, new, condition["id"]))
    return moves


def _condition(change: Change, material: Record, name: str) -> Record:
    found = condition_named(change.connection, material["id"], name)
    if found is None:
        found = {"id": naming.add_condition(change.connection, material["id"], name), "name": name}
    if not naming.condition_is_live(change.connection, found["id"]):
        change.changed.append(f"New condition of {material['name']}: {found['name']}")
    return found


def _make_room(change: Change, kind: str, moves: Sequence[_Move]) -> list[str]:
    """Set aside the skeletons that are in the way, and tell of the tests that are."""
    stored = change.connection.execute(_PLACES[kind], [list({m.condition_id for m in moves})])
    held = {tuple(key): (row_id, withdrawn) for row_id, *key, withdrawn in stored}
    collisions, skeletons = [], []
    arriving: dict[tuple[Any, ...], _Move] = {}
    for m in moves:
        holder, withdrawn = held.get(m.key, (m.old["id"], None))
        first = arriving.setdefault(m.key, m)
        if holder != m.old["id"] and withdrawn is not None:
            problem = f"a {'withdrawn ' * withdrawn}test of that name is there"
        elif first is not m:
            problem = f"the {m.measurement.describe(first.old)} would get the same place"
        else:
            skeletons += [holder] * (holder != m.old["id"])
            continue
        collisions.append(f"Cannot move {m}: {problem}. Rename one with --to-name.")
    naming.set_aside(change.connection, "specimens", skeletons)
    return collisions


def _warn_of_rest(change: Change, source: Record, moves: Sequence[_Move]) -> None:
    if not moves:
        return
    change.warnings.append(
        "A file that gives these specimens their old place would add them anew, or differ from them. Correct it"
        " before you load it again."
    )
    left = {m.old["condition"] for m in moves if any(m.old[c] != m.new[c] for c in ("material", "condition"))}
    staying = defaultdict(set)
    for kind in ("properties", "irradiations") if left else ():
        for row in MEASUREMENTS[kind].rows(change.connection, [source["id"]]):
            if row["condition"] in left and not row["withdrawn_reason"]:
                staying[kind].add(row["condition"])
    change.warnings += (
        f"The {kind} of {source['name']} ({', '.join(sorted(names))}) stay where they are."
        for kind, names in staying.items()
    )
