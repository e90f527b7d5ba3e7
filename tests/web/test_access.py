import hashlib
import re
import socket

import httpx
from fastapi.testclient import TestClient

from tests.paths import MESSY
from tests.samples import toughness
from toughdb.settings import Settings
from toughdb.web.api import ingest, views
from toughdb.web.app import create_app
from toughdb.web.pages import (
    data_sets,
    materials,
    pending,
    planner,
    surveillance,
    upload,
    withdraw,
)

FILE = {"files": ("clean.csv", (MESSY / "clean.csv").read_bytes())}
ROUTES = [
    (method, prefix + re.sub(r"\{.*?\}", "1", route.path))
    for prefix, parts in (
        ("/api/v1", (ingest, views)),
        (
            "",
            (
                data_sets,
                materials,
                pending,
                planner,
                surveillance,
                upload,
                withdraw,
            ),
        ),
    )
    for part in parts
    for route in part.router.routes
    for method in route.methods
]


def sign_in(web, headers, **more):
    token = headers["Authorization"].split()[1]
    return web.post("/sign-in", data={"token": token, **more}, follow_redirects=False)


def test_a_stranger_cannot_read(a508, web, tokens):
    assert len(ROUTES) > 20
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Cookie": "toughdb_sign_in=wrong"}):
        for method, path in ROUTES:
            answer = web.request(method, path, headers=headers, follow_redirects=False)
            assert answer.status_code == 401 or answer.headers["location"].startswith("/sign-in"), path
    assert web.get("/api/v1/health").json() == {"healthy": True, "status": None}
    assert web.get("/api/v1/health", headers=tokens["reader"]).json()["status"]["backlog"] == 0


def test_a_reader_cannot_write(a508, web, tokens, sql):
    sign_in(web, tokens["reader"])
    page = web.get("/data-sets/1").text
    assert "CV-13" in page and "/withdraw" not in page
    for headers in ({}, tokens["reader"]):
        writes = [
            web.post(path, headers=headers, files=FILE, data={"reason": "r"})
            for m, path in ROUTES
            if m != "GET"
        ]
        assert [answer.status_code for answer in writes] == [403] * 5
    assert sql("TABLE audit.toughness_tests") == []


def test_the_tokens_name_goes_into_the_history(web, tokens, sql):
    assert web.post("/api/v1/ingest", files=FILE, headers=tokens["writer"]).status_code == 200
    sign_in(web, tokens["writer"])
    web.post("/specimens/1/withdraw", data={"reason": "bent"})
    assert sql("SELECT loaded_by FROM lab.sources") == [{"loaded_by": "the writer"}]
    assert sql("SELECT replaced_by FROM audit.toughness_tests") == [{"replaced_by": "the writer"}]


def test_tokens_are_stored_hashed_and_revoking_the_last_opens_nothing(web, cli, sql):
    assert web.get("/api/v1/views").status_code == 200
    token = cli("token", "create", "Rig", "--role", "writer").out.strip()
    assert cli("token", "create", "rig").code == 1
    assert [row["sha256"] for row in sql("TABLE admin.tokens")] == [
        hashlib.sha256(token.encode()).hexdigest()
    ]
    headers = {"Authorization": f"Bearer {token}"}
    cookie = sign_in(web, headers).headers["set-cookie"]
    assert token not in cookie and "HttpOnly" in cookie and "SameSite=lax" in cookie
    assert web.get("/api/v1/views").status_code == 200

    assert cli("token", "revoke", "Rig").code == 0
    assert [web.get("/api/v1/views", headers=h).status_code for h in ({}, headers)] == [401, 401]
    assert sign_in(web, headers).status_code == 401
    (listed,) = cli("token", "list", "--format", "json").json()
    assert (listed["name"], listed["created_by"], listed["revoked_at"] is None) == ("Rig", "tester", False)


def test_a_sign_in_ends_when_signed_out_or_old(web, tokens, sql):
    for end in (lambda: web.post("/sign-out"), lambda: sql("UPDATE admin.sign_ins SET expires_at = now()")):
        kept = {"Cookie": sign_in(web, tokens["reader"]).headers["set-cookie"].split(";")[0]}
        assert web.get("/api/v1/views", headers=kept).status_code == 200
        end()
        assert web.get("/api/v1/views", headers=kept).status_code == 401


def test_signing_in_leads_only_to_our_own_pages(web, tokens):
    backs = [
        "/plan?t0_c=1",
        "//elsewhere.invalid",
        "/\\elsewhere.invalid",
        "https://elsewhere.invalid",
        "/\t/x",
    ]
    assert [sign_in(web, tokens["reader"], back=back).headers["location"] for back in backs] == [backs[0]] + [
        "/"
    ] * 4


