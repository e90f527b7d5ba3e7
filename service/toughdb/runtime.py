"""Keep the runtime out of the way of bulk work."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet scanning them again and again as they pile up would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def use_one_blas_thread() -> None:
    """Call before NumPy loads. Our matrices are small, and idle threads spin on cores that other workers need."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
