"""The tensile definitions and hardening laws. `../figures.py` says where worked figures come from."""

import numpy as np
from pytest import approx

from tests.mechanics.figures import worked
from toughdb.mechanics import tensile


def evaluated(*corners):
    """A curve of straight lines between these strains and stresses, so that its values can be read off."""
    strain = np.union1d(np.linspace(0, 0.01, 1001), np.linspace(0.0101, corners[-1][0], 1500))
    return tensile.evaluate_curve(np.interp(strain, *zip(*corners, strict=True)), strain)


NECKING = (0.03, 540), (0.11, 599), (0.12, 600), (0.13, 599), (0.2, 480)


def test_a_smooth_curve():
    result = evaluated((0, 0), (0.002, 400), (0.006, 480), *NECKING)
    # The offset line 200,000(e − 0.002) meets 400 + 20,000(e − 0.002) at 4000/9 MPa.
    assert (result.modulus_gpa, result.rp02_mpa, result.rm_mpa) == approx((200, 4000 / 9, 600), abs=0.05)
    # Ag is the 12 % at maximum force, less the elastic 600/200,000.
    assert result.ag_pct == approx(11.7, abs=0.02)
    assert result.etm_n == approx(0.08966, abs=1e-4)


def test_a_curve_with_a_yield_point():
    result = evaluated((0, 0), (0.0022, 440), (0.0026, 400), (0.015, 400), *NECKING)
    assert (result.reh_mpa, result.rel_mpa, result.rp02_mpa) == approx((440, 400, 400), abs=0.05)


def test_true_values_and_the_laws():
    assert (tensile.true_strain(0.08), tensile.true_stress(550, 0.08)) == worked((0.0769610411, 594))
    assert tensile.hollomon(0.07, 900, 0.14) == worked(620.23495)
    assert tensile.swift(0.07, 900, 0.01, 0.14) == worked(631.938926)
    assert tensile.ramberg_osgood(560, 450, 205, 0.9, 11) == worked(0.0246310867)
    assert tensile.ramberg_osgood_stress(0.0246310867, 450, 205, 0.9, 11) == worked(560)
    assert tensile.etm_exponent(450, 620, 0.11, 205) == worked(0.0981069063)
