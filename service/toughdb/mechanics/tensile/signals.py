"""Noise, spikes and averages of one recorded channel."""

import numpy as np
from numpy.typing import NDArray

from toughdb.mechanics.tensile.laws import Array

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

# With fewer samples, scatter cannot be told from the shape of the curve.
_LEAST_FOR_NOISE = 30
# The upper quartile of |x[i−1] − 2x[i] + x[i+1]| for white noise of unit deviation: 1.15·√6.
_QUARTILE_PER_SD = 2.818
# Filtered or repeated samples hide their noise from their neighbours, so long records are compared further apart.
_SAMPLES_PER_LAG = 2000
_NEIGHBOURS = 5
_TOP_SDS = 4
_SPIKE_SDS = 6
_SPIKE_SHARE = 0.002
# A sharp yield point stands up to two loading steps above its neighbours' median.
_SPIKE_STEPS = 3


def first(mask: Mask) -> int | None:
    """The index of the first true value."""
    return int(mask.argmax()) if mask.any() else None


def noise(values: Array) -> float:
    """The standard deviation of the scatter about a smooth course."""
    if len(values) < _LEAST_FOR_NOISE:
        return 0.0
    lag = max(1, len(values) // _SAMPLES_PER_LAG)
    bends = np.abs(np.diff(values[::lag], 2))
    return float(np.quantile(bends, 0.75)) / _QUARTILE_PER_SD


def smoothed(values: Array, width: float) -> Array:
    """A centred moving average over at most `width` samples, which narrows towards the ends."""
    reach = int((width - 1) // 2)
    if reach < 1:
        return values
    index = np.arange(len(values))
    half = np.minimum(reach, np.minimum(index, index[::-1]))
    sums = np.concatenate(([0.0], np.cumsum(values)))
    return np.asarray((sums[index + half + 1] - sums[index - half]) / (2 * half + 1))


def samples_at_top(values: Array, scatter: float) -> int:
    """How many samples noise cannot tell from the highest. An average over more would cut the peak off."""
    return int((values >= values.max() - _TOP_SDS * scatter).sum())


def usual_step(values: Array, at: Indices) -> Array:
    """The median step just before each sample or just after it, whichever is larger."""
    steps = np.pad(np.abs(np.diff(values)), _NEIGHBOURS, mode="reflect")
    before = at[:, None] + np.arange(_NEIGHBOURS)
    return np.asarray(np.maximum(np.median(steps[before], 1), np.median(steps[before + _NEIGHBOURS], 1)))


def spikes(values: Array) -> Mask:
    """The samples that leave the course of the channel for one or two readings."""
    from scipy.ndimage import median_filter

    found = np.zeros(len(values), dtype=bool)
    if len(values) < _LEAST_FOR_NOISE:
        return found
    course = median_filter(values, _NEIGHBOURS, mode="mirror")
    excess = np.abs(values - course) - _SPIKE_SDS * noise(values)
    suspects = np.flatnonzero(excess > _SPIKE_SHARE * np.ptp(course))
    found[suspects] = excess[suspects] > _SPIKE_STEPS * usual_step(values, suspects)
    # A coarse record crosses its elastic range in a few steps, far larger than those that follow.
    size = np.abs(values[:3])
    found[:2] &= size[:2] > size[2]
    return found


def segment_means(values: Array, starts: Indices) -> Array:
    """The mean of each run of samples. `starts` rises strictly, and the last run goes to the end."""
    return np.asarray(np.add.reduceat(values, starts) / np.diff(starts, append=len(values)))


def evenly_binned(along: Array, other: Array, bins: int) -> tuple[Array, Array]:
    """Both channels averaged over equal steps of the first one's advance. Empty steps are left out.

    This takes the sampling rate, and any pause of the machine, out of the weight of a part of the curve.
    """
    advance = np.maximum.accumulate(along)
    edges = np.linspace(advance[0], advance[-1], bins, endpoint=False)
    starts = np.unique(np.searchsorted(advance, edges))
    return segment_means(along, starts), segment_means(other, starts)
