"""`toughdb assess`."""

from typing import Annotated, Any

import typer

from toughdb.cli import flaw_options as options
from toughdb.cli.app import PlotFile, opened
from toughdb.cli.calculation import as_option, option, print_inputs
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    explain,
    heading,
    print_json,
    print_out,
    prose,
    save_plot,
    warn,
)
from toughdb.errors import ToughdbError

_CASE = (
    *("geometry", "thickness_mm", "width_mm", "crack_length_mm", "crack_depth_mm", "half_length_mm"),
    *("force_n", "membrane_mpa", "bending_mpa", "plane_strain", "method", "orientation"),
)
# All that may go with a stored case.
_WITH_CASE = ("material", "case", "layout", "plot")
_LABEL_WIDTH = 22

Number = float | None


def assess(
    context: typer.Context,
    material: options.OptionalMaterial = None,
    case: Annotated[str | None, option("NAME", "Show a stored flaw case.")] = None,
    geometry: Annotated[
        str | None, option("NAME", "M(T), C(T), SE(B) or surface-crack; or MT, CT, SEB.")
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
    crack_depth_mm: Annotated[Number, option("MM", "A surface crack's depth a.")] = None,
    half_length_mm: Annotated[Number, option("MM", "Half its length, c.")] = None,
    membrane_mpa: Annotated[Number, option("MPA", "The membrane stress on it.")] = None,
    bending_mpa: Annotated[Number, option("MPA", "The bending stress on it.")] = None,
    temperature_c: options.TemperatureC = None,
    condition: options.FlawCondition = None,
    orientation: options.FlawOrientation = None,
    percentile: options.Percentile = None,
    probability: options.Probability = None,
    allow_invalid_t0: options.AllowInvalidT0 = False,
    toughness_mpa_sqrt_m: options.ToughnessMpaSqrtM = None,
    t0_c: options.T0C = None,
    yield_mpa: options.YieldMpa = None,
    uts_mpa: options.UtsMpa = None,
    modulus_gpa: options.ModulusGpa = None,
    plateau: Annotated[
        bool | None, typer.Option("--plateau/--no-plateau", help="Whether the steel has a yield plateau.")
    ] = None,
    swift_n: Annotated[Number, option("NUMBER", "Your own n of Swift's law.")] = None,
    swift_epsilon0: Annotated[Number, option("NUMBER", "Its ε0, as a fraction.")] = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Assess a flaw in a failure assessment diagram."""
    if case is None and geometry is None:
        raise typer.BadParameter("describe a flaw with --geometry, or name a stored one with --case")

    from toughdb.mechanics.warnings import WarningCode
    from toughdb.operations.calculations.assess import inputs_of
    from toughdb.operations.calculations.choices import unread_sizes

    found = _on_the_spot(context, material) if case is None else _stored(context, case, material)
    warn(unread_sizes(geometry))
    if layout is ResultFormat.JSON:
        notes = [WarningCode(code).sentence for code in found["warnings"]]
        print_json(found | {"inputs": inputs_of(found), "notes": notes})
    else:
        _print(found, inputs_of(found))
    if plot:
        from toughdb.plots.assessment import assessment_plot

        save_plot(assessment_plot(found), plot)


def _on_the_spot(context: typer.Context, material: str | None) -> dict[str, Any]:
    from toughdb.mechanics.flaws.case import checked_method
    from toughdb.mechanics.flaws.errors import FlawError
    from toughdb.mechanics.flaws.inputs import MaterialInputs
    from toughdb.operations.calculations.assess import assess_now, checked_case
    from toughdb.operations.calculations.flaw_inputs import material_inputs

    case = {name: context.params[name] for name in _CASE}
    try:
        case["method"] = checked_method(case["method"] and case["method"].lower())
    except FlawError as error:
        raise typer.BadParameter(str(error), param_hint="--method") from None
    place = context.params["condition"], context.params["orientation"]
    with options.refusals_as_options(context):
        checked_case(case)  # refuse a wrong crack before a database is started for it
        given = options.given_of(context)
        if material is None:
            if any(place):
                raise typer.BadParameter("--condition and --orientation need a material")
            return assess_now(case, MaterialInputs(given))
        with opened(context) as session:
            return assess_now(case, material_inputs(session.connection, material, given, *place))


def _stored(context: typer.Context, flaw: str, material: str | None) -> dict[str, Any]:
    from toughdb.operations.calculations.assess import find_case

    for name, value in context.params.items():
        if name not in _WITH_CASE and value is not None and (value is not False or name == "plateau"):
            message = f"a stored case is shown as it is; leave out {as_option(name)}"
            raise typer.BadParameter(message, param_hint="--case")
    with opened(context) as session:
        found = find_case(session.connection, flaw, material)
    if found["reserve_factor"] is None:
        waiting = "Its result awaits the workers, or `toughdb recompute`."
        raise ToughdbError(
            f"{found['flaw']} is not assessed. {waiting if found['stale'] else found['reason']}"
        )
    return found


def _print(found: dict[str, Any], inputs: list[dict[str, Any]]) -> None:
    from toughdb.presentation.calculations import assess as shown

    heading(shown.title(found))
    if found["stale"]:
        prose("Stale: an input has changed, and this result does not reflect it yet.", "  ")
    for label, text in shown.findings(found).items():
        prose(f"{label:{_LABEL_WIDTH}}{text}", "  ", " " * _LABEL_WIDTH)
    print_inputs(shown.input_rows(inputs), (_LABEL_WIDTH, 8), "Material inputs")
    print_out()
    explain(found["warnings"])
