"""Curves are found however a machine lays them out."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.paths import shared
from tests.readers.curves.samples import (
    AREA,
    FORCE,
    SET,
    STRAIN,
    STRESS,
    TIME,
    TRAVEL,
    assert_close,
    curve,
    first,
    record,
    samples,
)
from tests.readers.samples import (
    BOOKS,
    SAMPLES,
    as_text,
    notes,
    one_test,
    only_fault,
    only_table,
    read,
    saved,
)
from toughdb.readers import KINDS, ReadOptions, read_file, read_frame
from toughdb.readers.curves import channel_row

MATERIAL = {"material": "M"}
PLAIN = {"Force (N)": FORCE, "Strain (%)": 100 * STRAIN}


@pytest.mark.parametrize(
    ("name", "sizes", "specimen", "rm_mpa", "has_strain"),
    [
        ("Zx1.csv", {"area_mm2": "120.636"}, "Zx1", 514, True),
        ("Zx2.csv", {"area_mm2": "120.444"}, "Zx2", 504, True),
        ("Zd3.csv", {"area_mm2": "120.707"}, "Zd3", 511, True),
        ("46NT71.csv", {}, "46NT71", 1198.7, True),
        ("Allong 1.TRA", {}, "Allong 1", 410, True),
        ("mDB1pct.TRA", {}, "mDB1pct", 581, True),
        ("Traction-4_316.XLSX", {}, "316L UP TT03", 800.7, False),
        ("StainlessSteel.dat", {"thickness_mm": "0.8", "width_mm": "8"}, "StainlessSteel", 384, False),
        ("astm1055.tsv", {}, "astm1055", None, True),
    ],
)
def test_real_exports(name, sizes, specimen, rm_mpa, has_strain):
    reading = read_file(f"a/{name}", shared(f"tensile/{name}").read_bytes(), ReadOptions(MATERIAL | sizes))
    assert reading.faults == []
    (found,) = map(first, reading.tables)
    assert (found["specimen"], "strain" in found) == (specimen, has_strain)
    if rm_mpa:
        assert found["force_n"].max() / found["area_mm2"] == pytest.approx(rm_mpa, abs=0.6)


def test_bluehill():
    above = [
        ["Specimen properties : Specimen label", "007"],
        ["Geometry", "Circular"],
        *(["Width", 10, "mm"], ["Thickness", 1, "mm"], ["Diameter", 5, "mm"], ["Final Diameter", 3, "mm"]),
        ["Tensile strength", "1,200", "MPa"],
        [],
        ["Time", "Extension", "Load", "Tensile strain (Extension)", "Strain 1"],
        ["(s)", "(mm)", "(N)", "(%)", "(mm/mm)"],
    ]
    body = [[f"{value:,.9f}" for value in row] for row in samples(TIME, TRAVEL, FORCE, TRAVEL / 0.3, STRAIN)]
    table = only_table(as_text(above + body), values=MATERIAL)
    assert_close(first(table), force_n=FORCE, strain=STRAIN, displacement_mm=TRAVEL, area_mm2=np.pi * 6.25)
    assert (table.rows, table.values["specimen"], table.header("strain")) == ([11], ["007"], "Strain 1")
    assert table.extra[0]["Tensile strength"] == "1,200 MPa"


def test_repeated_headers_continue_a_test_until_it_starts_again():
    head = [
        ["Data Acquisition", "", "", "Time:", 3, "s"],
        ["Time", "Axial Displacement", "Axial Force"],
        ["s", "mm", "N"],
    ]
    body = samples(TIME, TRAVEL, FORCE)
    reading = read(as_text([*head, *body[:30], [], *head, *body[30:], [], *head, *body], "\t"), values=SET)
    assert [table.values["specimen"] for table in reading.tables] == [["f 1"], ["f 2"]]
    for table in reading.tables:
        assert_close(first(table), force_n=FORCE)


def test_specimens_side_by_side_take_their_own_sizes():
    rows = [
        *(["Name", "Thickness", "Width", "Gauge_Length"], ["Size Unit:", "mm", "mm", "mm"]),
        *(["1 _ 1", 2, 10, 50], ["1 _ 2", 2, 11, 50], []),
        *(["1 _ 1", "", "", "1 _ 2", "", ""], ["Time", "Force", "Stroke"] * 2, ["sec", "N", "mm"] * 2),
        *samples(TIME, FORCE, TRAVEL, TIME, 1.1 * FORCE, TRAVEL),
    ]
    one, two = map(first, read(as_text(rows), values=MATERIAL).tables)
    assert_close(one, area_mm2=20, force_n=FORCE)
    assert_close(two, area_mm2=22, force_n=1.1 * FORCE)


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_a_machines_results_are_parameters_and_not_overrides(book):
    results = [["", "S0", "Rm"], ["", "mm²", "MPa"], ["Probe 1", 20, 602], ["Probe 2", 21, 573]]
    data = [["Dehnung", "Standardkraft"], ["%", "N"], *samples(100 * STRAIN, FORCE)]
    sheets = {
        "Parameter": [["Prüftemperatur", -40, "°C"]],
        "Ergebnisse": results,
        "Probe 1": data,
        "Probe 2": data,
    }
    reading = read(saved(book(**sheets)), values=MATERIAL)
    assert reading.faults == []
    found = [(t.values["specimen"], t.values["area_mm2"], t.values["temperature_c"]) for t in reading.tables]
    assert found == [(["f Probe 1"], [20], [-40]), (["f Probe 2"], [21], [-40])]
    assert reading.tables[1].extra[0]["Rm"] == "573 MPa"


def test_long_form_holds_several_specimens():
    names = ["material", "specimen", "temperature_c", "stress_mpa", "strain"]
    rows = [["A", name, t, *row] for name, t in (("007", 20), ("8", -100)) for row in samples(STRESS, STRAIN)]
    for reading in (read(as_text([names, *rows])), read_frame("f", pd.DataFrame(rows, columns=names))):
        found = [(t.rows, t.values["specimen"], t.values["temperature_c"]) for t in reading.tables]
        assert found == [([2], ["007"], [20]), ([62], ["8"], [-100])]
        assert_close(first(reading.tables[1]), stress_mpa=STRESS, strain=STRAIN)


def exported(note="x", strain=STRAIN):
    head = [["material", "steel"], ["specimen", "007"], ["temperature_c", 20.0], ["note", note]]
    head += [["extra: Width", "5 mm"], ["extra: Force", "Strain"], ["area_mm2", AREA], []]
    body = [
        [None if value != value else value for value in row] for row in samples(FORCE, strain, 25 * STRAIN)
    ]
    return [*head, ["force_n", "strain", "displacement_mm"], *body]


@seed(1)
@settings(max_examples=30, deadline=None)
@given(
    st.text('ab,;:"\n=', min_size=1).map("x{}y".format),
    st.sets(st.integers(0, 59), max_size=30),
    st.floats(0.5, 2),
)
def test_the_exported_form_reads_back_exactly(note, gaps, factor):
    strain = factor * STRAIN
    strain[list(gaps)] = np.nan
    table = only_table(as_text(exported(note, strain)))
    found = first(table)
    assert (found["material"], found["specimen"], found["note"]) == ("steel", "007", note)
    assert table.extra == [{"Width": "5 mm", "Force": "Strain"}]
    np.testing.assert_array_equal(found["strain"], strain)
    np.testing.assert_array_equal(found["force_n"], FORCE)


def test_exported_curves_stand_beside_ordinary_tables():
    own = [["material", "specimen", "rm_mpa"], ["steel", "007", 600]]
    reading = read(saved(BOOKS["xlsx"](**SAMPLES, own=own, curve=exported())))
    assert reading.faults == []
    assert {table.kind for table in reading.tables} == {*SAMPLES, "tensile_values", "tensile_curve"}


@pytest.mark.parametrize("separator", ["\t", ";", "|", " ", "   "])
def test_separators_and_lines_of_their_own_form(separator):
    rows = [list(PLAIN), *samples(*PLAIN.values())]
    text = "# Area: 20 mm2\n# Temperature = RT\n" + "\n".join(separator.join(map(str, row)) for row in rows)
    assert_close(curve(text, MATERIAL), force_n=FORCE, strain=STRAIN, area_mm2=20, temperature_c=23)


def test_a_summary_under_the_samples_is_no_sample():
    assert_close(curve(record({"Time (s)": TIME} | PLAIN) + "Maximum,99999,12\n"), force_n=FORCE)


def test_samples_without_headers_are_named_by_flags():
    flags = {"columns": {"unnamed A": "strain", "unnamed B": "stress_mpa"}}
    assert_close(curve(as_text(samples(STRAIN, STRESS)), **flags), strain=STRAIN, stress_mpa=STRESS)


def test_a_table_with_a_force_and_a_travel_is_no_curve():
    header, row = one_test({"Load (kN)": "12", "Displacement (mm)": "0.4"}).splitlines()
    assert only_table("\n".join([header, *[row] * 30])).kind == "toughness"
    rows = [f"A,S{i},{500 + i},{20 + i},{i}" for i in range(30)]
    assert (
        only_table("\n".join(["material,specimen,Rm (MPa),Load (kN),Elongation (%)", *rows])).kind
        == "tensile_values"
    )


def test_the_record_of_a_toughness_test_is_refused():
    content = record({"Time (s)": TIME, "Load (N)": FORCE, "CMOD (mm)": TRAVEL})
    assert "not a tensile test" in only_fault(content, values=SET).problem


def test_names_in_an_unknown_language_are_asked_for():
    content = as_text(
        [["Czas", "Siła", "Odkształcenie"], ["(s)", "(N)", "(%)"], *samples(TIME, *PLAIN.values())]
    )
    assert '--map "Odkształcenie=COLUMN"' in only_fault(content, values=SET).remedy
    assert_close(curve(content, columns={"Odkształcenie": "strain"}), force_n=FORCE, strain=STRAIN)


def test_long_form_bears_a_row_of_dashes_a_total_and_respelt_numbers():
    rows = [["A", "1", "20" if i else "20.0", *row] for i, row in enumerate(samples(STRESS, STRAIN))]
    head = [["material", "specimen", "temperature_c", "stress_mpa", "strain"], ["", "", "-", "-", "-"]]
    found = curve(as_text([*head, *rows, ["Total", "", 1200, 9e4, 2]]))
    assert_close(found, temperature_c=20, stress_mpa=STRESS)


def test_blank_template():
    content = ",".join(KINDS["tensile_curve"].template)
    assert (only_table(content).rows, "no rows" in notes(content)) == ([], True)


def test_limit_on_points(monkeypatch):
    monkeypatch.setattr(channel_row, "MAX_POINTS", 50)
    assert "more than 50 points" in only_fault(record(PLAIN), values=SET).problem


@seed(1)
@settings(max_examples=150, deadline=None)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([*',;"\n-x ', "", "1e308", "\nForce,Strain\n"])),
        max_size=6,
    )
)
def test_any_damage_gives_a_whole_curve_or_a_fault(changes):
    text = record({"Time (s)": TIME} | PLAIN, [["Width", 5, "mm"], []])
    for share, new in changes:
        place = int(share**3 * len(text))
        text = text[:place] + new + text[place + 1 :]
    reading = read(text, values=SET)
    assert reading.tables or reading.faults
    for found in map(first, () if reading.faults else reading.tables):
        assert len({len(value) for value in found.values() if isinstance(value, np.ndarray)}) == 1
