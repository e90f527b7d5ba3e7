"""Unread columns get few notes, and true ones."""

import pytest

from tests.readers.pooling.samples import table
from tests.readers.samples import notes, read


@pytest.mark.parametrize(
    ("header", "cell", "column"),
    [
        ("Lateral Expansoin (mm)", "0.4", "lateral_expansion_mm"),
        ("Lat. Expans. (mm)", "0.4", "lateral_expansion_mm"),
        ("Spread (mils)", "40", "lateral_expansion_mm"),
        ("Estimated shear (%)", "40", "shear_pct"),
        ("Cut", "T-L", "orientation"),
    ],
)
def test_a_column_like_a_known_one_is_named_with_its_map(header, cell, column):
    content = table({header: [cell]})
    assert f'--map "{header}={column}"' in notes(content)
    assert column in read(content, columns={header: column}).tables[0].values


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Shear measured by", "eye"),
        ("Upper shelf energy (J)", "150"),
        ("Specimen size", "10x10x55"),
        ("Tempering temperature (°C)", "650"),
        ("Shear modulus (%)", "8000"),
    ],
)
def test_a_likeness_that_the_table_does_not_bear_out_gets_no_note(header, cell):
    assert header not in notes(table({header: [cell]}))


def test_columns_with_one_reason_share_a_note():
    (note,) = [n for n in read(table({f"Valid {i}": ["y"] for i in range(12)})).notes if "Valid" in n]
    assert "and 4 more kept unread" in note


@pytest.mark.parametrize(
    ("columns", "why"),
    [
        ({"Cu (%)": ["0.10", "0.11"], "Ni (%)": ["0.6", "0.6"]}, "Cu (%) differs between rows 2 and 8"),
        ({"Cu (%)": ["0.1", "low"]}, '"low" is not a number'),
        ({"Cr (%)": ["0.1"], "Mo (%)": ["0.5"]}, "only Cu, Ni or Mn"),
    ],
)
def test_chemistry_that_is_not_loaded_says_why(columns, why):
    found = notes(table(columns))
    assert why in found and "not a column of" not in found
