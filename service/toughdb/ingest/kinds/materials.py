"""Materials and their chemistry."""

from collections.abc import Sequence
from typing import Any

from toughdb.db.models.materials import chemistry, materials
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.merge import Merge, Store


def _describe(incoming: Incoming, i: int) -> str:
    return f"material {incoming.column('material')[i]}"


_MATERIALS = Store(materials, ("id",), _describe, fills_gaps=True)
_CHEMISTRY = Store(chemistry, ("material_id", "element"), _describe, fills_gaps=True)


def store(batch: Batch, incoming: Incoming) -> None:
    ids = batch.material_ids(incoming)
    Merge(batch, incoming, _MATERIALS, {"id": ids}).run(incoming.good)
    created = set(incoming.added)
    for column, contents in incoming.table.values.items():
        if not column.endswith("_pct"):
            continue
        given: dict[str, Sequence[Any]] = {
            "material_id": ids,
            "element": [column.removesuffix("_pct").capitalize()] * len(ids),
            "weight_pct": contents,
            "less_than": [bool(flag) for flag in incoming.column(f"{column}_less_than")],
        }
        headers = {"weight_pct": column, "less_than": f"{column}_less_than"}
        merge = Merge(batch, incoming, _CHEMISTRY, given, headers, shared=False)
        merge.run(i for i in incoming.good if contents[i] is not None)
    # A further element of a stored material changes that material; it adds none.
    incoming.changed |= incoming.added - created
    incoming.added = created
