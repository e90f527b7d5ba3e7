"""The ETM's driving force and critical values, against the papers and against closed forms."""

from math import cos, inf, isfinite, nan, pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from toughdb.mechanics.etm import formulas
from toughdb.mechanics.etm.limits import RANGES
from toughdb.mechanics.etm.model import EtmMaterial, EtmModel
from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow, SpecimenSolution, TableSolution
from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError
from toughdb.mechanics.flaws.geometries import SPECIMENS
from toughdb.mechanics.tensile.laws import etm_exponent, proof_point_strain

STEEL = EtmMaterial(yield_mpa=500, modulus_gpa=200, n=0.12)


def model_of(name, crack_mm=25.0, width_mm=100.0, steel=STEEL):
    specimen = SPECIMENS[name](thickness_mm=10, width_mm=width_mm, crack_length_mm=crack_mm)
    return EtmModel(SpecimenSolution(specimen, steel.yield_mpa), steel)


@st.composite
def models(draw):
    name = draw(st.sampled_from(sorted(SPECIMENS)))
    steel = EtmMaterial(draw(st.floats(200, 1200)), draw(st.floats(170, 220)), draw(st.floats(0.02, 0.4)))
    share = draw(st.floats(0.2, 0.8)) / (2 if name == "M(T)" else 1)
    width_mm = draw(st.floats(10, 2000))
    return model_of(name, share * width_mm, width_mm, steel)


def over(name):
    return st.sampled_from(RANGES[name]) | st.floats(*RANGES[name])


@pytest.mark.parametrize(
    ("n", "printed"), [(0.19, 6.263), (0.15, 7.666), (0.12, 9.333)], ids=["X6CrNi1811", "316L", "20MnMoNi"]
)
def test_j_rises_with_the_exponents_of_schneiders_table_1(n, printed):
    model = model_of("C(T)", steel=EtmMaterial(239, 195, n))
    rise = model.at_load_ratio(1.5).j_kj_m2 / model.at_yield.j_kj_m2
    # The table cuts its digits off: 23/3 stands there as 7.666.
    assert printed <= formulas.j_exponent(n) < printed + 0.001
    assert 1.5**printed <= rise < 1.5 ** (printed + 0.001)


def test_schneiders_own_exponent_for_x6crni1811_follows_from_the_printed_s():
    assert 2.06 * formulas.j_exponent(0.49) == approx(6.264, abs=0.0005)


def test_the_printed_n_of_x6crni1811_stands_for_a_uniform_strain_near_one_half():
    # The paper prints no uniform strain, so its n can be bracketed but not recomputed.
    assert [round(etm_exponent(239, 617, e, 195), 2) for e in (0.41, 0.42, 0.54, 0.55)] == [
        0.2,
        0.19,
        0.19,
        0.18,
    ]
    assert proof_point_strain(239, 195) == approx(0.00322, abs=1e-5)


@pytest.mark.parametrize("n", [0.005, 0.1, 0.3])
def test_a_short_crack_in_a_wide_plate_gives_equation_9(n):
    model = model_of("M(T)", 1.0, 1e6, EtmMaterial(500, 200, n))
    # With a = 1 mm. The paper prints the case n = 0, which is 1.5·π·a·ε.
    assert model.at_strain(0.02).delta5_mm == approx((1 + 1 / (2 * (1 + n))) * pi * 0.02, rel=1e-5)


def test_contained_yielding_in_tension_matches_a_calculation_in_newtons_and_mm():
    def k(a):
        return 200 * sqrt(pi * a / cos(pi * a / 100))

    k_eff = k(25 + k(25) ** 2 / (2 * pi * 1.12 * 500**2))
    point = model_of("M(T)").at_force(200_000)
    assert (point.regime, point.load_ratio) == ("contained yielding", approx(0.8))
    assert (point.j_kj_m2, point.delta5_mm) == approx((k_eff**2 / 200_000, k_eff**2 / 200_000 / 500))


@pytest.mark.parametrize("name", ["C(T)", "SE(B)"])
def test_bending_takes_the_mean_of_k_and_its_corrected_value(name):
    model = model_of(name, 50)
    k = model.solution.specimen.k_mpa_sqrt_m
    mean = (k(20_000) + k(20_000, 50 + 1000 * (k(20_000) / 500) ** 2 / (2 * pi * 1.12))) / 2
    assert model.at_force(20_000).j_kj_m2 == approx(mean**2 / 200)


@given(models())
def test_j_and_delta5_are_continuous_at_the_yield_load(model):
    below, above = (model.at_force(model.yield_load_n * (1 + side * 1e-10)) for side in (-1, 1))
    assert (below.regime, above.regime) == ("contained yielding", "full plasticity")
    for name in ("j_kj_m2", "delta5_mm", "strain", "kr"):
        assert getattr(below, name) == approx(getattr(above, name), rel=1e-7)


@given(models(), st.floats(1.01, 50))
def test_load_strain_j_and_delta5_are_linked_by_equation_20(model, stretch):
    n, at_yield = model.material.n, model.at_yield
    point = model.at_strain(stretch * model.material.yield_mpa / model.material.modulus_gpa / 1000)
    assert point.delta5_mm / at_yield.delta5_mm == approx(stretch)
    assert point.j_kj_m2 / at_yield.j_kj_m2 == approx(stretch ** (1 + n))
    assert point.force_n / model.yield_load_n == approx(stretch**n)


