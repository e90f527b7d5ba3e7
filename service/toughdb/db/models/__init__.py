"""The tables, as SQLAlchemy sees them. Alembic drafts revisions from these, and a test holds the two together."""

from importlib import import_module
from pkgutil import iter_modules

from toughdb.db.models.base import metadata

__all__ = ["metadata"]

# A table enters `metadata` when its module is imported, and a draft must miss none.
for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
