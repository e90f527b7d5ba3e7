"""A synthetic tensile test, and ways to write and read it."""

import numpy as np

from tests.readers.samples import as_text, only_table

AREA, GAUGE = 20.0, 25.0
STRAIN = np.concatenate([np.linspace(0, 0.002, 20, endpoint=False), np.linspace(0.002, 0.12, 40)])
STRESS = np.minimum(200e3 * STRAIN, 400 * (np.maximum(STRAIN, 0.002) / 0.002) ** 0.1)
FORCE = STRESS * AREA
TRAVEL = 30 * STRAIN + FORCE / 40e3
TIME = np.arange(len(STRAIN)) / 10
SET = {"material": "M", "area_mm2": "20"}


def samples(*channels):
    return np.column_stack(channels).tolist()


def record(channels, above=(), separator=","):
    """A text with these channels, by header."""
    return as_text([*above, list(channels), *samples(*channels.values())], separator)


def curve(content, values=SET, **options):
    table = only_table(content, values=values, **options)
    assert table.kind == "tensile_curve"
    return first(table)


def first(table):
    return {name: column[0] for name, column in table.values.items()}


def assert_close(found, **expected):
    for name, value in expected.items():
        np.testing.assert_allclose(found[name], value, rtol=1e-6, atol=1e-9, err_msg=name)
