"""Tell a table from text that only has a table's words: a glossary, a change log, a form left blank."""

import re
from collections.abc import Callable, Sequence

from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.column_names import WEAK, match_header
from toughdb.readers.headers.header_rows import Match
from toughdb.readers.kinds import TABLE_KINDS
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty, tidy
from toughdb.readers.vocabulary import plain

SAMPLED_ROWS = 60
_PHRASE_WORDS = 3
_SENTENCE_WORDS = 7
_SHORTEST_LABEL = 4
"""Shorter texts are symbols, which are also the names of many materials."""
_RESTATED = re.compile(r"[(\[]\W?\d[^()\[\]]*[)\]]$")
"""The same value in another unit, as in "30 ft-lb (41 J)"."""
_ABOUT_DOCUMENTS = re.compile(
    r"\b(?:changes?|changed|revision|version|authors?|doi|journal|citation|anderung\w*|aenderung\w*|autor(?:en|es)?"
    r"|auteurs?|modifications?|alterac\w+|versao|revisao)\b"
)


def is_prose(match: Match, rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether the first rows under a heading show that it heads no values."""
    materials = match.kind.name == "materials"
    if not rows:
        labels = [header.label for header in match.headers if header.parts]
        # A term and its meaning are both headers of one column.
        explained = len(match.columns) == 1 and len(labels) > 1 and "material" not in match.columns
        return explained or (materials and all(label.endswith(":") for label in labels))
    documents = any(_ABOUT_DOCUMENTS.search(plain(match.headers[i].label)) for i in _unclaimed(match))
    numeric = [i for i, claim in match.claims.items() if claim.column.type == "number"]
    measured = [cell for i in numeric for cell in _cells(rows, i)]
    first = next((i for i, header in enumerate(match.headers) if header.parts), 0)
    if any(map(_is_value, measured)):
        # A log of corrections quotes numbers, but never a whole test.
        logs = documents and any(group != ("material",) for group in match.missing)
        return logs or (match.kind.general and _lists_columns(_cells(rows, first)))
    terms = _cells(rows, first)
    if _lists_columns(terms) or (materials and len(match.claims) == 1 and _mostly(terms, _is_label)):
        return True
    if _mostly(measured, lambda text: len(text.split()) >= _PHRASE_WORDS or _is_label(text)):
        return True
    if not materials:
        return documents and bool(match.missing)
    named = match.positions.get("material", match.positions.get("heat"))
    if named is None:
        return len(rows) > 1 or len(match.claims) > len(match.columns)
    names = _cells(rows, named)
    return documents or _mostly(
        names, lambda text: text.endswith(":") or len(text.split()) >= _SENTENCE_WORDS
    )


def _unclaimed(match: Match) -> list[int]:
    return [i for i, header in enumerate(match.headers) if header.parts and i not in match.claims]


def _cells(rows: Sequence[Sequence[Cell]], column: int) -> list[Cell]:
    return [row[column] for row in rows if column < len(row) and not is_empty(row[column])]


def _is_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    number = parse_number(cell)
    return number is not None and len(_RESTATED.sub("", number.rest).split()) < _PHRASE_WORDS


def _mostly(cells: Sequence[Cell], test: Callable[[str], bool]) -> bool:
    return bool(cells) and 2 * sum(test(tidy(text_of(cell))) for cell in cells) >= len(cells)


def _column_named(text: str) -> str | None:
    claims = (match_header(text, kind) for kind in TABLE_KINDS if len(text) >= _SHORTEST_LABEL)
    # "Heat (B)" and "Steel" are names as well as headers.
    return next((c.column.name for c in claims if c and c.rank < WEAK and not c.doubtful), None)


def _is_label(text: str) -> bool:
    return text.endswith(":") or _column_named(text) not in (None, "material", "heat", "grade")


def _lists_columns(cells: Sequence[Cell]) -> bool:
    """Whether the cells name several of our columns, as a glossary's do."""
    named = {_column_named(tidy(text_of(cell))) for cell in cells} - {None}
    return len(named) > 1 and 4 * len(named) >= len(cells)
