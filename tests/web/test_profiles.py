"""Profiles by the API, on the upload page and in the inbox."""

import html
import re

from tests.ingest.test_profiles import MAP, UNITS, text
from toughdb.db.session import Session
from toughdb.inbox.scan import scan
from toughdb.settings import Settings

FORM = {name: list(map("=".join, given.items())) for name, given in (("map", MAP), ("unit", UNITS))}


def sent(material="M"):
    return {"files": ("t.csv", text(material=material))}


def test_the_api_saves_applies_shows_and_removes(web, tokens):
    writer, reader, one = tokens["writer"], tokens["reader"], "/api/v1/profiles/a/b"
    web.post("/api/v1/ingest?save_profile=a/b", files=sent(), data=FORM, headers=writer)
    assert web.post("/api/v1/ingest", files=sent("N"), headers=writer).json()["profiles"] == ["a/b"]
    refused = web.post("/api/v1/ingest?no_profile=true&map=Grat=lab", files=sent(), headers=writer).json()
    assert 'the nearest is "Grad"' in refused["error"]["warnings"][0]
    assert web.get(one, headers=reader).json()["saved_by"] == "the writer"
    assert [web.delete(one, headers=h).status_code for h in ({}, reader, writer, writer)] == [
        401,
        403,
        200,
        404,
    ]
    assert [len(web.get(f"/api/v1/profiles{q}", headers=reader).json()) for q in ("", "?all=true")] == [0, 1]


def test_the_page_saves_on_confirming_and_says_when_one_is_applied(web, db):
    given = {"save_profile": "lab", "set_name": "note", "set_value": "X"}
    for option, pairs in (("map", MAP), ("unit", UNITS)):
        given |= {f"{option}_name": list(pairs), f"{option}_value": list(pairs.values())}
    address = web.post("/upload", files=sent()).url.copy_merge_params(given)
    page = html.unescape(web.get(address).text)
    assert ('name="keep_set" value="note">' in page, re.findall("--[a-z]+", page), db.profiles()) == (
        True,
        [],
        [],
    )
    assert "was saved" in web.post(address).text
    later = web.post("/upload", files=sent("N"))
    assert "Read by profile: lab" in later.text
    assert "Nothing was stored" in web.get(later.url.copy_merge_params({"no_profile": "on"})).text


def test_the_inbox_reads_by_a_profile(db, write, tmp_path):
    def dropped():
        inbox = write(text(material="N"), "inbox/t.csv").parent
        with Session(Settings(inbox_settle_seconds=1e-9)) as session:
            ((_, tray),) = [*scan(session, inbox), *scan(session, inbox)]
        return tray, next((inbox / tray).glob("*.txt")).read_text()

    tray, report = dropped()
    assert (tray, "save a profile" in report) == ("refused", True)
    db.ingest(write(text()), map=MAP, unit=UNITS, save_profile="lab")
    tray, report = dropped()
    assert (tray, 'read by profile "lab"' in report) == ("loaded", True)
