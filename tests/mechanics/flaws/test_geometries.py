from math import inf, nan, pi, sqrt

import pytest
from pytest import approx
from scipy.special import ellipe

from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError
from toughdb.mechanics.flaws.geometries import (
    SQRT_MM_PER_SQRT_M,
    CompactTension,
    MiddleTension,
    SingleEdgeBend,
    SurfaceCrack,
)


def specimen(kind, crack_length_mm=25):
    return kind(thickness_mm=25, width_mm=50, crack_length_mm=crack_length_mm)


def surface(a=3, c=10, width_mm=500):
    return SurfaceCrack(thickness_mm=25, width_mm=width_mm, crack_depth_mm=a, half_length_mm=c)


@pytest.mark.parametrize(("kind", "factor"), [(CompactTension, 9.659), (SingleEdgeBend, 10.65)])
def test_the_usual_factors_at_half_width(kind, factor):
    assert specimen(kind).k_mpa_sqrt_m(25 * sqrt(50)) * SQRT_MM_PER_SQRT_M == approx(factor, abs=0.001)


def test_a_short_central_crack_is_griffiths():
    panel = specimen(MiddleTension, 0.1)
    assert panel.k_mpa_sqrt_m(100 * 25 * 50) == approx(100 * sqrt(pi * 1e-4), rel=1e-4)
    assert panel.crack_front_mm == 50


@pytest.mark.parametrize(
    ("kind", "crack_length_mm", "loads"),
    [
        (MiddleTension, 10, (2 * 15 * 25, 2.309 * 15 * 25)),
        (CompactTension, 25, (1.072 * (sqrt(10) - 3) * 625, 1.455 * (sqrt(10) - 3) * 625)),
        (SingleEdgeBend, 25, (1.072 * 25**3 / 200, 1.456 * 25**3 / 200)),
    ],
)
def test_yield_loads(kind, crack_length_mm, loads):
    body = specimen(kind, crack_length_mm)
    assert (body.yield_load_n(1), body.yield_load_n(1, plane_strain=True)) == approx(loads)


def test_the_surface_crack_agrees_with_another_program():
    found = [surface().k_mpa_sqrt_m(150, 0, point) * SQRT_MM_PER_SQRT_M for point in ("deepest", "surface")]
    assert found == approx([471.0, 285.1], abs=0.05)


def test_bending_acts_as_tension_on_a_shallow_crack_and_spares_the_bottom_of_a_deep_one():
    shallow, deep = surface(0.01, 0.05), surface(15, 15)
    assert shallow.k_mpa_sqrt_m(0, 100) == approx(shallow.k_mpa_sqrt_m(100), rel=1e-3)
    assert shallow.reference_stress_mpa(0, 150) == approx(100, rel=1e-3)
    assert deep.k_mpa_sqrt_m(0, 100) < 0.25 * deep.k_mpa_sqrt_m(0, 100, "surface")


def test_a_narrow_plate_loses_the_whole_area_of_the_crack():
    assert surface(10, 10, 40).reference_stress_mpa(100) == approx(100 / (1 - 200 / 1000))


@pytest.mark.parametrize("c", [3, 10, 100])
def test_the_front_is_half_an_ellipse(c):
    assert surface(3, c).crack_front_mm == approx(2 * c * ellipe(1 - (3 / c) ** 2), rel=0.003)


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: specimen(MiddleTension, 20.1), "2a/W is 0.804.*2a/W ≤ 0.8"),
        (lambda: specimen(CompactTension, 9), "0.2 ≤ a/W ≤ 0.8"),
        (lambda: specimen(CompactTension, 60), "0.2 ≤ a/W ≤ 0.8"),
        (lambda: specimen(SingleEdgeBend, 2), "0.05 ≤ a/W ≤ 0.8"),
        (lambda: surface(11, 10), "a/c is 1.1.*a/c ≤ 1"),
        (lambda: surface(21, 30), "a/t is 0.84.*a/t ≤ 0.8"),
        (lambda: surface(3, 126), "2c/W is 0.504.*2c/W ≤ 0.5"),
    ],
)
def test_a_crack_outside_the_range_is_refused_by_naming_it(build, named):
    with pytest.raises(CrackRangeError, match=named):
        build()


@pytest.mark.parametrize("size", [nan, inf, 0, -1, 1e300])
def test_an_absurd_size_is_refused(size):
    with pytest.raises(FlawError, match="crack_length_mm"):
        specimen(MiddleTension, size)


def test_an_effective_crack_may_leave_the_range():
    compact = specimen(CompactTension, 40)
    assert compact.k_mpa_sqrt_m(1000) < compact.k_mpa_sqrt_m(1000, 45) < compact.k_mpa_sqrt_m(1000, 50) == inf
