"""Undoing a load of synthetic tests, beside its ingest: python -m benchmarks.undo [TESTS]"""

import sys

from benchmarks.bench import Bench, bench, report
from benchmarks.synthetic import toughness_file

TESTS = 100_000


def undoing(on: Bench, count: int = TESTS) -> None:
    """Each command is timed whole, with the results that it computes."""
    path = toughness_file(on.folder, count)
    with on.database() as session:
        ingest, _ = on.command(session, "ingest", path)
        report(f"Ingest {count:,} tests, with their results", f"{ingest:.1f} s")
        for load, work in ((1, "Undo that load"), (2, "Undo the undo")):
            elapsed, _ = on.command(session, "undo", str(load), "--reason", "benchmark")
            report(work, f"{elapsed:.1f} s, {elapsed / ingest:.2f} times the ingest")


if __name__ == "__main__":
    with bench() as started:
        undoing(started, *map(int, sys.argv[1:2]))
