"""Fitting a hyperbolic tangent to a quantity that rises through the transition."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import atanh

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = Sequence[tuple[float, float]]
"""Each test's temperature in °C, and its value."""

# No steel's transition is this sharp or this wide; a fit that ends there has not found it.
NARROWEST_C, WIDEST_C = 3.0, 400.0
_HIGHEST_SHELF = 5
"""In multiples of the highest measured value."""


@dataclass(frozen=True)
class TanhCurve:
    """y = (upper + lower)/2 + (upper − lower)/2 · tanh((T − midpoint)/half width), temperatures in °C.

    >>> curve = TanhCurve(2.7, 150, 0, 30)
    >>> round(curve.temperature_at(41), 2)
    -15.69
    """

    lower: float
    upper: float
    midpoint_c: float
    half_width_c: float

    def share(self, temperature_c: Floats) -> Floats:
        """How far the curve has risen, from 0 to 1."""
        return np.asarray((1 + np.tanh((temperature_c - self.midpoint_c) / self.half_width_c)) / 2)

    def at(self, temperature_c: Floats) -> Floats:
        """The curve's values at temperatures in °C, in the unit of its shelves."""
        return self.lower + (self.upper - self.lower) * self.share(temperature_c)

    def temperature_at(self, level: float) -> float | None:
        """T = midpoint + half width·atanh(2·share − 1) in °C. None unless the level is between the shelves."""
        share = (level - self.lower) / (self.upper - self.lower)
        return self.midpoint_c + self.half_width_c * atanh(2 * share - 1) if 0 < share < 1 else None

    def gradient(self, temperature_c: Floats) -> Floats:
        """The derivatives by midpoint, half width and upper shelf, in columns."""
        share = self.share(temperature_c)
        slope = 2 * (self.upper - self.lower) * share * (1 - share) / self.half_width_c
        return np.stack(
            [-slope, -slope * (temperature_c - self.midpoint_c) / self.half_width_c, share], axis=-1
        )


@dataclass(frozen=True)
class TanhFit:
    """A fitted `curve`, its root mean square residual `rms`, and what the SD of an index needs."""

    curve: TanhCurve
    rms: float
    influence: Floats
    """How much each measured value moves the midpoint, the half width and the upper shelf."""
    variances: tuple[Floats, Floats]
    """Of each measured value: one for all, and each by its own residual."""

    def temperature_sd(self, level: float) -> float | None:
        """By linear propagation. Scatter peaks in the transition, so the larger of two estimates is taken."""
        temperature_c = self.curve.temperature_at(level)
        if temperature_c is None:
            return None
        gradient = self.curve.gradient(np.array(temperature_c))
        weights = (gradient / gradient[0]) @ self.influence
        return float(max(np.sqrt(weights**2 @ variance) for variance in self.variances))


def fit_tanh(points: Points, lower: float, upper: float | Sequence[bool] | None) -> TanhFit | None:
    """Least squares, with the lower shelf fixed. None where the data show no rising curve.

    `upper` is a fixed value, or marks the tests whose mean fixes it, or is None to fit it.
    """
    from scipy.optimize import least_squares

    t, y = np.array([t for t, _ in points], float), np.array([y for _, y in points], float)
    shelf = (
        np.zeros(len(y)) if upper is None or isinstance(upper, int | float) else np.array(upper) / sum(upper)
    )
    fixed = None if upper is None else float(upper if isinstance(upper, int | float) else shelf @ y)
    free = 3 if fixed is None else 2
    if len(y) <= free or len(set(t)) < 3 or (y.max() if fixed is None else fixed) <= lower * 1.01:
        return None

    def curve(p: Floats) -> TanhCurve:
        return TanhCurve(lower, float(p[2]) if fixed is None else fixed, float(p[0]), float(p[1]))

    def residuals(p: Floats) -> Floats:
        return np.asarray(curve(p).at(t) - y)

    def jacobian(p: Floats) -> Floats:
        return curve(p).gradient(t)[:, :free]

    low = [t.min() - WIDEST_C, NARROWEST_C, lower + (y.max() - lower) / 100][:free]
    high = [t.max() + WIDEST_C, WIDEST_C, _HIGHEST_SHELF * y.max()][:free]
    solution = least_squares(
        residuals,
        np.clip(_best_on_a_grid(t, y, lower, fixed)[:free], low, high),
        jacobian,
        bounds=(low, high),
        x_scale="jac",
        ftol=1e-12,
        max_nfev=500,
    )
    squares = float(solution.fun @ solution.fun)
    if not solution.success or squares >= ((y - y.mean()) ** 2).sum() * (1 - 1e-6):
        return None
    gradient = curve(solution.x).gradient(t)
    influence = np.linalg.pinv(gradient[:, :free], rcond=1e-12).astype(np.float64)
    if fixed is not None:
        influence = np.vstack([influence - np.outer(influence @ gradient[:, 2], shelf), shelf])
    leverage = np.clip((gradient * influence.T).sum(axis=1), 0, 0.9)
    variances = np.full(len(y), squares / (len(y) - free)), solution.fun**2 / (1 - leverage)
    return TanhFit(curve(solution.x), float(np.sqrt(squares / len(y))), influence, variances)


def _best_on_a_grid(t: Floats, y: Floats, lower: float, upper: float | None) -> list[float]:
    """A start near the global minimum. For each midpoint and width the best shelf has a closed form."""
    midpoints, widths = (
        g.ravel() for g in np.meshgrid(np.linspace(t.min(), t.max(), 25), [10.0, 25, 50, 100])
    )
    shares = (1 + np.tanh((t - midpoints[:, None]) / widths[:, None])) / 2
    rises = (
        shares @ (y - lower) / (shares**2).sum(axis=1)
        if upper is None
        else np.full(len(widths), upper - lower)
    )
    best = int(((lower + rises[:, None] * shares - y) ** 2).sum(axis=1).argmin())
    return [midpoints[best], widths[best], lower + rises[best]]
