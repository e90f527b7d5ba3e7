"""Tell a neck from the other ways in which a load falls: a yield drop, serrations, relaxation and unloading."""

import numpy as np

from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.signals import first, noise, smoothed

NOISE_SDS = 4
# Shares of the maximum stress:
_EARLY_FALL = 0.1
_LAST_RISE = 0.05
_ONE_SAMPLE_FALL = 0.03
# A neck breaks while it still carries this much; unloading goes on below it.
LEAST_FRACTURE_LOAD = 0.35
# A neck takes at least these shares of the extension, and of the samples, up to the maximum.
_LEAST_STRETCH = 0.005
_LEAST_DURATION = 0.01
# A neck that starts at yield must outlast a yield drop, which only takes up what the machine gives.
_STRETCH_FROM_YIELD = 0.25
# Relaxation or unloading may follow, so the load is read before the extension quite stops.
_STILL_STRETCHING = 0.9
_SAME_STEPS = 2
_FEW_SAMPLES = 3


def falls_while_stretching(
    stress: Array, extension: Array, peak: int, least: float, *, creep: float, hardened: bool
) -> bool:
    """Whether the load falls by `least` while the specimen stretches, and has not stopped falling.

    `creep` is the most extension that relaxation can give for each MPa. A yield drop or a slower crosshead
    lowers the load once; a neck goes on. Unless the steel has `hardened`, the samples must show that clearly.
    """
    top = stress[peak]
    start = peak + int(np.flatnonzero(stress[peak:] >= top - least / 2)[-1])
    # The steel may have gone on hardening for most of the step that leaves the top.
    if len(stress) - start > 2:
        start += 1
    else:
        least = max(least, _ONE_SAMPLE_FALL * top)
    stress, stretch = stress[start:], np.maximum.accumulate(extension[start:]) - extension[start]
    before = extension[start] - extension[: peak + 1].min()
    share = _LEAST_STRETCH if hardened else _STRETCH_FROM_YIELD
    if stretch[-1] <= max(share * before, NOISE_SDS * noise(extension)):
        return False
    steps = np.diff(stretch, prepend=-stretch[-1] / 4)
    at = _STILL_STRETCHING * stretch[-1] * np.array([0.25, 0.5, 1])
    levels = np.interp(at, stretch[steps > 0], stress[steps > 0])
    fall, late = top - levels[2], levels[1] - levels[2]
    if not hardened and (late < fall / 4 or at[2] - at[1] < creep * late or steps.max() > stretch[-1] / 2):
        return False
    return bool(fall >= least and late >= least / 4 and at[1] > creep * (stress[0] - levels[1]))


def is_rounded(stress: Array, peak: int, least: float, noise_mpa: float) -> bool:
    """With the force alone: a neck starts slowly and speeds up. Unloading is steady, and relaxation slows."""
    top = stress[peak]
    falls = top - stress[peak:]
    reloaded = falls.max() - falls[-1] > _EARLY_FALL * top
    if falls[-1] < least or reloaded:
        return False
    falls = falls[: (first(falls >= _EARLY_FALL * top) or len(falls)) + 1]
    falls = falls[np.flatnonzero(falls <= min(noise_mpa, falls[-1] / 16)).max(initial=0) :]
    count = len(falls) - 1
    if count < max(_LEAST_DURATION * peak, _FEW_SAMPLES):
        return False
    reached, samples = np.maximum.accumulate(smoothed(falls, count / 5)), np.arange(count + 1)
    quarter, half = np.interp([count / 4, count / 2], samples, reached)
    # A straight fall takes 3/4 as long from an eighth of its depth to a half as it takes for the rest.
    to_eighth, to_half = np.interp([reached[-1] / 8, reached[-1] / 2], reached, samples)
    speeds_up = half < 0.45 * reached[-1] and to_half - to_eighth > 0.9 * (count - to_half)
    # Relaxation that ends in unloading speeds up too, but only after it has slowed.
    could_be_unloaded = stress[-1] < LEAST_FRACTURE_LOAD * top
    return bool(speeds_up and quarter < (0.42 if could_be_unloaded else 0.6) * half)


def last_below(stress: Array, peak: int, share: float) -> int:
    """The last sample before the peak that carries less than this share of it, else the first."""
    return int(np.flatnonzero(stress[:peak] < share * stress[peak]).max(initial=0))


def falls_by_force_steps(stress: Array, peak: int, least: float) -> bool:
    """Whether a record taken at equal steps of force, which hides a neck's shape, ends as a neck would.

    It falls further than relaxation can take it, and stops at a load at which nobody stops unloading.
    """
    top, after = stress[peak], stress[peak:]
    fall = top - after[-1]
    if fall < least or after[-1] < LEAST_FRACTURE_LOAD * top:
        return False
    rises_from = last_below(stress, peak, 1 - _LAST_RISE)
    step_up = (top - stress[rises_from]) / max(peak - rises_from, 1)
    # The median, since the load outruns the steps as the specimen tears.
    step_down = -np.median(np.diff(after))
    steady = top - after[(len(after) - 1) // 2] < 0.6 * fall
    return bool(steady and step_up / _SAME_STEPS < step_down < _SAME_STEPS * step_up)
