"""Tell a reason for withdrawing from a laboratory's way of writing that there is none."""

from collections.abc import Sequence
from dataclasses import dataclass

from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.values.texts import is_empty
from toughdb.readers.vocabulary import NO_REASON, NOT_APPLICABLE


@dataclass(frozen=True)
class DoubtfulReasons:
    """The cells of a column of reasons that elsewhere would mean "no value". An export writes none such."""

    in_use: frozenset[Cell]
    withdrawn: frozenset[Cell]


def doubtful_reasons(cells: Sequence[Cell]) -> DoubtfulReasons:
    """A dash or "none" is no reason. Nor is "n/a", unless empty cells show how the column marks a row in use."""
    distinct = set(cells)
    filled = {cell for cell in distinct if text_of(cell).strip()}
    none = NO_REASON if filled != distinct else NO_REASON | NOT_APPLICABLE
    doubtful = {cell: text_of(cell).strip().lower() for cell in filled if is_empty(cell)}
    in_use = {
        cell
        for cell, text in doubtful.items()
        if text in none or not (text == "?" or any(map(str.isalpha, text)))
    }
    return DoubtfulReasons(frozenset(in_use), frozenset(doubtful.keys() - in_use))
