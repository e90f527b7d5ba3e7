"""Recognise units and convert them to ours."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from toughdb.errors import UnavailableError
from toughdb.readers.values.factors import Scaled, scalings
from toughdb.readers.vocabulary import listed, load, plain

_DATA = load("units.toml")
_NOISE = re.compile(r'[^\w?"]|_')
_PLAIN_NUMBER = re.compile(r"\s*(?:0?[.,]\d|1[, ]000|1(?:[.,]0+)?e-|10-)", re.IGNORECASE)
_RATIOS = ("1", "mm/mm")
_LARGE = ("MPa", "GPa", "N")
"""Quantities whose units are scaled up. Those of the others are scaled down."""
_ONE_MEV = re.compile(r"(?:\bE\s*n?\s*)?[>≥]=?\s*1(?:[.,]0+)?\s*MeV", re.IGNORECASE)
# Without their punctuation, "u [mm]" would be µm/m and "k (N)" kN.
_SYMBOL_AND_UNIT = re.compile(r"[a-z]\s*[(\[]\s*[a-zµμ]+\s*[)\]]|u[\s_/,]+mm", re.IGNORECASE)
# Only products and small powers reach pint, which would otherwise evaluate any arithmetic.
_PINT_FACTOR = r"[A-Za-zµμ]{1,20}(?:(?:\^|\*\*)-?\d(?:\.\d)?|[²³])?"
_PINT_UNIT = re.compile(rf"{_PINT_FACTOR}(?:[ */·]{_PINT_FACTOR}){{0,4}}")


@dataclass(frozen=True)
class Unit:
    """A unit as it relates to one of ours."""

    name: str
    factor: float = 1.0
    zero: float = 0.0
    """The reading where ours reads zero."""
    second: "Unit | None" = None
    """The unit in which each cell restates its value, under a header such as "°C (°F)"."""

    @property
    def is_ours(self) -> bool:
        return self.factor == 1 and self.zero == 0

    def convert(self, value: float) -> float:
        """The value in our unit. Rounding lets one measurement compare equal whatever unit it came in."""
        if self.is_ours:
            return value
        return float(f"{(value - self.zero) * self.factor:.12g}")

    def scaled(self, power: int) -> "Unit":
        """This unit times a power of ten."""
        return Unit(f"10^{power} {self.name}".strip(), float(f"{self.factor * 10.0**power:.15g}"))

    def same_as(self, other: "Unit") -> bool:
        return self.zero == other.zero and math.isclose(self.factor, other.factor, rel_tol=1e-12)


@lru_cache(maxsize=1024)
def unit_key(text: str) -> str:
    """A unit's spelling without case, spaces and punctuation. Empty where the text holds no unit."""
    return _NOISE.sub("", plain(text))


@cache
def _spellings(ours: str) -> dict[str, Unit]:
    units = next(units for units in _DATA["dimension"].values() if ours in units)
    return {
        key: Unit(name, size / units[ours][0], *zero)
        for name, (size, others, *zero) in units.items()
        for key in map(unit_key, (name, *listed(others)))
        if key
    }


def without_threshold(text: str) -> str:
    """A fluence's header or unit without its "E > 1 MeV". Any other threshold stays, and so is not read."""
    return _ONE_MEV.sub("", text)


@lru_cache(maxsize=2**14)
def usual_unit(text: str, ours: str) -> Unit | None:
    """The unit that `text` names, if it is in the package's list, or a multiple of one, and converts to `ours`."""
    text = without_threshold(text)
    if _SYMBOL_AND_UNIT.fullmatch(text.strip()):
        return None
    # Out of brackets, "0.01 mm" is a value unless it is known to stand in a unit's place, as for `find_unit`.
    multiple = None if _PLAIN_NUMBER.match(text) else _multiple(text, ours)
    return multiple or _spellings(ours).get(unit_key(text))


def _multiple(text: str, ours: str) -> Unit | None:
    for scaled in scalings(text):
        key = unit_key(scaled.unit)
        unit = Unit("") if not key and ours in _RATIOS and scaled.power < 0 else _spellings(ours).get(key)
        if unit and "°" not in ours and (power := _meant_power(scaled, ours)):
            return unit.scaled(power)
    return None


def _meant_power(scaled: Scaled, ours: str) -> int | None:
    """None where the power may as well multiply the quantity as the unit."""
    if ours.startswith("n/"):
        # Neutron counts are so large that "× 10⁻¹⁹" and "/ 10¹⁹" can mean only what "× 10¹⁹" does.
        return abs(scaled.power)
    return None if scaled.trailing and (scaled.power > 0) != (ours in _LARGE) else scaled.power


def bare_power(text: str, ours: str) -> int | None:
    """The power of ten of a text such as "× 10¹⁹", which leaves the unit itself unsaid."""
    bare = (scaled for scaled in scalings(without_threshold(text)) if not unit_key(scaled.unit))
    return next((_meant_power(scaled, ours) for scaled in bare if "°" not in ours), None)


@lru_cache(maxsize=1024)
def find_unit(text: str, ours: str) -> Unit | None:
    """The unit that `text` names, if it converts to `ours`."""
    if unit := usual_unit(text, ours) or _multiple(without_threshold(text), ours):
        return unit
    bare = text.strip(" ()[]{},_")
    if ours not in _DATA["pint"] or not _PINT_UNIT.fullmatch(bare) or is_unit(bare):
        return None
    registry = _pint()
    try:
        return Unit(bare, float(registry.Quantity(1.0, bare).to(_DATA["pint"][ours]).magnitude))
    except Exception:  # Pint's parser raises errors of many unrelated types.
        return None


@lru_cache(maxsize=2**12)
def unit_pair(text: str, ours: str) -> Unit | None:
    """The first unit of "°C (°F)", "MPa [ksi]" or "J / ft-lb", with the other as its `second`."""
    for cut in re.finditer(r"[(\[/]", text):
        first, second = usual_unit(text[: cut.start()], ours), usual_unit(text[cut.end() :], ours)
        # "mm/m" is a strain.
        if first and second and not first.same_as(second) and not is_unit(text):
            return replace(first, second=second)
    return None


def column_unit(text: str, ours: str) -> Unit | None:
    """The unit, or the pair of units, of a table's column."""
    return usual_unit(text, ours) or unit_pair(text, ours) or find_unit(text, ours)


def is_unit_pair(text: str) -> bool:
    """Whether the text is two usual units of any one dimension."""
    return any(unit_pair(text, next(iter(units))) for units in _DATA["dimension"].values())


def is_unit(text: str) -> bool:
    """Whether the text is a usual unit of any dimension."""
    return any(usual_unit(text, next(iter(units))) for units in _DATA["dimension"].values())


def unit_names(ours: str) -> list[str]:
    """The usual units that convert to `ours`, as they can be typed."""
    return [name.removeprefix("Δ") for name in dict.fromkeys(unit.name for unit in _spellings(ours).values())]


@cache
def _pint() -> Any:
    try:
        import pint

        return pint.UnitRegistry()
    except Exception as error:  # a pint that does not suit its own dependencies raises TypeError
        raise UnavailableError(
            f"The package pint, which converts unusual units, cannot be loaded ({type(error).__name__}: {error})."
            " Mend the installation with `pip install --upgrade pint`."
        ) from error
