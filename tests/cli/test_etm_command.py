"""`toughdb etm`."""

import pytest
from pytest import approx

PART = ("--geometry", "ct", "--thickness-mm", 25, "--width-mm", 50, "--crack-length-mm", 25)
STEEL = ("--yield-mpa", 500, "--uts-mpa", 650, "--modulus-gpa", 200, "--etm-n", 0.1)


def test_given_values_need_no_database_and_the_output_states_its_limits(cli, tmp_path):
    outcome = cli("etm", *PART, *STEEL, "--force-n", 58_000, "--jc-kj-m2", 60)
    text = " ".join(outcome.out.split())
    for words in (
        *("plane stress", "no safety factor", "δ5 is poor below half the yield load"),
        *("Residual and thermal stresses are not covered", "yield_mpa 500 Given.", "Failure is predicted"),
    ):
        assert words in text
    assert not (tmp_path / "home").exists()


def test_a_lower_bound_does_not_predict_failure(cli):
    short = ("--j-r-curve", 200, 0.5, "--max-growth-mm", 0.05)
    assert "cannot be ruled out" in cli("etm", *PART, *STEEL, "--force-n", 58_000, *short).out


def test_the_critical_load_fed_back_returns_the_toughness(cli):
    common = ("etm", *PART, *STEEL, "--format", "json")
    (critical,) = cli(*common, "--jc-kj-m2", 90).json()["critical"]
    for option, key in (("--force-n", "force_n"), ("--strain", "strain")):
        assert cli(*common, option, critical[key]).json()["applied"]["j_kj_m2"] == approx(90)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--crack-length-mm", 45), "0.2 ≤ a/W ≤ 0.8"),
        (("--force-n", "nan"), "--force-n is nan"),
        (("--etm-n", 0.002), "--etm-n is 0.002"),
        (("--r-curve", "absent_mm.csv"), "absent_mm.csv: No such file"),
    ],
)
def test_a_refusal_names_the_range_or_the_option(cli, more, words):
    outcome = cli("etm", *PART, *STEEL, *more)
    assert (outcome.code, outcome.out) == (1, "")
    assert words in outcome.err


def test_a_stored_material_supplies_what_is_not_given(cli, a508):
    (stored,) = a508.query("SELECT material, t0_c, t0_screened_c, homogeneous FROM reports.t0").itertuples()
    asked = ("etm", stored.material, *PART, "--temperature-c", -100)
    assert "--etm-n" in cli(*asked).err
    inputs = {i["name"]: i for i in cli(*asked, "--etm-n", 0.1, "--format", "json").json()["inputs"]}
    assert inputs["t0_c"]["value"] == approx(stored.t0_c if stored.homogeneous else stored.t0_screened_c)
    assert "Declared properties" in inputs["yield_mpa"]["origin"]
    assert "Master Curve" in inputs["toughness_mpa_sqrt_m"]["origin"]


def test_the_curve_is_plotted(cli, tmp_path):
    assert (
        cli("etm", *PART, *STEEL, "--force-n", 40_000, "--jc-kj-m2", 200, "--plot", tmp_path / "etm.svg").code
        == 0
    )
    assert "<svg" in (tmp_path / "etm.svg").read_text(encoding="utf-8")


def test_assess_reaches_the_etm_as_a_method(cli):
    given = (*PART, *STEEL, "--force-n", 40_000, "--format", "json")
    assert cli("assess", "--method", "etm", *given).json() == cli("etm", *given).json()
    assert cli("assess", *given, "--method=ETM").json() == cli("etm", *given).json()
