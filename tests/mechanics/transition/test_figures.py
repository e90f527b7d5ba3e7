"""The constants of the T0 methods. `../figures.py` says where worked figures come from."""

import pytest
from pytest import approx

from tests.mechanics.builders import STEEL, compact, series
from tests.mechanics.figures import worked
from toughdb.mechanics.transition import e1921_97, planning
from toughdb.mechanics.transition.censoring import assess
from toughdb.mechanics.transition.confidence import (
    least_tests,
    multi_temperature_confidence,
    single_temperature_confidence,
)
from toughdb.mechanics.transition.homogeneity import sampling_sd
from toughdb.mechanics.transition.jc_distribution import master_curve_jc, tail_jc
from toughdb.mechanics.transition.master_curve import kjc_bound, kjc_median, size_adjusted
from toughdb.mechanics.transition.mixtures import fit_mixtures
from toughdb.mechanics.transition.t0 import WHOLE_WEIGHT, estimate_t0, validity_weight

PCCV = {"geometry": "PCCv", "thickness_mm": 10, "width_mm": 10}


def test_the_master_curve_and_its_size_effect():
    assert kjc_median(-20, -60) == worked(179.679335)
    assert [kjc_bound(-20, -60, p) for p in (0.01, 0.95)] == worked([75.614309, 251.08255])
    assert size_adjusted(120.0, 10) == worked(99.212108)
    assert master_curve_jc(-20, -60, 0.05, 50, 205, 0.3) == worked(36.4132921)


def test_the_tails_beyond_the_ranks():
    found = [tail_jc([40, 100, 60, 80], p, 200, 0.3) for p in (0.05, 0.95)]
    assert found == worked([25.191295, 123.729348])


def test_t0_of_small_specimens_at_three_temperatures_with_censoring():
    measured = [
        (-100, 14),
        (-100, 25),
        (-100, 33),
        (-85, 22),
        (-85, 41),
        (-85, 58),
        (-70, 37),
        (-70, 66),
        (-70, 90),
        (-70, 150),
    ]
    result = estimate_t0([compact(None, t, jc_kj_m2=jc, **PCCV) for t, jc in measured], STEEL)
    last = result.specimens[-1]
    assert (last.kjc_mpa_sqrt_m, last.kjc_limit_mpa_sqrt_m, last.kjc_1t_mpa_sqrt_m) == worked(
        (181.56826, 135.33299, 111.357693)
    )
    assert (result.t0_c, result.t0_sd_c, result.weight_sum) == worked((-66.7473186, 7.75757694, 1.19047619))
    assert (result.n_uncensored, result.valid) == (8, True)
    # Of 100,000 simulated sets, each solved for its T0, this share lay within 10 °C.
    assert result.confidence == approx(0.929, abs=0.004)


@pytest.mark.parametrize(
    ("offset_c", "weight"),
    [
        (50.01, 0),
        (50, 1 / 6),
        (-14.5, 1 / 6),
        (-14.51, 1 / 7),
        (-35.5, 1 / 7),
        (-35.51, 1 / 8),
        (-50, 1 / 8),
        (-50.01, 0),
    ],
)
def test_the_weights_and_the_window(offset_c, weight):
    """From public descriptions of E1921. The half degrees are ours."""
    assert validity_weight(offset_c) / WHOLE_WEIGHT == approx(weight)


@pytest.mark.parametrize(("median", "beta"), [(83, 18), (82.99, 18.8), (66, 18.8), (65.99, 20.1), (30, 20.1)])
def test_beta(median, beta):
    """From public descriptions of E1921."""
    assert sampling_sd(median, 4) == approx(beta / 2)


