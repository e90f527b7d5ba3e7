"""Reading results by the names that users give."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from psycopg import sql

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.names import name_key
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.faults import Mention, Phrase
from toughdb.formatting import title_of

Record = dict[str, Any]


def material_named(connection: Connection, name: str) -> Record | None:
    """The material that has this name or had it, in any case."""
    query = "SELECT * FROM lab.materials WHERE id = (SELECT lab.material_named(%s))"
    return next(iter(records(connection, query, [name])), None)


def condition_named(connection: Connection, material_id: int, name: str) -> Record | None:
    """The condition of a material that has this name or had it, in any case."""
    query = "SELECT * FROM lab.conditions WHERE id = (SELECT lab.condition_named(%s, %s))"
    return next(iter(records(connection, query, [material_id, name])), None)


def present_condition(connection: Connection, material_id: int, name: str | None) -> str | None:
    """The name that a condition goes by. One that leads nowhere is given back."""
    found = condition_named(connection, material_id, name) if name else None
    return found["name"] if found else name


def find_condition(connection: Connection, material: Record, name: str) -> Record:
    """As `condition_named`. The error lists the material's conditions."""
    if found := condition_named(connection, material["id"], name):
        return found
    query = "SELECT string_agg(name, ', ' ORDER BY name) FROM derived.live_conditions WHERE material_id = %s"
    known = scalar(connection, query, [material["id"]]) or "none"
    raise NotFoundError(f"{material['name']} has no condition {name}. It has: {known}.")


def find_material(connection: Connection, name: str) -> Record:
    """A material by its name or a former one, in any case. The error suggests similar names."""
    if found := material_named(connection, name):
        return found
    stored = scalar(
        connection, "SELECT ARRAY(SELECT name FROM derived.live_materials ORDER BY id DESC LIMIT 5000)"
    )
    names = {name_key(other): other for other in stored}
    near = get_close_matches(name_key(name), names, cutoff=0.5)
    hint = (
        f"Did you mean {' or '.join(names[key] for key in near)}?" if near else "`toughdb show` lists them."
    )
    raise NotFoundError(f"There is no material {name}. {hint}")


def has_materials(connection: Connection) -> bool:
    """Whether anything has been loaded."""
    return bool(scalar(connection, "SELECT EXISTS (SELECT FROM lab.materials)"))


def sources_of(connection: Connection, material_id: int) -> list[Record]:
    """The sources of a material's values as they now stand, and those whose loads are undone."""
    standing, earlier = (
        " UNION ".join(f"SELECT source_id FROM ({m.query(schema)}) r" for m in MEASUREMENTS.values())
        for schema in ("lab", "audit")
    )
    query = f"""
        SELECT * FROM reports.sources WHERE source_id = ANY(ARRAY({standing}))
        UNION SELECT * FROM reports.sources WHERE source_id = ANY(ARRAY({earlier})) AND undone AND kind <> 'sql'
        ORDER BY source_id
    """
    return records(connection, query, {"materials": [material_id]})


def data_set_by_id(connection: Connection, data_set_id: int) -> Record:
    """A data set, with its material and condition."""
    for found in records(connection, "SELECT * FROM derived.named_data_sets WHERE id = %s", [data_set_id]):
        return found
    raise NotFoundError("There is no such data set.")


def find_data_sets(
    connection: Connection, material: str, condition: str | None = None, orientation: str | None = None
) -> list[Record]:
    """A material's live data sets, the unirradiated ones first. The orientation `unknown` finds those with none."""
    query = """
        SELECT * FROM derived.live_data_sets WHERE material_id = %s
        ORDER BY condition <> 'unirradiated', condition, orientation
    """
    material_id = find_material(connection, material)["id"]
    stored = records(connection, query, [material_id])
    wanted = {"condition": present_condition(connection, material_id, condition), "orientation": orientation}
    found = [
        data_set
        for data_set in stored
        if all(
            not name or name_key(name) == name_key(data_set[key] or "unknown") for key, name in wanted.items()
        )
    ]
    if stored and not found:
        raise NotFoundError(f"No data set matches. There are: {'; '.join(map(title_of, stored))}.")
    return found


def withdrawn_data_sets(connection: Connection, material_id: int) -> list[Record]:
    """A material's data sets that have tests, all of them withdrawn."""
    query = """
        SELECT d.* FROM derived.named_data_sets d JOIN derived.dormant_data_sets ON data_set_id = d.id
        WHERE material_id = %s AND EXISTS (
            SELECT FROM reports.specimens WHERE data_set_id = d.id
            UNION ALL SELECT FROM reports.charpy_tests WHERE data_set_id = d.id OFFSET 0
        )
        ORDER BY condition <> 'unirradiated', condition, orientation
    """
    return records(connection, query, [material_id])


def find_toughness_set(
    connection: Connection, material: str, condition: str | None = None, orientation: str | None = None
) -> Record:
    """The one data set with toughness tests that is meant."""
    found = [
        d
        for d in find_data_sets(connection, material, condition, orientation)
        if rows_of(connection, "t0", d["id"])
    ]
    if not found:
        raise NotFoundError(f"{material} has no toughness tests. Load some with `toughdb ingest`.")
    if len(found) > 1:
        raise ToughdbError(
            Phrase(
                f"There are several data sets: {'; '.join(map(title_of, found))}. Choose one with ",
                Mention("condition"),
                " and ",
                Mention("orientation"),
                " (unknown, for none).",
            )
        )
    return found[0]


