"""The tables, as SQLAlchemy sees them. A test holds the migrations to these."""

from toughdb.db.models import access, materials, tensile, toughness, work
from toughdb.db.models.base import metadata

__all__ = ["access", "materials", "metadata", "tensile", "toughness", "work"]
