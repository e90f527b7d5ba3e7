"""Row names, words among the first samples, meganewtons, and loads that may be of compression."""

import numpy as np
import pytest
from pytest import approx

from tests.readers.curves.exports import FORCE, STRAIN, TIME
from tests.readers.curves.samples import first
from toughdb.readers import ReadOptions, read_file

HEADER = "Time (s),Load (N),Strain (%)"
OPTIONS = ReadOptions(values={"material": "X", "area_mm2": "50"})


def rows(*columns):
    return [",".join(f"{value:.7g}" for value in row) for row in zip(*columns, strict=True)]


def read(*lines):
    reading = read_file("a.csv", "\n".join(lines).encode(), OPTIONS)
    assert reading.faults == []
    return first(reading.tables[0]), " ".join(map(str, reading.notes))


def test_a_first_sample_with_a_word_in_it_is_not_skipped_in_silence():
    top, *rest = rows(TIME, FORCE, 100 * STRAIN)
    assert "row 2: skipped as text among the samples" in read(HEADER, f"Start {top}", *rest)[1]


@pytest.mark.parametrize("separator", " \t;,")
def test_quoted_row_names_shift_no_column(separator):
    header = separator.join(f'"{name}"' for name in HEADER.split(","))
    body = (f'"{i}",{row}' for i, row in enumerate(rows(TIME, FORCE, 100 * STRAIN), 1))
    curve, notes = read(header, *(row.replace(",", separator) for row in body))
    assert (curve["force_n"], notes) == (approx(FORCE, rel=1e-6), "")


def test_a_force_may_be_in_meganewtons():
    curve, _ = read("Load (MN),Strain (%)", *rows(FORCE / 1e6, 100 * STRAIN))
    assert curve["force_n"] == approx(FORCE, rel=1e-6)


def test_a_compression_test_that_is_logged_positive_gets_a_note():
    strain = np.linspace(0, 0.4, 2000)
    stress = np.minimum(205_000 * strain, 800 * (0.01 - np.log1p(-strain)) ** 0.15 / (1 - strain))
    assert "compression" in read("Load (N),Strain (%)", *rows(50 * stress, 100 * strain))[1]


def test_an_extensometer_taken_off_after_the_plateau_is_no_sign_of_compression():
    strain = np.linspace(0, 0.2, 2000)
    stress = np.interp(strain, [0, 0.002, 0.015, 0.025, 0.15, 0.2], [0, 400, 400, 440, 560, 450])
    lines = rows(50 * stress, 100 * np.where(strain < 0.022, strain, np.nan))
    assert "compression" not in read("Load (N),Strain (%)", *lines)[1]
