"""How many digits of each quantity people are shown."""

import re
from datetime import datetime
from typing import Any

from toughdb.formatting import plain

MISSING = "–"

# By the end of a column's name; the first that fits.
_DECIMALS = {
    "_mpa_sqrt_m": 1,
    "_mpa": 0,
    "_gpa": 1,
    "_kj_m2": 1,
    "_um": 0,
    "_c": 1,
    "_f": 1,
    "_j": 1,
    "_drop_pct": 0,
    "_gain": 2,
    "ag_pct": 1,
    "weight_sum": 2,
    "weight": 3,
    "a_over_w": 3,
    "reserve_factor": 2,
    "critical_crack_mm": 1,
    "lr": 3,
    "kr": 3,
    "pa": 2,
}


def percent(probability: float | None) -> str:
    """Never "100 %", since no estimate is certain."""
    if probability is None:
        return MISSING
    return "> 99.8 %" if probability > 0.9985 else f"{probability * 100:.1f} %"


def rounded(column: str, value: Any) -> str:
    """A value for people, with as many digits as its quantity deserves."""
    if column == "confidence":
        return percent(value)
    if isinstance(value, float) and column.endswith("_n_cm2"):
        return f"{value:.2e}".replace("e+", "e")
    if isinstance(value, float):
        decimals = next((d for ending, d in _DECIMALS.items() if column.endswith(ending)), None)
        text = f"{value:.4g}" if decimals is None else f"{round(value, decimals) + 0.0:.{decimals}f}"
        return re.sub("^-", "−", text)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M %Z}".strip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(rounded(column, item) for item in value)
    return MISSING if value is None else plain(value)
