"""The inbox, watched by a real beat and worker."""

from tests.samples import toughness
from tests.servers import eventually
from tests.workers.comparison import assert_as_if_computed_afresh
from tests.workers.locks import blocked, gone, locked
from tests.workers.processes import CELERY, Service


def test_dropped_files_reach_the_views_past_one_that_kills_the_worker(
    url, server, template, sql, write, tmp_path
):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    settings = {"inbox": inbox, "inbox_seconds": 0.2, "inbox_settle_seconds": 0.1, "max_attempts": 1}
    with Service(url) as service:
        worker = service.idle_worker(**settings)
        service.start([*CELERY, "beat"], **settings)
        with locked(url, "lab.materials IN EXCLUSIVE MODE"):
            write(toughness("Fatal").to_csv(index=False), "fatal.csv").rename(inbox / "fatal.csv")
            (pid,) = blocked(url)
            (child,) = worker.children()
            child.kill()
            worker.logged("WorkerLostError")
        gone(url, pid)
        eventually((inbox / "refused/fatal.csv").exists)
        assert "failed each time" in (inbox / "refused/fatal.csv.reasons.txt").read_text(encoding="utf-8")

        write("material,specimen,rwl_um,code\nM,S1,90,c", "readings.csv").rename(inbox / "readings.csv")
        eventually((inbox / "waiting/readings.csv").exists)
        write(toughness().to_csv(index=False), "tests.csv").rename(inbox / "tests.csv")
        eventually((inbox / "loaded/readings.csv").exists)
        assert_as_if_computed_afresh(url, server, template)
    assert sql("SELECT DISTINCT material, loaded_by FROM reports.specimens") == [
        {"material": "M", "loaded_by": "inbox"}
    ]
