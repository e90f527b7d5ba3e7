from tests.mechanics.jq.test_transfer import transfer
from toughdb.mechanics.jq.transfer import Distance, forecast
from toughdb.plots.predict import prediction_plot


def test_readings_differ_by_marker_and_a_range_stands_at_its_middle():
    readings = [Distance("A", "c", 100, 300, 250), Distance("B", "i", 400, None, 350)]
    axes = prediction_plot(forecast(transfer(-80)), None, readings, "M").axes[3]
    certain, uncertain, _ = axes.lines
    assert (certain.get_label(), certain.get_xydata().tolist()) == ("Certain", [[250, 200]])
    assert certain.get_marker() != uncertain.get_marker()
