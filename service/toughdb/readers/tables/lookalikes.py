"""Which of a kind's columns an unread one looks like, by its header and by its values."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import islice

from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.column_names import match_header, resembles
from toughdb.readers.headers.header_rows import Header, Match
from toughdb.readers.kinds import Column
from toughdb.readers.values.cells import breach
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import choice_of, is_empty
from toughdb.readers.values.units import Unit, usual_unit
from toughdb.readers.vocabulary import QUALIFIERS, fold

_SAMPLE = 40
_BRACKET = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_WORD = re.compile(r"[^\W\d_]+")
_ALIKE = 0.85
_SHORTEST_NAME = 6
_TELLING_UNITS = {"lateral_expansion_mm": "mil", "loading_rate_mpa_sqrt_m_s": None}
"""Columns whose unit, or this one of their units, nothing else in their table has."""


def lookalike(header: Header, cells: Sequence[Cell], match: Match) -> Column | None:
    """The column that this one may be. Its values must be fit for that column."""
    texts = list(islice((text_of(cell) for cell in dict.fromkeys(cells) if not is_empty(cell)), _SAMPLE))
    bracket = _BRACKET.search(header.label)
    unit = header.unit or (bracket[0] if bracket else "")
    return next((c for c in _candidates(header, unit, texts, match) if _bears_out(c, unit, texts)), None)


def _candidates(header: Header, unit: str, texts: Sequence[str], match: Match) -> Iterator[Column]:
    kind, read = match.kind, match.columns
    if passed_over := match_header(header.label, kind):
        yield passed_over.column
    # "Tempering temperature" beside the test temperature is no rival to it. A second result may be.
    if column := resembles(header.label, kind):
        derived = QUALIFIERS.search(fold(header.label)) or (unit and not usual_unit(unit, column.unit or "1"))
        if column.name not in read or (column.name in kind.marks and not derived):
            yield column
    words = [fold(word) for word in _WORD.findall(_BRACKET.sub("", header.label))]
    for column in kind.columns.values():
        if column.name in read or column.less_than or not (column.unit or column.choices):
            continue
        if column.unit:
            fits = _has_telling_unit(column, unit) or _is_misspelt(words, column)
        else:
            fits = column.name != "condition" and all(
                len(text) > 1 and choice_of(text, column) for text in texts
            )
        if fits and texts:
            yield column


def _has_telling_unit(column: Column, unit: str) -> bool:
    found = usual_unit(unit, column.unit or "1") if column.name in _TELLING_UNITS else None
    return found is not None and _TELLING_UNITS[column.name] in (None, found.name)


def _is_misspelt(words: Sequence[str], column: Column) -> bool:
    """Whether the words are nearly one of the column's names, or one cut short, as "Lat. Expans." is."""
    names, whole = [name for name in column.names if len(name) >= _SHORTEST_NAME], "".join(words)
    if len(whole) < _SHORTEST_NAME - 1:
        return False
    shortened = (
        re.compile("".join(f"{re.escape(word)}[a-z]*" for word in words)) if 1 < len(words) < 4 else None
    )
    return any(shortened and shortened.fullmatch(name) for name in names) or bool(
        get_close_matches(whole, names, 1, _ALIKE)
    )


def _bears_out(column: Column, unit: str, texts: Sequence[str]) -> bool:
    if column.type != "number":
        return column.type != "choice" or any(choice_of(text, column) for text in texts)
    values = [w.point if w.point is not None else w.comma for text in texts if (w := parse_number(text))]
    known: Unit | None = usual_unit(unit, column.unit or "1") if unit else None
    possible = [v for v in values if v is not None and not (known and breach(known.convert(v), column))]
    return 2 * len(possible) > len(texts)
