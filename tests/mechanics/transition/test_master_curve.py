import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from toughdb.mechanics.transition.master_curve import kjc_bound, kjc_median, size_adjusted, solve_t0


def log_likelihood(observations, t0_c):
    """Of a censored Weibull distribution, for an array of T0, without its constant terms."""
    t, k, uncensored = np.array(observations, dtype=float).T
    scale = 11 + 77 * np.exp(0.019 * (t - t0_c[:, None]))
    return (-4 * uncensored * np.log(scale) - (np.maximum(k - 20, 0) / scale) ** 4).sum(axis=1)


def likelihood_residual(observations, t0_c):
    """The left side of equation 2.19 in Miranda (1999)."""
    t, k, uncensored = np.array(observations, dtype=float).T
    e = np.exp(0.019 * (t - t0_c))
    return (uncensored * e / (11 + 77 * e) - (k - 20) ** 4 * e / (11 + 77 * e) ** 5).sum()


def test_curves_take_arrays():
    temperatures = np.array([-100.0, -60.0, 0.0])
    assert kjc_median(temperatures, -60) == approx([kjc_median(t, -60) for t in temperatures.tolist()])
    assert kjc_bound(temperatures, -60, 0.5) == approx(kjc_median(temperatures, -60), rel=0.005)
    assert size_adjusted(np.array([10.0, 120.0]), 25.4 * 16) == approx([10, 220])


def test_size_adjustment_can_be_undone():
    assert size_adjusted(size_adjusted(150, 10), 25.4, 10) == approx(150)


@pytest.mark.parametrize("probability", [0, 1, 5])
def test_a_bound_needs_a_fraction(probability):
    with pytest.raises(ValueError, match="probability"):
        kjc_bound(0, 0, probability)


@given(st.lists(st.tuples(st.floats(-150, 50), st.floats(35, 500), st.booleans()), min_size=1, max_size=12))
def test_the_solution_is_the_most_likely_t0(observations):
    t0_c = solve_t0(observations)
    assert (t0_c is not None) == any(uncensored for _, _, uncensored in observations)
    if t0_c is not None:
        assert likelihood_residual(observations, t0_c) == approx(0, abs=1e-8)
        best = log_likelihood(observations, np.arange(-400.0, 400.0)).max()
        assert log_likelihood(observations, np.array([t0_c]))[0] >= best - 1e-9
