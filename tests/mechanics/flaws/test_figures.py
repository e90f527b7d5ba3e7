"""The constants of K, limit loads and assessment lines. `../figures.py` says where worked figures come from."""

import pytest
from pytest import approx

from tests.mechanics.figures import worked
from toughdb.mechanics.flaws import lines
from toughdb.mechanics.flaws.geometries import (
    CompactTension,
    CrackRangeError,
    MiddleTension,
    SingleEdgeBend,
    SurfaceCrack,
)
from toughdb.mechanics.flaws.toughness import front_toughness
from toughdb.mechanics.flaws.true_curve import TrueCurve


def surface_crack(a, c, t, w):
    return SurfaceCrack(crack_depth_mm=a, half_length_mm=c, thickness_mm=t, width_mm=w)


@pytest.mark.parametrize(
    ("geometry", "crack_mm", "expected"),
    [
        (MiddleTension, 14, (13.1339318, 198000, 228591)),
        (CompactTension, 29, (141.441518, 26469.3003, 35926.1491)),
        (SingleEdgeBend, 21, (93.7315039, 40569.84, 55102.32)),
    ],
)
def test_k_and_the_limit_loads_in_plane_stress_and_plane_strain(geometry, crack_mm, expected):
    body = geometry(thickness_mm=20, width_mm=50, crack_length_mm=crack_mm)
    assert (body.k_mpa_sqrt_m(50_000), body.yield_load_n(450), body.yield_load_n(450, True)) == worked(
        expected
    )
    assert body.reference_stress_mpa(expected[1]) == worked(450)


@pytest.mark.parametrize(
    ("geometry", "range_mm"),
    [(MiddleTension, (0.001, 40)), (CompactTension, (20, 80)), (SingleEdgeBend, (5, 80))],
)
def test_the_cracks_that_a_specimen_100_mm_wide_may_have(geometry, range_mm):
    assert geometry(thickness_mm=20, width_mm=100, crack_length_mm=30).crack_range_mm == approx(range_mm)


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ((3, 10, 25, 500), (21.6650292, 13.6083942, 186.529191)),
        ((15, 150, 25, 700), (84.6934736, 38.5074346, 441.892891)),
        ((16, 18, 25, 120), (28.7878754, 43.3748431, 260.601526)),
    ],
)
def test_a_surface_crack_in_tension_and_bending(sizes, expected):
    """Worked with Newman and Raju's (1981) equation for any angle, at the deepest point and at the surface."""
    crack = surface_crack(*sizes)
    found = (
        crack.k_mpa_sqrt_m(150, 80),
        crack.k_mpa_sqrt_m(150, 80, "surface"),
        crack.reference_stress_mpa(150, 80),
    )
    assert found == worked(expected)


def test_a_surface_crack_against_another_program_and_the_arc_of_its_ellipse():
    crack = surface_crack(3, 10, 25, 500)
    in_mm = [crack.k_mpa_sqrt_m(150, point=point) * 1000**0.5 for point in ("deepest", "surface")]
    assert in_mm == approx([471.0, 285.1], abs=0.05)
    # From the elliptic integral, which Ramanujan's formula only approaches.
    assert crack.crack_front_mm == approx(21.9296, rel=1e-4)


def test_a_narrow_plate_loses_more_of_its_section():
    """α = 2ac/(tW) = 0.08."""
    assert surface_crack(5, 10, 25, 50).reference_stress_mpa(150) == worked(150 / 0.92)


@pytest.mark.parametrize("beyond", [(20, 19.99, 25, 80), (20, 20, 24.99, 80), (20, 20, 25, 79.99)])
def test_the_range_of_the_surface_crack(beyond):
    """a/c ≤ 1, a/t ≤ 0.8 and 2c/W ≤ 0.5. The first crack is at all three ends."""
    assert surface_crack(20, 20, 25, 80).crack_range_mm[1] == approx(20)
    with pytest.raises(CrackRangeError):
        surface_crack(*beyond)


def test_the_r6_lines_and_the_cut_off():
    assert [lines.r6_option_1(lr) for lr in (0.5, 1.2)] == worked([0.958174174, 0.319761849])
    curve = TrueCurve((0, 0.9, 1, 1.2), (0, 0, 0.002, 0.03))
    assert [lines.r6_option_2(lr, curve, 450, 205) for lr in (0, 0.5, 1.2)] == worked(
        [1, 0.942809042, 0.28344419]
    )
    assert lines.cut_off(239, 617) == worked(1.79079498)


@pytest.mark.parametrize(
    ("line", "yield_mpa", "expected"),
    [
        (lines.sintap_smooth, 450, [0.716666294, 0.607364794, 0.356897381]),
        # μ is at its cap of 0.6.
        (lines.sintap_smooth, 300, [0.682412373, 0.558620951, 0.430675021]),
        (lines.sintap_plateau, 450, [0.843649081, 0.309434002, 0.181828426]),
    ],
)
def test_the_sintap_lines(line, yield_mpa, expected):
    assert [line(lr, yield_mpa, 620, 205) for lr in (0.9, 1, 1.1)] == worked(expected)


def test_the_line_with_a_plateau_ends_at_946_mpa():
    assert lines.sintap_plateau(1, 945.99, 1100, 205) == worked(0.74818927)
    with pytest.raises(lines.LineError):
        lines.sintap_plateau(1, 946, 1100, 205)


def test_the_swift_line_of_schneiders_x6crni1811():
    """His paper prints S = 2.06, which needs ε0 = 0.029. Its own 0.49 is a misprint."""
    s = lines.swift_s(0.49, 0.029, 239, 195)
    assert s == approx(2.06, abs=0.005)
    assert [lines.swift_line(lr, 0.49, s) for lr in (0.5, 1.5)] == worked([0.936650769, 0.235476062])


def test_the_swift_line_must_fall():
    """With n = 0.5, S(n + 1)/(2n) passes 1 at S = 2/3."""
    assert lines.swift_line(1.5, 0.5, 0.667) < lines.swift_line(1, 0.5, 0.667)
    with pytest.raises(lines.LineError):
        lines.swift_line(1.5, 0.5, 0.666)


def test_the_toughness_of_a_front_is_the_5_per_cent_bound_held_beyond_the_window_and_below_1t():
    assert [front_toughness(-40, -60, 100), front_toughness(100, -60, 10)] == worked([61.7568461, 119.986292])
