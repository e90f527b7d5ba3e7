"""What each release promised still holds."""

import json
import zipfile

import pytest
from pytest import approx

from tests.paths import DATA
from tools.record_release import public_names

RELEASES = ["0006"]


@pytest.mark.parametrize("release", RELEASES)
def test_its_backup_opens_whole(url, sql, cli, release):
    backup = DATA / f"releases/{release}.zip"
    assert cli("db", "restore", backup).code == 0
    with zipfile.ZipFile(backup) as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
    kept = {name: table["rows"] for name, table in tables.items() if not name.startswith("derived.")}
    assert {name: sql(f"SELECT count(*) FROM {name}")[0]["count"] for name in kept} == kept
    assert sql("SELECT t0_c, stale FROM reports.t0 WHERE material = 'A508-CAJM'") == [
        {"t0_c": approx(-98.2, abs=0.05), "stale": False}
    ]


@pytest.mark.parametrize("release", RELEASES)
def test_its_public_names_are_still_there(session, release):
    promised = json.loads((DATA / f"releases/{release}.json").read_text(encoding="utf-8"))
    assert set(promised) - set(public_names(session)) == set()
