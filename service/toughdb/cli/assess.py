"""`toughdb assess`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from toughdb.cli import flaw_options as options
from toughdb.cli.app import PlotFile, opened
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    explain,
    heading,
    print_json,
    print_out,
    prose,
    save_plot,
)
from toughdb.errors import ToughdbError
from toughdb.formatting import title_of
from toughdb.presentation.rounding import rounded

_CASE = (
    *("geometry", "thickness_mm", "width_mm", "crack_length_mm", "crack_depth_mm", "half_length_mm"),
    *("force_n", "membrane_mpa", "bending_mpa", "plane_strain", "method", "orientation"),
)
_STEEL = (
    *("condition", "orientation", "percentile", "temperature_c", "allow_invalid_t0", "toughness_mpa_sqrt_m"),
    *("t0_c", "yield_mpa", "uts_mpa", "modulus_gpa", "plateau", "swift_n", "swift_epsilon0"),
)
_SIZES = {"crack_length_mm": "a", "crack_depth_mm": "a", "half_length_mm": "c", "width_mm": "W"}
_LOADS = {"force_n": "{:,.0f} N", "membrane_mpa": "{:.4g} MPa membrane", "bending_mpa": "{:.4g} MPa bending"}

Number = float | None


def assess(
    context: typer.Context,
    material: options.OptionalMaterial = None,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="Show a stored flaw case.")] = None,
    geometry: Annotated[
        str | None, typer.Option(metavar="NAME", help="M(T), C(T), SE(B) or surface-crack; or MT, CT, SEB.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="r6-1, r6-2, sintap (the default) or swift; or etm, with the options of `toughdb etm`.",
        ),
    ] = None,
    thickness_mm: options.ThicknessMm = None,
    width_mm: options.WidthMm = None,
    crack_length_mm: options.CrackLengthMm = None,
    force_n: options.ForceN = None,
    plane_strain: Annotated[
        bool, typer.Option("--plane-strain", help="Take a specimen's higher yield load, for plane strain.")
    ] = False,
    crack_depth_mm: Annotated[Number, typer.Option(metavar="MM", help="A surface crack's depth a.")] = None,
    half_length_mm: Annotated[Number, typer.Option(metavar="MM", help="Half its length, c.")] = None,
    membrane_mpa: Annotated[Number, typer.Option(metavar="MPA", help="The membrane stress on it.")] = None,
    bending_mpa: Annotated[Number, typer.Option(metavar="MPA", help="The bending stress on it.")] = None,
    temperature_c: options.TemperatureC = None,
    condition: options.FlawCondition = None,
    orientation: options.FlawOrientation = None,
    percentile: options.Percentile = None,
    allow_invalid_t0: options.AllowInvalidT0 = False,
    toughness_mpa_sqrt_m: options.ToughnessMpaSqrtM = None,
    t0_c: options.T0C = None,
    yield_mpa: options.YieldMpa = None,
    uts_mpa: options.UtsMpa = None,
    modulus_gpa: options.ModulusGpa = None,
    plateau: Annotated[
        bool | None, typer.Option("--plateau/--no-plateau", help="Whether the steel has a yield plateau.")
    ] = None,
    swift_n: Annotated[Number, typer.Option(metavar="NUMBER", help="Your own n of Swift's law.")] = None,
    swift_epsilon0: Annotated[Number, typer.Option(metavar="NUMBER", help="Its ε0, as a fraction.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Assess a flaw in a failure assessment diagram."""
    if case is None and geometry is None:
        raise typer.BadParameter("describe a flaw with --geometry, or name a stored one with --case")

    from toughdb.mechanics.warnings import WarningCode
    from toughdb.operations.calculations.assess import inputs_of

    found = _on_the_spot(context, material) if case is None else _stored(context, case, material)
    if layout is ResultFormat.JSON:
        notes = [WarningCode(code).sentence for code in found["warnings"]]
        print_json(found | {"inputs": inputs_of(found), "notes": notes})
    else:
        _print_result(found)
        options.print_inputs(inputs_of(found))
        print_out()
        explain(found["warnings"])
    if plot:
        from toughdb.plots.assessment import assessment_plot

        save_plot(assessment_plot(found), plot)


