"""Read a number with what reports print around it: "ca.", "± 5", a footnote mark, the same in a second unit."""

import re
from dataclasses import replace

from toughdb.readers.values.numbers import Written, parse_number

_ABOUT = re.compile(
    r"(?:[~∼～≈≃≅]|(?:ca|circa|approx|approximately|about|etwa|rd|env|environ|aprox|cerca de)\.?) ?(.+)", re.I
)
_BOUND_WORDS = {
    "<": re.compile(r"(?:=<|[≦⩽]|(?:less than|below|unter|inf[eé]rieure? [aà]|menor que) ) ?(.+)", re.I),
    ">": re.compile(
        r"(?:=>|[≧⩾]|(?:more than|over|above|über|sup[eé]rieure? [aà]|maior que) ) ?(.+)|(.*\d) ?\+", re.I
    ),
}
_UNCERTAIN = re.compile(r"(.+?) ?(?P<open>\()? ?(?:±|\+ ?/? ?[-−]) ?[\d.,]+ ?(?P<unit>.*?)(?(open)\))")
_EXPONENT = re.compile(r"[eE][+-]?\d+")
# Raised digits straight after a 10 are its power.
_FOOTNOTE = re.compile(
    r"(.+?) ?(?:[*†‡§]+\)?|\([a-z*]\)|\[(?:[a-z]|\d)\]|(?<=[\d ])[abd]\)?|⁽?[ᵃᵇᶜᵈᵉᶠ]⁾?"
    r"|(?<=[\d ])(?<!10)⁽?[¹²³⁴⁵⁶⁷⁸⁹][⁾)]?|⁽?[¹²³⁴⁵⁶⁷⁸⁹][⁾)])"
)
_PAIR = re.compile(r"(.+?) ?(?:\((.+)\)|\[(.+)\])|(.+?) ?(?<!\+)/ ?([^\w]*\d.*)")
_LONGEST = 80

ABOUT = "a value given as approximate was read as it stands"
UNCERTAIN = "a value was read without the ± that follows it"
FOOTNOTE = "a value was read without its footnote mark; see that the footnote does not change its meaning"


def parse_printed(text: str) -> Written | None:
    """The number in a text, with a remark on what was passed over. Its `rest` is yet to be checked as a unit."""
    text = " ".join(text.split())
    if len(text) > _LONGEST:
        return None
    if found := _FOOTNOTE.fullmatch(text):
        return _remarked(parse_printed(found[1]), FOOTNOTE)
    if found := _ABOUT.fullmatch(text):
        return _remarked(parse_printed(found[1]), ABOUT)
    for sign, pattern in _BOUND_WORDS.items():
        if found := pattern.fullmatch(text):
            return parse_printed(sign + (found[1] or found[2]))
    if (found := _PAIR.fullmatch(text)) and (pair := _pair(*filter(None, found.groups()))):
        return pair
    if found := _UNCERTAIN.fullmatch(text):
        return _remarked(_uncertain(found[1], found["unit"]), UNCERTAIN)
    return parse_number(text)


def _remarked(written: Written | None, remark: str) -> Written | None:
    return replace(written, remarks=(*written.remarks, remark)) if written else None


def _pair(one: str, other: str) -> Written | None:
    first, second = parse_printed(one), parse_printed(other)
    if first is None or second is None or any(w.upper or w.restated for w in (first, second)):
        return None
    return replace(first, restated=second) if second.bound in ("", first.bound) else None


def _uncertain(value: str, unit: str) -> Written | None:
    """A unit after the uncertainty is the value's too, unless it is a per cent of the value."""
    written = parse_number(value)
    if written is None or unit in ("", "%", written.rest):
        return written
    if _EXPONENT.fullmatch(unit) and _EXPONENT.search(value):
        return written
    return None if written.rest else parse_number(f"{value} {unit}")
