"""Headers, units, numbers, dates and names."""

from datetime import date

import pytest

from tests.readers.samples import HEADER, ROW, TEST, notes, one_test, only_fault, only_table, read, values
from toughdb.readers import KINDS
from toughdb.readers.headers.column_names import match_header
from toughdb.readers.values.numbers import parse_number


@pytest.mark.parametrize(
    "header",
    [
        "Werkstoff;Proben-Nr.;Probenform;Dicke B in mm;Breite [mm];a0/W;Prüftemperatur / °C;Jc in kJ/m²",
        "Matériau;N° éprouvette;Géométrie;Épaisseur (mm);Largeur (mm);a/W;Température d’essai (°C);Jc (kJ.m-2)",
        "Material;CP;Geometria;Espessura (mm);Largura (mm);a/W;Temperatura (ºC);Jc (N/mm)",
        "Heat;ID;Type;Thickness, B, mm;W_mm;a/W [-];Test temp. (deg C);J_c (kJ/m^2)",
        "materialName;specimenId;specimenType;ThicknessMm;WidthMm;aOverW;TemperatureC;Toughness (kJ/m2)",
        "Material;Specimen;Geometry;B;W;a/W;T;Jc\n-;-;-;mm;mm;-;°C;kJ/m²",
        "Material;Specimen;Geometry;Dimensions;;;Test;Jc\n;;;B;W;a/W;temperature;\n;;;[mm];[mm];;[°C];[kJ/m²]",
        '"Material";"Specimen\nID";Geometry;"B\n(mm)";W (mm);a/W;T (°C);Jc (kJ/m²)',
    ],
)
def test_usual_headers(header):
    assert values(f"{header}\n{ROW.replace(',', ';')}") == values(one_test())


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_two_columns_of_a_kind_share_a_name(kind):
    names = [name for column in kind.columns.values() for name in column.names]
    assert len(names) == len(set(names))
    assert all(match_header(name, kind).column is column for name, column in kind.columns.items())


@pytest.mark.parametrize(
    ("header", "cell", "column", "expected"),
    [
        ("T (°F)", "-148", "temperature_c", -100),
        ("T [K]", "173.15", "temperature_c", -100),
        ("temperature_f", "32", "temperature_c", 0),
        ("T", "−148 °F", "temperature_c", -100),
        ("B (in.)", ".5", "thickness_mm", 12.7),
        ("B (dm)", "0.127", "thickness_mm", 12.7),
        ("t (mm)", "12.7", "thickness_mm", 12.7),
        ("a/W (%)", "55", "a_over_w", 0.55),
        ("Jc (in-lb/in²)", "1000", "jc_kj_m2", 175.126835246),
        ("Jc (MJ/m2)", "0.05", "jc_kj_m2", 50),
        ("KJc (ksi√in)", "100", "kjc_mpa_sqrt_m", 109.884349411),
        ("KJc (MPa√mm)", "1000", "kjc_mpa_sqrt_m", 31.6227766017),
        ("K_Jc [MPa·m½]", "100", "kjc_mpa_sqrt_m", 100),
        ("Fracture toughness (MPa m^0.5)", "100", "kjc_mpa_sqrt_m", 100),
        ("σys (ksi)", "100", "yield_mpa", 689.475729317),
        ("Rp0,2 (N/mm²)", "570", "yield_mpa", 570),
        ("E (10³ ksi)", "30", "modulus_gpa", 206.842718795),
        ("E", "206840", "modulus_gpa", 206.84),
        ("Yield", "570", "yield_mpa", 570),
        ("W", "25.4", "width_mm", 25.4),
        ("Δa (µm)", "150", "crack_growth_mm", 0.15),
        ("dK/dt (MPa√m/s)", "1.3 × 10⁴", "loading_rate_mpa_sqrt_m_s", 13000),
        ("Orientation", "t-l", "orientation", "T-L"),
        ("Orientation", "radial", "orientation", "radial"),
        ("Zustand", "Unbestrahlt", "condition", "unirradiated"),
        ("État", "non irradié", "condition", "unirradiated"),
        ("Condição", "irradiado", "condition", "irradiado"),
        ("Outcome", "Pop in", "outcome", "pop-in"),
        ("Ergebnis", "kein Spaltbruch", "outcome", "no-cleavage"),
        ("geometry", "1/2T C(T)", "geometry", "C(T)"),
        ("geometry", "0.5TCT", "geometry", "C(T)"),
        ("geometry", "CT25", "geometry", "C(T)"),
        ("geometry", "SENB 10x20", "geometry", "SE(B)"),
        ("geometry", "PCVN", "geometry", "PCCv"),
        ("specimen", " a\u0301 \t b\u200b", "specimen", "á b"),
        ("specimen", "NA", "specimen", "NA"),
        ("specimen", "Max", "specimen", "Max"),
        ("specimen", '="007"', "specimen", "007"),
        ("specimen", "'=1+1", "specimen", "=1+1"),
        ("specimen", "'-", "specimen", "-"),
        ("note", "''@x", "note", "'@x"),
        ("note", "'tis", "note", "'tis"),
        ("withdrawn_reason", "mislabelled", "withdrawn_reason", "mislabelled"),
    ],
)
def test_cell(header, cell, column, expected):
    assert values(one_test({header: cell}, without=[column]))[column] == [expected]


