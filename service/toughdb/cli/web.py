"""`toughdb serve`, `report` and `token`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from toughdb.cli.app import Material, opened
from toughdb.cli.output import AsFormat, Format, print_err, print_out, print_rows, warn
from toughdb.errors import ToughdbError
from toughdb.formatting import file_name

tokens = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Manage access to the web service.")

Name = Annotated[str, typer.Argument(help="A person or a machine. The name goes into the history.")]


class TokenRole(StrEnum):
    """What a token allows."""

    READER = "reader"
    WRITER = "writer"


def serve(
    context: typer.Context,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs a token.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
) -> None:
    """Serve the browser pages and the HTTP API."""
    import socket

    import uvicorn

    from toughdb.db.tokens import access_is_set_up
    from toughdb.web.app import create_app
    from toughdb.web.guard import is_loopback

    with opened(context) as session:
        public, closed = not is_loopback(host), access_is_set_up(session.connection)
        if public and not closed:
            raise ToughdbError(
                f"Listening on {host} would open the data to the network. First set up access, with"
                " `toughdb token create NAME --role writer`."
            )
        session.connection.close()  # the session stays, to keep an embedded server up
        try:
            listener = socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            )
        except OSError as error:
            raise ToughdbError(
                f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port or --host."
            ) from None
        # Asyncio sets this only on sockets of its own making. Without it each answer can wait 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        app = create_app(session.settings, public=public, hosts=[host])
        who = (
            "A token is needed to sign in."
            if closed
            else "Anyone on this machine may use it, until a token is created."
        )
        print_err(
            f"Serving on http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}\n{who} Ctrl-C stops."
        )
        config = uvicorn.Config(app, log_level="warning", server_header=False, timeout_graceful_shutdown=10)
        uvicorn.Server(config).run([listener])


def report(
    context: typer.Context,
    material: Material,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: MATERIAL-report.html.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")] = False,
) -> None:
    """Write a material's report as one HTML file, for printing on A4."""
    from toughdb.db.connection import snapshot
    from toughdb.drafts import drafted
    from toughdb.web.report import make_report

    with opened(context) as session, snapshot(session.connection):
        made = make_report(session.connection, material, session.settings.user)
    output = output or Path(file_name(f"{made.material}-report.html"))
    with drafted(output, overwrite=force) as draft:
        draft.write_text(made.html, encoding="utf-8")
    print_out(f"Wrote {output}")
    if made.stale:
        warn(["Some of its results are stale, and it says so. Run `toughdb recompute`, and write it again."])


@tokens.command()
def create(
    context: typer.Context, name: Name, role: Annotated[TokenRole, typer.Option()] = TokenRole.READER
) -> None:
    """Create a token. From the first one on, everyone must sign in."""
    from toughdb.db.tokens import create_token

    with opened(context) as session:
        print_out(create_token(session.connection, name, role.value))
    print_err(f"This is the {role} token of {name}. It is shown only now.")


@tokens.command("list")
def list_all(context: typer.Context, style: AsFormat = Format.TABLE) -> None:
    """List the tokens."""
    from toughdb.db.tokens import list_tokens

    with opened(context) as session:
        print_rows(*list_tokens(session.connection), style)


@tokens.command()
def revoke(context: typer.Context, name: Name) -> None:
    """Revoke a token, and sign its browsers out."""
    from toughdb.db.tokens import revoke_token

    with opened(context) as session:
        revoke_token(session.connection, name)
    print_out(f"Revoked the token of {name}.")
