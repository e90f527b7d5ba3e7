"""Check the options of a reading, and put them in the form that the readers use."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import TYPE_CHECKING

from toughdb.errors import ToughdbError
from toughdb.faults import Mention, Option, Phrase, Want
from toughdb.readers.findings import quote
from toughdb.readers.kinds import COLUMNS, KINDS, Column
from toughdb.readers.reading import ReadOptions
from toughdb.readers.values.cells import ColumnValues, read_cells
from toughdb.readers.values.texts import tidy
from toughdb.readers.values.units import bare_power, column_unit, unit_names

if TYPE_CHECKING:
    from toughdb.readers.profiles.formats import Applied

UNREAD = "extra"
"""As in `--map HEADER=extra`: keep the column, and do not read it."""
FROM_SET = Phrase("from ", Mention("set"))
"""How a column is read that the user gave."""

_KEPT = re.compile(rf"\s*{UNREAD}:\s*(\S.*?)\s*", re.IGNORECASE | re.DOTALL)
_BRACKETS = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True)
class CheckedOptions:
    """Options that have been checked."""

    values: dict[str, ColumnValues]
    """Each `--set` value, as a column of one row."""
    columns: dict[str, str]
    units: dict[str, str]
    decimal: str | None
    dates: str | None
    encoding: str | None
    given: ReadOptions = field(default_factory=ReadOptions)
    applied: "Applied | None" = None
    """The profile that has added to them, for one table."""

    @property
    def sheets(self) -> tuple[str, ...]:
        return self.given.sheets

    @property
    def split_by(self) -> tuple[str, ...]:
        return self.given.split_by

    @property
    def skip_faulty(self) -> bool:
        return self.given.skip_faulty

    def value_for(self, column: Column) -> ColumnValues:
        """A `--set` value by the rules of one kind, as a flaw may have a geometry that no test has."""
        text = next(text for name, text in self.given.values.items() if _key(name) == column.name)
        return _read_value(column, str(text), self.given)

    def column_for(self, header: str, unit: str = "") -> str | None:
        """What `--map` says of a header, or the header of itself."""
        return _look_up(self.columns, header, unit) or (UNREAD if kept_name(header) else None)

    def unit_for(self, header: str, unit: str = "") -> str | None:
        """What `--unit` says of a header."""
        units, applied = self.units, self.applied
        if applied and header not in COLUMNS and not applied.has_seen(header, unit):
            units = {name: said for name, said in units.items() if name not in applied.added.units}
        return _look_up(units, header, unit)


def names_header(name: str, header: str, unit: str = "") -> bool:
    """Whether an option that gives this name speaks of this header."""
    return _look_up({tidy(name): "it"}, header, unit) is not None


def kept_name(header: str) -> str | None:
    """The NAME of a header "extra: NAME", which is never taken for one of our columns."""
    kept = _KEPT.fullmatch(header)
    return kept[1] if kept else None


def overruled(column: str, found: str) -> Phrase:
    """The note where the user's value is taken for the file's."""
    return Phrase(f"{column} is given as {found}, but ", Mention("set"), " is used")


def not_used(column: str, why: str) -> Phrase:
    """The note where the user's value is passed over."""
    return Phrase(Mention("set", column), f" was not used, as {why}")


def ask_unit(header: str, units: Iterable[str], *, or_unread: bool = False) -> Phrase:
    """The remedy for a column whose unit is not known."""
    want = Want("unit", header, choices=tuple(units))
    keep = (", or keep the column unread with ", Want("map", header, UNREAD)) if or_unread else ()
    return Phrase("Give it with ", want, f", where UNIT is one such as {', '.join(want.choices)}", *keep)


def _key(header: str) -> str:
    return tidy(header).casefold()


def column_key(name: str) -> str:
    """One of our columns, from the way that an option spells it."""
    return _key(name)


def _look_up(said: dict[str, str], header: str, unit: str) -> str | None:
    """Case counts only in a one-letter symbol, as b is not B. The unit may be left out."""
    if not said:
        return None
    for spelling in (header, f"{header} {unit}", f"{header} ({unit})", _BRACKETS.sub("", header)):
        if spelling in said:
            return said[spelling]
        for key, value in said.items():
            if _key(key) == _key(spelling) and len(_BRACKETS.sub("", key)) > 1:
                return value
    return None


