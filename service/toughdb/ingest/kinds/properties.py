"""Declared properties by temperature."""

from toughdb.db.models.materials import properties
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.merge import Merge, Store, naming

_PROPERTIES = Store(
    properties,
    ("condition_id", "temperature_c"),
    naming("the row at {} °C", "temperature_c"),
    fills_gaps=True,
    if_repeated="Keep one of the two rows. If they are replicate tests, add a specimen column, and they are averaged",
)


def store(batch: Batch, incoming: Incoming) -> None:
    Merge(batch, incoming, _PROPERTIES, {"condition_id": batch.condition_ids(incoming)}).run(incoming.good)
