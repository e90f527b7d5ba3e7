"""The same table gives the same values, however it was saved."""

import csv
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.paths import A508, MESSY
from tests.readers.samples import BOOKS, SAMPLES, as_text, notes, one_test, only_table, read, saved, values
from toughdb.readers import KINDS, read_frame

each_kind = pytest.mark.parametrize("kind", SAMPLES)


def clean(kind):
    return values(as_text(SAMPLES[kind]))


def changed(kind, header=str, cell=lambda value: value):
    first, *rows = SAMPLES[kind]
    return [list(map(header, first)), *([cell(value) for value in row] for row in rows)]


@each_kind
def test_clean_table_gives_its_own_values_and_no_note(kind):
    header, *rows = SAMPLES[kind]
    expected = {name: [row[i] for row in rows] for i, name in enumerate(header)}
    if kind == "materials":
        expected |= {
            "cu_pct": [0.05, 0.005],
            "cu_pct_less_than": [False, True],
            "mn_pct_less_than": [False] * 2,
        }
    table = only_table(as_text(SAMPLES[kind]))
    assert (table.kind, table.values, table.rows) == (kind, expected, list(range(2, len(rows) + 2)))
    assert notes(as_text(SAMPLES[kind])) == ""


@each_kind
def test_demo_file_is_read_whole(kind):
    content = (A508 / f"{kind}.csv").read_bytes()
    table = only_table(content)
    assert (table.kind, len(table.rows)) == (kind, len(content.splitlines()) - 1)


@pytest.mark.parametrize("name", ["excel_pt_br.csv", "report.xlsx"])
def test_messy_file_gives_the_clean_values(name):
    assert values((MESSY / name).read_bytes()) == values((MESSY / "clean.csv").read_bytes())


def test_messy_file_in_us_units_gives_the_clean_values_as_it_rounds_them():
    found = values((MESSY / "us_units.txt").read_bytes())
    found["a_over_w"] = [length / 25.4 for length in found.pop("crack_length_mm")]
    expected = values((MESSY / "clean.csv").read_bytes())
    for name in ("jc_kj_m2", "yield_mpa", "modulus_gpa", "a_over_w"):
        expected[name] = pytest.approx(expected[name], rel=4e-4)
    assert found == expected


@each_kind
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encoding(kind, encoding):
    assert values(as_text(SAMPLES[kind]).encode(encoding)) == clean(kind)


def test_other_code_pages_are_detected_or_named():
    name = "Сталь корпуса реактора, основной металл обечайки"
    content = one_test({"material": name}).encode("cp1251")
    assert values(content)["material"] == values(content, encoding="cp1251")["material"] == [name]
    assert "--encoding NAME" in notes(content)


def test_lines_added_in_a_code_page_to_utf8():
    content = "material,grade\nAço,x\n".encode() + "Güte,y\n".encode("cp1252")
    assert values(content)["material"] == ["Aço", "Güte"]


@each_kind
@pytest.mark.parametrize("separator", [";", "\t", "|", " "])
@pytest.mark.parametrize(("ending", "quoting"), [("\n", csv.QUOTE_ALL), ("\r", csv.QUOTE_MINIMAL)])
def test_separator(kind, separator, ending, quoting):
    rows = changed(kind, cell=lambda value: "-" if value is None else value)
    assert values(as_text(rows, separator, lineterminator=ending, quoting=quoting)) == clean(kind)


@each_kind
def test_columns_lined_up_with_spaces(kind):
    lines = ("".join(f"{'' if value is None else value!s:16}" for value in row) for row in SAMPLES[kind])
    assert values("\n".join(lines)) == clean(kind)


@each_kind
@pytest.mark.parametrize("header", [str.upper, lambda h: f" {h.replace('_', ' ').title()}\xa0"])
def test_case_and_spacing(kind, header):
    rows = changed(kind, header, lambda value: "  " if value is None else f" {value}\xa0")
    assert values(as_text(rows)) == clean(kind)


@each_kind
@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize(
    "write",
    [
        lambda x: f"{x}".replace(".", ","),
        lambda x: f"{x:,}",
        lambda x: f"{x:,}".translate(str.maketrans(",.", ".,")),
        lambda x: f"{x:,}".translate(str.maketrans(",.-", "\u202f,−")),
        lambda x: f"{x:,}".replace(",", "'"),
        lambda x: f"{x:+.8E}",
    ],
)
def test_number_format(kind, separator, write):
    rows = changed(kind, cell=lambda value: write(value) if isinstance(value, int | float) else value)
    assert values(as_text(rows, separator)) == clean(kind)


@each_kind
@pytest.mark.parametrize("word", ["n/a", "-", "N.A.", "k.A.", "NULL", "—"])
def test_no_value(kind, word):
    assert values(as_text(changed(kind, cell=lambda value: word if value is None else value))) == clean(kind)


@pytest.mark.parametrize("book", BOOKS.values())
def test_every_sheet_of_a_workbook(book):
    reading = read(saved(book(cover=[["Report"], ["Material", "A508"], ["Heat", 123]], **SAMPLES)))
    assert reading.faults == []
    assert {table.sheet: table.values for table in reading.tables} == {kind: clean(kind) for kind in SAMPLES}
    assert "sheet cover: skipped" in reading.notes[-1]


@each_kind
def test_frame(kind):
    frame = pd.DataFrame(SAMPLES[kind][1:], columns=SAMPLES[kind][0])
    for form in (frame, frame.convert_dtypes(), frame.set_index("material")):
        reading = read_frame("frame", form)
        assert (reading.faults, reading.tables[0].values) == ([], clean(kind))


def test_frame_types():
    frame = pd.read_csv(MESSY / "clean.csv").head(2)
    frame["thickness_mm"] = frame["thickness_mm"].astype("float32")
    frame = frame.assign(
        specimen=[7, 8], tested_on=[pd.Timestamp("2020-01-02 10:00"), pd.NaT], jc_kj_m2=[1, np.inf]
    )
    reading = read_frame("frame", frame)
    found = reading.tables[0].values
    assert (found["thickness_mm"], found["specimen"]) == ([12.7, 12.7], ["7", "8"])
    assert found["tested_on"] == [date(2020, 1, 2), None]
    assert [(fault.row, fault.column) for fault in reading.faults] == [(3, "jc_kj_m2")]


@each_kind
def test_blank_template_gives_an_empty_table_and_a_note(kind):
    content = ",".join(KINDS[kind].template)
    table = only_table(content)
    assert (table.kind, table.rows, [r.column for r in table.readings]) == (kind, [], KINDS[kind].template)
    assert "no rows" in notes(content)


def test_clean_csv_imports_no_heavy_library():
    script = (
        "import sys, toughdb.readers as r; r.read_file('f', open(sys.argv[1], 'rb').read());"
        "print({'pandas', 'numpy', 'pint', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script, A508 / "toughness.csv"], text=True)
        == "set()\n"
    )


def test_too_little_text_to_tell_a_code_page_is_refused():
    (fault,) = read(one_test({"material": "眷考拉栏"}).encode("gbk")).faults
    assert (fault.row, "--encoding NAME" in fault.remedy) == (2, True)
