"""Charpy tests, irradiations and vessel components."""

from toughdb.db.models.surveillance import charpy_tests, components, irradiations
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.faults import FaultCode
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.made_names import keep_stored_numbers
from toughdb.ingest.merge import Merge, Store, naming

_describe_component = naming("component {}", "component")

_CHARPY = Store(
    charpy_tests,
    ("condition_id", "orientation", "specimen"),
    naming("Charpy specimen {}", "specimen"),
    names=("orientation", "specimen"),
)
_IRRADIATIONS = Store(
    irradiations,
    ("condition_id", "orientation"),
    naming("condition {}", "condition"),
    fills_gaps=True,
    names=("orientation", "plant", "capsule"),
)
_COMPONENTS = Store(
    components,
    ("material_id", "plant", "component", "efpy"),
    _describe_component,
    fills_gaps=True,
    names=("plant", "component"),
)

_SAME_TEST = """
    SELECT t.condition_id, lab.name_key(t.specimen), t.temperature_c, t.energy_j FROM lab.charpy_tests t
    WHERE t.condition_id = ANY(%s) AND t.withdrawn_reason IS NULL GROUP BY 1, 2, 3, 4 HAVING count(*) > 1
"""
_IN_SEVERAL_MATERIALS = """
    SELECT lab.name_key(plant), lab.name_key(component) FROM lab.components
    WHERE lab.name_key(plant) = ANY(%s) AND withdrawn_reason IS NULL
    GROUP BY 1, 2 HAVING count(DISTINCT material_id) > 1
"""


def store_charpy(batch: Batch, incoming: Incoming) -> None:
    conditions = batch.condition_ids(incoming)
    keep_stored_numbers(batch, incoming, conditions)
    given = {"condition_id": conditions, "orientation": incoming.column("orientation")}
    new = Merge(batch, incoming, _CHARPY, given).run(incoming.good)
    twice = set(batch.connection.execute(_SAME_TEST, [list({conditions[i] for i in new})]))
    names, temperatures, energies = map(incoming.column, ("specimen", "temperature_c", "energy_j"))
    batch.warnings += (
        f"{incoming.place(i)}: {_CHARPY.describe(incoming, i)} repeats the name and values of one in another"
        " orientation. If it is the same test, withdraw one."
        for i in new
        if (conditions[i], name_key(names[i]), temperatures[i], energies[i]) in twice
    )


def store_irradiations(batch: Batch, incoming: Incoming) -> None:
    good = []
    for i in incoming.good:
        if name_key(incoming.column("condition")[i]) == UNIRRADIATED:
            remedy = "Name the irradiated condition, for example after its plant and capsule"
            problem = "the unirradiated condition cannot have a fluence"
            batch.refuse(incoming, i, "condition", FaultCode.CONTRADICTION, problem, remedy)
        else:
            good.append(i)
    given = {"condition_id": batch.condition_ids(incoming), "orientation": incoming.column("orientation")}
    Merge(batch, incoming, _IRRADIATIONS, given).run(good)


def store_components(batch: Batch, incoming: Incoming) -> None:
    new = Merge(batch, incoming, _COMPONENTS, {"material_id": batch.material_ids(incoming)}).run(
        incoming.good
    )
    keys = {
        i: (name_key(incoming.column("plant")[i]), name_key(incoming.column("component")[i])) for i in new
    }
    shared = set(
        batch.connection.execute(_IN_SEVERAL_MATERIALS, [list({plant for plant, _ in keys.values()})])
    )
    batch.warnings += (
        f"{incoming.place(i)}: {_describe_component(incoming, i)} is also listed under another material."
        " Each is projected; withdraw one if it is wrong."
        for i, key in keys.items()
        if key in shared
    )
