"""A result of the Engineering Treatment Model."""

from collections.abc import Iterator

from toughdb.mechanics.etm.formulas import N_PER_KN
from toughdb.mechanics.etm.tearing import Instability
from toughdb.mechanics.flaws.inputs import GIVEN
from toughdb.presentation.calculations.inputs import input_row
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record, ResultTable

POINTS = ResultTable(
    "Driving force",
    "at force load_ratio strain k_mpa_sqrt_m j delta5_mm displacement_mm? regime",
    labels={
        "at": "at",
        "force": "F",
        "load_ratio": "F/FY",
        "strain": "Strain",
        "k_mpa_sqrt_m": "K (MPa√m)",
        "j": "J (kJ/m²)",
        "delta5_mm": "δ5 (mm)",
        "displacement_mm": "Displacement (mm)",
        "regime": "Regime",
    },
)

_MEASURES = {"j_kj_m2": "J = {} kJ/m²", "delta5_mm": "δ5 = {} mm"}
_OTHER_ESTIMATES = {
    "displacement_j_kj_m2": "from the displacement",
    "turner_j_kj_m2": "by Turner's curve",
    "epri_j_kj_m2": "in the EPRI form",
}


def _figures(value: float) -> str:
    """Four significant figures, and no exponent for a large value."""
    return f"{value:,.0f}" if value >= 10_000 else f"{value:.4g}"


def _kn(force_n: float) -> str:
    return f"{_figures(force_n / N_PER_KN)} kN"


def point_rows(result: Record) -> list[Record]:
    """The rows of `POINTS`. J goes as `j`, to keep four figures where a measured J has one decimal."""
    return [
        point | {"at": name, "force": _kn(point["force_n"]), "j": point["j_kj_m2"]}
        for name, point in (("yield load", result["at_yield"]), ("applied", result["applied"]))
        if point
    ]


def comparison(result: Record) -> str | None:
    """A sentence with the other estimates of J at the applied load, where there are any."""
    point = result["applied"] or {}
    known = [
        f"{_figures(j)} {by}" for key, by in _OTHER_ESTIMATES.items() if (j := point.get(key)) is not None
    ]
    return f"For comparison, J in kJ/m² is {', '.join(known)}." if known else None


def limits(result: Record) -> Iterator[str]:
    """A sentence on each load at which the part fails, and one on the reserve."""
    for c in result["critical"]:
        load = (
            "not reached"
            if c["force_n"] is None
            else f"{_kn(c['force_n'])}, at a strain of {c['strain']:.4g}"
        )
        yield f"Critical load at {_MEASURES[c['measure']].format(_figures(c['toughness']))}: {load}."
    if found := result["instability"] and Instability(**result["instability"]):
        name = "Instability load" if found.limited_by == "tearing" else "Greatest load along the R-curve"
        yield (
            f"{name}: {_kn(found.force_n)}, after {found.crack_growth_mm:.3g} mm of growth, where the R-curve has"
            f" {_MEASURES[found.measure].format(_figures(found.resistance))}."
        )
    if result["collapse_force_n"] is not None:
        yield f"Collapse load, at the mean of yield and tensile strength: {_kn(result['collapse_force_n'])}."
    limit_n, factor = result["limit_force_n"], result["reserve_factor"]
    if limit_n is None:
        yield "With no toughness and no R-curve, there is no critical load."
    elif factor is not None:
        unsure = found and found.is_lower_bound and found.force_n == limit_n
        verdict = (
            "" if factor > 1 else " Failure cannot be ruled out." if unsure else " Failure is predicted."
        )
        loads = f"from {_kn(limit_n)} over {_kn(result['force_n'])}"
        yield f"Reserve factor on load: {rounded('reserve_factor', factor)}, {loads}.{verdict}"


def input_rows(result: Record) -> list[Record]:
    """The rows of `INPUTS`. A number that was given is shown in full."""

    def shown(value: float | str, origin: str) -> str:
        return value if isinstance(value, str) else f"{value:.10g}" if origin == GIVEN else _figures(value)

    return [input_row(u["name"], shown(u["value"], u["origin"]), u["origin"]) for u in result["inputs"]]
