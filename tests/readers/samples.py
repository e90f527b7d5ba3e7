"""Small tables of each kind, and ways to save and read them."""

import csv
import io
from datetime import date

import openpyxl
import xlwt
from odf import opendocument, table, text

from toughdb.faults import FaultCode
from toughdb.readers import ReadOptions, read_file

SAMPLES = {
    "materials": [
        ["material", "grade", "product_form", "heat", "cu_pct", "mn_pct", "rt_ndt_c"],
        ["Aço 1", "A508", "forging", "0123", 0.05, 1.325, -20.5],
        ["JRQ", "A533B", "plate", "B7", "<0.005", 1.4, None],
    ],
    "properties": [
        ["material", "temperature_c", "yield_mpa", "uts_mpa", "modulus_gpa", "poisson"],
        ["Aço 1", -100, 1070.5, 1220, 206.84, 0.3],
        ["Aço 1", 25, 530, None, 206.845, None],
    ],
    "toughness": [
        [
            *("material", "specimen", "geometry", "thickness_mm", "width_mm", "a_over_w", "temperature_c"),
            *("jc_kj_m2", "outcome", "tested_on"),
        ],
        ["Aço 1", "007", "C(T)", 12.7, 25.4, 0.626, -100, 47.2, "cleavage", date(2021, 3, 25)],
        ["Aço 1", "CV 2", "PCCv", 10, 10, 0.5, -90.5, 1253.125, "no-cleavage", date(2021, 3, 4)],
        ["Aço 1", "SB-3", "SE(B)", None, None, None, None, None, "aborted", None],
    ],
    "fractography": [
        ["material", "specimen", "rwl_um", "rwl_max_um", "code"],
        ["Aço 1", "007", 226.5, 1260, "p"],
        ["Aço 1", "007", 0, None, "c"],
    ],
}

TEST = {
    "material": "A",
    "specimen": "1",
    "geometry": "CT",
    "thickness_mm": "12.7",
    "width_mm": "25.4",
    "a_over_w": "0.5",
    "temperature_c": "-100",
    "jc_kj_m2": "47.2",
}
HEADER = ",".join(TEST)
ROW = ",".join(TEST.values())


def one_test(changes=(), without=()):
    """A toughness table of one row."""
    cells = {key: value for key, value in TEST.items() if key not in without} | dict(changes)
    return as_text([list(cells), list(cells.values())], ";")


def read(content, **options):
    """Whichever test meets a fault also checks that it is whole as data."""
    reading = read_file(
        "f", content.encode() if isinstance(content, str) else content, ReadOptions(**options)
    )
    for fault in reading.faults:
        assert fault.code in set(FaultCode) - {FaultCode.OTHER}
    return reading


def only_table(content, **options):
    reading = read(content, **options)
    assert reading.faults == []
    (found,) = reading.tables
    return found


def values(content, **options):
    return only_table(content, **options).values


def only_fault(content, **options):
    (fault,) = read(content, **options).faults
    assert not fault.problem.endswith(".")
    assert not fault.remedy.endswith(".")
    return fault


def notes(content, **options):
    reading = read(content, **options)
    assert reading.faults == []
    return "\n".join(reading.notes)


def as_text(rows, separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **dialect).writerows(rows)
    return out.getvalue()


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx_book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xls_book(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if isinstance(value, date):
                    sheet.write(i, j, value, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
                elif value is not None:
                    sheet.write(i, j, value)
    return book


def ods_cell(shown=None, **attributes):
    cell = table.TableCell(**attributes)
    if shown is not None:
        cell.addElement(text.P(text=str(shown)))
    return cell


def ods_book(**sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for row in rows:
            line = table.TableRow()
            sheet.addElement(line)
            for value in row:
                if isinstance(value, date):
                    value = ods_cell(value, valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, int | float):
                    value = ods_cell(value, valuetype="float", value=value)
                elif value is None or isinstance(value, str):
                    value = ods_cell(value)
                line.addElement(value)
    return book


BOOKS = {"xlsx": xlsx_book, "xls": xls_book, "ods": ods_book}
