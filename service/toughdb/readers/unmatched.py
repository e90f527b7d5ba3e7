"""Find the options of a call that took effect on none of its tables."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from toughdb.errors import Fault
from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.findings import quote
from toughdb.readers.kinds import COLUMNS, KINDS
from toughdb.readers.options import UNREAD, column_key
from toughdb.readers.reading import FileReading, ReadOptions
from toughdb.readers.seen import Seen

_LIKENESS = 0.3
"""Low, since any header of the file shows how they are spelled."""


def unmatched(
    options: ReadOptions, readings: Sequence[FileReading], file: str
) -> tuple[list[Phrase], list[Fault]]:
    """A warning for each such option; but a fault where tests that were to be parted would be pooled.

    A fault needs a place, which is `file`.
    """
    warnings: list[Phrase] = []
    faults: list[Fault] = []
    # An option may have been meant for a file that could not be looked into.
    if any(reading.faults and not reading.seen for reading in readings):
        return warnings, faults
    for one in options.each():
        if not (why := _why_idle(one, options, readings)):
            continue
        if one.option == "split_by":
            problem = Phrase(one, f" would leave the tests pooled: {why}", wants=())
            remedy = Phrase(
                "Give ", Mention("split_by"), " the header as the file spells it, or leave it out"
            )
            faults.append(Fault(file, problem, remedy, code=FaultCode.UNMATCHED_OPTION))
        else:
            warnings.append(Phrase(one, f" had no effect: {why}.", wants=()))
    return warnings, faults


def _why_idle(one: Want, options: ReadOptions, readings: Sequence[FileReading]) -> str | None:
    # In a refused file it cannot be told what the columns would have been read as, so a name is enough.
    tables = [(s, bool(r.faults)) for r in readings for s in r.seen if s.kind or r.faults]
    name, value = one.name or "", one.value or ""
    match one.option:
        case "map":
            named = [(seen, refused) for seen, refused in tables if seen.named(name)]
            column = column_key(value)
            splits = any(seen.named(name) == seen.named(by) for seen, _ in named for by in options.split_by)
            if splits or any(refused or column == UNREAD or seen.takes(column) for seen, refused in named):
                return None
            return (
                f"a table of {named[0][0].kind} has no column {column}"
                if named
                else _no_header(name, readings)
            )
        case "unit":
            if any(_takes_unit(seen, name, refused) for seen, refused in tables):
                return None
            if any(seen.named(name) for seen, _ in tables):
                return "that column is kept unread"
            return _no_header(name, readings)
        case "set" if not any(seen.takes(column_key(name)) for seen, _ in tables):
            columns = {column for seen, _ in tables for kind in seen.kinds for column in KINDS[kind].columns}
            return f"no table of the call takes that column{_nearest(name, columns)}"
        case "split_by" if not any(seen.splits_by(value) for seen, _ in tables):
            return _no_header(value, readings)
        case "decimal" if not any(seen.has_marks for seen, _ in tables):
            if not any("," in str(text) for text in options.values.values()):
                return "no number is written as text with a point or a comma"
        case "dates":
            read = {c for seen, _ in tables for c in seen.columns.values()} | set(
                map(column_key, options.values)
            )
            dated = any(COLUMNS[column].type == "date" for column in read & COLUMNS.keys())
            if not dated and all(seen.kind for seen, _ in tables):
                return f"no column is read as dates{_nearest('date', _headers(readings), 0.6)}"
        case "encoding" if not any(reading.takes_encoding for reading in readings):
            return "it serves only text files without a byte-order mark"
    return None


def _takes_unit(seen: Seen, name: str, refused: bool) -> bool:
    if any(refused or label.text in seen.columns for label in seen.named(name)):
        return True
    column = column_key(name)
    if column in seen.columns.values():
        return True
    # A curve's channel may be stored as another quantity than it is given in.
    undecided = not seen.readings or (seen.is_curve and column in KINDS["tensile_curve"].marks)
    return undecided and column in COLUMNS and seen.takes(column)


def _headers(readings: Sequence[FileReading]) -> set[str]:
    return {h.text for reading in readings for seen in reading.seen for h in (*seen.headers, *seen.fields)}


def _no_header(name: str, readings: Sequence[FileReading]) -> str:
    return f"no table that was read has that header{_nearest(name, _headers(readings))}"


def _nearest(name: str, names: Iterable[str], likeness: float = _LIKENESS) -> str:
    folded = {text.casefold(): text for text in sorted(names)}
    near = get_close_matches(name.casefold(), folded, 1, likeness)
    return f"; the nearest is {quote(folded[near[0]])}" if near else ""
