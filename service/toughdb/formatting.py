"""Values as text, unrounded: for messages, CSV and JSON."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from typing import Any, TextIO

from toughdb.errors import ToughdbError

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def exact(value: Any) -> str:
    """A stored value inside a message."""
    if value is None:
        return "(empty)"
    if isinstance(value, float):
        return f"{value:.12g}"
    return repr(value) if isinstance(value, str) else plain(value)


def plain(value: Any) -> str:
    """A value in full."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple) and all(
        isinstance(v, str) and re.fullmatch(r"[\w-]+", v) for v in value
    ):
        return "{" + ",".join(value) + "}"
    if isinstance(value, list | tuple | dict):
        return json.dumps(jsonable(value), ensure_ascii=False)
    return value if isinstance(value, str) else str(jsonable(value))


def jsonable(value: Any) -> Any:
    """JSON has no NaN or infinity, so those become text."""
    if isinstance(value, Decimal):
        value = int(value) if value.is_finite() and value == value.to_integral_value() else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, date | time):
        return value.isoformat()
    return f"\\x{value.hex()}" if isinstance(value, bytes | memoryview) else str(value)


def write_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which the readers take off again."""

    def cell(value: Any) -> str:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else plain(value)

    writer = csv.writer(out)
    writer.writerow(map(cell, columns))
    writer.writerows(map(cell, row) for row in rows)


def title_of(data_set: Mapping[str, Any]) -> str:
    """A data set's material, condition and orientation, as far as it has them."""
    return ", ".join(filter(None, (data_set.get(key) for key in ("material", "condition", "orientation"))))


def counted(count: int, noun: str) -> str:
    """A count with its noun, which takes an s unless there is one."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_lines(lines: Sequence[str], most: int = 20) -> list[str]:
    """The first `most` lines, and a count of the rest."""
    return [*lines[:most], f"… and {len(lines) - most:,} more"] if len(lines) > most + 1 else list(lines)


def is_number(value: Any) -> bool:
    """Whether a value is a finite number. A truth value is none."""
    return isinstance(jsonable(value), int | float) and not isinstance(value, bool)


def file_name(text: str) -> str:
    """A user's text as the name of a file in the current folder, on any system."""
    return re.sub(r"[^\w .()+,=-]", "_", text).lstrip(". -")[-100:] or "download"


def named_values(option: str, given: Iterable[str]) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE option."""
    found: dict[str, str] = {}
    for text in given:
        # A header may hold an equals sign, and so may a value. A column's name and a unit do not.
        name, sign, value = text.rpartition("=") if option in ("map", "unit") else text.partition("=")
        if not (sign and name.strip() and value.strip()):
            raise ToughdbError(f"Write {option} as NAME=VALUE, not as {text!r}.")
        if found.setdefault(name.strip(), value.strip()) != value.strip():
            raise ToughdbError(f"{name} is given twice, with different values. Keep one.")
    return found
