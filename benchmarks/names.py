"""A rename in a large archive: python -m benchmarks.names [TESTS]"""

import sys
from itertools import count

from benchmarks.bench import bench, report, seconds
from benchmarks.synthetic import material_name, toughness_file
from toughdb.db.session import Session
from toughdb.operations.changes.rename import rename
from toughdb.recompute.drain import drain


def renames(session: Session, tests: int) -> None:
    """Until the commit. The session has workers, so the results that follow are left to them."""
    numbers = count()

    def one(condition: str | None) -> None:
        n = next(numbers)
        rename(session, material_name(n), f"renamed {n}", "benchmark", condition=condition, wait=False)

    material, condition = (seconds(lambda c=c: one(c), 5) for c in (None, "unirradiated"))
    report(
        f"Rename a material, and a condition, {tests:,} stored",
        f"{material * 1e3:.0f} ms and {condition * 1e3:.0f} ms",
        "the target is 1 s",
    )


def main(tests: int) -> None:
    with bench() as on, on.database() as session:
        on.command(session, "ingest", toughness_file(on.folder, tests))
        drain(session.connection, session.settings)
        renames(session, tests)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