@pytest.mark.parametrize(
    ("name", "within", "beyond", "others", "finding"),
    [
        ("a_over_w", 0.4, 0.399, {}, "shallow-crack"),
        ("a_over_w", 0.7, 0.701, {}, "deep-crack"),
        ("a_over_w", 0.45, 0.449, {}, "crack-length-off-range"),
        ("a_over_w", 0.55, 0.551, {}, "crack-length-off-range"),
        ("loading_rate_mpa_sqrt_m_s", 2, 2.01, {}, "loading-rate"),
        ("yield_mpa", 275, 274.99, {}, "yield-out-of-range"),
        ("yield_mpa", 825, 825.01, {}, "yield-out-of-range"),
        ("crack_growth_mm", 1, 1.001, {}, "crack-growth"),
        ("crack_growth_mm", 0.25, 0.251, PCCV, "crack-growth"),
        ("kjc", 20.01, 20, {}, "kjc-below-threshold"),
        # 50 kJ/m² is 100 MPa√m in plane stress, and 104.83 in plane strain.
        ("kjc", 97.01, 96.99, {"jc_kj_m2": 50}, "j-k-mismatch"),
        ("kjc", 107.96, 107.98, {"jc_kj_m2": 50}, "j-k-mismatch"),
    ],
)
def test_where_a_test_is_censored_left_out_or_warned_of(name, within, beyond, others, finding):
    """From public descriptions of E1921. Crack growth is common practice, and the rest is ours."""
    found = assess([compact(**others, **{name: value}) for value in (within, beyond)], STEEL)
    assert [finding in (a.reason, a.censoring, *a.warnings) for a in found] == [False, True]


@pytest.mark.parametrize(
    ("values", "screened_c", "homogeneous", "rt_t0_c"),
    [
        # One refit raises T0 by just over 0.5 °C, so the screen goes on; then by just under, so it stops.
        ((48, 57, 94, 100, 107, 122, 151, 159), -60.2835036, False, -40.8835036),
        ((49, 65, 102, 109, 131, 135, 137, 167), -67.0245097, True, -52.8256446),
        # T0 rises by just under 1.44 β/√r in all. In the first set it rises by just over.
        ((50, 56, 57, 106, 116, 127, 149, 170), -62.6286357, True, -52.3413522),
    ],
)
def test_the_homogeneity_screen_and_rt_t0(values, screened_c, homogeneous, rt_t0_c):
    result = estimate_t0(series(values), STEEL)
    assert (result.t0_screened_c, result.rt_t0_c) == approx((screened_c, rt_t0_c), abs=1e-6)
    assert result.homogeneous is homogeneous


def test_a_group_by_the_1997_edition():
    tests = [compact(None, -90, jc_kj_m2=jc, **PCCV) for jc in (22, 31, 40, 47, 55, 68, 79, 120)]
    (group,) = e1921_97.t0_by_temperature(tests, STEEL)
    found = group.k0_mpa_sqrt_m, group.kjc_median_mpa_sqrt_m, group.kjc_median_1t_mpa_sqrt_m, group.t0_c
    assert found == worked((112.042418, 103.979503, 86.5219342, -78.7438704))
    assert group.confidence == worked(0.903577459)


def test_the_charpy_specimens_of_table_3_11():
    """Miranda (1999): the tests at −106 °C, with its limit of 140 MPa√m."""
    found = e1921_97.estimate_from_values([117.3, 112.4, 138.2, 117.7, 117.7, 82.1], [140] * 6, 10, -106)
    printed = found.k0_mpa_sqrt_m, found.kjc_median_mpa_sqrt_m, found.kjc_median_1t_mpa_sqrt_m, found.t0_c
    assert printed == approx((119.4, 110.7, 91.8, -99.4), abs=0.1)


def test_the_1997_editions_bounds_and_ranks():
    assert (e1921_97.lower_bound(-20, -60), e1921_97.upper_bound(-20, -60)) == worked((106.226841, 253.13183))
    assert e1921_97.weibull_ranks(3) == worked((0.205882353, 0.5, 0.794117647))


@pytest.mark.parametrize(
    ("least", "needed", "below"), [(84, 6, 7), (66, 7, 8), (58, 8, 9), (53, 9, 10), (50, 10, None)]
)
def test_the_tests_that_the_1997_edition_needs(least, needed, below):
    """Miranda (1999), table 3.15."""
    assert [e1921_97.required_tests(median) for median in (least, least - 0.01)] == [needed, below]


