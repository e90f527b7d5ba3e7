"""The lock on which name means which material. It comes before all others, and lasts for the transaction.

Without it, a rename that holds a material could wait for its new name, while the ingest that is creating
that name waits for the material.
"""

from toughdb.db.connection import Connection


def hold_names(connection: Connection) -> None:
    """For a writer that goes by names. Any number may hold them at once."""
    connection.execute("SELECT pg_advisory_xact_lock_shared(13, 0)")


def take_names(connection: Connection) -> None:
    """For a writer that changes names. It waits for those that hold them."""
    connection.execute("SELECT pg_advisory_xact_lock(13, 0)")
