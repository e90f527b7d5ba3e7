"""The constants of the Charpy fit and the trend curves. `../figures.py` says where worked figures come from."""

import csv
from dataclasses import replace

import pytest
from pytest import approx

from tests.mechanics.figures import worked
from tests.paths import DATA
from toughdb.mechanics.surveillance.charpy import CharpyTest, fit_charpy
from toughdb.mechanics.surveillance.projection import CapsuleShift, Component, chemistry_factors, project
from toughdb.mechanics.surveillance.shifts import Irradiation, Measured, shift_of
from toughdb.mechanics.surveillance.steel import Steel
from toughdb.mechanics.surveillance.trends import celsius, chemistry_factor_f, e900_shift, fluence_factor

TEMPERATURES = [-90, -60, -45, -30, -15, 0, 15, 30, 55, 100, 140]
ENERGIES = [5, 6, 17, 21, 47, 70, 112, 121, 149, 144, 156]
EXPANSIONS = [0.03, 0.1, 0.22, 0.38, 0.7, 1.1, 1.5, 1.8, 2.05, 2.1, 2.2]
SHEARS = [0, 5, 10, 15, 30, 45, 65, 80, 94.9, 95, 100]
ORDINARY = {
    "cu_pct": 0.15,
    "ni_pct": 0.7,
    "mn_pct": 1.4,
    "p_pct": 0.01,
    "temperature_c": 288,
    "fluence_n_cm2": 2e19,
}
# Its chemistry is at a node of the tables: 160 °F as a weld, and 149 °F as base metal.
WELD = Steel("weld", 0.2, 0.6, 1.4, 0.01, rt_ndt_c=-20, rt_ndt_sd_c=5)


def test_charpy_indices_with_the_shelf_from_two_tests_of_95_per_cent_shear():
    result = fit_charpy(map(CharpyTest, TEMPERATURES, ENERGIES, EXPANSIONS, SHEARS))
    assert (result.upper_shelf_j, result.upper_shelf_from) == (150, "shear")
    assert (result.t28j_c, result.t41j_c, result.t68j_c) == approx(
        (-26.40126, -17.29638, -3.169527), abs=1e-3
    )
    assert (result.t_expansion_c, result.t_shear_c) == approx((-7.72081, 2.812196), abs=1e-3)


def test_charpy_indices_with_a_fitted_shelf_where_only_one_test_has_that_shear():
    result = fit_charpy(map(CharpyTest, TEMPERATURES, ENERGIES, EXPANSIONS, [None] * 10 + [100]))
    assert (result.t41j_c, result.upper_shelf_from) == (approx(-17.36386, abs=1e-3), "fit")


@pytest.mark.parametrize(
    ("form", "inputs", "shift_c", "sd_c"),
    [
        ("forging", (0.15, 0.75, 1.2, 0.008, 275, 2e19), 71.1811735, 16.2921366),
        ("plate", (0.15, 0.75, 1.2, 0.008, 275, 2e19), 77.8102003, 13.4067043),
        ("weld", (0.22, 1.3, 1.6, 0.02, 296, 5e18), 90.8397392, 17.3726352),
        # Copper below its threshold and above its cap; then the copper term's fluence below and above its clip.
        ("forging", (0.04, 0.7, 1.4, 0.01, 288, 2e19), 24.2551602, 13.1502317),
        ("weld", (0.35, 0.7, 1.4, 0.01, 288, 2e18), 75.6146529, 16.8052681),
        ("plate", (0.2, 0.7, 1.4, 0.01, 288, 3e16), 0.638646769, 6.12830784),
        ("plate", (0.2, 0.7, 1.4, 0.01, 288, 1.5e20), 135.751773, 14.6798154),
    ],
)
def test_e900(form, inputs, shift_c, sd_c):
    found = e900_shift(form, **dict(zip(ORDINARY, inputs, strict=True)))
    assert (found.shift_c, found.sd_c) == worked((shift_c, sd_c))


@pytest.mark.parametrize(
    ("name", "within", "beyond"),
    [
        ("cu_pct", 0.4, 0.401),
        ("ni_pct", 1.7, 1.701),
        ("p_pct", 0.03, 0.0301),
        ("mn_pct", 0.55, 0.549),
        ("mn_pct", 2, 2.001),
        ("temperature_c", 255, 254.99),
        ("temperature_c", 300, 300.01),
        ("fluence_n_cm2", 1e17, 0.999e17),
        ("fluence_n_cm2", 2e20, 2.001e20),
    ],
)
def test_the_range_of_e900(name, within, beyond):
    """From public descriptions of E900-15."""
    assert [e900_shift("plate", **ORDINARY | {name: v}).in_range for v in (within, beyond)] == [True, False]


