"""Find where a machine goes on writing the strain from its crosshead, once the extensometer is off.

The crosshead sees more of the specimen than the gauge length, so the strain suddenly runs faster. A change of
speed does that too, but then the stress keeps pace: the slope of a hardening curve has no kink.
"""

from math import hypot

import numpy as np

from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.signals import evenly_binned

# Ratios of what follows a sample to what precedes it:
_FASTER = 1.2
_FLATTER = 0.8
_STANDARD_ERRORS = 3
_MOST_SUSPECTS = 4
_BINS = 30
_LEAST_POINTS = 5
# Strains:
_TRANSIENT = 0.001
_LEAST_SPAN = 0.003


def find_handover(strain: Array, stress_mpa: Array) -> int | None:
    """The last sample that is the extensometer's, given the part of a curve that hardens."""
    advance = np.maximum.accumulate(strain)
    suspects = _speeding_up(advance)
    if not suspects:
        return None
    starts = [0, *(_settled(advance, stress_mpa, at) for at in suspects)]
    for at, earliest, start, latest in zip(
        suspects, starts, starts[1:], [*suspects[1:], len(strain)], strict=False
    ):
        if start >= latest:
            continue
        here = advance[at]
        before = slice(max(earliest, int(np.searchsorted(advance, here / 2))), at)
        after = slice(start, min(latest, int(np.searchsorted(advance, advance[start] + here))))
        left, right = (_slope_at(here, strain[part], stress_mpa[part]) for part in (before, after))
        if left is None or right is None:
            continue
        kink = left[0] - right[0]
        if 0 < right[0] < _FLATTER * left[0] and kink > _STANDARD_ERRORS * hypot(left[1], right[1]):
            return at
    return None


def _speeding_up(advance: Array) -> list[int]:
    """The samples at which the strain for each sample rises most abruptly, in order."""
    reach = max(3, len(advance) // 200)
    if len(advance) <= 4 * reach:
        return []
    gains = np.maximum(advance[reach:] - advance[:-reach], np.finfo(float).eps)
    ratios = gains[reach:] / gains[:-reach]
    found: list[int] = []
    while len(found) < _MOST_SUSPECTS and ratios[at := int(ratios.argmax())] > _FASTER:
        # Where the ratio goes on rising to the end, the record is taken by force steps.
        if at < len(ratios) - reach:
            found.append(at + reach)
        ratios[max(at - reach, 0) : at + reach + 1] = 0
    return sorted(found)


def _settled(advance: Array, stress: Array, at: int) -> int:
    """The first sample after the dip of a pause, or after the step that a new speed gives the stress."""
    near = stress[at : int(np.searchsorted(advance, 2 * advance[at]))]
    below = np.flatnonzero(near < stress[at])
    regained = advance[min(at + int(below[-1]) + 1, len(advance) - 1)] if len(below) else advance[at]
    return int(np.searchsorted(advance, 2 * regained - advance[at] + _TRANSIENT))


def _slope_at(here: float, strain: Array, stress: Array) -> tuple[float, float] | None:
    """The slope of a parabola through these samples at the strain `here`, and its standard error."""
    if len(strain) < _LEAST_POINTS or np.ptp(strain) < _LEAST_SPAN:
        return None
    strain, stress = evenly_binned(strain, stress, _BINS)
    if len(np.unique(strain)) < _LEAST_POINTS:
        return None
    terms, covariance = np.polyfit(strain - here, stress, 2, cov=True)
    return float(terms[1]), float(np.sqrt(abs(covariance[1, 1])))
