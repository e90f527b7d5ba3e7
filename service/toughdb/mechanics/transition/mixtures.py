"""Fitting inhomogeneous steel by censored maximum likelihood: two populations, or a normally distributed T0."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.master_curve import Observation
from toughdb.mechanics.transition.mixture_models import NORMAL_NODES, Floats, Populations
from toughdb.mechanics.transition.t0 import estimate_t0
from toughdb.mechanics.warnings import WarningCode, ordered

LEAST_TESTS = 20
BOUND_PROBABILITY = 0.05
PARAMETERS = {"homogeneous": 1, "two-population": 3, "normal": 2}

# The search covers these distances from the homogeneous T0, these shares, and this SD.
_REACH_C, _LEAST_SHARE, _WIDEST_SD_C = 150.0, 0.001, 100.0
# A gain in log-likelihood too small to tell from none.
_NO_GAIN = 1e-3
# The largest slope of the log-likelihood, for each test, at which a search has found a maximum.
_FLAT = 1e-4


@dataclass(frozen=True, slots=True)
class MixtureFit:
    """One model's fit. Population A is the more brittle. The bounds are taken at the homogeneous T0.

    `model` is `homogeneous`, `two-population` or `normal`. Two populations have the T0 values `ta_c` and
    `tb_c`, and A's share is the fraction `pa`. The other models have T0's `mean_c` and `sd_c`. All these are
    in °C. `log_likelihood_gain` is over the homogeneous fit. `kjc_5pct_mpa_sqrt_m` is the 5 % bound at 1T,
    and `t0_5pct_c` the T0 of a homogeneous steel with that bound.
    """

    model: str
    n_used: int
    warnings: tuple[WarningCode, ...]
    t0_c: float | None = None
    """The homogeneous T0, whatever the model."""
    ta_c: float | None = None
    tb_c: float | None = None
    pa: float | None = None
    mean_c: float | None = None
    sd_c: float | None = None
    log_likelihood: float | None = None
    log_likelihood_gain: float | None = None
    preferred: bool | None = None
    kjc_5pct_mpa_sqrt_m: float | None = None
    t0_5pct_c: float | None = None


def populations_of(
    ta_c: float | None, tb_c: float | None, pa: float | None, mean_c: float | None, sd_c: float | None
) -> Populations | None:
    """The steel that a fit's parameters describe. A homogeneous one has a mean and an SD of 0."""
    if ta_c is not None and tb_c is not None and pa is not None:
        return Populations.two(ta_c, tb_c, pa)
    if mean_c is None or sd_c is None:
        return None
    return Populations.normal(mean_c, sd_c) if sd_c else Populations.homogeneous(mean_c)


def fit_mixtures(
    tests: Iterable[ToughnessTest], material: MaterialProperties, *, max_iterations: int = 300
) -> tuple[MixtureFit, ...]:
    """The homogeneous, two-population and normal fits, over the tests that `estimate_t0` uses.

    Each maximises the censored likelihood L of a steel whose populations have a T0 in °C each:

        P(KJc > K) = Σ share·exp(−((K − 20)/(11 + 77·exp(0.019 (T − T0))))⁴),    K at 1T in MPa√m

    The fit with the least k·ln N − 2·ln L, for k parameters and N tests, is `preferred`. They need a valid T0
    from 20 tests, and `max_iterations` bounds each search. A fit that cannot be made has no values, and a
    warning says why.

    Source: common practice, not checked against a text. The choice among the models is ours.

    >>> tough = (62, 75, 83, 90, 97, 103, 110, 117, 126, 140)
    >>> brittle = (37, 42, 45, 48, 51, 53, 56, 59, 62, 68)
    >>> tests = [ToughnessTest(geometry="C(T)", thickness_mm=25.4, width_mm=50.8, a_over_w=0.5,
    ...                        temperature_c=-60, kjc_mpa_sqrt_m=k, yield_mpa=500) for k in tough + brittle]
    >>> [fit.model for fit in fit_mixtures(tests, MaterialProperties()) if fit.preferred]
    ['two-population']
    """
    tests = tuple(tests)
    result = estimate_t0(tests, material)
    observations = sorted(
        (test.temperature_c, specimen.kjc_1t_mpa_sqrt_m, specimen.censoring is None)
        for test, specimen in zip(tests, result.specimens, strict=True)
        if specimen.used and test.temperature_c is not None and specimen.kjc_1t_mpa_sqrt_m is not None
    )
    if len(observations) < LEAST_TESTS or not result.valid or result.t0_c is None:
        warnings = (WarningCode.MIXTURE_TOO_FEW_TESTS,)
        return tuple(MixtureFit(model, len(observations), warnings) for model in PARAMETERS)
    return fit_observations(observations, result.t0_c, max_iterations)


def fit_observations(
    observations: Sequence[Observation], t0_c: float, max_iterations: int = 300
) -> tuple[MixtureFit, ...]:
    """As `fit_mixtures`, from censored 1T values and their homogeneous T0."""
    search = _Search(observations, t0_c, max_iterations)
    plain = search.described(MixtureFit("homogeneous", len(observations), (), mean_c=t0_c, sd_c=0.0))
    fits = [plain, search.two_populations(), search.normal()]
    if any(fit.log_likelihood is None for fit in fits):
        return tuple(fits)
    best = min(fits, key=lambda fit: PARAMETERS[fit.model] * log(fit.n_used) - 2 * (fit.log_likelihood or 0))
    return tuple(replace(fit, preferred=fit is best) for fit in fits)


