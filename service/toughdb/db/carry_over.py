"""Who may use a database. That belongs to the server, so it is noted before a restore and put back after it."""

from dataclasses import dataclass
from typing import Any

from psycopg import sql

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.roles import grant_defaults
from toughdb.formatting import counted
from toughdb_migrations import SCHEMAS

# The database and each schema, relation and column, with a row for each right that another than its owner has on it.
_GRANTS = """
    WITH objects (object, columns, acl, owner) AS (
        SELECT format('DATABASE %%I', datname), '', coalesce(datacl, acldefault('d', datdba)), datdba
        FROM pg_database WHERE datname = current_database()
        UNION ALL
        SELECT format('SCHEMA %%I', nspname), '', nspacl, nspowner FROM pg_namespace WHERE nspname = ANY(%(ours)s)
        UNION ALL
        SELECT format('%%I.%%I', nspname, relname), part.columns, part.acl, relowner
        FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace, LATERAL (
            SELECT '', relacl UNION ALL
            SELECT format('(%%I)', attname), attacl FROM pg_attribute
            WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped
        ) part (columns, acl)
        WHERE nspname = ANY(%(ours)s) AND relkind IN ('r', 'v', 'S')
    )
    SELECT object, columns, privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
        is_grantable
    FROM objects LEFT JOIN LATERAL aclexplode(acl) ON grantee <> owner
"""

_ADD_TOKEN = """
    INSERT INTO admin.tokens (name, role, sha256, created_by, created_at, revoked_at)
    VALUES (%(name)s, %(role)s, %(sha256)s, %(created_by)s, %(created_at)s, %(revoked_at)s) ON CONFLICT DO NOTHING
"""
_SIGN_INS = (
    "SELECT s.sha256, expires_at, t.sha256 FROM admin.sign_ins s JOIN admin.tokens t ON t.id = token_id"
)
_ADD_SIGN_IN = """
    INSERT INTO admin.sign_ins (sha256, expires_at, token_id) SELECT %s, %s, id FROM admin.tokens WHERE sha256 = %s
"""

Token = dict[str, Any]
Grants = dict[tuple[str, str], set[tuple[str, str, bool]]]


@dataclass(frozen=True)
class Access:
    tokens: list[Token]
    sign_ins: list[tuple[Any, ...]]
    grants: Grants


def note_access(connection: Connection) -> Access:
    if not scalar(connection, "SELECT to_regclass('admin.toughdb_version')"):
        return Access([], [], {})  # the groups have yet to be let in
    if not scalar(connection, "SELECT to_regclass('admin.tokens')"):
        return Access([], [], _grants(connection))
    # A token that is made or revoked from here on waits for the restore, and is not lost in it.
    connection.execute("LOCK TABLE admin.tokens, admin.sign_ins IN EXCLUSIVE MODE")
    return Access(_tokens(connection), connection.execute(_SIGN_INS).fetchall(), _grants(connection))


def put_back(connection: Connection, access: Access, *, with_tokens: bool) -> list[str]:
    """Call once the backup is loaded and migrated. Says what became of the tokens."""
    _put_back_grants(connection, access.grants)
    grant_defaults(connection)
    brought = _tokens(connection)
    if access.tokens:
        return _merge_tokens(connection, access, brought, with_tokens=with_tokens)
    if brought:
        live = [token for token in brought if not token["revoked_at"]]
        return [f"Restored the backup's tokens, of which these are in force: {_names(live) or 'none'}."]
    return ["Neither the database nor the backup has tokens."]


def _tokens(connection: Connection) -> list[Token]:
    return records(connection, "SELECT * FROM admin.tokens ORDER BY id")


def _names(tokens: list[Token]) -> str:
    return ", ".join(f"{token['name']} ({token['role']})" for token in tokens)


def _merge_tokens(
    connection: Connection, access: Access, brought: list[Token], *, with_tokens: bool
) -> list[str]:
    connection.execute("DELETE FROM admin.tokens")
    theirs = {token["sha256"]: token for token in brought}
    kept, revoked, added, left_out, name_taken = (list[Token]() for _ in range(5))
    for token in access.tokens:
        revoked_at = token["revoked_at"] or theirs.get(token["sha256"], token)["revoked_at"]
        theirs.pop(token["sha256"], None)
        connection.execute(_ADD_TOKEN, token | {"revoked_at": revoked_at})
        if not token["revoked_at"]:
            (revoked if revoked_at else kept).append(token)
    for token in theirs.values():
        if token["revoked_at"]:
            # Remembered, so that a still older backup cannot bring it back.
            connection.execute(_ADD_TOKEN, token)
        elif with_tokens:
            (added if connection.execute(_ADD_TOKEN, token).rowcount else name_taken).append(token)
        else:
            left_out.append(token)
    connection.cursor().executemany(_ADD_SIGN_IN, access.sign_ins)
    outcomes = {
        "Revoked here, as in the backup: {}.": revoked,
        "Added the backup's tokens: {}.": added,
        "Left out the backup's tokens: {}. A restore with --with-tokens adds them.": left_out,
        "Left out the backup's tokens whose names are in use here: {}.": name_taken,
    }
    return [
        f"Kept this database's revocations, and its {counted(len(kept), 'token')} in force.",
        *(sentence.format(_names(tokens)) for sentence, tokens in outcomes.items() if tokens),
    ]


def _grants(connection: Connection) -> Grants:
    found: Grants = {}
    for name, columns, privilege, grantee, grantable in connection.execute(_GRANTS, {"ours": SCHEMAS}):
        rights = found.setdefault((name, columns), set())
        if privilege:
            rights.add((privilege, grantee, grantable))
    return found


def _put_back_grants(connection: Connection, before: Grants) -> None:
    """What the database did not have before keeps the grants that it was made with."""
    # Revoking a right on a table takes it from the columns too, so those are looked at afterwards.
    for of_columns in (False, True):
        statements = []
        for (name, columns), rights in _grants(connection).items():
            wanted = before.get((name, columns), rights)
            if bool(columns) == of_columns:
                statements += [f"REVOKE {p} {columns} ON {name} FROM {who}" for p, who, _ in rights - wanted]
                statements += [
                    f"GRANT {p} {columns} ON {name} TO {who}{' WITH GRANT OPTION' if grantable else ''}"
                    for p, who, grantable in wanted - rights
                ]
        if statements:
            # The server has quoted every name.
            connection.execute(sql.SQL("; ".join(statements)))
