"""The Celery workers: `celery -A toughdb_workers worker --beat`."""

from toughdb.runtime import use_one_blas_thread

use_one_blas_thread()

from toughdb_workers import tasks  # noqa: E402
from toughdb_workers.application import app  # noqa: E402

__all__ = ["app", "tasks"]
