"""Make a profile's formats from what a call has read."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from toughdb.faults import Want
from toughdb.readers.formats.grid import is_named
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.options import column_key
from toughdb.readers.profiles.formats import Format
from toughdb.readers.reading import FileReading, ReadOptions
from toughdb.readers.seen import Seen


def draft(
    readings: Iterable[FileReading], call: ReadOptions, kept_values: Collection[str]
) -> tuple[Format, ...]:
    """One format for each set of headers. `kept_values` are the columns whose given value is to be kept."""
    formats: list[Format] = []
    for reading in readings:
        for seen in (seen for seen in reading.seen if seen.kind):
            new = _format(seen, reading, call, kept_values)
            place = next((i for i, old in enumerate(formats) if old.fits(seen.headers)), None)
            if place is None:
                formats.append(new)
            else:
                formats[place] = _joined(formats[place], new)
    return tuple(formats)


def _format(seen: Seen, reading: FileReading, call: ReadOptions, kept_values: Collection[str]) -> Format:
    # What a profile added is kept too, so that saving it again with one more option loses none.
    inherited = seen.applied.added.each() if seen.applied else []
    own = [
        replace(one, name=column_key(one.name or "")) if one.option == "set" else one
        for one in call.each()
        if one.option != "set" or column_key(one.name or "") in kept_values
    ]
    kept = [one for one in (*inherited, *own) if _bears_on(one, seen, reading)]
    names = [one.name or one.value or "" for one in kept if one.option in ("map", "unit", "split_by")]
    named = {label for name in names for label in seen.named(name)}
    nameless = all(header.is_blank for header in seen.headers)
    headers = tuple(h for h in seen.headers if not h.is_blank or h in named or nameless)
    fields = tuple(label for label in seen.fields if label in named)
    options = _options(kept)
    left = {("sheet", s) for s in reading.sheets if options.sheets and not is_named(s, options.sheets)}
    overruled = reading.overruled.union(left, seen.applied.format.overruled if seen.applied else ())
    return Format(seen.kind or "", headers, options, fields, seen.columns, frozenset(overruled))


def _bears_on(one: Want, seen: Seen, reading: FileReading) -> bool:
    name = one.name or ""
    match one.option:
        case "set":
            return seen.takes(name)
        case "map":
            return bool(seen.named(name))
        case "unit":
            return bool(seen.named(name)) or (column_key(name) in COLUMNS and seen.takes(column_key(name)))
        case "split_by":
            return seen.splits_by(one.value or "")
        case "encoding":
            return reading.takes_encoding or not reading.sheets
        case "sheet":
            return seen.sheet is not None
    # Skipping rows is a verdict on one file. Kept, it would drop the rows of later ones with nobody looking.
    return one.option != "skip_faulty"


def _options(options: Iterable[Want]) -> ReadOptions:
    return ReadOptions.of(dict.fromkeys((one.option, one.name, one.value) for one in options))


def _joined(old: Format, new: Format) -> Format:
    return replace(
        old,
        options=_options([*old.options.each(), *new.options.each()]),
        fields=tuple(dict.fromkeys(old.fields + new.fields)),
        columns=new.columns | old.columns,
        overruled=old.overruled | new.overruled,
    )
