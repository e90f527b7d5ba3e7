"""What each release promised still holds."""

import json
import zipfile

import pytest
from pytest import approx

from tools.public_names import RECORDS, REQUIRES, load_samples, public_names, recorded

RELEASES = sorted(path.stem for path in RECORDS.glob("*.json"))


@pytest.mark.parametrize("release", RELEASES)
def test_its_backup_opens_whole(url, sql, cli, release):
    backup = RECORDS / f"{release}.zip"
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
    load_samples(session)
    promised, offered = set(recorded(release)), set(public_names(session))
    assert {line for line in promised - offered if REQUIRES not in line} == set()

    def callables(lines):
        return {line.rpartition("(")[0] for line in lines} | lines

    required = {line for line in offered - promised if REQUIRES in line}
    assert {line for line in required if line.partition(REQUIRES)[0] in callables(promised)} == set()
