"""`toughdb plan`."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import Condition, Orientation, PlotFile, opened
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    heading,
    print_json,
    print_out,
    print_table,
    prose,
    save_plot,
)

if TYPE_CHECKING:
    from toughdb.operations.calculations.choices import UsedValue
    from toughdb.operations.calculations.plan import PlanResult


def plan(
    context: typer.Context,
    material: Annotated[str | None, typer.Argument(help="A stored material, whose tests count.")] = None,
    condition: Condition = None,
    orientation: Orientation = None,
    t0_c: Annotated[
        float | None, typer.Option(metavar="C", help="The expected T0. Default: the stored.")
    ] = None,
    geometry: Annotated[
        str | None, typer.Option(metavar="NAME", help="CT, DCT, SEB or PCCv. Default: as stored, else CT.")
    ] = None,
    thickness_mm: Annotated[float | None, typer.Option(metavar="MM", help="The gross thickness B.")] = None,
    width_mm: Annotated[float | None, typer.Option(metavar="MM", help="The width W.")] = None,
    a_over_w: Annotated[float | None, typer.Option(metavar="RATIO", help="The crack depth a/W.")] = None,
    yield_mpa: Annotated[
        float | None,
        typer.Option(metavar="MPA", help="The yield strength at the test temperature."),
    ] = None,
    band_c: Annotated[float | None, typer.Option(metavar="L", help="T0 within ±L °C. Default: 10.")] = None,
    confidence: Annotated[
        float | None, typer.Option(metavar="P", help="The goal, as 0.95 or 95, which is the default.")
    ] = None,
    temperature_c: Annotated[
        float | None, typer.Option(metavar="C", help="The test temperature. Default: the best.")
    ] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Say how many specimens to break, and at what temperature."""
    from toughdb.operations.calculations import plan as operation

    request = operation.PlanRequest(
        material=material,
        condition=condition,
        orientation=orientation,
        t0_c=t0_c,
        geometry=geometry,
        thickness_mm=thickness_mm,
        width_mm=width_mm,
        a_over_w=a_over_w,
        yield_mpa=yield_mpa,
        band_c=band_c,
        confidence=confidence,
        temperature_c=temperature_c,
    )
    if material is None:
        result = operation.plan(request)
    else:
        with opened(context) as session:
            result = operation.plan(request, session.connection)
    if layout is ResultFormat.JSON:
        whole = asdict(result)
        print_json(whole.pop("plan") | whole)
    else:
        _print(result)
    if plot:
        from toughdb.plots.plan import plan_plot

        save_plot(plan_plot(result.plan, f"{result.title}; {result.size}"), plot)


def print_inputs(inputs: Iterable["UsedValue"]) -> None:
    print_out()
    heading("Inputs")
    rows = [{"label": given.label, "shown": given.shown, "source": given.source} for given in inputs]
    print_table({"label": "input", "shown": "value", "source": "from"}, rows)


def _print(result: "PlanResult") -> None:
    from toughdb.operations.calculations.plan import share

    found = result.plan
    heading(f"{result.title}; {result.size}")
    for line in (result.verdict, *result.details(), result.caveat):
        prose(line, "  ")
    for remark in result.remarks:
        prose(f"! {remark}", "  ", "  ")
    print_inputs(result.inputs)
    if found.n_specimens == 0:
        return
    print_out()
    heading("At other temperatures (–: out of reach)")
    rows = [
        asdict(point) | {"temperature_c": found.t0_c + point.offset_c, "share": share(point.censored_share)}
        for point in found.by_temperature
    ]
    columns = {
        "temperature_c": "T °C",
        "offset_c": "T − T0 °C",
        "share": "censored",
        "n_specimens": "to break",
    }
    print_table(columns if found.n_earlier else columns | {"n_thesis": "thesis's rule"}, rows)