def _on_the_spot(context: typer.Context, material: str | None) -> dict[str, Any]:
    from toughdb.mechanics.flaws.case import checked_method, flaw_from
    from toughdb.mechanics.flaws.errors import FlawError
    from toughdb.operations.calculations.assess import assess_now

    case = {name: context.params[name] for name in _CASE}
    case["geometry"] = options.geometry_name(case["geometry"])
    try:
        case["method"] = checked_method(case["method"] and case["method"].lower())
    except FlawError as error:
        raise typer.BadParameter(str(error), param_hint="--method") from None
    with options.refusals_as_options():
        flaw_from(case)  # refuse a wrong crack before a database is started for it
        steel = options.load_inputs(context, material, **{name: context.params[name] for name in _STEEL})
        return assess_now(case, steel)


def _stored(context: typer.Context, flaw: str, material: str | None) -> dict[str, Any]:
    from toughdb.operations.calculations.assess import find_case

    given = context.params
    for name in (*_CASE, *_STEEL):
        if given[name] is not None and (given[name] is not False or name == "plateau"):
            option = f"--{name.replace('_', '-')}"
            raise typer.BadParameter(
                f"a stored case is shown as it is; leave out {option}", param_hint="--case"
            )
    with opened(context) as session:
        found = find_case(session.connection, flaw, material)
    if found["reserve_factor"] is None:
        waiting = "Its result awaits the workers, or `toughdb recompute`."
        raise ToughdbError(
            f"{found['flaw']} is not assessed. {waiting if found['stale'] else found['reason']}"
        )
    return found


def _print_result(found: Mapping[str, Any]) -> None:
    from toughdb.mechanics.flaws.diagram import METHOD_TITLES

    def shown(name: str) -> str:
        return rounded(name, found[name])

    heading(": ".join(filter(None, (title_of(found), found["flaw"], METHOD_TITLES[found["method"]]))))
    if found["stale"]:
        prose("Stale: an input has changed, and this result does not reflect it yet.", "  ")
    sizes = ", ".join(f"{symbol} = {found[name]:g}" for name, symbol in _SIZES.items() if found[name])
    state = ", plane strain" if found["plane_strain"] else ", plane stress" if found["force_n"] else ""
    temperature = "" if found["temperature_c"] is None else f", at {shown('temperature_c')} °C"
    where = f" at the {found['front_point']} point" if found["front_point"] else ""
    side = "inside" if found["reserve_factor"] > 1 else "OUTSIDE"
    critical_mm = found["critical_crack_mm"]
    lines = {
        "Flaw": f"{found['geometry']}, {sizes}, thickness {found['thickness_mm']:g} mm{state}",
        "Load": _loads(found) + temperature,
        "Driving force": f"K = {shown('k_mpa_sqrt_m')} MPa√m{where}, σref = {shown('reference_stress_mpa')} MPa",
        "Assessment point": f"Lr = {found['lr']:.3f}, Kr = {found['kr']:.3f}: {side} the diagram",
        "Cut-off": f"Lr,max = {found['lr_max']:.3f}",
        **({"Swift's factor": f"S = {found['swift_s']:.3f}"} if found["swift_s"] else {}),
        "Reserve factor": f"{shown('reserve_factor')}, limited by {found['limited_by']}",
        "Critical load": _loads(found, "critical_"),
        "Critical crack": f"a = {critical_mm:.4g} mm" if critical_mm else "outside the solution's range",
    }
    for title, text in lines.items():
        prose(f"{title:22}{text}", "  ", " " * 22)
    print_out()


def _loads(found: Mapping[str, Any], prefix: str = "") -> str:
    return " and ".join(form.format(found[prefix + name]) for name, form in _LOADS.items() if found[name])
