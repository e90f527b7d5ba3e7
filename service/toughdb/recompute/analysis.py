"""What an analysis is."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from sqlalchemy import Table

from toughdb.db.connection import Connection

Inputs = TypeVar("Inputs")

Rows = Mapping[Table, Sequence[Sequence[Any]]]
"""One result: for each of its tables, rows in the order of `value_columns`."""


@dataclass(frozen=True)
class Target:
    """A result that is kept current: one analysis of one data set, material or item."""

    id: int
    subject_id: int
    material_id: int
    condition_id: int | None
    method_version: int | None
    """Of the current result, as is the fingerprint."""
    fingerprint: str | None


@dataclass(frozen=True)
class Analysis(Generic[Inputs]):
    name: str
    """Its row in `derived.analyses`."""
    version: int
    """Raise it whenever the same inputs would give another result. Stored results are then redone."""
    load: Callable[[Connection, Sequence[Target]], Sequence[Inputs]]
    """All that `compute` reads, for each target, in a fixed order and with a full `repr`."""
    compute: Callable[[Inputs], Rows]
    batch_size: int = 200

    def is_current(self, target: Target, fingerprint: str) -> bool:
        return (target.method_version, target.fingerprint) == (self.version, fingerprint)


def fingerprint_of(inputs: object) -> str:
    """A float's `repr` is the shortest text that gives it back, so it is the same on every machine."""
    return hashlib.sha256(ascii(inputs).encode()).hexdigest()


@cache
def value_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if not column.primary_key]


def row(table: Table, result: object = None, **given: Any) -> list[Any]:
    """A row of `table` from the given values, then from the like-named fields of `result`, else null."""
    values = [
        given[name] if name in given else None if result is None else getattr(result, name)
        for name in value_columns(table)
    ]
    return [[*map(_bare, value)] if type(value) is tuple else value for value in values]


def _bare(item: object) -> object:
    """The driver would store a warning by its name in the enum, not by its code."""
    return str(item) if isinstance(item, str) else item
