"""A header's claim stands only where its cells bear it out, and the kind of a table follows from both."""

import pytest

from tests.paths import CASES
from tests.readers.samples import HEADER, ROW, notes, only_fault, only_table, read, values


def case(name):
    return (CASES / "tables" / f"{name}.csv").read_bytes()


def with_column(header, *cells):
    rows = (f"A;{i};20;100;{cell}\n" for i, cell in enumerate(cells))
    return f"material;specimen;T (°C);KV (J);{header}\n" + "".join(rows)


def test_a_flag_is_no_strength():
    assert only_table(case("shifts_with_flag_column")).kind == "irradiations"
    assert "headed like yield_mpa, but holds yes or no" in notes(case("shifts_with_flag_column"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Shear (%)", ["yes", "no"]),
        ("Lateral expansion (measured?)", ["ja", "nein"]),
        ("Fracture appearance", ["brittle", "mixed", "ductile"]),
        ("Energy (source)", ["dial", "encoder"]),
        ("Orientation (known)", ["TRUE", "FALSE"]),
        ("YS (known)", ["1", "0"]),
    ],
)
def test_a_claim_that_no_cell_bears_out_falls_with_a_note(header, cells):
    content = with_column(header, *cells)
    assert [row[header] for row in only_table(content).extra] == cells
    assert f"column {header}: kept unread: it is headed like" in notes(content)


def test_one_number_keeps_the_claim_however_late_it_comes():
    faults = read(with_column("Shear (%)", *["low"] * 3, *[""] * 600, "50")).faults
    assert [(fault.row, fault.code) for fault in faults] == [(n, "unreadable-value") for n in (2, 3, 4)]


def test_a_mapped_column_keeps_its_claim():
    faults = read(with_column("Shear (%)", "yes", "no"), columns={"Shear (%)": "shear_pct"}).faults
    assert [fault.row for fault in faults] == [2, 3]


def test_an_outcome_that_is_not_understood_is_never_passed_over():
    content = f"{HEADER},Failure mode\n{ROW},stable\n{ROW.replace('A,1', 'A,2')},stable\n"
    assert len(read(content).faults) == 2


def test_a_needed_column_that_falls_is_named_in_the_fault():
    fault = only_fault("material;specimen;T (°C);KV (J)\nA;1;cold;10\nA;2;warm;90\n")
    assert 'T (°C) as temperature_c, for it holds no number, but cells such as "cold"' in fault.problem


def test_sentences_are_no_materials_but_may_name_tested_ones():
    names = ["The weld of the upper shell course", "The plate that is next to it"]
    assert read("Material;Grade\n" + "".join(f"{name};A508\n" for name in names)).tables == []
    tests = "Material;T (°C);KV (J)\n" + "".join(f"{name};20;100\n" for name in names)
    assert values(tests)["material"] == names


def test_a_description_names_no_specimen():
    rows = "".join(f"A;a bar of the standard size;{t};100\n" for t in (20, 40))
    assert values("Material;Specimen;T (°C);KV (J)\n" + rows)["specimen"] == ["20 °C 100 J", "40 °C 100 J"]


def test_a_bare_letter_is_asked_about():
    fault = only_fault(case("temperature_and_y"))
    assert "y_pct" not in fault.problem
    assert 'Say what "Y" is' in fault.remedy
    options = {"columns": {"Y": "energy_j"}, "units": {"temperature": "C"}, "values": {"material": "X"}}
    assert only_table(case("temperature_and_y"), **options).kind == "charpy"


def test_set_fills_the_gaps_of_a_vaguely_headed_column():
    found = values(case("set_material_overrides_alloy"), values={"material": "X"})
    assert found["material"] == ["AlloyA"] * 6 + ["AlloyB"] * 6 + ["X"]
    assert values("Heat,Cu\nH1,0.1\n,0.2\n", values={"material": "X"})["material"] == ["H1", "X"]


@pytest.mark.parametrize("cell", ["w", "W", "-", "[-]", "1", ""])
def test_a_row_of_units_leaves_a_ratio_what_it_is(cell):
    assert values(f"{HEADER}\n,,,mm,mm,{cell},c,kJ/m2\n{ROW}\n") == values(f"{HEADER}\n{ROW}\n")


def test_the_end_of_a_name_repeated_under_it_changes_nothing():
    content = (
        "material,capsule,fluence_n_cm2,flux_n_cm2_s,irradiation_temperature_c\n,,,s,c\nA,X,1e19,1e11,288\n"
    )
    assert values(content)["flux_n_cm2_s"] == [1e11]


def test_a_terminals_colours_are_no_part_of_a_name():
    assert values(f"{HEADER}\n\x1b[32mA\x1b[0m{ROW[1:]}\n")["material"] == ["A"]


def test_a_symbol_in_a_row_of_units_makes_no_other_quantity():
    fault = only_fault(f"{HEADER}\n,,,mm,mm,B,c,kJ/m2\n{ROW}\n")
    assert (fault.code, fault.column) == ("unit", "a_over_w")


def test_a_table_that_lacks_a_column_gets_its_other_faults():
    faults = read("specimen;T;KV (J);Shear (%)\n1;20;100;120\n2;x;9O;50\n").faults
    assert {(fault.code, fault.row, fault.column) for fault in faults} == {
        ("missing-column", 1, None),
        ("unit", 1, "T"),
        ("impossible-value", 2, "Shear (%)"),
        ("unreadable-value", 3, "T"),
        ("unreadable-value", 3, "KV (J)"),
    }


def test_so_does_one_of_two_columns():
    assert [fault.code for fault in read("T;KV (J)\n20;100\n40;120\n").faults] == ["unknown-table", "unit"]
