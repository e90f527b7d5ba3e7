"""Read numbers as people write them, without guessing the decimal mark."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field, replace

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-") | {"’": "'", "≤": "<", "≥": ">"} | dict.fromkeys("\u200b\u200e\u200f")
)
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION = re.compile("[¼-¾⅐-⅟]")
_NUMBER = re.compile(
    r"(?:([<>])=? ?)?([+-]?) ?((?:\d|[.,](?=\d))(?:[\d.,]|[ '](?=\d))*)"
    r"(?:(?:[eE]| [eE](?=[+-]?\d\d))([+-]?\d{1,3})| ?[xX×*·] ?10(?:\^|\*\*|[eE]|(?=(?:1\d|2[0-4])(?![\d.,])))"
    r"([+-]?\d{1,3}))? ?(.*)",
    re.ASCII | re.DOTALL,
)
_RANGE_END = re.compile(r"(?:-|~|\.\.\.?|(?:to|bis|à|a|até) ) ?(\d.*)")
_PLACES = re.compile(r"[-−+]?\d*(?:[.,](\d*)|\d)(?:[eE]([+-]?\d\d?))?", re.ASCII)
_LONGEST = 80


def _forms(mark: str, group: str) -> re.Pattern[str]:
    return re.compile(rf"(\d*|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?")


_WITH_POINT, _WITH_COMMA = _forms(".", ","), _forms(",", ".")
_NOT_SIMPLE = re.compile(r"[^0-9.,\n-]")
_ONE_WAY = re.compile(r"[.,](?!\d{3}$)|^-?(?:0\d*|\d{4,})?[.,]", re.MULTILINE)


@dataclass(frozen=True)
class Written:
    """A number as a cell has it, with its value under each decimal mark that can read it."""

    point: float | None
    comma: float | None
    bound: str = ""
    """ "<" or ">", where one stands before it."""
    rest: str = ""
    """What follows it, such as a unit."""
    upper: "Written | None" = None
    """The high end, where it is a range."""
    restated: "Written | None" = None
    """The same in a second unit, as in "-46 (-50)"."""
    remarks: tuple[str, ...] = ()
    """What the user is told of anything that was passed over."""
    place: float | None = field(default=None, compare=False)
    """The worth of its last digit."""

    @property
    def mark(self) -> str | None:
        """The decimal mark that this number proves."""
        if self.point is None or self.comma is None:
            return "comma" if self.point is None else "point"
        other = self.upper or self.restated
        return other.mark if other else None

    def value(self, mark: str | None) -> float | None:
        """Its value where `mark` settles any doubt; None if it reads two ways and nothing does."""
        if self.point is None or self.point == self.comma:
            return self.comma
        if self.comma is None or mark == "point":
            return self.point
        return self.comma if mark == "comma" else None


def parse_number(text: str) -> Written | None:
    """The number that a text begins with."""
    text = " ".join(text.split())
    if not text.isascii():
        if _FRACTION.search(text):
            return None
        # Left to NFKC, raised digits would join the number: 10² would read as 102.
        text = _RAISED.sub(lambda digits: "^" + digits[0], text.replace("º", "°"))
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None:
        return None
    bound, sign, digits, exponent, power, rest = match.groups("")
    exponent = exponent or power
    point, comma = (_value(form, sign, digits, exponent) for form in (_WITH_POINT, _WITH_COMMA))
    if point is None and comma is None:
        return None
    written = Written(point, comma, bound, rest, place=last_place(f"{digits}e{exponent or 0}"))
    if (end := _RANGE_END.fullmatch(rest)) and (upper := parse_number(end[1])) and not upper.upper:
        return replace(written, rest=upper.rest, upper=upper)
    return written


def _value(form: re.Pattern[str], sign: str, digits: str, exponent: str) -> float | None:
    match = form.fullmatch(digits)
    if match is None or (exponent and match[2]):
        return None
    whole = match[1].replace(match[2], "") if match[2] else match[1]
    # Adding zero turns −0 into 0.
    return float(f"{sign}{whole or 0}.{match[3] or 0}e{exponent or 0}") + 0.0


def last_place(text: str) -> float | None:
    """The worth of a bare number's last digit: 0.01 for 3.50."""
    found = _PLACES.fullmatch(text.strip())
    return 10.0 ** (int(found[2] or 0) - len(found[1] or "")) if found else None


def parse_simple(texts: Collection[str], mark: str | None) -> tuple[list[float], str | None] | None:
    """Many bare numbers at once, and the decimal mark that they prove. None if any needs a closer look."""
    joined = "\n".join(texts)
    used = [name for name, sign in (("point", "."), ("comma", ",")) if sign in joined]
    if len(used) > 1 or _NOT_SIMPLE.search(joined):
        return None
    proven = used[0] if used and _ONE_WAY.search(joined) else None
    if used and used[0] != (mark or proven):
        return None
    try:
        values = [float(text) + 0.0 for text in joined.replace(",", ".").split("\n")] if texts else []
    except ValueError:
        return None
    return (values, proven) if len(values) == len(texts) else None
