"""`toughdb etm`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from toughdb.cli import flaw_options as flaw
from toughdb.cli.app import PlotFile
from toughdb.cli.calculation import calculated, option, print_inputs, print_remarks, request_of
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


def etm(
    context: typer.Context,
    material: flaw.OptionalMaterial = None,
    condition: flaw.FlawCondition = None,
    orientation: flaw.FlawOrientation = None,
    geometry: flaw.Geometry = None,
    thickness_mm: flaw.ThicknessMm = None,
    width_mm: flaw.WidthMm = None,
    crack_length_mm: flaw.CrackLengthMm = None,
    k_mpa_sqrt_m: Annotated[float | None, option("K", "Your own K, in place of a geometry.")] = None,
    k_force_n: Annotated[float | None, option("N", "The force of that K. Default: --force-n.")] = None,
    yield_load_n: Annotated[float | None, option("N", "Your own yield load.")] = None,
    solution: Annotated[Path | None, option("FILE", "Your own K and yield load by crack length.")] = None,
    bending: Annotated[bool, typer.Option("--bending", help="Your own solution is one of bending.")] = False,
    force_n: flaw.ForceN = None,
    strain: Annotated[float | None, option("FRACTION", "The applied strain, in place of a force.")] = None,
    temperature_c: flaw.TemperatureC = None,
    yield_mpa: flaw.YieldMpa = None,
    uts_mpa: flaw.UtsMpa = None,
    modulus_gpa: flaw.ModulusGpa = None,
    etm_n: flaw.EtmN = None,
    percentile: flaw.Percentile = None,
    probability: flaw.Probability = None,
    allow_invalid_t0: flaw.AllowInvalidT0 = False,
    t0_c: flaw.T0C = None,
    toughness_mpa_sqrt_m: flaw.ToughnessMpaSqrtM = None,
    jc_kj_m2: Annotated[float | None, option("J", "Your own critical J.")] = None,
    critical_delta5_mm: Annotated[float | None, option("MM", "Your own critical δ5.")] = None,
    r_curve: Annotated[Path | None, option("FILE", "An R-curve as a table.")] = None,
    j_r_curve: Annotated[tuple[float, float] | None, option("C M", "J = C·Δa^M, in kJ/m² and mm.")] = None,
    delta5_r_curve: Annotated[tuple[float, float] | None, option("C M", "δ5 = C·Δa^M, in mm.")] = None,
    max_growth_mm: Annotated[
        float | None, option("MM", "Where that power law ends. Default: a tenth of the ligament.")
    ] = None,
    compliance_mm_n: Annotated[float | None, option("MM/N", "The elastic load-line compliance.")] = None,
    uncracked_compliance_mm_n: Annotated[
        float | None, option("MM/N", "That with no crack. Default: derived from K.")
    ] = None,
    epri_factor: Annotated[float | None, option("NUMBER", "The tabulated Ĵ of the EPRI form.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Estimate J, δ5 and the critical load with the ETM. That is the Engineering Treatment Model."""
    from toughdb.operations.calculations.etm import assessment as operation
    from toughdb.operations.calculations.etm.request import EtmRequest

    with flaw.refusals_as_options(context):
        given = flaw.given_of(context)
        request = request_of(EtmRequest, context, given=given, solution=solution, r_curve=r_curve)
        result = asdict(calculated(context, operation.etm, request))
    if layout is ResultFormat.JSON:
        print_json(result)
    else:
        _print(result)
    if plot:
        from toughdb.plots.etm import etm_plot

        save_plot(etm_plot(result), plot)


def _print(result: dict[str, Any]) -> None:
    from toughdb.presentation.calculations import etm as shown

    heading(f"ETM: {result['title']}")
    print_result(shown.POINTS, shown.point_rows(result), titled=False)
    if comparison := shown.comparison(result):
        prose(comparison, "  ", "  ")
    print_out()
    for line in shown.limits(result):
        prose(line, "  ", "  ")
    print_remarks(result["remarks"])
    explain(result["warnings"])
    rows = shown.input_rows(result)
    print_inputs(rows, (max(len(row["input"]) for row in rows) + 2, 10))
    print_out()
    prose(" ".join(result["caveats"]))
