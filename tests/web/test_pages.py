import html
import re

import pandas as pd
import pytest

from tests.paths import A508
from tests.samples import INSERT_TEST, properties, tensile_curve, toughness
from toughdb.demo import SYNTHETIC


def text_of(answer):
    assert answer.status_code == 200, answer.text
    return " ".join(
        html.unescape(re.sub(r"<svg.*?</svg>|<[^>]+>", " ", answer.text, flags=re.DOTALL)).split()
    )


def listed(web, **parameters):
    return re.findall(r'href="/data-sets/\d+">(.*?)<', web.get("/", params=parameters).text)


def test_an_empty_database_says_how_to_begin(web):
    assert "To begin, upload a file" in text_of(web.get("/"))
    assert "no surveillance program yet" in text_of(web.get("/surveillance"))


def test_every_link_leads_to_something_of_our_own(db, web):
    db.ingest([A508, SYNTHETIC, tensile_curve("A508-CAJM", temperature_c=20)])
    seen, waiting = set(), ["/"]
    while waiting:
        address = waiting.pop()
        # One of each shape will do, but for the pages that differ with their data.
        shape = (
            address
            if re.fullmatch(r"/data-sets/[1-4]|/material\?.*", address)
            else re.sub(r"\d+|=[^&]*|[0-9a-f]{64}", "", address)
        )
        if shape in seen or address.startswith(("data:", "#")):
            continue
        seen.add(shape)
        assert address.startswith("/")
        answer = web.get(address)
        assert answer.status_code == 200, address
        if answer.headers["content-type"].startswith("text/html") and "report" not in address:
            assert len(re.findall('<table class="data|<table>', answer.text)) == answer.text.count(">CSV<"), (
                address
            )
            waiting += map(html.unescape, re.findall(r'(?:href|src)="([^"]+)"', answer.text))
    assert len(seen) > 35


def test_search_sort_and_paging(db, web):
    db.ingest(pd.concat(toughness(f"M{n:02}", values=[60 + n, 61 + n], first=10 * n) for n in range(60)))
    assert listed(web) + listed(web, page=2) == [f"M{n:02}" for n in range(60)]
    assert listed(web, sort="t0_c")[:2] == listed(web, sort="-material")[:2] == ["M59", "M58"]
    assert listed(web, q="m1 UNIRR", sort="-t0_c") == [f"M1{n}" for n in range(10)]
    assert listed(web, q="%") == listed(web, page=3) == []
    assert len(web.get("/data-sets.csv?q=m1").text.splitlines()) == 11
    db.ingest(properties("tensile only"))
    for asked in ({"q": "TENSILE"}, {"untested": "true"}):
        assert "/material?name=tensile+only" in web.get("/", params=asked).text
    assert {len(listed(web, sort=key)) for key in ("valid", "-confidence", "n_tested", "stale")} == {50}


@pytest.mark.parametrize(
    ("given", "sentences"),
    [
        ({}, ["Why T0 is valid", "sum to 1.33, and must reach 1.", "None is censored"]),
        (
            {"values": [80, 100, 120, 110], "outcome": ["cleavage"] * 3 + ["no-cleavage"]},
            ["Why T0 is not valid", "At least 3 more uncensored tests", "1 by no cleavage"],
        ),
        ({"values": [50, 52, 55, 58, 60, *range(150, 185, 5)]}, ["fails the screen for homogeneity"]),
        ({"yield_mpa": None}, ["Why T0 is not valid", "Each test has a limit Not met"]),
        ({"values": [900]}, ["Why T0 is not valid", "Every usable test is censored"]),
        ({"values": [None], "outcome": "aborted"}, ["No test is fit for a T0", "1 test not used"]),
    ],
)
def test_validity_is_explained_in_sentences(db, web, given, sentences):
    db.ingest(toughness(**given))
    for page in (
        text_of(web.get("/data-sets/1")),
        "Why T0 is valid Why T0 is not valid " + text_of(web.get("/material/report?name=M")),
    ):
        assert [sentence for sentence in sentences if sentence not in page] == []


def test_each_point_leads_to_its_specimen(a508, web, monkeypatch):
    monkeypatch.setattr("toughdb.web.pages.data_sets.MOST_SPECIMENS", 10)
    page = web.get("/data-sets/1?whole=true").text
    points, rows = (
        set(re.findall(pattern, page)) for pattern in (r'href="#(specimen-\d+)"', r'id="(specimen-\d+)"')
    )
    assert (len(points), len(rows), points <= rows) == (63, 64, True)


