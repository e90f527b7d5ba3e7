"""The API and the upload page take every option of the ingest."""

import pandas as pd

from tests.samples import toughness
from toughdb.faults import Want
from toughdb.web.wanted import wanted_ticks

RECORDED = [{"options": "--sheet 'Plate 1' --split-by Lage --skip-faulty"}]


def workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "t.xlsx") as book:
        toughness().assign(Lage="top").to_excel(book, sheet_name="Plate 1", index=False)
    return {"files": (path.name, path.read_bytes())}


def test_the_api_takes_options_from_query_and_form(web, sql, tmp_path):
    form = {"split_by": "Lage", "skip_faulty": "true"}
    assert web.post("/api/v1/ingest?sheet=Plate 1", files=workbook(tmp_path), data=form).status_code == 200
    assert sql("SELECT DISTINCT options FROM reports.sources") == RECORDED


def test_the_page_keeps_its_ticks_and_stores_by_them(web, sql, tmp_path):
    given = {"sheet": ["Plate 1", ""], "split_by": "Lage", "skip_faulty": "on"}
    address = web.post("/upload", files=workbook(tmp_path)).url.copy_merge_params(given)
    assert web.get(address).text.count(" checked>") == 3
    web.post(address)
    assert sql("SELECT DISTINCT options FROM reports.sources") == RECORDED


def test_a_wanted_box_is_offered_unticked():
    wants = [
        Want("split_by", None, "Zone"),
        Want("split_by", choices=("Lot", "Cu")),
        Want("sheet", None, "A"),
    ]
    assert wanted_ticks("split_by", ["Lot"], wants) == {"Lot": True, "Zone": False, "Cu": False}
