"""The Charpy curve of a data set."""

from collections.abc import Sequence

from toughdb.db.connection import Connection
from toughdb.db.models.surveillance import charpy_results
from toughdb.mechanics.surveillance.charpy import CharpyTest, fit_charpy
from toughdb.recompute.analysis import Analysis, Rows, Target, row
from toughdb.recompute.inputs import Row, grouped
from toughdb.recompute.unread_irradiation import minding_unread_cells

_TESTS_OF_DATA_SETS = """
    lab.data_sets d JOIN lab.charpy_tests t
      ON t.condition_id = d.condition_id AND lab.orientation_key(t.orientation) = lab.orientation_key(d.orientation)
"""
_TESTS = f"""
    SELECT d.id, t.withdrawn_reason IS NULL, t.temperature_c, t.energy_j, t.lateral_expansion_mm, t.shear_pct
    FROM {_TESTS_OF_DATA_SETS} WHERE d.id = ANY(%s) ORDER BY t.id
"""


def _load(connection: Connection, targets: Sequence[Target]) -> list[list[Row]]:
    tests = grouped(connection, _TESTS, (t.subject_id for t in targets))
    return [tests[t.subject_id] for t in targets]


def _compute(tests: Sequence[Row]) -> Rows:
    result = fit_charpy(CharpyTest(*values) for counts, *values in tests if counts)
    return {charpy_results: [row(charpy_results, result)]} if tests else {}


ANALYSIS = minding_unread_cells(Analysis("charpy", 2, _load, _compute, batch_size=100), _TESTS_OF_DATA_SETS)
