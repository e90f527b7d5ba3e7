from statistics import median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toughdb.mechanics.transition.censoring import kjc_from_jc
from toughdb.mechanics.transition.e1921_97 import weibull_ranks
from toughdb.mechanics.transition.jc_distribution import master_curve_jc, ranked_jc, tail_jc

VALUES = st.lists(st.floats(1, 1000), min_size=1, max_size=20)


@given(VALUES)
def test_the_fiftieth_percentile_is_the_median(values):
    assert ranked_jc(values, 0.5) == pytest.approx(median(values))


@given(VALUES)
def test_the_tails_start_at_the_extremes_and_lead_outwards(values):
    ranks = weibull_ranks(len(values))
    assert tail_jc(values, ranks[0], 200, 0.3) == pytest.approx(min(values))
    assert tail_jc(values, ranks[-1], 200, 0.3) == pytest.approx(max(values))
    assert tail_jc(values, 0.01, 200, 0.3) <= min(values) * (1 + 1e-9)
    assert tail_jc(values, 0.99, 200, 0.3) >= max(values) * (1 - 1e-9)


def test_sixteen_times_the_thickness_halves_the_toughness_above_the_threshold():
    thin, thick = (kjc_from_jc(master_curve_jc(0, 0, 0.5, b, 200, 0.3), 200, 0.3) - 20 for b in (10, 160))
    assert thin == pytest.approx(2 * thick)
