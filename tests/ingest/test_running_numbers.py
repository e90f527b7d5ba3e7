"""Curves that a machine merely counts."""

import pytest

from tests.paths import CASES

FIRST, SECOND = (CASES / f"tensile/specimen_number_{letter}.csv" for letter in "ab")
SET = {"material": "X", "temperature_c": 20}


def test_a_curve_stored_under_its_number_keeps_it_and_another_is_named_after_its_file(db, sql):
    db.ingest(FIRST, set=SET | {"specimen": "1"})
    with pytest.warns(UserWarning, match="already stored as tensile test 1"):
        db.ingest([FIRST, SECOND], set=SET)
    names = [row["specimen"] for row in sql("SELECT specimen FROM lab.tensile_tests ORDER BY id")]
    assert names == ["1", "specimen_number_b"]
