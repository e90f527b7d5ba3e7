"""Find the power of ten in a scaled unit, such as "10^-3 %" or "n/cm² × 1E19"."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MINUS = str.maketrans(dict.fromkeys("−–‐‑", "-"))
# Other numbers are left out, 10 and 100 too: "KV (300 J)" names a pendulum, and "B (10 mm)" a size.
# Pasted from a report, 10¹⁹ loses its raised digits, and no one means a multiple of 1019.
_FACTOR = (
    r"(?:(?:10 ?(?:\^|\*\*) ?[({]?|(?:1(?:[.,]0+)?)?e|10(?=-))(?P<power>[+-]?\d\d?)"
    r"|10(?P<flat>1\d|2[0-4])|1(?P<noughts>(?:[, ]?000){1,2})"
    r"|0?[.,](?P<places>0*1)|(?:1 ?)?/ ?1(?P<parts>0+))(?!\d)"
)
_OPENING = r"[\s(\[,]*"
_CLOSING = r"[\s,;()\[\]}]*"
_BEFORE = re.compile(rf"{_OPENING}(?:[x×*·]|/(?! ?10+(?![\d^*])))?\s*{_FACTOR}[\s*·x×]*(?P<unit>.*)", re.I)
_AFTER = re.compile(rf"(?P<unit>.+?)(?:[x×*·\s(\[,]|(?=/)|/)\s*{_FACTOR}{_CLOSING}", re.I)


@dataclass(frozen=True)
class Scaled:
    """One way to part a text into a power of ten and a unit."""

    power: int
    unit: str
    trailing: bool
    """The power follows the unit, so it may multiply the quantity instead: "mm × 10³" can mean micrometres."""


@lru_cache(maxsize=1024)
def scalings(text: str) -> list[Scaled]:
    """The ways in which the text is a power of ten beside something else, which may be nothing."""
    text = _RAISED.sub(lambda digits: "^" + unicodedata.normalize("NFKC", digits[0]), text).translate(_MINUS)
    return [
        Scaled(_power(found), found["unit"], pattern is _AFTER)
        for pattern in (_BEFORE, _AFTER)
        if (found := pattern.fullmatch(text))
    ]


def _power(found: re.Match[str]) -> int:
    if found["noughts"]:
        return found["noughts"].count("0")
    if fraction := found["places"] or found["parts"]:
        return -len(fraction)
    return int(found["power"] or found["flat"])
