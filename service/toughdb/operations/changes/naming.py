"""What rename, merge and move share: checking a name, freeing it, and keeping the former one."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from toughdb.db.connection import Connection, scalar
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.errors import ToughdbError
from toughdb.operations.changes.change import Change
from toughdb.readers import KINDS
from toughdb.readers.findings import Refusal
from toughdb.readers.limits import MAX_NAME_LENGTH
from toughdb.readers.values.texts import read_text


def read_name(column: str, text: str) -> str | None:
    """As a file's cell in that column would be read. None where it says "no value"."""
    try:
        return read_text(text, KINDS["toughness"].columns[column], False)
    except Refusal as refusal:
        raise ToughdbError(f"The new {column}: {refusal.problem}. {refusal.remedy}.") from None


def checked_name(column: str, text: str) -> str:
    name = read_name(column, text)
    if name is None:
        raise ToughdbError(f"{text!r} cannot name a {column}: in a file it means no value. Choose another.")
    return name


def refuse_with(heading: str, problems: Sequence[str]) -> None:
    """Refuse the operation, if there are problems."""
    if problems:
        raise ToughdbError("\n".join([f"{heading}, so nothing was changed:", *(f"- {p}" for p in problems)]))


def condition_is_live(connection: Connection, condition_id: int) -> bool:
    return bool(scalar(connection, "SELECT true FROM derived.live_conditions WHERE id = %s", [condition_id]))


def material_is_live(connection: Connection, material_id: int) -> bool:
    return bool(scalar(connection, "SELECT true FROM derived.live_materials WHERE id = %s", [material_id]))


def set_aside(connection: Connection, table: str, ids: Sequence[int]) -> list[str]:
    """Free the names of rows in materials, conditions or specimens, which are never removed.

    Returns the names that they get. `table` is ours, never a user's.
    """
    statement = f"""
        UPDATE lab.{table} SET name = left(name, {MAX_NAME_LENGTH - 30}) || ' (set aside ' || id || ')'
        WHERE id = ANY(%s) RETURNING name
    """
    return [name for (name,) in connection.execute(statement, [list(ids)])] if ids else []


def keep_alias(connection: Connection, name: str, material_id: int, condition_id: int | None = None) -> bool:
    """False for `unirradiated`, which always means the baseline."""
    if condition_id is not None and name_key(name) == UNIRRADIATED:
        return False
    statement = "INSERT INTO lab.aliases (name, material_id, condition_id) VALUES (%s, %s, %s)"
    connection.execute(statement, [name, material_id, condition_id])
    return True


def end_alias(change: Change, name: str, of_condition_in: int | None = None) -> None:
    """Withdraw a material's alias of this name, or a condition's in the given material."""
    whose = "IS NULL" if of_condition_in is None else "IS NOT NULL AND material_id = %(material)s"
    statement = f"""
        UPDATE lab.aliases SET withdrawn_reason = %(reason)s
        WHERE lab.name_key(name) = %(key)s AND withdrawn_reason IS NULL AND condition_id {whose}
    """
    change.connection.execute(
        statement, {"reason": change.reason, "key": name_key(name), "material": of_condition_in}
    )


def redirect_flaws(connection: Connection, material_id: int, old: str, new: str) -> int:
    """Let the flaw cases that name one condition name another. Returns their number."""
    statement = """
        UPDATE lab.flaws SET condition = %(new)s
        WHERE material_id = %(material)s AND lab.name_key(condition) = %(old)s AND condition <> %(new)s
    """
    return connection.execute(statement, {"material": material_id, "old": name_key(old), "new": new}).rowcount


def add_condition(connection: Connection, material_id: int, name: str) -> int:
    statement = "INSERT INTO lab.conditions (material_id, name) VALUES (%s, %s) RETURNING id"
    return int(scalar(connection, statement, [material_id, name]))


def baseline_has_fluence(connection: Connection, condition_id: int) -> bool:
    """Whether this is the unirradiated condition, and yet has an irradiation."""
    query = """
        SELECT EXISTS (
            SELECT FROM lab.irradiations i JOIN lab.conditions c ON c.id = i.condition_id
            WHERE c.id = %s AND c.name = 'unirradiated' AND i.withdrawn_reason IS NULL
        )
    """
    return bool(scalar(connection, query, [condition_id]))


@contextmanager
def sparing_baselines(change: Change) -> Iterator[None]:
    """Refuse a change that brings a fluence back to the unirradiated condition of a locked material."""
    query = """
        SELECT m.name FROM lab.irradiations i
        JOIN lab.conditions c ON c.id = i.condition_id JOIN lab.materials m ON m.id = c.material_id
        WHERE m.id = ANY(%s) AND c.name = 'unirradiated' AND i.withdrawn_reason IS NULL
    """
    before = set(change.connection.execute(query, [change.materials]))
    yield
    if found := sorted(set(change.connection.execute(query, [change.materials])) - before):
        raise ToughdbError(
            f"The unirradiated condition of {found[0][0]} would get a fluence, which it cannot have."
            " First give that condition another name, with `toughdb rename --condition`."
        )


def revive(connection: Connection, material_id: int) -> None:
    """For a material that takes rows. If its description was withdrawn, it starts with none."""
    statement = """
        UPDATE lab.materials
        SET (grade, product_form, heat, rt_ndt_c, rt_ndt_sd_c, note, extra, withdrawn_reason)
            = (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
        WHERE id = %s AND withdrawn_reason IS NOT NULL
    """
    connection.execute(statement, [material_id])