class _Search:
    def __init__(self, observations: Sequence[Observation], t0_c: float, max_iterations: int) -> None:
        temperatures, values, uncensored = zip(*observations, strict=True)
        self._data = np.array(temperatures, float), np.array(values, float), np.array(uncensored, bool)
        self._n, self._t0_c, self._max_iterations = len(observations), t0_c, max_iterations
        self._homogeneous = Populations.homogeneous(t0_c).log_likelihood(*self._data)[0]
        self._span = t0_c - _REACH_C, t0_c + _REACH_C

    def two_populations(self) -> MixtureFit:
        def objective(p: Floats) -> tuple[float, Floats]:
            share = p[2] / 100  # in per cent, so that all three parameters are of one size
            value, by_t0, (in_a, in_b) = Populations.two(p[0], p[1], share).log_likelihood(*self._data)
            return value, np.append(by_t0, (in_a / share - in_b / (1 - share)) / 100)

        starts = [
            (self._t0_c + gap * (1 - share), self._t0_c - gap * share, 100 * share)
            for gap in (25, 70)
            for share in (0.05, 0.3, 0.6, 0.9)
        ]
        bounds = [self._span, self._span, (100 * _LEAST_SHARE, 100 * (1 - _LEAST_SHARE))]
        found, warnings = self._maximise(objective, starts, bounds)
        fit = MixtureFit("two-population", self._n, warnings)
        if found is None:
            return fit
        (tb_c, _), (ta_c, pa) = sorted([(found[0], found[2] / 100), (found[1], 1 - found[2] / 100)])
        if WarningCode.MIXTURE_NO_GAIN in warnings:
            ta_c, tb_c, pa = self._t0_c, self._t0_c, 0.5
        fit = self.described(replace(fit, ta_c=ta_c, tb_c=tb_c, pa=pa))
        # Censored tests only bound B's toughness from below.
        tougher = Populations.two(ta_c, self._span[0], pa).log_likelihood(*self._data)[0]
        if tougher > (fit.log_likelihood or 0) - 0.5 and (fit.log_likelihood_gain or 0) > 0.5:
            return replace(fit, warnings=ordered([*warnings, WarningCode.MIXTURE_POORLY_FIXED]))
        return fit

    def normal(self) -> MixtureFit:
        def objective(p: Floats) -> tuple[float, Floats]:
            value, by_t0, _ = Populations.normal(p[0], p[1]).log_likelihood(*self._data)
            return value, np.array([by_t0.sum(), by_t0 @ NORMAL_NODES])

        starts = [(self._t0_c + sd_c / 3, sd_c) for sd_c in (8.0, 35.0)]
        found, warnings = self._maximise(objective, starts, [self._span, (0, _WIDEST_SD_C)])
        fit = MixtureFit("normal", self._n, warnings)
        if found is None:
            return fit
        mean_c, sd_c = (self._t0_c, 0.0) if WarningCode.MIXTURE_NO_GAIN in warnings else found
        return self.described(replace(fit, mean_c=mean_c, sd_c=sd_c))

    def _maximise(
        self,
        objective: Callable[[Floats], tuple[float, Floats]],
        starts: Sequence[Sequence[float]],
        bounds: Sequence[tuple[float, float]],
    ) -> tuple[list[float] | None, tuple[WarningCode, ...]]:
        from scipy.optimize import minimize

        def loss(p: Floats) -> tuple[float, Floats]:
            value, gradient = objective(p)
            return self._homogeneous - value, -gradient

        runs = [
            minimize(
                loss,
                np.array(start, np.float64),
                jac=True,
                method="L-BFGS-B",
                bounds=bounds,
                options={"maxiter": self._max_iterations, "ftol": 1e-13, "gtol": 1e-7},
            )
            for start in starts
        ]
        best = min(runs, key=lambda run: float(run.fun))
        # The optimiser's own flag is no proof either way, so the slope at its answer decides.
        low, high = np.array(bounds).T
        slope = np.clip(best.x - loss(best.x)[1], low, high) - best.x
        if not np.abs(slope).max() <= _FLAT * self._n:
            return None, (WarningCode.MIXTURE_NOT_CONVERGED,)
        if -best.fun < _NO_GAIN:
            return best.x.tolist(), (WarningCode.MIXTURE_NO_GAIN,)
        at_edge = np.isclose(best.x, low).any() or np.isclose(best.x, high).any()
        return best.x.tolist(), (WarningCode.MIXTURE_POORLY_FIXED,) if at_edge else ()

    def described(self, fit: MixtureFit) -> MixtureFit:
        """The fit, with what follows from its parameters."""
        steel = populations_of(fit.ta_c, fit.tb_c, fit.pa, fit.mean_c, fit.sd_c)
        if steel is None:
            return fit
        value = steel.log_likelihood(*self._data)[0]
        return replace(
            fit,
            t0_c=self._t0_c,
            log_likelihood=value,
            log_likelihood_gain=max(value - self._homogeneous, 0.0),
            kjc_5pct_mpa_sqrt_m=steel.bound(self._t0_c, BOUND_PROBABILITY),
            t0_5pct_c=steel.equivalent_t0_c(self._t0_c, BOUND_PROBABILITY),
        )
