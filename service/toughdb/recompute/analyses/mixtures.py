"""The fits for inhomogeneous steel. They are slow beside T0, so they are an analysis of their own, and run last."""

from toughdb.db.models.mixtures import mixture_results
from toughdb.mechanics.transition.mixtures import LEAST_TESTS, fit_mixtures
from toughdb.recompute.analysis import Analysis, Rows, row
from toughdb.recompute.inputs import DataSetRows, load_data_sets


def _compute(data: DataSetRows) -> Rows:
    if len(data.rows) < LEAST_TESTS:
        return {}
    return {
        mixture_results: [
            row(mixture_results, fit) for fit in fit_mixtures(data.tests(), data.properties.resolve())
        ]
    }


ANALYSIS = Analysis("mixtures", 1, load_data_sets, _compute, batch_size=4)
