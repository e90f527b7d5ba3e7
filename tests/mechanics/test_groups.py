from hypothesis import given
from hypothesis import strategies as st

from tests.mechanics.builders import compact
from toughdb.mechanics.groups import group_by_size, group_by_temperature


def members(groups):
    return [group.indices for group in groups]


def test_sizes_within_five_per_cent_go_together():
    tests = [compact(thickness_mm=b) for b in (10, 10.5, 11.2)]
    tests += [compact(thickness_mm=10, width_mm=20), compact(geometry="SE(B)"), compact(width_mm=None)]
    groups = group_by_size(tests)
    assert members(groups) == [(3,), (0, 1), (2,), (4,)]
    assert groups[1].thickness_mm == 10.25


def test_a_stray_test_does_not_split_a_series():
    tests = [compact(temperature_c=t) for t in (-104.5, -101, -100, -99)]
    assert members(group_by_temperature(tests)) == [(0,), (1, 2, 3)]


def test_four_degrees_apart_is_one_group():
    assert members(group_by_temperature([compact(temperature_c=t) for t in (-64.4, -60.4)])) == [(0, 1)]


@given(st.lists(st.floats(-30, 0), max_size=20))
def test_groups_are_narrow_and_hold_every_test_once(temperatures):
    groups = members(group_by_temperature([compact(temperature_c=t) for t in temperatures]))
    assert sorted(i for group in groups for i in group) == list(range(len(temperatures)))
    values = [[temperatures[i] for i in group] for group in groups]
    assert all(max(group) - min(group) < 4 + 1e-6 for group in values)
    assert all(max(values[i + 1]) - min(values[i]) > 4 for i in range(len(values) - 1))
