"""The Celery workers: `celery -A toughdb_workers worker --beat`."""

from toughdb_workers import tasks
from toughdb_workers.application import app

__all__ = ["app", "tasks"]
