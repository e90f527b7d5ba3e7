"""Numbers as reports print them: bounds, two units, uncertainties, footnote marks and dashes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.paths import CASES
from tests.readers.samples import notes, one_test, only_fault, only_table, read, values


def charpy(temperature="T (°C)", energy="KV (J)", cells="20;100", more=""):
    return f"material;specimen;{temperature};{energy}{more}\nA;1;{cells}\n"


def shear(cell):
    return charpy(more=";Shear (%)", cells=f"20;100;{cell}") + "A;2;20;100;40\n"


@pytest.mark.parametrize("cell", ["-----", "————", "- - -", "___", "......", "not tested"])
def test_dashes_of_any_length_are_no_value(cell):
    assert values(shear(cell))["shear_pct"] == [None, 40]


def test_the_cases_of_dashes_and_bounds():
    assert values((CASES / "tables/long_dashes.csv").read_bytes())["shear_pct"][2:5] == [25, None, 45]
    content = (CASES / "tables/shear_bounds.csv").read_bytes()
    assert values(content)["shear_pct"] == [5, 5, 15, 50, 80, 95, 98, 98, 98, 98]
    assert "a bound was read as its value" in notes(content)


@pytest.mark.parametrize(
    ("cell", "value"),
    [("≤5", 5), ("<= 10", 10), ("≥ 95", 95), ("99+", 99), ("over 98", 98), (">50", None), ("<100", None)],
)
def test_only_a_close_bound_stands_for_a_shear(cell, value):
    table = only_table(shear(cell))
    assert table.values["shear_pct"] == [value, 40]
    assert table.extra == [{"Shear (%) as written": cell}, None]
    assert "a bound" in notes(shear(cell))


@pytest.mark.parametrize(("cell", "value"), [("<1", 0.0254), (">90", None), ("<35", None)])
def test_a_bound_on_lateral_expansion(cell, value):
    content = charpy(more=";Lateral expansion (mils)", cells=f"20;100;{cell}")
    assert values(content)["lateral_expansion_mm"] == [value]


def test_a_bar_that_did_not_break_is_kept_out_of_the_fit():
    content = charpy(cells="200;>300") + "A;2;-100;<2\n"
    found = values(content)
    assert found["energy_j"] == [300, 2]
    assert found["withdrawn_reason"] == ["energy_j is only a bound: >300", None]
    assert "stored as withdrawn" in notes(content)


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        *((cell, "approximate") for cell in ("~45", "ca. 45", "≈ 45", "approx. 45 J", "env. 45")),
        *((cell, "±") for cell in ("45 ± 5", "45+/-5", "45 ± 5 J", "45 J ± 5 J", "45 (±5)", "45 ± 10 %")),
        *((cell, "footnote") for cell in ("45*", "45 **", "45†", "45(a)", "45 [b]", "45a", "45¹⁾", "45²")),
    ],
)
def test_what_surrounds_a_number_is_passed_over_with_a_note(cell, said):
    assert values(charpy(cells=f"20;{cell}"))["energy_j"] == [45]
    assert said in notes(charpy(cells=f"20;{cell}"))


@pytest.mark.parametrize(
    "cell", ["10²", "45 (3)", "45/50", "45 ± 5 mm", "45 or so", "40-50", "45 J ± 5 ft-lb"]
)
def test_what_may_change_a_number_is_refused(cell):
    assert only_fault(charpy(cells=f"20;{cell}")).code == "unreadable-value"


def test_a_unit_after_the_uncertainty_is_the_values():
    assert values(charpy(cells="212 ± 2 °F;100"))["temperature_c"] == [100]


def test_a_footnote_letter_is_no_unit():
    assert values(charpy(cells="50 (f);100"))["temperature_c"] == [50]


def test_a_marked_toughness_needs_its_outcome():
    assert "footnote" in only_fault(one_test({"jc_kj_m2": "47*"})).problem
    assert values(one_test({"jc_kj_m2": "47*", "outcome": "pop-in"}))["jc_kj_m2"] == [47]


@pytest.mark.parametrize(
    ("temperature", "energy", "cells"),
    [
        ("Temperature °C (°F)", "Energy J (ft-lb)", "-46 (-50);41 (30)"),
        ("Temperature, °F (°C)", "Energy, ft-lb (J)", "-50 (-46);30 (41)"),
        ("Temperature (°C) [°F]", "Energy [J (ft-lbf)]", "−46 [−50];41 (30)"),
        ("Temperatur in °C / °F", "KV (J / ft-lb)", "-46 / -50;41,0/30,2"),
        ("T", "KV\n;;°C (°F);J (ft-lb)", "-46 (-50);41 (30)"),
        ("T", "KV\n;;°C;J\n;;(°F);(ft-lb)", "-46 (-50);41 (30)"),
        ("T", "KV", "-46 °C (-50 °F);30 ft-lb (41 J)"),
    ],
)
def test_a_value_in_two_units_is_read_in_ours(temperature, energy, cells):
    found = values(charpy(temperature, energy, cells))
    assert (found["temperature_c"], found["energy_j"]) == ([-46], [41])


def test_two_units_may_be_given_by_option_and_to_a_strength():
    content = "material;T;Yield strength MPa [ksi]\nA;-46 (-50);483 [70]\n"
    assert values(content, units={"T": "°C (°F)"})["yield_mpa"] == [483]


@pytest.mark.parametrize("cells", ["-46 (50);41 (30)", "-50 (-46);41 (30)", "-46 (-50);41 (33)"])
def test_two_units_that_disagree_are_a_fault(cells):
    assert only_fault(charpy("T °C (°F)", "KV J (ft-lb)", cells)).code == "contradiction"


def test_one_number_under_two_units_needs_the_unit():
    content = charpy("T (°C/°F)", cells="212;100")
    assert only_fault(content).code == "unit"
    assert values(content, units={"T (°C/°F)": "°F"})["temperature_c"] == [100]


def test_one_number_among_pairs_is_in_the_first_unit():
    content = charpy("T °F (°C)", cells="32 (0);100") + "A;2;212;100\n"
    assert values(content)["temperature_c"] == [0, 100]
    assert "read in °F, the first of the two" in notes(content)


@given(st.floats(-190, 300), st.floats(1, 400))
def test_values_rounded_in_both_units_agree(celsius, joules):
    cells = f"{celsius:.0f} ({celsius * 1.8 + 32:.0f});{joules:.0f} ({joules / 1.35582:.0f})"
    assert read(charpy("T °C (°F)", "KV J (ft-lb)", cells)).faults == []
