"""Find where an extensometer stops following the specimen."""

import numpy as np

from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.signals import first, noise, usual_step

# Elastic recovery may exceed that of the first loading by this factor before it counts as a reset.
_RECOVERY_FACTOR = 3
_NOISE_SDS = 10
_JUMP_STEPS = 20
# A stall is judged over a rise of at least this share of the highest stress.
_STALL_RISE = 0.02
# A Lüders band can cross the gauge between two samples. In units of the elastic strain at maximum stress:
_BURST_STARTS_BELOW = 3
_BURST_AT_MOST = 15


def while_attached(stress: Array, strain: Array, travel: Array | None) -> Array:
    """The strain, with NaN from where it resets, jumps, stalls or freezes. No rule depends on its unit."""
    known = np.flatnonzero(np.isfinite(strain))
    load, stretch = stress[known], strain[known]
    top = load.max()
    low, high = (first(load >= load[0] + share * (top - load[0])) or 0 for share in (0.1, 0.4))
    if load[high] <= load[low] or stretch[high] <= stretch[low]:
        return strain
    compliance = (stretch[high] - stretch[low]) / (load[high] - load[low])
    scatter = noise(stretch)
    elastic = compliance * top
    least = max(elastic / 4, _NOISE_SDS * scatter)
    faults = (
        _reset(load, stretch, compliance, least, high),
        _jump(stretch, None if travel is None else travel[known], elastic, least, high),
        _stall(load, stretch, compliance, elastic),
    )
    stretch = stretch[: min((fault for fault in faults if fault is not None), default=len(known))]
    # A frozen channel has come to its last value early; a running one gets there at the end.
    arrived = first(stretch >= stretch.max() - _NOISE_SDS * scatter) or 0
    # Final unloading stays, as it shows that the test was interrupted.
    recovers = stretch[-1] < stretch.max() - least
    end = len(stretch) - 1 if recovers else arrived
    return np.where(np.arange(len(strain)) <= known[end], strain, np.nan)


def _reset(load: Array, stretch: Array, compliance: float, least: float, start: int) -> int | None:
    """The first sample after the furthest one before the strain falls by more than unloading explains."""
    furthest = np.maximum.accumulate(stretch)
    at = np.maximum.accumulate(np.where(stretch >= furthest, np.arange(len(stretch)), 0))
    allowed = _RECOVERY_FACTOR * compliance * np.maximum(load[at] - load, 0) + least
    fault = first((furthest - stretch > allowed) & (at >= start))
    return None if fault is None else int(at[fault]) + 1


def _stall(load: Array, stretch: Array, compliance: float, elastic: float) -> int | None:
    """The sample after yield from which the strain grows less than elastically, which no specimen does."""
    furthest, rise = np.maximum.accumulate(stretch), load.max() - np.maximum.accumulate(load)
    yielded = furthest - stretch[0] > _BURST_STARTS_BELOW * elastic
    return first(yielded & (rise > _STALL_RISE * load.max()) & (furthest[-1] - furthest < compliance * rise))


def _jump(stretch: Array, travel: Array | None, elastic: float, least: float, start: int) -> int | None:
    """The first sample after a forward leap that neither yielding nor a gap in the record explains."""
    steps = np.diff(stretch)
    burst = (stretch[:-1] - stretch[0] < _BURST_STARTS_BELOW * elastic) & (steps < _BURST_AT_MOST * elastic)
    at = np.flatnonzero((steps > least) & ~burst)
    at = at[at >= start]
    at = at[steps[at] > _JUMP_STEPS * usual_step(stretch, at)]
    if travel is not None:
        at = at[np.diff(travel)[at] <= _JUMP_STEPS / 2 * usual_step(travel, at)]
    return int(at[0]) + 1 if len(at) else None
