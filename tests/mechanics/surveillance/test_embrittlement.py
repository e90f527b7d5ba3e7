from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.paths import shared
from toughdb.mechanics import chemistry_factor_f, e900_shift, fluence_factor
from toughdb.mechanics.surveillance.projection import CapsuleShift, Component, chemistry_factors, project
from toughdb.mechanics.surveillance.shifts import Irradiation, Measured, pair_up, shift_of
from toughdb.mechanics.surveillance.steel import Steel

WELD = Steel("weld", 0.22, 0.72, 1.4, 0.014, rt_ndt_c=-40, rt_ndt_sd_c=0)
CAPSULE = Irradiation(2e19, 288)


def capsules(cf_f, scatter_f=0):
    return [
        CapsuleShift(str(f), Irradiation(f, 288), (cf_f * fluence_factor(f) + sign * scatter_f) / 1.8)
        for f, sign in ((1e19, 1), (3e19, -1))
    ]


def test_e900_against_another_program():
    for row in pd.read_csv(shared("regulatory/e900_expected.csv")).itertuples():
        form = {"P": "plate", "F": "forging", "W": "weld"}[row.product_form]
        steel = {"cu_pct": row.cu, "ni_pct": row.ni, "mn_pct": row.mn, "p_pct": row.p}
        found = e900_shift(form, **steel, temperature_c=row.t_irr_c, fluence_n_cm2=row.fluence_n_cm2)
        assert found.shift_c == approx(row.tts_c, abs=0.01)
        assert pd.isna(row.sd_c) or found.sd_c == approx(row.sd_c, abs=0.01)


def test_factors_are_interpolated_and_never_extrapolated():
    corners = [chemistry_factor_f("weld", cu, ni) for cu in (0.2, 0.21) for ni in (0.6, 0.8)]
    assert chemistry_factor_f("weld", 0.205, 0.7) == approx(sum(corners) / 4)
    assert chemistry_factor_f("weld", 0.401, 0.7) is chemistry_factor_f("plate", 0.1, 1.21) is None


@given(st.floats(1e15, 1e20), st.floats(1.01, 2))
def test_more_fluence_never_lowers_a_projection(fluence, times):
    factors = chemistry_factors(WELD, [])
    less, more = (project(WELD, factors, Component(f, 216, "axial")) for f in (fluence, fluence * times))
    assert less.art_three_quarter_f < less.art_quarter_f < less.rt_pts_f < more.rt_pts_f


@pytest.mark.parametrize(
    ("steel", "irradiation", "code", "absent"),
    [
        (replace(WELD, cu_pct=None), CAPSULE, "no-chemistry", {"e900", "rg199"}),
        (replace(WELD, mn_pct=None), CAPSULE, "no-chemistry", {"e900"}),
        (replace(WELD, product_form="casting"), CAPSULE, "no-product-form", {"e900", "rg199"}),
        (replace(WELD, ni_pct=1.5), CAPSULE, "outside-factor-table", {"rg199"}),
        (replace(WELD, p_pct=0.05), CAPSULE, "outside-e900-range", {"e900"}),
        (replace(WELD, detection_limits=("p_pct",)), CAPSULE, "detection-limit-used", set()),
        (WELD, Irradiation(2e19), "no-irradiation-temperature", {"e900"}),
        (WELD, Irradiation(2e19, 260), "outside-rg199-temperature", set()),
        (WELD, Irradiation(2e19, -100), "outside-e900-range", {"e900"}),
        (WELD, Irradiation(1e21, 288), "outside-rg199-fluence", {"e900", "rg199"}),
        (WELD, None, "no-irradiation-record", {"e900", "rg199"}),
    ],
)
def test_no_prediction_is_invented(steel, irradiation, code, absent):
    shift = shift_of(steel, irradiation, Measured(), Measured())
    assert code in shift.warnings
    assert {name for name in ("e900", "rg199") if getattr(shift, f"{name}_shift_c") is None} == absent


def test_a_fitted_shift_comes_before_a_reported_one():
    before, after = (
        Measured(True, -80, 3, True, True, True, -20, 3, 160),
        Measured(True, -20, 4, False, None, True, 30, 4, 120),
    )
    shift = shift_of(WELD, Irradiation(2e19, 288, 70), before, after)
    assert (shift.t0_shift_c, shift.t0_shift_sd_c, shift.t0_shift_valid) == (60, 5, False)
    assert (shift.t41j_shift_c, shift.t41j_shift_from, shift.upper_shelf_drop_pct) == (50, "fit", 25)
    assert shift.e900_residual_c == approx(50 - shift.e900_shift_c)
    assert set(shift.warnings) == {"shift-from-invalid-t0", "reported-shift-differs"}
    alone = shift_of(WELD, Irradiation(2e19, 288, 70), Measured(), after)
    assert (alone.t0_shift_c, alone.t41j_shift_c) == (None, 70)
    assert set(alone.warnings) == {"no-baseline", "shift-reported"}


