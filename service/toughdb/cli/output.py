"""Writing to the terminal. Results go to stdout; progress and warnings go to stderr."""

import io
import json
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from toughdb.formatting import first_lines, is_number, jsonable, plain, write_csv
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from toughdb.presentation.table import Record, ResultTable

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WIDEST_PROSE = 110


class Format(StrEnum):
    """How rows can be printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class ResultFormat(StrEnum):
    """How a result that is more than rows can be printed."""

    TABLE = "table"
    JSON = "json"


AsFormat = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
AsResultFormat = Annotated[ResultFormat, typer.Option("--format", help="How to print the result.")]


def _harmless(text: str) -> str:
    """Stored text must not be able to move the cursor or rewrite the screen."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def print_out(text: str = "") -> None:
    """A line on stdout, without control characters."""
    print(_harmless(text))


def print_err(text: str) -> None:
    """A line on stderr, after all that went to stdout."""
    sys.stdout.flush()
    print(_harmless(text), file=sys.stderr)


def heading(text: str) -> None:
    """A bold line."""
    typer.secho(_harmless(text), bold=True)


def prose(text: str, indent: str = "", hang: str = "") -> None:
    """A paragraph, wrapped to the terminal. `hang` further indents the lines after the first."""
    width = min(shutil.get_terminal_size((_WIDEST_PROSE, 24)).columns, _WIDEST_PROSE)
    print_out(
        textwrap.fill(
            text, width, initial_indent=indent, subsequent_indent=indent + hang, break_on_hyphens=False
        )
    )


def warn(warnings: Sequence[str]) -> None:
    """The first hundred warnings, on stderr."""
    for warning in first_lines(warnings, 100):
        print_err(f"Warning: {warning}")


def explain(codes: Iterable[str]) -> None:
    """The sentence behind each warning code."""
    from toughdb.mechanics.warnings import WarningCode

    for code in dict.fromkeys(codes):
        prose(f"! {code}: {WarningCode(code).sentence}", "  ", "  ")


def print_json(value: Any) -> None:
    """A value as indented JSON, with every control character escaped."""
    text = json.dumps(jsonable(value), ensure_ascii=False, indent=2)
    print(_CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text))


def _aligned(headers: Sequence[str], cells: Sequence[Sequence[str]], numeric: Sequence[bool]) -> list[str]:
    rows = [[" ".join(cell.splitlines()).expandtabs(1) for cell in row] for row in (headers, *cells)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["─" * width for width in widths])
    pads = [str.rjust if right else str.ljust for right in numeric]
    return [
        "  ".join(pad(c, w) for pad, c, w in zip(pads, row, widths, strict=True)).rstrip() for row in rows
    ]


def print_result(
    table: "ResultTable", rows: Sequence["Record"], *, titled: bool = True, indent: str = "  "
) -> None:
    """A table's title, its rounded rows, its note, and the sentence behind each of its warnings."""
    if titled:
        heading(table.terminal_title or table.title)
    headings = table.headings(rows, "terminal")
    cells = [[rounded(name, row[name]) for name in headings] for row in rows]
    numeric = [any(is_number(row[name]) for row in rows) for name in headings]
    for line in _aligned(list(headings.values()), cells, numeric):
        print_out(indent + line)
    if table.terminal_note:
        prose(table.terminal_note, indent)
    explain(table.warnings(rows, "terminal"))


def print_rows(columns: Sequence[str], rows: Sequence[Sequence[Any]], style: Format) -> None:
    """A query's rows under their column names. A table too wide for the terminal becomes a block per row."""
    if style is Format.CSV and sys.stdout.isatty():
        write_csv(text := io.StringIO(), columns, rows)
        print_out(text.getvalue().replace("\r\n", "\n").removesuffix("\n"))
    elif style is Format.CSV:
        write_csv(sys.stdout, columns, rows)
    elif style is Format.JSON:
        # Two columns of a query may share a name; two keys of an object may not.
        keys = [f"{name}_{i + 1}" if name in columns[:i] else name for i, name in enumerate(columns)]
        print_json([dict(zip(keys, row, strict=True)) for row in rows])
    else:
        cells = [[f"{v:.6g}" if isinstance(v, float) else plain(v) for v in row] for row in rows]
        lines = _aligned(
            columns, cells, [any(is_number(row[i]) for row in rows) for i in range(len(columns))]
        )
        if rows and sys.stdout.isatty() and len(lines[1]) > shutil.get_terminal_size().columns:
            width = max(map(len, columns))
            blocks = [
                [*(f"{n:{width}}  {c}" for n, c in zip(columns, row, strict=True)), ""] for row in cells
            ]
            lines = [line for block in blocks for line in block][:-1]
        print_out("\n".join(lines))


def save_plot(figure: "Figure", path: Path) -> None:
    """Write a figure, and say so on stderr."""
    from toughdb.plots.canvas import save

    save(figure, path)
    print_err(f"Saved {path}")
