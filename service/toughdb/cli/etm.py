"""`toughdb etm`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from toughdb.cli import flaw_options as flaw
from toughdb.cli.app import PlotFile, opened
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
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.operations.calculations.etm.assessment import EtmResult

_MEASURES = {"j_kj_m2": "J", "delta5_mm": "δ5"}
_UNITS = {"j_kj_m2": "kJ/m²", "delta5_mm": "mm"}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def etm(
    context: typer.Context,
    material: flaw.OptionalMaterial = None,
    condition: flaw.FlawCondition = None,
    orientation: flaw.FlawOrientation = None,
    geometry: flaw.Geometry = None,
    thickness_mm: flaw.ThicknessMm = None,
    width_mm: flaw.WidthMm = None,
    crack_length_mm: flaw.CrackLengthMm = None,
    k_mpa_sqrt_m: Annotated[float | None, _option("K", "Your own K, in place of a geometry.")] = None,
    k_force_n: Annotated[float | None, _option("N", "The force of that K. Default: --force-n.")] = None,
    yield_load_n: Annotated[float | None, _option("N", "Your own yield load.")] = None,
    solution: Annotated[Path | None, _option("FILE", "Your own K and yield load by crack length.")] = None,
    bending: Annotated[bool, typer.Option("--bending", help="Your own solution is one of bending.")] = False,
    force_n: flaw.ForceN = None,
    strain: Annotated[float | None, _option("FRACTION", "The applied strain, in place of a force.")] = None,
    temperature_c: flaw.TemperatureC = None,
    yield_mpa: flaw.YieldMpa = None,
    uts_mpa: flaw.UtsMpa = None,
    modulus_gpa: flaw.ModulusGpa = None,
    etm_n: flaw.EtmN = None,
    percentile: flaw.Percentile = None,
    allow_invalid_t0: flaw.AllowInvalidT0 = False,
    t0_c: flaw.T0C = None,
    toughness_mpa_sqrt_m: flaw.ToughnessMpaSqrtM = None,
    jc_kj_m2: Annotated[float | None, _option("J", "Your own critical J.")] = None,
    critical_delta5_mm: Annotated[float | None, _option("MM", "Your own critical δ5.")] = None,
    r_curve: Annotated[Path | None, _option("FILE", "An R-curve as a table.")] = None,
    j_r_curve: Annotated[tuple[float, float] | None, _option("C M", "J = C·Δa^M, in kJ/m² and mm.")] = None,
    delta5_r_curve: Annotated[tuple[float, float] | None, _option("C M", "δ5 = C·Δa^M, in mm.")] = None,
    max_growth_mm: Annotated[
        float | None, _option("MM", "Where that power law ends. Default: a tenth of the ligament.")
    ] = None,
    compliance_mm_n: Annotated[float | None, _option("MM/N", "The elastic load-line compliance.")] = None,
    uncracked_compliance_mm_n: Annotated[
        float | None, _option("MM/N", "That with no crack. Default: derived from K.")
    ] = None,
    epri_factor: Annotated[float | None, _option("NUMBER", "The tabulated Ĵ of the EPRI form.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Estimate J, δ5 and the critical load with the ETM. That is the Engineering Treatment Model."""
    from toughdb.operations.calculations.etm import assessment as operation

    own = flaw.load_inputs(
        context,
        None,
        None,
        None,
        percentile,
        temperature_c=temperature_c,
        allow_invalid_t0=allow_invalid_t0,
        toughness_mpa_sqrt_m=toughness_mpa_sqrt_m,
        t0_c=t0_c,
        yield_mpa=yield_mpa,
        uts_mpa=uts_mpa,
        modulus_gpa=modulus_gpa,
        etm_n=etm_n,
    )
    request = operation.EtmRequest(
        material=material,
        condition=condition,
        orientation=orientation,
        given=own.given,
        geometry=None if geometry is None else flaw.geometry_name(geometry),
        thickness_mm=thickness_mm,
        width_mm=width_mm,
        crack_length_mm=crack_length_mm,
        k_mpa_sqrt_m=k_mpa_sqrt_m,
        k_force_n=k_force_n,
        yield_load_n=yield_load_n,
        solution=solution,
        bending=bending,
        force_n=force_n,
        strain=strain,
        jc_kj_m2=jc_kj_m2,
        critical_delta5_mm=critical_delta5_mm,
        r_curve=r_curve,
        j_r_curve=j_r_curve,
        delta5_r_curve=delta5_r_curve,
        max_growth_mm=max_growth_mm,
        compliance_mm_n=compliance_mm_n,
        uncracked_compliance_mm_n=uncracked_compliance_mm_n,
        epri_factor=epri_factor,
    )
    with flaw.refusals_as_options():
        if material is None:
            result = operation.etm(request)
        else:
            with opened(context) as session:
                result = operation.etm(request, session.connection)
    if layout is ResultFormat.JSON:
        print_json(asdict(result))
    else:
        _print(result)
    if plot:
        from toughdb.plots.etm import etm_plot

        save_plot(etm_plot(asdict(result)), plot)