@given(models(), st.sampled_from(["j_kj_m2", "delta5_mm"]), st.floats(-2, 1.5))
def test_the_critical_load_and_strain_fed_back_return_the_toughness(model, measure, decades):
    toughness = getattr(model.at_yield, measure) * 10**decades
    critical = model.critical(measure, toughness)
    for point in (model.at_force(critical.force_n), model.at_strain(critical.strain)):
        assert getattr(point, measure) == approx(toughness, rel=1e-9)


def test_a_tough_steel_is_limited_by_collapse_and_the_power_law_is_not_extrapolated():
    model = model_of("M(T)", steel=EtmMaterial(500, 200, 0.12, uts_mpa=650))
    brittle, tough, tougher = (model.critical("j_kj_m2", j) for j in (60, 300, 5000))
    assert (brittle.limited_by, brittle.limit_force_n) == ("fracture", approx(brittle.force_n))
    assert (tough.limited_by, tough.limit_force_n) == ("collapse", approx(250_000 * 1.15))
    assert 250_000 * 1.15 < tough.force_n < 250_000 * 1.3
    assert (tougher.force_n, tougher.strain, tougher.limit_force_n) == (None, None, approx(250_000 * 1.15))
    with pytest.raises(FlawError, match=r"0 to 1\.3\."):
        model.at_force(330_000)


def test_the_epri_form_is_the_etm_when_its_plastic_term_is_jy():
    model = model_of("C(T)")
    j_y = model.at_yield.j_kj_m2
    plastic = formulas.epri_plastic_j(j_y / (500 * 0.0025 * 25), 25, 500, 200)
    assert formulas.epri_j(j_y, plastic, 1.3, 0.12) == approx(model.at_load_ratio(1.3).j_kj_m2)
    assert formulas.epri_j(j_y, 7, 1, 0.12) == j_y


def test_turners_curve_starts_where_the_paper_starts_it():
    assert (formulas.turner_j(10, 1.19), formulas.turner_j(10, 1.2)) == (None, approx(25))


def test_an_own_table_of_a_specimen_gives_the_specimens_driving_force():
    exact = model_of("C(T)", 50)
    solution = exact.solution
    rows = [
        SolutionRow(a / 4, solution.k_per_n(a / 4), 1, solution.yield_load_n(a / 4)) for a in range(180, 260)
    ]
    own = EtmModel(TableSolution(rows, 50, bending=True), STEEL)
    assert own.at_force(50_000).j_kj_m2 == approx(exact.at_force(50_000).j_kj_m2, rel=1e-4)
    with pytest.raises(CrackRangeError, match=r"45 to 64\.75 mm"):
        TableSolution(rows, 70)
    with pytest.raises(CrackRangeError, match=r"plastic zone.*45 to 64\.75 mm"):
        EtmModel(TableSolution(rows, 64), STEEL)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(10, 1, 100)], "two rows"),
        ([(10, 1, 100), (10, 2, 50)], "Sort the rows"),
        ([(10, 1, 100), (20, 0.5, 50)], "K falls"),
        ([(10, 1, 100), (20, 2, 150)], "yield load rises"),
    ],
)
def test_a_table_that_no_crack_could_give_is_refused(rows, message):
    with pytest.raises(FlawError, match=message):
        TableSolution([SolutionRow(a, k, 1000, fy) for a, k, fy in rows], 10)


@pytest.mark.parametrize("bad", [nan, inf, -1.0, 0.0, 1e300])
def test_absurd_values_are_refused_by_name(bad):
    model = model_of("M(T)")
    for name, call in {
        "yield_mpa": lambda: EtmMaterial(bad, 200, 0.1),
        "modulus_gpa": lambda: EtmMaterial(500, bad, 0.1),
        "etm_n": lambda: EtmMaterial(500, 200, bad),
        "uts_mpa": lambda: EtmMaterial(500, 200, 0.1, bad),
        "force_n": lambda: model.at_force(bad),
        "strain": lambda: model.at_strain(bad),
        "delta5_mm": lambda: model.critical("delta5_mm", bad),
        "yield_load_n": lambda: SolutionRow(10, 1, 1000, bad),
    }.items():
        with pytest.raises(FlawError, match=f"^{name} is .* outside"):
            call()


@given(
    st.builds(
        SolutionRow, over("crack_length_mm"), over("k_mpa_sqrt_m"), over("k_force_n"), over("yield_load_n")
    ),
    st.builds(EtmMaterial, over("yield_mpa"), over("modulus_gpa"), over("etm_n")),
    over("j_kj_m2"),
)
def test_nothing_overflows_within_the_accepted_ranges(row, steel, jc):
    model = EtmModel(PointSolution(row), steel)
    assert isfinite(model.at_load_ratio(steel.greatest_load_ratio).j_kj_m2)
    assert 0 < model.critical("j_kj_m2", jc).limit_force_n < inf
