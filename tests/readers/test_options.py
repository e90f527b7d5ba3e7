"""--set, --map, --unit and the checking of options."""

import pytest

from tests.readers.samples import (
    HEADER,
    ROW,
    SAMPLES,
    as_text,
    notes,
    one_test,
    only_fault,
    only_table,
    values,
)
from toughdb.errors import ToughdbError
from toughdb.readers import ReadOptions, check_options


def test_set_fills_a_lacking_column_and_empty_cells_only():
    content = f"{HEADER},lab\n{ROW},ORNL\n{ROW},"
    found = values(
        content, values={"lab": "VTT", "yield_mpa": "100 ksi", "grade": "x", "condition": "unirr."}
    )
    assert (found["lab"], found["yield_mpa"]) == (["ORNL", "VTT"], [689.475729317] * 2)
    assert found["condition"] == ["unirradiated"] * 2
    assert "grade" not in found


def test_set_does_not_hide_a_bad_cell():
    assert only_fault(one_test({"width_mm": "wide"}), values={"width_mm": "25"}).column == "width_mm"


@pytest.mark.parametrize("kind", SAMPLES)
def test_set_never_changes_the_kind(kind):
    given = {"specimen": "1", "geometry": "CT", "thickness_mm": "10", "width_mm": "20", "a_over_w": "0.5"}
    given |= {"temperature_c": "20", "jc_kj_m2": "50", "rwl_um": "5", "code": "c", "yield_mpa": "500"}
    assert only_table(as_text(SAMPLES[kind]), values=given).kind == kind


def test_map_names_a_column_and_keeps_its_unit():
    content = one_test({"Bath (°F)": "-148", "Tag": "x"}, without=["temperature_c", "specimen"])
    found = values(content, columns={"bath": "temperature_c", "TAG": "specimen"})
    assert (found["temperature_c"], found["specimen"]) == ([-100], ["x"])


@pytest.mark.parametrize("name", ["Temp", "temperature_c"])
def test_unit_settles_a_missing_unit(name):
    content = one_test({"Temp": "-148"}, without=["temperature_c"])
    assert '--unit "Temp=UNIT"' in only_fault(content).remedy
    assert values(content, units={name: "degF"})["temperature_c"] == [-100]


def test_unit_overrules_the_file_only_by_its_header():
    content = one_test({"E (MPa)": "207"})
    assert "the file says MPa" in only_fault(content, units={"modulus_gpa": "GPa"}).problem
    assert values(content, units={"E (MPa)": "GPa"})["modulus_gpa"] == [207]
    assert "though the file says MPa" in notes(content, units={"E (MPa)": "GPa"})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"values": {"temperature": "1"}}, "Did you mean temperature_c"),
        ({"values": {"temperature_c": "cold"}}, "not a number"),
        ({"values": {"temperature_c": "-300"}}, "impossible"),
        ({"values": {"geometry": "round"}}, "not a known geometry"),
        ({"values": {"material": " "}}, "no value"),
        ({"values": {"jc_kj_m2": ">5"}}, "bound"),
        ({"columns": {"X": "nothing"}}, "no column"),
        ({"units": {"X": "blarg"}}, "not a fitting unit"),
        ({"units": {"width_mm": "ksi"}}, "not a fitting unit"),
        ({"units": {"material": "mm"}}, "has no unit"),
        ({"encoding": "klingon"}, "--encoding"),
        ({"encoding": "hex"}, "--encoding"),
        ({"decimal": "dot"}, "--decimal"),
        ({"dates": "ymd"}, "--dates"),
    ],
)
def test_bad_option(options, message):
    with pytest.raises(ToughdbError, match=message):
        check_options(ReadOptions(**options))


def test_mapped_column_takes_our_unit_only_in_a_file_that_uses_our_units():
    mapped = {"Bath": "temperature_c"}
    metric = one_test({"Bath": "-100"}, without=["temperature_c"])
    assert "read in °C" in notes(metric, columns=mapped)
    assert "--unit" in only_fault(metric.replace("width_mm", "width_in"), columns=mapped).remedy
