"""What the samples themselves show of a channel."""

import numpy as np

from toughdb.readers.curves.arrays import Floats

STEEL_SLOPE_MPA = (150e3, 260e3)
METAL_SLOPE_MPA = (60e3, 300e3)

_JUDGED = 50_000
"""Samples enough to judge a shape by."""
_ELASTIC_WINDOWS = ((0.1, 0.3), (0.2, 0.45))
"""Shares of the greatest stress. The lower suits a soft steel, and the upper a curve with a toe."""
_NECK_STRETCH = 0.01
_NECK_LOADS = (0.3, 0.98)
"""Shares of the greatest load: under the noise about the maximum, and over what is left after a break."""


def within(value: float | None, bounds: tuple[float, float]) -> bool:
    return value is not None and bounds[0] <= value <= bounds[1]


def paired(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The samples that both channels have."""
    both = np.isfinite(first) & np.isfinite(second)
    return first[both], second[both]


def extent(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.ptp(finite)) if len(finite) else 0.0


def peak(values: Floats) -> float:
    return float(np.max(values[np.isfinite(values)], initial=0))


def is_idle(values: Floats) -> bool:
    """Whether a channel is empty, constant or mere noise."""
    finite = values[np.isfinite(values)]
    if extent(finite) == 0:
        return True
    steps = np.diff(finite)
    signs = np.sign(steps[steps != 0])
    turns = np.count_nonzero(np.diff(signs))
    return bool(turns > max(5, len(signs) / 4) and steps.std() > 0.7 * finite.std())


def elastic_slope(load: Floats, stretch: Floats) -> float | None:
    """A rough slope of the first rise: enough to tell units apart, and no measure of the modulus."""
    load, stretch = paired(load, stretch)
    top = peak(load)
    if top <= 0:
        return None
    slopes = []
    for low, high in _ELASTIC_WINDOWS:
        end = int(np.argmax(load >= high * top))
        inside = np.flatnonzero(load[:end] >= low * top)
        if len(inside) < 3:
            inside = np.arange(max(end - 1, 0), end + 1)
        x, y = load[inside] - load[inside].mean(), stretch[inside] - stretch[inside].mean()
        if x @ y:
            slopes.append(float(x @ x / (x @ y)))
    return max(slopes, default=None)


def falls(load: Floats, stretch: Floats) -> bool:
    """Whether a channel runs backwards as the specimen is pulled."""
    load, stretch = paired(load, stretch)
    if len(load) < 2:
        return False
    rise = stretch[: int(np.argmax(load)) + 1] - stretch[0]
    # An extensometer that is taken off may jump to any value, so the early samples must agree.
    early = rise[: int(np.argmax(load >= 0.6 * peak(load))) + 1]
    return bool(np.median(rise) < 0 and early[-1] <= 0)


def necks(load: Floats, stretch: Floats) -> bool:
    """Whether the load falls past its maximum while the stretch goes on, as it never does in compression."""
    load, stretch = paired(load, stretch)
    if peak(load) <= 0:
        return False
    top = int(np.argmax(load))
    beyond = stretch[top:] > stretch[top] + _NECK_STRETCH * abs(stretch[top] - stretch[0])
    share = load[top:] / load[top]
    return bool(np.count_nonzero(beyond & (share > _NECK_LOADS[0]) & (share < _NECK_LOADS[1])) > 1)


def stiffens(load: Floats, stretch: Floats) -> bool:
    """Whether the load climbs ever faster up to its maximum, as it does while a compressed specimen widens."""
    top = peak(load)
    load, stretch = paired(load, stretch)
    if peak(load) <= 0:
        return False
    end = int(np.argmax(load)) + 1
    reach = np.maximum.accumulate(stretch[:end])
    # An extensometer that is taken off after a yield plateau also ends on a steepening curve.
    if load[reach.argmax()] < _NECK_LOADS[1] * top:
        return False
    first, second, third = np.interp(reach[0] + np.array([0.4, 0.7, 1]) * extent(reach), reach, load[:end])
    # An elastic line with a toe also steepens, but has not reached half its load so early.
    return bool(first > third / 2 and third - second > max(1.1 * (second - first), third / 20))


def _rounding(values: Floats) -> float:
    """The last decimal place that the values use."""
    steps = (10.0**-places for places in range(8))
    return next((s for s in steps if np.allclose(values / s, np.rint(values / s), 0, 1e-3)), 0.0)


def is_linear(first: Floats, second: Floats) -> bool:
    """Whether one channel is the other times a constant, but for an offset and rounding."""
    step = 1 + len(first) // _JUDGED
    x, y = paired(first[::step], second[::step])
    if len(x) < 3 or not extent(x) or not extent(y):
        return False
    allowed = min(5e-4 + _rounding(x) / extent(x) + _rounding(y) / extent(y), 3e-3)
    x, y = (x - x.mean()) / extent(x), (y - y.mean()) / extent(y)
    return bool(np.max(abs(y - x * (x @ y) / (x @ x))) <= allowed)


def ratio(top: Floats, bottom: Floats) -> tuple[float, float] | None:
    """The usual quotient of two loads over the upper half of the second, and its relative spread."""
    top, bottom = paired(top, bottom)
    high = bottom > peak(bottom) / 2
    if not high.any():
        return None
    low, middle, upper = np.percentile(top[high] / bottom[high], [2, 50, 98])
    return (float(middle), float((upper - low) / abs(middle))) if middle else None
