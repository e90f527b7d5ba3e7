"""The cleavage stress by each method, and the theoretical distance beside each reading."""

from collections.abc import Sequence

from toughdb.db.connection import Connection
from toughdb.db.models.toughness import cleavage_results, reading_results
from toughdb.mechanics.jq.cleavage.stress import Reading, cleavage_stress
from toughdb.mechanics.transition.t0 import estimate_t0
from toughdb.mechanics.warnings import WarningCode
from toughdb.recompute.analysis import Analysis, Rows, Target, row
from toughdb.recompute.inputs import TESTS_OF_DATA_SETS, DataSetRows, Row, grouped, load_data_sets

_READINGS = f"""
    SELECT d.id, r.id, r.specimen_id, r.rwl_um, r.rwl_max_um, r.code
    FROM {TESTS_OF_DATA_SETS} JOIN lab.readings r ON r.specimen_id = s.id
    WHERE d.id = ANY(%s) AND r.withdrawn_reason IS NULL ORDER BY r.id
"""

Inputs = tuple[DataSetRows, Sequence[Row]]


def load(connection: Connection, targets: Sequence[Target]) -> list[Inputs]:
    readings = grouped(connection, _READINGS, (t.subject_id for t in targets))
    data_sets = load_data_sets(connection, targets)
    return [(data, readings[t.subject_id]) for t, data in zip(targets, data_sets, strict=True)]


def readings_of(inputs: Inputs) -> list[Reading]:
    data, readings = inputs
    position = {specimen_id: i for i, specimen_id in enumerate(data.specimen_ids())}
    return [Reading(position[specimen_id], *values) for _, specimen_id, *values in readings]


def _compute(inputs: Inputs) -> Rows:
    data, readings = inputs
    if not data.rows:
        return {}
    tests, material = data.tests(), data.properties.resolve()
    result = cleavage_stress(tests, material, readings_of(inputs), t0_c=estimate_t0(tests, material).t0_c)
    estimates = [row(cleavage_results, estimate) for estimate in result.estimates]
    return {
        cleavage_results: estimates or [row(cleavage_results, warnings=(WarningCode.NO_USABLE_TESTS,))],
        reading_results: [
            row(reading_results, distance, reading_id=reading[0])
            for reading, distance in zip(readings, result.distances, strict=True)
        ],
    }


ANALYSIS = Analysis("cleavage_stress", 1, load, _compute)
