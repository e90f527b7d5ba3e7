from pytest import approx

from tests.samples import toughness
from toughdb.plots.canvas import render
from toughdb.plots.master_curve import master_curve


def test_every_test_is_drawn_and_the_censored_ones_are_open(a508, sql):
    (axes,) = master_curve(sql("TABLE reports.t0")[0], sql("TABLE reports.specimens")).axes
    points = [line for line in axes.lines if line.get_linestyle() == "None"]
    assert sum(len(line.get_xdata()) for line in points) == 63
    assert sum(len(line.get_xdata()) for line in points if line.get_markerfacecolor() == "white") == 15
    (window,) = axes.patches
    assert (window.get_x(), window.get_width()) == approx((-148.2, 100), abs=0.05)


def test_a_name_is_not_read_as_a_formula(db, sql):
    db.ingest(toughness(r"$\nonsense{$ <b>"))
    svg = render(master_curve(sql("TABLE reports.t0")[0], sql("TABLE reports.specimens")), "svg").decode()
    assert "<b>" not in svg and "nonsense" in svg
