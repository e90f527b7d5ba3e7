"""Flaw cases."""

from toughdb.db.models.flaws import flaws
from toughdb.db.names import name_key
from toughdb.faults import FaultCode
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.merge import Merge, Store, naming

_FLAWS = Store(
    flaws, ("material_id", "flaw"), naming("flaw {}", "flaw"), names=("flaw", "condition", "orientation")
)

_CONDITIONS = (
    "SELECT material_id, lab.name_key(name) FROM derived.live_conditions WHERE material_id = ANY(%s)"
)


def store(batch: Batch, incoming: Incoming) -> None:
    good = [i for i in incoming.good if _is_sound(batch, incoming, i)]
    materials, conditions = batch.material_ids(incoming), incoming.column("condition")
    renamed = {"condition": conditions} if "condition" in incoming.renamed else {}
    new = Merge(batch, incoming, _FLAWS, {"material_id": materials} | renamed).run(good)
    known = set(batch.connection.execute(_CONDITIONS, [batch.all_material_ids()]))
    batch.warnings += (
        f"{incoming.place(i)}: {_FLAWS.describe(incoming, i)} names a condition that the material does not have."
        " It is stored, and will be assessed once that condition has data."
        for i in new
        if conditions[i] and (materials[i], name_key(conditions[i])) not in known
    )


def _is_sound(batch: Batch, incoming: Incoming, i: int) -> bool:
    """Refuses a row whose values do not make a case, or whose crack no solution covers."""
    # The mechanics are slow to import, and no other kind of table needs them.
    from toughdb.mechanics.flaws.case import flaw_from, given_from
    from toughdb.mechanics.flaws.errors import FlawError

    values = {name: column[i] for name, column in incoming.table.values.items()}
    try:
        given_from(values)
        flaw_from(values)
    except FlawError as error:
        column = next((name for name in error.blames if name in values), "flaw")
        batch.refuse(incoming, i, column, FaultCode.UNSOUND_FLAW, error.problem, error.remedy)
        return False
    return True
