"""The tables, as SQLAlchemy sees them. A test holds the migrations to these."""

from toughdb.db.models import access, materials, surveillance, tensile, toughness, work
from toughdb.db.models.base import metadata

__all__ = ["access", "materials", "metadata", "surveillance", "tensile", "toughness", "work"]
