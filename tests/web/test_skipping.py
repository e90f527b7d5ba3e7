"""Faulty rows on the upload page and in the API."""

import html
from pathlib import Path

from tests.samples import toughness

FILE = {"files": ("t.csv", toughness(values=[*range(70, 100), *["lost"] * 12]).to_csv(index=False))}


def test_the_page_folds_the_faults_offers_to_skip_and_lists_what_it_skipped(web):
    address = web.post("/upload", files=FILE).url
    page = html.unescape(web.get(address).text)
    assert "<strong>12 faults.</strong>" in page
    assert "Store the sound rows with “Skip faulty rows”" in page
    assert "12 like faults" in page
    skipping = address.copy_merge_params({"skip_faulty": "on"})
    for page in (web.get(skipping).text, web.post(skipping).text):
        assert "<h2>Skipped rows</h2>" in page
        assert "<h2>Data sets that lost tests</h2>" in page


def test_the_api_keeps_a_fault_for_each_row(web):
    assert len(web.post("/api/v1/ingest", files=FILE).json()["error"]["faults"]) == 12
    summary = web.post("/api/v1/ingest?skip_faulty=true&dry_run=true", files=FILE).json()
    assert (len(summary["skipped"]), summary["tables"][0]["skipped"], summary["losses"][0]["kept"]) == (
        12,
        12,
        30,
    )


def test_a_fault_has_just_its_documented_keys(web, tokens):
    sent = {"files": ("t.csv", "temperature_c,energy_j\n-40,12\n")}
    (fault,) = web.post("/api/v1/ingest", files=sent, headers=tokens["writer"]).json()["error"]["faults"]
    manual = (Path(__file__).parents[2] / "docs/reference/faults.md").read_text(encoding="utf-8")
    described = " ".join(line.split("|")[1] for line in manual.splitlines() if line.startswith("| `"))
    assert [key for key in (*fault, *fault["wants"][0]) if f"`{key}`" not in described] == []
