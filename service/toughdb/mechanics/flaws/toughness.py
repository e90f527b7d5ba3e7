"""The toughness that a crack front is credited with, from the Master Curve."""

from toughdb.mechanics.transition.master_curve import (
    REFERENCE_THICKNESS_MM,
    WINDOW_C,
    kjc_bound,
    size_adjusted,
)
from toughdb.mechanics.warnings import WarningCode

DEFAULT_PROBABILITY = 0.05


def credited_temperature_c(temperature_c: float, t0_c: float) -> float:
    """min(T, T0 + 50) in °C. The Master Curve grows without bound, and real toughness does not. Our own rule."""
    return min(temperature_c, t0_c + WINDOW_C)


def credited_front_mm(crack_front_mm: float) -> float:
    """max(L, 25.4) in mm. The size effect grows without bound as the front shrinks. Our own rule."""
    return max(crack_front_mm, REFERENCE_THICKNESS_MM)


def front_toughness(
    temperature_c: float, t0_c: float, crack_front_mm: float, probability: float = DEFAULT_PROBABILITY
) -> float:
    """The K in MPa√m at which a crack front of length L in mm cleaves with probability p, a fraction.

    K = 20 + (−ln(1 − p))^¼ (11 + 77 exp(0.019 (T − T0))) (25.4/L)^¼, temperatures in °C (Miranda's thesis,
    equations 2.4, 2.6 and 2.19). T − T0 counts as at most 50 °C, and L as at least 25.4 mm.

    >>> round(front_toughness(-60, -60, 100), 1)
    49.7
    >>> front_toughness(288, -60, 2) == front_toughness(-10, -60, 25.4)
    True
    """
    bound = kjc_bound(credited_temperature_c(temperature_c, t0_c), t0_c, probability)
    return size_adjusted(bound, REFERENCE_THICKNESS_MM, credited_front_mm(crack_front_mm))


def toughness_warnings(temperature_c: float, t0_c: float, crack_front_mm: float) -> tuple[WarningCode, ...]:
    """The doubts on `front_toughness`: T outside T0 ± 50 °C, or a crack front shorter than 25.4 mm."""
    doubts = {
        WarningCode.FLAW_ABOVE_TRANSITION: temperature_c > t0_c + WINDOW_C,
        WarningCode.FLAW_BELOW_TRANSITION: temperature_c < t0_c - WINDOW_C,
        WarningCode.FLAW_SHORT_FRONT: crack_front_mm < REFERENCE_THICKNESS_MM,
    }
    return tuple(code for code, applies in doubts.items() if applies)
