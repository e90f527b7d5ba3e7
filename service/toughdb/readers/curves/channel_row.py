"""Find the row that heads a curve's samples, and keep curves and other tables apart."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from toughdb.readers.curves.channels import (
    FORCE,
    LENGTH,
    RATIO,
    STRESS,
    TIME,
    Channel,
    Role,
    channel_of,
    is_own_name,
    measure_of,
    split_unit,
)
from toughdb.readers.curves.rows import Rows, TextRows, filled, filled_rows, records
from toughdb.readers.curves.words import CURVE, says, spaced, without
from toughdb.readers.findings import too_large
from toughdb.readers.formats.grid import Cell, column_letters, text_of
from toughdb.readers.headers.column_names import WEAK, match_header
from toughdb.readers.headers.header_rows import BRACKETED, Header, is_number, row_texts
from toughdb.readers.kinds import TABLE_KINDS
from toughdb.readers.limits import MAX_POINTS
from toughdb.readers.options import CheckedOptions, kept_name
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty
from toughdb.readers.values.units import is_unit

SEARCH_ROWS = 1_000
_SEARCH_CHARACTERS = 2**17
_SEPARATORS = ("\t", ";", ",", "|", "  ", " ")
_FORCE_UNIT = re.compile(r"\b(?:k?n|dan|lbf?|kips?|kgf|mpa|ksi|psi)\b")
_SYMBOLS = re.compile(r"\be\b.*\bs\b|\bs\b.*\be\b")
_ROW_NAME = re.compile(r'"\d+"[ \t,;][-\d]')
_LAYERS = 3
_LEAST_SAMPLES = 3
_LOOK_AHEAD = 20
"""Rows that are looked at to tell samples from a table of results."""
_NAME_OF_DIMENSION = {FORCE: "force", STRESS: "stress", RATIO: "strain", LENGTH: "elongation", TIME: "time"}
_LOADS = (Role.FORCE, Role.STRESS)


@dataclass(frozen=True)
class Heading:
    top: int
    """The index of the row of names."""
    start: int
    """The index of the first row under the heading."""
    headers: list[Header]
    channels: dict[int, Channel]
    """By position."""
    titles: list[str]
    """The row above the names, where it names the specimen of each column."""
    options: CheckedOptions | None = None
    """Those that it was read with, where a profile has added to the call's."""

    @property
    def is_clean(self) -> bool:
        """Whether the channels have our own names, and so mean just what those say."""
        return all(is_own_name(c.label) for c in self.channels.values() if c.role is not Role.TIME)


def find_in_text(text: str, options: CheckedOptions) -> tuple[TextRows, Heading] | None:
    """The rows of a text that holds a curve, parted by whichever separator shows one."""
    head = text[:_SEARCH_CHARACTERS]
    lines, numbers = records(head)
    likely = _likely(lines[:SEARCH_ROWS], options)
    for separator in _SEPARATORS if likely else ():
        # A single column has no separator, and only the comma is tried for it.
        rows = TextRows(lines, numbers, separator)
        if separator in head or separator == ",":
            found = (heading_at(rows, i, options) for i in likely if separator in lines[i] + ",")
            if heading := next(filter(None, found), None):
                if max(text.count("\n"), text.count("\r")) > MAX_POINTS + heading.start:
                    problem = f"there are more than {MAX_POINTS:,} points"
                    raise too_large(problem, "Export fewer samples a second")
                return (TextRows(*records(text), separator) if len(head) < len(text) else rows), heading
    return None


def find_heading(rows: Rows, options: CheckedOptions) -> Heading | None:
    searched = map(rows.row, range(min(SEARCH_ROWS, len(rows.numbers))))
    lines = [" ".join(cell for cell in row if isinstance(cell, str)) for row in searched]
    return next(filter(None, (heading_at(rows, i, options) for i in _likely(lines, options))), None)


def _likely(lines: Sequence[str], options: CheckedOptions) -> list[int]:
    """The rows that may begin a heading: a cheap test that spares most the full one."""
    if not CURVE.marks.isdisjoint(options.columns.values()):
        return list(range(len(lines)))
    found: set[int] = set()
    for index, words in enumerate(map(spaced, lines)):
        if _FORCE_UNIT.search(words):
            # The unit may be all that is known of a name in the row above.
            found.update((max(index - 1, 0), index))
        elif says(words, "force", "stress", "strain", "travel", "time") or _SYMBOLS.search(words):
            found.add(index)
    return sorted(found)


