"""Joining two materials."""

import math
from itertools import product

from toughdb.db.connection import records
from toughdb.db.name_lock import take_names
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, condition_named
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.formatting import counted
from toughdb.ingest.merge import SAME_NUMBER
from toughdb.operations.changes import naming
from toughdb.operations.changes.change import Change, ChangeSummary, changing
from toughdb.operations.changes.joining import PAIRED, Joining, Pairs, Rows, paired

_ORIENTATION, _SPECIMEN = "lab.orientation_key({0}.orientation)", "lab.name_key({0}.specimen)"
_OF_SPECIMEN = "(SELECT geometry || ' test ' || name FROM lab.specimens WHERE id = a.specimen_id)"
_TWO_IRRADIATIONS = "If they are two irradiations, rename one with `toughdb rename --condition`"


def _attachments(owner: str) -> Rows:
    return Rows("attachments", owner, ("{0}.sha256",), "attachment {file_name}", key_says_all=True)


_DESCRIPTIONS = Rows("materials", "id", (), "description")
_OF_MATERIALS = (
    Rows("chemistry", "material_id", ("{0}.element",), "content of {element}"),
    Rows(
        "components",
        "material_id",
        ("lab.name_key({0}.plant)", "lab.name_key({0}.component)", "{0}.efpy"),
        "component {component} of {plant} at {efpy:g} EFPY",
    ),
    Rows("flaws", "material_id", ("lab.name_key({0}.flaw)",), "flaw case {flaw}", fills_gaps=False),
    _attachments("material_id"),
)
_OF_CONDITIONS = (
    Rows("properties", "condition_id", ("{0}.temperature_c",), "row of properties at {temperature_c:g} °C"),
    Rows("irradiations", "condition_id", (_ORIENTATION,), "irradiation", hint=_TWO_IRRADIATIONS),
)
_CHARPY = Rows(
    "charpy_tests", "condition_id", (_ORIENTATION, _SPECIMEN), "Charpy test {specimen}", False, is_test=True
)
_TENSILE = Rows("tensile_tests", "condition_id", (_SPECIMEN,), "tensile test {specimen}", is_test=True)
_CURVES = Rows(
    "tensile_curves",
    "test_id",
    (),
    "curve of tensile test {name}",
    fills_gaps=False,
    is_test=True,
    id="test_id",
    name="(SELECT specimen FROM lab.tensile_tests WHERE id = a.test_id)",
)
_TOUGHNESS = Rows(
    "toughness_tests", "specimen_id", (), "{name}", False, is_test=True, id="specimen_id", name=_OF_SPECIMEN
)
_READINGS = Rows(
    "readings",
    "specimen_id",
    ("{0}.rwl_um", "coalesce({0}.rwl_max_um, -1)", "{0}.code"),
    "reading {rwl_um:g} µm ({code}) on {name}",
    name=_OF_SPECIMEN,
)

_HOLDING_ROWS = """
    SELECT * FROM lab.conditions c WHERE material_id = %s AND (
        EXISTS (SELECT FROM lab.specimens s JOIN lab.toughness_tests ON specimen_id = s.id WHERE condition_id = c.id)
        OR EXISTS (SELECT FROM lab.charpy_tests WHERE condition_id = c.id)
        OR EXISTS (SELECT FROM lab.tensile_tests WHERE condition_id = c.id)
        OR EXISTS (SELECT FROM lab.properties WHERE condition_id = c.id)
        OR EXISTS (SELECT FROM lab.irradiations WHERE condition_id = c.id)
    ) ORDER BY id
"""
_FLUENCES = """
    SELECT coalesce(orientation, ''), fluence_n_cm2 FROM lab.irradiations
    WHERE condition_id = %s AND withdrawn_reason IS NULL ORDER BY id
"""
# For tests that are withdrawn in the giver alone. What hangs on them was in no result, and must not enter one.
_DROP_CURVES = f"""
    DELETE FROM lab.tensile_curves USING {PAIRED}, lab.tensile_tests a, lab.tensile_tests b
    WHERE test_id = pair.old AND a.id = pair.old AND b.id = pair.new
      AND a.withdrawn_reason IS NOT NULL AND b.withdrawn_reason IS NULL
"""
_WITHDRAW_READINGS = f"""
    UPDATE lab.readings r SET withdrawn_reason = a.withdrawn_reason
    FROM {PAIRED}, lab.toughness_tests a, lab.toughness_tests b
    WHERE r.specimen_id = pair.old AND a.specimen_id = pair.old AND b.specimen_id = pair.new
      AND a.withdrawn_reason IS NOT NULL AND b.withdrawn_reason IS NULL AND r.withdrawn_reason IS NULL
"""
_NAMESAKES = """
    SELECT a.id, b.id, EXISTS (SELECT FROM lab.toughness_tests WHERE specimen_id = b.id)
    FROM lab.specimens a JOIN lab.toughness_tests t ON t.specimen_id = a.id
    JOIN lab.specimens b ON b.geometry = a.geometry AND lab.name_key(b.name) = lab.name_key(a.name)
    WHERE a.condition_id = %s AND b.condition_id = %s
"""
_MOVE_TESTED = """
    UPDATE lab.specimens s SET condition_id = %s
    WHERE condition_id = %s AND EXISTS (SELECT FROM lab.toughness_tests WHERE specimen_id = s.id)
"""


