import math

import pytest
from pytest import approx

from tests.mechanics.builders import STEEL, compact
from toughdb.mechanics.transition.censoring import EXCLUSION_REASONS, assess
from toughdb.mechanics.warnings import WarningCode as W

LIMIT = math.sqrt(200e3 * 0.0254 * 500 / (30 * 0.91))


def one(test, **options):
    return assess([test], STEEL, **options)[0]


def test_jc_comes_before_a_reported_kjc():
    test = compact(100, jc_kj_m2=50)
    assert one(test).kjc_mpa_sqrt_m == approx(100 / math.sqrt(0.91))
    assert one(test, edition_1997=True).kjc_mpa_sqrt_m == approx(100)


@pytest.mark.parametrize(("kjc", "warned"), [(96, True), (98, False), (107, False), (109, True)])
def test_a_kjc_must_fit_plane_stress_or_plane_strain(kjc, warned):
    assert (W.J_K_MISMATCH in one(compact(kjc, jc_kj_m2=50)).warnings) == warned


@pytest.mark.parametrize(
    ("test", "censoring", "value"),
    [
        (compact(300), None, 300),
        (compact(300, outcome="pop-in"), None, 300),
        (compact(310), "limit", LIMIT),
        (compact(150, outcome="no-cleavage"), "no-cleavage", 150),
        (compact(400, outcome="no-cleavage", crack_growth_mm=3), "no-cleavage", LIMIT),
        (compact(150, crack_growth_mm=1.0), None, 150),
        (compact(400, crack_growth_mm=1.01), "crack-growth", LIMIT),
        (compact(90, width_mm=10, crack_growth_mm=0.25), None, 90),
        (compact(90, width_mm=10, crack_growth_mm=0.26), "crack-growth", 90),
    ],
)
def test_censoring(test, censoring, value):
    assert (one(test).censoring, one(test).censored_mpa_sqrt_m) == (censoring, approx(value))


def test_the_1997_edition_has_no_cap_of_one_millimetre():
    assert one(compact(crack_growth_mm=1.2), edition_1997=True).censoring is None
    assert one(compact(crack_growth_mm=1.3), edition_1997=True).censoring == "crack-growth"


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"withdrawn": True}, "withdrawn"),
        ({"outcome": "aborted"}, "aborted"),
        ({"geometry": "M(T)"}, "geometry"),
        ({"a_over_w": 0.39}, "shallow-crack"),
        ({"a_over_w": 0.71}, "deep-crack"),
        ({"loading_rate_mpa_sqrt_m_s": 2.1}, "loading-rate"),
        ({"width_mm": None}, "incomplete"),
        ({"jc_kj_m2": -1}, "impossible-values"),
        ({"jc_kj_m2": 1e308}, "impossible-values"),
        ({"temperature_c": math.nan}, "impossible-values"),
        ({"a_over_w": 0.4, "loading_rate_mpa_sqrt_m_s": 2}, None),
        ({"a_over_w": 17.78 / 25.4}, None),
    ],
)
def test_exclusions(changes, reason):
    result = one(compact(**changes))
    assert (result if isinstance(result, str) else result.reason) == reason
    assert reason is None or reason in EXCLUSION_REASONS


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"a_over_w": 0.56}, W.CRACK_LENGTH_OFF_RANGE),
        ({"yield_mpa": 830}, W.YIELD_OUT_OF_RANGE),
        ({"yield_mpa": 270}, W.YIELD_OUT_OF_RANGE),
        ({"kjc": 20}, W.KJC_BELOW_THRESHOLD),
    ],
)
def test_warnings(changes, warning):
    assert one(compact(**changes)).warnings == (warning,)
