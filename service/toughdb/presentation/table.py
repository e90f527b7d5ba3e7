"""The description of a table of results, which every front renders."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from toughdb.formatting import is_number
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.labels import LABELS, SHORT_LABELS, terminal_form

Record = Mapping[str, Any]
Front = Literal["page", "terminal"]
"""The report and a table's CSV download follow the page."""

_COLUMN = re.compile(r"(?:(?P<only>page|terminal):)?(?P<name>[^:?]+)(?P<optional>\?(?:page)?)?")
# What qualifies a result. The terminal has no column of warnings, as it explains them under the table.
_DOUBTS: Mapping[Front, tuple[str, ...]] = {"page": ("warnings", "stale"), "terminal": ("stale",)}
# Here a "no" is what matters, so it never counts as an empty cell.
_VERDICTS = ("homogeneous", "t0_shift_valid")


@dataclass(frozen=True)
class ResultTable:
    """What a table shows. Its rows are mappings by column, given when it is rendered.

    `columns` lists them in order, with spaces between. Each may be marked:

    - `name?` is left out where no row has anything in it, and `name?page` likewise, but not by the terminal.
    - `page:name` and `terminal:name` are shown by that front alone.
    - `doubts` stands for all that qualifies a result: its warnings, and whether it is stale.

    >>> table = ResultTable("Groups", "t0_c page:margin_c note? doubts")
    >>> table.headings([{"t0_c": -60.0, "margin_c": 9.0, "stale": True}], "terminal")
    {'t0_c': 'T0 °C', 'stale': 'stale'}
    """

    title: str
    columns: str
    note: str = ""
    view: str = ""
    """The view in `reports` that has all its rows and columns."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Labels that differ from those in `labels.toml`."""
    short_labels: Mapping[str, str] = field(default_factory=dict)
    """Likewise, for the terminal alone."""
    terminal_title: str = ""
    """Where it differs from `title`."""
    terminal_note: str = ""
    """The terminal prints this under the table, and never `note`."""

    def _marked(self, front: Front) -> Iterator[tuple[str, bool]]:
        """Each column of a front, and whether it is left out when empty."""
        for column in self.columns.split():
            if not (marks := _COLUMN.fullmatch(column)):
                raise ValueError(f"{self.title}: {column} has an unknown mark")
            if marks["only"] in (None, front):
                yield marks["name"], marks["optional"] in ("?", f"?{front}")

    def names(self, front: Front) -> list[tuple[str, bool]]:
        """Every column that a front may show, and whether it is left out when empty."""
        return [
            (name, optional or marked == "doubts")
            for marked, optional in self._marked(front)
            for name in (_DOUBTS[front] if marked == "doubts" else [marked])
        ]

    def label(self, name: str, front: Front) -> str:
        """A column's heading, with its unit."""
        label = self.labels.get(name) or LABELS[name]
        if front == "page":
            return label
        usual = None if name in self.labels else SHORT_LABELS.get(name)
        return self.short_labels.get(name) or usual or terminal_form(label)

    def headings(self, rows: Sequence[Record], front: Front) -> dict[str, str]:
        """The columns to show for these rows, each with its heading."""
        return {
            name: self.label(name, front)
            for name, optional in self.names(front)
            if not optional or any(_says_something(name, row.get(name)) for row in rows)
        }

    def warnings(self, rows: Sequence[Record], front: Front) -> list[WarningCode]:
        """The codes to explain under the table, in the order of their first rows."""
        if "doubts" not in dict(self._marked(front)):
            return []
        return [*dict.fromkeys(WarningCode(code) for row in rows for code in row.get("warnings", ()))]


def _says_something(name: str, value: Any) -> bool:
    return value is not None if name in _VERDICTS else bool(value) or is_number(value)
