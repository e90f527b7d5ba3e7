"""Instability from an R-curve."""

from math import nan

import numpy as np
import pytest
from pytest import approx

from tests.mechanics.etm.test_model import STEEL, model_of
from toughdb.mechanics.etm.model import EtmMaterial, EtmModel
from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow, TableSolution
from toughdb.mechanics.etm.tearing import PowerRCurve, TableRCurve, grown, instability
from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError


@pytest.mark.parametrize("name", ["M(T)", "C(T)", "SE(B)"])
@pytest.mark.parametrize(
    "curve", [PowerRCurve("j_kj_m2", 150, 0.5, 15), PowerRCurve("delta5_mm", 0.05, 0.3, 15)]
)
def test_the_driving_force_of_the_instability_load_touches_the_r_curve(name, curve):
    model = model_of(name)
    found = instability(model, curve)

    def excess(growth_mm):
        return getattr(grown(model, growth_mm).at_force(found.force_n), curve.measure) / curve.resistance(
            growth_mm
        )

    assert found.limited_by == "tearing"
    assert excess(found.crack_growth_mm) == approx(1, rel=1e-9)
    assert min(map(excess, np.linspace(0.01, 1.5, 200) * found.crack_growth_mm)) > 1 - 1e-9


def test_an_elastic_wide_plate_goes_unstable_where_the_closed_form_says():
    found = instability(model_of("M(T)", 20, 1e6), PowerRCurve("j_kj_m2", 1e-4, 0.2, 10))
    stress_mpa = np.sqrt(1e-4 * 5**0.2 * 200_000 / (np.pi * 25))
    assert (found.crack_growth_mm, found.force_n) == approx((5, stress_mpa * 1e7), rel=1e-4)


def test_a_fine_table_agrees_with_its_power_law():
    law = PowerRCurve("j_kj_m2", 150, 0.5, 10)
    growths = tuple(np.linspace(0, 10, 101))
    table = TableRCurve("j_kj_m2", growths, tuple(map(law.resistance, growths)))
    model = model_of("C(T)", 50)
    assert instability(model, table).force_n == approx(instability(model, law).force_n, rel=1e-4)


def test_a_flat_r_curve_fails_at_the_critical_load_with_no_growth():
    model = model_of("SE(B)")
    found = instability(model, TableRCurve("j_kj_m2", (0, 5), (80, 80)))
    assert (found.crack_growth_mm, found.limited_by) == (0, "tearing")
    assert found.force_n == approx(model.critical("j_kj_m2", 80).force_n)


@pytest.mark.parametrize(
    ("model", "curve", "limit"),
    [
        (model_of("C(T)", 50), PowerRCurve("j_kj_m2", 150, 0.5, 0.2), "end of the R-curve"),
        (model_of("C(T)", 79.9), PowerRCurve("j_kj_m2", 150, 0.5, 5), "end of the solution"),
        (model_of("C(T)", 50), TableRCurve("j_kj_m2", (1, 5), (80, 81)), "start of the R-curve"),
        (
            model_of("M(T)", steel=EtmMaterial(500, 200, 0.12, 600)),
            PowerRCurve("j_kj_m2", 900, 0.5, 5),
            "collapse",
        ),
        (
            EtmModel(
                TableSolution([SolutionRow(10, 30, 1e5, 2e5), SolutionRow(14, 31, 1e5, 1.99e5)], 10), STEEL
            ),
            PowerRCurve("j_kj_m2", 150, 0.5, 5),
            "end of the solution",
        ),
    ],
)
def test_a_maximum_that_is_no_tangent_says_what_it_is(model, curve, limit):
    assert instability(model, curve).limited_by == limit


@pytest.mark.parametrize(
    "model", [model_of("C(T)", 80), EtmModel(PointSolution(SolutionRow(9, 1, 1000, 5e4)), STEEL)]
)
def test_a_crack_with_no_room_to_grow_is_refused_with_the_range(model):
    with pytest.raises(CrackRangeError, match=r"(20 to 80|9 to 9) mm"):
        instability(model, PowerRCurve("j_kj_m2", 150, 0.5, 5))


@pytest.mark.parametrize(
    ("growths", "values"),
    [((0,), (1,)), ((1, 0), (1, 2)), ((0, nan), (1, 2)), ((0, 1), (1, -2)), ((0, 1), (1, 0)), ((0, 1), (1,))],
)
def test_a_bad_table_is_refused(growths, values):
    with pytest.raises(FlawError):
        TableRCurve("j_kj_m2", growths, values)
