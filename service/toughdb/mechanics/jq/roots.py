"""The smallest root of many equations at once.

A general solver returns any root in its bracket. The J–Q equation has two or none near the end of the
transition, and only the first is a fracture, so the bracket is found by walking up from the lowest load.
"""

from collections.abc import Callable

import numpy as np

from toughdb.mechanics.jq.field import Floats

Family = Callable[[Floats, Floats], Floats]

SCAN_NODES = 33
# Each zoom narrows the search for a peak sixteenfold.
ZOOMS = 5
BISECTIONS = 20
RESIDUAL_TOLERANCE = 1e-6
# Keeps the scan's arrays within the processor's cache.
CHUNK = 2048


def first_crossing(curve: Family, parameters: Floats, levels: Floats, low: float, high: float) -> Floats:
    """For each parameter p and positive level, the smallest u in [low, high] with curve(u, p) = level.

    The curve must start below the level, and may be NaN where it is undefined. NaN marks no root.

    >>> hill = lambda u, p: u * (p - u)
    >>> first_crossing(hill, np.array([4.0, 3.0]), np.array([3.0, 3.0]), 0.1, 4.0).round(9).tolist()
    [1.0, nan]
    """
    roots = np.full(levels.shape, np.nan)
    for start in range(0, levels.size, CHUNK):
        part = slice(start, start + CHUNK)
        below, above = _bracket(curve, parameters[part], levels[part], low, high)
        found = np.isfinite(below)
        roots[part][found] = _narrow(
            curve, parameters[part][found], levels[part][found], below[found], above[found]
        )
    return roots


def _bracket(
    curve: Family, parameters: Floats, levels: Floats, low: float, high: float
) -> tuple[Floats, Floats]:
    """The nodes on either side of each first crossing, or NaN."""
    below, above = np.full((2, levels.size), np.nan)
    pending = np.arange(levels.size)
    nodes = np.geomspace(low, high, SCAN_NODES)
    for _ in range(1 + ZOOMS):
        values = np.fmax(curve(nodes, parameters[pending, None]), -np.inf)
        nodes = np.broadcast_to(nodes, values.shape)
        reached = values >= levels[pending, None]
        crossed = reached.any(axis=1)
        first = reached[crossed].argmax(axis=1)
        below[pending[crossed]] = nodes[crossed, np.maximum(first - 1, 0)]
        above[pending[crossed]] = nodes[crossed, first]
        pending = pending[~crossed]
        if not pending.size:
            break
        # The curve may top the level between two nodes, so look closer round the highest one.
        peak = values[~crossed].argmax(axis=1)
        left = nodes[~crossed, np.maximum(peak - 1, 0)]
        right = nodes[~crossed, np.minimum(peak + 1, SCAN_NODES - 1)]
        nodes = np.linspace(left, right, SCAN_NODES, axis=1)
    return below, above


def _narrow(curve: Family, parameters: Floats, levels: Floats, below: Floats, above: Floats) -> Floats:
    """Bisect, finish with one secant step, and reject a bracket that held a jump instead of a root."""
    for _ in range(BISECTIONS):
        middle = (below + above) / 2
        reached = curve(middle, parameters) >= levels
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    start, end = curve(below, parameters), curve(above, parameters)
    share = np.divide(levels - start, end - start, out=np.ones_like(levels), where=end > start)
    roots = np.clip(below + share * (above - below), below, above)
    return np.where(np.abs(curve(roots, parameters) - levels) <= RESIDUAL_TOLERANCE * levels, roots, np.nan)
