import io

import pytest
import xlsxwriter

from toughdb.errors import ToughdbError
from toughdb.operations.calculations.predict.tables import read_q_curve, read_stress_field
from toughdb.readers.tables.small import TableFile


def q_curve(content):
    return read_q_curve(TableFile("q.csv", content), "M(T)", (0.4, 0.6))


def workbook():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([("J/(b0 s0)", "Q"), (0.001, 0), (0.1, -1.25)]):
            sheet.write_row(i + 2, 1, row)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"0.001,0\n0.1,-1.25\n",
        "J/(b0·σ0);Q\n0,001;0\n\n0,1;−1,250\n".encode("utf-16"),
        b"Q\tload ratio\n0\t1e-3\n-1.25\t0.1\n",
        workbook(),
        b"Q,geometry,J\n0,MT,0.001\n-1.25,MT,0.1\n",
    ],
    ids=["bare", "decimal comma", "swapped", "workbook", "more columns"],
)
def test_a_table_reads_the_same_in_any_form(content):
    assert q_curve(content).q([0.001, 0.1]).tolist() == pytest.approx([0, -1.25])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "q.csv: the file is empty"),
        (b"PK\x03\x04 broken", "q.csv: "),
        (b"J,Q\n", "found 0 row"),
        (b"0.001,0,7\n0.1,-1,7\n", "row 1: the headers are"),
        (b"J,Q,Q corrected\n0.001,0,0\n0.1,-1,-1\n", "Give each of these once"),
        (b"J,Q\n0.001,0\n0,1,-1\n", "row 3: the row has more cells"),
        (b"J,Q\n0.001,0\n0.1,nan\n", 'row 3, column Q: "nan" is not a number'),
        (b"J,Q\n0.001,0\n0.1\n", "row 3, column Q"),
        (b"J,Q\n0.1,0\n0.01,-1\n", "row 3, column J: 0.01 is not above 0.1"),
        (b"50,0\n100,-1\n", 'row 1, column A: "50" is out of range'),
        (b"J;Q\n0.001;0\n0,1;-1\n", "both a decimal point and a decimal comma"),
    ],
)
def test_a_fault_is_named_with_its_place(content, message):
    with pytest.raises(ToughdbError, match=message):
        q_curve(content)


def test_a_stress_that_rises_with_distance_is_refused():
    with pytest.raises(ToughdbError, match=r"row 3, column stress: 5\.2 is not below 5"):
        read_stress_field(TableFile("f.csv", b"r,stress\n0.5,5\n0.7,5.2\n2,4\n6,3.2\n"))
