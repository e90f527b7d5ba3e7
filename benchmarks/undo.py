"""Undoing a load of synthetic tests, beside its ingest: python -m benchmarks.undo [TESTS]"""

import sys
from functools import partial

from benchmarks.bench import Bench, bench, report, seconds
from benchmarks.synthetic import toughness_file
from toughdb.operations.changes.load import load
from toughdb.operations.changes.undo import undo
from toughdb.readers.reading import ReadOptions

TESTS = 100_000


def undoing(on: Bench, count: int = TESTS) -> None:
    """Once with the results computed in the call, and once with them left in the queue."""
    path = toughness_file(on.folder, count)
    for workers, how in ((True, "results left to the workers"), (False, "with their results")):
        with on.database(workers=workers) as session:
            ingest = seconds(partial(load, session, [path], ReadOptions()))
            report(f"Ingest {count:,} tests, {how}", f"{ingest:.1f} s")
            for load_id, work in ((1, "Undo that load"), (2, "Undo the undo")):
                elapsed = seconds(partial(undo, session, load_id, "benchmark", wait=False))
                report(work, f"{elapsed:.1f} s, {elapsed / ingest:.2f} times the ingest")


if __name__ == "__main__":
    with bench() as started:
        undoing(started, *map(int, sys.argv[1:2]))
