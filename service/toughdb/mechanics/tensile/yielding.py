"""The proof strength, the upper and lower yield strengths, and the end of a yield plateau."""

from dataclasses import dataclass, replace

import numpy as np

from toughdb.mechanics.tensile.curve import Curve
from toughdb.mechanics.tensile.elastic import Line
from toughdb.mechanics.tensile.laws import PROOF_STRAIN, Array
from toughdb.mechanics.tensile.signals import evenly_binned, first

_PROOF_TOLERANCE = 0.01
# A yield drop is at least this share of the stress, and this many times the noise.
_LEAST_DROP = 0.005
_NOISE_SDS = 6
# Plastic strains:
_BIN = 0.0002
_TRANSIENT = 0.001
LATEST_YIELD_POINT = 0.01
_SHORTEST_PLATEAU = 0.003
_LONGEST_PLATEAU = 0.1
# An upper yield point lies near the knee; a drop far from it is a slipping grip or serrated flow.
_NEAR_KNEE = (0.9, 1.15)
# A plateau rises by at most this share of its stress per unit strain: 1.5 % over 1 %.
_FLAT = 1.5
# One that rises faster is at most this share as steep as the hardening after it, and gains at most this much.
_RISING_SLOPE = 0.5
_RISING_GAIN = 0.05
# The last samples before the knee are sparse where they lie further apart than this share of its stress.
_SPARSE = 0.03
_LAST_STEPS = 3
# The end of the plateau is sought below chords to where the stress has risen by these shares.
_CHORD_RISES = (0.02, 0.05, 0.1)


@dataclass(frozen=True, slots=True)
class Proof:
    """The 0.2 % point; `at` is the first sample beyond it."""

    stress_mpa: float
    at: int
    certain: bool


@dataclass(frozen=True, slots=True)
class Yielding:
    """`hardens_at` is the sample of the curve that ends the plateau, where the curve gets that far.

    `sparse` says that an upper yield point may hide between the samples.
    """

    plateau: bool | None = None
    reh_mpa: float | None = None
    rel_mpa: float | None = None
    hardens_at: int | None = None
    sparse: bool = False


def find_proof(curve: Curve) -> Proof | None:
    """Where the curve crosses the elastic line moved by 0.2 % strain."""
    crossing = _crossing(curve, curve.elastic.line)
    if crossing is None:
        return None
    stress, at = crossing
    others = [other[0] for line in curve.elastic.rivals if (other := _crossing(curve, line))]
    if curve.strain[at] - curve.strain[at - 1] > PROOF_STRAIN / 2:
        others += [curve.stress_mpa[at - 1], curve.stress_mpa[at]]
    return Proof(stress, at, all(abs(other - stress) <= _PROOF_TOLERANCE * stress for other in others))


def _crossing(curve: Curve, line: Line) -> tuple[float, int] | None:
    plastic = line.excess(curve.stress_mpa, curve.strain)
    at = first((plastic >= PROOF_STRAIN) & (np.maximum.accumulate(curve.stress_mpa) >= line.to_mpa))
    if not at or plastic[at - 1] >= PROOF_STRAIN:
        return None
    around = slice(at - 1, at + 1)
    return float(np.interp(PROOF_STRAIN, plastic[around], curve.stress_mpa[around])), at


def find_yielding(curve: Curve, noise_mpa: float) -> Yielding:
    """Whether yielding is discontinuous, and its strengths if so."""
    yielding = _yielding(curve, noise_mpa)
    rise = curve.stress_mpa[: first(curve.stress_mpa >= curve.elastic.knee_mpa)][-_LAST_STEPS:]
    coarse = len(rise) < _LAST_STEPS or np.ptp(rise) > _SPARSE * (_LAST_STEPS - 1) * curve.elastic.knee_mpa
    return replace(yielding, sparse=bool(coarse and yielding.plateau))


