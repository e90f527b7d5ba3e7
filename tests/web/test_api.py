import csv
import io
import subprocess

import httpx
from pytest import approx

from tests.paths import A508, MESSY
from tests.samples import INSERT_TEST, toughness
from tests.servers import eventually
from tests.workers.processes import BIN

REPORT = (MESSY / "report.xlsx").read_bytes()


def rows(web, view, **parameters):
    answer = web.get(f"/api/v1/views/{view}", params=parameters)
    assert answer.status_code == 200, answer.text
    return answer.json()["rows"]


def test_a_machine_posts_its_file_as_the_body(web):
    summary = web.post("/api/v1/ingest?filename=report.xlsx", content=REPORT).json()
    assert (summary["tables"][0]["added"], summary["t0"][0]["t0_c"]) == (24, approx(-95.6, abs=0.05))
    assert rows(web, "sources")[0]["source_file"] == "report.xlsx"


def test_several_files_with_options_in_the_query_or_the_form(web):
    files = [("files", (path.name, path.read_bytes())) for path in A508.iterdir()]
    dry = web.post(
        "/api/v1/ingest?set=lab%3DX", files=files, data={"dry_run": "true", "set": ["orientation=TL"]}
    ).json()
    assert (dry["dry_run"], dry["t0"][0]["orientation"], rows(web, "t0")) == (True, "T-L", [])
    assert web.post("/api/v1/ingest", files=files).status_code == 200
    assert rows(web, "t0", material="a508-cajm")[0]["n_used"] == 63


def test_wrong_options_store_nothing(web):
    for query in ("dryrun=true", "amend=true", "reason=r", "set=material", "set=no=1", "encoding=x"):
        answer = web.post(f"/api/v1/ingest?filename=r.xlsx&{query}", content=REPORT)
        assert (answer.status_code, answer.json()["error"]["code"]) == (400, "bad-request"), query
    assert rows(web, "sources") == []


def test_a_form_that_breaks_off_stores_nothing(web):
    part = '--b\r\nContent-Disposition: form-data; name="files"; filename="t.csv"\r\n\r\n{}\r\n'
    body = "".join(part.format(toughness(name).to_csv(index=False)) for name in "MN")
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    for path in ("/api/v1/ingest", "/upload"):
        assert "breaks off" in web.post(path, content=body, headers=headers).text
    assert rows(web, "sources") == []


def test_faults_are_structured(web):
    answer = web.post(
        "/api/v1/ingest", files={"files": ("t.csv", toughness(values=[72, -1]).to_csv(index=False))}
    )
    error = answer.json()["error"]
    assert (answer.status_code, error["code"]) == (422, "refused-input")
    assert [(f["file"], f["row"], f["column"]) for f in error["faults"]] == [("t.csv", 3, "kjc_mpa_sqrt_m")]


def test_a_fault_has_a_code_and_says_what_it_wants(web):
    content = toughness().rename(columns={"temperature_c": "Temp"}).to_csv(index=False)
    (fault,) = web.post("/api/v1/ingest", files={"files": ("t.csv", content)}).json()["error"]["faults"]
    (want,) = fault["wants"]
    assert (fault["code"], fault["row_only"], want["option"], want["name"]) == ("unit", False, "unit", "Temp")
    assert '--unit "Temp=UNIT"' in fault["remedy"]
    given = {want["option"]: f"{want['name']}={want['choices'][0]}"}
    assert web.post("/api/v1/ingest", params=given, files={"files": ("t.csv", content)}).status_code == 200


def test_filters_and_order(a508, web):
    cold = rows(web, "specimens", geometry="c(t)", sort="-jc_kj_m2", **{"temperature_c.lt": -80})
    assert len(cold) == 12 and [r["jc_kj_m2"] for r in cold] == sorted(
        (r["jc_kj_m2"] for r in cold), reverse=True
    )
    assert len(rows(web, "specimens", **{"censoring.null": "false"})) == 15
    assert (
        len(rows(web, "specimens", used="false"))
        == len(rows(web, "t0", **{"warnings.contains": "geometries-pooled"}))
        == 1
    )
    assert rows(web, "t0", material="x' OR true --") == rows(web, "t0", **{"material.contains": "%"}) == []


def test_pages_cover_every_row_once(a508, web):
    address, seen = "/api/v1/views/specimens?limit=25&sort=geometry", []
    while address:
        page = web.get(address).json()
        seen, address = seen + [row["specimen_id"] for row in page["rows"]], page["next"]
    assert sorted(seen) == list(range(1, 65))


def test_every_view_can_be_read_as_json_and_csv(db, web):
    db.ingest([A508, toughness("=cmd")])
    for view in web.get("/api/v1/views").json():
        text = web.get(f"/api/v1/views/{view['name']}?format=csv").content.decode("utf-8-sig")
        header, *body = csv.reader(io.StringIO(text))
        assert header == [column["name"] for column in view["columns"]]
        assert len(body) == len(rows(web, view["name"], limit=10_000))
        assert not any(cell.startswith("=") for row in body for cell in row)


def test_errors_are_structured(web):
    queries = ("x=1", "t0_c=warm", "t0_c.like=1", "sort=x", "limit=0", "material=%00")
    statuses = {"views/tokens": 404, "nothing": 404, "ingest": 405} | {f"views/t0?{q}": 400 for q in queries}
    for path, status in statuses.items():
        answer = web.get(f"/api/v1/{path}")
        assert (answer.status_code, set(answer.json()["error"])) == (status, {"code", "message", "faults"}), (
            path
        )


def test_without_workers_the_server_takes_up_plain_sql(web, sql):
    sql(INSERT_TEST, "M", "S1", 100)
    eventually(lambda: rows(web, "t0", stale="false"))


def test_the_server_outlives_its_connections(web, sql):
    assert rows(web, "t0") == []
    sql(
        "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
        " WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    assert rows(web, "t0") == []


def test_schemathesis_finds_no_server_error(a508, serve, tokens, tmp_path):
    with serve() as address:
        command = [
            BIN / "schemathesis",
            "run",
            f"{address}/api/v1/openapi.json",
            "--seed",
            "1",
            "--max-examples",
            "30",
        ]
        checks = "not_a_server_error,response_schema_conformance,content_type_conformance"
        header = f"Authorization: {tokens['writer']['Authorization']}"
        run = subprocess.run(
            [*command, "--checks", checks, "--header", header], cwd=tmp_path, capture_output=True, text=True
        )
        paths = httpx.get(f"{address}/api/v1/openapi.json", headers=tokens["writer"]).json()["paths"]
    assert run.returncode == 0, run.stdout + run.stderr
    assert f"Tested: {sum(map(len, paths.values()))}" in run.stdout


def test_a_filters_wrong_value_is_named_without_our_sql(web):
    message = web.get("/api/v1/views/t0?t0_c.lt=1e999").json()["error"]["message"]
    assert message == "t0_c.lt cannot be compared with '1e999'. Give a value of type double precision."
