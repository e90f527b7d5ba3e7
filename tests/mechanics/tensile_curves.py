"""Tensile curves for tests: the laboratories' files, and curves made from a known law."""

import functools

import numpy as np
import pandas as pd

from tests.paths import shared
from toughdb.mechanics.tensile import swift

BAM_AREAS_MM2 = {"Zx1.csv": 120.636, "Zx2.csv": 120.444, "Zd3.csv": 120.707}
ZWICK_AREAS_AND_GAUGES = {"Allong 1.TRA": (5.96, 25), "mDB1pct.TRA": (6.3812, 20)}
FILES = (
    *BAM_AREAS_MM2,
    "46NT71.csv",
    *ZWICK_AREAS_AND_GAUGES,
    "Traction-4_316.XLSX",
    "StainlessSteel.dat",
    "astm1055.tsv",
)


def _columns(frame):
    return frame.apply(pd.to_numeric, errors="coerce").dropna(how="all").to_numpy(float).T


@functools.cache
def recorded(name):
    """The arguments of `evaluate_curve` for one of the laboratories' files."""
    path = shared(f"tensile/{name}")
    if name in BAM_AREAS_MM2:
        _, travel, kn, percent = _columns(pd.read_csv(path, sep=";", decimal=",", skiprows=[1]))
        return _channels(kn * 1000 / BAM_AREAS_MM2[name], percent / 100, travel, 50)
    if name in ZWICK_AREAS_AND_GAUGES:
        area, gauge = ZWICK_AREAS_AND_GAUGES[name]
        _, travel, force, extension = _columns(pd.read_csv(path, skiprows=12, header=None, encoding="latin1"))
        return _channels(force / area, extension / gauge, travel, gauge)
    if name == "46NT71.csv":
        columns = _columns(pd.read_csv(path, sep="\t", skiprows=23))
        return _channels(columns[5], columns[4], columns[3], 25)
    if name == "Traction-4_316.XLSX":
        _, force, travel, _, _ = _columns(pd.read_excel(path, sheet_name=1, skiprows=2, engine="calamine"))
        return _channels(force / 8.4, None, travel, 40.18)
    if name == "StainlessSteel.dat":
        frame = pd.read_csv(path, sep="\t", skiprows=3, usecols=[0, 1, 2])
        _, travel, force = _columns(frame)
        return _channels(force / 6.4, None, travel, 75)
    strain, stress = _columns(pd.read_csv(path, sep="\t", decimal=","))
    return _channels(stress, strain, None, None)


def _channels(stress, strain, travel, gauge):
    return {"stress_mpa": stress, "strain": strain, "displacement_mm": travel, "gauge_length_mm": gauge}


MODULUS_MPA = 205_000


def steel(points=4000, law=lambda true: swift(true, 900, 0.01, 0.15), plateau=0.0, upper=0.0):
    """Engineering stress and strain: elastic, then `law` in true terms, then necking.

    `plateau` is the strain at which a yield plateau ends, and `upper` the overshoot in MPa before it.
    """
    strain = 0.25 * np.linspace(0, 1, points) ** 2
    flow = law(np.log1p(np.maximum(strain, max(plateau, 1e-9)))) / (1 + np.maximum(strain, plateau))
    elastic = MODULUS_MPA * strain
    stress = np.where(elastic <= flow + upper, elastic, flow)
    return stress * (1 - 15 * np.maximum(strain - strain[flow.argmax()], 0) ** 2), strain


def crosshead_mm(stress, strain):
    """The travel of a soft machine, for a gauge length of 50 mm."""
    return 50 * strain + stress / 400


def noisy(values, sd, seed=0):
    return values + np.random.default_rng(seed).normal(0, sd, len(values))
