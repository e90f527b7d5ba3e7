import pandas as pd
import pytest

import toughdb
from tests.samples import toughness
from toughdb.operations.changes.attach import MOST_MIB

PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
PDF = b"%PDF-1.4\n%%EOF\n"


def test_files_are_kept_listed_and_come_back_from_a_backup(db, sql, cli, tmp_path, blank, monkeypatch):
    charpy = pd.DataFrame({"material": ["M"], "specimen": "S1", "temperature_c": 0, "energy_j": 50})
    db.ingest([toughness(), charpy])
    picture, paper, page, large = (tmp_path / n for n in ("origin.dat", "cert.pdf", "page.png", "large.png"))
    for path, content in ((picture, PNG), (paper, PDF), (page, b"<html></html>"), (large, PNG)):
        path.write_bytes(content)
    with large.open("ab") as file:
        file.truncate(MOST_MIB * 2**20 + 1)
    for specimen, file, message in (
        (None, page, "by its content"),
        (None, large, f"may have {MOST_MIB}"),
        (None, tmp_path, "not a file"),
        ("S1", picture, "2 specimens are named S1"),
        ("S99", picture, "no specimen S99"),
    ):
        with pytest.raises(toughdb.ToughdbError, match=message):
            db.attach("M", specimen, files=[paper, file], reason="record")
    assert sql("TABLE reports.attachments") == []

    assert cli("attach", "M", paper, "--reason", "certificate").code == 0
    assert "already" in cli("attach", "M", "S1", picture, picture, "--kind", "charpy", "--reason", "SEM").err
    assert [
        tuple(r.values())
        for r in sql("SELECT kind, specimen, media_type FROM reports.attachments ORDER BY 1")
    ] == [
        ("charpy", "S1", "image/png"),
        ("material", None, "application/pdf"),
    ]
    assert "origin.dat" in cli("show", "m").out

    with pytest.warns(UserWarning, match="old place"):
        moved = db.move("M", ["S1"], to_material="N", kind="charpy", reason="mixed up")
    assert sql("SELECT material FROM reports.attachments WHERE kind = 'charpy'") == [{"material": "N"}]
    db.undo(moved.load_id, reason="it was right")
    db.undo(db.attach("M", "S2", files=picture, reason="SEM").load_id, reason="wrong specimen")
    assert [row["material"] for row in sql("TABLE reports.attachments")] == ["M", "M"]

    assert cli("db", "backup", tmp_path / "backup.zip").code == 0
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
    assert cli("db", "restore", tmp_path / "backup.zip").code == 0
    assert cli("export", tmp_path, "--attachment", 2).code == 0
    assert (tmp_path / "origin.dat.png").read_bytes() == PNG


def test_the_api_edits_attaches_and_serves_only_downloads(db, web):
    db.ingest(toughness())
    edit = {"material": "M", "specimen": "S1", "values": {"yield_mpa": None, "lab": "A"}, "reason": "typo"}
    assert "yield_mpa 550 → (empty)" in web.post("/api/v1/edit", json=edit).json()["changed"][0]

    form = {"material": "M", "specimen": "S1", "reason": "SEM"}
    files = {"files": ("<b>.html", PNG + bytes(2**18), "text/html")}
    assert web.post("/api/v1/attachments", data=form | {"dryrun": "1"}, files=files).status_code == 400
    assert (
        web.post("/api/v1/attachments", data=form, files={"files": ("a", PNG + bytes(2**20))}).status_code
        == 413
    )
    assert web.post("/api/v1/attachments", data=form, files=files).status_code == 200
    page = web.get("/material", params={"name": "M"}).text
    assert 'href="/api/v1/attachments/1"' in page
    assert "<b>.html" not in page
    served = web.get("/api/v1/attachments/1")
    assert served.content == files["files"][1]
    assert served.headers["content-type"] == "image/png"
    assert served.headers["content-disposition"].startswith('attachment; filename="_b_.html.png"')
    assert served.headers["x-content-type-options"] == "nosniff"
    assert served.headers["content-security-policy"].startswith("sandbox;")
    assert web.get("/api/v1/attachments/2").status_code == 404
