"""What the commands on flaws share: their options, and the wording of their refusals."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.calculation import as_option, check_probability, option, request_of, say_how_taken
from toughdb.errors import ToughdbError

if TYPE_CHECKING:
    from toughdb.mechanics.flaws.inputs import Given

# A refusal that blames one of these reads better with the word than with the option.
_PLAIN_WORDS = {"geometry", "method"}
_PERCENTILE_RANGE = (1e-6, 99.0)
_PROBABILITY_RANGE = (1e-8, 0.99)

OptionalMaterial = Annotated[
    str | None, typer.Argument(metavar="[MATERIAL]", help="A stored material, for the values not given.")
]
FlawCondition = Annotated[str | None, option("NAME", "The condition. Default: that with the highest T0.")]
FlawOrientation = Annotated[str | None, option("NAME", "The orientation. Default: that with the highest T0.")]
Geometry = Annotated[str | None, option("NAME", "M(T), C(T) or SE(B); or MT, CT, SEB.")]
ThicknessMm = Annotated[float | None, option("MM", "The thickness, B or t.")]
WidthMm = Annotated[float | None, option("MM", "The full width W.")]
CrackLengthMm = Annotated[float | None, option("MM", "The crack length a; for M(T), half the crack.")]
ForceN = Annotated[float | None, option("N", "The force on a specimen.")]
TemperatureC = Annotated[float | None, option("°C", "The service temperature.")]
Percentile = Annotated[float | None, option("PERCENT", "The Master Curve's bound, in per cent. Default: 5.")]
Probability = Annotated[
    float | None, option("FRACTION", "That bound as a fraction, in place of --percentile.")
]
AllowInvalidT0 = Annotated[bool, typer.Option("--allow-invalid-t0", help="Take a T0 that is not valid.")]
ToughnessMpaSqrtM = Annotated[float | None, option("K", "Your own toughness, used as it is.")]
T0C = Annotated[float | None, option("°C", "Your own T0.")]
YieldMpa = Annotated[float | None, option("MPA", "Your own yield strength.")]
UtsMpa = Annotated[float | None, option("MPA", "Your own tensile strength.")]
ModulusGpa = Annotated[float | None, option("GPA", "Your own elastic modulus.")]
EtmN = Annotated[float | None, option("NUMBER", "Your own ETM hardening exponent, below 1.")]


@contextmanager
def refusals_as_options(context: typer.Context) -> Iterator[None]:
    """Turn what the mechanics refuse into an error that names the command's options."""
    from toughdb.mechanics.flaws.errors import FlawError

    try:
        yield
    except FlawError as error:
        options = context.params.keys() - _PLAIN_WORDS
        raise ToughdbError(error.respelt(lambda name: as_option(name) if name in options else name)) from None


def given_of(context: typer.Context) -> "Given":
    """What the options state about the steel."""
    from toughdb.mechanics.flaws.inputs import Given, check_range

    percentile, probability = context.params["percentile"], context.params["probability"]
    if probability is not None:
        check_probability(probability, _PROBABILITY_RANGE, with_percentile=percentile is not None)
    elif percentile is not None:
        check_range("percentile", percentile, *_PERCENTILE_RANGE)
        probability = percentile / 100
        say_how_taken(percentile, probability)
    return request_of(Given, context, probability=probability)
