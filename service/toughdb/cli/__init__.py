"""The `toughdb` command. Each command imports what it needs when it runs, so that help comes at once."""

import atexit
import gc
import io
import os
import sys

from toughdb.cli import (
    assess,
    attach,
    correct,
    db,
    demo,
    edit,
    etm,
    export,
    ingest,
    inhomogeneity,
    loads,
    names,
    plan,
    predict,
    profile,
    service,
    show,
    sql,
    web,
)
from toughdb.cli.app import app
from toughdb.cli.output import print_err
from toughdb.errors import ToughdbError
from toughdb.runtime import use_one_blas_thread

for _command in (
    *(demo.demo, ingest.ingest, show.show, sql.sql),
    *(loads.loads, loads.undo),
    *(correct.withdraw, correct.override, correct.history, export.export),
    *(edit.edit, attach.attach),
    *(names.rename, names.merge, names.move),
    *(plan.plan, predict.predict, inhomogeneity.inhomogeneity, assess.assess, etm.etm),
    *(web.report, web.serve),
    *(service.recompute, service.status),
):
    app.command()(_command)
app.add_typer(profile.app, name="profile")
app.add_typer(web.tokens, name="token")
app.add_typer(db.app, name="db")


def main() -> None:
    # A command makes little garbage, and collecting it while libraries load and at exit takes a fifth of a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    use_one_blas_thread()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe or a file gets UTF-8 whatever the locale; a terminal gets what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(prog_name="toughdb")
    except ToughdbError as error:
        print_err(str(error))
        sys.exit(1)
    except OSError as error:
        where = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        print_err(f"{where}{error.strerror or error}. Check the path, its permissions and the free space.")
        sys.exit(1)
