import re

import pandas as pd
import pytest
from pytest import approx

import toughdb
from tests.docs.pages import blocks
from tests.paths import ROOT
from tests.samples import INSERT_TEST, VALUES, properties, tensile_curve, toughness
from toughdb.demo import SYNTHETIC
from toughdb.mechanics import kjc_bound
from toughdb.plots.assessment import assessment_plot
from toughdb.plots.canvas import render

CASE = {
    "geometry": "C(T)",
    "thickness_mm": 25.4,
    "width_mm": 50.8,
    "crack_length_mm": 25.4,
    "force_n": 20_000.0,
}
CASE |= {"temperature_c": -60.0}
OPTIONS = [word for name, value in CASE.items() for word in (f"--{name.replace('_', '-')}", value)]
OWN = ["--yield-mpa", 500, "--uts-mpa", 650, "--t0-c", -60]


def flaws(*cases):
    return pd.DataFrame({"material": "M", "flaw": "F", **CASE, **case} for case in cases or [{}])


@pytest.fixture
def steel(db):
    db.ingest([toughness(), properties(uts_mpa=700.0)])
    return db


@pytest.fixture
def case(sql):
    return lambda flaw="F": sql("SELECT * FROM reports.assessments WHERE flaw = %s", flaw)[0]


def test_a_new_capsule_moves_the_reserve_factor(steel, case, sql, cli):
    steel.ingest(flaws({}, {"flaw": "pinned", "condition": "Unirradiated"}))
    before = case()
    assert before["toughness_mpa_sqrt_m"] == approx(kjc_bound(-60, sql("TABLE reports.t0")[0]["t0_c"], 0.05))

    steel.ingest(toughness(condition="capsule A", orientation="T-L", temperature_c=10.0))
    after, (capsule,) = case(), sql("SELECT * FROM reports.t0 WHERE condition = 'capsule A'")
    assert (before["condition"], after["condition"], after["orientation"]) == (
        "unirradiated",
        "capsule A",
        "T-L",
    )
    assert (after["data_set_id"], after["t0_c"], after["stale"]) == (
        capsule["data_set_id"],
        capsule["t0_c"],
        False,
    )
    assert after["reserve_factor"] < 0.75 * before["reserve_factor"]
    assert before["reserve_factor"] == case("pinned")["reserve_factor"]
    assert "yield-unirradiated" in after["warnings"]

    assert cli("withdraw", "M", "--condition", "capsule A", "--all", "--reason", "mixed up").code == 0
    assert case()["reserve_factor"] == before["reserve_factor"]


def test_plain_sql_makes_a_case_stale_and_the_commands_say_so(steel, case, sql, cli):
    steel.ingest(flaws())
    before = case()
    sql(INSERT_TEST, "M", "late", 60.0)
    assert (case()["stale"], case()["reserve_factor"]) == (True, before["reserve_factor"])
    assert "Stale" in cli("assess", "--case", "F").out
    assert "flaw-inputs-stale" in cli("assess", "M", *OPTIONS).out
    steel.recompute()
    assert case()["t0_c"] != before["t0_c"]
    steel.ingest(properties(temperature_c=[-60.0], yield_mpa=300.0))
    assert (case()["yield_mpa"], case()["stale"]) == (300, False)


def test_a_higher_t0_that_is_not_valid_is_neither_used_nor_passed_over(steel, case, cli):
    capsule = toughness(values=VALUES[:3], condition="capsule A", temperature_c=10.0)
    steel.ingest([capsule, flaws({}, {"flaw": "told", "allow_invalid_t0": "yes"})])
    refused, told = case(), case("told")
    assert (refused["reserve_factor"], refused["warnings"]) == (None, ["flaw-t0-not-valid"])
    assert refused["condition"] == told["condition"] == "capsule A"
    assert "flaw-invalid-t0-used" in told["warnings"]
    for arguments in (["--case", "F"], ["M", *OPTIONS]):
        outcome = cli("assess", *arguments)
        assert (outcome.code, "is not valid" in outcome.err) == (1, True)
    allowed = cli("assess", "M", *OPTIONS, "--allow-invalid-t0", "--format", "json").json()
    assert allowed["reserve_factor"] == told["reserve_factor"]


