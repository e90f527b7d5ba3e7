import numpy as np
import pytest

from toughdb.mechanics.jq.cleavage.sweep import Sweep, find_extrema, find_matches, sweep
from toughdb.mechanics.jq.model import THESIS_MODEL

STRESSES = np.linspace(1000, 2000, 11)


def curve(values):
    return Sweep(STRESSES[None], np.array([values], dtype=float), np.zeros((1, STRESSES.size), dtype=bool))


def test_case_1_of_table_a3():
    found = find_extrema(sweep([50, 150, 360, 700], 500, 25.4, 550, 25.4, one_pass=True), maximum=False)
    assert found.low_mpa == pytest.approx([1890, 1850, 1750, 1600], abs=10)


@pytest.mark.parametrize(("source", "target"), [(540, 600), (600, 540)])
def test_the_extremum_agrees_with_a_dense_search(source, target):
    stresses = np.linspace(1600, 2100, 2001)
    dense = THESIS_MODEL.jc_kj_m2(THESIS_MODEL.rwl_mm(60, stresses, source, 9.3), stresses, target, 9.3)
    expected = stresses[dense.argmax() if source > target else dense.argmin()]
    found = find_extrema(sweep(60, source, 9.3, target, 9.3), source > target)
    assert found.low_mpa == pytest.approx([expected], abs=0.5)


def test_the_first_maximum_is_taken_not_the_highest():
    assert find_extrema(curve([1, 2, 3, 2, 1, 5, 9, 5, 1, 1, 1]), True).low_mpa == pytest.approx([1200])


@pytest.mark.parametrize("values", [range(11), [1, 2, 3, 4, *[np.nan] * 4, 3, 2, 1], [5] * 11])
def test_an_end_or_a_gap_is_no_extremum(values):
    assert np.isnan(find_extrema(curve(values), True).low_mpa).all()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (STRESSES / 15, (1200, 1800, False)),
        ([100] * 11, (1000, 2000, False)),
        ([50] * 5 + [150] * 6, (1430, 1470, False)),
        ([140, 100, 60, 60, 60, 60, 60, 60, 60, 100, 140], (1050, 1950, True)),
    ],
    ids=["line", "whole span", "within one step", "two pieces"],
)
def test_the_matching_range_is_where_the_curve_lies_within_a_fifth(values, expected):
    found = find_matches(curve(values), 100)
    assert (found.low_mpa.item(), found.high_mpa.item(), found.split.item()) == pytest.approx(expected)


def test_a_curve_that_never_comes_near_has_no_range():
    assert np.isnan(find_matches(curve([121] * 5 + [np.nan] + [79] * 5), 100).low_mpa).all()
