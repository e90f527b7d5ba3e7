"""One stored flaw case, from loading its inputs to its result: python -m benchmarks.assessment"""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks.bench import Bench, bench, report, seconds
from toughdb.db.connection import Connection, scalar
from toughdb.demo import SYNTHETIC
from toughdb.mechanics.flaws.diagram import METHOD_TITLES
from toughdb.mechanics.flaws.lines import r6_option_1
from toughdb.recompute import queue
from toughdb.recompute.analyses.assessment import ANALYSIS
from toughdb.recompute.analysis import fingerprint_of

REPEATS = 50
_STEEL = {"material": "SYNTHETIC-weld", "condition": "capsule W"}
_FLAW = {"material": "SYNTHETIC-weld", "geometry": "surface-crack", "thickness_mm": 216, "width_mm": 4000}
_FLAW |= {
    "crack_depth_mm": 20,
    "half_length_mm": 60,
    "membrane_mpa": 120,
    "bending_mpa": 30,
    "temperature_c": 40,
}

_TARGET = """
    SELECT t.id FROM derived.targets t JOIN reports.assessments a ON a.flaw_id = t.subject_id
    WHERE t.analysis = 'assessment' AND a.flaw = %s AND a.critical_crack_mm IS NOT NULL
"""
_BARE = "SELECT a.lr, a.kr FROM reports.assessments a WHERE a.flaw = %s"


def _curve() -> pd.DataFrame:
    strain = np.linspace(0, 0.45, 4000) ** 2
    plastic = 1000 * (0.01 + strain) ** 0.12 / (1 + strain) * (1 - 40 * np.clip(strain - 0.12, 0, None) ** 2)
    channels = {"stress_mpa": np.minimum(205_000 * strain, plastic), "strain": strain}
    return pd.DataFrame(_STEEL | {"specimen": "T1", "temperature_c": 20} | channels)


def _measure(connection: Connection, method: str) -> None:
    target = scalar(connection, _TARGET, [method])

    def assess() -> None:
        with connection.transaction():
            (inputs,) = ANALYSIS.load(connection, queue.load_targets(connection, [target]))
        fingerprint_of(inputs)
        ANALYSIS.compute(inputs)

    def bare() -> None:
        ((lr, kr),) = connection.execute(_BARE, [method])
        brentq(lambda factor: r6_option_1(factor * lr) - factor * kr, 0, 100)

    report(
        f"Load and assess one stored surface crack, {METHOD_TITLES[method]}",
        f"{1000 * seconds(assess, REPEATS):.1f} ms",
        f"one query and one SciPy root {1000 * seconds(bare, REPEATS):.1f} ms",
    )


def stored_case(on: Bench) -> None:
    curve, cases = on.folder / "curve.csv", on.folder / "flaws.csv"
    _curve().to_csv(curve, index=False)
    pd.DataFrame(_FLAW | {"flaw": method, "method": method} for method in METHOD_TITLES).to_csv(
        cases, index=False
    )
    with on.database(workers=False) as session:
        on.command(session, "ingest", SYNTHETIC, curve, cases)
        for method in METHOD_TITLES:
            _measure(session.connection, method)


if __name__ == "__main__":
    with bench() as servers:
        stored_case(servers)
