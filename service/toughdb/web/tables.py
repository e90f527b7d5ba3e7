"""Rows as the pages and the report show them."""

import io
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from toughdb.formatting import is_number, write_csv
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record, ResultTable
from toughdb.web.figures import Picture

_FREE_TEXT = ("source_file", "file_name", "flaw", "remark", "note", "withdrawn_reason")


@dataclass(frozen=True)
class Cell:
    """One rounded value, and how to set it."""

    text: str
    link: str | None
    number: bool
    free: bool
    """It holds a user's text, which may be of any length."""


@dataclass(frozen=True)
class PageTable:
    """A described table with its rows, and the addresses that it leads to."""

    described: ResultTable
    rows: Sequence[Record]
    filters: Mapping[str, object] | None = None
    """They find these rows in the table's view. Without them, the download holds what the table shows."""
    links: Mapping[str, Callable[[Record], str | None]] = field(default_factory=dict)
    anchor: Callable[[Record], str] | None = None
    most: int | None = None
    """How many rows to show."""
    whole: str | None = None
    """The address of a page that shows them all."""
    pictures: Sequence[Picture] = ()
    """A page shows them under the table. The report embeds its own."""

    @cached_property
    def headings(self) -> dict[str, str]:
        """The columns shown, each with its heading."""
        return self.described.headings(self.rows, "page")

    @cached_property
    def numeric(self) -> set[str]:
        """The columns that hold numbers."""
        return {name for name in self.headings if any(is_number(row.get(name)) for row in self.rows)}

    @cached_property
    def warnings(self) -> dict[WarningCode, int]:
        """The codes among the rows, numbered as footnotes."""
        return {code: n for n, code in enumerate(self.described.warnings(self.rows, "page"), 1)}

    def cells(self, row: Record) -> list[Cell]:
        """A row as it is shown."""
        return [
            Cell(
                self._text(name, row.get(name)),
                self.links[name](row) if name in self.links else None,
                name in self.numeric,
                name in _FREE_TEXT,
            )
            for name in self.headings
        ]

    def _text(self, name: str, value: Any) -> str:
        if name == "warnings":
            return ", ".join(map(str, sorted(self.warnings[code] for code in value)))
        return rounded(name, value)

    def download(self) -> str:
        """The address of the rows as CSV. A filter of None asks for the rows where that column is null."""
        if self.filters and self.described.view:
            pairs = [(f"{k}.null", "true") if v is None else (k, v) for k, v in self.filters.items()]
            return f"/api/v1/views/{self.described.view}?{urlencode([*pairs, ('format', 'csv')])}"
        text, columns = io.StringIO(), [name for name in self.headings if name != "action_link"]
        write_csv(text, columns, ([row.get(name) for name in columns] for row in self.rows))
        return "data:text/csv;base64," + b64encode(text.getvalue().encode("utf-8-sig")).decode()