def merge(
    session: Session, material: str, into: str, reason: str, *, dry_run: bool = False, wait: bool = True
) -> ChangeSummary:
    """All rows of `material` join `into`, and its name becomes an alias. Any conflict refuses all of it."""
    with changing(session, "merge", reason, dry_run=dry_run, wait=wait) as change:
        take_names(change.connection)
        giver, taker = change.lock_named(material, into)
        if giver["id"] == taker["id"]:
            raise ToughdbError(f"{material} and {into} are one material, {taker['name']}. Name two.")
        joining, both = Joining(change, giver["name"], taker["name"]), {giver["id"]: taker["id"]}
        conditions = {
            condition["id"]: _join_condition(joining, condition, taker)
            for condition in records(change.connection, _HOLDING_ROWS, [giver["id"]])
        }
        _redirect_flaws(change, giver, taker)
        for rows in _OF_MATERIALS:
            joining.join(rows, both)
        if not giver["withdrawn_reason"]:
            naming.revive(change.connection, taker["id"])
            joining.settle(_DESCRIPTIONS, joining.twins(_DESCRIPTIONS, both), "")
        conflicts = counted(len(joining.conflicts), "conflict")
        naming.refuse_with(f"{giver['name']} and {taker['name']} have {conflicts}", joining.conflicts)
        _hand_over_names(change, giver, taker, conditions)
        once = f", and kept once {counted(joining.kept_once, 'row')} that both held" * bool(joining.kept_once)
        change.changed[:0] = [
            f"Merged {giver['name']} into {taker['name']}: moved {counted(joining.moved, 'row')}{once}",
            f"Files that name {giver['name']} will load into {taker['name']}",
        ]
    return change.summary()


def _join_condition(joining: Joining, condition: Record, taker: Record) -> int:
    """Returns the id of the condition that took its rows."""
    connection, name = joining.change.connection, condition["name"]
    if found := condition_named(connection, taker["id"], name):
        target: int = found["id"]
        if name_key(found["name"]) != name_key(name):
            joining.change.changed.append(f"Joined condition {name} to {found['name']}, its present name")
    else:
        target = naming.add_condition(connection, taker["id"], name)
        joining.change.changed.append(f"Added the condition {name} to {taker['name']}")
    both, place = {condition["id"]: target}, f" ({name})"
    if found:
        _compare_fluences(joining, condition, target)
    for rows in _OF_CONDITIONS:
        joining.join(rows, both, place)
    if found and naming.baseline_has_fluence(connection, target):
        joining.conflicts.append(
            f"{name} has a fluence in {joining.giver}, but is a former name of the unirradiated condition of"
            f" {joining.taker}. Rename it with `toughdb rename --condition`, or withdraw the irradiation."
        )
    twins = _settle_tests(joining, _CHARPY, both, place)
    joining.join(_attachments("charpy_id"), twins, place)
    joining.hand_over(_CHARPY, both, twins)
    _join_tensile(joining, both, place)
    _join_toughness(joining, condition["id"], target, place)
    return target


