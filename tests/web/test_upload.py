"""The upload page speaks of its own fields."""

import html
import re

from tests.samples import toughness
from toughdb.faults import Mention, Want
from toughdb.web.wanted import as_field, wanted_fields


def preview(web, table, **options):
    address = web.post("/upload", files={"files": ("t.csv", table.to_csv(index=False))}).url
    page = html.unescape(web.get(address.copy_merge_params(options)).text)
    assert re.findall(r"--[a-z]+", page) == []
    return page


def boxes(page, option):
    names, values = (re.findall(f'name="{option}_{box}" value="([^"]*)"', page) for box in ("name", "value"))
    return list(zip(names, values, strict=True))[:-1]


def test_a_refusal_names_and_opens_the_wanted_fields(web):
    page = preview(web, toughness().rename(columns={"temperature_c": "Bath"}))
    assert "Name a column with “The meaning of a header”" in page
    assert "<legend>The meaning of a header</legend>" in page
    assert (boxes(page, "set"), boxes(page, "map")) == ([("temperature_c", "")], [("", "temperature_c")])
    page = preview(web, toughness(values=[20000]).assign(tested_on="03/04/2021"))
    assert "“Dates” (Day first) or “Dates” (Month first)" in page
    assert boxes(page, "unit") == [("kjc_mpa_sqrt_m", "")]


def test_notes_readings_and_bad_options_name_no_flag(web):
    page = preview(web, toughness().assign(**{"": 1}), set_name=["material", "lab"], set_value=["X", "VTT"])
    assert "“A value for every row” (material) was not used" in page
    assert "from “A value for every row”" in page
    assert "<details open>" in page
    assert [value for _, value in boxes(page, "map")] == [""]
    assert "“Encoding”: " in preview(web, toughness(), encoding="klingon")


def test_a_conflict_points_to_the_reason(db, web):
    db.ingest(toughness(values=[70]))
    assert "with “Reason to replace stored values”" in preview(web, toughness(values=[80]))


def test_a_wanted_field_has_one_box_empty():
    flat = Want("set", "thickness_mm", also=(Want("set", "width_mm"),))
    wants = [Want("map"), Want("map", "F", "extra"), Want("map", "F", "condition"), flat]
    assert wanted_fields(wants) == [("map", "F", ""), ("set", "thickness_mm", ""), ("set", "width_mm", "")]
    assert as_field(wants[1]) == "“The meaning of a header” (F: extra)"


def test_a_withdrawn_test_points_to_its_link(db, web, cli):
    table = toughness(values=[70])
    db.ingest(table)
    cli("withdraw", table.material[0], table.specimen[0], "--reason", "bent")
    assert "stays withdrawn (bent). “Restore”, beside the test, brings it back." in preview(web, table)


def test_a_row_with_no_link_is_restored_by_the_command():
    assert as_field(Mention("undo", "properties")) == "`toughdb withdraw --undo`"
