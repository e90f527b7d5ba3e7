"""Mixed changes at random: no result may change unless it was shown as stale."""

import random
from collections import Counter

import numpy as np
import pandas as pd
import psycopg

from tests.samples import properties, tensile_curve, toughness
from toughdb.ingest.inputs import gather
from toughdb.ingest.store import store
from toughdb.mechanics.surveillance.tanh import TanhCurve
from toughdb.readers.reading import ReadOptions
from toughdb.recompute.drain import drain
from toughdb.recompute.verify import queue_outdated

MATERIALS = ("A", "B")
CONDITIONS = ("unirradiated", "unirradiated", "U", "V", "W")
ORIENTATIONS = (None, "T-L", "T-L", "L-T")
FLAW = {"geometry": "C(T)", "thickness_mm": 25.4, "width_mm": 50.8, "crack_length_mm": 25.4, "force_n": 2e4}
FLAW |= {"temperature_c": -40.0, "allow_invalid_t0": "yes"}
TURNED = "orientation = CASE orientation WHEN 'T-L' THEN 'L-T' WHEN 'L-T' THEN NULL ELSE 'T-L' END"

EDITS = {
    "materials": [
        "product_form = CASE product_form WHEN 'weld' THEN 'plate' ELSE 'weld' END",
        "rt_ndt_c = 5",
    ],
    "chemistry": ["weight_pct = weight_pct * 1.1", "less_than = NOT less_than"],
    "properties": ["yield_mpa = yield_mpa * 0.9", "temperature_c = temperature_c + 3"],
    "toughness_tests": ["kjc_mpa_sqrt_m = kjc_mpa_sqrt_m * 0.7", TURNED],
    "readings": ["rwl_um = rwl_um + 7", "code = 'i'"],
    "tensile_tests": ["rp02_mpa = 470", "temperature_c = NULL", "temperature_c = -45", TURNED],
    "tensile_curves": ["stress_mpa = ARRAY(SELECT s * 1.05 FROM unnest(stress_mpa) s)"],
    "charpy_tests": ["energy_j = energy_j * 0.8", TURNED],
    "irradiations": ["fluence_n_cm2 = fluence_n_cm2 * 1.7", "reported_t41j_shift_c = -4", TURNED],
    "components": [
        "fluence_n_cm2 = fluence_n_cm2 * 0.2",
        "credible = 'yes'",
        "plant = 'Q'",
        "efpy = efpy + 8",
    ],
    "flaws": ["force_n = force_n * 1.1", "condition = NULL", "condition = 'X'", TURNED],
}
WITHDRAWAL = "withdrawn_reason = CASE WHEN withdrawn_reason IS NULL THEN 'doubtful' END"
KEYS = {"toughness_tests": "specimen_id", "tensile_curves": "test_id"}
INSERTS = (
    "SELECT lab.condition_id(%(material)s, 'X')",
    "INSERT INTO lab.readings (specimen_id, rwl_um, code)"
    " SELECT specimen_id, %(n)s, 'c' FROM lab.toughness_tests ORDER BY specimen_id * %(n)s %% 11, 1 LIMIT 2",
    "INSERT INTO lab.tensile_tests (condition_id, specimen, temperature_c, rp02_mpa, rm_mpa)"
    " VALUES (lab.condition_id(%(material)s, %(condition)s), 'V' || %(n)s, -50, 400 + %(n)s %% 200, 750)",
    "INSERT INTO lab.charpy_tests (condition_id, orientation, specimen, temperature_c, energy_j)"
    " VALUES (lab.condition_id(%(material)s, %(condition)s), %(orientation)s, 'V' || %(n)s, 10, 45)",
    "INSERT INTO lab.toughness_tests"
    " (specimen_id, orientation, thickness_mm, width_mm, a_over_w, temperature_c, kjc_mpa_sqrt_m) VALUES"
    " (lab.specimen_id(%(material)s, 'V' || %(n)s, 'C(T)', %(condition)s), %(orientation)s, 25, 50, 0.5, -50, 70)",
)


