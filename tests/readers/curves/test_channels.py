"""Which channel is taken for what, and in which unit."""

import numpy as np
import pytest

from tests.readers.curves.samples import (
    FORCE,
    GAUGE,
    SET,
    STRAIN,
    STRESS,
    TIME,
    TRAVEL,
    assert_close,
    curve,
    record,
)
from tests.readers.samples import notes, one_test, only_fault, only_table, values

LOAD = {"Force (N)": FORCE}
WITH_GAUGE = SET | {"gauge_length_mm": "25"}
NOISE = np.random.default_rng(1).normal(0, 0.01, len(FORCE))


@pytest.mark.parametrize(
    "channels",
    [
        {"Load (lbf)": FORCE / 4.4482216152605, "Strain (in/in)": STRAIN},
        {"Kraft in kN": FORCE / 1000, "Dehnung in %": 100 * STRAIN},
        {"Força [kgf]": FORCE / 9.80665, "Extensômetro [mm]": GAUGE * STRAIN},
        {"load_kn": FORCE / 1000, "strain_pct": 100 * STRAIN},
        {"F/kN": FORCE / 1000, "Déformation (µm/m)": 1e6 * STRAIN},
        {"Load": FORCE / 1000, "Strain": 100 * STRAIN},
        {"Load": FORCE, "Extensometer": GAUGE * STRAIN},
        LOAD | {"Strain 1 (%)": 95 * STRAIN, "Strain 2 (%)": 105 * STRAIN},
        LOAD
        | {"Strain 1 (%)": NOISE, "Strain 2 (%)": 100 * STRAIN, "Load 2 (N)": 0 * FORCE, "AI 3 (V)": NOISE},
        LOAD | {"Transverse strain (%)": -30 * STRAIN, "True strain (-)": np.log1p(STRAIN)},
    ],
    ids=" ".join,
)
def test_force_and_strain(channels):
    assert_close(curve(record(channels), WITH_GAUGE), force_n=FORCE, strain=STRAIN)


@pytest.mark.parametrize(
    "channels",
    [
        {"Stress": STRESS / 6.894757293168361, "Strain": STRAIN},
        {"Standard force (MPa)": STRESS, "Strain (%)": 100 * STRAIN},
        {"True stress (MPa)": STRESS * (1 + STRAIN), "True strain": np.log1p(STRAIN)},
    ],
    ids=" ".join,
)
def test_stress_and_strain(channels):
    assert_close(curve(record(channels), {"material": "M"}), stress_mpa=STRESS, strain=STRAIN)


@pytest.mark.parametrize(
    "channels",
    [
        {"Extension (mm)": TRAVEL, "Tensile strain (%)": np.round(TRAVEL / 0.3, 3)},
        {"Nominal strain (%)": 100 * TRAVEL / GAUGE},
        {"Tensile strain (Displacement) (mm/mm)": TRAVEL / GAUGE},
        {"Elongation (mm)": TRAVEL},
        {"Position (mm)": 500 - TRAVEL},
    ],
    ids=" ".join,
)
def test_crosshead_travel_is_never_strain(channels):
    found = curve(record(LOAD | channels), WITH_GAUGE)
    assert "strain" not in found
    assert_close(found, displacement_mm=TRAVEL)


@pytest.mark.parametrize(
    ("channels", "flag"),
    [
        (LOAD | {"Strain": TRAVEL / 30}, '--unit "Strain=UNIT"'),
        ({"Force (V)": FORCE / 1000, "Stroke (mm)": TRAVEL}, "--unit"),
        ({"Stress": STRESS / 2, "Stroke (mm)": TRAVEL}, '--unit "Stress=UNIT"'),
        ({"Force (kN)": FORCE, "Stroke (mm)": TRAVEL}, "--unit"),
        ({"True stress (MPa)": STRESS, "Strain (%)": 100 * STRAIN}, "--map"),
        (LOAD | {"Load (N)": 2 * FORCE, "Stroke (mm)": TRAVEL}, "--map"),
        (LOAD | {"Time (s)": TIME, "Sensor (mm)": TRAVEL}, "--map"),
    ],
)
def test_doubt_names_the_flag_that_settles_it(channels, flag):
    assert flag in only_fault(record(channels), values=SET).remedy


def test_flags_settle_a_channel():
    content = record({"A": FORCE / 1000, "Strain": GAUGE * STRAIN})
    found = curve(content, WITH_GAUGE, columns={"A": "force_n"}, units={"A": "kN", "Strain": "mm"})
    assert_close(found, force_n=FORCE, strain=STRAIN)


def test_all_that_is_missing_is_asked_for_at_once():
    remedy = only_fault(record(LOAD | {"Extensometer (mm)": GAUGE * STRAIN})).remedy
    assert all(f"--set {name}=" in remedy for name in ("material", "area_mm2", "gauge_length_mm"))


def test_travel_lets_a_curve_load_without_a_gauge_length():
    content = record(LOAD | {"Extensometer (mm)": GAUGE * STRAIN, "Crosshead (mm)": TRAVEL})
    assert "--set gauge_length_mm" in notes(content, values=SET)
    assert [r.header for r in only_table(content, values=SET).readings if not r.column] == [
        "Extensometer (mm)"
    ]


def test_sizes_from_set_decide_the_stress():
    content = record(LOAD | {"Stress (MPa)": STRESS, "Strain (%)": 100 * STRAIN}, [["Area", 21, "mm2"]])
    assert "the file's stress is used" in notes(content, values={"material": "M"})
    given = {"material": "M", "thickness_mm": "2", "width_mm": "11"}
    assert (curve(content, given)["area_mm2"], "stress_mpa" in curve(content, given)) == (22, False)
    assert "disagree" in notes(content, values=given)


def test_a_damaged_sample_is_a_fault_with_its_place():
    lines = record({"Time (s)": TIME} | LOAD).splitlines()
    lines[9] = "0.8,12x4"
    fault = only_fault("\n".join(lines), values=SET)
    assert (fault.row, fault.column) == (10, "Force (N)")


def test_room_temperature_and_bounded_crack_growth_in_a_table():
    content = one_test({"temperature_c": "Raumtemperatur", "crack_growth_mm": "<0.2"})
    assert (values(content)["temperature_c"], values(content)["crack_growth_mm"]) == ([23], [0.2])
    assert "23 °C" in notes(content)
    assert "that bound" in notes(content)
