"""Processes that die or hang: workers, Redis and PostgreSQL."""

import os
import signal
import time
from contextlib import suppress

import psutil
import psycopg
import pytest

import toughdb
from tests.samples import INSERT_TEST, toughness
from tests.servers import eventually
from tests.workers.locks import STORING, blocked, gone, locked
from tests.workers.processes import Service
from toughdb.db.embedded import running

# Storing a result of the material Bad then waits for whoever holds the lock on this table.
_TRAP = """
    CREATE TABLE public.trap ();
    CREATE FUNCTION public.spring() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        IF EXISTS (
            SELECT FROM derived.data_set_states WHERE target_id = NEW.target_id AND material = 'Bad' AND analysis = 't0'
        ) THEN
            LOCK TABLE public.trap;
        END IF;
        RETURN NEW;
    END $$;
    CREATE TRIGGER spring BEFORE INSERT ON derived.results FOR EACH ROW EXECUTE FUNCTION public.spring();
"""


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_worker_killed_in_mid_task_loses_nothing(service, url, db, sql, assert_right):
    with locked(url, STORING):
        db.ingest(toughness())
        worker = service.worker("--beat")
        (pid,) = blocked(url)
        children = worker.children()
        worker.popen.kill()
        eventually(lambda: all(map(has_ended, children)))
    gone(url, pid)
    assert sql("SELECT attempts FROM derived.queue WHERE lease IS NOT NULL") == [{"attempts": 1}]
    service.worker()
    assert_right(url)


def test_a_data_set_that_kills_its_process_is_parked(service, url, sql, cli, assert_right):
    worker = service.idle_worker()
    sql(_TRAP)
    for material in ("A", "Bad", "C"):
        sql(INSERT_TEST, material, "S1", 100)
    for attempt in (1, 2, 3):
        with locked(url, "public.trap"):
            service.send("sweep")
            (pid,) = blocked(url)
            (child,) = worker.children()
            child.kill()
            worker.logged("Task handler raised error: WorkerLostError", times=attempt)
        gone(url, pid)
    service.run(worker, "sweep")
    assert sql("SELECT material FROM reports.t0 WHERE stale") == [{"material": "Bad"}]
    status = cli("status")
    assert status.code == 1
    assert "parked after 3 attempts: The process that was computing it died" in status.out

    service.run(worker, "check")
    assert_right(url)
    assert cli("status").code == 0


def test_a_process_that_hangs_is_replaced(service, url, sql, assert_right):
    sql(INSERT_TEST, "M", "S1", 100)
    with locked(url, STORING):
        worker = service.worker("--beat", lease_seconds=1.5, sweep_seconds=0.5, max_attempts=100)
        worker.logged("Hard time limit")
    assert_right(url)


def test_ingests_and_workers_outlast_the_faults_of_redis(service, url, db, sql, cli, assert_right):
    """One worker and one beat go through all three, since recovering again and again is part of the point."""
    worker = service.idle_worker("--beat", sweep_seconds=0.3)
    redis = service.redis

    def ingest_unheard(material, first):
        with pytest.warns(UserWarning, match="Redis did not answer"):
            db.ingest(toughness(material, first=first))

    redis.kill()
    ingest_unheard("Down", 10)
    status = cli("status")
    assert (status.code, "Redis does not answer" in status.out) == (1, True)
    worker.logged("Message Error")
    redis.start()
    assert_right(url)

    with locked(url, STORING):
        db.ingest(toughness("Ends unacknowledged", first=50))
        blocked(url)
        redis.freeze()
    ingest_unheard("Frozen", 20)
    time.sleep(5)  # the task has ended meanwhile, and the freeze must outlast the worker's socket timeout
    redis.thaw()
    assert_right(url)

    with locked(url, STORING):
        # The only process is busy, so the next message is still in Redis when that is flushed.
        db.ingest(toughness("Busy", first=30))
        blocked(url)
        db.ingest(toughness("Flushed", first=40))
        assert redis.client.llen("toughdb")
        redis.client.flushall()
    assert_right(url)

    sql(INSERT_TEST, "Only beat can announce this", "S1", 100)
    assert_right(url)
    assert [row["n_tested"] for row in sql("SELECT n_tested FROM reports.t0 ORDER BY 1")] == [1] + [8] * 5


def test_workers_outlast_a_restart_of_postgresql(tmp_path, monkeypatch, assert_right):
    home = tmp_path / "restarted"
    with running(home) as url, Service(url) as service:
        monkeypatch.setenv("TOUGHDB_BROKER_URL", service.redis.url)
        with toughdb.connect(url) as db:
            db.ingest(toughness())
        with suppress(psycopg.OperationalError), locked(url, STORING):
            worker = service.worker("--beat", sweep_seconds=0.3)
            blocked(url)
            postmaster = int((home / "postgres-cluster/data/postmaster.pid").read_text().split()[0])
            os.kill(postmaster, signal.SIGQUIT)  # as in a crash, the next start must replay the journal
            worker.logged("Cannot connect to PostgreSQL")
        with running(home):
            assert_right(url)
        assert "Traceback" not in worker.log
