"""Read dates as people write them, without guessing the order of day and month."""

import re
from datetime import date, timedelta

from toughdb.readers.vocabulary import MONTHS, WEEKDAYS, plain

_TIME = re.compile(
    r"(?:t|,?\s+)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?$"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b")
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_DOTTED = re.compile(r"\d+\. ?\d+\. ?\d+")
_SERIAL = re.compile(r"([2-6][0-9]{4})(?:[.,][0-9]+)?")
_SERIAL_ZERO = date(1899, 12, 30)
_LONGEST = 60


def parse_date(text: str) -> dict[str, date]:
    """The date under each order, "dmy" and "mdy", that can read the text. Empty if none can."""
    if len(text) > _LONGEST:
        return {}
    text = _FILLER.sub(" ", _TIME.sub("", plain(text).strip()))
    if serial := _SERIAL.fullmatch(text):
        return dict.fromkeys(("dmy", "mdy"), _SERIAL_ZERO + timedelta(int(serial[1])))
    parts = _PARTS.findall(text)
    if len(parts) == 4 and parts[0] in WEEKDAYS:
        del parts[0]
    if len(parts) == 1 and len(text) == 8:
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        day_first = month_first = _date(first, second, third)
    elif first in MONTHS:
        day_first = month_first = _date(third, first, second)
    elif second in MONTHS:
        day_first = month_first = _date(third, second, first)
    else:
        day_first, month_first = _date(third, second, first), _date(third, first, second)
    return {order: day for order, day in (("dmy", day_first), ("mdy", month_first)) if day}


def customary_order(text: str) -> str | None:
    """Dates with full stops put the day first wherever they are customary."""
    return "dmy" if _DOTTED.match(text.strip()) else None


def _date(year: str, month: str, day: str) -> date | None:
    try:
        number = int(year)
        if len(year) == 2:
            # Tests lie in the past.
            number += 2000 if 2000 + number <= date.today().year + 1 else 1900
        return date(number, MONTHS.get(month) or int(month), int(day)) if 1900 <= number < 2200 else None
    except (ValueError, OverflowError):
        return None
