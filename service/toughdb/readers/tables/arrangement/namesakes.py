"""Keep apart equal tests without names that stand in different tables of one sheet."""

from collections import Counter
from collections.abc import Sequence

from toughdb.readers.kinds import KINDS
from toughdb.readers.reading import TableReading

_KEYS = ("material", "condition", "orientation")


def number_namesakes(tables: Sequence[TableReading]) -> None:
    """Number on from one table to the next, or the second of two equal tests would pass for the first."""
    before = Counter[tuple[str, ...]]()
    for table in filter(_is_named_by_values, tables):
        names, own = table.values["specimen"], Counter[tuple[str, ...]]()
        for position, name in enumerate(names):
            if name is None:
                continue
            stem, _, count = name.partition(" #")
            keys = ((table.values[key][position] if key in table.values else None) or "" for key in _KEYS)
            key = (stem, *map(str.casefold, keys))
            own[key] = max(own[key], int(count or 1))
            if before[key]:
                names[position] = f"{stem} #{before[key] + int(count or 1)}"
        before += own


def _is_named_by_values(table: TableReading) -> bool:
    parts = KINDS[table.kind].stand_ins.get("specimen", ())
    origin = f"from {' and '.join(map(table.header, parts))}"
    return bool(parts) and any(r.column == "specimen" and r.how == origin for r in table.readings)
