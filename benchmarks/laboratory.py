"""A large surveillance archive and a long tensile curve: python -m benchmarks.laboratory"""

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from benchmarks.bench import Bench, bench, report, seconds
from toughdb.db.connection import scalar

MATERIALS, CAPSULES = 250, 8
CURVE_POINTS = 1_000_000


def _tanh(temperature_c: np.ndarray, upper_j: float, midpoint_c: float, width_c: float) -> np.ndarray:
    return 2.7 + (upper_j - 2.7) * (1 + np.tanh((temperature_c - midpoint_c) / width_c)) / 2


def surveillance(on: Bench) -> None:
    rng, folder = np.random.default_rng(1), on.folder / "program"
    names = [f"synthetic-{n}" for n in range(MATERIALS)]
    materials = pd.DataFrame(
        {"material": names, "product_form": "plate", "cu_pct": rng.uniform(0.03, 0.3, MATERIALS)}
    )
    capsules = [(name, f"capsule {c}", (c + 1) * 8e18) for name in names for c in range(CAPSULES)]
    irradiations = pd.DataFrame(capsules, columns=["material", "condition", "fluence_n_cm2"])
    offsets = np.array([-90.0, -60, -45, -30, -20, -10, 0, 15, 30, 55, 100, 140])
    curves = [
        pd.DataFrame(
            {
                "material": name,
                "condition": condition,
                "specimen": range(12),
                "temperature_c": offsets + midpoint,
            }
            | {
                "energy_j": np.abs(
                    _tanh(offsets + rng.normal(0, 5, 12), 150, 0, 35) + rng.normal(0, 3, 12)
                ).round(1)
            }
        )
        for name in names
        for condition, midpoint in (("unirradiated", 0), ("capsule 1", 50))
    ]
    folder.mkdir()
    materials.assign(ni_pct=0.6, mn_pct=1.3, p_pct=0.01).to_csv(folder / "materials.csv", index=False)
    irradiations.assign(irradiation_temperature_c=288).to_csv(folder / "irradiations.csv", index=False)
    pd.concat(curves).to_csv(folder / "charpy.csv", index=False)
    with on.database(workers=False) as session:
        elapsed, peak = on.command(session, "ingest", folder)
        done = "SELECT count(e900_shift_c) FROM reports.surveillance WHERE NOT stale"
        assert scalar(session.connection, done) == len(capsules)
    bare = seconds(lambda: [curve_fit(_tanh, c.temperature_c, c.energy_j, (150, 25, 35)) for c in curves])
    report(
        f"Load and compute {len(capsules):,} irradiations and {len(curves)} Charpy curves",
        f"{elapsed:.1f} s; {peak:.0f} MB",
        f"bare SciPy fits {bare:.1f} s",
    )


def tensile_curve(on: Bench) -> None:
    rng, path = np.random.default_rng(1), on.folder / "curve.csv"
    strain = np.linspace(0, 0.45, CURVE_POINTS) ** 2
    plastic = 850 * (0.01 + strain) ** 0.12 / (1 + strain) * (1 - 40 * np.clip(strain - 0.12, 0, None) ** 2)
    stress = np.minimum(205_000 * strain, plastic) + rng.normal(0, 0.3, CURVE_POINTS)
    pd.DataFrame({"Force (kN)": (stress * 0.05).round(5), "Strain (%)": (100 * strain).round(7)}).to_csv(
        path, index=False
    )
    with on.database(workers=False) as session:
        given = [
            word for value in ("material=M", "area_mm2=50", "temperature_c=20") for word in ("--set", value)
        ]
        elapsed, peak = on.command(session, "ingest", path, *given)
        assert scalar(session.connection, "SELECT rp02_mpa FROM reports.tensile")
    bare = seconds(lambda: pd.read_csv(path), 3)
    report(
        f"Load and evaluate a curve of {CURVE_POINTS:,} points",
        f"{elapsed:.1f} s; {peak:.0f} MB",
        f"pandas reads it in {bare:.2f} s",
    )


if __name__ == "__main__":
    with bench() as servers:
        surveillance(servers)
        tensile_curve(servers)