def _compare_fluences(joining: Joining, condition: Record, target: int) -> None:
    """Many plants have a "capsule 1". Rows of one orientation are compared later, in all their values."""
    connection, name = joining.change.connection, condition["name"]
    ours, theirs = (
        {name_key(orientation): fluence for orientation, fluence in connection.execute(_FLUENCES, [side])}
        for side in (condition["id"], target)
    )
    # A side that holds both orientations itself says that one irradiation gave them two fluences.
    differing = {
        (ours[a], theirs[b])
        for a, b in product(ours.keys() - theirs.keys(), theirs.keys() - ours.keys())
        if not math.isclose(ours[a], theirs[b], rel_tol=SAME_NUMBER)
    }
    joining.conflicts += (
        f"{name} has a fluence of {a:g} n/cm² in {joining.giver} but {b:g} in {joining.taker}. {_TWO_IRRADIATIONS}."
        " If they are one, first load the irradiations of both into one material."
        for a, b in sorted(differing)
    )
    if bool(ours) != bool(theirs) and naming.condition_is_live(
        connection, target if ours else condition["id"]
    ):
        has, lacks = (joining.giver, joining.taker) if ours else (joining.taker, joining.giver)
        joining.change.warnings.append(
            f"{name} has a fluence in {has} alone, and the tests of {lacks} take it. Check that they are one"
            " irradiation."
        )


def _settle_tests(joining: Joining, rows: Rows, parents: Pairs, place: str) -> Pairs:
    return joining.settle(rows, joining.twins(rows, parents), place)


def _join_tensile(joining: Joining, conditions: Pairs, place: str) -> None:
    twins = _settle_tests(joining, _TENSILE, conditions, place)
    joining.change.connection.execute(_DROP_CURVES, paired(twins))
    joining.remove(_CURVES, joining.settle(_CURVES, joining.twins(_CURVES, twins), place))
    if twins:
        # A curve's key is its test's, and a key never changes. So a curve that only the giver has is copied.
        copy = f"""
            INSERT INTO lab.tensile_curves
            SELECT copied.* FROM {PAIRED} JOIN lab.tensile_curves c ON c.test_id = pair.old,
                jsonb_populate_record(c, jsonb_build_object('test_id', pair.new, 'load_id', lab.current_load())) copied
        """
        connection = joining.change.connection
        joining.moved += connection.execute(copy, paired(twins)).rowcount
        connection.execute("DELETE FROM lab.tensile_curves WHERE test_id = ANY(%s)", [list(twins)])
    joining.join(_attachments("tensile_id"), twins, place)
    joining.hand_over(_TENSILE, conditions, twins)


def _join_toughness(joining: Joining, old: int, new: int, place: str) -> None:
    connection = joining.change.connection
    namesakes = connection.execute(_NAMESAKES, [old, new]).fetchall()
    naming.set_aside(connection, "specimens", [theirs for _, theirs, tested in namesakes if not tested])
    twins = _settle_tests(joining, _TOUGHNESS, {a: b for a, b, tested in namesakes if tested}, place)
    connection.execute(_WITHDRAW_READINGS, paired(twins))
    joining.join(_READINGS, twins, place)
    joining.join(_attachments("specimen_id"), twins, place)
    joining.remove(_TOUGHNESS, twins)
    joining.moved += connection.execute(_MOVE_TESTED, [new, old]).rowcount


def _redirect_flaws(change: Change, giver: Record, taker: Record) -> None:
    """Some may name a condition by what is a former name in the taker."""
    query = """
        SELECT a.name, c.name FROM lab.aliases a JOIN lab.conditions c ON c.id = a.condition_id
        WHERE a.material_id = %s AND a.withdrawn_reason IS NULL
    """
    for alias, name in change.connection.execute(query, [taker["id"]]).fetchall():
        naming.redirect_flaws(change.connection, giver["id"], alias, name)


def _hand_over_names(change: Change, giver: Record, taker: Record, conditions: Pairs) -> None:
    connection = change.connection
    ended = """
        UPDATE lab.aliases SET withdrawn_reason = %s WHERE material_id = %s AND withdrawn_reason IS NULL
        RETURNING name, condition_id
    """
    for name, condition in connection.execute(ended, [change.reason, giver["id"]]).fetchall():
        if condition is None:
            naming.keep_alias(connection, name, taker["id"])
        elif (held := condition_named(connection, taker["id"], name)) is None:
            if condition in conditions:
                naming.keep_alias(connection, name, taker["id"], conditions[condition])
        elif held["id"] != conditions.get(condition):
            change.warnings.append(
                f"{name} was a former name of a condition of {giver['name']}. Files that use it will load into"
                f" {held['name']} of {taker['name']}."
            )
    naming.set_aside(connection, "materials", [giver["id"]])
    statement = "UPDATE lab.materials SET withdrawn_reason = %s WHERE id = %s"
    connection.execute(statement, [f"merged into {taker['name']}: {change.reason}", giver["id"]])
    naming.keep_alias(connection, giver["name"], taker["id"])
