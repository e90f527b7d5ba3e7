"""The look that all plots share, and saving them."""

import io
import re
import threading
import warnings
from pathlib import Path
from typing import Literal

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.drafts import drafted
from toughdb.errors import ToughdbError

INK = "#1c2530"
MUTED = "#6b7785"
SHADE = "#e9eef3"
COLOURS = ("#0b5d8f", "#b4530a", "#2c7a4b", "#7a3f98", "#8a7400", "#a62c4b")
MARKERS = ("o", "s", "^", "D", "v", "P")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
FORMATS = ("png", "svg", "pdf")

# Matplotlib's settings and font cache are global, and the web server draws in several threads.
_RENDERING = threading.Lock()


def literal(text: str) -> str:
    """A user's text, which Matplotlib must not read as a formula nor hide from a legend."""
    printable = "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")
    return f" {printable}" if printable.startswith("_") else printable


def new_figure(columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
    width = 8.0 if columns == 1 else 5.4 * columns
    figure = Figure(figsize=(width, 5.0 if rows == 1 else 4.3 * rows), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#d9dee4", linewidth=0.5)
        axes.set_axisbelow(True)
    return figure, panels


def label(axes: Axes, title: str, x: str, y: str, legend: Literal["best", "upper left"] = "best") -> None:
    # A title wraps at spaces, so only a very long word can overrun it.
    axes.set_title(
        literal(re.sub(r"(\S{50})\S{2,}", r"\1…", title)), loc="left", fontsize=11, color=INK, wrap=True
    )
    axes.set(xlabel=x, ylabel=y)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=legend, fontsize=8.5, framealpha=0.9, edgecolor="none")


def render(figure: Figure, file_format: str) -> bytes:
    out = io.BytesIO()
    metadata = {"svg": {"Date": None, "Creator": None}}.get(file_format)
    with _RENDERING, mpl.rc_context({"svg.hashsalt": "toughdb"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(out, format=file_format, dpi=130, metadata=metadata)
    return out.getvalue()


def save(figure: Figure, path: Path) -> None:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise ToughdbError(f"Cannot save a plot as {path}. End the name in .png, .svg or .pdf.")
    with drafted(path, overwrite=True) as draft:
        draft.write_bytes(render(figure, file_format))
