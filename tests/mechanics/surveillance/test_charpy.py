import math
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.paths import shared
from toughdb.mechanics import CharpyTest, WarningCode, fit_charpy
from toughdb.mechanics.surveillance.tanh import TanhCurve

TEMPERATURES = np.array([-90.0, -60, -45, -30, -20, -10, 0, 15, 30, 55, 100, 140])
CURVE = TanhCurve(2.7, 150, 0, 35)


def on_curve(curve=CURVE, temperatures=TEMPERATURES):
    return [CharpyTest(t, e) for t, e in zip(temperatures, curve.at(np.array(temperatures)), strict=True)]


def test_published_curves():
    points = pd.read_csv(shared("charpy/charpy.csv")).groupby(["material", "condition"])
    for expected in pd.read_csv(shared("charpy/expected.csv")).itertuples():
        rows = points.get_group((expected.material, expected.condition)).itertuples()
        result = fit_charpy(CharpyTest(row.temperature_c, row.energy_j) for row in rows)
        assert result.n_tested == expected.n
        for name in ("t41j_c", "midpoint_c", "half_width_c", "upper_shelf_j"):
            assert getattr(result, name) == approx(getattr(expected, name), abs=0.05), (expected, name)


@given(st.floats(80, 350), st.floats(-30, 30), st.floats(20, 50))
def test_a_known_curve_is_recovered(upper, midpoint, width):
    curve = TanhCurve(2.7, upper, midpoint, width)
    result = fit_charpy(on_curve(curve, [-150, *TEMPERATURES]))
    assert (result.t28j_c, result.t41j_c, result.t68j_c) == approx(
        [curve.temperature_at(j) for j in (28, 41, 68)], abs=0.01
    )
    assert (result.upper_shelf_j, result.upper_shelf_from, result.warnings) == (approx(upper), "fit", ())


@pytest.mark.parametrize("with_shear", [False, True])
def test_the_sd_matches_the_scatter_of_repeated_curves(with_shear):
    rng, results = np.random.default_rng(1), []
    shear = 100 * CURVE.share(TEMPERATURES) if with_shear else [None] * len(TEMPERATURES)
    for _ in range(150):
        energies = np.abs(CURVE.at(TEMPERATURES + rng.normal(0, 5, 12)) + rng.normal(0, 4, 12))
        results.append(
            fit_charpy(
                CharpyTest(t, e, None, s) for t, e, s in zip(TEMPERATURES, energies, shear, strict=True)
            )
        )
    stated = np.sqrt(np.mean([r.t41j_sd_c**2 for r in results]))
    assert 0.85 < stated / np.std([r.t41j_c for r in results]) < 1.4


def test_fully_ductile_tests_fix_the_shelf_and_the_other_indices_are_fitted():
    expansion, shear = TanhCurve(0, 2.2, -5, 35), TanhCurve(0, 100, 8, 30)
    energies = CURVE.at(TEMPERATURES) + np.where(TEMPERATURES == 140, 20, 0)
    columns = TEMPERATURES, energies, expansion.at(TEMPERATURES), shear.at(TEMPERATURES)
    result = fit_charpy(CharpyTest(*values) for values in zip(*columns, strict=True))
    assert (result.upper_shelf_j, result.upper_shelf_from) == (approx(energies[-3:].mean()), "shear")
    assert (result.t_expansion_c, result.t_shear_c) == approx((expansion.temperature_at(0.89), 8), abs=0.01)


@pytest.mark.parametrize(
    ("tests", "code", "absent"),
    [
        ([], "charpy-no-fit", "t41j_c"),
        (on_curve()[4:7], "charpy-no-fit", "t41j_c"),
        ([CharpyTest(t, 200 - e) for t, e, *_ in map(astuple, on_curve())], "charpy-no-fit", "t41j_c"),
        ([CharpyTest(t, 150) for t in TEMPERATURES], "charpy-no-fit", "t41j_c"),
        (on_curve()[:8], "charpy-no-upper-shelf", "upper_shelf_j"),
        (on_curve(TanhCurve(2.7, 38, 0, 35)), "charpy-index-not-reached", "t41j_c"),
        (on_curve()[6:], "charpy-index-not-bracketed", "t41j_c"),
        (on_curve(temperatures=[-150, -130, -110, 100, 120, 140]), "charpy-transition-unresolved", "t41j_c"),
    ],
)
def test_what_the_tests_cannot_give_is_not_invented(tests, code, absent):
    result = fit_charpy(tests)
    assert WarningCode(code) in result.warnings
    assert getattr(result, absent) is None


TESTS = st.builds(
    CharpyTest,
    st.floats(-200, 400),
    st.floats(0, 400),
    st.none() | st.floats(0, 3),
    st.none() | st.floats(0, 100),
)


@pytest.mark.filterwarnings("error")
@given(st.lists(TESTS, max_size=12))
def test_any_tests_give_a_finite_result_whatever_their_order(tests):
    result = fit_charpy(tests)
    assert result == fit_charpy(tests[::-1])
    assert all(math.isfinite(value) for value in astuple(result) if isinstance(value, float))
    assert result.warnings or None not in (result.t41j_c, result.upper_shelf_j)


def noisy_fits(temperatures):
    rng, t = np.random.default_rng(2), np.array(temperatures, float)
    energies = CURVE.at(t + rng.normal(0, 9, (30, len(t)))) * rng.normal(1, 0.06, (30, len(t)))
    return [fit_charpy(map(CharpyTest, t, row)) for row in energies]


@pytest.mark.parametrize("temperatures", [TEMPERATURES, np.repeat([-75, -35, 0, 40, 105], 3)])
def test_ordinary_noisy_curves_get_their_values(temperatures):
    for result in noisy_fits(temperatures):
        assert result.t41j_c == approx(CURVE.temperature_at(41), abs=15)
        assert result.upper_shelf_j == approx(150, rel=0.15)


@pytest.mark.parametrize(
    ("temperatures", "name"),
    [(np.linspace(-90, 15, 10), "upper_shelf_j"), ([-105, -90, -70, -70, 70, 90, 105, 140], "t41j_c")],
)
def test_scatter_seldom_passes_for_a_shelf_or_a_transition(temperatures, name):
    assert sum(getattr(result, name) is not None for result in noisy_fits(temperatures)) <= 2
