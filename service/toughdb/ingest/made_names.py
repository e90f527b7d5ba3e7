"""Charpy tests that have no names are named after their values, and equal ones are numbered in their order.

A row that was skipped for its temperature or energy may, once mended, equal a stored test and stand before it.
The stored test must then keep its number.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from toughdb.db.connection import records
from toughdb.db.names import name_key
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.merge import SAME_NUMBER, Record

_NUMBERED = " #"
_STORED = "SELECT * FROM lab.charpy_tests WHERE condition_id = ANY(%s)"


def keep_stored_numbers(batch: Batch, incoming: Incoming, conditions: Sequence[int | None]) -> None:
    """Exchange names among like-named rows, so that each row that is stored already has its stored name."""
    table = incoming.table
    if not any(r.column == "specimen" and r.how.startswith("from ") for r in table.readings):
        return
    names, orientations = table.values["specimen"], incoming.column("orientation")
    groups = defaultdict(list)
    for i in incoming.good:
        groups[conditions[i], name_key(orientations[i] or ""), names[i].partition(_NUMBERED)[0]].append(i)
    alike = {key: rows for key, rows in groups.items() if len(rows) > 1}
    stored = {
        (test["condition_id"], name_key(test["orientation"] or ""), test["specimen"]): test
        for test in records(batch.connection, _STORED, [list({key[0] for key in alike})])
    }
    for (condition, orientation, _), rows in alike.items() if stored else ():
        if len({names[i] for i in rows}) < len(rows):
            continue
        free = {names[i]: stored.get((condition, orientation, names[i])) for i in rows}
        unplaced = [i for i in rows if not _is_same(incoming, i, free[names[i]])]
        free = {names[i]: free[names[i]] for i in unplaced}
        for i in list(unplaced):
            if name := next((name for name, test in free.items() if _is_same(incoming, i, test)), None):
                names[i] = name
                del free[name]
                unplaced.remove(i)
        for i, name in zip(unplaced, free, strict=True):
            names[i] = name


def _is_same(incoming: Incoming, i: int, test: Record | None) -> bool:
    def equal(new: Any, old: Any) -> bool:
        both = isinstance(new, float) and old is not None
        return math.isclose(new, old, rel_tol=SAME_NUMBER) if both else bool(new == old)

    return test is not None and all(
        equal(values[i], test[column])
        for column, values in incoming.table.values.items()
        if column in test and column not in ("specimen", "orientation", "withdrawn_reason")
    )
