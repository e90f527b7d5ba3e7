"""The tables of stored flaws and their assessments."""

from collections.abc import Sequence

from toughdb.formatting import exact
from toughdb.presentation.labels import LABELS
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record, ResultTable

ASSESSMENTS = ResultTable(
    "Flaw assessments",
    "flaw condition geometry method temperature_c t0_c toughness_mpa_sqrt_m lr kr reserve_factor critical_crack_mm"
    " reason? doubts",
    "The reserve factor is the critical load over the applied one; below 1 the flaw is not acceptable."
    " It holds no safety factor. Residual and thermal stresses are not covered.",
    view="assessments",
)
FLAW_INPUTS = ResultTable("Inputs of the flaw assessments", "flaw input value source stale?")

_SIZES = ("thickness_mm", "width_mm", "crack_length_mm", "crack_depth_mm", "half_length_mm")
_LOADS = ("force_n", "membrane_mpa", "bending_mpa")
_ORIGINS = {
    "yield_mpa": "yield_origin",
    "uts_mpa": "uts_origin",
    "modulus_gpa": "modulus_origin",
    "t0_c": "t0_origin",
    "toughness_mpa_sqrt_m": "toughness_origin",
}


def flaw_inputs(cases: Sequence[Record]) -> list[Record]:
    """The rows of `FLAW_INPUTS`, from those of `reports.assessments`. Sizes and loads are given, so never stale."""
    rows = []
    for case in cases:
        given = [f"{LABELS[name]} {exact(case[name])}" for name in _SIZES + _LOADS if case[name] is not None]
        rows.append((case["flaw"], "Size and load", "; ".join(given), case["source_file"], False))
        rows += [
            (case["flaw"], LABELS[name], rounded(name, case[name]), case[origin], case["stale"])
            for name, origin in _ORIGINS.items()
            if case[name] is not None
        ]
    return [dict(zip(("flaw", "input", "value", "source", "stale"), row, strict=True)) for row in rows]
