"""Rows under a table that hold no test: those that a template fills with formulas, and those beside it."""

from collections.abc import Sequence

from toughdb.readers.formats.grid import Broken, Cell, Grid, text_of
from toughdb.readers.headers.header_rows import Match
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty

_MEASURED = {
    "charpy": ("energy_j",),
    "toughness": ("jc_kj_m2", "kjc_mpa_sqrt_m"),
    "tensile_values": ("modulus_gpa", "rp02_mpa", "reh_mpa", "rel_mpa", "rm_mpa", "ag_pct"),
    "properties": ("yield_mpa", "uts_mpa", "jq_stress_mpa", "modulus_gpa", "poisson"),
    "irradiations": ("fluence_n_cm2",),
}
_FROM_NOTHING = (32, -18, 273, -273, -460, 255)
"""What converting an empty temperature between °C, °F and K gives, in whole degrees."""
_LEAST_RUN = 3


def count_filler(grid: Grid, match: Match, body: Sequence[int]) -> int:
    """How many of the last rows are a template's, waiting for tests."""
    measured = [i for i, c in match.claims.items() if c.column.name in _MEASURED.get(match.kind.name, ())]
    places = match.positions
    counts = {places.get("specimen"), None}
    same = [i for i in match.claims if i not in counts]

    def cell(row: Sequence[Cell], name: str) -> Cell:
        return row[places[name]] if places.get(name, len(row)) < len(row) else ""

    def waits(row: Sequence[Cell]) -> bool:
        unnamed = "specimen" in places and _is_vacant(cell(row, "specimen"))
        results = [row[i] for i in measured if i < len(row)]
        return (
            all(map(_is_vacant, results))
            and (unnamed or _is_vacant(cell(row, "temperature_c"), _FROM_NOTHING))
            and (unnamed or _is_vacant(cell(row, "outcome")))
        )

    if not measured or not body or not waits(last := grid.rows[body[-1]]):
        return 0
    alike = [last[i : i + 1] for i in same]
    count = 0
    for index in reversed(body):
        row = grid.rows[index]
        if [row[i : i + 1] for i in same] != alike or not waits(row):
            break
        count += 1
    # One or two such rows are more likely tests that lack their values, unless formulas have filled them.
    results = [last[i] for i in measured if i < len(last) and not is_empty(last[i])]
    computed = (
        bool(results) and "temperature_c" in places and type(cell(last, "temperature_c")) is type(results[0])
    )
    return count if count < len(body) and (count >= _LEAST_RUN or (computed and not grid.separator)) else 0


def _is_vacant(cell: Cell, noughts: Sequence[int] = ()) -> bool:
    if (
        isinstance(cell, Broken)
        or is_empty(cell)
        or (text := text_of(cell)).startswith(("#DIV", "#N", "#VAL"))
    ):
        return True
    number = parse_number(text)
    value = None if number is None or number.rest else number.value("point")
    return value is not None and (value == 0 or any(abs(value - nought) < 0.5 for nought in noughts))


def count_beside(grid: Grid, match: Match, body: Sequence[int]) -> int:
    """How many of the last rows have cells only in columns that are not read."""
    count = 0
    for index in reversed(body):
        row = grid.rows[index]
        if len(row) > len(match.headers) or any(i < len(row) and row[i] != "" for i in match.claims):
            break
        count += 1
    return count if count < len(body) else 0
