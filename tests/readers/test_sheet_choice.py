"""Naming the sheets to read."""

import pytest

from tests.readers.samples import BOOKS, SAMPLES, as_text, only_fault, only_table, read, saved, xlsx_book
from toughdb.faults import FaultCode
from toughdb.ingest.inputs import Upload, gather
from toughdb.readers import ReadOptions

SHEETS = {"Aços": SAMPLES["materials"], "Tests": SAMPLES["toughness"]}


@pytest.mark.parametrize("form", BOOKS)
def test_only_named_sheets_are_read_whatever_their_case(form):
    assert only_table(saved(BOOKS[form](**SHEETS)), sheets=("AÇOS",)).sheet == "Aços"


def test_hidden_sheet_is_read_when_named():
    book = xlsx_book(**SHEETS)
    book["Tests"].sheet_state = "hidden"
    assert only_table(saved(book), sheets=("tests",)).kind == "toughness"


def call(*sheets):
    files = {
        "a.xlsx": saved(xlsx_book(**SHEETS)),
        "b.xlsx": saved(xlsx_book(Other=SAMPLES["fractography"])),
        "c.csv": as_text(SAMPLES["properties"]).encode(),
    }
    return gather([Upload(*file) for file in files.items()], ReadOptions(sheets=sheets))


def test_a_name_need_be_in_only_one_file_of_a_call():
    found = call("Tests")
    assert found.faults == []
    assert [table.kind for source in found.sources for table in source.reading.tables] == [
        "toughness",
        "properties",
    ]


def test_unknown_name_is_refused_with_the_names():
    (fault,) = call("Tests", "Tets").faults
    assert fault.code == FaultCode.UNKNOWN_SHEET
    assert fault.problem == 'there is no sheet "Tets"; the sheets are "Aços", "Tests", "Other"'


def test_faulty_sheet_offers_the_sound_ones():
    content = saved(xlsx_book(**SHEETS, Draft=[["Material", "T", "KV (J)"], ["A", 20, 45]]))
    (offer,) = (want for want in only_fault(content).wants if want.option == "sheet")
    reading = read(content, sheets=tuple(want.value for want in (offer, *offer.also)))
    assert (reading.faults, [table.sheet for table in reading.tables]) == ([], ["Aços", "Tests"])
