"""What the commands on flaws share: their options, and the listing of material inputs."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import heading, prose
from toughdb.errors import ToughdbError
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.mechanics.flaws.inputs import MaterialInputs


def _number(text: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(metavar=metavar, help=text)


OptionalMaterial = Annotated[
    str | None, typer.Argument(metavar="[MATERIAL]", help="A stored material, for the values not given.")
]
FlawCondition = Annotated[
    str | None, typer.Option(metavar="NAME", help="The condition. Default: that with the highest T0.")
]
FlawOrientation = Annotated[
    str | None, typer.Option(metavar="NAME", help="The orientation. Default: that with the highest T0.")
]
Geometry = Annotated[str | None, typer.Option(metavar="NAME", help="M(T), C(T) or SE(B); or MT, CT, SEB.")]
ThicknessMm = Annotated[float | None, _number("The thickness, B or t.", "MM")]
WidthMm = Annotated[float | None, _number("The full width W.", "MM")]
CrackLengthMm = Annotated[float | None, _number("The crack length a; for M(T), half the crack.", "MM")]
ForceN = Annotated[float | None, _number("The force on a specimen.", "N")]
TemperatureC = Annotated[float | None, _number("The service temperature.", "°C")]
Percentile = Annotated[float | None, _number("The Master Curve's bound, in per cent. Default: 5.", "PERCENT")]
AllowInvalidT0 = Annotated[bool, typer.Option("--allow-invalid-t0", help="Take a T0 that is not valid.")]
ToughnessMpaSqrtM = Annotated[float | None, _number("Your own toughness, used as it is.", "K")]
T0C = Annotated[float | None, _number("Your own T0.", "°C")]
YieldMpa = Annotated[float | None, _number("Your own yield strength.", "MPA")]
UtsMpa = Annotated[float | None, _number("Your own tensile strength.", "MPA")]
ModulusGpa = Annotated[float | None, _number("Your own elastic modulus.", "GPA")]
EtmN = Annotated[float | None, _number("Your own ETM hardening exponent, below 1.")]

_GEOMETRIES = {"mt": "M(T)", "cct": "M(T)", "ct": "C(T)", "seb": "SE(B)", "senb": "SE(B)"}
_GEOMETRIES |= {"surface": "surface-crack", "surfacecrack": "surface-crack"}
# The mechanics name a value as a table does. On the command line it is the option of that name.
_QUANTITY = re.compile(
    r"(?<![\w-])(?:[a-z0-9]+(?:_[a-z]+)*_(?:mm|mpa|gpa|c|n|m)|swift_epsilon0|allow_invalid_t0|plane_strain)\b"
)
_TITLES = {
    "yield_mpa": "Yield strength, MPa",
    "uts_mpa": "Tensile strength, MPa",
    "modulus_gpa": "Modulus, GPa",
    "plateau": "Yield plateau",
    "etm_n": "ETM exponent",
    "swift_n": "Swift n",
    "swift_epsilon0": "Swift ε0",
    "true_curve": "True curve",
    "t0_c": "T0, °C",
    "toughness_mpa_sqrt_m": "Toughness, MPa√m",
}


def geometry_name(text: str) -> str:
    """The usual spelling of a geometry, whose brackets are awkward in a shell. An unknown one stays as it is."""
    return _GEOMETRIES.get(re.sub("[^a-z]", "", text.lower()), text)


@contextmanager
def refusals_as_options() -> Iterator[None]:
    """Turn what the mechanics refuse into an error that names options."""
    from toughdb.mechanics.flaws.errors import FlawError

    try:
        yield
    except FlawError as error:
        raise ToughdbError(_QUANTITY.sub(lambda name: f"--{name[0].replace('_', '-')}", str(error))) from None


def load_inputs(
    context: typer.Context,
    material: str | None,
    condition: str | None,
    orientation: str | None,
    percentile: float | None = None,
    **own: Any,
) -> "MaterialInputs":
    """`own` holds fields of `Given`. The database is opened only for a material."""
    from toughdb.mechanics.flaws.inputs import Given, MaterialInputs, check_range

    with refusals_as_options():
        if percentile is not None:
            check_range("--percentile", percentile, 1e-6, 99.0)
        given = Given(probability=None if percentile is None else percentile / 100, **own)
    if material is None:
        if condition or orientation:
            raise typer.BadParameter("--condition and --orientation need a material")
        return MaterialInputs(given)

    from toughdb.operations.calculations.flaw_inputs import material_inputs

    with opened(context) as session:
        return material_inputs(session.connection, material, given, condition, orientation)


def print_inputs(inputs: Iterable[Mapping[str, Any]]) -> None:
    """Each has the keys name, value and origin, as `dataclasses.asdict` gives them for an `Input`."""
    heading("Material inputs")
    for found in inputs:
        start = f"{_TITLES.get(found['name'], found['name']):22}{rounded(found['name'], found['value']):>8}  "
        prose(start + found["origin"], "  ", " " * len(start))