def heading_at(rows: Rows, index: int, options: CheckedOptions) -> Heading | None:
    """The heading of a curve, if one begins at this row."""
    row = rows.row(index)
    names = row_texts(row)
    if not any(names):
        return None
    if all(map(is_number, filled(row))):
        # With no names at all, only --map "unnamed A=strain" can make a curve of it.
        heading = _heading(index, index, [[""] * len(names)], [], options)
    elif index == 0 and (stand_ins := _named_by_units(names)):
        heading = _heading(index, index + 1, [stand_ins, names], [], options, labels=names)
    elif 2 * sum(map(is_number, filled(row))) >= len(filled(row)) or _is_units(names):
        return None
    else:
        layers, start = [names], index + 1
        for below, under in islice(filled_rows(rows, start, start + 2 * _LAYERS), _LAYERS):
            if any(parse_number(text) and not measure_of(text) for text in filled(under)):
                break
            if all(map(is_number, filled(under))):
                break
            layers.append(row_texts(under))
            start = below + 1
        above = row_texts(rows.row(index - 1)) if index else []
        if _has_row_names(rows, start, len(row)):
            layers, above = [["", *layer] for layer in layers], []
        heading = _heading(index, start, layers, above, options)
    return heading if heading and _heads_samples(rows, heading) else None


def _has_row_names(rows: Rows, start: int, width: int) -> bool:
    """Whether each row begins with a quoted count that has no header, as R's `write.table` writes it."""
    if not isinstance(rows, TextRows):
        return False
    body = range(start, min(start + _LOOK_AHEAD, len(rows.lines)))
    return len(body) >= _LEAST_SAMPLES and all(
        _ROW_NAME.match(rows.lines[i]) and len(rows.row(i)) == width + 1 for i in body
    )


def _named_by_units(texts: Sequence[str]) -> list[str]:
    """Names for the channels of a file that begins with their units alone, as "mm, kN" does. Else empty."""
    found = [measure.dimension if (measure := measure_of(text)) else "" for text in texts]
    if "" in found or len(set(found)) < len(found) or {LENGTH, RATIO}.isdisjoint(found):
        return []
    return [_NAME_OF_DIMENSION[dimension] for dimension in found]


def _is_units(texts: Sequence[str]) -> bool:
    # "Strain" is a unit to some machines and a name to all, so it counts for neither.
    shown = [text for text in texts if text and text.lower() != "strain"]
    if any(len(text) > 1 and says(spaced(text), "force", "stress") for text in shown):
        return False
    units = sum(bool(measure_of(text) or is_unit(text) or BRACKETED.fullmatch(text)) for text in shown)
    return 2 * units > len(shown) or (units > 0 and units == len(shown) - 1)


def _heading(
    top: int,
    start: int,
    layers: list[list[str]],
    above: list[str],
    options: CheckedOptions,
    labels: Sequence[str] = (),
) -> Heading | None:
    units = layers[1] if labels else next((layer for layer in layers[1:] if _is_units(layer)), [])
    names = [layer for layer in layers if layer is not units]
    # A row of names under this one makes this one a title.
    if any(says(split_unit(text)[0], "force", "stress") for layer in names[1:] for text in layer):
        return None
    above = above + [""] * (max(map(len, layers)) - len(above))
    if filled(above) and all(not without(without(spaced(text), "true"), "engineering") for text in above):
        # A cell merged over a stress and a strain holds its text in the first column.
        for i in range(1, len(above)):
            above[i] = above[i] or above[i - 1]
    headers, seen = [], Counter[str]()
    for i in range(max(map(len, layers))):
        parts = [layer[i] for layer in names if i < len(layer) and layer[i].strip("-=_ ")]
        if parts and _qualifies(above[i]) and not any(map(is_number, filled(above))):
            parts.insert(0, above[i])
        label = labels[i] if labels else " ".join(parts) or f"unnamed {column_letters(i)}"
        seen[label] += 1
        unit = units[i] if i < len(units) and units[i].strip("()[] ") else ""
        unique = label if seen[label] == 1 else f"{label} #{seen[label]}"
        headers.append(Header(unique, tuple(parts), unit, kept_name(label)))
    channels = {i: channel for i, header in enumerate(headers) if (channel := channel_of(header, options))}
    loads = [channel for channel in channels.values() if channel.role in _LOADS]
    if not loads or (
        len(channels) < 2
        and not (loads[0].named or is_own_name(loads[0].label) or _is_load_and_length(headers))
    ):
        return None
    heading = Heading(top, start, headers, channels, _titles(above, headers))
    for i, channel in channels.items():
        if heading.is_clean and is_own_name(name := channel.label.lower()):
            ours = None if channel.odd_unit else measure_of(CURVE.columns[name].unit or "")
            channels[i] = replace(channel, named=channel.named or name, measure=channel.measure or ours)
        elif (
            channel.role is Role.STRAIN
            and channel.says("nominal")
            and not channel.named
            and not any(load.says("nominal") for load in loads)
        ):
            channels[i] = replace(channel, role=Role.TRAVEL)
    return heading


