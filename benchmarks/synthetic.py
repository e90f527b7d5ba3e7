"""Synthetic toughness tests, drawn from the Master Curve."""

from pathlib import Path

import numpy as np
import pandas as pd

TESTS_PER_SET = 10


def toughness_tests(count: int, seed: int = 1) -> pd.DataFrame:
    """Data sets of ten tests at three temperatures. Half are Charpy-sized, of which about a sixth are censored."""
    rng = np.random.default_rng(seed)
    data_set = np.arange(count) // TESTS_PER_SET
    t0_c = rng.uniform(-120, 20, data_set[-1] + 1)[data_set]
    temperature_c = np.round(t0_c / 5) * 5 + rng.choice([-30, -15, 0], count)
    small = data_set % 2 == 1
    thickness_mm = np.where(small, 10, 25.4)
    scale = (11 + 77 * np.exp(0.019 * (temperature_c - t0_c))) * (25.4 / thickness_mm) ** 0.25
    kjc = 20 + scale * rng.weibull(4, count)
    return pd.DataFrame(
        {
            "material": [material_name(n) for n in data_set],
            "specimen": [f"S{i}" for i in range(count)],
            "geometry": np.where(small, "PCCv", "C(T)"),
            "thickness_mm": thickness_mm,
            "width_mm": np.where(small, 10, 50.8),
            "a_over_w": rng.uniform(0.47, 0.53, count).round(3),
            "temperature_c": temperature_c,
            "jc_kj_m2": (kjc**2 * 0.91 / 208).round(2),
            "yield_mpa": (500 - temperature_c / 2).round(),
            "modulus_gpa": 208,
        }
    )


def material_name(number: int) -> str:
    return f"synthetic-{number:06}"


def toughness_file(folder: Path, count: int) -> Path:
    path = folder / f"tests-{count}.csv"
    if not path.exists():
        toughness_tests(count).to_csv(path, index=False)
    return path
