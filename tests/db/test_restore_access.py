"""A restore widens nobody's access, and drops no token."""

from tests.servers import new_database
from toughdb.db import tokens
from toughdb.db.connection import open_connection, scalar
from toughdb.db.restore import restore_backup
from toughdb.db.roles import names_in, provision


def test_tokens_revocations_and_grants_outlast_a_restore(session, cli, server, tmp_path):
    here, bare, full = session.connection, tmp_path / "bare.zip", tmp_path / "full.zip"

    def in_force(connection):
        return {name for name, secret in made.items() if tokens.by_token(connection, secret)}

    cli("db", "backup", bare)
    made = {name: tokens.create_token(here, name, "writer") for name in ("stays", "leaves", "left", "moved")}
    made["old namesake"] = tokens.create_token(here, "namesake", "writer")
    cookies = {name: tokens.sign_in(here, made[name]) for name in ("stays", "moved")}
    tokens.revoke_token(here, "left")
    cli("db", "backup", full)
    # As on a second server, which never had two of the tokens and has not heard of one revocation.
    here.execute(
        "DELETE FROM admin.sign_ins WHERE token_id = (SELECT id FROM admin.tokens WHERE name = 'moved')"
    )
    here.execute("DELETE FROM admin.tokens WHERE name IN ('moved', 'namesake')")
    here.execute("UPDATE admin.tokens SET revoked_at = NULL")
    tokens.revoke_token(here, "leaves")
    made["namesake"] = tokens.create_token(here, "namesake", "reader")
    provision(here)
    group = names_in(here).readers
    here.execute(f"REVOKE SELECT ON lab.source_files FROM {group}; GRANT SELECT ON reports.t0 TO PUBLIC")
    here.execute(f"GRANT SELECT (sha256) ON lab.source_files TO {group}")
    here.execute(f"REVOKE CONNECT ON DATABASE {here.info.dbname} FROM PUBLIC, {group}")
    here.execute(f"GRANT INSERT ON lab.properties TO {group}")

    assert "its 3 tokens in force" in cli("db", "restore", bare).out
    assert in_force(here) == {"stays", "left", "namesake"}

    said = cli("db", "restore", full, "--replace").out
    assert "as in the backup: left (writer)" in said
    assert "Left out the backup's tokens: moved (writer), namesake (writer)" in said
    assert in_force(here) == {"stays", "namesake"}

    said = cli("db", "restore", full, "--with-tokens").out
    assert "Added the backup's tokens: moved (writer)" in said
    assert "in use here: namesake" in said
    assert in_force(here) == {"stays", "namesake", "moved"}
    assert [name for name, cookie in cookies.items() if tokens.by_cookie(here, cookie)] == ["stays"]
    may_read = "SELECT has_column_privilege(%s, %s, %s, 'SELECT')"
    assert not scalar(here, may_read, [group, "lab.source_files", "content"])
    assert scalar(here, may_read, [group, "lab.source_files", "sha256"])
    assert scalar(here, may_read, ["public", "reports.t0", "t0_c"])

    assert not scalar(here, "SELECT has_database_privilege(%s, current_database(), 'CONNECT')", [group])
    assert scalar(here, "SELECT has_function_privilege(%s, 'lab.sql_source()', 'EXECUTE')", [group])

    here.execute("ALTER TABLE lab.materials ENABLE ROW LEVEL SECURITY")
    assert "of yours: row security on lab.materials" in cli("db", "restore", bare).err

    with new_database(server) as url, open_connection(url) as new:
        assert "in force: stays (writer), leaves" in restore_backup(new, full).tokens[0]
        assert in_force(new) == {"stays", "leaves", "moved", "old namesake"}
        assert tokens.by_cookie(new, cookies["stays"]) is None