def tables(rng, step, material, condition, orientation):
    """One table of each kind."""
    shift = 0 if condition == "unirradiated" else rng.uniform(-5, 70)
    place = {"condition": condition, "orientation": orientation}
    temperatures = np.array([-70.0, -40, -20, 0, 20, 40, 80, 140]) + shift
    charpy = {"specimen": [f"C{step}-{i}" for i in range(8)], "temperature_c": temperatures}
    charpy["energy_j"] = TanhCurve(2.7, 150, shift, 35).at(temperatures) * [
        rng.uniform(0.9, 1.1) for _ in range(8)
    ]
    steel = {"product_form": "weld", "cu_pct": rng.uniform(0, 0.3), "ni_pct": 0.6, "rt_ndt_c": -20.0}
    capsule = {"condition": condition.replace("unirradiated", "Z"), "fluence_n_cm2": rng.uniform(1, 5) * 1e19}
    capsule |= {"orientation": orientation, "reported_t41j_shift_c": rng.choice([None, shift])}
    part = {
        "plant": "P",
        "component": f"part {step}",
        "efpy": 32.0,
        "fluence_n_cm2": rng.uniform(1, 9) * 1e19,
    }
    flaw = {"flaw": f"F{step}", "condition": rng.choice([None, None, condition, "X"]), **FLAW}
    values = [rng.uniform(60, 140) for _ in range(rng.choice([2, 7, 12]))]
    return [
        toughness(material, values, 100 * step, temperature_c=shift - 60, yield_mpa=None, **place),
        properties(material, condition=condition, yield_mpa=rng.uniform(400, 600), uts_mpa=750.0),
        tensile_curve(material, f"T{step}", rng.uniform(400, 600), points=600).assign(condition=condition),
        pd.DataFrame({"material": material, **place, **charpy}),
        *(pd.DataFrame([{"material": material, **row}]) for row in (steel, capsule, part, flaw)),
    ]


def ingest(connection, frames):
    """Store without recomputing."""
    gathered = gather([frame.dropna(axis="columns", how="all") for frame in frames], ReadOptions())
    with connection.transaction():
        store(connection, gathered, "revised")


def change(rng, step, connection):
    """Make one change, and say which."""
    place = {"material": rng.choice(MATERIALS), "condition": rng.choice(CONDITIONS)}
    place["orientation"] = rng.choice(ORIENTATIONS)
    kind = rng.random()
    if kind < 0.25:
        table = rng.choice(tables(rng, step, **place))
        ingest(connection, [table])
        return f"ingest {table.iloc[0].to_dict()}"
    if kind < 0.4:
        statement, given = rng.choice(INSERTS), place | {"n": step}
    else:
        name = rng.choice(list(EDITS))
        key, edit = KEYS.get(name, "id"), rng.choice([*EDITS[name], WITHDRAWAL])
        some = f"SELECT {key} FROM lab.{name} ORDER BY md5(({key} + %s)::text) LIMIT %s"
        statement = f"UPDATE lab.{name} SET {edit} WHERE {key} IN ({some})"
        given = [step, rng.choice([1, 1, 3, 30])]
    try:
        connection.execute(statement, given)
    except psycopg.errors.UniqueViolation:
        return "nothing"
    return f"{statement} {given}"


def shown(connection, views, condition):
    query = " UNION ALL ".join(f"SELECT '{v}' || r::text FROM reports.{v} r WHERE {condition}" for v in views)
    return Counter(row for (row,) in connection.execute(query))


def left_undone(session):
    """What is parked or out of date after a drain."""
    drain(session.connection, session.settings)
    queue_outdated(session.connection)
    return session.connection.execute("SELECT analysis, error FROM derived.queue").fetchall()


def check_changes(session, seed, steps):
    rng, connection = random.Random(seed), session.connection
    connection.execute("SET toughdb.reason = 'revised'")
    query = "SELECT table_name FROM information_schema.columns WHERE table_schema = 'reports' AND column_name = 'stale'"
    views = [view for (view,) in connection.execute(query)]
    for material, condition in (("A", "unirradiated"), ("B", "U")):
        ingest(connection, tables(rng, 0, material, condition, "T-L"))
    for step in range(1, steps + 1):
        made = change(rng, step, connection)
        current = shown(connection, views, "NOT stale")
        assert left_undone(session) == [], made
        assert not current - shown(connection, views, "true"), made


def test_mixed_changes(session):
    check_changes(session, seed=1, steps=10)


def test_a_condition_with_no_data_yet_leaves_nothing_out_of_date(session):
    flaw = pd.DataFrame([{"material": "M", "flaw": "F", "condition": "X", **FLAW}])
    ingest(session.connection, [toughness(condition="U"), flaw])
    assert left_undone(session) == []
    session.connection.execute("SELECT lab.condition_id('M', 'X'), lab.condition_id('M')")
    assert left_undone(session) == []
