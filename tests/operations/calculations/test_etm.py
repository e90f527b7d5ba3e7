"""From a request to a result: inputs and their origins, remarks, tables and refusals."""

from dataclasses import asdict, replace
from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from xlsxwriter import Workbook

from toughdb.errors import ToughdbError
from toughdb.formatting import jsonable
from toughdb.mechanics.flaws.inputs import Given
from toughdb.mechanics.flaws.toughness import front_toughness
from toughdb.operations.calculations.etm.assessment import EtmRequest, etm
from toughdb.operations.calculations.etm.tables import read_r_curve

STEEL = Given(yield_mpa=500, uts_mpa=650, modulus_gpa=200, etm_n=0.1)
PANEL = EtmRequest(given=STEEL, geometry="M(T)", thickness_mm=20, width_mm=100, crack_length_mm=25)
OWN = EtmRequest(given=STEEL, crack_length_mm=10, k_mpa_sqrt_m=40, k_force_n=1e5, yield_load_n=2e5)
EVERYTHING = replace(
    PANEL,
    force_n=520_000,
    jc_kj_m2=200,
    critical_delta5_mm=0.3,
    j_r_curve=(200, 0.5),
    max_growth_mm=5,
    compliance_mm_n=1e-6,
    uncracked_compliance_mm_n=8e-7,
    epri_factor=1.2,
)


def said(result, words):
    return any(words in remark for remark in result.remarks)


def test_the_reserve_factor_is_set_by_the_lowest_limit():
    request = replace(EVERYTHING, jc_kj_m2=None)
    result = etm(request)
    lowest = min(result.critical[0].force_n, result.instability.force_n, result.collapse_force_n)
    assert result.reserve_factor == approx(lowest / 520_000)
    assert etm(replace(request, force_n=lowest)).reserve_factor == approx(1)


def test_a_crack_that_tears_first_meets_its_toughness_at_its_new_length():
    result = etm(replace(PANEL, jc_kj_m2=100, j_r_curve=(200, 0.5)))
    (after_tearing,) = etm(replace(PANEL, jc_kj_m2=100, crack_length_mm=25.25)).critical
    assert result.limit_force_n == approx(after_tearing.force_n)
    assert result.limit_force_n < min(result.critical[0].force_n, result.instability.force_n)
    assert said(result, "reaches the toughness before")
    tough = etm(replace(PANEL, jc_kj_m2=1e4, j_r_curve=(200, 0.5)))
    assert tough.limit_force_n == tough.instability.force_n


def test_a_strain_gives_what_its_force_gives():
    by_strain = etm(replace(PANEL, strain=0.01))
    assert by_strain.force_n == approx(500_000 * 4**0.1)
    assert asdict(etm(replace(PANEL, force_n=by_strain.force_n)).applied) == approx(asdict(by_strain.applied))
    assert said(by_strain, "short against the width")


def test_the_master_curve_is_taken_for_both_fronts_of_a_central_crack():
    result = etm(replace(PANEL, given=replace(STEEL, t0_c=-60, temperature_c=-80)))
    assert result.critical[0].toughness == approx(front_toughness(-80, -60, 40) ** 2 / 200)
    assert "40.0 mm" in {i.name: i.origin for i in result.inputs}["toughness_mpa_sqrt_m"]


