"""Loading what is stored about the steel around a flaw, for stored cases and for the commands alike."""

from dataclasses import replace

from toughdb.db.connection import Connection, scalar
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.mechanics.flaws.stored import StoredHardening, StoredSteel, StoredT0, most_embrittled
from toughdb.mechanics.flaws.true_curve import true_curve
from toughdb.mechanics.tensile import DOUBTS
from toughdb.mechanics.warnings import WarningCode
from toughdb.recompute.inputs import properties_of

_CONDITIONS = "SELECT name, id FROM derived.live_conditions WHERE material_id = %s ORDER BY id"

_DATA_SETS = """
    SELECT d.id, c.name, d.orientation, r.t0_c, r.t0_screened_c, r.valid, r.homogeneous
    FROM lab.conditions c JOIN lab.data_sets d ON d.condition_id = c.id
    JOIN derived.targets a ON a.subject_id = d.id AND a.analysis = 't0'
    JOIN derived.t0_results r ON r.result_id = a.result_id
    WHERE c.material_id = %s AND r.n_tested > 0 ORDER BY c.name COLLATE "C", d.orientation COLLATE "C"
"""

# Against the highest of the condition's own, since a capsule's orientations may differ a little.
_HIGHER_FLUENCE = """
    WITH fluences AS (
        SELECT c.name, i.fluence_n_cm2 FROM lab.conditions c JOIN lab.irradiations i ON i.condition_id = c.id
        WHERE c.material_id = %(material)s AND i.withdrawn_reason IS NULL
        UNION ALL
        SELECT NULL, fluence_n_cm2 FROM lab.components WHERE material_id = %(material)s AND withdrawn_reason IS NULL
    )
    SELECT max(fluence_n_cm2) > coalesce(max(fluence_n_cm2) FILTER (WHERE name = %(condition)s), 0) FROM fluences
"""

# Many capsules hold Charpy specimens alone. They show embrittlement that no T0 reflects.
_WITH_SHIFTS = """
    SELECT ARRAY(
        SELECT name FROM lab.conditions c WHERE material_id = %s AND name <> 'unirradiated' AND EXISTS (
            SELECT FROM lab.charpy_tests WHERE condition_id = c.id AND withdrawn_reason IS NULL
            UNION ALL
            SELECT FROM lab.irradiations
            WHERE condition_id = c.id AND withdrawn_reason IS NULL AND reported_t41j_shift_c IS NOT NULL
        )
    )
"""

# Of tests equally near, a complete one comes first, and then the one that hardens least.
_HARDENING = """
    SELECT r.result_id, t.specimen, t.temperature_c, r.plateau, r.etm_n, r.swift_n, r.swift_epsilon0
    FROM lab.tensile_tests t
    JOIN derived.targets a ON a.subject_id = t.id AND a.analysis = 'tensile'
    JOIN derived.tensile_results r ON r.result_id = a.result_id
    WHERE t.condition_id = %s AND t.withdrawn_reason IS NULL AND t.temperature_c IS NOT NULL
      AND r.strain_source = 'extensometer' AND r.rp02_mpa IS NOT NULL AND NOT r.warnings && %s
    ORDER BY abs(t.temperature_c - %s), r.etm_n NULLS LAST, t.specimen COLLATE "C"
"""
_TRACE = """
    SELECT trace_strain, trace_stress_mpa, rp02_mpa, modulus_gpa, ag_pct FROM derived.tensile_results
    WHERE result_id = %s
"""
_STALE = "SELECT EXISTS (SELECT FROM derived.queue WHERE material_id = %s AND analysis IN ('t0', 'tensile'))"


def conditions_of(connection: Connection, material_id: int) -> dict[str, int]:
    """The ids of those that have something live, by name."""
    return dict(connection.execute(_CONDITIONS, [material_id]).fetchall())


def is_stale(connection: Connection, material_id: int) -> bool:
    return bool(scalar(connection, _STALE, [material_id]))


def load_steel(
    connection: Connection,
    material_id: int,
    condition: str | None,
    orientation: str | None,
    temperature_c: float,
) -> StoredSteel | None:
    """None where the material has no such condition. The orientation `unknown` finds data sets with none.

    What is not named is taken from the data set with the highest T0. With no T0 at all, the condition is the
    material's only one, else unirradiated.
    """
    conditions = conditions_of(connection, material_id)
    spellings = {name_key(name): name for name in conditions}
    if condition and name_key(condition) not in spellings:
        return None
    stored = [StoredT0(*found) for found in connection.execute(_DATA_SETS, [material_id])]
    in_condition = [data_set for data_set in stored if _matches(condition, data_set.condition)]
    data_sets = [data_set for data_set in in_condition if _matches(orientation, data_set.orientation)]
    t0 = most_embrittled(data_sets)
    if condition:
        name = spellings[name_key(condition)]
    elif t0:
        name = t0.condition
    else:
        name = next(iter(conditions)) if len(conditions) == 1 else UNIRRADIATED
    (properties,) = properties_of(connection, [(material_id, conditions.get(name))])
    ranked = sum(data_set.t0_c is not None for data_set in data_sets)
    capsules = set() if condition else set(scalar(connection, _WITH_SHIFTS, [material_id]))
    unranked = capsules - {data_set.condition for data_set in data_sets}
    doubts = {
        WarningCode.FLAW_DATA_SET_WITHOUT_T0: ranked < len(data_sets) or unranked,
        WarningCode.FLAW_OTHER_ORIENTATION: most_embrittled([*data_sets, *in_condition]) != t0,
        WarningCode.FLAW_HIGHER_FLUENCE: not condition
        and scalar(connection, _HIGHER_FLUENCE, {"material": material_id, "condition": name}),
    }
    return StoredSteel(
        name,
        properties.resolve(),
        _load_hardening(connection, conditions.get(name), temperature_c),
        t0,
        rivals=max(ranked - 1, 0),
        t0_warnings=tuple(code for code, applies in doubts.items() if applies),
    )


def _matches(wanted: str | None, name: str | None) -> bool:
    return not wanted or name_key(wanted) == name_key(name or "unknown")


def _load_hardening(
    connection: Connection, condition_id: int | None, temperature_c: float
) -> tuple[StoredHardening, ...]:
    """Only the nearest test brings its curve, since curves are long."""
    doubts = [code.value for code in DOUBTS["rp02_mpa"]]
    tests = connection.execute(_HARDENING, [condition_id, doubts, temperature_c]).fetchall()
    if not tests:
        return ()
    (trace,) = connection.execute(_TRACE, [tests[0][0]], binary=True).fetchall()
    nearest, *others = (StoredHardening(*test[1:]) for test in tests)
    return replace(nearest, true_curve=true_curve(*trace)), *others
