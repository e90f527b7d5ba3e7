"""Censoring, T0 and its confidence, from all temperatures and by group."""

from toughdb.db.models.toughness import group_results, specimen_results, t0_results
from toughdb.mechanics.transition.e1921_97 import t0_by_temperature
from toughdb.mechanics.transition.t0 import estimate_t0
from toughdb.mechanics.warnings import WarningCode
from toughdb.recompute.analysis import Analysis, Rows, row
from toughdb.recompute.inputs import TESTS_OF_DATA_SETS, DataSetRows, load_data_sets
from toughdb.recompute.unread_irradiation import minding_unread_cells


def _compute(data: DataSetRows) -> Rows:
    if not data.rows:
        return {}
    tests, material = data.tests(), data.properties.resolve()
    result = estimate_t0(tests, material)
    groups = [row(group_results, group) for group in t0_by_temperature(tests, material)]
    return {
        t0_results: [row(t0_results, result)],
        specimen_results: [
            row(specimen_results, specimen, specimen_id=specimen_id)
            for specimen_id, specimen in zip(data.specimen_ids(), result.specimens, strict=True)
        ],
        group_results: groups or [row(group_results, warnings=(WarningCode.NO_USABLE_TESTS,))],
    }


ANALYSIS = minding_unread_cells(Analysis("t0", 1, load_data_sets, _compute), TESTS_OF_DATA_SETS)
