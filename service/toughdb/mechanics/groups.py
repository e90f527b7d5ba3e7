"""Gather tests of one specimen size, and of one temperature, whatever their order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import fsum, log

from toughdb.mechanics.specimen import ToughnessTest

SIZE_TOLERANCE = 0.05
TEMPERATURE_TOLERANCE_C = 4.0
# Keeps values that are exactly one tolerance apart together, in spite of binary rounding.
_ROUNDING = 1e-9
_AVERAGED = ("thickness_mm", "width_mm", "temperature_c")


@dataclass(frozen=True, slots=True)
class SizeGroup:
    """Tests of one geometry and size, with their mean size. `indices` point into the tests given."""

    geometry: str
    thickness_mm: float
    width_mm: float
    indices: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Group:
    """Tests of one geometry, size and temperature, with their means."""

    geometry: str
    thickness_mm: float
    width_mm: float
    temperature_c: float
    indices: tuple[int, ...]


def mean(values: Sequence[float]) -> float:
    """A mean that does not depend on order, and is exact for equal values.

    >>> mean([12.7, 12.7, 12.7])
    12.7
    """
    least, count = min(values), len(values)
    if least == max(values):
        return float(least)
    return float(least + fsum([(value - least) / count for value in values]))


def group_by_size(
    tests: Sequence[ToughnessTest], indices: Iterable[int] | None = None
) -> tuple[SizeGroup, ...]:
    """Groups of one geometry in which B, and W, span at most 5 %; sorted by geometry and size.

    `indices` picks the tests to group, by default all. Tests without a size belong to no group.
    """
    thickness, width = {}, {}
    by_geometry: dict[str, list[int]] = {}
    for i in range(len(tests)) if indices is None else sorted(set(indices)):
        b, w = tests[i].thickness_mm, tests[i].width_mm
        if b is not None and w is not None and b > 0 and w > 0:
            thickness[i], width[i] = b, w
            by_geometry.setdefault(tests[i].geometry, []).append(i)
    span = log(1 + SIZE_TOLERANCE)
    return tuple(
        SizeGroup(geometry, mean([thickness[i] for i in same]), mean([width[i] for i in same]), tuple(same))
        for geometry in sorted(by_geometry)
        for same_thickness in _cluster(by_geometry[geometry], thickness, span, log)
        for same in _cluster(same_thickness, width, span, log)
    )


def group_by_temperature(
    tests: Sequence[ToughnessTest], indices: Iterable[int] | None = None
) -> tuple[Group, ...]:
    """Each size group, split so that temperatures span at most 4 °C; coldest first within a size.

    Pass a `SizeGroup`'s `indices` for the groups of that size alone. Tests without a size or a
    temperature belong to no group.

    >>> tests = [ToughnessTest(geometry="C(T)", thickness_mm=25, width_mm=50, temperature_c=t)
    ...          for t in (-60, -101, -99)]
    >>> [(group.temperature_c, group.indices) for group in group_by_temperature(tests)]
    [(-100.0, (1, 2)), (-60.0, (0,))]
    """
    groups = []
    for size in group_by_size(tests, indices):
        temperature = {i: t for i in size.indices if (t := tests[i].temperature_c) is not None}
        for same in _cluster(list(temperature), temperature, TEMPERATURE_TOLERANCE_C):
            b, w, t = (mean([getattr(tests[i], name) for i in same]) for name in _AVERAGED)
            groups.append(Group(size.geometry, b, w, t, tuple(same)))
    return tuple(groups)


def _cluster(
    indices: list[int], values: dict[int, float], span: float, scale: Callable[[float], float] = float
) -> list[list[int]]:
    """Join neighbouring values, the closest first, as long as no cluster grows wider than `span`.

    Sweeping up from the least value instead would let one stray test cut a tight series in two.
    """
    distinct = sorted({values[i] for i in indices})
    if len(distinct) <= 1:
        return [indices] if indices else []
    x = [scale(value) for value in distinct]
    # For the position at either end of a cluster, the position at its other end.
    other_end = list(range(len(x)))
    for gap in sorted(range(len(x) - 1), key=lambda k: x[k + 1] - x[k]):
        first, last = other_end[gap], other_end[gap + 1]
        if x[last] - x[first] <= span + _ROUNDING:
            other_end[first], other_end[last] = last, first
    clusters: list[list[int]] = []
    cluster_of = {}
    last = -1
    for position, value in enumerate(distinct):
        if position > last:
            clusters.append([])
            last = other_end[position]
        cluster_of[value] = clusters[-1]
    for i in indices:
        cluster_of[values[i]].append(i)
    return clusters