def rows_of(
    connection: Connection, view: str, key: object, order: str = "material", by: str = "data_set_id"
) -> list[Record]:
    """A view's rows with one value in one column. `order` is our own SQL, never a user's."""
    names = sql.Identifier("reports", view), sql.Identifier(by), sql.SQL(order)
    return records(connection, sql.SQL("SELECT * FROM {} WHERE {} = %s ORDER BY {}").format(*names), [key])


def row_by_id(connection: Connection, view: str, by: str, key: int, noun: str) -> Record:
    """The row of a view with this id in the column `by`. `noun` names what is missing, if there is none."""
    for row in rows_of(connection, view, key, by=by):
        return row
    raise NotFoundError(f"There is no such {noun}.")


@dataclass(frozen=True)
class Toughness:
    """A data set's rows in the toughness views."""

    t0: Record
    groups: list[Record]
    cleavage: list[Record]
    specimens: list[Record]
    readings: list[Record]


def specimens_of(connection: Connection, data_set_id: int) -> list[Record]:
    """A data set's toughness tests, withdrawn ones too."""
    return rows_of(connection, "specimens", data_set_id, "temperature_c, geometry, specimen_id")


def toughness_of(connection: Connection, data_set_id: int) -> Toughness | None:
    """None for a data set without toughness tests. Call it inside `snapshot`, so that the parts agree."""
    t0 = rows_of(connection, "t0", data_set_id)
    if not t0:
        return None
    return Toughness(
        t0[0],
        rows_of(connection, "t0_by_temperature", data_set_id, "geometry, thickness_mm, temperature_c"),
        rows_of(connection, "cleavage_stress", data_set_id, "geometry, thickness_mm, width_mm, method"),
        specimens_of(connection, data_set_id),
        rows_of(connection, "fractography", data_set_id, "specimen_id, reading_id"),
    )


def tensile_tests(connection: Connection, material: str, condition: str | None = None) -> list[Record]:
    """A material's rows of `reports.tensile`, the unirradiated ones first."""
    query = """
        SELECT * FROM reports.tensile WHERE material = %s AND coalesce(lab.name_key(condition) = lab.name_key(%s), true)
        ORDER BY condition <> 'unirradiated', condition, temperature_c, specimen
    """
    found = find_material(connection, material)
    return records(connection, query, [found["name"], present_condition(connection, found["id"], condition)])


def find_tensile_test(connection: Connection, material: str, condition: str | None, specimen: str) -> Record:
    """The one tensile test that is meant. A name used in several conditions needs `condition`."""
    found = [
        t
        for t in tensile_tests(connection, material, condition)
        if name_key(t["specimen"]) == name_key(specimen)
    ]
    if not found:
        raise NotFoundError(f"{material} has no tensile test {specimen}. `toughdb show MATERIAL` lists them.")
    if len(found) > 1:
        conditions = ", ".join(test["condition"] for test in found)
        raise ToughdbError(f"There is a tensile test {specimen} in each of {conditions}. Give --condition.")
    return found[0]


def with_trace(connection: Connection, test: Record) -> Record:
    """A tensile test as its plot needs it: the derived values, which the construction lines belong to."""
    (trace,) = records(
        connection, "SELECT * FROM reports.tensile_traces WHERE tensile_id = %s", [test["tensile_id"]]
    )
    derived = {
        key.removeprefix("derived_"): value for key, value in test.items() if key.startswith("derived_")
    }
    return test | derived | {key: trace[key] or () for key in ("trace_strain", "trace_stress_mpa")}


@dataclass(frozen=True)
class Program:
    """A material's rows in the surveillance views, and the curves behind them."""

    material: str
    charpy: list[Record]
    charpy_tests: list[Record]
    t0: list[Record]
    specimens: list[Record]
    shifts: list[Record]
    factors: Record | None
    components: list[Record]


def program_of(connection: Connection, material: str) -> Program:
    """Conditions come in order of fluence. Call it inside `snapshot`."""
    name = find_material(connection, material)["name"]

    def rows(view: str, order: str = "material") -> list[Record]:
        return rows_of(connection, view, name, order, by="material")

    shifts = rows("surveillance", "fluence_n_cm2, condition, orientation")
    rank = {shift["condition"]: i for i, shift in enumerate(shifts)}

    def by_fluence(view: str, order: str = "condition, orientation") -> list[Record]:
        return sorted(rows(view, order), key=lambda row: rank.get(row["condition"], -1))

    return Program(
        name,
        by_fluence("charpy"),
        by_fluence("charpy_tests", "condition, orientation, specimen"),
        by_fluence("t0"),
        rows("specimens"),
        shifts,
        next(iter(rows("chemistry_factors")), None),
        rows("components", "plant, efpy, component"),
    )


def method_versions(connection: Connection, material_id: int) -> list[Record]:
    """Each analysis that has results for a material, with their method's versions and the latest one's time."""
    query = """
        SELECT t.analysis, string_agg(DISTINCT r.method_version::text, ', ') AS method_version,
            max(r.computed_at) AS computed_at
        FROM derived.targets t JOIN derived.results r ON r.id = t.result_id
        WHERE t.material_id = %s GROUP BY t.analysis
    """
    return records(connection, query, [material_id])
