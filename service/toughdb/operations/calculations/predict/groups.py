"""Choose the group of tests to predict from, and find the one to compare with."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose
from statistics import median

from toughdb.errors import NotFoundError
from toughdb.formatting import counted, first_lines
from toughdb.mechanics.groups import (
    SIZE_TOLERANCE,
    TEMPERATURE_TOLERANCE_C,
    group_by_size,
    group_by_temperature,
)
from toughdb.mechanics.jq.cleavage.inputs import CLEAVAGE_OUTCOMES, MIN_GROUP_SIZE
from toughdb.mechanics.jq.constraint import ThesisQCurve
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.operations.calculations.choices import Size
from toughdb.presentation.rounding import rounded

# Ours: cracks this near in a/W count as equally deep.
A_OVER_W_TOLERANCE = 0.05


@dataclass(frozen=True)
class TestedGroup:
    """Tests of one size and temperature. `size_indices` are those of that size at any temperature."""

    size: Size
    temperature_c: float
    n_cleaved: int
    indices: tuple[int, ...]
    size_indices: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.size} at {rounded('temperature_c', self.temperature_c)} °C"

    def is_at(self, temperature_c: float) -> bool:
        return abs(self.temperature_c - temperature_c) <= TEMPERATURE_TOLERANCE_C


def groups_of(tests: Sequence[ToughnessTest]) -> list[TestedGroup]:
    depths = {
        i: test.a_over_w
        for i, test in enumerate(tests)
        if test.a_over_w is not None and not test.withdrawn and test.outcome != "aborted"
    }
    return [
        TestedGroup(
            Size(
                group.geometry, group.thickness_mm, group.width_mm, median(depths[i] for i in group.indices)
            ),
            group.temperature_c,
            sum(tests[i].outcome in CLEAVAGE_OUTCOMES for i in group.indices),
            group.indices,
            size.indices,
        )
        for size in group_by_size(tests, depths)
        for group in group_by_temperature(tests, size.indices)
    ]


def choose_source(
    groups: Sequence[TestedGroup],
    geometry: str | None,
    thickness_mm: float | None,
    from_c: float | None,
    to_c: float | None,
    *,
    same_size: bool,
) -> TestedGroup:
    """Of the groups that fit: one of six or more, of the most tested size, nearest to `to_c`.

    A group is its own target only where there is no other.
    """
    cleaved = [group for group in groups if group.n_cleaved]
    fitting = [
        group
        for group in cleaved
        if geometry in (None, group.size.geometry)
        and (thickness_mm is None or _alike(thickness_mm, group.size.thickness_mm))
        and (from_c is None or group.is_at(from_c))
    ]
    if not fitting:
        listed = first_lines([f"{group} ({counted(group.n_cleaved, 'result')})" for group in cleaved])
        remedy = f"Choose among: {'; '.join(listed)}." if listed else "Load some with `toughdb ingest`."
        raise NotFoundError(f"There are no such cleavage results to predict from. {remedy}")
    near_c = to_c if from_c is None else from_c
    return min(
        fitting,
        key=lambda group: (
            not ThesisQCurve().covers(group.size.geometry, group.size.a_over_w),
            group.n_cleaved < MIN_GROUP_SIZE,
            same_size and from_c is None and to_c is not None and group.is_at(to_c),
            -len(group.size_indices),
            0.0 if near_c is None else abs(group.temperature_c - near_c),
            -group.n_cleaved,
        ),
    )


def find_measured(groups: Sequence[TestedGroup], size: Size, temperature_c: float) -> TestedGroup | None:
    """The group of this size, crack depth and temperature, if one was tested."""
    fitting = [
        group
        for group in groups
        if group.is_at(temperature_c)
        and group.size.geometry == size.geometry
        and _alike(group.size.thickness_mm, size.thickness_mm)
        and _alike(group.size.width_mm, size.width_mm)
        and abs(group.size.a_over_w - size.a_over_w) <= A_OVER_W_TOLERANCE
    ]
    return min(fitting, key=lambda group: abs(group.temperature_c - temperature_c), default=None)


def _alike(first_mm: float, second_mm: float) -> bool:
    return isclose(first_mm, second_mm, rel_tol=SIZE_TOLERANCE)
