"""The material inputs of a flaw assessment, each with where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.stored import StoredHardening, StoredSteel
from toughdb.mechanics.flaws.toughness import (
    DEFAULT_PROBABILITY,
    credited_front_mm,
    credited_temperature_c,
    front_toughness,
    toughness_warnings,
)
from toughdb.mechanics.flaws.true_curve import TrueCurve
from toughdb.mechanics.properties import WARMEST_SHIFT_C, MaterialProperties
from toughdb.mechanics.transition.master_curve import ABSOLUTE_ZERO_C
from toughdb.mechanics.warnings import WarningCode

Value = TypeVar("Value", covariant=True)

GIVEN = "Given."
# A tensile test further than this from the service temperature may harden differently.
NEAR_TEST_C = 25.0

_PLAUSIBLE = {
    "temperature_c": (ABSOLUTE_ZERO_C, WARMEST_SHIFT_C),
    "t0_c": (ABSOLUTE_ZERO_C, WARMEST_SHIFT_C),
    "probability": (1e-9, 0.999),
    "toughness_mpa_sqrt_m": (1.0, 2500.0),
    "yield_mpa": (20.0, 5000.0),
    "uts_mpa": (20.0, 5000.0),
    "modulus_gpa": (20.0, 500.0),
    "etm_n": (0.001, 0.999),
    "swift_n": (0.001, 1.0),
    "swift_epsilon0": (-1.0, 1.0),
}


class UnassessableError(FlawError):
    """The steel's data do not allow the assessment. `code` is the warning that stands in for a result."""

    code: WarningCode
    causes: tuple[WarningCode, ...] = ()
    """The warnings that say why the data are missing."""

    def __init__(self, code: WarningCode, message: str, remedy: str = "", wants: Sequence[str] = ()) -> None:
        super().__init__(message, remedy, code=code, wants=wants)


def check_range(name: str, value: float, least: float, most: float) -> None:
    """Raise a `FlawError` that blames `name` unless least ≤ value ≤ most, in the unit of that name. NaN fails."""
    if not least <= value <= most:
        raise FlawError(
            f"{name} is {value:g}, outside {least:g} to {most:g}",
            "Check the value and its unit",
            blames=[name],
        )


