"""Where the ETM and a failure assessment diagram share a model, they must give one critical load."""

from math import sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.etm.test_model import model_of, models
from toughdb.mechanics.etm.model import EtmMaterial
from toughdb.mechanics.flaws import lines
from toughdb.mechanics.flaws.diagram import Diagram


def failure_lr(diagram, model, jc_kj_m2):
    return diagram.failure_lr(1.0, model.at_yield.k_mpa_sqrt_m / sqrt(jc_kj_m2 * model.material.modulus_gpa))


@given(models(), st.floats(-2, 2))
def test_the_etms_own_line_gives_the_critical_load_of_the_driving_force_curve(model, decades):
    jc = model.at_yield.j_kj_m2 * 10**decades
    diagram = Diagram(lambda lr: model.at_load_ratio(lr).kr, model.limit_load_ratio)
    by_curve = model.critical("j_kj_m2", jc).limit_force_n
    assert failure_lr(diagram, model, jc) * model.yield_load_n == approx(by_curve, rel=1e-8)


@pytest.mark.parametrize("share", [0.01, 0.3, 0.9])
def test_sintaps_contained_line_is_the_etm_for_a_wide_plate_that_does_not_harden(share):
    # Kr = (1 + Lr²/(2(1 + n)))^−½. The least n that is accepted, 0.005, leaves at most 0.06 % in the load.
    model = model_of("M(T)", 1, 1e6, EtmMaterial(500, 200, 0.005))
    diagram = Diagram(lambda lr: lines.sintap_plateau(lr, 500, 650, 200), 1.15)
    jc = share * model.at_yield.j_kj_m2
    assert failure_lr(diagram, model, jc) == approx(model.critical_load_ratio("j_kj_m2", jc), rel=6.3e-4)


@pytest.mark.parametrize("lr", [1.05, 1.2, 1.5])
def test_above_yield_the_swift_line_with_s_of_one_and_sintap_fall_as_the_etm_does(lr):
    n = 0.3 * (1 - 239 / 617)
    model = model_of("C(T)", steel=EtmMaterial(239, 195, n, 617))
    fall = model.at_load_ratio(lr).kr / model.at_yield.kr
    assert lines.swift_line(lr, n, 1) / lines.swift_line(1, n, 1) == approx(fall)
    assert lines.sintap_smooth(lr, 239, 617, 195) / lines.sintap_smooth(1, 239, 617, 195) == approx(fall)


def test_the_swift_line_of_x6crni1811_falls_as_the_etm_with_the_n_of_table_1():
    model = model_of("M(T)", steel=EtmMaterial(239, 195, 0.19, 617))
    fall = lines.swift_line(1.5, 0.49, 2.06) / lines.swift_line(1, 0.49, 2.06)
    # The table's exponents are 6.263 and 6.264.
    assert fall == approx(model.at_load_ratio(1.5).kr / model.at_yield.kr, rel=1.5**0.0005 - 1)
