"""The tensile strength, if the test got that far, and the strain at which it is reached."""

from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.tensile.curve import Curve
from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.necking import (
    LEAST_FRACTURE_LOAD,
    NOISE_SDS,
    falls_by_force_steps,
    falls_while_stretching,
    is_rounded,
    last_below,
)
from toughdb.mechanics.tensile.record import Record
from toughdb.mechanics.tensile.signals import first, samples_at_top, smoothed
from toughdb.mechanics.tensile.yielding import LATEST_YIELD_POINT, Yielding
from toughdb.mechanics.warnings import WarningCode

# Shares of the maximum stress. A neck must fall further where less else speaks for it.
_NECKING_FALL = 0.005
_FALL_WITHOUT_EXTENSION = 0.015
_FALL_FROM_YIELD = 0.05
_BEYOND_RELAXATION = 0.1
_BEYOND_YIELD_DROP = 0.15
_HARDENED = 0.03
_SMOOTH_ENOUGH = 0.0001
_TOP = 0.01
_SMOOTHING_SHARE = 0.02
# A fall is no serration once it is this many times the deepest of them.
_SERRATIONS = 1.5
# With the crosshead at rest, a machine this soft stretches the specimen as the load relaxes.
_SOFT_MACHINE_MPA = 10_000
# The share of the samples by which the strain may end before a fracture.
_JUST_BEFORE = 0.02
# The last 1 % of stress takes at least this share of the uniform strain; a stalled extensometer shows less.
_TOP_STRAIN = 0.05
# Shares of the uniform strain:
_SPARSE = 0.1
_VAGUE = 0.15


@dataclass(frozen=True, slots=True)
class Maximum:
    """`at` is the sample of the record in the middle of the flat top. Noise could move it `between` two others."""

    stress_mpa: float
    at: int
    necked: bool
    between: tuple[int, int]


def find_maximum(
    record: Record, curve: Curve | None, yielding: Yielding, warnings: set[WarningCode]
) -> Maximum | None:
    """The maximum after any plateau. None unless necking or fracture follows it. Adds to `warnings`."""
    # An upper yield point is not the tensile strength, even where it is the higher.
    start = 0 if curve is None or yielding.hardens_at is None else int(curve.index[yielding.hardens_at])
    stress, scatter = record.stress_mpa[start:], record.stress_noise_mpa
    wanted = (scatter / (_SMOOTH_ENOUGH * record.stress_mpa.max())) ** 2
    # A clean record keeps its own maximum. The top is so flat that slight noise moves it far, though.
    widest = min(_SMOOTHING_SHARE * len(stress), samples_at_top(stress, scatter))
    top = float(smoothed(stress, min(wanted, widest)).max())
    peak = start + int(stress.argmax())
    course = smoothed(stress, widest) if wanted > 1 else stress
    flat = np.flatnonzero(course == course.max())
    middle = start + int(flat[0] + flat[-1]) // 2
    # The difference of two averages scatters √2 times as much as one.
    blur = NOISE_SDS * scatter * (2 / max(widest, 1)) ** 0.5
    rivals = start + np.flatnonzero(course >= course.max() - blur)
    between = int(rivals[0]), int(rivals[-1])
    if _necks(record, curve, yielding, start, peak, warnings):
        return Maximum(top, middle, necked=True, between=between)
    if record.broke:
        warnings.add(WarningCode.TENSILE_BROKE_BEFORE_NECKING)
        return Maximum(top, peak, necked=False, between=between)
    warnings.add(WarningCode.TENSILE_INTERRUPTED)
    return None


