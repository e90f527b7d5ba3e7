"""Recognise units and convert them to ours."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from toughdb.readers.vocabulary import listed, load, plain

_DATA = load("units.toml")
_NOISE = re.compile(r'[^\w?"]|_')
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Pasted from a report, 10¹⁹ loses its raised digits, and no one means a multiple of 1019.
_POWER = (
    r"(?:(?:10\^|10\*\*|(?:1(?:[.,]0+)?)?e)\+?(?P<power>\d\d?)"
    r"|10(?P<flat>1\d|2[0-4])|1(?P<noughts>0{3}|0{6}))(?!\d)"
)
_MULTIPLES = (
    re.compile(rf"[\s(\[,]*[x×*]?\s*{_POWER}[\s*·x×]*(?P<unit>.+)", re.IGNORECASE),
    re.compile(rf"(?P<unit>.+?)[x×*]\s*{_POWER}[\s,;()\[\]]*", re.IGNORECASE),
)
_ONE_MEV = re.compile(r"(?:\bE\s*n?\s*)?[>≥]=?\s*1(?:[.,]0+)?\s*MeV", re.IGNORECASE)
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

    @property
    def is_ours(self) -> bool:
        return self.factor == 1 and self.zero == 0

    def convert(self, value: float) -> float:
        """The value in our unit. Rounding lets one measurement compare equal whatever unit it came in."""
        if self.is_ours:
            return value
        return float(f"{(value - self.zero) * self.factor:.12g}")

    def same_as(self, other: "Unit") -> bool:
        return (self.factor, self.zero) == (other.factor, other.zero)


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


def usual_unit(text: str, ours: str) -> Unit | None:
    """The unit that `text` names, if it is in the package's list and converts to `ours`."""
    text = without_threshold(text)
    raised = _RAISED.sub(lambda digits: "^" + plain(digits[0]), text)
    # After the unit, "mm × 10³" may as well mean micrometres. Only neutron counts are too large for that doubt.
    for pattern in _MULTIPLES if ours.startswith("n/") else _MULTIPLES[:1]:
        if (found := pattern.fullmatch(raised)) and (unit := _spellings(ours).get(unit_key(found["unit"]))):
            power = len(found["noughts"]) if found["noughts"] else int(found["power"] or found["flat"])
            return None if unit.zero else Unit(f"10^{power} {unit.name}", unit.factor * 10**power)
    return _spellings(ours).get(unit_key(text))


@lru_cache(maxsize=1024)
def find_unit(text: str, ours: str) -> Unit | None:
    """The unit that `text` names, if it converts to `ours`."""
    if unit := usual_unit(text, ours):
        return unit
    bare = text.strip(" ()[]{},_")
    if ours not in _DATA["pint"] or not _PINT_UNIT.fullmatch(bare) or is_unit(bare):
        return None
    try:
        return Unit(bare, float(_pint().Quantity(1.0, bare).to(_DATA["pint"][ours]).magnitude))
    except Exception:  # Pint's parser raises errors of many unrelated types.
        return None


def is_unit(text: str) -> bool:
    """Whether the text is a usual unit of any dimension."""
    return any(usual_unit(text, next(iter(units))) for units in _DATA["dimension"].values())


def unit_names(ours: str) -> list[str]:
    """The usual units that convert to `ours`, as they can be typed."""
    return [name.removeprefix("Δ") for name in dict.fromkeys(unit.name for unit in _spellings(ours).values())]


@cache
def _pint() -> Any:
    import pint

    return pint.UnitRegistry()
