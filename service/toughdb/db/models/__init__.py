"""The tables, as SQLAlchemy sees them. A test holds the migrations to these."""

from toughdb.db.models import access, flaws, materials, mixtures, surveillance, tensile, toughness, work
from toughdb.db.models.base import metadata

__all__ = [
    "access",
    "flaws",
    "materials",
    "metadata",
    "mixtures",
    "surveillance",
    "tensile",
    "toughness",
    "work",
]
