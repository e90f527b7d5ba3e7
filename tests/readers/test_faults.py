"""Faults as data: their codes, their reach, and the options that they want."""

import ast
import copy
import pickle
import re

import pytest

from tests.paths import ROOT
from tests.readers.samples import one_test, only_fault, read
from toughdb.errors import Fault
from toughdb.faults import Want, reworded

SOURCES = [p for layer in ("readers", "ingest") for p in (ROOT / "service/toughdb" / layer).rglob("*.py")]
CURVE = "Force (N),Strain (%)\n" + "".join(f"{min(i, 25) * 2000 + i},{i / 100}\n" for i in range(60))


def nodes(kind):
    return [n for path in SOURCES for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, kind)]


def test_every_fault_is_made_with_a_real_code():
    made = [call for call in nodes(ast.Call) if ast.unparse(call.func) == "Fault"]
    assert made
    assert [text for text in map(ast.unparse, made) if "code" not in text] == []
    assert "FaultCode.OTHER" not in map(ast.unparse, nodes(ast.Attribute))


def test_no_option_is_spelled_as_a_flag():
    docstrings = {str(n.value.value) for n in nodes(ast.Expr) if isinstance(n.value, ast.Constant)}
    texts = {n.value for n in nodes(ast.Constant) if isinstance(n.value, str)} - docstrings
    assert [t for t in texts if re.search("--(set|map|unit|decimal|dates|encoding|amend|reason)", t)] == []


@pytest.mark.parametrize(
    ("content", "code", "row_only", "wants"),
    [
        (one_test({"jc_kj_m2": "abc"}), "unreadable-value", True, []),
        (one_test({"jc_kj_m2": "-1"}), "impossible-value", True, []),
        (one_test({"jc_kj_m2": "47200"}), "impossible-value", True, [("unit", "jc_kj_m2", None)]),
        (one_test({"jc_kj_m2": ""}), "missing-value", True, []),
        (one_test({"geometry": ""}), "missing-value", True, [("set", "geometry", None)]),
        (one_test({"net_thickness_mm": "13"}), "contradiction", True, []),
        (one_test({"Yield": "200"}), "unit", False, [("unit", "Yield", None)]),
        (
            one_test({"tested_on": "03/04/2021"}),
            "date-order",
            False,
            [("dates", None, "dmy"), ("dates", None, "mdy")],
        ),
        (
            one_test({"Fluence": "1e19"}),
            "pooled-tests",
            False,
            [("split_by", None, "Fluence"), ("map", "Fluence", "extra")],
        ),
        (b"\xff\xfea", "encoding", False, []),
        (b"a,b\n\x81\x8d\x8f\x90,1", "encoding", False, [("encoding", None, None)]),
        (b"", "unknown-table", False, []),
    ],
)
def test_code_reach_and_wants(content, code, row_only, wants):
    fault = only_fault(content)
    assert (fault.code, fault.row_only) == (code, row_only)
    assert [(w.option, w.name, w.value) for w in fault.wants] == wants


def test_each_missing_column_is_a_need_and_no_value_stands_in_for_a_measurement():
    fault = only_fault(one_test({"Bath (°C)": "-100"}, without=["temperature_c", "jc_kj_m2"]))
    assert fault.code == "missing-column"
    assert set(fault.wants) == {
        Want("map", None, "temperature_c", ("Bath (°C)",), need="temperature_c"),
        Want("set", "temperature_c", need="temperature_c"),
        Want("map", None, "jc_kj_m2", ("Bath (°C)",), need="jc_kj_m2"),
        Want("map", None, "kjc_mpa_sqrt_m", ("Bath (°C)",), need="jc_kj_m2"),
    }


def test_any_one_want_for_each_need_settles_a_curve():
    material, *sections = only_fault(CURVE).wants
    assert (material.need, [w.need for w in sections]) == ("material", ["area_mm2"] * 3)
    given = {"material": "A", "area_mm2": "100", "diameter_mm": "11", "thickness_mm": "5", "width_mm": "20"}
    for section in sections:
        assert read(CURVE, values={w.name: given[w.name] for w in (section, *section.also)}).faults
        assert not read(
            CURVE, values={w.name: given[w.name] for w in (material, section, *section.also)}
        ).faults


def test_a_header_that_looks_like_a_flag_stays_text():
    header = '--set {x}="1"'
    fault = only_fault(one_test({header: "200"}, without=["temperature_c"]))
    assert header in fault.worded(lambda part: "OPTION").problem
    assert "temperature_c" in [want.name for want in fault.wants]
    assert "x" not in [want.name for want in fault.wants]


def test_a_fault_survives_copying_and_can_be_made_as_released():
    fault = only_fault(CURVE)
    for other in (copy.deepcopy(fault), pickle.loads(pickle.dumps(fault))):
        assert other == fault
        assert reworded(other.remedy, lambda part: part.name).startswith("Give material and area_mm2 (or")
    plain = Fault("f", "bad", "Mend it", "s", 2, "c", True)
    assert (str(plain), plain.code, plain.wants) == (
        "f, sheet s, row 2, column c: bad. Mend it.",
        "other",
        (),
    )