def _bad_option(option: Option, name: str | None, *text: str) -> ToughdbError:
    return ToughdbError(Phrase(Mention(option, name), ": ", *text))


def _column(name: str, option: Option) -> str:
    key = _key(name)
    if key in COLUMNS:
        return key
    near = [column for column in COLUMNS if key and column.startswith(key)] or get_close_matches(key, COLUMNS)
    hint = f"Did you mean {near[0]}?" if near else "Use a name such as material, condition or temperature_c."
    raise _bad_option(option, None, f"there is no column {quote(name)}. {hint}")


def _read_value(column: Column, text: str, options: ReadOptions) -> ColumnValues:
    # On a command line "206.840" has a decimal point, whatever the files use.
    mark = "point" if "," not in text else options.decimal
    return read_cells([text], column, unit=column.unit, decimal=mark, dates=options.dates)


def _value(name: str, text: str, options: ReadOptions) -> ColumnValues:
    columns = [COLUMNS[name], *(kind.columns[name] for kind in KINDS.values() if name in kind.columns)]
    readings = [_read_value(column, text, options) for column in dict.fromkeys(columns)]
    read = next((reading for reading in readings if not reading.refusals), readings[0])
    for refusal in read.refusals.values():
        raise _bad_option("set", name, refusal.problem, ". ", refusal.remedy, ".")
    if read.values[0] is None:
        raise _bad_option("set", name, f"{quote(text)} is no value. Give one, or leave the option out.")
    if read.bounds == [">"] or (read.bounds and COLUMNS[name].bound_margin):
        raise _bad_option("set", name, f"{quote(text)} is only a bound. Give a value.")
    return read


def _check_unit(header: str, unit: str, columns: dict[str, str]) -> None:
    column = COLUMNS.get(_look_up(columns, header, "") or _key(header))
    if column is not None and column.unit is None:
        raise _bad_option("unit", header, f"{column.name} has no unit. Leave the option out.")
    possible = dict.fromkeys(c.unit for c in ([column] if column else COLUMNS.values()) if c.unit)
    if "mm/mm" in possible:
        # Some machines give the name of strain to an extensometer's reading in mm.
        possible["mm"] = None
    if not any(column_unit(unit, ours) or bare_power(unit, ours) for ours in possible):
        examples = unit_names(column.unit) if column and column.unit else ["mm", "in", "°F", "ksi", "MPa√m"]
        raise _bad_option("unit", header, f"{quote(unit)} is not a fitting unit. Try {', '.join(examples)}.")


def settle(options: ReadOptions) -> CheckedOptions:
    """The options, checked."""
    if options.decimal not in (None, "point", "comma"):
        raise _bad_option("decimal", None, f"found {quote(str(options.decimal))}. Use point or comma.")
    if options.dates not in (None, "dmy", "mdy"):
        raise _bad_option("dates", None, f"found {quote(str(options.dates))}. Use dmy or mdy.")
    if options.encoding is not None:
        try:
            "a".encode(options.encoding)
        except (LookupError, ValueError):
            raise _bad_option(
                "encoding", None, f"{quote(options.encoding)} is not known. Try utf-8, utf-16 or cp1252."
            ) from None
    columns = {
        tidy(header): UNREAD if _key(name) == UNREAD else _column(name, "map")
        for header, name in options.columns.items()
    }
    units = {tidy(header): unit for header, unit in options.units.items()}
    for header, unit in units.items():
        _check_unit(header, unit, columns)
    texts = {_column(name, "set"): str(text) for name, text in options.values.items()}
    values = {name: _value(name, text, options) for name, text in texts.items()}
    return CheckedOptions(values, columns, units, options.decimal, options.dates, options.encoding, options)


def check_options(options: ReadOptions) -> None:
    """Raise `ToughdbError` for an unknown column, unit or encoding, or a `--set` value that cannot be read."""
    settle(options)