def _is_load_and_length(headers: Sequence[Header]) -> bool:
    """Whether a load stands beside one channel of unknown name, whose unit is that of a strain or a travel."""
    measures = (measure_of(header.unit or split_unit(header.label)[1]) for header in headers)
    return len(headers) == 2 and any(measure and measure.dimension in (LENGTH, RATIO) for measure in measures)


def _qualifies(text: str) -> bool:
    """Whether a cell above a name is its first half, as "True" is above "Stress"."""
    words = spaced(text)
    return bool(words) and any(
        not without(words, meaning) for meaning in ("true", "engineering", "crosshead")
    )


def _titles(above: list[str], headers: list[Header]) -> list[str]:
    names = [text for text in above if text]
    repeated = len(names) > 1 and len(set(names)) == 1
    side_by_side = any(header.label.endswith(" #2") for header in headers)
    return above if repeated or (side_by_side and not any(map(_qualifies, names))) else []


def _is_sample(row: Sequence[Cell], heading: Heading) -> bool:
    cells = [
        row[i] for i, channel in heading.channels.items() if i < len(row) and channel.role is not Role.TIME
    ]
    return any(parse_number(text_of(cell)) for cell in cells) and not (
        0 in heading.channels and text_of(row[0]).strip()[:1].isalpha() and text_of(row[0]).lower() != "nan"
    )


def _heads_samples(rows: Rows, heading: Heading) -> bool:
    found = filled_rows(rows, heading.start, heading.start + SEARCH_ROWS)
    body = [row for _, row in islice(found, _LOOK_AHEAD)]
    least = min(len(body), 1) if heading.is_clean else _LEAST_SAMPLES
    if sum(_is_sample(row, heading) for row in body[: least + 1]) < least:
        return False
    if (rows.separator or "").startswith(" ") and body and len(body[0]) != len(heading.headers):
        return False
    return not any(
        _shows_results(header, [text_of(row[i]) for row in body if i < len(row) and not is_empty(row[i])])
        for i, header in enumerate(heading.headers)
        if i not in heading.channels and not header.kept_as
    )


def _shows_results(header: Header, cells: list[str]) -> bool:
    """Whether a column shows that each row is a test of its own, though the table has a force and a travel."""
    text = f"{header.label} ({header.unit})" if header.unit else header.label
    if marks_other_table(text):
        return True
    for kind in TABLE_KINDS:
        claim = match_header(text, kind)
        if claim is None or claim.rank >= WEAK or claim.doubtful or len(set(cells)) < 2:
            continue
        # In a long record, such a column is a running modulus or a count of the samples.
        short = len(cells) < _LOOK_AHEAD
        if claim.column.name in kind.marks and len(header.label) > 1:
            return short or claim.column.name != "modulus_gpa"
        if claim.column.name in ("material", "specimen"):
            return len(set(cells)) == len(cells) and (short or not all(map(is_number, cells)))
    return False


def marks_other_table(header: str) -> bool:
    """Whether only a table of toughness or the like has this header. A tensile specimen has an a0 too."""
    return any(
        (claim := match_header(header, kind))
        and claim.rank < WEAK
        and not claim.doubtful
        and claim.column.name in kind.marks - {"crack_length_mm", "outcome"}
        for kind in TABLE_KINDS
        if not kind.general
    )