def _yielding(curve: Curve, noise_mpa: float) -> Yielding:
    knee_mpa = curve.elastic.knee_mpa
    start = first(curve.stress_mpa >= max(_NEAR_KNEE[0] * knee_mpa, curve.elastic.line.to_mpa)) or 0
    plastic = curve.plastic_strain[start:]
    stop = first(plastic > _LONGEST_PLATEAU) or len(plastic)
    plastic, stress = plastic[:stop], curve.stress_mpa[start : start + stop]
    advance = np.maximum.accumulate(plastic)
    bins = int(min(advance[-1] - advance[0], _LONGEST_PLATEAU) / _BIN) + 1
    strain, level = evenly_binned(plastic, stress, bins)
    least = max(_LEAST_DROP * knee_mpa, _NOISE_SDS * noise_mpa)

    peak = _upper_yield(advance, stress, strain, level, least, knee_mpa)
    begins = PROOF_STRAIN if peak is None else advance[peak] + _TRANSIENT
    beyond = strain >= begins
    sampled_strain, sampled = strain[beyond], level[beyond]
    # A record taken by force steps may cross the whole plateau between two samples.
    steps = np.arange(max(begins, strain[0]), strain.max(), _BIN)
    if min(len(steps), len(sampled)) < 2:
        return Yielding()
    steps = np.append(steps, strain.max())
    known = slice(0 if peak is None else first(beyond), None)
    strain, level = steps, np.interp(steps, np.maximum.accumulate(strain)[known], level[known])
    reh_mpa = None if peak is None else float(stress[peak])
    end = _plateau_end(strain, level, least, dropped=peak is not None)
    if end is not None:
        hardens_at = start + min(int(np.searchsorted(advance, strain[end])), stop - 1)
        rel_mpa = sampled[sampled_strain <= strain[end]].min(initial=sampled[0])
        # Where one step of force crosses the plateau, the sample after it has already hardened.
        crossed = peak is None and sampled_strain[0] - strain[0] > _SHORTEST_PLATEAU
        if crossed and 0 < rel_mpa - level[0] < _SPARSE * rel_mpa:
            rel_mpa = level[0]
        return Yielding(True, reh_mpa, float(rel_mpa), hardens_at)
    # No hardening follows: the curve is smooth, or necks at once, or ends on its plateau.
    later = level[len(level) // 2 :]
    if peak is not None and later[0] - later[-1] < least:
        return Yielding(True, reh_mpa)
    ends_flat = abs(level[-1] - level[0]) < max(least, _FLAT * level[0] * (strain[-1] - strain[0]) / 3)
    undecided = strain[-1] < LATEST_YIELD_POINT or (ends_flat and np.ptp(level) < 2 * least)
    return Yielding(None if undecided else False)


def _upper_yield(
    advance: Array, stress: Array, strain: Array, level: Array, least: float, knee_mpa: float
) -> int | None:
    """The highest sample before the stress first falls and stays down while the specimen stretches."""
    highest = np.maximum.accumulate(stress)
    before = highest[np.minimum(np.searchsorted(advance, strain), len(stress) - 1)]
    for fall in np.flatnonzero(before - level >= least):
        peak = int(np.searchsorted(highest, before[fall]))
        if advance[peak] > LATEST_YIELD_POINT or stress[peak] > _NEAR_KNEE[1] * knee_mpa:
            return None
        # A pause of the machine also lets the stress fall, but it recovers as soon as straining resumes.
        following = level[fall : max(fall + 2, int(np.searchsorted(strain, strain[fall] + _TRANSIENT)))]
        if following.max() < stress[peak] and np.median(following) <= stress[peak] - least:
            return peak
    return None


def _plateau_end(strain: Array, level: Array, least: float, dropped: bool) -> int | None:
    """The corner where hardening sets in. A smooth curve never sags below its own chords."""
    lowest = int(level[: _hardened(level, least)].argmin())
    best, deepest = None, least / 2
    for rise in _CHORD_RISES:
        floor = np.minimum.accumulate(level[::-1])[::-1]
        reached = first(floor[lowest:] >= level[lowest] * (1 + rise))
        stop = lowest + (int(level[lowest:].argmax()) if reached is None else reached)
        if level[stop] - level[lowest] < least:
            continue
        # From the level of the plateau, so that the tail of the yield drop is not taken for the corner.
        chord = np.interp(strain[:stop], strain[[0, stop]], level[[lowest, stop]])
        sag = chord - level[:stop]
        corner = int(sag.argmax())
        length = strain[corner] - strain[0]
        long = length + PROOF_STRAIN >= _SHORTEST_PLATEAU
        if sag[corner] > deepest and (dropped or (long and _steepens(strain, level, corner))):
            best, deepest = corner, sag[corner]
    if best is None and dropped and level[lowest:].max() - level[lowest] >= least:
        return lowest
    return best


def _steepens(strain: Array, level: Array, corner: int) -> bool:
    """Whether the curve is nearly flat up to the corner and stays steeper after it, unlike a step in speed."""
    before = np.polyfit(strain[: corner + 1], level[: corner + 1], 1)[0]
    if before * strain[corner] > _RISING_GAIN * level[0] and before > _FLAT * level[0]:
        return False
    start = int(np.searchsorted(strain, strain[corner] + _TRANSIENT))
    after = slice(start, start + max(corner // 2, round(_SHORTEST_PLATEAU / _BIN)))
    if len(strain[after]) < 2:
        return bool(before <= _FLAT * level[0])
    return bool(before <= _RISING_SLOPE * np.polyfit(strain[after], level[after], 1)[0])


def _hardened(level: Array, least: float) -> int:
    """The number of points up to the highest one that follows a rise, which leaves out the necking."""
    gain = level - np.minimum.accumulate(level)
    return int(gain.argmax()) + 1 if gain.max() >= least else len(level)
