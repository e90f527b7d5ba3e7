"""What plan, predict, assess and etm share: taking a request from the options, and printing its inputs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import heading, print_err, print_out, print_result, prose
from toughdb.errors import ToughdbError
from toughdb.faults import Mention, as_flag

if TYPE_CHECKING:
    from toughdb.presentation.table import Record

Request = TypeVar("Request")
Result = TypeVar("Result")


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def as_option(keyword: str) -> str:
    return as_flag(Mention(keyword))


def request_of(kind: type[Request], context: typer.Context, **own: Any) -> Request:
    """A dataclass whose fields are the options of the same names, but for those in `own`."""
    names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in context.params.items() if name in names} | own)


def calculated(
    context: typer.Context, operation: Callable[[Request, Any], Result], request: Request
) -> Result:
    """The database is opened only for a material."""
    if context.params["material"] is None:
        return operation(request, None)
    with opened(context) as session:
        return operation(request, session.connection)


def check_probability(probability: float, ends: tuple[float, float], *, with_percentile: bool) -> None:
    if with_percentile:
        raise typer.BadParameter(
            "it takes the place of --percentile; give only one", param_hint="--probability"
        )
    if not ends[0] <= probability <= ends[1]:
        hint = f" For {probability:g} %, give {probability / 100:g}." if 1 <= probability < 100 else ""
        raise ToughdbError(
            f"--probability cannot be {probability:g}. Give a fraction from {ends[0]:g} to {ends[1]:g}.{hint}"
        )


def say_how_taken(percentile: float, probability: float) -> None:
    """Below 1, a percentile is a fraction to `predict`, and still in per cent to `assess` and `etm`."""
    if percentile < 1:
        print_err(
            f"Note: --percentile {percentile:g} was taken as {100 * probability:g} %. To leave no doubt, give a"
            f" fraction: this is --probability {probability:g}."
        )


def print_remarks(remarks: Iterable[str]) -> None:
    for remark in remarks:
        prose(f"! {remark}", "  ", "  ")


def print_inputs(rows: Sequence["Record"], widths: tuple[int, int] | None = None, title: str = "") -> None:
    """The rows of `INPUTS`. Given the `widths` of the first two columns, the sources wrap, as sentences must."""
    from toughdb.presentation.calculations.inputs import INPUTS

    print_out()
    heading(title or INPUTS.title)
    if widths is None:
        print_result(INPUTS, rows, titled=False)
        return
    for row in rows:
        start = f"{row['input']:{widths[0]}}{row['value']:>{widths[1]}}  "
        prose(start + row["source"], "  ", " " * len(start))
