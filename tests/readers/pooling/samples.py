"""Synthetic tables whose tests stand in parts of six."""

from tests.readers.samples import as_text

PART = 6
_OWN = {
    "charpy": (["Temperature (°C)", "Energy (J)"], lambda i: [20 * (i % PART) - 60, 10 + 25 * (i % PART)]),
    "toughness": (
        ["specimen", "geometry", "thickness_mm", "width_mm", "a_over_w", "temperature_c", "kjc_mpa_sqrt_m"],
        lambda i: [f"S{i}", "C(T)", 25, 50, 0.5, -60, 70 + i],
    ),
    "tensile": (["specimen", "temperature_c", "rm_mpa"], lambda i: [f"S{i}", 20, 600 + i]),
}


def rows(columns, kind="charpy"):
    """`columns` gives each header one cell for each part, or a list with one for each of the part's tests."""
    headers, own = _OWN[kind]
    columns = {"Material": ["A"] * len(next(iter(columns.values())))} | columns
    cells = [
        [cell for part in parts for cell in (part if isinstance(part, list) else [part] * PART)]
        for parts in columns.values()
    ]
    return [[*columns, *headers], *([*row, *own(i)] for i, row in enumerate(zip(*cells, strict=True)))]


def table(columns, kind="charpy"):
    return as_text(rows(columns, kind), ";")