def test_stale_results_are_marked_on_pages_and_in_the_report(db, sql, web, cli, tmp_path):
    db.ingest(toughness())
    sql(f"{INSERT_TEST % ('$$M$$', '$$new$$', 100)}; UPDATE derived.queue SET parked = true")
    assert "Stale" in text_of(web.get("/"))
    page = text_of(web.get("/data-sets/1"))
    assert "Validity Stale" in page and "Stale Action" in page
    assert "stale" in cli("report", "M", "-o", tmp_path / "r.html").err
    assert "Not fit for signing" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_an_upload_asks_for_what_is_missing_and_stores_only_on_confirmation(web, sql):
    table = toughness(geometry=None).to_csv(index=False)
    first = web.post("/upload", files={"files": ("C:\\lab\\tests.csv", table)})
    assert 'name="set_name" value="geometry"' in first.text and "Confirm" not in first.text
    second = web.get(first.url, params={"set_name": ["geometry", ""], "set_value": ["CT", ""]})
    assert "tests.csv: toughness, 8 new" in text_of(second)
    assert sql("TABLE lab.sources") == []
    for _ in range(2):
        assert "M unirradiated" in text_of(web.post(second.url))
    assert sql("SELECT name, options FROM lab.sources") == [
        {"name": "tests.csv", "options": "--set geometry=CT"}
    ]


def test_an_upload_shows_faults_by_row_and_can_amend(db, web):
    db.ingest(toughness(values=[72, 85]))
    first = web.post("/upload", files={"files": ("t.csv", toughness(values=[72, 58]).to_csv(index=False))})
    assert "t.csv 3 kjc_mpa_sqrt_m specimen S2 of M has" in text_of(first)
    assert "1 fault" in text_of(web.post(first.url))
    assert "kjc_mpa_sqrt_m 85 → 58" in text_of(web.get(first.url, params={"reason": "misread"}))
    assert web.get("/upload/unknown").status_code == 404


def test_a_withdrawal_needs_a_reason_and_can_be_undone(db, web, sql):
    db.ingest(toughness())
    assert web.post("/specimens/1/withdraw", data={"reason": " "}).status_code == 400
    assert "Restore" in text_of(web.post("/specimens/1/withdraw", data={"reason": "bent"}))
    web.post("/specimens/1/withdraw", data={"reason": "straight", "undo": "true"})
    assert [row["n_tested"] for row in sql("SELECT * FROM reports.t0_history ORDER BY computed_at")] == [
        8,
        7,
        8,
    ]


def test_a_data_set_with_every_test_withdrawn_leaves_the_list_and_can_be_restored(db, web):
    db.ingest(toughness("Mistyped", values=[80]))
    assert "Restore" in text_of(web.post("/specimens/1/withdraw", data={"reason": "bent"}))
    assert "Mistyped" not in web.get("/").text
    assert 'href="/data-sets/1"' in web.get("/material?name=Mistyped").text
    assert web.get("/material/report?name=Mistyped").status_code == 200
    web.post("/specimens/1/withdraw", data={"reason": "straight", "undo": "true"})
    assert "Mistyped" in web.get("/").text


def test_charpy_and_tensile_tests_can_be_withdrawn(db, web, sql):
    charpy = pd.DataFrame({"material": "M", "specimen": ["A", "B"], "temperature_c": 0, "energy_j": [40, 50]})
    db.ingest([charpy, tensile_curve()])
    links = re.findall(r'href="(/withdraw/[^"]+)"', web.get("/data-sets/1").text)
    for link in map(html.unescape, (links[0], links[2])):
        assert web.post(link).status_code == 400
        assert "Restore" in text_of(web.post(link, data={"reason": "bent"}))
    for view, name in (("charpy_tests", "B"), ("tensile", "T1")):
        assert sql(f"SELECT specimen FROM reports.{view} WHERE withdrawn_reason = 'bent'") == [
            {"specimen": name}
        ]


def test_the_planner(a508, web, cli):
    answer = cli(
        "plan", "--t0-c", "-60", "--geometry", "PCCv", "--yield-mpa", "550", "--format", "json"
    ).json()
    assert answer["verdict"] in text_of(web.get("/plan?t0_c=-60&geometry=PCCv&yield_mpa=550&band_c="))
    assert "Break no more" in text_of(web.get("/plan?material=A508-CAJM"))
    assert {
        web.get(f"/plan?{query}").status_code for query in ("t0_c=warm", "t0_c=nan", "material=x", "t0_c=")
    } == {400}


def test_the_report_is_one_file_with_all_its_parts(a508, cli, tmp_path, monkeypatch, sql):
    monkeypatch.chdir(tmp_path)
    cli("withdraw", "A508-CAJM", "CV-11", "--reason", "pin bent")
    assert cli("report", "a508-cajm").code == 0
    report = (tmp_path / "A508-CAJM-report.html").read_text(encoding="utf-8")
    assert all(address.startswith("data:") for address in re.findall(r'(?:href|src)="([^"]*)"', report))
    hashes = [row["sha256"] for row in sql("TABLE lab.source_files")]
    parts = [
        "Validity checks",
        "Margin",
        "CV-13",
        "Chemistry",
        "model",
        "pin bent",
        "Version",
        "Signature",
        *hashes,
    ]
    assert [part for part in parts if part not in report] == []
    assert "exists" in cli("report", "A508-CAJM").err
