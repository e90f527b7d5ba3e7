"""`toughdb recompute` and `toughdb status`."""

from dataclasses import asdict
from typing import Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import AsResultFormat, ResultFormat, print_json, print_out
from toughdb.errors import ToughdbError
from toughdb.formatting import counted, title_of


def recompute(
    context: typer.Context,
    check_all: Annotated[
        bool, typer.Option("--all", help="First check every stored result against its inputs and method.")
    ] = False,
) -> None:
    """Compute what is stale, and retry what was parked."""
    from toughdb.cli.progress import shown_progress
    from toughdb.operations.changes.settle import recompute_here
    from toughdb.recompute import queue, verify
    from toughdb.recompute.status import queue_status

    with opened(context) as session, shown_progress() as progress:
        progress.stage("Checking")
        queue.retry_parked(session.connection)
        (verify.queue_outdated if check_all else verify.queue_old_versions)(session.connection)
        count = recompute_here(session, None, progress)
        parked = queue_status(
            session.connection, session.settings.model_copy(update={"broker_url": None})
        ).parked
    print_out(f"Brought {counted(count, 'result')} up to date.")
    if parked:
        raise ToughdbError(f"{counted(parked, 'result')} failed and stay stale. `toughdb status` says why.")


def status(
    context: typer.Context,
    layout: AsResultFormat = ResultFormat.TABLE,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Show the backlog, its age and the failures. Exits with 1 when unhealthy."""
    from toughdb.recompute.status import queue_status

    as_json = as_json or layout is ResultFormat.JSON
    try:
        with opened(context) as session:
            found = queue_status(session.connection, session.settings)
            info, settings = session.connection.info, session.settings
            where = (
                f"{info.dbname} on {info.host}" if settings.database_url else f"embedded, in {settings.home}"
            )
    except ToughdbError as error:
        if as_json:
            print_json({"healthy": False, "problems": [str(error)]})
        raise
    if as_json:
        print_json(asdict(found))
    else:
        age = "" if found.backlog_age_s is None else f", the oldest for {found.backlog_age_s:,.0f} s"
        unattended = found.backlog and not found.running and not settings.broker_url
        print_out(f"Database: {where}")
        print_out(
            f"Backlog:  {found.backlog:,} waiting{age}; {found.running:,} being computed; {found.parked:,} parked"
        )
        for failure in found.failures:
            state = f"{'parked' if failure.parked else 'failed'} after {counted(failure.attempts, 'attempt')}"
            print_out(f"  {failure.analysis} of {title_of(vars(failure))}, {state}: {failure.error}")
        print_out("Healthy." if found.healthy else "\n".join(["NOT HEALTHY.", *found.problems]))
        if unattended and found.healthy:
            print_out("No workers are set up, so `toughdb recompute` clears the backlog.")
    raise typer.Exit(0 if found.healthy else 1)
