"""The load-line displacement, against a handbook compliance and against the work done on the part."""

from math import pi

import pytest
from pytest import approx

from tests.mechanics.etm.test_model import STEEL, model_of
from toughdb.mechanics.etm.displacement import (
    compliance_gain,
    displacement,
    eta_per_mm2,
    uncracked_compliance,
)
from toughdb.mechanics.etm.model import EtmModel
from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow
from toughdb.mechanics.flaws.errors import FlawError


def compact_compliance(x):
    """Saxena and Hudak's load-line compliance in mm/N, for B = 10 mm and E = 200 GPa."""
    polynomial = 2.163 + 12.219 * x - 20.065 * x**2 - 0.9925 * x**3 + 20.609 * x**4 - 9.9314 * x**5
    return ((1 + x) / (1 - x)) ** 2 * polynomial / (10 * 200_000)


def test_a_short_central_crack_adds_the_compliance_of_the_closed_form():
    model = model_of("M(T)", 5, 10_000)
    assert compliance_gain(model, 0, 5) == approx(2 * pi * 5**2 / (200_000 * 10 * 10_000**2), rel=1e-5, abs=0)


def test_contained_yielding_follows_the_compliance_of_the_effective_crack():
    model = model_of("C(T)", 50)
    load = model.yield_load_n
    found = displacement(model, model.at_yield, compact_compliance(0.5), 0)
    # Two independent fits, of K and of the compliance, each good to about half a percent.
    assert found.total_mm == approx(
        compact_compliance(model.effective_crack_mm(load) / 100) * load, rel=0.005
    )
    assert found.j_kj_m2 is None


def test_only_the_cracks_part_grows_with_the_power_law():
    model = model_of("M(T)")
    uncracked = uncracked_compliance(model, 2e-6)
    at_yield, above, far = (
        displacement(model, model.at_load_ratio(r), 2e-6, uncracked).total_mm for r in (1, 1 + 1e-10, 1.3)
    )
    assert above == approx(at_yield)
    assert far == approx(uncracked * 325_000 + (at_yield - uncracked * 250_000) * 1.3 ** (1 / 0.12))


@pytest.mark.parametrize(
    ("name", "crack_mm", "ligament_mm2", "eta", "within"),
    [("M(T)", 25, 500, 1, 1e-6), ("SE(B)", 80, 200, 2, 1e-5), ("C(T)", 50, 500, 2 + 0.522 * 0.5, 0.03)],
)
def test_the_yield_load_gives_the_nown_eta(name, crack_mm, ligament_mm2, eta, within):
    assert eta_per_mm2(model_of(name, crack_mm)) * ligament_mm2 == approx(eta, rel=within)


def test_j_from_displacement_is_equation_13():
    model = model_of("SE(B)", 50)
    point = model.at_load_ratio(1.2)
    found = displacement(model, point, 3e-5, uncracked_compliance(model, 3e-5))
    assert found.plastic_mm == approx(found.total_mm - 3e-5 * point.force_n)
    work = found.plastic_mm * 1.1 * model.yield_load_n
    assert found.j_kj_m2 == approx(point.k_mpa_sqrt_m**2 / 200 + 2 * work / (10 * 50))


def test_compliances_that_cannot_be_are_refused():
    model = model_of("M(T)")
    with pytest.raises(FlawError, match="the crack alone"):
        uncracked_compliance(model, 1e-9)
    with pytest.raises(FlawError, match="not below"):
        displacement(model, model.at_yield, 2e-6, 3e-6)


def test_an_own_point_needs_a_thickness_and_gives_no_j_from_displacement():
    row = SolutionRow(10, 40, 1e5, 2e5)
    bare, thick = (EtmModel(PointSolution(row, thickness_mm=t), STEEL) for t in (None, 25))
    with pytest.raises(FlawError, match="thickness"):
        displacement(bare, bare.at_yield, 2e-6, 1e-6)
    with pytest.raises(FlawError, match="uncracked compliance"):
        uncracked_compliance(thick, 2e-6)
    assert displacement(thick, thick.at_force(220_000), 2e-6, 1e-6).j_kj_m2 is None
