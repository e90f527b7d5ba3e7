"""`toughdb predict`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import Condition, Material, Orientation, PlotFile, opened
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    explain,
    heading,
    print_json,
    print_out,
    print_table,
    prose,
    save_plot,
    shown_if_any,
)
from toughdb.cli.plan import print_inputs
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.mechanics.jq.transfer import Distance, PredictedValue
    from toughdb.operations.calculations.predict.prediction import PredictResult
    from toughdb.readers.tables.small import TableFile


def predict(
    context: typer.Context,
    material: Material,
    condition: Condition = None,
    orientation: Orientation = None,
    to_temperature_c: Annotated[
        float | None, typer.Option(metavar="C", help="The target's temperature.")
    ] = None,
    from_temperature_c: Annotated[
        float | None, typer.Option(metavar="C", help="The source group's. Default: the nearest other.")
    ] = None,
    geometry: Annotated[
        str | None, typer.Option(metavar="NAME", help="The source group's. Default: the most tested.")
    ] = None,
    thickness_mm: Annotated[float | None, typer.Option(metavar="MM", help="The source group's.")] = None,
    to_geometry: Annotated[
        str | None, typer.Option(metavar="NAME", help="CT, DCT, SEB, PCCv or MT. Default: the source's.")
    ] = None,
    to_thickness_mm: Annotated[
        float | None, typer.Option(metavar="MM", help="The target's B; alone, it scales W too.")
    ] = None,
    to_width_mm: Annotated[
        float | None, typer.Option(metavar="MM", help="The target's W; alone, it scales B too.")
    ] = None,
    to_a_over_w: Annotated[float | None, typer.Option(metavar="RATIO", help="The target's a/W.")] = None,
    sigma_c_mpa: Annotated[
        float | None, typer.Option(metavar="MPA", help="The cleavage stress. Default: the extremum estimate.")
    ] = None,
    percentile: Annotated[
        list[float] | None, typer.Option(metavar="P", help="As 5 or 0.05; repeatable. Default: every value.")
    ] = None,
    one_pass: Annotated[
        bool, typer.Option("--one-pass", help="Take the target's Q at the measured J.")
    ] = False,
    stress_field: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of r/(J/σ0) and σθθ/σ0.")
    ] = None,
    q_curve: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of J/(b0·σ0) and Q.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Predict Jc at another temperature or specimen size. It uses the J–Q model."""
    from toughdb.operations.calculations.predict import prediction as operation

    request = operation.PredictRequest(
        material=material,
        condition=condition,
        orientation=orientation,
        to_temperature_c=to_temperature_c,
        from_temperature_c=from_temperature_c,
        geometry=geometry,
        thickness_mm=thickness_mm,
        to_geometry=to_geometry,
        to_thickness_mm=to_thickness_mm,
        to_width_mm=to_width_mm,
        to_a_over_w=to_a_over_w,
        sigma_c_mpa=sigma_c_mpa,
        percentiles=tuple(percentile or ()),
        one_pass=one_pass,
        stress_field=_table(stress_field),
        q_curve=_table(q_curve),
    )
    with opened(context) as session:
        result = operation.predict(request, session.connection)
    if layout is ResultFormat.JSON:
        whole = asdict(result)
        print_json(whole.pop("forecast") | whole)
    else:
        _print(result)
    if plot:
        from toughdb.plots.predict import prediction_plot

        title = f"{result.title}. {result.summary}"
        save_plot(prediction_plot(result.forecast, result.estimate, result.distances, title), plot)


def _table(path: Path | None) -> "TableFile | None":
    from toughdb.readers.tables.small import MAX_TABLE_BYTES, TableFile

    if path is None:
        return None
    with path.open("rb") as file:
        return TableFile(path.name, file.read(MAX_TABLE_BYTES + 1))


def _print(result: "PredictResult") -> None:
    found = result.forecast
    heading(result.title)
    prose(f"{result.summary}, with σc = {rounded('sigma_c_mpa', found.sigma_c_mpa)} MPa.", "  ")
    _print_values("Every value, Jc in kJ/m²", found.values)
    _print_values("Percentiles, Jc in kJ/m²", found.percentiles)
    print_out()
    if found.measured_kj_m2:
        prose(f"Measured at the target, in kJ/m²: {rounded('jc_kj_m2', found.measured_kj_m2)}.", "  ")
    prose(result.transition, "  ")
    prose(result.caveat, "  ")
    for remark in result.remarks:
        prose(f"! {remark}", "  ", "  ")
    explain(result.warnings)
    _print_distances(result.distances)
    print_inputs(result.inputs)


def _print_values(title: str, values: Sequence["PredictedValue"]) -> None:
    from toughdb.operations.calculations.predict.remarks import outcome_words

    if not values:
        return
    rows = [
        asdict(row) | {"percent": f"{row.probability * 100:.1f} %", "words": outcome_words(row)}
        for row in values
    ]
    columns = shown_if_any(rows, specimen="specimen") | {
        "percent": "probability",
        "source_jc_kj_m2": "source",
    }
    columns |= {"rwl_um": "rwl µm", "jc_kj_m2": "predicted"}
    columns |= shown_if_any(rows, measured_kj_m2="measured", master_curve_kj_m2="Master Curve", words="note")
    print_out()
    heading(title)
    print_table(columns, rows)


def _print_distances(distances: Sequence["Distance"]) -> None:
    from toughdb.mechanics.jq.transfer import READING_CODES

    by_code: dict[str, list[tuple[float, float]]] = {}
    for reading in distances:
        if reading.rwl_theory_um is not None:
            middle = (reading.rwl_um + (reading.rwl_max_um or reading.rwl_um)) / 2
            by_code.setdefault(reading.code, []).append((middle, reading.rwl_theory_um))
    rows = [
        {
            "code": f"{code}, {name}",
            "n": len(pairs),
            "measured_um": median(measured for measured, _ in pairs),
            "theory_um": median(theory for _, theory in pairs),
        }
        for code, name in READING_CODES.items()
        if (pairs := by_code.get(code))
    ]
    if rows:
        print_out()
        heading("Median rwl of the source's size, in µm")
        print_table({"code": "code", "n": "readings", "measured_um": "measured", "theory_um": "theory"}, rows)
