"""A profile goes against a later file only as it did against the one it was saved from. All data is synthetic."""

import pytest

from tests.ingest.test_profiles import CURVE, UNITS, book, curve, file, learnt, read, tables, text
from toughdb.errors import ToughdbError
from toughdb.operations.changes.profiles import Saving
from toughdb.readers import ReadOptions

JC = "material;specimen;temperature_c;geometry;thickness_mm;width_mm;crack_length_mm;jc_kj_m2"
BARE = {"columns": {}, "units": {}}


def jc(value, thickness="25"):
    return f"{JC}\nM;a;-100;C(T);{thickness};50;25;{value}\n"


def codes(found):
    return [fault.code for fault in found.faults]


@pytest.mark.parametrize(("mark", "own", "other"), [("comma", "1,250", "1.250"), ("point", "1.250", "1,250")])
def test_a_kept_decimal_mark_makes_no_thousands_of_another_laboratorys_fractions(mark, own, other):
    profile = learnt(file(jc(own)), decimal=mark, **BARE)
    assert tables(read(jc(own), profile))[0].values["jc_kj_m2"] == [1.25]
    assert codes(read(jc(other), profile)) == ["decimal-mark"]
    borne_out = jc(other, f"25{own[1]}1")
    grouping = learnt(file(jc(other)), decimal=mark, **BARE)
    for found in (read(borne_out, profile), read(jc(other), grouping)):
        assert tables(found)[0].values["jc_kj_m2"] == [1250]


def test_a_kept_value_does_not_overrule_a_title():
    table = "specimen;temperature_c;energy_j\na;-100;12\n"
    profile = learnt(file(table), values={"material": "Kept"}, keep=["material"], **BARE)
    assert codes(read(f"Material: Other\n{table}", profile)) == ["contradiction"]
    assert codes(read(f"Material: Other\n{table}", profile, values={"material": "Other"})) == []
    assert codes(read(f"Material: kept\n{table}", profile)) == []


@pytest.mark.parametrize(
    ("above", "sound"),
    [
        ("Gauge length\t50\tmm\n", False),
        ("Gauge length\t25\tin\n", False),
        ("Width\t12\tmm\n", False),
        ("Gauge length\t25.000\tmm\n", True),
        ("Gauge length\t80\tmm\n", True),
    ],
)
def test_a_kept_size_overrules_only_the_line_that_it_was_saved_against(above, sound):
    values = {"material": "M", "gauge_length_mm": "25", "diameter_mm": "5"}
    profile = learnt(file(curve(above="Gauge length\t80\tmm\n")), keep=values, **CURVE | {"values": values})
    assert codes(read(curve(above=above), profile)) == ([] if sound else ["contradiction"])


@pytest.mark.parametrize("added", [text(material="X"), text("material;specimen;temperature_c;energy_j", "X")])
def test_a_table_on_a_new_sheet_is_not_left_out_unasked(tmp_path, added):
    profile = learnt(book(tmp_path, Jan=text()), sheets=("Jan",))
    later = book(tmp_path, Jan=text(), Feb=added)
    (fault,) = read(later, profile).faults
    choices = [tuple(w.value for w in (want, *want.also)) for want in fault.wants]
    assert choices == [("Jan", "Feb"), ("Jan",)]
    assert [len(tables(read(later, profile, sheets=sheets))) for sheets in choices] == [2, 1]
    found = read(book(tmp_path, Jan=text(), Notes="Tested in May"), profile)
    assert (found.faults, found.warnings, sum("Notes" in note for note in found.notes)) == ([], [], 1)


@pytest.mark.parametrize("note", ["a\0b", "a\udcffb"])
def test_an_option_that_is_not_text_is_not_kept(note):
    with pytest.raises(ToughdbError, match="not text"):
        Saving("lab", ("note",)).check(ReadOptions({"note": note}))


def test_a_kept_material_does_not_overrule_another_heat():
    table = "Heat;specimen;temperature_c;energy_j\nH1;a;-100;12\n"
    profile = learnt(file(table), values={"material": "Kept"}, keep=["material"], **BARE)
    assert [codes(read(table.replace("H1", heat), profile)) for heat in ("H1", "H2")] == [
        [],
        ["contradiction"],
    ]


@pytest.mark.parametrize(
    "title", ["Temperatures in °C", "Essais, températures en °C", "Charpy, energy (ft-lb)"]
)
def test_a_kept_unit_overrules_only_the_title_that_it_was_saved_against(title):
    titled = f"{title}\n{text()}"
    assert codes(read(titled, learnt())) == ["unit"]
    assert codes(read(titled, learnt(), units=UNITS)) == []
    assert codes(read(titled, learnt(file(titled)))) == []


@pytest.mark.parametrize(
    "title", ["Tested in May (room at 23 °C)", "All in °F", "Bath (°C), tests (°F)", "Plate (C)"]
)
def test_other_titles_leave_a_kept_unit_alone(title):
    assert codes(read(f"{title}\n{text()}", learnt())) == []