def test_a_load_that_the_ligament_cannot_carry_gets_no_driving_force():
    result = etm(replace(PANEL, force_n=700_000, jc_kj_m2=1e5))
    assert (result.applied, result.reserve_factor) == (None, approx(575 / 700))
    assert said(result, "cannot carry it")


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (replace(PANEL, force_n=200_000), "do not rely on its δ5"),
        (replace(PANEL, force_n=600_000), "exceeds the collapse load"),
        (replace(PANEL, critical_delta5_mm=0.001), "critical load by δ5"),
        (replace(PANEL, jc_kj_m2=400), "collapses before J"),
        (replace(PANEL, given=replace(STEEL, uts_mpa=None)), "collapse of the ligament is not checked"),
        (replace(PANEL, given=replace(STEEL, plateau=True)), "yield plateau"),
        (replace(PANEL, crack_length_mm=40), "beyond 2a/W ≤ 0.8"),
        (replace(PANEL, j_r_curve=(200, 0.5), max_growth_mm=0.1), "lower bound"),
        (OWN, "grow as √a"),
    ],
)
def test_a_doubt_is_remarked_on_only_where_it_applies(request_, words):
    assert said(etm(request_), words)
    assert etm(replace(PANEL, force_n=400_000)).remarks == ()


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (replace(PANEL, crack_length_mm=41), "2a/W ≤ 0.8"),
        (replace(PANEL, geometry="C(T)", crack_length_mm=19), "0.2 ≤ a/W ≤ 0.8"),
        (replace(PANEL, geometry="SE(B)", crack_length_mm=81), "0.05 ≤ a/W ≤ 0.8"),
        (replace(PANEL, geometry="surface-crack"), "no geometry"),
        (replace(PANEL, width_mm=None), "needs width_mm"),
        (replace(PANEL, yield_load_n=1e5), "not both"),
        (replace(PANEL, force_n=1e5, strain=0.01), "Leave one out"),
        (replace(PANEL, given=Given()), "No yield strength"),
        (replace(PANEL, given=replace(STEEL, t0_c=-60), jc_kj_m2=50), "Give one of them"),
        (replace(PANEL, j_r_curve=(1, 0.5), delta5_r_curve=(1, 0.5)), "More than one"),
        (replace(PANEL, j_r_curve=(200, 5)), "exponent is 5"),
        (replace(PANEL, max_growth_mm=2), "none is given"),
        (replace(PANEL, uncracked_compliance_mm_n=1e-6), "no effect"),
        (replace(PANEL, material="A508"), "Pass a connection"),
        (replace(PANEL, condition="aged"), "needs a material"),
        (replace(OWN, k_force_n=None), "needs k_force_n"),
        (replace(OWN, given=replace(STEEL, t0_c=-60, temperature_c=0)), "length of the crack front"),
        (replace(OWN, j_r_curve=(200, 0.5), max_growth_mm=2), "10 to 10 mm"),
        (EtmRequest(given=STEEL), "No cracked part"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused_with_its_cause(request_, words):
    with pytest.raises(ToughdbError) as refusal:
        etm(request_)
    assert words in str(refusal.value)


NUMBERS = [
    (base, name)
    for base in (EVERYTHING, replace(OWN, strain=0.01, thickness_mm=20, jc_kj_m2=90))
    for name, value in vars(base).items()
    if type(value) in (int, float)
]


@pytest.mark.parametrize("bad", [nan, inf, -1.0, 1e300])
def test_every_absurd_number_is_refused_by_name(bad):
    for base, name in NUMBERS:
        with pytest.raises(ToughdbError, match=f"^{name} is"):
            etm(replace(base, **{name: bad}))


@given(st.sampled_from(NUMBERS), st.floats(-9, 9))
def test_a_value_in_any_wrong_unit_is_refused_or_gives_finite_numbers(case, decades):
    base, name = case
    try:
        text = repr(jsonable(asdict(etm(replace(base, **{name: getattr(base, name) * 10**decades})))))
    except ToughdbError as refusal:
        assert ". " in str(refusal), "a cause, and then a remedy"
    else:
        assert "inf'" not in text and "nan'" not in text


def test_an_own_table_gives_the_instability_of_the_specimen_that_it_tabulates(write):
    rows = [(a / 4, etm(replace(PANEL, crack_length_mm=a / 4)).at_yield) for a in range(96, 140)]
    lines = [f"{a},{p.k_mpa_sqrt_m},{p.force_n},{p.force_n}" for a, p in rows]
    table = write("\n".join(["crack_length_mm,k_mpa_sqrt_m,k_force_n,yield_load_n", *lines]))
    tearing = {"j_r_curve": (200, 0.5), "max_growth_mm": 5}
    own = etm(EtmRequest(given=STEEL, crack_length_mm=25, solution=table, **tearing))
    assert own.instability.force_n == approx(etm(replace(PANEL, **tearing)).instability.force_n, rel=1e-4)


def test_an_r_curve_reads_the_same_from_any_kind_of_file(write, tmp_path):
    with Workbook(tmp_path / "r.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([("crack_growth_mm", "j_kj_m2"), (0, 0), (0.5, 140.5), (2, 300)]):
            sheet.write_row(index, 0, row)
    plain = read_r_curve(write("crack_growth_mm,j_kj_m2\n0,0\n0.5,140.5\n2,300"))
    assert (plain.measure, plain.crack_growth_mm, plain.values) == ("j_kj_m2", (0, 0.5, 2), (0, 140.5, 300))
    assert read_r_curve(write("J (kJ/m²);note;Δa (mm)\n0;;0\n140,5;x;0,5\n300;;2")) == plain
    assert read_r_curve(tmp_path / "r.xlsx") == plain
    assert read_r_curve(write("da_mm,δ5 [mm]\n0,0.1\n1,0.4")).measure == "delta5_mm"
    assert read_r_curve(write("da_mm,j_kj_m2\n0,10\n1.250,20")).crack_growth_mm == (0, 1.25)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("0,10\n1,20\n2,30", "row 1: the headers are"),
        ("da_mm,J (J/m²)\n0,10\n1,20", "j_kj_m2"),
        ("da_mm,j_kj_m2,delta5_mm\n0,10,1\n1,20,2", "or else"),
        ("da_mm,j_kj_m2\n0,10\n1,nan", 'row 3, column j_kj_m2: "nan" is not a number'),
        ("da_mm,j_kj_m2\n0,10\n1,1e99", "row 3"),
        ("da_mm,j_kj_m2\n0,10\n0,5,20", "more cells"),
        ("da_mm;j_kj_m2\n0;10\n1;1,200", "two ways"),
        ('da_mm,j_kj_m2\n0,10\n1,"1,200"', "two ways"),
        ("# only a comment", "the headers are"),
        ("da_mm;j_kj_m2\n0,5;10\n1.5;20", "decimal comma"),
        ("da_mm,j_kj_m2\n2,10\n1,20", "Sort the rows"),
    ],
)
def test_a_bad_r_curve_file_is_refused_with_its_name(write, text, words):
    with pytest.raises(ToughdbError, match=r"table\.csv") as refusal:
        read_r_curve(write(text))
    assert words in str(refusal.value)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(ToughdbError, match="Check the path"):
        read_r_curve(tmp_path / "none.csv")
