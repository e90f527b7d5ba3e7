"""A private PostgreSQL server that runs for as long as somebody uses it."""

from .binaries import binary
from .launcher import running

__all__ = ["binary", "running"]
