"""Make a name that a table lacks from a row's own values, so that it is the same whenever the row is loaded."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from toughdb.readers.kinds import Column

Values = Mapping[str, Sequence[Any]]

_GROUPS = ("material", "condition", "orientation")


def stand_in_names(name: str, parts: Sequence[Column], values: Values) -> list[str | None]:
    """A name from all of the parts, and None for a row that lacks one."""
    names = [
        None if None in row else " ".join(_worded(v, part, 4) for v, part in zip(row, parts, strict=True))
        for row in zip(*(values[part.name] for part in parts), strict=True)
    ]
    return _numbered(names, name, values) if name == "specimen" else names


def described_names(name: str, parts: Sequence[Column], values: Values) -> list[str | None]:
    """A name from the first part and whichever others a row has.

    All are named, even where the first alone would tell this table's rows apart: a later table may have
    another irradiation to the same fluence.
    """
    names = [
        None
        if row[0] is None
        else ", ".join(_worded(v, part, 6) for v, part in zip(row, parts, strict=True) if v is not None)
        for row in zip(*(values[part.name] for part in parts), strict=True)
    ]
    return _numbered(names, name, values)


def _worded(value: Any, column: Column, digits: int) -> str:
    return f"{value:.{digits}g} {column.unit}" if column.unit else str(value)


def _numbered(names: list[str | None], name: str, values: Values) -> list[str | None]:
    groups = [values[key] for key in _GROUPS if key in values and key != name]
    seen = Counter[tuple[str, ...]]()
    for position, row in enumerate(zip(names, *groups, strict=True)):
        key = tuple((text or "").casefold() for text in row)
        seen[key] += 1
        if row[0] and seen[key] > 1:
            names[position] = f"{row[0]} #{seen[key]}"
    return names
