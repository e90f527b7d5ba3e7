"""Write the demo's synthetic surveillance program. No value in it was measured."""

from pathlib import Path

import numpy as np
import pandas as pd

from toughdb.demo import SYNTHETIC
from toughdb.mechanics import e900_shift

_STEELS = {
    "SYNTHETIC-plate": {
        "product_form": "plate",
        "cu_pct": 0.14,
        "ni_pct": 0.58,
        "mn_pct": 1.35,
        "p_pct": 0.011,
    },
    "SYNTHETIC-weld": {
        "product_form": "weld",
        "cu_pct": 0.22,
        "ni_pct": 0.72,
        "mn_pct": 1.40,
        "p_pct": 0.014,
    },
}
# T0, the Charpy midpoint, the upper shelf and RT_NDT.
_BASELINES = {"SYNTHETIC-plate": (-75, 5, 165, -12), "SYNTHETIC-weld": (-70, -10, 140, -40)}
# Capsule Z is still in the reactor.
_CAPSULES = {
    "U": (6e18, "1994-04-12"),
    "V": (1.6e19, "2003-09-30"),
    "W": (3.4e19, "2018-03-21"),
    "Z": (6e19, None),
}
_PLANT = "SYNTHETIC-1"
_COMPONENTS = (
    ("intermediate shell", "SYNTHETIC-plate", None, 1.0, {"credible": "yes"}),
    ("axial weld", "SYNTHETIC-weld", "axial", 0.55, {"vessel_cu_pct": 0.20, "vessel_ni_pct": 0.70}),
    ("girth weld", "SYNTHETIC-weld", "circumferential", 0.9, {}),
)
_WALL = {"geometry": "surface-crack", "thickness_mm": 216, "width_mm": 4000}
_QUARTER_WALL = _WALL | {
    "crack_depth_mm": 54,
    "half_length_mm": 162,
    "membrane_mpa": 100,
    "temperature_c": 40,
}
_FLAWS = (
    {"material": "SYNTHETIC-weld", "flaw": "SYNTHETIC-quarter-wall", **_QUARTER_WALL},
    {
        "material": "SYNTHETIC-weld",
        "flaw": "SYNTHETIC-as-built",
        "condition": "unirradiated",
        **_QUARTER_WALL,
    },
    {
        "material": "SYNTHETIC-plate",
        "flaw": "SYNTHETIC-shallow",
        **_WALL,
        "crack_depth_mm": 12,
        "half_length_mm": 36,
    }
    | {"membrane_mpa": 180, "bending_mpa": 60, "temperature_c": 20, "method": "r6-1"},
)


def write_program(folder: Path) -> None:
    rng = np.random.default_rng(7)
    tables: dict[str, list[dict[str, object]]] = {
        kind: [] for kind in ("materials", "properties", "irradiations", "charpy", "toughness", "components")
    }
    for material, steel in _STEELS.items():
        t0_c, midpoint_c, shelf_j, rt_ndt_c = _BASELINES[material]
        tables["materials"].append({"material": material, **steel, "rt_ndt_c": rt_ndt_c, "rt_ndt_sd_c": 0})
        for capsule, (fluence, withdrawn_on) in {"0": (0, None), **_CAPSULES}.items():
            state = {"material": material, "condition": f"capsule {capsule}" if fluence else "unirradiated"}
            shift_c = 0.0
            if fluence:
                shift_c = e900_shift(**steel, temperature_c=288, fluence_n_cm2=fluence).shift_c + rng.normal(
                    0, 3
                )
                record = {
                    "plant": _PLANT,
                    "capsule": capsule,
                    "fluence_n_cm2": fluence,
                    "withdrawn_on": withdrawn_on,
                }
                tables["irradiations"].append(state | record | {"irradiation_temperature_c": 288})
                if withdrawn_on is None:
                    continue
            for t, strength in ((-120, 640), (20, 480), (150, 440)):
                values = {"yield_mpa": round(strength + 1.3 * shift_c), "modulus_gpa": round(204 - t / 16)}
                tables["properties"].append(state | {"temperature_c": t} | values)
            tag = {"orientation": "T-L", **state}
            prefix = f"{material[10].upper()}{capsule}"
            charpy = _charpy_tests(rng, midpoint_c + shift_c, shelf_j - 0.35 * shift_c)
            tables["charpy"] += (
                tag | {"specimen": f"{prefix}-{i}"} | test for i, test in enumerate(charpy, 1)
            )
            toughness = _toughness_tests(rng, t0_c + shift_c, 5 if capsule == "V" else 10)
            tables["toughness"] += (
                tag | {"specimen": f"{prefix}-K{i}"} | test for i, test in enumerate(toughness, 1)
            )
    for component, material, direction, share, own in _COMPONENTS:
        for efpy in (32, 54):
            place = {
                "plant": _PLANT,
                "component": component,
                "material": material,
                "weld_direction": direction,
            }
            fluence = float(f"{share * efpy * 1e18:.3g}")
            tables["components"].append(
                place | {"wall_thickness_mm": 216, "efpy": efpy, "fluence_n_cm2": fluence} | own
            )
    tables["flaws"] = [*_FLAWS]
    folder.mkdir(exist_ok=True)
    for kind, rows in tables.items():
        pd.DataFrame(rows).assign(note="synthetic").to_csv(folder / f"synthetic_{kind}.csv", index=False)


def _charpy_tests(rng: np.random.Generator, midpoint_c: float, shelf_j: float) -> list[dict[str, object]]:
    tests = []
    for offset in (-90, -60, -45, -30, -20, -10, 0, 15, 30, 55, 100, 140):
        temperature_c = 5 * round((midpoint_c + offset) / 5)
        share = (1 + np.tanh((temperature_c - midpoint_c + rng.normal(0, 4)) / 36)) / 2
        energy_j = (2.7 + (shelf_j - 2.7) * share) * rng.normal(1, 0.03)
        measured = {"energy_j": round(energy_j, 1), "lateral_expansion_mm": round(energy_j / 75, 2)}
        tests.append({"temperature_c": temperature_c, **measured, "shear_pct": 5 * round(20 * share)})
    return tests


def _toughness_tests(rng: np.random.Generator, t0_c: float, count: int) -> list[dict[str, object]]:
    tests = []
    for i in range(count):
        temperature_c = 5 * round(t0_c / 5) - (20, 5)[i % 2]
        kjc = 20 + (11 + 77 * np.exp(0.019 * (temperature_c - t0_c))) * 2**0.25 * rng.weibull(4)
        size = {"geometry": "C(T)", "thickness_mm": 12.7, "width_mm": 25.4, "a_over_w": 0.5}
        tests.append(size | {"temperature_c": temperature_c, "kjc_mpa_sqrt_m": round(kjc, 1)})
    return tests


if __name__ == "__main__":
    write_program(SYNTHETIC)
