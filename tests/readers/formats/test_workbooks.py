"""What only workbooks can hold."""

import io
import zipfile
from datetime import date

import pytest
import xlwt
from odf import office, style, table, text

from tests.readers.samples import (
    BOOKS,
    SAMPLES,
    notes,
    ods_book,
    ods_cell,
    only_fault,
    only_table,
    saved,
    values,
    xls_book,
    xlsx_book,
)
from toughdb.readers.formats import workbooks

HEADER = ["material", "heat", "cu_pct"]
ROWS = [HEADER, ["A", 7, 0.0005], [None, 8, 0.1]]


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def with_merge_and_formats():
    xlsx = xlsx_book(s=ROWS)
    xlsx["s"].merge_cells("A2:A3")
    xlsx["s"]["B2"].number_format, xlsx["s"]["C2"].number_format = "000", "0.00%"
    xls = xls_book(s=ROWS)
    xls.get_sheet(0).write_merge(1, 2, 0, 0, "A")
    xls.get_sheet(0).write(1, 1, 7, xlwt.easyxf(num_format_str="000"))
    xls.get_sheet(0).write(1, 2, 0.0005, xlwt.easyxf(num_format_str="0.000%"))
    first = ods_cell("A", numberrowsspanned=2)
    first.addElement(office.Annotation())
    first.lastChild.addElement(text.P(text="a comment"))
    shown = [
        ods_cell("007", valuetype="float", value=7),
        ods_cell("0.05%", valuetype="percentage", value=0.0005),
    ]
    return xlsx, xls, ods_book(s=[HEADER, [first, *shown], [table.CoveredTableCell(), 8, 0.1]])


@pytest.mark.parametrize("book", with_merge_and_formats(), ids=BOOKS)
def test_merged_cells_padded_numbers_and_percentages_read_as_shown(book):
    found = values(saved(book))
    assert (found["material"], found["heat"], found["cu_pct"]) == (["A", "A"], ["007", "8"], [0.05, 0.1])


def with_error():
    xls = xls_book(s=[HEADER, ["A"]])
    xls.get_sheet(0).row(1).set_cell_error(2, "#DIV/0!")
    ods = ods_book(
        s=[HEADER, ["A", None, ods_cell("#DIV/0!", formula="of:=1/0", valuetype="float", value=0)]]
    )
    return xlsx_book(s=[HEADER, ["A", None, "#DIV/0!"]]), xls, ods


@pytest.mark.parametrize("book", with_error(), ids=BOOKS)
def test_error_cell_is_refused(book):
    fault = only_fault(saved(book))
    assert (fault.sheet, fault.row, fault.column) == ("s", 2, "cu_pct")
    assert "#DIV/0!" in fault.problem


def test_error_in_an_unread_column_is_kept():
    content = saved(xlsx_book(s=[[*HEADER, "Ratio"], ["A", 1, 0.1, "#REF!"]]))
    assert only_table(content).extra == [{"Ratio": "#REF!"}]


def test_formula_without_a_result_is_refused():
    xls = xls_book(s=[HEADER, ["A", 1, xlwt.Formula("1/10")]])
    ods = ods_book(s=[HEADER, ["A", 1, ods_cell(formula="of:=1/10")]])
    for book in (xlsx_book(s=[HEADER, ["A", 1, "=1/10"]]), ods):
        assert "never saved" in only_fault(saved(book)).problem
    assert "formula" in notes(saved(xls))


def with_hidden_sheet():
    xlsx, xls, ods = (book(shown=ROWS[:2], old=ROWS[:2]) for book in BOOKS.values())
    xlsx["old"].sheet_state = "hidden"
    xlsx["shown"].row_dimensions[2].hidden = True
    xls.get_sheet(1).visibility = 1
    xls.get_sheet(0).row(1).hidden = True
    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    ods.automaticstyles.addElement(hidden)
    ods.spreadsheet.lastChild.setAttribute("stylename", "hidden")
    ods.spreadsheet.firstChild.lastChild.setAttribute("visibility", "collapse")
    return xlsx, xls, ods


@pytest.mark.parametrize("book", with_hidden_sheet(), ids=BOOKS)
def test_hidden_sheet_is_skipped_and_hidden_row_is_read(book):
    content = saved(book)
    assert only_table(content).sheet == "shown"
    assert "sheet old: skipped, as it is hidden" in notes(content)
    assert "row 2: hidden" in notes(content)


def test_date_in_place_of_a_name_is_refused():
    assert "date" in only_fault(saved(xlsx_book(s=[HEADER, ["A", date(2020, 1, 2), 0.1]]))).problem


def test_apostrophe_is_kept_in_a_workbook():
    assert values(saved(xlsx_book(s=[HEADER, ["'=A", 1, 0.1]])))["material"] == ["'=A"]


def test_sheet_that_nearly_holds_a_table_is_refused_beside_a_good_one():
    lacking = [row[:2] + row[3:] for row in SAMPLES["toughness"]]
    assert only_fault(saved(xlsx_book(good=ROWS[:2], lacking=lacking))).sheet == "lacking"


@pytest.mark.parametrize("book", BOOKS.values())
def test_workbook_cut_short_is_refused(book):
    content = saved(book(s=ROWS))
    assert "damaged" in only_fault(content[: len(content) // 2]).problem


def test_encrypted_workbook_is_refused():
    xls = saved(xls_book(s=ROWS))
    package = xls.replace("Workbook".encode("utf-16-le") + bytes(16), "EncryptedPackage".encode("utf-16-le"))
    protected = xls.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00")
    ods = zipped({"content.xml": b"\x01\x02", "META-INF/manifest.xml": "<manifest:encryption-data/>"})
    assert [only_fault(content).problem for content in (package, protected, ods)] == [
        "the workbook is encrypted"
    ] * 3


def test_other_archive_is_refused():
    assert "not an xlsx or ods" in only_fault(zipped({"a.csv": "material\nA"})).problem


def test_sparse_sheet_is_refused():
    xlsx = xlsx_book(s=ROWS)
    xlsx["s"]["ALL1000000"] = 1
    ods = ods_book(s=[[ods_cell("x", numbercolumnsrepeated=1000)]])
    ods.spreadsheet.firstChild.firstChild.setAttribute("numberrowsrepeated", 1_000_000)
    for book in (xlsx, ods):
        assert "spread over" in only_fault(saved(book)).problem


def test_empty_cells_repeated_to_the_edge_of_an_ods_sheet_do_not_count():
    ods = ods_book(s=[*ROWS[:2], [ods_cell(numbercolumnsrepeated=16384)]])
    ods.spreadsheet.firstChild.lastChild.setAttribute("numberrowsrepeated", 1_048_000)
    assert only_table(saved(ods)).rows == [2]


def test_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in only_fault(saved(xlsx_book(s=ROWS))).problem
