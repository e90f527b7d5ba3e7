"""Where an option goes against what a file shows.

A user who gives an option has that file before them. A profile has not: it may go against a later file
only in the same way as it did when it was saved.
"""

import math
import re
from collections.abc import Iterable

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, Refusal, quote, say_which
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.options import CheckedOptions, names_header, overruled
from toughdb.readers.values.cells import read_cells
from toughdb.readers.values.texts import tidy
from toughdb.readers.values.units import Unit, usual_unit

_NAMED_UNIT = re.compile(r"(?:\b(?:in|en|em) |[(\[])([^\s\d,;.()\[\]][^\s,;.()\[\]]*)")


def may_group_digits(options: CheckedOptions, findings: Findings) -> bool:
    """Whether the given decimal mark may make 1250 of "1,250", where nothing in the table bears it out."""
    case, applied = ("decimal", options.decimal or ""), options.applied
    findings.reading.overruled.add(case)
    return not (applied and applied.added.decimal) or case in applied.format.overruled


def check_titled_unit(
    header: str, ours: str, unit: Unit, titles: Iterable[str], options: CheckedOptions, findings: Findings
) -> None:
    """Refuse a profile's unit for a bare header, where a title such as "Temperatures in °C" names only another."""
    named = [found for title in titles for name in _NAMED_UNIT.findall(title) if (found := _unit(name, ours))]
    if not named or any(unit.same_as(found) for found in named):
        return
    other, kept = (each.name.removeprefix("Δ") for each in (named[0], unit))
    case, applied = (f"unit of {header.casefold()}", other), options.applied
    findings.reading.overruled.add(case)
    if not applied or case in applied.format.overruled:
        return
    column = applied.format.columns.get(header)
    if any(name == column or names_header(name, header) for name in applied.added.units):
        problem = (
            f"a title names {other}, but profile {quote(applied.profile.name)} reads this column in {kept}"
        )
        raise Refusal(FaultCode.UNIT, problem, say_which("unit", header, other, kept))


def overrule(
    column: str,
    text: str,
    unit: str,
    place: int | str,
    options: CheckedOptions,
    findings: Findings,
    by: str = "",
) -> None:
    """Report a file's value that gives way to a given one: that of the same column, or of `by`.

    `place` is its row above the table, or its header.
    """
    row, header = (place, None) if isinstance(place, int) else (None, place)
    found, given, applied = tidy(f"{text} {unit}"), by or column, options.applied
    findings.reading.overruled.add((column, found))
    if not applied or given not in applied.added.values or (column, found) in applied.format.overruled:
        if not by:
            findings.note(overruled(column, quote(found)), [row] if row else [], header)
    elif by or not is_given(column, text, unit, options):
        kept = applied.added.values[given]
        sets = f"profile {quote(applied.profile.name)} sets {given} to {quote(kept)}"
        problem = f"{column} is given as {quote(found)}, but {sets}"
        remedy = Phrase("Say which holds with ", Want("set", column, found), " or ", Want("set", given, kept))
        findings.fault(FaultCode.CONTRADICTION, problem, remedy, row, header)


def is_given(column: str, text: str, unit: str, options: CheckedOptions) -> bool:
    """Whether a value of the file is the given one, however it is written."""
    ours, given = COLUMNS[column], options.values[column].values[0]
    for mark in ("point", "comma"):
        (value,) = read_cells([text], ours, unit=unit or ours.unit, decimal=mark, dates=options.dates).values
        if isinstance(value, float) and isinstance(given, float):
            if math.isclose(value, given, rel_tol=1e-6):
                return True
        elif str(value).casefold() == str(given).casefold():
            return True
    return False


def _unit(name: str, ours: str) -> Unit | None:
    """A lone letter in a title is more often a label, as in "Plate (C)"."""
    return usual_unit(name, ours) if len(name) > 1 or name == "J" else None
