"""Strengths of single tests, and columns marked as unread."""

import pytest

from tests.readers.samples import one_test, only_table


@pytest.mark.parametrize(
    ("header", "row", "kind"),
    [
        ("specimen,Rp0.2 (MPa),Rm (MPa)", "1,500,600", "tensile_values"),
        ("specimen,yield_mpa,uts_mpa", "1,500,600", "tensile_values"),
        ("specimen,specimen type,a0 (mm),width (mm),Rm (MPa),A", "1,flat,2,6,600,20", "tensile_values"),
        ("specimen,geometry,thickness_mm,yield_mpa", "1,round,5,500", "tensile_values"),
        ("yield_mpa,uts_mpa", "500,600", "properties"),
        ("No,yield_mpa", "1,500", "properties"),
        ("specimen,yield_mpa,poisson", "1,500,0.3", "properties"),
    ],
)
def test_a_specimen_column_makes_strengths_those_of_tests(header, row, kind):
    assert only_table(f"material,temperature_c,{header}\nA,20,{row}\n").kind == kind


def test_each_strength_has_its_column_and_fracture_elongation_has_none():
    found = only_table(
        "Probe;ReH [MPa];ReL [MPa];Rm [MPa];Ag [%];A [%]\n1;420;400;600;12,5;25\n", values={"material": "A"}
    )
    assert [found.values[name] for name in ("reh_mpa", "rel_mpa", "rm_mpa", "ag_pct")] == [
        [420],
        [400],
        [600],
        [12.5],
    ]
    assert found.extra == [{"A [%]": "25"}]


@pytest.mark.parametrize("name", ["yield_mpa", "B  (mm)", "extra: x", "KJc(1T)", "7"])
def test_a_header_marked_extra_is_kept_under_its_name(name):
    found = only_table(one_test({f"extra: {name}": "500"}))
    assert found.extra == [{name: "500"}]
    assert "yield_mpa" not in found.values
