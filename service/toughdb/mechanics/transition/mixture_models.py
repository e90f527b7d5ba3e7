"""A steel as a mixture of populations, each with a Master Curve of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from toughdb.mechanics.transition.master_curve import (
    K_MIN_MPA_SQRT_M,
    SCALE_FLOOR_MPA_SQRT_M,
    SCALE_RISE_MPA_SQRT_M,
    SLOPE_PER_C,
    WEIBULL_SHAPE,
    weibull_scale,
)

Floats = NDArray[np.float64]

# An even grid, not Gauss-Hermite: one test's likelihood is much narrower than a wide spread of T0.
NORMAL_NODES = np.linspace(-5, 5, 161)
NORMAL_SHARES = np.exp(-(NORMAL_NODES**2) / 2) / np.exp(-(NORMAL_NODES**2) / 2).sum()


@dataclass(frozen=True, eq=False)
class Populations:
    """Each population's T0 in °C, and its share of the steel."""

    t0_c: Floats
    shares: Floats

    @classmethod
    def homogeneous(cls, t0_c: float) -> "Populations":
        """One population, with this T0 in °C."""
        return cls(np.array([t0_c]), np.ones(1))

    @classmethod
    def two(cls, ta_c: float, tb_c: float, pa: float) -> "Populations":
        """A share `pa`, a fraction, with the T0 `ta_c`, and the rest with `tb_c`; both in °C."""
        return cls(np.array([ta_c, tb_c]), np.array([pa, 1 - pa]))

    @classmethod
    def normal(cls, mean_c: float, sd_c: float) -> "Populations":
        """A normally distributed T0, with its mean and SD in °C, on a grid out to five SDs."""
        return cls(mean_c + sd_c * NORMAL_NODES, NORMAL_SHARES)

    def bound(self, temperature_c: float, probability: float) -> float:
        """The 1T toughness in MPa√m at which Σ share·(1 − exp(−((K − 20)/(K0 − 20))⁴)) reaches the probability.

        >>> round(Populations.two(-60, -60, 0.3).bound(-60, 0.05), 1)
        61.9
        """
        from scipy.optimize import brentq

        scales = weibull_scale(temperature_c - self.t0_c, 0)

        def excess(above_floor: float) -> float:
            return float(self.shares @ -np.expm1(-((above_floor / scales) ** WEIBULL_SHAPE))) - probability

        return K_MIN_MPA_SQRT_M + float(brentq(excess, 0, 3 * scales.max(), maxiter=500))

    def log_likelihood(
        self, temperature_c: Floats, kjc_1t: Floats, uncensored: NDArray[np.bool_]
    ) -> tuple[float, Floats, Floats]:
        """The censored log-likelihood, its derivative by each T0, and how many tests each population explains.

        An uncensored test adds its Weibull density, and a censored one its chance of survival.
        """
        above_floor = np.maximum(kjc_1t - K_MIN_MPA_SQRT_M, 0)[:, None]
        scale = weibull_scale(temperature_c[:, None] - self.t0_c, 0)
        power, counts = (above_floor / scale) ** WEIBULL_SHAPE, uncensored[:, None]
        logs = np.log(self.shares) - power - WEIBULL_SHAPE * counts * np.log(scale)
        peak = logs.max(axis=1, keepdims=True)
        membership = np.exp(logs - peak)
        total = membership.sum(axis=1, keepdims=True)
        membership /= total
        slope = WEIBULL_SHAPE * SLOPE_PER_C * (1 - SCALE_FLOOR_MPA_SQRT_M / scale) * (counts - power)
        # The part of the density that no model changes. A value on the floor has none.
        common = np.log(WEIBULL_SHAPE * above_floor[counts & (above_floor > 0)] ** (WEIBULL_SHAPE - 1)).sum()
        return (
            float((peak + np.log(total)).sum() + common),
            (membership * slope).sum(axis=0),
            membership.sum(axis=0),
        )

    def equivalent_t0_c(self, temperature_c: float, probability: float) -> float | None:
        """The T0 of the homogeneous steel that has the same bound at this temperature."""
        scale = (self.bound(temperature_c, probability) - K_MIN_MPA_SQRT_M) / (-np.log1p(-probability)) ** (
            1 / WEIBULL_SHAPE
        )
        rise = (scale - SCALE_FLOOR_MPA_SQRT_M) / SCALE_RISE_MPA_SQRT_M
        return temperature_c - float(np.log(rise)) / SLOPE_PER_C if rise > 0 else None
