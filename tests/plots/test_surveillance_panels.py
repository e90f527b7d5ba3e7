"""Which panels the surveillance plot has."""

from toughdb.db.queries.lookup import Program
from toughdb.plots.surveillance import surveillance_plot


def test_shifts_without_a_fluence_get_no_empty_panel():
    fit = {"data_set_id": 1, "condition": "cap", "orientation": None}
    fit |= {"midpoint_c": None, "t41j_c": None, "stale": False}
    program = Program("M", [fit], [], [], [], [{"fluence_n_cm2": None, "stale": False}], None, [])
    assert [axes.get_ylabel() for axes in surveillance_plot(program).axes] == ["Absorbed energy (J)"]
