"""What becomes of a dropped file. One scan notices it, and a later one that finds it unchanged loads it."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.samples import toughness
from tests.workers.locks import blocked, locked
from toughdb.db.connection import explained
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.inbox.scan import scan
from toughdb.recompute.heartbeats import schedule_problems
from toughdb.settings import Settings

TESTS = toughness().to_csv(index=False)
READINGS = "material,specimen,rwl_um,code\nM,S1,90,c\n"


class Inbox:
    def __init__(self, folder):
        self.folder = folder

    def drop(self, name, text=TESTS):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def scan(self, times=1, settle=1e-6):
        """Each scan has a connection of its own, as it has in a worker."""
        filed = []
        for _ in range(times):
            with Session(Settings(inbox_settle_seconds=settle)) as session, explained():
                filed += scan(session, self.folder)
        return filed

    def names(self, tray):
        return sorted(path.name for path in (self.folder / tray).iterdir())

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")


@pytest.fixture
def inbox(url, tmp_path):
    (tmp_path / "inbox").mkdir()
    return Inbox(tmp_path / "inbox")


@pytest.fixture
def stored(sql):
    return lambda table="toughness_tests": sql(f"SELECT count(*) FROM lab.{table}")[0]["count"]


def test_a_file_is_loaded_and_filed_with_its_summary(inbox, sql):
    dropped = inbox.drop("tests.csv")
    assert inbox.scan() == []
    assert inbox.scan() == [("tests.csv", "loaded")]
    assert (dropped.exists(), inbox.read("loaded/tests.csv")) == (False, TESTS)
    assert "8 new" in inbox.read("loaded/tests.csv.summary.txt")
    assert sql("SELECT DISTINCT source_file FROM reports.specimens") == [{"source_file": "tests.csv"}]


def test_a_file_must_rest_however_old_it_claims_to_be(inbox):
    os.utime(inbox.drop("tests.csv"), (0, 0))
    assert inbox.scan(3, settle=3600) == []
    assert inbox.scan() == [("tests.csv", "loaded")]


def test_a_slow_writer_is_waited_for(inbox, stored):
    for line in TESTS.splitlines(keepends=True):
        with (inbox.folder / "tests.csv").open("a", encoding="utf-8") as file:
            file.write(line)
        assert inbox.scan() == []
    assert (inbox.scan(), stored()) == ([("tests.csv", "loaded")], 8)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a file open")
def test_a_file_that_is_held_open_is_waited_for(inbox, stored):
    with inbox.drop("tests.csv").open("a"):
        assert inbox.scan(3) == []
    assert (inbox.scan(), stored()) == ([("tests.csv", "loaded")], 8)


def test_what_is_hidden_or_in_transit_or_empty_is_left_alone(inbox):
    for name in ("a.csv.part", ".b.csv", "~$c.xlsx", "batch/d.csv", "batch/e.csv.crdownload"):
        inbox.drop(name)
    (inbox.folder / "New folder").mkdir()
    assert inbox.scan(3) == []
    (inbox.folder / "a.csv.part").rename(inbox.folder / "a.csv")
    assert inbox.scan(2) == [("a.csv", "loaded")]


def test_a_file_that_grows_while_it_loads_is_loaded_again(inbox, url, stored):
    inbox.drop("tests.csv", "".join(TESTS.splitlines(keepends=True)[:4]))
    inbox.scan()
    with ThreadPoolExecutor() as pool, locked(url, "lab.materials") as lock:
        call = pool.submit(inbox.scan)
        blocked(url)
        inbox.drop("tests.csv")
        lock.commit()
    assert (call.result(), stored()) == ([], 3)
    assert (inbox.scan(2), stored()) == ([("tests.csv", "loaded")], 8)


def test_a_faulty_file_is_refused_with_its_reasons_and_holds_up_no_other(inbox, stored):
    inbox.drop("a.csv", toughness("Bad", [100, "high"]).to_csv(index=False))
    inbox.drop("b.csv")
    inbox.drop("c.pdf", "%PDF-1.7")
    assert inbox.scan(2) == [("a.csv", "refused"), ("b.csv", "loaded"), ("c.pdf", "refused")]
    assert "row 3, column kjc_mpa_sqrt_m" in inbox.read("refused/a.csv.reasons.txt")
    assert stored() == 8


def test_the_reasons_say_what_can_be_done_without_flags(inbox, stored):
    tests = toughness().assign(Fluence=1e19)
    inbox.drop("a.csv", tests.rename(columns={"temperature_c": "Temp"}).to_csv(index=False))
    inbox.scan(2)
    reasons = inbox.read("refused/a.csv.reasons.txt")
    assert "Give it with (UNIT) in its header" in reasons
    assert 'as they are with its header changed to "extra: Fluence"' in reasons
    assert '`toughdb ingest --split-by "Fluence"`' in reasons
    mended = tests.rename(columns={"temperature_c": "Temp (°C)", "Fluence": "extra: Fluence"})
    inbox.drop("b.csv", mended.to_csv(index=False))
    assert (inbox.scan(2), stored()) == ([("b.csv", "loaded")], 8)


def test_readings_wait_for_their_specimens(inbox, stored):
    inbox.drop("readings.csv", READINGS)
    assert inbox.scan(4) == [("readings.csv", "waiting")]
    assert "has no specimen S1" in inbox.read("waiting/readings.csv.reasons.txt")
    inbox.drop("tests.csv")
    assert inbox.scan(2) == [("tests.csv", "loaded"), ("readings.csv", "loaded")]
    assert (inbox.names("waiting"), stored("readings")) == ([], 1)


def test_waiting_readings_load_when_their_specimens_come_another_way(inbox, db):
    inbox.drop("readings.csv", READINGS)
    inbox.scan(2)
    db.ingest(toughness())
    assert inbox.scan() == [("readings.csv", "loaded")]


def test_readings_with_a_fault_of_their_own_do_not_wait(inbox):
    inbox.drop("readings.csv", READINGS + "M,S2,far,c\n")
    assert inbox.scan(2) == [("readings.csv", "refused")]


def test_a_second_file_of_one_name_replaces_nothing(inbox):
    second = toughness(values=[140], first=20).to_csv(index=False)
    for text in (TESTS, second):
        inbox.drop("tests.csv", text)
        inbox.scan(2)
    assert (inbox.read("loaded/tests.csv"), inbox.read("loaded/tests (2).csv")) == (TESTS, second)
    assert "1 new" in inbox.read("loaded/tests (2).csv.summary.txt")


def test_a_file_named_like_a_report_is_neither_ignored_nor_overwritten(inbox):
    for name in ("a.reasons.txt", "a"):
        inbox.drop(name, "no table")
        assert inbox.scan(2) == [(name, "refused")]
    assert inbox.read("refused/a.reasons (2).txt") == "no table"


def test_the_longest_name_leaves_room_for_its_report(inbox):
    name = "é" * 125 + ".csv"
    inbox.drop(name)
    assert inbox.scan(2) == [(name, "loaded")]


def test_a_folder_is_loaded_whole_or_not_at_all(inbox, stored):
    for folder, readings in (("bad", READINGS.replace("90", "far")), ("good", READINGS)):
        inbox.drop(f"{folder}/sem/readings.csv", readings)
        inbox.drop(f"{folder}/tests.csv", TESTS if folder == "good" else TESTS.replace("-60", "-70"))
    assert inbox.scan(2) == [("bad", "refused"), ("good", "loaded")]
    assert (stored(), stored("readings"), inbox.read("loaded/good/sem/readings.csv")) == (8, 1, READINGS)


def test_links_and_pipes_are_refused_unread(inbox, write, stored):
    outside = write(TESTS, "elsewhere/tests.csv")
    (inbox.folder / "file.csv").symlink_to(outside)
    (inbox.folder / "folder").symlink_to(outside.parent)
    (inbox.folder / "holder").mkdir()
    (inbox.folder / "holder/inner.csv").symlink_to(outside)
    (inbox.folder / "nowhere.csv").symlink_to("missing")
    os.mkfifo(inbox.folder / "pipe.csv")
    assert [tray for _, tray in inbox.scan(2)] == ["refused"] * 5
    assert "link" in inbox.read("refused/file.csv.reasons.txt")
    assert (stored(), outside.exists()) == (0, True)


def test_no_file_is_blamed_while_the_database_is_away(inbox, url, sql, stored):
    inbox.drop("tests.csv")
    inbox.scan()
    for _ in range(Settings().max_attempts + 1):
        with ThreadPoolExecutor() as pool, locked(url, "lab.materials"):
            call = pool.submit(inbox.scan)
            sql("SELECT pg_terminate_backend(%s, 30000)", *blocked(url))
        with pytest.raises(ToughdbError, match="PostgreSQL failed"):
            call.result()
    assert (inbox.scan(), stored()) == ([("tests.csv", "loaded")], 8)


def test_no_file_is_blamed_while_the_database_is_read_only(inbox, monkeypatch):
    inbox.drop("tests.csv")
    with monkeypatch.context() as patch:
        patch.setenv("PGOPTIONS", "-c default_transaction_read_only=on")
        with pytest.raises(ToughdbError, match="read-only"):
            inbox.scan(2)
    assert inbox.scan() == [("tests.csv", "loaded")]


def test_a_damaged_memory_only_delays_a_file(inbox):
    inbox.drop("tests.csv")
    inbox.scan()
    inbox.drop(".toughdb-inbox.json", '{"tests.csv": ')
    assert (inbox.scan(), inbox.scan()) == ([], [("tests.csv", "loaded")])


def test_a_slow_file_is_set_aside_and_status_says_what_is_stuck(inbox, session, sql):
    def problems(**given):
        return " ".join(schedule_problems(session.connection, Settings(database_url=None, **given)))

    sql("UPDATE derived.heartbeats SET seen_at = now()")
    assert problems(broker_url="redis://unused", inbox=inbox.folder) == ""
    sql("UPDATE derived.heartbeats SET seen_at = now() - interval '1 hour'")
    assert (problems(), "beat is not running" in problems(broker_url="redis://unused")) == ("", True)
    assert "not being scanned" in problems(inbox=inbox.folder)
    assert list(scan(session, typo := inbox.folder / "typo")) == []
    assert (typo.exists(), "TOUGHDB_INBOX" in problems(inbox=typo)) == (False, True)

    sql(
        "CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS"
        " 'BEGIN RAISE query_canceled USING MESSAGE = ''statement timeout''; END';"
        "CREATE TRIGGER slow BEFORE INSERT ON lab.materials FOR EACH ROW"
        " WHEN (new.name = 'Slow') EXECUTE FUNCTION slow()"
    )
    inbox.drop("a.csv", toughness("Slow").to_csv(index=False))
    inbox.drop("b.csv")
    inbox.drop("batch/c.tmp")
    assert inbox.scan(2) == [("b.csv", "loaded")]
    assert inbox.scan(3) == [("a.csv", "refused")]
    assert "statement timeout" in inbox.read("refused/a.csv.reasons.txt")
    assert problems(inbox=inbox.folder).startswith("The inbox waits on batch/c.tmp")
