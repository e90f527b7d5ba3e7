"""How each kind of table is stored. A kind comes after those that its rows refer to."""

from collections.abc import Callable

from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.kinds import flaws, fractography, materials, properties, surveillance, tensile, toughness

STORERS: dict[str, Callable[[Batch, Incoming], None]] = {
    "materials": materials.store,
    "properties": properties.store,
    "toughness": toughness.store,
    "fractography": fractography.store,
    "tensile_curve": tensile.store_curves,
    "tensile_values": tensile.store_values,
    "charpy": surveillance.store_charpy,
    "irradiations": surveillance.store_irradiations,
    "components": surveillance.store_components,
    "flaws": flaws.store,
}