def test_another_site_cannot_write_even_on_loopback(web, sql):
    for headers in (
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://127.0.0.1:9000"},
        {"Origin": "null"},
        {"Origin": "http://["},
        {"Referer": "http://elsewhere.invalid/page"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        for path in ("/api/v1/ingest", "/upload"):
            assert web.post(path, files=FILE, headers=headers).status_code == 403, headers
    assert sql("TABLE lab.sources") == []


def test_a_foreign_host_is_refused_unless_listed(url, web, tokens):
    hosts = [
        "elsewhere.invalid",
        "127.0.0.1.elsewhere.invalid",
        "localhost@elsewhere.invalid",
        "192.0.2.1",
        "",
    ]
    assert {web.get("/", headers=tokens["reader"] | {"Host": host}).status_code for host in hosts} == {400}
    assert {
        web.get("/", headers=tokens["reader"] | {"Host": h}).status_code for h in ("localhost:1", "[::1]")
    } == {200}
    with TestClient(create_app(Settings(allowed_hosts="a.invalid, Lab.invalid"), public=True)) as client:
        codes = [
            client.get("/", headers=tokens["reader"] | {"Host": h}).status_code
            for h in ("lab.invalid", *hosts[3:])
        ]
    assert codes == [200, 200, 400]


def test_without_tokens_only_this_machine_is_let_in(url, web):
    assert web.get("/api/v1/views", headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 401
    with TestClient(create_app(Settings(), public=True), base_url="http://127.0.0.1") as client:
        assert client.get("/api/v1/views").status_code == 401


def test_another_address_is_refused_until_access_is_set_up(url, cli):
    outcome = cli("serve", "--host", "0.0.0.0", "--port", "0")
    assert (outcome.code, "toughdb token create" in outcome.err) == (1, True)


def test_an_upload_is_capped_as_it_streams(url, serve, sql, monkeypatch):
    monkeypatch.setenv("TOUGHDB_MAX_UPLOAD_MB", "0.1")
    sent = []

    def endless():
        yield b'--b\r\nContent-Disposition: form-data; name="files"; filename="t.csv"\r\n\r\n'
        for _ in range(20_000):
            sent.append(2**14)
            yield b"x" * 2**14

    with serve() as address, httpx.Client(base_url=address, trust_env=False) as client:
        assert (
            client.post("/api/v1/ingest?filename=t.csv", content=b"x" * 110_000).json()["error"]["code"]
            == "too-large"
        )
        for path in ("/api/v1/ingest", "/upload"):
            answer = client.post(
                path, content=endless(), headers={"Content-Type": "multipart/form-data; boundary=b"}
            )
            assert answer.status_code == 413
        # A client that hangs up halfway leaves no traceback in the log, which `serve` checks.
        with socket.create_connection((client.base_url.host, client.base_url.port)) as leaving:
            leaving.sendall(
                b"POST /api/v1/ingest?filename=t.csv HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\nx"
            )
        assert sum(sent) < 100 * 2**20
        assert client.post("/api/v1/ingest", files=FILE).status_code == 200


def test_names_and_notes_stay_text(db, web):
    name = '<img src=x onerror="alert(1)">--><script>'
    table = toughness(name, condition=name, note=name, specimen=[f"{name}{i}" for i in range(8)]).to_csv(
        index=False
    )
    summary = web.post(
        "/api/v1/ingest", params={"filename": '../x"\r\nSet-Cookie: a=b;é.csv'}, content=table
    ).json()
    web.post("/specimens/1/withdraw", data={"reason": name})
    pages = ["/", "/data-sets/1", "/specimens/1/withdraw"]
    for path in (*pages, *(httpx.URL(p, params={"name": name}) for p in ("/material", "/material/report"))):
        answer = web.get(path)
        assert answer.status_code == 200 and "&lt;img src=x" in answer.text
        assert "<img src=x" not in answer.text and "<script>" not in answer.text
        assert "script-src 'self'" in answer.headers["content-security-policy"]
    assert (
        "<script>"
        not in web.get("/", params={"q": name}).text + web.get("/plan", params={"material": name}).text
    )
    assert summary["new_materials"] == [name]
    source = web.get(f"/sources/{hashlib.sha256(table.encode()).hexdigest()}")
    assert source.text == table
    assert re.fullmatch(
        r"""attachment; filename="[\w .-]+"; filename\*=UTF-8''[\w%.-]+""",
        source.headers["content-disposition"],
    )
