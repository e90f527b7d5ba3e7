"""Settings, beat, and how a worker starts and stops."""

from datetime import time

import psutil
import pytest
from celery.schedules import crontab

import toughdb
from tests.paths import ROOT
from tests.samples import INSERT_TEST, toughness
from tests.servers import eventually
from tests.workers.processes import CELERY, Service
from toughdb.db.embedded import running
from toughdb.settings import Settings


def test_the_schedule_follows_the_settings(tmp_path):
    # Importing the package reads the settings, which by now are the test's own.
    from toughdb_workers.application import schedule

    def intervals(**given):
        return {task: entry["schedule"] for task, entry in schedule(Settings(**given)).items()}

    assert intervals() == {"toughdb.sweep": 30, "toughdb.check": crontab(hour=2, minute=0)}
    assert intervals(check_at=time(23, 15), sweep_seconds=7, inbox=tmp_path) == {
        "toughdb.sweep": 7,
        "toughdb.check": crontab(hour=23, minute=15),
        "toughdb.scan_inbox": 5,
    }


def test_a_doubled_beat_takes_up_plain_sql_and_repeats_no_work(service, url, sql, assert_right):
    workers = [service.worker("--beat", sweep_seconds=0.3, check_seconds=0.5) for _ in range(2)]
    for worker in workers:
        worker.logged(" ready.").logged("Sending due task toughdb.check")
    for material in "ABC":
        sql(INSERT_TEST, material, "S1", 100)

    def checks():
        return sum(len(worker.outcomes("check")) for worker in workers)

    assert_right(url)
    so_far = checks()
    eventually(lambda: checks() >= so_far + 2)
    assert_right(url)
    assert sql("SELECT target_id FROM derived.results GROUP BY 1 HAVING count(*) > 1") == []
    assert not any("ERROR" in worker.log for worker in workers)


def test_a_worker_keeps_the_embedded_server_up_and_leaves_none_behind(tmp_path, monkeypatch, assert_right):
    home = tmp_path / "home"
    pid_file = home / "postgres-cluster/data/postmaster.pid"
    with Service(None) as service:
        worker = service.idle_worker("--beat", home=home)
        postmaster = psutil.Process(int(pid_file.read_text().split()[0]))
        monkeypatch.setenv("TOUGHDB_BROKER_URL", service.redis.url)
        with toughdb.connect() as db:
            assert db.ingest(toughness(), wait=True).warnings == ()
        with running(home) as url:
            assert_right(url)
        assert postmaster.is_running()
        assert worker.stop() == 0
        eventually(lambda: not postmaster.is_running())
        assert not pid_file.exists()  # a clean shutdown removes it


@pytest.mark.parametrize("command", ["worker", "beat"])
def test_nothing_starts_without_a_broker(command):
    with Service(None) as service:
        process = service.start([*CELERY, command], broker_url=None)
        assert process.wait() == 1
        assert "Set TOUGHDB_BROKER_URL" in process.log
        assert "Traceback" not in process.log
        assert not (service.folder / "postgres-cluster").exists()


def test_every_setting_is_documented():
    page = (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8")
    assert [name for name in Settings.model_fields if f"| `TOUGHDB_{name.upper()}` |" not in page] == []