@dataclass(frozen=True, slots=True)
class Input(Generic[Value]):
    """A value that an assessment rests on, in the unit that ends its name, with its origin and its doubts."""

    name: str
    value: Value
    origin: str
    """A sentence."""
    warnings: tuple[WarningCode, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Given:
    """What the user states. These values hold at the service temperature, and come before stored ones.

    Temperatures are in °C, the toughness Kmat in MPa√m, strengths in MPa and the modulus in GPa. `etm_n` is
    the n of σ/σY = (ε/εY)ⁿ, and `swift_n` and `swift_epsilon0` are those of σ = A(ε0 + ε)ⁿ, with ε0 a fraction.
    Raises `FlawError` for an implausible value, or for two that conflict.
    """

    temperature_c: float | None = None
    probability: float | None = None
    """Of cleavage, as a fraction: which bound of the Master Curve to take. 0.05 by default."""
    allow_invalid_t0: bool = False
    toughness_mpa_sqrt_m: float | None = None
    t0_c: float | None = None
    yield_mpa: float | None = None
    uts_mpa: float | None = None
    modulus_gpa: float | None = None
    plateau: bool | None = None
    etm_n: float | None = None
    swift_n: float | None = None
    swift_epsilon0: float | None = None

    def __post_init__(self) -> None:
        for name, bounds in _PLAUSIBLE.items():
            if (value := getattr(self, name)) is not None:
                check_range(name, value, *bounds)
        if self.yield_mpa and self.uts_mpa and self.uts_mpa < self.yield_mpa:
            raise FlawError(
                f"uts_mpa {self.uts_mpa:g} is below yield_mpa {self.yield_mpa:g}",
                "Correct one of them",
                blames=["uts_mpa", "yield_mpa"],
            )
        if (self.swift_n is None) != (self.swift_epsilon0 is None):
            raise FlawError(
                "swift_n and swift_epsilon0 come from one fit",
                "Give both, or neither",
                blames=["swift_n", "swift_epsilon0"],
            )
        if self.toughness_mpa_sqrt_m is not None and (self.t0_c, self.probability) != (None, None):
            raise FlawError(
                "A given toughness replaces the Master Curve, so a T0 or a percentile would have no effect",
                "Give one or the other",
                blames=["toughness_mpa_sqrt_m"],
            )


@dataclass(frozen=True, slots=True)
class MaterialInputs:
    """Ask for the inputs that a method needs, and report their origins and warnings.

    One that is needed and unknown raises `UnassessableError`.

    >>> inputs = MaterialInputs(Given(temperature_c=-60, t0_c=-60, yield_mpa=550))
    >>> inputs.yield_mpa().origin, round(inputs.toughness_mpa_sqrt_m(25.4).value, 1)
    ('Given.', 61.9)
    """

    given: Given
    stored: StoredSteel | None = None
    warnings: tuple[WarningCode, ...] = ()
    """Those that bear on every input."""
    material: str | None = None
    """Its name as stored."""

    def __post_init__(self) -> None:
        if self.stored is not None:
            self._temperature_c()

    def yield_mpa(self) -> Input[float]:
        """The yield strength σy in MPa at the service temperature: given, else from the stored properties."""
        if found := self._property("yield_mpa", "yield_warnings"):
            return found
        causes = self.why_missing("yield_mpa")
        raise self._missing(
            WarningCode.FLAW_NO_YIELD, "yield strength", "its properties", "yield_mpa", causes=causes
        )

    def why_missing(self, name: str) -> tuple[WarningCode, ...]:
        """The warning that a doubted tensile curve is why `yield_mpa` or `uts_mpa` is not stored, if so."""
        return self.stored.properties.why_missing(name) if self.stored else ()

    def uts_mpa(self) -> Input[float] | None:
        """The tensile strength σu in MPa at the service temperature: given, else stored, else None."""
        return self._property("uts_mpa", "uts_warnings")

    def modulus_gpa(self) -> Input[float]:
        """E in GPa at the service temperature T in °C: given, else stored, else assumed as 204 − T/16."""
        if found := self._property("modulus_gpa", "modulus_warnings"):
            return found
        raise self._missing(WarningCode.FLAW_NO_MODULUS, "elastic modulus", "its properties", "modulus_gpa")

    def plateau(self) -> Input[bool] | None:
        """Whether the steel has a yield plateau: given, else from the nearest tensile test, else None."""
        return self._hardening("plateau")

    def etm_n(self) -> Input[float]:
        """The n of σ/σY = (ε/εY)ⁿ, below 1: given, else from the nearest tensile test that has one.

        Equation 2 of Schwalbe, Cornec and Heerens (1991), in engineering stress and strain.
        """
        return self._needed_hardening("etm_n", "ETM exponent", "etm_n")

    def swift(self) -> tuple[Input[float], Input[float]]:
        """n and ε0, a fraction, of Swift's law σ = A(ε0 + ε)ⁿ: given, else from the nearest tensile test."""
        names = ("swift_n", "swift_epsilon0")
        n, epsilon0 = (self._needed_hardening(name, "Swift law", *names) for name in names)
        return n, epsilon0

    def true_curve(self) -> Input[TrueCurve]:
        """The true curve of the tensile test nearest to the service temperature, for R6 option 2."""
        return self._needed_hardening("true_curve", "true stress-strain curve")

    def t0_c(self) -> Input[float] | None:
        """T0 in °C: given, else stored, and then screened if not homogeneous. None where the toughness is given."""
        if self.given.toughness_mpa_sqrt_m is not None:
            return None
        return self._master_curve_t0()

    def toughness_mpa_sqrt_m(self, crack_front_mm: float) -> Input[float]:
        """Kmat in MPa√m: as given, else the Master Curve's bound for a crack front of length L in mm.

        K = 20 + (−ln(1 − p))^¼ (11 + 77 exp(0.019 (T − T0))) (25.4/L)^¼, temperatures in °C (Miranda's
        thesis, equations 2.4, 2.6 and 2.19), within the limits of `front_toughness`.
        """
        name = "toughness_mpa_sqrt_m"
        if self.given.toughness_mpa_sqrt_m is not None:
            return Input(name, self.given.toughness_mpa_sqrt_m, GIVEN)
        t0, temperature_c = self._master_curve_t0(), self._temperature_c()
        probability = self.given.probability or DEFAULT_PROBABILITY
        at_c, front_mm = credited_temperature_c(temperature_c, t0.value), credited_front_mm(crack_front_mm)
        origin = (
            f"The Master Curve's {100 * probability:g} % bound at {at_c:.4g} °C"
            + (f" (in place of {temperature_c:g} °C)" if at_c < temperature_c else "")
            + f", for a crack front of {front_mm:.1f} mm"
            + (f" (in place of {crack_front_mm:.1f} mm)." if front_mm > crack_front_mm else ".")
        )
        value = front_toughness(temperature_c, t0.value, crack_front_mm, probability)
        warnings = (*t0.warnings, *toughness_warnings(temperature_c, t0.value, crack_front_mm))
        return Input(name, value, origin, warnings)

    def _master_curve_t0(self) -> Input[float]:
        if self.given.t0_c is not None:
            return Input("t0_c", self.given.t0_c, GIVEN)
        steel = self.stored
        if steel is None or steel.t0 is None or steel.t0.safe_t0_c is None:
            data = "toughness tests that give a T0, in the orientation asked for"
            raise self._missing(WarningCode.FLAW_NO_T0, "toughness", data, "toughness_mpa_sqrt_m", "t0_c")
        t0, warnings = steel.t0, steel.t0_warnings
        name = ", ".join(filter(None, (t0.condition, t0.orientation)))
        rank = f", the highest of {steel.rivals + 1} data sets" if steel.rivals else ""
        kind, doubt = "stored T0", ""
        if t0.homogeneous is False:
            kind, warnings = "screened T0", (*warnings, WarningCode.FLAW_SCREENED_T0)
        if not t0.valid:
            if not self.given.allow_invalid_t0:
                raise UnassessableError(
                    WarningCode.FLAW_T0_NOT_VALID,
                    f"The T0 of {name} ({t0.safe_t0_c:.1f} °C{rank}) is not valid",
                    "Test more specimens, name another condition, or accept it with allow_invalid_t0",
                    ["allow_invalid_t0"],
                )
            doubt, warnings = "; it is not valid", (*warnings, WarningCode.FLAW_INVALID_T0_USED)
        return Input("t0_c", steel.t0.safe_t0_c, f"The {kind} ({name}){rank}{doubt}.", warnings)

    def _temperature_c(self) -> float:
        if self.given.temperature_c is None:
            raise FlawError(
                "Stored data and the Master Curve need the service temperature",
                "Give temperature_c",
                wants=["temperature_c"],
            )
        return self.given.temperature_c

    def _property(self, name: str, its_warnings: str) -> Input[float] | None:
        if (own := getattr(self.given, name, None)) is not None:
            return Input(name, own, GIVEN)
        if (temperature_c := self.given.temperature_c) is None:
            return None
        steel = self.stored or StoredSteel("")
        resolved = steel.properties.at(temperature_c)
        value, warnings = getattr(resolved, name), getattr(resolved, its_warnings)
        if value is None:
            return None
        if WarningCode.MODULUS_ASSUMED in warnings:
            return Input(name, value, f"Assumed: 204 − T/16 GPa at {temperature_c:g} °C.", warnings)
        source, condition = steel.properties, steel.condition
        if WarningCode.YIELD_UNIRRADIATED in warnings and source.unirradiated:
            source, condition = source.unirradiated, "unirradiated"
        origin = _trace_back(source, condition, name, temperature_c, value)
        return Input(name, value, origin, warnings) if origin else None

    def _hardening(self, name: str) -> Input[Any] | None:
        if (own := getattr(self.given, name, None)) is not None:
            return Input(name, own, GIVEN)
        if self.stored is None:
            return None
        test: StoredHardening | None = next(
            (test for test in self.stored.hardening if getattr(test, name) is not None), None
        )
        if test is None:
            return None
        far = abs(test.temperature_c - self._temperature_c()) > NEAR_TEST_C
        origin = f"Tensile test {test.specimen} ({self.stored.condition}) at {test.temperature_c:g} °C."
        return Input(name, getattr(test, name), origin, (WarningCode.FLAW_CURVE_TEMPERATURE,) if far else ())

    def _needed_hardening(self, name: str, what: str, *wants: str) -> Input[Any]:
        if found := self._hardening(name):
            return found
        data = "a sound extensometer curve, with its temperature"
        raise self._missing(WarningCode.FLAW_NO_HARDENING, what, data, *wants, joint=" and ")

    def _missing(
        self,
        code: WarningCode,
        what: str,
        data: str,
        *wants: str,
        joint: str = " or ",
        causes: tuple[WarningCode, ...] = (),
    ) -> FlawError:
        own = joint.join(wants) or "another method"
        if self.stored is None:
            return UnassessableError(
                code, f"No {what} is known", f"Give {own}, or name a stored material", wants
            )
        problem = f"No {what} is known for the condition {self.stored.condition}"
        problem += "".join(f". {cause.sentence.removesuffix('.')}" for cause in causes)
        error = UnassessableError(code, problem, f"Give {own}, or load {data}", wants)
        error.causes = causes
        return error


def _trace_back(
    properties: MaterialProperties, condition: str, name: str, temperature_c: float, value: float
) -> str | None:
    """A sentence on the source that gives this value by itself. None where neither holds the property."""
    for source, points in (
        ("Declared properties", properties.declared),
        ("Tensile tests", properties.tensile),
    ):
        known = [point.temperature_c for point in points if getattr(point, name) is not None]
        if not known or getattr(MaterialProperties(points).at(temperature_c), name) != value:
            continue
        below = max((t for t in known if t <= temperature_c), default=None)
        above = min((t for t in known if t >= temperature_c), default=None)
        if below is None or above is None:
            nearest_c = above if below is None else below
            return f"{source} ({condition}), shifted from {nearest_c:g} to {temperature_c:g} °C."
        if below == above:
            return f"{source} ({condition}) at {temperature_c:g} °C."
        return f"{source} ({condition}), interpolated between {below:g} and {above:g} °C."
    return None
