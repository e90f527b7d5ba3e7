"""Finding tables, their kind and their rows."""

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
    read,
    values,
)


@pytest.mark.parametrize("kind", SAMPLES)
def test_titles_gaps_and_footnotes_are_skipped_and_said(kind):
    header, first, *rest = SAMPLES[kind]
    rows = [["Report 12, rev. 2"], [], header, first, [""] * 4, *rest, [], ["Checked by J. Smith"]]
    content = as_text([["", *row] for row in rows], ";")
    table = only_table(content)
    assert (table.values, table.rows[:2]) == (values(as_text(SAMPLES[kind])), [4, 6])
    assert "Report 12" in notes(content)
    assert "J. Smith" in notes(content)


@pytest.mark.parametrize(
    "line",
    [
        *("Mean,,,,,,,47.2", ",,,,,,Mittelwert:,47.2", "A,Average,CT,12.7,25.4,0.5,-100,47.2", "SD,,,,,,,3"),
        *(
            "Mean at -100,,,12.7,25.4,0.5,-100,47.2",
            "A,média,,,,,,47.2",
            "# checked",
            "T0 =,-95.6",
            "* estimated",
        ),
        *("Std. dev. (n=6),,,,,,,3", "Total: 1 specimen"),
    ],
)
def test_foot_row_is_skipped_and_said(line):
    content = f"{HEADER}\n{ROW}\n{line}\n"
    assert only_table(content).rows == [2]
    assert "row 3: skipped" in notes(content)


@pytest.mark.parametrize(
    "line", ["A,2", "A", "A,2,,,,,,", ",,,,,,,47.2", f"Irradiated\n{ROW}", "A,2,,,,,mean,4"]
)
def test_incomplete_row_is_refused_not_skipped(line):
    assert {fault.row for fault in read(f"{HEADER}\n{ROW}\n{line}").faults} == {3}


def test_tables_one_under_another():
    reading = read("\n".join(f"Table of {kind}\n{as_text(rows)}" for kind, rows in SAMPLES.items()))
    assert reading.faults == []
    assert [table.values for table in reading.tables] == [values(as_text(rows)) for rows in SAMPLES.values()]


def test_repeated_header_may_change_the_unit():
    reading = read(
        f"{HEADER}\n{ROW}\n{HEADER.replace('temperature_c', 'T (°F)')}\n{ROW.replace('-100', '32')}"
    )
    assert [table.values["temperature_c"] for table in reading.tables] == [[-100], [0]]


def test_title_block_gives_what_the_table_lacks():
    titles = "Material:;A508;Heat:;123\nCondition: capsule X\nTest temperature (°F);-148\nYield: 530 MPa\n"
    content = titles + one_test(without=["material", "temperature_c"])
    found = values(content)
    assert (found["material"], found["condition"], found["temperature_c"]) == (
        ["A508"],
        ["capsule X"],
        [-100],
    )
    assert "yield_mpa" not in found
    assert values(content, values={"material": "B"})["material"] == ["B"]


def test_rows_are_numbered_as_lines():
    assert only_table(f'sep=,\n{HEADER},note\n{ROW},"two\nlines"\n{ROW},\n').rows == [3, 5]


def test_names_alone_are_materials():
    assert values("material\nA\nB 2\n") == {"material": ["A", "B 2"]}


def test_missing_columns_are_named_for_the_nearest_kind():
    fault = only_fault(one_test({"yield_mpa": "570", "Jx": "4"}, without=["jc_kj_m2"]))
    for part in ("toughness", "width_mm", "missing: jc_kj_m2 or kjc_mpa_sqrt_m", "not recognised: Jx"):
        assert part in fault.problem
    assert "--map HEADER=COLUMN" in fault.remedy


@pytest.mark.parametrize(
    "content",
    [
        "material,heat,specimen,temperature_c,hardness\nA,1,1,20,200",
        "material,n,slope\nA,1,0.2",
        "Material: A\nTime,Force,Travel\ns,N,mm\n0.1,0.2,0.3",
        "a,b\n1,2",
        "words",
    ],
)
def test_other_table_is_not_taken_for_a_known_one(content):
    assert "no known table" in only_fault(content).problem


def test_lines_above_the_header_that_look_like_data_are_refused():
    assert only_fault(f"{ROW}\n{HEADER}\n{ROW}").row == 1


def test_whole_row_named_max_is_a_summary_only_beside_another():
    content = f"{HEADER}\n{ROW}\n{ROW.replace(',1,', ',Max,')}\n"
    assert only_table(content).rows == [2, 3]
    assert "row 3: named like a summary" in notes(content)
    assert only_table(content + ROW.replace(",1,", ",Min,")).rows == [2]


def test_empty_condition_under_a_named_one_gets_a_note():
    assert "row 4, column condition" in notes(f"{HEADER},condition\n{ROW},\n{ROW},capsule X\n{ROW},")


def test_only_a_file_that_resembles_no_table_is_unrelated():
    assert read("These files hold the material data of 2021.\nAsk the laboratory for more.").unrelated
    assert not read("material,specimen,hardness\nA,1,200").unrelated
    assert read("material,geometry,temperature_c,n_tested,t0_c\nA,C(T),-100,12,-95").unrelated


def test_whole_row_behind_a_hash_is_read_with_a_note():
    assert "row 3: read as data" in notes(f"{HEADER}\n{ROW}\n#{ROW}")


def test_vague_header_over_other_content_is_kept_unread():
    extra = {"Date": "spring 2020", "Result": "fine"}
    assert only_table(one_test(extra)).extra == [extra]


def test_an_exported_list_of_materials_keeps_odd_names():
    names = ["#1", "Mean", "Upper shell plate of unit 2: spare"]
    content = "material,grade,heat,note,withdrawn_reason\n" + "".join(f"{name},,,,\n" for name in names)
    assert values(content)["material"] == names
