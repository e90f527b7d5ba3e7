"""Cells beside a table, tables side by side, and specimens across the columns. All data are synthetic."""

from itertools import zip_longest

import pytest

from tests.paths import CASES
from tests.readers.samples import (
    SAMPLES,
    as_text,
    notes,
    only_fault,
    only_table,
    read,
    saved,
    values,
    xlsx_book,
)
from tests.samples import toughness
from toughdb.faults import FaultCode

X = {"values": {"material": "X"}}
T, KV = [-80, -50, -25, 0, 25, 50], [3.4, 7.8, 26.1, 76.4, 126.6, 144.9]
LOW = [2, 5, 11, 31, 29]
TESTS = [["T (°C)", *T], ["KV (J)", *KV]]
OTHERS = [["T (°C)", *T[:5]], ["KV (J)", *LOW]]
NAMES = ["Specimen", *"abcdef"]
FORMS = {"text": as_text, "xlsx": lambda rows: saved(xlsx_book(S=rows))}


def rows(*columns, above=()):
    return [*above, *map(list, zip_longest(*columns))]


def test_cases_with_cells_beside_the_table():
    for name in ("units_row_with_side_numbers", "side_list_asks_specimen"):
        found = values((CASES / "tables" / f"{name}.csv").read_bytes(), **X)
        assert found["energy_j"] == [*KV, 149.3, 150, 150, 150]


