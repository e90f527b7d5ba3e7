"""`toughdb plan`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import Condition, Orientation, PlotFile
from toughdb.cli.calculation import calculated, option, print_inputs, print_remarks, request_of
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    heading,
    print_json,
    print_out,
    print_result,
    prose,
    save_plot,
)

if TYPE_CHECKING:
    from toughdb.operations.calculations.plan import PlanResult


def plan(
    context: typer.Context,
    material: Annotated[str | None, typer.Argument(help="A stored material, whose tests count.")] = None,
    condition: Condition = None,
    orientation: Orientation = None,
    t0_c: Annotated[float | None, option("C", "The expected T0. Default: the stored.")] = None,
    geometry: Annotated[
        str | None, option("NAME", "CT, DCT, SEB or PCCv. Default: as stored, else CT.")
    ] = None,
    thickness_mm: Annotated[float | None, option("MM", "The gross thickness B.")] = None,
    width_mm: Annotated[float | None, option("MM", "The width W.")] = None,
    a_over_w: Annotated[float | None, option("RATIO", "The crack depth a/W.")] = None,
    yield_mpa: Annotated[float | None, option("MPA", "The yield strength at the test temperature.")] = None,
    band_c: Annotated[float | None, option("L", "T0 within ±L °C. Default: 10.")] = None,
    confidence: Annotated[float | None, option("P", "The goal, as 0.95 or 95, which is the default.")] = None,
    temperature_c: Annotated[float | None, option("C", "The test temperature. Default: the best.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Say how many specimens to break, and at what temperature."""
    from toughdb.operations.calculations import plan as operation

    result = calculated(context, operation.plan, request_of(operation.PlanRequest, context))
    if layout is ResultFormat.JSON:
        whole = asdict(result)
        print_json(whole.pop("plan") | whole)
    else:
        _print(result)
    if plot:
        from toughdb.plots.plan import plan_plot

        save_plot(plan_plot(result.plan, f"{result.title}; {result.size}"), plot)


def _print(result: "PlanResult") -> None:
    from toughdb.presentation.calculations.inputs import input_rows
    from toughdb.presentation.calculations.plan import other_temperatures

    heading(f"{result.title}; {result.size}")
    for line in (result.verdict, *result.details(), result.caveat):
        prose(line, "  ")
    print_remarks(result.remarks)
    print_inputs(input_rows(map(asdict, result.inputs)))
    table, rows = other_temperatures(result.plan)
    if rows:
        print_out()
        print_result(table, rows)
