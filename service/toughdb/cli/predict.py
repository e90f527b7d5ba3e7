"""`toughdb predict`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import Condition, Material, Orientation, PlotFile
from toughdb.cli.calculation import (
    calculated,
    check_probability,
    option,
    print_inputs,
    print_remarks,
    request_of,
    say_how_taken,
)
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    explain,
    heading,
    print_json,
    print_out,
    print_result,
    prose,
    save_plot,
)
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.operations.calculations.predict.prediction import PredictResult


def predict(
    context: typer.Context,
    material: Material,
    condition: Condition = None,
    orientation: Orientation = None,
    to_temperature_c: Annotated[float | None, option("C", "The target's temperature.")] = None,
    from_temperature_c: Annotated[
        float | None, option("C", "The source group's. Default: the nearest other.")
    ] = None,
    geometry: Annotated[str | None, option("NAME", "The source group's. Default: the most tested.")] = None,
    thickness_mm: Annotated[float | None, option("MM", "The source group's.")] = None,
    to_geometry: Annotated[
        str | None, option("NAME", "CT, DCT, SEB, PCCv or MT. Default: the source's.")
    ] = None,
    to_thickness_mm: Annotated[float | None, option("MM", "The target's B; alone, it scales W too.")] = None,
    to_width_mm: Annotated[float | None, option("MM", "The target's W; alone, it scales B too.")] = None,
    to_a_over_w: Annotated[float | None, option("RATIO", "The target's a/W.")] = None,
    sigma_c_mpa: Annotated[
        float | None, option("MPA", "The cleavage stress. Default: the extremum estimate.")
    ] = None,
    percentile: Annotated[
        list[float] | None, option("P", "As 5 or 0.05; repeatable. Default: every value.")
    ] = None,
    probability: Annotated[
        list[float] | None, option("FRACTION", "As 0.05, in place of --percentile; repeatable.")
    ] = None,
    one_pass: Annotated[
        bool, typer.Option("--one-pass", help="Take the target's Q at the measured J.")
    ] = False,
    stress_field: Annotated[Path | None, option("FILE", "A table of r/(J/σ0) and σθθ/σ0.")] = None,
    q_curve: Annotated[Path | None, option("FILE", "A table of J/(b0·σ0) and Q.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Predict Jc at another temperature or specimen size. It uses the J–Q model."""
    from toughdb.operations.calculations.predict import prediction as operation
    from toughdb.readers.tables.small import table_file

    for fraction in probability or ():
        check_probability(fraction, operation.PERCENTILE_RANGE, with_percentile=bool(percentile))
    paths = {"stress_field": stress_field, "q_curve": q_curve}
    files = {name: replace(table_file(path), name=path.name) for name, path in paths.items() if path}
    wanted = tuple(probability or percentile or ())
    request = request_of(operation.PredictRequest, context, percentiles=wanted, **files)
    result = calculated(context, operation.predict, request)
    for value in percentile or ():
        say_how_taken(value, value)
    if layout is ResultFormat.JSON:
        whole = asdict(result)
        print_json(whole.pop("forecast") | whole)
    else:
        _print(result)
    if plot:
        from toughdb.plots.predict import prediction_plot

        title = f"{result.title}. {result.summary}"
        save_plot(prediction_plot(result.forecast, result.estimate, result.distances, title), plot)


def _print(result: "PredictResult") -> None:
    from toughdb.presentation.calculations import predict as shown
    from toughdb.presentation.calculations.inputs import input_rows

    found = result.forecast
    heading(result.title)
    prose(f"{result.summary}, with σc = {rounded('sigma_c_mpa', found.sigma_c_mpa)} MPa.", "  ")
    for table, values in ((shown.VALUES, found.values), (shown.PERCENTILES, found.percentiles)):
        if values:
            print_out()
            print_result(table, shown.value_rows(values))
    print_out()
    if found.measured_kj_m2:
        prose(f"Measured at the target, in kJ/m²: {rounded('jc_kj_m2', found.measured_kj_m2)}.", "  ")
    prose(result.transition, "  ")
    prose(result.caveat, "  ")
    print_remarks(result.remarks)
    explain(result.warnings)
    if rows := shown.distance_rows(result.distances):
        print_out()
        print_result(shown.DISTANCES, rows)
    print_inputs(input_rows(map(asdict, result.inputs)))