def test_chemistry():
    found = values("Heat;Form;%Cu;P (ppm);Nickel (wt%);S;La (ppm);σI (°F)\nH1;Blech;0,05;<80;0,7;0,004;2;18")
    assert {name: column[0] for name, column in found.items() if column[0]} == {
        "material": "H1",
        "heat": "H1",
        "product_form": "plate",
        "rt_ndt_sd_c": 10,
        "cu_pct": 0.05,
        "p_pct": 0.008,
        "p_pct_less_than": True,
        "ni_pct": 0.7,
        "s_pct": 0.004,
        "la_pct": 0.0002,
    }


def test_range_in_one_cell():
    found = values("material,specimen,rwl (mm),code\nA,1,0.226–0.26,certain\nA,1,0.09,incerto")
    assert (found["rwl_um"], found["rwl_max_um"], found["code"]) == (
        [226, 90],
        [260, None],
        ["certain", "incerto"],
    )


@pytest.mark.parametrize("text", ["1,2,3", "12 7", "1.2.3", "1,23.4", "--1", "1½", "٣", "e5", ""])
def test_malformed_number(text):
    assert parse_number(text) is None


def test_number_that_reads_two_ways_is_settled_only_where_certain():
    table = "material;specimen;rwl_um;code\nA;1;1,260;c\n"
    assert "--decimal" in only_fault(table).remedy
    assert values(table, decimal="point")["rwl_um"] == [1260]
    assert values(table, decimal="comma")["rwl_um"] == [1.26]
    assert values(table + "A;2;90,5;c")["rwl_um"] == [1.26, 90.5]
    assert values(table + "A;2;90.5;c")["rwl_um"] == [1260, 90.5]
    assert only_fault(table + "A;2;90.5;c\nA;3;90,5;c").row == 2
    assert only_fault(table + "A;2;90,5;c", decimal="point").row == 3
    assert values("material;T (°C);E (ksi)\nA;20;30,000")["modulus_gpa"] == [206.842718795]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2021-03-04",
            "2021/3/4",
            "20210304",
            "04.03.2021",
            "4.3.21",
            "4 March 2021",
            "Mar 4th, 2021",
            "44259",
        ),
        *(
            "04-Mar-21",
            "4. März 2021",
            "4 de março de 2021",
            "2021-03-04T10:00:00Z",
            "Thursday, March 4, 2021",
        ),
    ],
)
def test_date(text):
    assert values(one_test({"tested_on": text}))["tested_on"] == [date(2021, 3, 4)]


def test_date_that_reads_two_ways_is_settled_only_where_certain():
    table = f"{HEADER},tested_on\n{ROW},03/04/2021\n"
    assert "--dates" in only_fault(table).remedy
    assert values(table, dates="mdy")["tested_on"] == [date(2021, 3, 4)]
    assert values(table + f"{ROW},25/04/2021")["tested_on"][0] == date(2021, 4, 3)
    assert values(table.replace("tested_on", "Date (mm/dd/yyyy)"))["tested_on"] == [date(2021, 3, 4)]
    assert only_fault(table + f"{ROW},25/04/2021\n{ROW},04/25/2021").row == 2


def test_unknown_columns_are_kept():
    table = only_table(one_test({"Operator": "'=JS", "Machine": ""}))
    assert table.extra == [{"Operator": "=JS"}]
    assert [r.header for r in table.readings if r.column is None] == ["Operator", "Machine"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *[("Valid?", "no"), ("censored", "1"), ("Pop-in", "yes"), ("Status", "bad"), ("Fluence", "0")],
        *[
            ("KJc(1T) (MPa√m)", "90"),
            ("KJc limit", "150"),
            ("Avg crack extension (mm)", "2"),
            ("b (mm)", "11"),
        ],
        *[("UTS (MPa)", "700"), ("", "5"), ("Remark", "no cleavage")],
    ],
)
def test_column_that_may_bear_on_results_gets_a_note(header, cell):
    content = one_test({"B (mm)": "12.7", header: cell}, without=["thickness_mm"])
    assert f"column {header}" in notes(content)
    assert values(content).keys() - {"note"} == TEST.keys()


def test_two_columns_for_one_quantity_must_agree():
    assert values(one_test({"T (°F)": "-148.4"}))["temperature_c"] == [-100]
    assert only_fault(one_test({"T (°F)": "-100"})).column == "T (°F)"
    assert only_fault(one_test({"B (mm)": "12.71"})).column == "B (mm)"
    assert only_table(one_test({"B (mm)": "10"}), columns={"B (mm)": "extra"}).extra == [{"B (mm)": "10"}]


def test_lower_bound_needs_a_test_that_did_not_cleave():
    assert values(one_test({"jc_kj_m2": ">300", "outcome": "no-cleavage"}))["jc_kj_m2"] == [300]
    assert read(one_test({"jc_kj_m2": ">300"})).tables[0].faulty == {0}