def strain_at_maximum(curve: Curve, maximum: Maximum) -> float | None:
    """The total strain at maximum force. None if the extensometer did not follow that far."""
    if curve.index[-1] < maximum.at - (0 if maximum.necked else _JUST_BEFORE * maximum.at):
        return None
    strain = curve.total_strain
    uniform = float(np.interp(maximum.at, curve.index, strain))
    at = min(int(np.searchsorted(curve.index, maximum.at)), len(strain) - 1)
    near = first(curve.stress_mpa >= (1 - _TOP) * maximum.stress_mpa)
    if near is None or near > at:
        return None
    stalled = maximum.necked and uniform - strain[max(near - 1, 0)] < _TOP_STRAIN * uniform
    return None if stalled else uniform


def is_vague(curve: Curve, maximum: Maximum, uniform: float) -> bool:
    """Whether the samples around the maximum lie too far apart, or scatter too much, to place it."""
    at = int(np.searchsorted(curve.index, maximum.at))
    steps = np.diff(curve.strain[max(at - 1, 0) : at + 2])
    shift = np.abs(np.interp(maximum.between, curve.index, curve.total_strain) - uniform).max()
    return bool(steps.max(initial=0) > _SPARSE * uniform or shift > _VAGUE * uniform)


def _necks(
    record: Record, curve: Curve | None, yielding: Yielding, start: int, peak: int, warnings: set[WarningCode]
) -> bool:
    """Whether a neck follows the peak, by the best evidence that the record holds."""
    stress, scatter = record.stress_mpa, record.stress_noise_mpa
    top = stress[peak]
    # Until the steel has hardened, the peak may be an upper yield point or a tooth of the plateau.
    hardened = curve is not None and top > (1 + _HARDENED) * (
        stress[start] if start else max(curve.elastic.knee_mpa, yielding.reh_mpa or 0)
    )
    # Where the elastic line bends over gently, an upper yield point stands well above the knee.
    at_yield = curve is not None and not start and _is_near_yield(curve, peak)
    near_top = max(start, peak // 2, last_below(stress, peak, 1 - _BEYOND_RELAXATION))
    least = max(
        (_NECKING_FALL if hardened and not at_yield else _FALL_FROM_YIELD) * top,
        2 * NOISE_SDS * scatter,
        min(_SERRATIONS * _deepest_dip(stress[near_top : peak + 1]), _BEYOND_RELAXATION * top),
    )
    near = max(min(first(stress >= (1 - _TOP) * top) or 0, peak) - 1, 0)
    travel = record.travel_mm
    if travel is not None and travel[peak] > travel[near]:
        if falls_while_stretching(stress, travel, peak, least, creep=0, hardened=hardened):
            return True
        # Only the crosshead sees a neck wherever it forms, so only it can rule one out.
        if not record.broke:
            return False
    followed = curve is not None and curve.index[-1] >= near
    if curve is not None and travel is None and curve.index[-1] > peak:
        at = int(np.searchsorted(curve.index, peak))
        creep = 1 / _SOFT_MACHINE_MPA
        if falls_while_stretching(curve.stress_mpa, curve.strain, at, least, creep=creep, hardened=hardened):
            return True
    beyond = (_BEYOND_RELAXATION if hardened else _BEYOND_YIELD_DROP) * top
    # A plateau and the fall that ends it could pass for rounded.
    rounded_by = max(least, _FALL_WITHOUT_EXTENSION * top) if hardened or curve is None else beyond
    if is_rounded(stress, peak, rounded_by, scatter):
        return hardened or bool(stress[-1] >= LEAST_FRACTURE_LOAD * top) or curve is None
    if record.broke:
        return bool(top - stress[-1] >= beyond)
    if not followed and falls_by_force_steps(stress, peak, beyond):
        warnings.add(WarningCode.TENSILE_NECKING_ASSUMED)
        return True
    return False


def _is_near_yield(curve: Curve, peak: int) -> bool:
    if curve.index[-1] < peak:
        return False
    return bool(np.interp(peak, curve.index, curve.plastic_strain) < LATEST_YIELD_POINT)


def _deepest_dip(stress: Array) -> float:
    """The largest fall from which the load recovered, given the samples up to the peak."""
    return float((np.maximum.accumulate(stress) - stress).max())
