"""Named tokens for the web service, and the browsers that are signed in with them.

A secret is 256 random bits, so a plain SHA-256 of it cannot be guessed back.
"""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta

import psycopg

from toughdb.db.connection import Connection, scalar
from toughdb.db.schema import at_this_revision
from toughdb.errors import NotFoundError, ToughdbError

SIGN_IN_LASTS = timedelta(hours=12)
_LONGEST_NAME = 100


@dataclass(frozen=True)
class Visitor:
    name: str
    role: str
    signed_in: bool = False

    @property
    def may_write(self) -> bool:
        return self.role == "writer"


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.strip().encode(errors="replace")).hexdigest()


def create_token(connection: Connection, name: str, role: str) -> str:
    name, token = name.strip(), f"tdb_{secrets.token_urlsafe(32)}"
    if not (name.isprintable() and 0 < len(name) <= _LONGEST_NAME):
        raise ToughdbError(f"A token's name takes 1 to {_LONGEST_NAME} printable characters. Choose another.")
    try:
        with at_this_revision(connection):
            query = "INSERT INTO admin.tokens (name, role, sha256) VALUES (%s, %s, %s)"
            connection.execute(query, [name, role, _hashed(token)])
    except psycopg.errors.UniqueViolation:
        raise ToughdbError(f"{name} has a token already. Revoke it first, or choose another name.") from None
    return token


def revoke_token(connection: Connection, name: str) -> None:
    query = """
        UPDATE admin.tokens SET revoked_at = now() WHERE lab.name_key(name) = lab.name_key(%s) AND revoked_at IS NULL
    """
    with at_this_revision(connection):
        revoked = connection.execute(query, [name]).rowcount
    if not revoked:
        raise NotFoundError(f"No token in force is named {name}. `toughdb token list` shows them.")


def list_tokens(connection: Connection) -> tuple[list[str], list[tuple[object, ...]]]:
    columns = ["name", "role", "created_by", "created_at", "revoked_at"]
    return columns, connection.execute(
        f"SELECT {', '.join(columns)} FROM admin.tokens ORDER BY id"
    ).fetchall()


def access_is_set_up(connection: Connection) -> bool:
    """Revoked tokens count, so that revoking the last one opens nothing."""
    return bool(scalar(connection, "SELECT EXISTS (SELECT FROM admin.tokens)"))


def by_token(connection: Connection, token: str) -> Visitor | None:
    query = "SELECT name, role FROM admin.tokens WHERE sha256 = %s AND revoked_at IS NULL"
    found = connection.execute(query, [_hashed(token)]).fetchone()
    return Visitor(*found) if found else None


def by_cookie(connection: Connection, cookie: str) -> Visitor | None:
    query = """
        SELECT name, role, true FROM admin.sign_ins s JOIN admin.tokens t ON t.id = s.token_id
        WHERE s.sha256 = %s AND expires_at > now() AND revoked_at IS NULL
    """
    found = connection.execute(query, [_hashed(cookie)]).fetchone()
    return Visitor(*found) if found else None


def sign_in(connection: Connection, token: str) -> str | None:
    """The secret for a browser's cookie, so that the token itself is not kept there. None for a wrong token."""
    cookie = secrets.token_urlsafe(32)
    query = """
        INSERT INTO admin.sign_ins SELECT %s, id, now() + %s FROM admin.tokens WHERE sha256 = %s AND revoked_at IS NULL
    """
    with at_this_revision(connection):
        connection.execute("DELETE FROM admin.sign_ins WHERE expires_at < now()")
        known = connection.execute(query, [_hashed(cookie), SIGN_IN_LASTS, _hashed(token)]).rowcount
    return cookie if known else None


def sign_out(connection: Connection, cookie: str) -> None:
    with at_this_revision(connection):
        connection.execute("DELETE FROM admin.sign_ins WHERE sha256 = %s", [_hashed(cookie)])