def _figures(value: float) -> str:
    """Four significant figures, and no exponent for a large value."""
    return f"{value:,.0f}" if value >= 10_000 else f"{value:.4g}"


def _kn(force_n: float) -> str:
    from toughdb.mechanics.etm.formulas import N_PER_KN

    return f"{_figures(force_n / N_PER_KN)} kN"


def _print(result: "EtmResult") -> None:
    from toughdb.mechanics.flaws.inputs import GIVEN

    heading(f"ETM: {result.title}")
    _print_points(result)
    print_out()
    for line in _limits(result):
        prose(line, "  ", "  ")
    for remark in result.remarks:
        prose(f"! {remark}", "  ", "  ")
    explain(result.warnings)
    print_out()
    heading("Inputs")
    width = max(len(found.name) for found in result.inputs)
    for found in result.inputs:
        shown = found.value
        if not isinstance(shown, str):
            shown = f"{shown:.10g}" if found.origin == GIVEN else _figures(shown)
        start = f"{found.name:{width}}  {shown:>10}  "
        prose(start + found.origin, "  ", " " * len(start))
    print_out()
    prose(" ".join(result.caveats))


def _print_points(result: "EtmResult") -> None:
    points = {"yield load": result.at_yield, "applied": result.applied}
    rows = [
        asdict(point) | {"at": name, "force": _kn(point.force_n), "j": point.j_kj_m2}
        for name, point in points.items()
        if point
    ]
    columns = {"at": "at", "force": "F", "load_ratio": "F/FY", "strain": "strain", "k_mpa_sqrt_m": "K MPa√m"}
    columns |= {"j": "J kJ/m²", "delta5_mm": "δ5 mm"} | shown_if_any(rows, displacement_mm="displacement mm")
    print_table(columns | {"regime": "regime"}, rows)
    if (point := result.applied) is None:
        return
    others = {
        "from the displacement": point.displacement_j_kj_m2,
        "by Turner's curve": point.turner_j_kj_m2,
        "in the EPRI form": point.epri_j_kj_m2,
    }
    if known := [f"{_figures(j)} {name}" for name, j in others.items() if j is not None]:
        prose(f"For comparison, J in kJ/m² is {', '.join(known)}.", "  ", "  ")


def _limits(result: "EtmResult") -> list[str]:
    lines = [
        f"Critical load at {_MEASURES[c.measure]} = {_figures(c.toughness)} {_UNITS[c.measure]}: "
        + ("not reached." if c.force_n is None else f"{_kn(c.force_n)}, at a strain of {c.strain:.4g}.")
        for c in result.critical
    ]
    if found := result.instability:
        name = "Instability load" if found.limited_by == "tearing" else "Greatest load along the R-curve"
        lines.append(
            f"{name}: {_kn(found.force_n)}, after {found.crack_growth_mm:.3g} mm of growth, where the R-curve has"
            f" {_MEASURES[found.measure]} = {_figures(found.resistance)} {_UNITS[found.measure]}."
        )
    if result.collapse_force_n is not None:
        lines.append(
            f"Collapse load, at the mean of yield and tensile strength: {_kn(result.collapse_force_n)}."
        )
    if result.limit_force_n is None:
        lines.append("With no toughness and no R-curve, there is no critical load.")
    elif result.reserve_factor is not None and result.force_n is not None:
        factor = rounded("reserve_factor", result.reserve_factor)
        line = (
            f"Reserve factor on load: {factor}, from {_kn(result.limit_force_n)} over {_kn(result.force_n)}."
        )
        if result.reserve_factor <= 1:
            unsure = found and found.is_lower_bound and found.force_n == result.limit_force_n
            line += " Failure cannot be ruled out." if unsure else " Failure is predicted."
        lines.append(line)
    return lines
