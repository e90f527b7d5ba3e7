"""Wide synthetic tables of many materials and plants, and the sound tables that resemble them."""

import pytest

from tests.readers.pooling.samples import table
from tests.readers.samples import notes, only_fault, only_table, read, values
from toughdb.faults import FaultCode
from toughdb.readers.values.units import is_unit

TESTS = "Temperature (°C),Energy (J)"


@pytest.mark.parametrize("header", ["Heat", "Alloy"])
def test_the_users_material_replaces_a_vague_column_with_one_value(header):
    text = f"{header},{TESTS}\nH1,0,50\nH1,20,80\n"
    found = only_table(text, values={"material": "X"})
    assert found.values["material"] == ["X", "X"]
    assert found.extra == [{header: "H1"}] * 2
    assert 'material is given as "H1"' in notes(text, values={"material": "X"})


@pytest.mark.parametrize(
    ("header", "second", "expected"), [("Heat", "H2", "H2"), ("Heat", "", "X"), ("Material", "H1", "H1")]
)
def test_the_users_material_otherwise_only_fills_gaps(header, second, expected):
    found = values(f"{header},{TESTS}\nH1,0,50\n{second},20,80\n", values={"material": "X"})
    assert found["material"] == ["H1", expected]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("N (wt%)", ("0.01", "0.01")), ("N [ppm]", (80, 95)), ("N", ("<0.01", "0.012")), ("ID (mm)", (4, 5))],
)
def test_an_amount_does_not_name_the_specimens(header, cells):
    found = values(f"Material,{header},{TESTS}\nA,{cells[0]},0,50\nB,{cells[1]},20,80\n")
    assert found["specimen"] == ["0 °C 50 J", "20 °C 80 J"]


@pytest.mark.parametrize("cells", [["0", "1"], ["1.1", "1.2"], ["01", "02"]])
def test_a_counter_names_the_specimens(cells):
    assert values(f"Material,N°,{TESTS}\nA,{cells[0]},0,50\nA,{cells[1]},20,80\n")["specimen"] == cells


def test_a_symbol_and_its_unit_are_not_one_unit():
    assert not any(map(is_unit, ["u [mm]", "u (mm)", "u / mm", "k [N]"]))
    assert all(map(is_unit, ["um/m", "[µm/m]", "kN", "n (cm-2)"]))


def test_a_capsule_name_that_plants_share_takes_the_plants():
    text = "Material,Plant,Capsule,Fluence (n/cm2)\nA,P1,U,1e19\nA,P2,U,3e19\nA,P2,V,4e19\nB,P1,U,1e19\n"
    assert values(text)["condition"] == ["P1 U", "P2 U", "V", "U"]


def test_a_split_by_capsule_keeps_the_plants_apart():
    text = table({"Plant": ["P1", "P2", "P1", "P2"], "Capsule": ["U", "U", "", ""]})
    assert values(text, split_by=("Capsule",))["condition"][::6] == ["P1 U", "P2 U", *["unirradiated"] * 2]


def test_one_dose_at_two_irradiation_temperatures_is_not_pooled():
    text = table({"Dose (dpa)": [0, 2, 2], "T irr (°C)": [25, 300, [448, 450, 452, 449, 451, 447]]})
    fault = only_fault(text, split_by=("Dose (dpa)",))
    assert (fault.code, fault.column) == (FaultCode.POOLED_TESTS, "T irr (°C)")
    assert values(text, split_by=("Dose (dpa)", "T irr (°C)"))["condition"][::6] == [
        "unirradiated",
        "2 dpa, T irr (°C) 300",
        "2 dpa, T irr (°C) about 450",
    ]


def test_the_layers_of_one_capsule_may_differ_in_fluence_and_temperature():
    columns = {"Fluence (n/cm2)": ["1.1e19", "1.6e19"], "Irradiation temperature (°F)": [535, 560]}
    assert not read(table({"Condition": ["Capsule X"] * 2} | columns)).faults
    assert only_fault(table({"Condition": ["irradiated"] * 2} | columns)).code == FaultCode.POOLED_TESTS


def test_one_disputed_heat_leaves_the_others_their_chemistry():
    text = (
        "Material,Capsule,Fluence (n/cm2),Cu (%)\nA,U,1e19,0.1\nB,U,1e19,0.2\nB,V,2e19,0.22\nC,U,1e19,0.3\n"
    )
    _, materials = read(text).tables
    assert (materials.values["material"], materials.values["cu_pct"]) == (["A", "C"], [0.1, 0.3])
    assert 'no chemistry is loaded for "B"' in notes(text)


def test_of_two_temperatures_the_bare_one_is_offered_to_be_left_unread():
    fault = only_fault("Material,Temperature (C),Test temperature (K),Energy (J)\nA,650,200,10\n")
    assert [want.name for want in fault.remedy.wants] == ["Temperature (C)", "Test temperature (K)"]


def test_an_energy_per_area_is_never_offered_as_the_energy():
    fault = only_fault("Material,Temperature (C),Impact energy (J/cm2)\nA,20,100\n")
    assert [(want.option, want.value) for want in fault.remedy.wants] == [("map", "extra")]
    assert "J/cm2" not in notes(f"Material,Impact energy (J/cm2),{TESTS}\nA,100,20,80\n")