def test_inhomogeneous_steel_takes_the_screened_t0(db, case, sql):
    db.ingest([toughness(values=(45, 48, 52, 55, 58, 61, 150, 160, 170, 180)), properties(), flaws()])
    (t0,) = sql("TABLE reports.t0")
    assert case()["t0_c"] == t0["t0_screened_c"] > t0["t0_c"] + 10
    assert "flaw-screened-t0" in case()["warnings"]


def test_embrittlement_that_the_chosen_t0_does_not_reflect_is_warned_of(db, case):
    db.ingest([toughness(orientation="T-L"), properties(), flaws({}, {"flaw": "along", "orientation": "TL"})])
    charpy = {
        "material": "M",
        "condition": "capsule A",
        "specimen": "V1",
        "temperature_c": 20,
        "energy_j": 15,
    }
    db.ingest(pd.DataFrame([charpy]))
    assert "flaw-data-set-without-t0" in case()["warnings"]
    db.ingest(toughness(condition="capsule A", temperature_c=10.0))
    assert "flaw-data-set-without-t0" not in case()["warnings"]
    assert case("along")["condition"] == "unirradiated"
    assert "flaw-other-orientation" in case("along")["warnings"]


def test_hardening_comes_from_the_nearest_extensometer_curve(db, case, cli):
    travel = tensile_curve(specimen="travel").assign(gauge_length_mm=50.0)
    travel["displacement_mm"] = 50 * travel.pop("strain") + travel.stress_mpa / 400
    curves = [tensile_curve(specimen=name, temperature_c=t) for name, t in (("near", -50.0), ("far", 20.0))]
    db.ingest([toughness(), travel, *curves, flaws({"method": "r6-2"}, {"flaw": "G", "method": "swift"})])
    assert case()["hardening_origin"] == "Tensile test near (unirradiated) at -50 °C."
    assert case("G")["swift_n"] == approx(0.12, abs=0.005)
    assert case()["reserve_factor"] == approx(case("G")["reserve_factor"], rel=0.05)
    assert "True curve" in cli("assess", "--case", "f").out
    cli("withdraw", "M", "near", "--reason", "slipped")
    assert "far" in case()["hardening_origin"]
    assert "flaw-curve-temperature" in case()["warnings"]


def test_a_case_that_cannot_be_assessed_is_a_row_of_nulls(steel, sql, case):
    cases = {
        "flaw-no-yield": {"material": "bare"},
        "flaw-no-t0": {"orientation": "S-L"},
        "flaw-no-hardening": {"method": "r6-2"},
        "flaw-line-refused": {"method": "swift", "swift_n": 0.1, "swift_epsilon0": -0.01},
        "flaw-unknown-condition": {"condition": "capsule Z"},
        "flaw-out-of-range": {},
    }
    with pytest.warns(UserWarning, match="names a condition"):
        steel.ingest(flaws(*({"flaw": code} | values for code, values in cases.items())))
    sql(
        "SET toughdb.reason = 'grown'; UPDATE lab.flaws SET crack_length_mm = 50 WHERE flaw = 'flaw-out-of-range'"
    )
    steel.recompute()
    for code in cases:
        assert (case(code)["reserve_factor"], case(code)["warnings"]) == (None, [code])
    assert "Not assessed" in assessment_plot(case("flaw-no-t0")).axes[0].texts[0].get_text()


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"crack_length_mm": 45}, "row 2, column crack_length_mm: a/W is 0.88.*0.2 ≤ a/W ≤ 0.8"),
        ({"geometry": "surface crack"}, "takes no crack_length_mm or force_n"),
        ({"membrane_mpa": 100}, "column membrane_mpa"),
        ({"swift_n": 0.1}, "Give both"),
    ],
)
def test_a_faulty_case_is_refused_at_ingest(db, values, named):
    with pytest.raises(toughdb.InputError, match=named):
        db.ingest(flaws(values))