BESIDE = {
    "drop-down list": [["Orientation", "L-T", "T-L", "S-T"]],
    "list of materials": [["Werkstoff", "A508", "A533", "JRQ"]],
    "long list": [["Opérateurs", *"abcdefghij"]],
    "parameters": [["A", "B", "C", "T0", "Max"], [75.2, 70, 30, -2, 140]],
    "statistics": [[None, None, "Mean", "Max"], [None, None, 70, 144.9]],
    "curve": [["T (°C)", *range(-100, 100, 10)], ["KV (J)", *range(2, 42, 2)]],
    "points again": [["T (°C)", *T[::-1]], ["KV (J)", *KV[::-1]]],
    "second energy": [["KV (J)", *LOW, 140]],
    "header with no unit": [["KV", *KV]],
    "strengths": [["Yield (MPa)", 500]],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("side", BESIDE)
def test_cells_beside_a_table_change_nothing_and_are_noted(side, form):
    content = FORMS[form](rows(*TESTS, [], *BESIDE[side]))
    assert values(content, **X) == values(as_text(rows(*TESTS)), **X)
    assert "left aside" in notes(content, **X)


@pytest.mark.parametrize("side", ["drop-down list", "list of materials", "long list", "parameters"])
def test_cells_to_the_left_change_nothing(side):
    assert values(as_text(rows(*BESIDE[side], [], *TESTS)), **X) == values(as_text(rows(*TESTS)), **X)


def test_figures_that_touch_the_table_hide_no_units_and_take_no_row():
    content = as_text(
        rows(["T", "°C", *T], ["KV", "J", *KV], ["Step", 10, "Max", *"abcdefgh"], ["x", None, 3])
    )
    assert values(content, **X)["energy_j"] == KV


@pytest.mark.parametrize("kind", SAMPLES)
def test_spacer_column_cuts_no_table(kind):
    for place in range(1, len(SAMPLES[kind][0])):
        spaced = as_text([[*row[:place], None, *row[place:]] for row in SAMPLES[kind]])
        assert values(spaced) == values(as_text(SAMPLES[kind]))
        assert "aside" not in notes(spaced)


def test_second_units_and_sparse_columns_beyond_a_spacer_are_of_the_table():
    restated = [["T (°F)", *(t * 1.8 + 32 for t in T)], ["KV (ft-lb)", *(round(kv / 1.3558) for kv in KV)]]
    above = [["SI", None, None, "US"]]
    table = only_table(
        as_text(rows(*TESTS, [], *restated, ["Shear (%)", 0, 10], [], ["Lot", "a"], above=above)), **X
    )
    assert (table.values["energy_j"], table.values["shear_pct"][:3]) == (KV, [0, 10, None])
    assert table.extra[0]["Lot"] == "a"


def test_fluence_beside_a_rival_column_is_not_left_aside():
    beyond = [["Fluence (n/cm2)", *[1e19] * 6], ["Temperature (°C)", *[290] * 6]]
    assert only_fault(as_text(rows(NAMES, *TESTS, [], *beyond)), **X).code == FaultCode.POOLED_TESTS


def twins(left, right, gap=([],)):
    return as_text(rows(*TESTS, *gap, *OTHERS, above=[["Report 7"], [left, None, *[None] * len(gap), right]]))


@pytest.mark.parametrize("gap", [(), ([],), ([], [])])
@pytest.mark.parametrize(
    ("titles", "options", "column", "expected"),
    [
        (("LT", "TL"), X, "orientation", ["L-T", "T-L"]),
        (("Unbestrahlt", "Kapsel 2"), X, "condition", ["unirradiated", "Kapsel 2"]),
        (("Matériau : A", "Matériau : B"), {}, "material", ["A", "B"]),
        (("Plate 1", "Weld 2"), {"columns": {"table title": "material"}}, "material", ["Plate 1", "Weld 2"]),
        (("Plate 1", "Weld 2"), {"columns": {"table title": "extra"}, **X}, "material", ["X", "X"]),
        ((None, None), X, "material", ["X", "X"]),
    ],
)
def test_tables_side_by_side_take_their_titles(titles, options, column, expected, gap):
    reading = read(twins(*titles, gap), **options)
    assert reading.faults == []
    assert [table.values["energy_j"] for table in reading.tables] == [KV, LOW]
    assert [table.values[column][-1] for table in reading.tables] == expected


@pytest.mark.parametrize("titles", [("Plate 1", "Weld 2"), (None, "Aged")])
def test_titles_that_cannot_be_read_are_never_pooled(titles):
    fault = only_fault(twins(*titles), **X)
    assert fault.code == FaultCode.POOLED_TESTS
    assert [want.value for want in fault.wants] == ["material", "condition", "orientation", "extra"]


def test_table_under_the_title_of_a_fit_is_no_data():
    assert values(twins("Measured", "Tanh fit"), **X)["energy_j"] == KV


def test_fault_says_which_table_is_meant():
    assert "columns D to E" in only_fault(twins("LT", "TL").replace(",29", ",x"), **X).problem


def test_tables_of_different_kinds_side_by_side():
    kinds = ["toughness", "properties", "materials"]
    columns = [column for kind in kinds for column in (*zip(*SAMPLES[kind], strict=True), [])]
    reading = read(saved(xlsx_book(S=rows(*columns))))
    assert reading.faults == []
    assert [table.values for table in reading.tables] == [values(as_text(SAMPLES[kind])) for kind in kinds]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_specimens_across_the_columns(kind, form):
    across = [list(row) for row in zip(*SAMPLES[kind], strict=True)]
    assert values(FORMS[form](across)) == values(as_text(SAMPLES[kind]))


ACROSS = "Werkstoff: A\n\nProbe;Einheit;P1;P2;P3;Mittelwert\nTemperatur;°F;32;50;68;\nKV;J;10,5;50;90;50\n"


def test_units_down_the_side_and_a_column_of_means():
    found = values(ACROSS)
    assert (found["material"], found["temperature_c"], found["energy_j"]) == (
        ["A"] * 3,
        [0, 10, 20],
        [10.5, 50, 90],
    )
    assert "column F: skipped as a summary" in notes(ACROSS)


def test_fault_across_the_columns_names_the_cell_as_it_is_seen():
    fault = only_fault(ACROSS.replace(";90;", ";x;"))
    assert (fault.row, fault.column) == (5, "E")
    fault = only_fault(ACROSS.replace("°F", ""))
    assert (fault.row, fault.column, fault.wants[0].name) == (4, "A", "Temperatur")


def test_titled_tables_across_the_columns_are_not_pooled():
    content = "Plate 1\nT (°C),-50,0\nKV (J),10,50\n\nWeld 2\nT (°C),-50,0\nKV (J),5,20\n"
    assert only_fault(content, **X).code == FaultCode.POOLED_TESTS
    tables = read(content, columns={"table title": "material"}).tables
    assert [table.values["material"][0] for table in tables] == ["Plate 1", "Weld 2"]


def test_title_with_a_colon_does_not_decide_the_separator():
    assert values("Material: A\nT (°C),-50,0\nKV (J),10,50\n")["energy_j"] == [10, 50]


def test_specimens_named_like_symbols_do_not_head_a_table():
    assert values("Material: X1\nSpecimen,a,b,c\nT (°C),-50,0,20\nKV (J),10,50,90\n")["specimen"] == [*"abc"]


def test_skipped_column_is_on_record_with_its_cell():
    (skipped,) = only_table(ACROSS.replace(";90;", ";x;"), skip_faulty=True).skipped
    assert (skipped.row, skipped.faults[0].row, skipped.faults[0].column) == (5, 5, "E")


def test_curve_to_the_left_is_no_table_of_tests():
    assert values(as_text(rows(*BESIDE["curve"], [], *TESTS)), **X)["energy_j"] == KV


def test_condition_stated_beside_the_table_holds_for_it():
    content = as_text(rows(*TESTS, [], ["Condition:", "Material:"], ["capsule X", "A508"]))
    found = values(content)
    assert (set(found["condition"]), set(found["material"])) == ({"capsule X"}, {"A508"})


@pytest.mark.parametrize(
    "above", [[["Steel", None, None, "Weld"]], [["Plate", None, None, "Weld"], [], [], [], []]]
)
def test_titles_like_a_statement_or_far_above_are_not_pooled(above):
    assert only_fault(as_text(rows(*TESTS, [], *OTHERS, above=above)), **X).code == FaultCode.POOLED_TESTS


def test_table_across_the_columns_may_run_on_below():
    tables = read("T (°C),-50,0\nKV (J),10,50\nT (°C),60\nKV (J),100\n", **X).tables
    assert [table.values["energy_j"] for table in tables] == [[10, 50], [100]]


def test_entries_across_the_columns_are_stored_with_their_column(db, write):
    db.ingest(write(ACROSS))
    stored = db.query("select source_row from lab.charpy_tests order by 1")
    assert stored["source_row"].tolist() == [3, 4, 5]


def test_equal_tests_without_names_in_two_tables_stay_two():
    content = "T (°C),KV (J),,T (°C),KV (J)\n0,50,,0,50\n-20,10,,20,80\n-40,5,,40,90\n"
    names = [table.values["specimen"][0] for table in read(content, **X).tables]
    assert names == ["0 °C 50 J", "0 °C 50 J #2"]


def test_a_few_conditions_beyond_a_spacer_are_no_list_of_choices():
    content = as_text(rows(*TESTS, [], ["Condition", "capsule X", "capsule Y"]))
    assert values(content, **X)["condition"] == ["capsule X", "capsule Y", *[None] * 4]


def test_equal_tests_in_two_tables_stay_two_when_rows_are_skipped_twice(db, write):
    db.ingest(write("Material,T (°C),KV (J),Shear (%)\nX,40,90,70", "first.csv"))
    header = "T (°C),KV (J),Shear (%)"
    pairs = [
        "0,50,40,,0,50,40",
        "-20,10,9,,-300,80,60",
        "-40,5,2,,40,90,75",
        "-60,3,0,,60,99,95",
        "-70,2,0,,80,98,99",
    ]
    with pytest.warns(UserWarning, match="Skipped 2|stored values stand"):
        db.ingest(write("\n".join([f"{header},,{header}", *pairs])), set={"material": "X"}, skip_faulty=True)
    stored = db.query("SELECT specimen FROM charpy_tests WHERE energy_j = 50 ORDER BY specimen")
    assert stored["specimen"].tolist() == ["0 °C 50 J", "0 °C 50 J #2"]


def test_an_upright_table_that_lacks_a_column_is_not_turned():
    content = toughness().rename(columns={"temperature_c": "Bath"}).to_csv(index=False)
    assert "missing: temperature_c; not recognised: Bath" in only_fault(content).problem
