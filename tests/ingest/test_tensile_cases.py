"""Curves, shaped like laboratories' files, whose evaluation is hard."""

import pytest
from pytest import approx

from tests.paths import CASES

NOTHING = dict.fromkeys(("used_yield_mpa", "used_uts_mpa", "used_modulus_gpa"))
USUAL = {"modulus_gpa": approx(205, abs=2), "rp02_mpa": approx(404.7, abs=3), "rm_mpa": approx(560, abs=1)}


def near(**values):
    return {name: approx(value, abs=0.4 if name == "ag_pct" else 1) for name, value in values.items()}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "given", "options", "expected"),
    [
        ("necked_called_interrupted.tra", {}, {}, near(rm_mpa=750, ag_pct=11.6, reh_mpa=455, rp02_mpa=440)),
        ("posit_column.csv", {"diameter_mm": 12.7}, {"unit": {"EXT": "%"}}, near(rm_mpa=848.5, rp02_mpa=564)),
        (
            "extensometer_then_crosshead.csv",
            {"gauge_length_mm": 25},
            {"map": {"Extension (mm)": "extension_mm"}},
            USUAL | {"ag_pct": None, "warnings": ["tensile-fit-partial", "tensile-strain-ends-early"]},
        ),
        (
            "rising_plateau.csv",
            {},
            {},
            near(rp02_mpa=445.7, rm_mpa=750) | {"plateau": True, "rel_mpa": approx(444, abs=4)},
        ),
        ("wrong_area.csv", {"diameter_mm": 10}, {}, near(used_yield_mpa=400, used_uts_mpa=560)),
        ("wrong_area.csv", {"diameter_mm": 5}, {}, NOTHING),
        ("wrong_area.csv", {"area_mm2": 785.4}, {}, NOTHING),
    ],
)
def test_a_hard_curve_gives_its_right_values(db, sql, name, given, options, expected):
    db.ingest(CASES / "tensile" / name, set={"material": "X", "temperature_c": 20} | given, **options)
    (row,) = sql("TABLE reports.tensile")
    assert {column: row[column] for column in expected} == expected
