"""A PostgreSQL service for the fracture test data of ferritic steels."""

import os
from typing import TYPE_CHECKING

from toughdb.errors import Fault, InputError, ToughdbError

if TYPE_CHECKING:
    from toughdb.database import Database

__all__ = ["Fault", "InputError", "ToughdbError", "connect"]


def connect(url: str | None = None, *, home: str | os.PathLike[str] | None = None) -> "Database":
    """Open the database, best in a `with` block.

    `url` names a PostgreSQL server, and `home` the folder of an embedded one. With neither, the
    `TOUGHDB_*` environment variables decide.
    """
    # Imported here, so that the mechanics and `toughdb --help` do not wait for the database drivers.
    from toughdb.database import Database
    from toughdb.settings import load_settings

    settings = load_settings(database_url=url, home=home)
    if home is not None and url is None:
        settings = settings.model_copy(update={"database_url": None, "broker_url": None})
    return Database(settings)
