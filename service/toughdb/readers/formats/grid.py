"""The cells of one sheet, whatever the format they came in."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias


@dataclass(frozen=True)
class Broken:
    """A cell that should hold a value and does not, such as a spreadsheet's error."""

    text: str
    problem: str
    remedy: str


@dataclass(frozen=True)
class Formatted:
    """A number that its cell's format shows differently: 7 as "007", or 0.0005 as "0.05%"."""

    value: float
    text: str


Cell: TypeAlias = str | float | date | Broken | Formatted
"""An empty cell is the empty string."""


@dataclass
class Grid:
    """Rows of cells, which may differ in length."""

    rows: list[list[Cell]]
    numbers: Sequence[int]
    """Each row's number, as an editor or a spreadsheet shows it. A range unless a cell spans lines."""
    sheet: str | None = None
    separator: str | None = None
    """What parts the cells, in a text file."""
    decimal: str | None = None
    """The decimal mark, where the format itself shows it."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    open_ended: bool = False
    """The text stops without a line end, as one that was cut off does."""
    caution: str | None = None
    """A doubt about the sheet as a whole."""


def text_of(cell: Cell) -> str:
    """A cell as its user sees it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else cell.text


def is_named(sheet: str, names: Sequence[str]) -> bool:
    """Whether a sheet has one of these names, whatever its case and the spaces around it."""
    return _sheet_key(sheet) in map(_sheet_key, names)


def _sheet_key(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
