"""Small synthetic tables."""

import numpy as np
import pandas as pd

VALUES = (72, 85, 96, 104, 117, 133, 91, 110)


def toughness(material="M", values=VALUES, first=1, **columns):
    """1T compact specimens at −60 °C, whose T0 is near −60 °C."""
    table = {
        "material": material,
        "specimen": [f"S{first + i}" for i in range(len(values))],
        "geometry": "C(T)",
        "thickness_mm": 25.4,
        "width_mm": 50.8,
        "a_over_w": 0.5,
        "temperature_c": -60.0,
        "kjc_mpa_sqrt_m": list(values),
        "yield_mpa": 550.0,
        "modulus_gpa": 208.0,
    } | columns
    return pd.DataFrame({name: value for name, value in table.items() if value is not None})


def properties(material="M", **columns):
    return pd.DataFrame({"material": material, "temperature_c": [-100.0, 20.0], "yield_mpa": 550.0} | columns)


INSERT_TEST = """
    INSERT INTO lab.toughness_tests (specimen_id, thickness_mm, width_mm, a_over_w, temperature_c, kjc_mpa_sqrt_m)
    VALUES (lab.specimen_id(%s, %s, 'C(T)'), 25.4, 50.8, 0.5, -60, %s)
"""


def tensile_curve(material="M", specimen="T1", yield_mpa=500.0, temperature_c=-60.0, points=1500):
    """A smooth curve: E = 205 GPa, and a Swift law with n = 0.12 that passes its maximum and breaks."""
    plastic = np.r_[np.zeros(200), np.linspace(0, 0.42, points - 200) ** 2]
    true = yield_mpa * ((0.01 + plastic) / 0.012) ** 0.12
    true[:200] = np.linspace(0, true[200], 200, endpoint=False)
    strain = np.expm1(plastic + true / 205_000)
    necking = 1 - 40 * np.clip(strain - 0.12, 0, None) ** 2
    table = {"material": material, "specimen": specimen, "temperature_c": temperature_c}
    table |= {"stress_mpa": (true / (1 + strain) * necking).round(3), "strain": strain.round(8)}
    return pd.DataFrame({name: value for name, value in table.items() if value is not None})
