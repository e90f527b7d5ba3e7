"""Small synthetic tables of every kind, and corrections to them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.recompute.test_staleness import FLAW
from tests.samples import properties, tensile_curve, toughness
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.formatting import plain
from toughdb.mechanics.surveillance.tanh import TanhCurve

KINDS = (
    *("materials", "properties", "toughness", "readings", "charpy"),
    *("tensile_values", "tensile_curve", "irradiations", "components", "flaws"),
)


def table_of(kind, rng, material, condition, orientation, first):
    """`first` numbers the names. Values come from short lists, so that two tables often agree about a row."""
    place = {"material": material, "condition": condition}
    variant = rng.choice([0, 0, 1])
    if kind == "toughness":
        values = [62 + (first + i) * 37 % 71 + 5 * variant for i in range(rng.choice([2, 7, 7, 12]))]
        frame = toughness(
            material, values, first, condition=condition, orientation=orientation, yield_mpa=None
        )
    elif kind == "properties":
        frame = properties(**place, yield_mpa=500.0 + 40 * variant, uts_mpa=750.0, modulus_gpa=205.0)
    elif kind == "tensile_curve":
        frame = tensile_curve(material, "T1", 480.0 + 50 * variant, points=400).assign(condition=condition)
    elif kind == "charpy":
        temperatures = np.array([-70.0, -40, -20, 0, 20, 40, 80, 140])
        energies = TanhCurve(2.7, 150, 30 * variant, 35).at(temperatures) * np.tile([0.95, 1.05], 4)
        tests = {"specimen": [f"C{first + i}" for i in range(8)], "temperature_c": temperatures}
        frame = pd.DataFrame(place | tests | {"orientation": orientation, "energy_j": energies.round(1)})
    else:
        rows = {
            "materials": {
                "product_form": "weld",
                "cu_pct": 0.1 + variant / 8,
                "ni_pct": 0.6,
                "rt_ndt_c": -20.0,
            },
            "readings": place | {"specimen": f"S{first}", "rwl_um": 120.0 + 30 * variant, "code": "c"},
            "tensile_values": place
            | {
                "specimen": f"T{first}",
                "temperature_c": -60.0,
                "rp02_mpa": 470.0 + 60 * variant,
                "rm_mpa": 720.0,
            },
            "irradiations": {"condition": condition.replace("unirradiated", "U"), "orientation": orientation}
            | {"plant": "P", "fluence_n_cm2": (2 + variant) * 1e19, "reported_t41j_shift_c": 45.0},
            "components": {"plant": "P", "component": f"part {first}", "efpy": 32.0}
            | {"fluence_n_cm2": (3 + variant) * 1e19},
            "flaws": {"flaw": f"F{first}", "condition": rng.choice([None, None, condition, "V"]), **FLAW},
        }
        frame = pd.DataFrame([{"material": material} | rows[kind]])
    return frame.dropna(axis="columns", how="all")


@dataclass(frozen=True)
class Editable:
    """A kind of row, the columns that tell its rows apart, and values to give it."""

    kind: str
    key: str
    values: list[dict]

    def rows(self, connection):
        return MEASUREMENTS[self.kind].rows(connection, None)

    def selection(self, row, whole=False):
        """The keywords that choose this row, or all of its kind in its condition."""
        if self.kind == "materials":
            return {}
        columns = [c for c in self.key.split() if row[c] is not None and (c == "condition" or not whole)]
        where = {column: plain(row[column]) for column in columns}
        return {"kind": self.kind.removesuffix("_values"), "where": where, "all": True}


_TURNED = [{"orientation": "L-T"}, {"orientation": None}]
EDITS = {
    editable.kind.removesuffix("_values"): editable
    for editable in (
        Editable(
            "materials",
            "",
            [{"product_form": "plate"}, {"rt_ndt_c": None}, {"cu_pct": 0.3}, {"ni_pct": None}],
        ),
        Editable("properties", "condition temperature_c", [{"yield_mpa": 430}, {"temperature_c": 20}]),
        Editable(
            "toughness", "condition specimen", [{"kjc_mpa_sqrt_m": 55}, {"geometry": "SE(B)"}, *_TURNED]
        ),
        Editable("fractography", "condition specimen rwl_um", [{"rwl_um": 150}, {"code": "i"}]),
        Editable("tensile_values", "condition specimen", [{"rp02_mpa": 455}, {"temperature_c": -45}]),
        Editable("charpy", "condition specimen", [{"energy_j": 60}, *_TURNED]),
        Editable(
            "irradiations", "condition", [{"fluence_n_cm2": 5e19}, {"reported_t41j_shift_c": None}, *_TURNED]
        ),
        Editable("components", "component", [{"efpy": 40}, {"plant": "Q"}, {"credible": "yes"}]),
        Editable("flaws", "flaw", [{"force_n": 25000}, {"condition": None}, {"condition": "U"}, *_TURNED]),
    )
}
