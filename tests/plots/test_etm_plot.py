"""The ETM's plot shows the numbers of its result."""

from dataclasses import asdict, replace

from pytest import approx

from tests.operations.calculations.test_etm import EVERYTHING, PANEL
from toughdb.operations.calculations.etm.assessment import etm
from toughdb.plots.etm import etm_plot


def drawn(axes):
    return {line.get_label(): line for line in axes.lines if not line.get_label().startswith("_")}


def test_each_estimate_has_its_own_dashes_and_the_points_are_the_results():
    result = etm(EVERYTHING)
    j, delta5, moved, tearing = map(drawn, etm_plot(asdict(result)).axes)
    names = ("ETM", "Turner's curve", "EPRI form", "From the displacement")
    assert len({j[name].get_linestyle() for name in names}) == len(names)
    assert j["Applied"].get_xydata()[0] == approx([520, result.applied.j_kj_m2])
    assert delta5["Critical"].get_xydata()[0] == approx([result.critical[1].force_n / 1000, 0.3])
    assert moved["Applied"].get_xydata()[0] == approx([result.applied.displacement_mm, 520])
    assert tearing["Instability"].get_xdata()[0] == result.instability.crack_growth_mm


def test_a_load_that_is_not_carried_is_marked_but_has_no_point():
    j, _ = etm_plot(asdict(etm(replace(PANEL, force_n=700_000, jc_kj_m2=1e5)))).axes
    assert {"Applied", "Critical"}.isdisjoint(drawn(j))
    assert "applied, not carried" in [text.get_text() for text in j.texts]
