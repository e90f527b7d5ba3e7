"""`toughdb demo`."""

import os
import shlex
import shutil
import sys
from pathlib import Path

import typer

from toughdb.cli.app import PlotFile, opened
from toughdb.cli.output import heading, print_out, warn
from toughdb.errors import ToughdbError

_PLOT = "toughdb-demo.png"
_NEXT = (
    "--demo show A508-CAJM --specimens",
    '--demo sql "SELECT material, t0_c, valid, confidence FROM reports.t0"',
    "--demo show SYNTHETIC-weld --surveillance    # a made-up surveillance program",
    "--demo serve    # all of it in a browser",
    "ingest YOUR_FILE.xlsx",
)


def demo(context: typer.Context, plot: PlotFile = None) -> None:
    """Show 63 real tests and their results. They get a database of their own."""
    from toughdb.cli.stored_results import print_toughness
    from toughdb.db import schema
    from toughdb.db.connection import snapshot
    from toughdb.db.queries.lookup import find_data_sets, toughness_of
    from toughdb.demo import A508, A508_CREDIT, A508_MATERIAL, SYNTHETIC
    from toughdb.operations.changes.load import load
    from toughdb.plots.canvas import save
    from toughdb.plots.master_curve import master_curve
    from toughdb.readers.reading import ReadOptions

    context.obj = True
    with opened(context, any_revision=True) as session:
        schema.upgrade(session.url)
        # Whatever was tried on the demo's data since, its values come back.
        summary = load(session, [A508, SYNTHETIC], ReadOptions(), amend_reason="the demo was run again")
        with snapshot(session.connection):
            data_set = find_data_sets(session.connection, A508_MATERIAL, "unirradiated", "unknown")[0]
            results = toughness_of(session.connection, data_set["id"])
        if results is None:
            raise ToughdbError(
                f"The demo's tests have been moved. Delete {session.settings.home} and run it again."
            )
    warn(summary.warnings)
    print_out(f"{A508_CREDIT}\n")
    print_toughness(results)
    plot = plot or (Path() if os.access(".", os.W_OK) else session.settings.home) / _PLOT
    save(master_curve(results.t0, results.specimens), plot)
    print_out(f"\nThe Master Curve is saved as {plot}\n")
    heading("Try next (without --demo, commands use your own database)")
    for command in _NEXT:
        print_out(f"  {_program()} {command}")


def _program() -> str:
    """How to call this installation from the user's shell."""
    script = Path(sys.argv[0])
    if script.name != "toughdb":
        return f"{shlex.quote(sys.executable)} -m toughdb"
    on_path = shutil.which("toughdb")
    return "toughdb" if on_path and script.samefile(on_path) else shlex.quote(sys.argv[0])