@pytest.mark.parametrize(
    ("form", "name"), [("weld", "table1_weld"), ("plate", "table2_base"), ("forging", "table2_base")]
)
def test_every_chemistry_factor(form, name):
    """The files hold tables 1 and 2 of 10 CFR 50.61, a US regulation."""
    heading, *rows = csv.reader(
        (DATA / f"regulatory/cf_{name}_degF.csv").read_text(encoding="utf-8").splitlines()
    )
    nickel = [float(column.removeprefix("ni_")) for column in heading[1:]]
    assert (len(rows), len(nickel)) == (41, 7)
    for copper, *factors in rows:
        assert [chemistry_factor_f(form, float(copper), ni) for ni in nickel] == list(map(float, factors))


def test_the_fluence_factor_up_to_its_maximum():
    assert [fluence_factor(f) for f in (2e17, 4e19, 2.511e20)] == worked([0.172043588, 1.35621697, 1.5703628])
    # The exponent of ten, x(0.28 − 0.1x), is greatest at x = 1.4, which is 2.5119e20 n/cm².
    assert fluence_factor(2.512e20) is None


@pytest.mark.parametrize(
    ("form", "fluence", "expected_f"),
    [
        ("weld", 3e19, (261.335749, 242.264524, 200.517939)),
        ("plate", 3e19, (226.786916, 209.026838, 170.15033)),
        # Here half the shift is less than σΔ, and takes its place.
        ("weld", 2e17, (56.4167035, 43.5033207, 27.3087262)),
    ],
)
def test_shift_and_margin_at_the_surface_and_through_the_wall(form, fluence, expected_f):
    steel = replace(WELD, product_form=form)
    found = project(steel, chemistry_factors(steel, []), Component(fluence, 200))
    assert (found.rt_pts_f, found.art_quarter_f, found.art_three_quarter_f) == worked(expected_f)


def capsules(*temperatures_c):
    pairs = zip((6e18, 3e19), temperatures_c, (45, 75), strict=True)
    return [CapsuleShift(str(fluence), Irradiation(fluence, t), shift_c) for fluence, t, shift_c in pairs]


def test_credible_capsules_give_their_own_factor_and_half_the_deviation():
    found = project(WELD, chemistry_factors(WELD, capsules(288, 288)), Component(4e19, credible=True))
    assert (found.cf_f, found.rt_pts_f) == worked((101.511474, 166.958217))


def test_the_limits_of_scatter_and_of_screening():
    """Regulatory Guide 1.99 Rev. 2 and 10 CFR 50.61, in °F."""
    assert [
        chemistry_factors(replace(WELD, product_form=f), []).scatter_limit_f for f in ("weld", "plate")
    ] == [28, 17]
    found = (
        project(WELD, chemistry_factors(WELD, []), Component(1e19, 200, way))
        for way in ("axial", "circumferential")
    )
    assert [projection.screening_limit_f for projection in found] == [270, 300]


@pytest.mark.parametrize(
    ("within_f", "beyond_f", "code"),
    [
        ((525, 525), (524.8, 525), "outside-rg199-temperature"),
        ((590, 590), (590, 590.1), "outside-rg199-temperature"),
        ((540, 564.9), (540, 565.1), "capsule-temperatures-differ"),
    ],
)
def test_the_guides_irradiation_temperatures(within_f, beyond_f, code):
    found = (chemistry_factors(WELD, capsules(*map(celsius, pair))) for pair in (within_f, beyond_f))
    assert [code in factors.warnings for factors in found] == [False, True]


def test_a_measured_shift_beside_the_guides_and_a_reported_one():
    before, after = Measured(t41j_c=-20, upper_shelf_j=160), Measured(t41j_c=30, upper_shelf_j=120)
    near, far = (shift_of(WELD, Irradiation(2e19, 288, reported), before, after) for reported in (60, 60.1))
    assert (near.rg199_shift_c, near.upper_shelf_drop_pct) == worked((105.699753, 25))
    assert ["reported-shift-differs" in shift.warnings for shift in (near, far)] == [False, True]