def test_a_shift_reported_without_an_orientation_has_one_owner_at_most():
    reported, t0, charpy = (
        {"": Irradiation(1e19, 288, 40)},
        Measured(has_toughness=True),
        Measured(has_charpy=True),
    )
    assert pair_up(reported, {}) == [("", "", True)]
    assert pair_up(reported, {"l-t": t0, "t-l": t0}) == [
        ("", "", True),
        ("l-t", "", False),
        ("t-l", "", False),
    ]
    assert pair_up(reported, {"l-t": charpy, "t-l": t0}, fitted=True) == [
        ("l-t", "", False),
        ("t-l", "", False),
    ]
    assert pair_up(reported, {"l-t": charpy, "t-l": t0})[0] == ("", "", True)
    assert pair_up(reported | {"t-l": CAPSULE}, {}) == [("", "", True), ("t-l", "t-l", True)]
    assert pair_up({"t-l": CAPSULE}, {"l-t": charpy}) == [("l-t", "t-l", False), ("t-l", "t-l", True)]
    assert pair_up({}, {"t-l": t0}) == [("t-l", None, False)]


def test_the_fit_needs_two_capsules_and_judges_their_scatter():
    one = capsules(200)[:1]
    assert chemistry_factors(WELD, one * 2).fitted_cf_f is None
    exact = chemistry_factors(WELD, capsules(200))
    assert (exact.fitted_cf_f, exact.scatter_passes, exact.warnings) == (
        approx(200),
        True,
        ("fitted-factor-higher",),
    )
    assert chemistry_factors(WELD, capsules(200, 20)).scatter_passes
    assert not chemistry_factors(replace(WELD, product_form="plate"), capsules(200, 20)).scatter_passes


def test_the_table_applies_unless_credible_data_pass():
    component, good, poor = (
        Component(1e19, 216, "axial"),
        *(chemistry_factors(WELD, capsules(200, s)) for s in (0, 40)),
    )
    table = project(WELD, good, component)
    assert (table.basis, table.margin_f, table.warnings) == ("table", 56, ("fitted-factor-higher",))
    assert table.rt_pts_fitted_f == approx(-40 + 200 + 56)
    credible = project(WELD, good, replace(component, credible=True))
    assert (credible.basis, credible.rt_pts_f, credible.rt_pts_table_f) == (
        "fitted",
        approx(-40 + 200 + 28),
        table.rt_pts_f,
    )
    refused = project(WELD, poor, replace(component, credible=True))
    assert (refused.rt_pts_f, "credible-not-applied" in refused.warnings) == (table.rt_pts_f, True)


def test_only_a_welds_fit_is_scaled_to_the_vessels_chemistry():
    component = Component(1e19, cu_pct=0.3, credible=True)
    ratio = chemistry_factor_f("weld", 0.3, 0.72) / chemistry_factor_f("weld", 0.22, 0.72)
    for steel, expected in ((WELD, 200 * ratio), (replace(WELD, product_form="plate"), 200)):
        assert project(steel, chemistry_factors(steel, capsules(200)), component).cf_f == approx(expected)


@pytest.mark.parametrize(
    ("form", "direction", "limit"),
    [
        ("weld", "circumferential", 300),
        ("weld", "axial", 270),
        ("weld", None, 270),
        ("forging", "circumferential", 270),
    ],
)
def test_only_a_circumferential_weld_has_the_higher_limit(form, direction, limit):
    steel = replace(WELD, product_form=form)
    assert (
        project(steel, chemistry_factors(steel, []), Component(1e19, 216, direction)).screening_limit_f
        == limit
    )


@pytest.mark.parametrize(("cu_pct", "warned"), [(None, False), (0.08, False), (0.25, True), (0.45, True)])
def test_a_plates_fit_is_not_passed_off_for_a_richer_one(cu_pct, warned):
    plate = replace(WELD, product_form="plate", cu_pct=0.1)
    found = project(
        plate, chemistry_factors(plate, capsules(60)), Component(3e19, credible=True, cu_pct=cu_pct)
    )
    assert found.cf_f == approx(60)
    assert ("fitted-factor-not-scaled" in found.warnings) == warned


def test_a_components_own_rt_ndt_does_not_count_as_measured_in_silence():
    factors = chemistry_factors(WELD, [])
    assert "no-rt-ndt-sd" in project(WELD, factors, Component(3e19, rt_ndt_c=-49)).warnings
    assert "no-rt-ndt-sd" not in project(WELD, factors, Component(3e19, rt_ndt_c=-49, rt_ndt_sd_c=0)).warnings
