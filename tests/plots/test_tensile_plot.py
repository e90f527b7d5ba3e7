from dataclasses import asdict

import numpy as np
from pytest import approx

from tests.mechanics.tensile_curves import crosshead_mm, steel
from toughdb.mechanics.tensile import TensileResult, evaluate_curve
from toughdb.plots.canvas import render
from toughdb.plots.tensile import tensile_plot

NAMES = {"material": r"$\nonsense{$", "condition": "unirradiated", "specimen": "Z1", "temperature_c": None}


def lines(axes):
    return {line.get_label().split(",")[0].split(" =")[0]: line for line in axes.lines}


def test_the_laws_lie_on_the_curve_and_the_proof_point_on_its_line():
    stress, strain = steel(plateau=0.02, upper=30)
    whole, magnified = map(lines, tensile_plot(asdict(evaluate_curve(stress, strain)) | NAMES).axes)
    assert set(whole) == {"Measured", "Hollomon", "Ramberg-Osgood", "Swift", "ETM", "Rm"}
    assert set(magnified) == {"Measured", "E", "0.2 % line", "Rp0.2", "ReH", "ReL"}
    x, y = whole["Swift"].get_data()
    assert y == approx(np.interp(x / 100, strain, stress), abs=1)
    x, y = magnified["Rp0.2"].get_data()
    assert y == approx(np.interp(x, *magnified["0.2 % line"].get_data()))


def test_crosshead_travel_is_not_shown_as_a_modulus():
    stress, strain = steel()
    result = evaluate_curve(stress, displacement_mm=crosshead_mm(stress, strain), gauge_length_mm=50)
    magnified = lines(tensile_plot(asdict(result) | NAMES).axes[1])
    assert "E" not in magnified and "Initial slope" in magnified
    assert magnified["Rp0.2"].get_label().endswith("(doubtful)")


def test_a_row_of_nulls_says_that_there_is_nothing_to_plot():
    assert b"No strain to plot" in render(tensile_plot(dict.fromkeys(asdict(TensileResult())) | NAMES), "svg")
