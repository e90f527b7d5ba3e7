import numpy as np
import pytest
from pytest import approx

from toughdb.mechanics.transition.confidence import (
    least_tests,
    multi_temperature_confidence,
    single_temperature_confidence,
)


def simulate_thesis(n, offset_c, band_c):
    """Steps 1 to 4 of §5.2 of Miranda's thesis, with its 30,000 sets."""
    k0 = 20 + (10 + 70 * np.exp(0.019 * offset_c)) / 0.9124
    k = 20 + (k0 - 20) * (-np.log(1 - np.random.default_rng(0).random((30_000, n)))) ** 0.25
    median = 20 + 0.9124 * (((k - 20) ** 4).sum(axis=1) / (n - 0.3068)) ** 0.25
    estimate = np.log(np.maximum(median - 30, 1e-9) / 70) / 0.019
    return np.mean(abs(estimate - offset_c) <= band_c)


def brute_force(temperatures, limits, band_c, sets=30_000):
    """Draw and censor whole data sets with a true T0 of 0 °C, and solve each for T0 by bisection."""
    t, limit = np.array(temperatures, dtype=float), np.array([k or np.inf for k in limits])
    k = 20 + (11 + 77 * np.exp(0.019 * t)) * np.random.default_rng(0).weibull(4, (sets, len(t)))
    levels = np.unique(t)
    at_level = (t[:, None] == levels).astype(float)
    counts, powers = (k <= limit) @ at_level, np.maximum(np.minimum(k, limit) - 20, 0) ** 4 @ at_level
    t0_c, step = np.zeros((sets, 1)), 100.0
    for _ in range(14):
        e = np.exp(0.019 * (levels - t0_c))
        scale = 11 + 77 * e
        t0_c += step * np.sign((e / scale * (counts - powers / (scale * scale) ** 2)).sum(1, keepdims=True))
        step /= 2
    return np.mean(abs(t0_c) <= band_c)


@pytest.mark.parametrize("n", [1, 3, 6, 14])
@pytest.mark.parametrize(("offset_c", "band_c"), [(-100, 10), (-50, 10), (0, 10), (75, 10), (-25, 5)])
def test_the_closed_form_agrees_with_the_thesis_simulation(n, offset_c, band_c):
    expected = simulate_thesis(n, offset_c, band_c)
    assert single_temperature_confidence(n, offset_c, band_c) == approx(expected, abs=0.01)


@pytest.mark.parametrize("offset_c", [-100, -25, 0, 50])
@pytest.mark.parametrize("target", [0.7, 0.95, 0.999])
def test_least_tests_is_the_first_count_that_is_enough(target, offset_c):
    enough = (n for n in range(1000) if single_temperature_confidence(n, offset_c) >= target)
    assert least_tests(target, offset_c) == next(enough)


def test_no_number_of_tests_helps_on_the_lower_shelf():
    assert least_tests(0.95, -600) is None


def test_certainty_is_never_offered():
    assert single_temperature_confidence(500, 0) == 0.999
    assert multi_temperature_confidence([0] * 500, [None] * 500, 0) == 0.999
    assert multi_temperature_confidence([0] * 50, [None] * 50, 0, band_c=300) == 0.999
    with pytest.raises(ValueError, match="confidence"):
        least_tests(1, 0)


@pytest.mark.parametrize(
    ("temperatures", "limits", "band_c"),
    [
        ([0], [None], 10),
        ([0], [95], 10),
        ([-45, 40], [None, 120], 10),
        ([20, 20, 20], [100, 105, 110], 10),
        ([-25] * 5 + [10] * 5, [None] * 10, 10),
        ([-50, -50, -20, 0, 0, 30, 50], [110, 200, 90, 15, 130, 140, 115], 10),
        ([-50, -30, 0, 30], [110] * 4, 2),
        ([-50, -30, 0, 30], [110] * 4, 30),
        ([45] * 6, [110] * 6, 10),
        ([35] * 9, [160] * 9, 10),
        # Here sets with one uncensored test lie right at the band's edge.
        ([0] * 20, [69.4] * 20, 10),
        ([0] * 50, [48.0] * 50, 10),
    ],
)
def test_several_temperatures_agree_with_brute_force(temperatures, limits, band_c):
    expected = brute_force(temperatures, limits, band_c)
    assert multi_temperature_confidence(temperatures, limits, 0, band_c) == approx(expected, abs=0.01)


def test_no_test_that_can_cleave_means_no_confidence():
    assert multi_temperature_confidence([], [], 0) == 0
    assert multi_temperature_confidence([0, 10], [20, 5], 0) == 0
