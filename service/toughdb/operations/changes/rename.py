"""Renaming a material or a condition. The former name stays as an alias."""

from shlex import join

from toughdb.db.name_lock import take_names
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.db.queries.lookup import Record, condition_named, find_condition, material_named
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.formatting import counted
from toughdb.operations.changes import naming
from toughdb.operations.changes.change import Change, ChangeSummary, changing


def rename(
    session: Session,
    material: str,
    new_name: str,
    reason: str,
    *,
    condition: str | None = None,
    dry_run: bool = False,
    wait: bool = True,
) -> ChangeSummary:
    """Rename the material, or with `condition` that one of its conditions."""
    name = naming.checked_name("material" if condition is None else "condition", new_name)
    with changing(session, "rename", reason, dry_run=dry_run, wait=wait) as change:
        take_names(change.connection)
        if condition is None:
            held = material_named(change.connection, name)
            stored, *holder = change.lock_named(material, *([name] if held else []))
            _rename_material(change, stored, name, holder[0] if holder else stored)
        else:
            (stored,) = change.lock_named(material)
            _rename_condition(change, stored, find_condition(change.connection, stored, condition), name)
    return change.summary()


def _rename_material(change: Change, material: Record, name: str, holder: Record) -> None:
    """`holder` is the material that the new name leads to, if it is another."""
    connection, old = change.connection, material["name"]
    if name == old:
        change.warnings.append(f"The material is named {name} already.")
        return
    if holder["id"] != material["id"]:
        if name_key(holder["name"]) == name_key(name) and naming.material_is_live(connection, holder["id"]):
            raise ToughdbError(
                f"There is a material {holder['name']} already. Choose another name, or join the two with"
                f" `{join(['toughdb', 'merge', old, holder['name']])}`."
            )
        _take_name(change, "materials", holder, name)
    naming.end_alias(change, name)
    connection.execute("UPDATE lab.materials SET name = %s WHERE id = %s", [name, material["id"]])
    change.changed.append(f"Renamed material {old} to {name}")
    if name_key(old) != name_key(name):
        naming.keep_alias(connection, old, material["id"])
        change.changed.append(f"Files that name {old} will load into {name}")


def _rename_condition(change: Change, material: Record, condition: Record, name: str) -> None:
    connection, old = change.connection, condition["name"]
    if name == old:
        change.warnings.append(f"The condition is named {name} already.")
        return
    holder = condition_named(connection, material["id"], name)
    if holder and holder["id"] != condition["id"]:
        if name_key(holder["name"]) == name_key(name) and naming.condition_is_live(connection, holder["id"]):
            move = ["toughdb", "move", material["name"], "--condition", old, "--all", "--to-condition", name]
            raise ToughdbError(
                f"{material['name']} has a condition {holder['name']} already. Choose another name, or move"
                f" the specimens there with `{join(move)}`."
            )
        _take_name(change, "conditions", holder, name)
    naming.end_alias(change, name, material["id"])
    connection.execute("UPDATE lab.conditions SET name = %s WHERE id = %s", [name, condition["id"]])
    if naming.baseline_has_fluence(connection, condition["id"]):
        withdraw = ["toughdb", "withdraw", material["name"], old, "--kind", "irradiations", "--all"]
        raise ToughdbError(
            f"{old} has a fluence, which the unirradiated condition cannot have. If that is wrong, first run"
            f" `{join(withdraw)}`."
        )
    change.changed.append(f"Renamed condition {old} of {material['name']} to {name}")
    if name_key(old) != name_key(name) and naming.keep_alias(
        connection, old, material["id"], condition["id"]
    ):
        change.changed.append(f"Files that name {old} will load into {name}")
    if flaws := naming.redirect_flaws(connection, material["id"], old, name):
        change.changed.append(f"Changed the condition of {counted(flaws, 'flaw case')} to {name}")
    if old == UNIRRADIATED:
        change.warnings.append(
            f"{material['name']} is left with no unirradiated baseline. Rows that name no condition, or"
            f" unirradiated, will form a new one: load these tests' files again only with the condition {name}."
        )
    elif name == UNIRRADIATED:
        change.warnings.append(f"The tests of {old} become the baseline of {material['name']}'s shifts.")


def _take_name(change: Change, table: str, holder: Record, name: str) -> None:
    """From a row with nothing live, or from one whose alias it is."""
    if name_key(holder["name"]) == name_key(name):
        (aside,) = naming.set_aside(change.connection, table, [holder["id"]])
        change.changed.append(f"Renamed the former {holder['name']}, which holds nothing live, to {aside}")
    else:
        change.warnings.append(f"{name} was a former name of {holder['name']}, and stops leading there.")
