from toughdb.mechanics.transition.planning import Campaign, plan_tests
from toughdb.plots.plan import plan_plot


def test_the_plan_is_marked_on_both_curves_of_least_n():
    by_offset, _, by_band = plan_plot(plan_tests(Campaign(-60, lambda _: 500.0), -60), "M").axes
    marks = [line for axes in (by_offset, by_band) for line in axes.lines if line.get_label() == "The plan"]
    assert [mark.get_xydata().tolist() for mark in marks] == [[[0, 10]], [[10, 10]]]
