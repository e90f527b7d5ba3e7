"""Which rows skipping leaves out, and which faults it cannot pass over."""

import pytest

from tests.paths import CASES
from tests.readers.samples import one_test, only_table, read
from toughdb.readers import limits

HEADER = "material,Temperature (C),Energy (J),Shear (%)\n"
SOUND = "".join(f"A,{10 * i},{20 + i},{5 * i}\n" for i in range(10))


def skipped(table):
    return [(row.row, [fault.code for fault in row.faults]) for row in table.skipped]


def test_one_impossible_row():
    table = only_table((CASES / "tables/one_impossible_row.csv").read_bytes(), skip_faulty=True)
    assert (table.rows, skipped(table)) == (list(range(2, 12)), [(12, ["impossible-value"])])
    assert table.skipped[0].cells == {
        "Material": "BadA",
        "Test Temperature (C)": "-274",
        "Impact energy (J)": "3",
    }


@pytest.mark.parametrize(
    ("row", "codes"),
    [
        ("A,x,y,5", ["unreadable-value"] * 2),
        (",5,5,5", ["missing-value"]),
        ("A,5,5,5,7", ["malformed-table"]),
    ],
)
def test_the_rest_is_read_as_if_the_row_were_not_there(row, codes):
    table = only_table(f"{HEADER}{SOUND}{row}\n", skip_faulty=True)
    assert (table.values, skipped(table)) == (only_table(HEADER + SOUND).values, [(12, codes)])


def test_a_faulty_row_does_not_cost_the_others_their_chemistry_and_fluence():
    header = "material,condition,Temperature (C),Energy (J),Cu (%),Fluence (n/cm2)\n"
    sound = "".join(f"A,W,{i},20,0.1,1e19\n" for i in range(4))
    tables = read(f"{header}{sound}A,W,x,20,0.3,5e19\nB,V,5,x,0.2,2e19\n", skip_faulty=True).tables
    assert [t.values for t in tables] == [t.values for t in read(header + sound).tables]
    assert {t.kind for t in tables} == {"charpy", "materials", "irradiations"}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("material,Temperature,Energy (J)\nA,20,30\nA,x,40\n", "unit"),
        ("material;Temperature (C);Energy (J)\nA;20;30\nA;1,200;40\n", "decimal-mark"),
        (one_test({"tested_on": "03/04/2021"}), "date-order"),
        (f'{HEADER}{SOUND}",1,2,3\nA,4,5,6\n",7,8,9\n', "malformed-table"),
        (HEADER + "A,1,2,3\n" + "A,1,x,3\n" * 9, "too-faulty"),
        ("material,T (K),Energy (J)\n" + "".join(f"A,{t},9\n" for t in range(-75, 150, 20)), "too-faulty"),
        # Only the faulty row showed that the shear is in per cent.
        (HEADER + "A,1,2,0.5\nA,2,3,0.9\nA,x,4,50\n", "unit"),
    ],
)
def test_a_fault_that_casts_doubt_on_other_rows_still_refuses(content, code):
    assert code in [fault.code for fault in read(content, skip_faulty=True).faults]


def test_a_given_value_that_does_not_fit_is_no_fault_of_a_row():
    content = f"{one_test(without=['geometry'])}A;2;12.7;25.4;0.5;-100;50"
    assert read(content, values={"geometry": "surface-crack"}, skip_faulty=True).faults


def test_one_mark_for_many_missing_values_casts_no_doubt():
    assert len(only_table(HEADER + SOUND + "A,-999,5,5\n" * 8, skip_faulty=True).skipped) == 8


def test_rows_beyond_the_cap_on_faults_are_on_record():
    count = limits.MAX_FAULTS_PER_COLUMN + 5
    table = only_table(HEADER + SOUND * 100 + "A,x,5,5\n" * count, skip_faulty=True)
    assert (len(table.rows), len(table.skipped)) == (1000, count)


def test_a_split_names_its_conditions_as_it_will_in_the_mended_file():
    text = (
        "material,Temperature (C),Energy (J),Fluence (n/cm2)\nA,0,{},1.0e19\nA,9,30,1.2e19\nA,20,40,1.4e19\n"
    )
    faulty, mended = (
        read(text.format(e), split_by=("Fluence (n/cm2)",), skip_faulty=True) for e in ("x", 20)
    )
    assert (len(faulty.tables[0].skipped), len(faulty.tables)) == (1, 2)
    names = {name for table in (*faulty.tables, *mended.tables) for name in table.values["condition"]}
    assert names == {"about 1.2e+19 n/cm²"}


def test_a_skipped_test_keeps_its_number():
    faulty, mended = (f"{HEADER}A,0,20,{shear}\n{SOUND}" for shear in (140, 40))
    names = only_table(faulty, skip_faulty=True).values["specimen"]
    assert names == only_table(mended).values["specimen"][1:]
    assert names[0].endswith("#2")
