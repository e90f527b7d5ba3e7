"""Alembic's entry point. toughdb supplies a connection of its own; the `alembic` command does not."""

import logging
from functools import partial

from alembic import context
from alembic.util import CommandError

from toughdb.db import schema
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.settings import load_settings
from toughdb_migrations.runner import lend

configure = partial(context.configure, version_table="toughdb_version", version_table_schema="admin")


def run_command(session: Session) -> None:
    """Do what the `alembic` command asks. An upgrade ends as `toughdb db upgrade` does."""
    from toughdb.operations.changes.settle import settle
    from toughdb.recompute.verify import queue_old_versions
    from toughdb_migrations.drafts import OPTIONS

    with session.connection.transaction(), lend(session.connection) as connection:
        configure(connection, **OPTIONS)
        options = context.get_context().opts
        command = options["fn"].__name__
        if command == "downgrade":
            raise CommandError("Revisions only go forward. Restore a backup, or start a new database.")
        if command != "upgrade":
            options["dont_mutate"] = True  # else a look at a new database would create the version table
            context.run_migrations()
            return
        with schema.migrating(session.connection):
            context.run_migrations()
    if schema.revision_of(session.connection) == context.get_head_revision():
        queue_old_versions(session.connection)
        for warning in settle(session, None):
            logging.getLogger("alembic").warning(warning)


if "connection" in context.config.attributes:
    configure(context.config.attributes["connection"])
    context.run_migrations()
elif context.is_offline_mode():
    raise CommandError(
        "--sql is not offered: an upgrade also defines views and roles. Run it on the database."
    )
else:
    logging.basicConfig(format="%(message)s")
    for name in ("alembic.runtime.migration", "alembic.autogenerate.compare"):
        logging.getLogger(name).setLevel(logging.INFO)
    try:
        with Session(load_settings(), any_revision=True) as opened:
            run_command(opened)
    except ToughdbError as error:
        raise CommandError(str(error)) from None
