from tests.mechanics.jq.test_transfer import transfer
from toughdb.mechanics.jq.transfer import Distance, forecast
from toughdb.plots.canvas import render
from toughdb.plots.predict import prediction_plot


def test_readings_differ_by_marker_and_a_range_stands_at_its_middle():
    readings = [Distance("A", "c", 100, 300, 250), Distance("B", "i", 400, None, 350)]
    axes = prediction_plot(forecast(transfer(-80)), None, readings, "M").axes[3]
    certain, uncertain, _ = axes.lines
    assert (certain.get_label(), certain.get_xydata().tolist()) == ("Certain", [[250, 200]])
    assert certain.get_marker() != uncertain.get_marker()


def test_every_code_of_a_laboratory_has_its_own_look_and_its_meaning():
    readings = [Distance("A", str(n), 100, None, 250, f"kind {n}, $x^$") for n in range(9)]
    figure = prediction_plot(forecast(transfer(-80)), None, readings, "M")
    *lines, _ = figure.axes[3].lines
    assert len({(line.get_marker(), line.get_color()) for line in lines}) == 9
    assert "Code 8: kind 8, $x^$" in render(figure, "svg").decode()
