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
from toughdb.presentation.labels import LABELS
from toughdb.presentation.rounding import rounded

Record = Mapping[str, Any]


_VERDICTS = ("homogeneous", "t0_shift_valid")
"""Here a "no" is what matters, so it never counts as an empty cell."""
_FREE_TEXT = ("source_file", "flaw", "remark", "note", "withdrawn_reason")


@dataclass(frozen=True)
class Cell:
    text: str
    link: str | None
    number: bool
    free: bool
    """It holds a user's text, which may be of any length."""


@dataclass
class Table:
    title: str
    names: str
    """The columns, with spaces between. One that ends in ? is left out where no row has anything in it."""
    rows: Sequence[Record]
    csv: str | None = None
    """Where all the rows and columns can be had. Without it, the download holds what the table shows."""
    links: Mapping[str, Callable[[Record], str | None]] = field(default_factory=dict)
    note: str = ""
    anchor: Callable[[Record], str] | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    most: int | None = None
    """How many rows to show."""
    whole: str | None = None
    """The address of a page that shows them all."""

    @cached_property
    def columns(self) -> list[str]:
        def wanted(name: str) -> bool:
            values = (row.get(name.removesuffix("?")) for row in self.rows)
            if name.removesuffix("?") in _VERDICTS:
                return any(value is not None for value in values)
            return not name.endswith("?") or any(value or is_number(value) for value in values)

        return [name.removesuffix("?") for name in self.names.split() if wanted(name)]

    @cached_property
    def numeric(self) -> set[str]:
        return {name for name in self.columns if any(is_number(row.get(name)) for row in self.rows)}

    @cached_property
    def warnings(self) -> dict[WarningCode, int]:
        """The codes among the rows, numbered as footnotes."""
        codes = dict.fromkeys(code for row in self.rows for code in row.get("warnings", ()))
        return {WarningCode(code): n for n, code in enumerate(codes, 1)} if "warnings" in self.columns else {}

    def label(self, name: str) -> str:
        return self.labels.get(name) or LABELS[name]

    def cells(self, row: Record) -> list[Cell]:
        return [
            Cell(
                self._text(name, row.get(name)),
                self.links[name](row) if name in self.links else None,
                name in self.numeric,
                name in _FREE_TEXT,
            )
            for name in self.columns
        ]

    def _text(self, name: str, value: Any) -> str:
        if name == "warnings":
            return ", ".join(map(str, sorted(self.warnings[code] for code in value)))
        return rounded(name, value)

    def download(self) -> str:
        if self.csv:
            return self.csv
        text, columns = io.StringIO(), [name for name in self.columns if name != "action_link"]
        write_csv(text, columns, ([row.get(name) for name in columns] for row in self.rows))
        return "data:text/csv;base64," + b64encode(text.getvalue().encode("utf-8-sig")).decode()


def view_csv(view: str, **filters: object) -> str:
    """The address of a view's rows as CSV. None asks for the rows where that column is null."""
    pairs = [(f"{key}.null", "true") if value is None else (key, value) for key, value in filters.items()]
    return f"/api/v1/views/{view}?{urlencode([*pairs, ('format', 'csv')])}"
