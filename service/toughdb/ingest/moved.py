"""Warning of a new specimen in the place that another was moved from: its file is probably being loaded again."""

from toughdb.db.names import name_key
from toughdb.ingest.batch import Batch, Incoming

# By kind: the table, its column of names, what else tells rows apart there and in a file, and whether a test is there.
_TENSILE = "tensile_tests", "specimen", "''", "", "true"
_TABLES = {
    "toughness": (
        "specimens",
        "name",
        "lab.name_key({0}.geometry)",
        "geometry",
        "EXISTS (SELECT FROM lab.toughness_tests WHERE specimen_id = r.id)",
    ),
    "charpy": ("charpy_tests", "specimen", "lab.orientation_key({0}.orientation)", "orientation", "true"),
    "tensile_values": _TENSILE,
    "tensile_curve": _TENSILE,
}


def warn_of_moved(batch: Batch, incoming: Incoming) -> None:
    if incoming.table.kind not in _TABLES or not incoming.added:
        return
    table, name, apart, column, tested = _TABLES[incoming.table.kind]
    key = f"{{0}}.condition_id, {apart}, lab.name_key({{0}}.{name})"
    # A place that was left by an undo, or by a move that is undone, was never the specimen's.
    query = f"""
        SELECT {key.format("a")}, concat_ws(', ', m.name, c.name), r.{name}
        FROM audit.{table} a JOIN lab.{table} r USING (id)
        JOIN lab.conditions c ON c.id = r.condition_id JOIN lab.materials m ON m.id = c.material_id
        WHERE a.condition_id IN (SELECT id FROM lab.conditions WHERE material_id = ANY(%s))
          AND ({key.format("a")}) <> ({key.format("r")}) AND {tested}
          AND NOT EXISTS (
            SELECT FROM audit.load_states s WHERE s.load_id = a.replaced_in AND (s.undone OR s.origin_id <> s.load_id)
          )
    """
    moved = {row[:3]: row[3:] for row in batch.connection.execute(query, [batch.all_material_ids()])}
    if not moved:
        return
    conditions, names, others = batch.condition_ids(incoming), *map(incoming.column, ("specimen", column))
    for i in sorted(incoming.added):
        if found := moved.get((conditions[i], name_key(others[i] or ""), name_key(names[i]))):
            batch.warnings.append(
                f"{incoming.place(i)}: specimen {names[i]} is added where one of that name was moved from, which"
                f" is {found[1]} of {found[0]}. If it is the same test, undo this load and correct the file."
            )
