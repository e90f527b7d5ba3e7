"""Work that overlaps other work. No worker is harmed, so the tests share one, each with its own materials."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psycopg
import pytest

import toughdb
from tests.paths import A508
from tests.samples import INSERT_TEST, toughness
from tests.servers import TOUGHDB, eventually, new_database
from tests.workers.comparison import settled
from tests.workers.locks import CLAIMED, STORING, blocked, gone, locked
from tests.workers.processes import Service

pytestmark = pytest.mark.filterwarnings("ignore:.*repeats the name")


@pytest.fixture(scope="module")
def shared(server, template):
    with new_database(server, template) as url, Service(url) as service:
        # Another program's setting, which must not lead the worker away from ours.
        elsewhere = {"CELERY_BROKER_URL": f"redis+socket://{service.folder}/none.sock"}
        yield service, service.idle_worker(environment=elsewhere)


@pytest.fixture
def service(shared):
    return shared[0]


@pytest.fixture
def worker(shared):
    return shared[1]


@pytest.fixture
def url(service, worker, monkeypatch):
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", service.url)
    monkeypatch.setenv("TOUGHDB_BROKER_URL", service.redis.url)
    yield service.url
    # The worker takes messages in order, so none is left over for the next test.
    service.run(worker, "sweep")


def n_tested(sql, material):
    query = "SELECT n_tested FROM reports.t0_history WHERE material = %s ORDER BY computed_at"
    return [row["n_tested"] for row in sql(query, material)]


def test_an_ingest_returns_before_the_workers_have_its_results(url, db, sql, assert_right):
    with locked(url, STORING):
        (change,) = db.ingest(A508).t0
        assert change.stale
        blocked(url)
        assert sql("SELECT stale FROM reports.t0 WHERE material = 'A508-CAJM'") == [{"stale": True}]
    assert_right(url)


def test_an_ingest_can_wait_for_the_workers(url, cli, tmp_path, assert_right):
    toughness("Awaited").to_csv(tmp_path / "t.csv", index=False)
    with ThreadPoolExecutor() as pool, locked(url, STORING) as lock:
        call = pool.submit(cli, "ingest", tmp_path / "t.csv", "--wait", "--format", "json")
        blocked(url)
        assert not call.done()
        lock.commit()
    summary = call.result().json()
    assert ([change["stale"] for change in summary["t0"]], summary["warnings"]) == ([False], [])
    assert_right(url)


def test_a_test_added_while_its_data_set_is_computed_is_counted(url, service, sql, assert_right):
    sql(INSERT_TEST, "Computed", "S1", 100)
    with locked(url, CLAIMED) as first:
        service.send("drain")
        blocked(url, by=first)
        with locked(url, "derived.queue IN EXCLUSIVE MODE") as second:
            first.commit()
            blocked(url, by=second)  # it has computed from one test, and wants to store that
            second.execute(INSERT_TEST, ["Computed", "S2", 110])
    assert_right(url)
    assert n_tested(sql, "Computed") == [2]


def test_a_test_added_while_its_data_set_is_stored_is_counted(url, service, db, sql, assert_right):
    with ThreadPoolExecutor() as pool, locked(url, STORING) as lock:
        db.ingest(toughness("Stored"))
        blocked(url)
        call = pool.submit(db.ingest, toughness("Stored", [101], first=20))
        blocked(url, 2)
        lock.commit()
    call.result()
    assert_right(url)
    assert n_tested(sql, "Stored") == [8, 9]


def test_a_task_delivered_twice_stores_one_result(url, service, worker, sql, assert_right):
    sql(INSERT_TEST, "Twice", "S1", 100)
    for _ in range(2):
        service.send("drain", task_id="twice")
    worker.logged("[twice] succeeded", times=2)
    assert_right(url)
    assert n_tested(sql, "Twice") == [1]


def test_eight_ingests_at_once_neither_deadlock_nor_duplicate(url, service, sql, tmp_path, assert_right):
    materials = [f"Crowd {letter}" for letter in "ABCD"]
    with toughdb.connect() as db:  # stored materials and new ones are locked in different ways
        db.ingest([toughness(name, [70 + i]) for i, name in enumerate(materials[::2])], wait=True)
    with locked(url, "lab.materials IN EXCLUSIVE MODE"):
        ingests = []
        for i in range(8):
            order = (materials[i % 4 :] + materials[: i % 4])[:: 1 if i < 4 else -1]
            # Each has one test of its own, and one that all the others have too.
            tables = [
                toughness(m, [value], first=n) for m in order for n, value in ((10 + i, 80 + i), (9, 99))
            ]
            pd.concat(tables).to_csv(tmp_path / f"{i}.csv", index=False)
            ingests.append(service.start([TOUGHDB, "ingest", tmp_path / f"{i}.csv"]))
        blocked(url, 8)
    assert [ingest.wait() for ingest in ingests] == [0] * 8, [ingest.log for ingest in ingests]
    assert_right(url)
    assert [n_tested(sql, name)[-1] for name in materials] == [10, 9, 10, 9]


def test_an_ingest_killed_half_way_stores_nothing(url, service, db, sql, write, tmp_path, assert_right):
    toughness("Killed").to_csv(tmp_path / "tests.csv", index=False)
    files = [tmp_path / "tests.csv", write("material,specimen,rwl_um,code\nKilled,S1,90,c")]
    sources = sql("TABLE lab.sources")
    with locked(url, "lab.readings IN SHARE MODE"):
        ingest = service.start([TOUGHDB, "ingest", *files])
        (pid,) = blocked(url)
        written = "SELECT 1 FROM pg_locks WHERE relation = 'lab.toughness_tests'::regclass AND mode = %s AND pid = %s"
        assert sql(written, "RowExclusiveLock", pid)
        ingest.kill()
    gone(url, pid)
    assert sql("TABLE lab.sources") == sources
    assert sql("SELECT name FROM lab.materials WHERE name = 'Killed'") == []
    db.ingest(files)
    assert_right(url)
    assert n_tested(sql, "Killed") == [8]


def test_the_check_redoes_what_changed_unnoticed(url, service, worker, db, sql, assert_right):
    db.ingest([toughness("Unnoticed"), toughness("Old method", first=20)], wait=True)
    sql(
        "UPDATE derived.results SET method_version = 0 WHERE target_id IN (SELECT target_id"
        " FROM derived.data_set_states WHERE material = 'Old method' AND analysis = 't0')"
    )
    with psycopg.connect(url) as connection:
        connection.execute("SET LOCAL session_replication_role = replica")  # no trigger fires
        connection.execute(INSERT_TEST, ["Unnoticed", "S9", 100])
    service.run(worker, "sweep")
    assert n_tested(sql, "Unnoticed") == [8]
    service.run(worker, "check")
    assert_right(url)
    assert (n_tested(sql, "Unnoticed"), n_tested(sql, "Old method")) == ([8, 9], [8, 8])


def test_two_workers_share_a_backlog(url, service, worker, db, assert_right):
    other = service.worker().logged(" ready.")
    earlier = len(worker.outcomes("drain"))
    with locked(url, STORING):
        # One message, and enough work for the first worker to call another.
        db.ingest(pd.concat([toughness(f"Backlog {i}", [60 + i]) for i in range(30)]))
        blocked(url, 2)
    settled(url)
    eventually(lambda: any(map(int, worker.outcomes("drain")[earlier:])))
    eventually(lambda: any(map(int, other.outcomes("drain"))))
    assert other.stop() == 0
    assert_right(url)
