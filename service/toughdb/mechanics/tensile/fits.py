"""Least-squares fits of the hardening laws. Every residual is one of stress, so they can be compared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.tensile.laws import MPA_PER_GPA, Array, hollomon, ramberg_osgood_stress, swift

# A parameter this close to a bound was stopped by it, and is no optimum.
_AT_BOUND = 1e-4
_EXPONENT = (0.001, 1.0)
_RAMBERG_OSGOOD_EXPONENT = (1.0, 200.0)
_LOG_ALPHA = (-15.0, 10.0)
_LARGEST_EPSILON0 = 1.0


@dataclass(frozen=True, slots=True)
class Fit:
    """The parameters in the order in which the law takes them."""

    parameters: tuple[float, ...]
    rms_mpa: float


def fit_hollomon(strain: Array, stress_mpa: Array) -> Fit | None:
    """K and n, from true strain and true stress."""
    n, log_k = np.polyfit(np.log(strain), np.log(stress_mpa), 1)
    bounds = [(0, np.inf), _EXPONENT]
    return _least_squares(lambda p: hollomon(strain, *p) - stress_mpa, [np.exp(log_k), n], bounds)


def fit_swift(strain: Array, stress_mpa: Array) -> Fit | None:
    """A, ε0 and n. ε0 may come out negative, as it tends to after a yield plateau."""
    n, log_a = np.polyfit(np.log(strain), np.log(stress_mpa), 1)
    bounds = [(0, np.inf), (-strain.min(), _LARGEST_EPSILON0), _EXPONENT]
    return _least_squares(lambda p: swift(strain, *p) - stress_mpa, [np.exp(log_a), 0, n], bounds)


def fit_ramberg_osgood(strain: Array, stress_mpa: Array, yield_mpa: float, modulus_gpa: float) -> Fit | None:
    """α and n, with the reference stress and the modulus held."""
    plastic = (strain * modulus_gpa * MPA_PER_GPA - stress_mpa) / yield_mpa
    if plastic.min() <= 0:
        return None
    slope, intercept = np.polyfit(np.log(plastic), np.log(stress_mpa / yield_mpa), 1)
    if slope <= 0:
        return None

    def residuals(p: Array) -> Array:
        return ramberg_osgood_stress(strain, yield_mpa, modulus_gpa, np.exp(p[0]), p[1]) - stress_mpa

    fit = _least_squares(residuals, [-intercept / slope, 1 / slope], [_LOG_ALPHA, _RAMBERG_OSGOOD_EXPONENT])
    return fit and Fit((float(np.exp(fit.parameters[0])), fit.parameters[1]), fit.rms_mpa)


def rms(residuals: Array) -> float:
    """The root mean square, in the residuals' own unit."""
    return float(np.sqrt(np.mean(residuals**2)))


def _least_squares(
    residuals: Callable[[Array], Array], guess: Sequence[float], bounds: Sequence[tuple[float, float]]
) -> Fit | None:
    from scipy.optimize import least_squares

    low, high = np.array(bounds, dtype=float).T
    start = np.clip(guess, low + _AT_BOUND, high - _AT_BOUND)
    if not np.isfinite(residuals(start)).all():
        return None
    found = least_squares(residuals, start, bounds=(low, high), x_scale="jac")
    if not found.success or np.minimum(found.x - low, high - found.x).min() < _AT_BOUND:
        return None
    return Fit(tuple(map(float, found.x)), rms(found.fun))
