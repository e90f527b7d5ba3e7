"""Charpy tests, irradiations, components and flaws, as reports and spreadsheets write them."""

import pytest

from tests.readers.samples import notes, one_test, only_fault, only_table, read, values

CHARPY = "Material,Specimen,Temp (°C),Energy (J)"
TEST = f"{CHARPY}\nA,1,-50,10\n"
FLAW = "Material,Flaw,Thickness (mm),Width (mm),Temp (°C),"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Fluence (x1019 n/cm2)", "2.3"),
        ("Fluence (E+19 n/cm2)", "2.3"),
        ("Fluence (n/cm2 x 10^19)", "2.3"),
        ("Fluence [1.0E23 n/m2]", "2.3"),
        ("Fluence (n/cm2)", "2.3 x 1019"),
        ("Fluence (n/cm2)", "2.3X10E19"),
        ("Fluence (n/cm2)", "2.3 E19"),
    ],
)
def test_forms_of_a_fluence(header, cell):
    assert values(f"Material,Condition,{header}\nA,W,{cell}\n")["fluence_n_cm2"] == [2.3e19]


def test_a_list_of_capsules_needs_no_condition_and_may_open_with_the_baseline():
    found = values("Material,Capsule,Fluence (n/cm2)\nA,Baseline,0\nA,W,1e19\n")
    assert (found["condition"], found["capsule"]) == (["W"], ["W"])


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (f"Capsule: W\n{TEST}", "would count as unirradiated"),
        (f"Plate B irradiated at 550 °F\n{TEST}", "would count as unirradiated"),
        (f"Condition: V\n{TEST}\nCapsule W\n{TEST}", 'would count as "V"'),
        (f"{CHARPY},Irradiated\nA,1,0,9,no\nA,2,0,5,yes\n", "would count as unirradiated"),
        (f"{CHARPY},Condition,Fluence\nA,1,0,9,irr,1e19\nA,2,0,5,irr,4e19\n", "would be pooled"),
        ("For E > 0.5 MeV\nMaterial,Condition,Fluence (n/cm2)\nA,W,2e19\n", "must be for E > 1 MeV"),
        ("Material,Probe,T (°C),KV1 (J),KV2 (J),KV3 (J)\nA,1,0,10,12,14\n", "further tests"),
        (f"{CHARPY},Shear (%)\nA,1,0,9,0.05\nA,2,50,90,1\n", "fractions or per cent"),
        (f"{CHARPY},Shear (%)\nA,1,0,9,5\nA,2,9,60,50\nA,3,50,1", "cut off"),
        (f"{CHARPY},Energy (ft-lb)\nA,1,0,9,5\n", "gives energy_j as"),
        ("Material,Temp (°C),Yield (MPa),KV (J)\nA,20,500,90\n", "missing: specimen"),
        (f"{CHARPY},Rm (MPa)\nA,1,20,55,600\n", "or of a tensile test"),
        ("Plant,Component,Material,EFPY,At,Fluence (n/cm2)\nP,S,A,32,1/4T,1e19\n", "inner surface"),
    ],
)
def test_what_would_be_misread_is_refused(content, problem):
    assert problem in only_fault(content).problem


def test_a_title_that_says_unirradiated_is_no_fault():
    assert values(f"Non-irradiated plate, for capsule W\n{TEST}")["energy_j"] == [10]


def test_a_last_number_with_fewer_digits_is_pointed_out():
    assert "may be cut off" in notes(f"{CHARPY}\nA,1,0,9.5\nA,2,9,60.2\nA,3,50,1")


def test_a_predicted_shift_is_not_the_reported_one():
    found = values("Material,Condition,Fluence (n/cm2),Predicted\n,,,ΔRTNDT (°F)\nA,W,2e19,70\n")
    assert "reported_t41j_shift_c" not in found


def test_shear_without_a_unit_or_as_a_fraction():
    assert values(f"{CHARPY},Shear\nA,1,0,9,40\n")["shear_pct"] == [40]
    assert values(f"{CHARPY},Shear\nA,1,0,9,0.4\n", units={"Shear": "fraction"})["shear_pct"] == [40]


def test_two_units_may_differ_by_their_rounding():
    assert values(f"{CHARPY},Energy (ft-lb)\nA,1,0,7,5\n")["energy_j"] == [7]


def test_charpy_tests_without_names_are_named_after_their_values():
    found = values("Material,Temp (°C),Energy (J)\nA,-50,10\nA,-50,10\nB,-50,10\n")
    assert found["specimen"] == ["-50 °C 10 J", "-50 °C 10 J #2", "-50 °C 10 J"]


def test_a_mean_among_unnamed_tests_is_no_test():
    content = "Material,Temp (°C),Replicate,Energy (J)\nA,0,1,10\nA,0,2,12\nA,0,Average,11\n"
    assert values(content)["energy_j"] == [10, 12]


def test_what_bears_on_charpy_results_is_noted():
    found = notes(f"{CHARPY},Size,Cristallinité (%)\nA,1,0,9,10x5,80\n", values={"capsule": "W"})
    assert all(text in found for text in ("not scaled", "brittle share", "count as unirradiated"))


def test_an_energy_does_not_make_toughness_tests_charpy_tests():
    content = one_test({"Energy (J)": "3"}, without=["geometry"])
    assert only_table(content, values={"geometry": "CT"}).kind == "toughness"


def test_a_flat_table_gives_its_chemistry_and_fluences():
    head = f"{CHARPY},Condition,Fluence (n/cm2),Cu (%)\n"
    reading = read(f"{head}A,1,0,90,Baseline,0,0.1\nA,2,0,9,W,1e19,0.1\nA,3,9,19,W,1e19,0.1\n")
    tests, materials, irradiations = reading.tables
    assert tests.values["condition"] == ["unirradiated", "W", "W"]
    assert (materials.values["material"], materials.values["cu_pct"]) == (["A"], [0.1])
    assert irradiations.values == {"material": ["A"], "condition": ["W"], "fluence_n_cm2": [1e19]}
    assert irradiations.rows == [3]


def test_chemistry_that_varies_by_specimen_stays_unread():
    assert "differs between rows 2 and 3" in notes(f"{CHARPY},Cu (%)\nA,1,0,9,0.1\nA,2,0,9,0.12\n")


def test_a_reduction_of_area_is_not_radium():
    content = "Material,Specimen,Rm (MPa),RA (%),At (%),Cu (%)\nA,1,600,70,22,0.1\n"
    assert read(content).tables[1].values.keys() == {"material", "cu_pct", "cu_pct_less_than"}


def test_a_set_geometry_is_read_by_the_rules_of_each_kind():
    given = {"geometry": "surface-crack"}
    flaw = f"{FLAW}Depth a (mm),Half length c (mm),σm (MPa)\nA,f,50,900,20,5,15,200\n"
    assert values(flaw, values=given)["geometry"] == ["surface-crack"]
    assert "not a known geometry" in only_fault(one_test(without=["geometry"]), values=given).problem


def test_a_bare_force_is_read_in_a_table_of_flaws():
    flaw = f"{FLAW}Geometry,Crack length (mm),Force (kN)\nA,f,25,50,20,CT,25,20\n"
    assert values(flaw)["force_n"] == [20000]


def test_symbols_over_units_are_not_chemistry():
    assert read("t,F,s\ns,N,mm\n0,0,0\n1,0.2,0.1\n", values={"material": "A"}).tables == []
