import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import weibull_min

from toughdb.mechanics.transition.master_curve import solve_t0, weibull_scale
from toughdb.mechanics.transition.mixture_models import Populations
from toughdb.mechanics.transition.mixtures import fit_observations


def drawn(t0_c, rng, limit=220):
    temperatures = rng.choice([-90.0, -70, -50], len(t0_c))
    values = 20 + weibull_scale(temperatures - t0_c, 0) * rng.weibull(4, len(t0_c))
    return sorted((t, min(k, limit), bool(k <= limit)) for t, k in zip(temperatures, values, strict=True))


def fitted(observations, **options):
    return fit_observations(observations, solve_t0(observations), **options)


def test_two_known_populations_are_recovered():
    rng = np.random.default_rng(1)
    plain, two, normal = fitted(drawn(np.where(rng.random(1500) < 0.3, -35, -90), rng))
    assert (two.ta_c, two.tb_c) == approx((-35, -90), abs=3)
    assert (two.pa, two.preferred, two.warnings) == (approx(0.3, abs=0.04), True, ())
    assert two.log_likelihood_gain > normal.log_likelihood_gain > plain.log_likelihood_gain == 0
    assert two.kjc_5pct_mpa_sqrt_m == approx(Populations.two(-35, -90, 0.3).bound(two.t0_c, 0.05), rel=0.03)
    assert two.t0_5pct_c > plain.t0_5pct_c == approx(plain.t0_c)


def test_a_normal_t0_is_recovered():
    rng = np.random.default_rng(2)
    *_, normal = fitted(drawn(rng.normal(-65, 22, 1500), rng))
    assert (normal.mean_c, normal.sd_c, normal.preferred) == (approx(-65, abs=2), approx(22, abs=2), True)


def test_homogeneous_steel_is_seldom_called_mixed():
    rng = np.random.default_rng(3)
    assert sum(fitted(drawn(np.full(30, -70.0), rng))[0].preferred for _ in range(20)) >= 18


def test_the_likelihood_and_the_bound_agree_with_scipys_weibull():
    temperatures, values, uncensored = np.array([-70.0, -50]), np.array([80.0, 150]), np.array([True, False])
    a, b = (weibull_min(4, 20, weibull_scale(temperatures, t0_c)) for t0_c in (-40, -80))
    density, survival = 0.3 * a.pdf(values) + 0.7 * b.pdf(values), 0.3 * a.sf(values) + 0.7 * b.sf(values)
    steel = Populations.two(-40, -80, 0.3)
    assert steel.log_likelihood(temperatures, values, uncensored)[0] == approx(
        np.log(density[0] * survival[1])
    )
    bound = steel.bound(-70, 0.05)
    assert (0.3 * a.cdf(bound) + 0.7 * b.cdf(bound))[0] == approx(0.05)


def test_an_optimiser_that_fails_says_so():
    rng = np.random.default_rng(1)
    plain, *others = fitted(drawn(np.repeat([-35.0, -90], 30), rng), max_iterations=1)
    for fit in others:
        assert (fit.warnings, fit.log_likelihood, fit.kjc_5pct_mpa_sqrt_m) == (
            ("mixture-not-converged",),
            None,
            None,
        )
    assert plain.preferred is None


def test_a_population_that_is_all_censored_is_not_fixed():
    rng = np.random.default_rng(4)
    _, two, _ = fitted(drawn(np.repeat([-30.0, -200], 30), rng, limit=110))
    assert (two.warnings, two.ta_c) == (("mixture-poorly-fixed",), approx(-30, abs=8))


@pytest.mark.filterwarnings("error")
@settings(max_examples=15)
@given(st.integers(0, 2**32), st.floats(0, 50), st.integers(20, 60))
def test_no_mixture_is_less_likely_than_the_homogeneous_fit(seed, spread, count):
    rng = np.random.default_rng(seed)
    plain, *others = fitted([*drawn(rng.normal(-65, spread, count), rng), (-90.0, 19.0, True)])
    for fit in others:
        assert fit.log_likelihood >= plain.log_likelihood - 1e-9
        assert fit.kjc_5pct_mpa_sqrt_m > 20
