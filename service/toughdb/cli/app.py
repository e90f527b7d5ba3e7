"""The application, and the options that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from toughdb.errors import ToughdbError
from toughdb.formatting import named_values

if TYPE_CHECKING:
    from toughdb.db.session import Session
    from toughdb.settings import Settings


class _Commands(TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """`assess --method etm` is `etm`, whose options differ too much from the diagrams' to share one command."""
        for i in range(1, len(args) if args[:1] == ["assess"] else 0):
            for spelling in (["--method", "etm"], ["--method=etm"]):
                if [word.lower() for word in args[i : i + len(spelling)]] == spelling:
                    return super().resolve_command(ctx, ["etm", *args[1:i], *args[i + len(spelling) :]])
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

Material = Annotated[str, typer.Argument(help="The material's name.")]
Condition = Annotated[str | None, typer.Option(metavar="NAME", help="Only this condition.")]
Orientation = Annotated[str | None, typer.Option(metavar="NAME", help="Only this orientation, or unknown.")]
PlotFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Save a plot as .png, .svg or .pdf.")]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"toughdb {version('toughdb')}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    demo: Annotated[bool, typer.Option("--demo", help="Use the demo's database, not your own.")] = False,
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fracture test data of ferritic steels in PostgreSQL: censoring, T0, confidence and cleavage stress."""
    context.obj = demo


def settings_of(context: typer.Context) -> "Settings":
    from toughdb.settings import load_settings

    return load_settings().for_demo() if context.obj else load_settings()


@contextmanager
def opened(context: typer.Context, *, any_revision: bool = False) -> Iterator["Session"]:
    from toughdb.db.connection import explained
    from toughdb.db.session import Session

    with Session(settings_of(context), any_revision=any_revision) as session, explained():
        yield session


def pairs(flag: str, given: list[str] | None) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE option."""
    try:
        return named_values(flag.lstrip("-"), given or ())
    except ToughdbError as error:
        raise typer.BadParameter(str(error), param_hint=flag) from None
