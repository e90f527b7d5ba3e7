"""The two estimates of the cleavage stress that compare groups of tests: extremum and matching."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from math import isclose

import numpy as np

from toughdb.mechanics.groups import mean
from toughdb.mechanics.jq.cleavage.sweep import Findings, Sweep, find_extrema, find_matches, sweep
from toughdb.mechanics.jq.model import JqModel
from toughdb.mechanics.warnings import WarningCode

# Ours. Between stresses this close the curve of Jc against σc is flat, and has nothing to read.
SAME_STRESS_TOLERANCE = 1e-3
# Ours. A range is wide when it takes up more than this share of the span searched.
WIDE_SHARE = 0.25


@dataclass(frozen=True, slots=True)
class GroupSummary:
    """What the estimates take from a group: its least, median and greatest Jc, its σ0 and its median b0."""

    temperature_c: float
    jc_kj_m2: tuple[float, float, float]
    jq_stress_mpa: float
    ligament_mm: float


@dataclass(frozen=True, slots=True)
class MethodOutcome:
    """What one method found, before it is labelled with a specimen size."""

    warnings: tuple[WarningCode, ...]
    sigma_c_mpa: float | None = None
    low_mpa: float | None = None
    high_mpa: float | None = None
    n: int = 0
    n_skipped: int = 0


def stresses_differ(first_mpa: float, second_mpa: float) -> bool:
    """Whether two values of σ0 are far enough apart for a prediction between them to depend on σc."""
    return not isclose(first_mpa, second_mpa, rel_tol=SAME_STRESS_TOLERANCE)


def compare_groups(
    groups: Sequence[GroupSummary], model: JqModel
) -> tuple[MethodOutcome, MethodOutcome] | None:
    """The extremum and matching estimates over all ordered pairs of groups; None if no two differ in σ0."""
    pairs = [(a, b) for a, b in permutations(groups, 2) if stresses_differ(a.jq_stress_mpa, b.jq_stress_mpa)]
    if not pairs:
        return None
    rows = [
        (jc, a.jq_stress_mpa, a.ligament_mm, b.jq_stress_mpa, b.ligament_mm, measured)
        for a, b in pairs
        for jc, measured in zip(a.jc_kj_m2, b.jc_kj_m2, strict=True)
    ]
    jc, stress, ligament, target_stress, target_ligament, measured = np.array(rows).T
    curves = sweep(jc, stress, ligament, target_stress, target_ligament, model=model)
    cases = (len(groups) - 1) * sum(len(group.jc_kj_m2) for group in groups)
    shared = _beyond_q_curve(groups, model)
    return (
        _extremum(find_extrema(curves, stress > target_stress), cases, shared),
        _matching(curves, find_matches(curves, measured), cases, shared),
    )


def extremum_towards(
    groups: Sequence[GroupSummary], second_stresses_mpa: Sequence[float], model: JqModel
) -> MethodOutcome:
    """The extremum estimate from groups that each have only a σ0 to predict towards (Miranda 1999, §4.10)."""
    rows = [
        (jc, group.jq_stress_mpa, group.ligament_mm, second)
        for group, second in zip(groups, second_stresses_mpa, strict=True)
        for jc in group.jc_kj_m2
    ]
    jc, stress, ligament, target_stress = np.array(rows).T
    curves = sweep(jc, stress, ligament, target_stress, ligament, model=model)
    return _extremum(find_extrema(curves, stress > target_stress), len(rows), _beyond_q_curve(groups, model))


def _beyond_q_curve(groups: Sequence[GroupSummary], model: JqModel) -> tuple[WarningCode, ...]:
    beyond = any(np.isnan(model.q(g.jc_kj_m2, g.jq_stress_mpa, g.ligament_mm)).any() for g in groups)
    return (WarningCode.JQ_BEYOND_Q_CURVE,) if beyond else ()


def _extremum(found: Findings, cases: int, warnings: tuple[WarningCode, ...]) -> MethodOutcome:
    return _summarise(found, cases, warnings, WarningCode.JQ_NO_EXTREMUM)


def _matching(curves: Sweep, found: Findings, cases: int, warnings: tuple[WarningCode, ...]) -> MethodOutcome:
    exists = np.isfinite(found.low_mpa)
    if exists.any():
        low, high = found.low_mpa[exists], found.high_mpa[exists]
        if found.split.any() or low.max() > high.min():
            warnings += (WarningCode.JQ_RANGES_DISJOINT,)
        if np.any(high - low > WIDE_SHARE * np.ptp(curves.sigma_c_mpa[exists], axis=1)):
            warnings += (WarningCode.JQ_RANGES_WIDE,)
    return _summarise(found, cases, warnings, WarningCode.JQ_NO_MATCH)


def _summarise(
    found: Findings, cases: int, warnings: tuple[WarningCode, ...], if_none: WarningCode
) -> MethodOutcome:
    """The mean of the ranges' centres, and their outermost ends."""
    exists = np.isfinite(found.low_mpa)
    low, high = found.low_mpa[exists], found.high_mpa[exists]
    if not low.size:
        return MethodOutcome((*warnings, if_none), n_skipped=cases)
    if low.size < cases:
        warnings += (WarningCode.JQ_CASES_SKIPPED,)
    if found.extrapolated.any():
        warnings += (WarningCode.JQ_FIELD_EXTRAPOLATED,)
    centre = mean((low + (high - low) / 2).tolist())
    return MethodOutcome(warnings, centre, float(low.min()), float(high.max()), low.size, cases - low.size)
