"""The tables of a J–Q prediction."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from statistics import median

from toughdb.mechanics.jq.transfer import Distance, Outcome, PredictedValue, code_meanings
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.table import Record, ResultTable

VALUES = ResultTable(
    "Every value, Jc in kJ/m²",
    "specimen? percent source_jc_kj_m2 rwl_um jc_kj_m2 measured_kj_m2? master_curve_kj_m2? words?",
    labels={
        "percent": "Probability",
        "source_jc_kj_m2": "Source",
        "rwl_um": "rwl (µm)",
        "jc_kj_m2": "Predicted",
        "measured_kj_m2": "Measured",
        "master_curve_kj_m2": "Master Curve",
        "words": "Note",
    },
    short_labels={"master_curve_kj_m2": "Master Curve"},
)
PERCENTILES = replace(VALUES, title="Percentiles, Jc in kJ/m²")
DISTANCES = ResultTable(
    "Median rwl of the source's size, in µm",
    "code n measured_um theory_um",
    labels={"code": "Code", "n": "Readings", "measured_um": "Measured", "theory_um": "Theory"},
)

_WORDS = {
    Outcome.NO_CLEAVAGE: "no cleavage predicted",
    Outcome.Q_CURVE_ENDS: "unknown: Q curve ends",
    Outcome.UNEXPLAINED: "unknown: source unexplained",
}


def outcome_words(row: PredictedValue) -> str:
    """A few words beside a value that is missing or doubtful."""
    if row.outcome is not Outcome.CLEAVAGE:
        return _WORDS[row.outcome]
    doubts = {
        "extrapolated tail": row.extrapolated,
        "extrapolated field": WarningCode.JQ_FIELD_EXTRAPOLATED in row.warnings,
        "beyond the Q curve": WarningCode.JQ_BEYOND_Q_CURVE in row.warnings,
    }
    return ", ".join(doubt for doubt, holds in doubts.items() if holds)


def value_rows(values: Sequence[PredictedValue]) -> list[Record]:
    """The rows of `VALUES` or `PERCENTILES`."""
    return [
        asdict(v) | {"percent": f"{v.probability * 100:.1f} %", "words": outcome_words(v)} for v in values
    ]


def distance_rows(distances: Sequence[Distance]) -> list[Record]:
    """The rows of `DISTANCES`: one for each kind of reading. A range counts as its middle."""
    return [
        {
            "code": f"{code}, {name}",
            "n": len(found),
            "measured_um": median((d.rwl_um + (d.rwl_max_um or d.rwl_um)) / 2 for d in found),
            "theory_um": median(d.rwl_theory_um or 0.0 for d in found),
        }
        for code, name in code_meanings(distances).items()
        if (found := [d for d in distances if d.code == code and d.rwl_theory_um is not None])
    ]