@pytest.mark.parametrize(
    ("least", "beta", "below"),
    [(83.01, 18, 18.8), (66, 18.8, 20.1), (58, 20.1, 21.4), (53, 21.4, 22.7), (49, 22.7, None)],
)
def test_the_1997_editions_margin(least, beta, below):
    """Miranda (1999), table 2.1 and equation 2.22. For four tests, 1.44/√r is 0.72."""
    assert e1921_97.margin(least, 4) == approx(0.72 * beta)
    assert e1921_97.margin(least - 0.011, 4) == (below and approx(0.72 * below))


def test_confidence_at_one_temperature():
    assert [single_temperature_confidence(*case) for case in ((6, 0), (10, -25), (8, 20, 5))] == worked(
        [0.886615334, 0.9426437, 0.665220078]
    )
    assert single_temperature_confidence(500, 0) == 0.999
    # Printed in Miranda (1999), §5.4.
    assert (least_tests(0.95, -25), least_tests(0.95, 0)) == (11, 10)


@pytest.mark.parametrize(("limit", "band_c", "share"), [(None, 10, 0.92), (110, 10, 0.84), (90, 6, 0.543)])
def test_confidence_at_several_temperatures(limit, band_c, share):
    """Each share is of 100,000 simulated sets, each solved for its T0."""
    found = multi_temperature_confidence([-95] * 3 + [-60] * 3 + [-30] * 2, [limit] * 8, -60, band_c)
    assert found == approx(share, abs=0.004)


def half_brittle(factor):
    """Twenty tests, of which ten keep only this share of their toughness above 20 MPa√m."""
    values = (62, 75, 83, 90, 97, 103, 110, 117, 126, 140)
    return series([*values, *(round(20 + (k - 20) * factor) for k in values)])


def test_the_mixtures():
    """Worked with a simplex search, and Gauss-Legendre quadrature for the normal model."""
    plain, two, normal = fit_mixtures(half_brittle(0.4), STEEL)
    assert plain.log_likelihood == worked(-104.784093)
    found = two.ta_c, two.tb_c, two.pa, two.log_likelihood, two.kjc_5pct_mpa_sqrt_m, two.t0_5pct_c
    assert found == approx((-1.27995, -60.84677, 0.5109145, -92.17178, 43.24004, -12.99871), abs=1e-3)
    assert (normal.mean_c, normal.sd_c, normal.log_likelihood) == approx(
        (-29.84201, 30.99486, -94.19884), abs=1e-3
    )
    assert [fit.log_likelihood for fit in fit_mixtures(half_brittle(0.4)[1:], STEEL)] == [None] * 3


@pytest.mark.parametrize(
    ("factor", "model"), [(0.42, "two-population"), (0.44, "normal"), (0.66, "normal"), (0.68, "homogeneous")]
)
def test_the_information_criterion_on_both_sides_of_a_change_of_model(factor, model):
    assert [fit.model for fit in fit_mixtures(half_brittle(factor), STEEL) if fit.preferred] == [model]


def test_the_prospects_of_a_campaign():
    assert planning.specimen_limit_1t(10, 5, 600, 205, 0.3) == worked(123.048257)
    assert planning.censored_share(-70, -60, 105) == worked(0.186629522)
    # At T0 − 22 °C a test weighs 1/7 for every T0 within the band, so seven must cleave.
    found = planning.outlook(planning.Campaign(-60, lambda _: 90.0), -82, 12)
    assert (found.n_uncensored_needed, found.shortfall) == (7, worked(0.0153965371))
    # Of 100,000 simulated sets.
    assert found.confidence == approx(0.936, abs=0.004)


def test_a_plan_aims_at_95_per_cent_within_10_degrees_and_no_warmer_than_25_above_t0():
    """Miranda (1999), §5.4 and §5.7."""
    campaign = planning.Campaign(-60.05, lambda _: 1000.0)
    assert (campaign.confidence, campaign.band_c, planning.best_temperature(campaign)) == (0.95, 10, -36)
    assert planning.best_temperature(planning.Campaign(-60, lambda _: 1000.0)) == -35