def test_a_case_is_amended_and_withdrawn_with_its_history(steel, case, cli, sql):
    steel.ingest(flaws())
    before = case()["reserve_factor"]
    with pytest.raises(toughdb.InputError, match="--amend"):
        steel.ingest(flaws({"force_n": 40_000.0}))
    steel.ingest(flaws({"force_n": 40_000.0}), amend=True, reason="new load")
    assert case()["reserve_factor"] == approx(before / 2)
    assert cli("withdraw", "M", "--where", "flaw=F", "--reason", "ground out").code == 0
    assert sql("TABLE reports.assessments") == []
    assert re.search("flaw case F.*new load(.|\n)*flaw case F.*ground out", cli("history", "M").out)


def test_the_plot_is_drawn_from_the_row_alone(steel, case):
    steel.ingest(flaws())
    row = case()
    figure = assessment_plot(row)
    boundary, _, point, critical = figure.axes[0].lines
    assert list(boundary.get_ydata()) == row["trace_kr"]
    assert point.get_xydata().tolist() == [[row["lr"], row["kr"]]]
    assert critical.get_xdata()[0] == approx(row["reserve_factor"] * row["lr"])
    assert b"Residual and thermal" in render(figure, "svg")


def test_the_command_needs_no_database_when_all_is_given(cli, tmp_path):
    shown = cli("assess", *OPTIONS, *OWN, "--percentile", 50).out
    assert re.search(r"Toughness, MPa√m +100.3 +The Master Curve's 50 % bound", shown)
    assert "Residual and thermal stresses are not covered" in shown
    found = cli("assess", *OPTIONS, *OWN, "--format", "json").json()
    assert {"name": "yield_mpa", "value": 500, "origin": "Given."} in found["inputs"]
    assert any("Residual and thermal" in note for note in found["notes"])
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("more", "code", "named"),
    [
        (["--crack-length-mm", 5], 1, "0.2 ≤ a/W ≤ 0.8"),
        (["--force-n", "nan"], 1, "--force-n is nan"),
        (["--force-n", 0], 1, "--force-n is 0"),
        (["--percentile", 100], 1, "--percentile is 100"),
        (["--geometry", "pipe"], 1, "Choose from"),
        (["--method", "r6-2"], 1, "name a stored material"),
        (["--method", "api"], 2, "Choose from"),
        (["--case", "F"], 2, "leave out --geometry"),
    ],
)
def test_the_command_refuses_with_cause_and_remedy(cli, more, code, named):
    outcome = cli("assess", *OPTIONS, *OWN, *more)
    assert (outcome.code, named in outcome.err) == (code, True), outcome.err


def test_the_cases_in_the_docs_have_results(db, write):
    examples = {block.language: block.text for block in blocks(ROOT / "docs/how-to/assessment.md")}
    db.ingest([SYNTHETIC, write(examples["csv"])])
    assert db.query(examples["sql"]).reserve_factor.notna().tolist() == [True] * 5


def test_a_case_says_when_its_steel_sees_more_fluence_than_its_t0_did(steel, case, sql):
    capsule = {"material": "M", "condition": "W", "fluence_n_cm2": 2e19}
    steel.ingest([flaws({}, {"flaw": "pinned", "condition": "unirradiated"}), pd.DataFrame([capsule])])
    assert "flaw-higher-fluence" in set(case()["warnings"]) - set(case("pinned")["warnings"])
    steel.ingest(toughness(condition="W", temperature_c=0.0))
    assert "flaw-higher-fluence" not in case()["warnings"]
    sql(
        "INSERT INTO lab.components (material_id, plant, component, efpy, fluence_n_cm2)"
        " SELECT id, 'P', 'shell', 54, 5e19 FROM lab.materials"
    )
    steel.recompute()
    assert "flaw-higher-fluence" in case()["warnings"]
