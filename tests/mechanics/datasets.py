"""The real data sets, as the mechanics functions take them."""

import csv
from dataclasses import fields

from tests.paths import A508, shared
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest

TEXT_COLUMNS = {"geometry", "outcome"}


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _build(kind, row):
    names = [field.name for field in fields(kind) if row.get(field.name)]
    return kind(**{name: row[name] if name in TEXT_COLUMNS else float(row[name]) for name in names})


def a508_specimens():
    """The 63 tests and the aborted one, by specimen name."""
    return {row["specimen"]: _build(ToughnessTest, row) for row in read_rows(A508 / "toughness.csv")}


def a508_tests(geometry=None, temperature_c=None):
    return [
        test
        for test in a508_specimens().values()
        if geometry in (None, test.geometry) and temperature_c in (None, test.temperature_c)
    ]


def a508_material():
    return MaterialProperties([_build(PropertyPoint, row) for row in read_rows(A508 / "properties.csv")])


def euro_tests(*sizes):
    """The Euro tests of the sizes "0.5T" and "2T". Each row carries its own yield strength and modulus."""
    paths = [shared(f"euro/toughness_{size}.csv") for size in sizes]
    return [_build(ToughnessTest, row) for path in paths for row in read_rows(path)]


def euro_material():
    return MaterialProperties()
