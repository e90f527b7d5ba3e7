"""The Alembic environment, its revisions, and the view definitions."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
SCHEMAS = ["lab", "audit", "derived", "reports", "admin"]


@cache
def revisions() -> list[str]:
    """Oldest first. Read from the file names, since every command asks and Alembic is slow to import."""
    return sorted(path.name[1:5] for path in (FOLDER / "versions").glob("r[0-9][0-9][0-9][0-9]_*.py"))
