"""A checked root of a margin that changes sign."""

from collections.abc import Callable

_RELATIVE_TOLERANCE = 1e-12
_MOST_STEPS = 500


def crossing(margin: Callable[[float], float], low: float, high: float) -> float:
    """Where `margin` passes through zero, or jumps across it, between a positive and a negative end.

    >>> round(crossing(lambda x: 2 - x * x, 0, 2), 6)
    1.414214
    """
    from scipy.optimize import brentq

    # With `disp`, a search that does not converge raises.
    return float(
        brentq(margin, low, high, xtol=1e-300, rtol=_RELATIVE_TOLERANCE, maxiter=_MOST_STEPS, disp=True)
    )
