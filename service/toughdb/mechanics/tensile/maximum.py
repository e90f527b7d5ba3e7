"""The tensile strength, if the test got that far, and the strain at which it is reached."""

from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.tensile.curve import Curve
from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.record import Record
from toughdb.mechanics.tensile.signals import evenly_binned, first, smoothed

# Shares of the maximum stress:
_NECKING_FALL = 0.005
_FALL_FROM_YIELD = 0.15
_FALL_WITHOUT_EXTENSION = 0.05
_SMOOTH_ENOUGH = 0.0001
_TOP = 0.01
_NOISE_SDS = 4
_SMOOTHING_SHARE = 0.02
# Necking takes at least this share of the extension up to the maximum; relaxation takes none.
_NECKING_EXTENSION = 0.02
# The last 1 % of stress takes at least this share of the uniform strain; a stalled extensometer shows less.
_TOP_STRAIN = 0.05
# A maximum before this multiple of the extension at 90 % of it may be an upper yield point.
_STILL_YIELDING = 2.0
_BINS = 12


@dataclass(frozen=True, slots=True)
class Maximum:
    """`at` is the sample of the record in the middle of the flat top."""

    stress_mpa: float
    at: int
    necked: bool


def find_maximum(record: Record, start: int) -> Maximum | None:
    """The maximum from sample `start` on. None unless necking or fracture follows it."""
    stress = record.stress_mpa[start:]
    wanted = (record.stress_noise_mpa / (_SMOOTH_ENOUGH * record.stress_mpa.max())) ** 2
    # A clean record keeps its own maximum. The top is so flat that slight noise moves it far, though.
    widest = _SMOOTHING_SHARE * len(stress)
    top = float(smoothed(stress, min(wanted, widest)).max())
    peak = start + int(stress.argmax())
    course = smoothed(stress, widest) if wanted > 1 else stress
    flat = np.flatnonzero(course == course.max())
    middle = start + int(flat[0] + flat[-1]) // 2
    if _necks(record, middle, top):
        return Maximum(top, middle, necked=True)
    return Maximum(top, peak, necked=False) if record.broke else None


def strain_at_maximum(curve: Curve, maximum: Maximum) -> float | None:
    """The total strain at maximum force. None if the extensometer did not follow that far."""
    if curve.index[-1] < maximum.at - (0 if maximum.necked else _NECKING_EXTENSION * maximum.at):
        return None
    strain = curve.total_strain
    uniform = float(np.interp(maximum.at, curve.index, strain))
    at = min(int(np.searchsorted(curve.index, maximum.at)), len(strain) - 1)
    near = first(curve.stress_mpa >= (1 - _TOP) * maximum.stress_mpa)
    if near is None or near > at:
        return None
    stalled = maximum.necked and uniform - strain[max(near - 1, 0)] < _TOP_STRAIN * uniform
    return None if stalled else uniform


def _necks(record: Record, peak: int, top: float) -> bool:
    """Whether the load keeps falling after the peak while the specimen keeps stretching."""
    stress = record.stress_mpa
    least = max(_NECKING_FALL * top, _NOISE_SDS * record.stress_noise_mpa)
    extension = _extension(record, peak)
    if extension is None:
        return _rounded(stress, peak, top)
    known = np.isfinite(extension)
    known[:peak] = False
    gone = extension[known] - np.nanmin(extension[: peak + 1])
    if gone.max() - gone[0] <= _NECKING_EXTENSION * gone[0]:
        return False
    _, level = evenly_binned(gone, stress[known], _BINS)
    if len(level) < 2:
        return False
    knee = first(stress >= 0.9 * top) or 0
    if gone[0] < _STILL_YIELDING * (np.nanmax(extension[: knee + 1]) - np.nanmin(extension[: peak + 1])):
        least_fall = _FALL_FROM_YIELD * top
    else:
        least_fall = least
    return bool(top - level[-1] >= least_fall and level[(len(level) - 1) // 2] - level[-1] >= least / 2)


def _extension(record: Record, peak: int) -> Array | None:
    """A channel that was running from the start to beyond the peak, or to the end of the record."""
    if record.travel_mm is not None:
        return record.travel_mm
    if record.strain is None or np.isnan(record.strain[0]):
        return None
    last = int(np.flatnonzero(np.isfinite(record.strain))[-1])
    fallen = record.stress_mpa[last] < (1 - _FALL_WITHOUT_EXTENSION) * record.stress_mpa[peak]
    to_the_end = last >= (1 - _TOP) * (len(record.strain) - 1)
    return record.strain if last >= peak and (fallen or to_the_end) else None


def _rounded(stress: Array, peak: int, top: float) -> bool:
    """With the force alone: necking starts slowly and speeds up, unlike unloading or relaxation."""
    after = stress[peak:]
    fall = top - after[-1]
    if fall < _FALL_WITHOUT_EXTENSION * top or len(after) <= _NECKING_EXTENSION * peak:
        return False
    quarter, half = top - after[len(after) // 4], top - after[len(after) // 2]
    return bool(half < 0.4 * fall and quarter < 0.6 * half)
