"""Where an option goes against what a file shows.

A user who gives an option has that file before them. A profile has not: it may go against a later file
only in the same way as it did when it was saved.
"""

import math

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, quote
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.options import CheckedOptions, overruled
from toughdb.readers.values.cells import read_cells
from toughdb.readers.values.texts import tidy


def may_group_digits(options: CheckedOptions, findings: Findings) -> bool:
    """Whether the given decimal mark may make 1250 of "1,250", where nothing in the table bears it out."""
    case, applied = ("decimal", options.decimal or ""), options.applied
    findings.reading.overruled.add(case)
    return not (applied and applied.added.decimal) or case in applied.format.overruled


def overrule(
    column: str, text: str, unit: str, row: int, options: CheckedOptions, findings: Findings, by: str = ""
) -> None:
    """Report a value above a table that gives way to a given one: that of the same column, or of `by`."""
    found, given, applied = tidy(f"{text} {unit}"), by or column, options.applied
    findings.reading.overruled.add((column, found))
    if not applied or given not in applied.added.values or (column, found) in applied.format.overruled:
        if not by:
            findings.note(overruled(column, quote(found)), [row])
    elif by or not is_given(column, text, unit, options):
        kept = applied.added.values[given]
        sets = f"profile {quote(applied.profile.name)} sets {given} to {quote(kept)}"
        problem = f"{column} is given as {quote(found)}, but {sets}"
        remedy = Phrase("Say which holds with ", Want("set", column, found), " or ", Want("set", given, kept))
        findings.fault(FaultCode.CONTRADICTION, problem, remedy, row)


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
