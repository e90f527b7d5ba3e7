"""Recognise by its shape a curve whose two columns have no known names, to say how it can be read."""

from itertools import pairwise

from toughdb.faults import And, Phrase, Want
from toughdb.readers.formats.grid import Cell, Grid, column_letters, text_of
from toughdb.readers.values.numbers import parse_number

_LEAST_ROWS = 20
_PROBED_ROWS = 200
_MOST_STRAIN_PCT = 100
_MOST_STRESS_MPA = 2500


def name_channels(grid: Grid) -> Phrase | None:
    """The remedy for two columns of numbers that run as a tensile curve does. None for any other grid."""
    rows = [row for row in grid.rows[:: 1 + len(grid.rows) // _PROBED_ROWS] if any(map(text_of, row))]
    if len(rows) < _LEAST_ROWS or any(text_of(cell).strip() for row in rows for cell in row[2:]):
        return None
    top, *pairs = ([_number(cell) for cell in (*row, "", "")[:2]] for row in rows)
    columns = [[value for pair in pairs if (value := pair[i]) is not None] for i in (0, 1)]
    if min(map(len, columns)) < len(pairs):
        return None
    named = top == [None, None] and len(rows[0]) > 1
    labels = [(named and text_of(rows[0][i]).strip()) or f"unnamed {column_letters(i)}" for i in (0, 1)]
    for x, y in ((0, 1), (1, 0)):
        if _is_curve(columns[x], columns[y]):
            ways = [_both(labels[x], "strain", labels[y], "stress_mpa")]
            ways += [_both(labels[x], "displacement_mm", labels[y], "force_n")]
            if max(columns[x]) > _MOST_STRAIN_PCT or max(columns[y]) > _MOST_STRESS_MPA:
                ways.reverse()
            return Phrase("If it is a tensile curve, name its channels, as with ", ways[0], ", or ", ways[1])
    return None


def _number(cell: Cell) -> float | None:
    written = parse_number(text_of(cell))
    return (
        None
        if written is None or written.rest
        else written.value("comma" if "," in text_of(cell) else "point")
    )


def _is_curve(stretch: list[float], load: list[float]) -> bool:
    """Whether one grows throughout, while the other starts low and is half way up within a quarter of it."""
    rising = sum(b >= a for a, b in pairwise(stretch)) > 0.8 * len(stretch)
    if not rising or max(load) <= 0 or load[0] > 0.9 * max(load):
        return False
    half = next(x for x, y in zip(stretch, load, strict=True) if y >= max(load) / 2)
    return half - stretch[0] < (max(stretch) - stretch[0]) / 4


def _both(stretch: str, stretch_column: str, load: str, load_column: str) -> Phrase:
    second = Want("map", load, load_column)
    first = Want("map", stretch, stretch_column, need="channels", also=(second,))
    return Phrase(first, And(), second, wants=[first])
