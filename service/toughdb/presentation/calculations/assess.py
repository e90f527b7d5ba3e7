"""A flaw's assessment, from the columns of `reports.assessments`."""

from collections.abc import Iterable

from toughdb.formatting import title_of
from toughdb.mechanics.flaws.diagram import METHOD_TITLES
from toughdb.presentation.calculations.inputs import input_row
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

_SIZES = {"crack_length_mm": "a", "crack_depth_mm": "a", "half_length_mm": "c", "width_mm": "W"}
_LOADS = {"force_n": "{:,.0f} N", "membrane_mpa": "{:.4g} MPa membrane", "bending_mpa": "{:.4g} MPa bending"}
_INPUTS = {
    "yield_mpa": "Yield strength, MPa",
    "uts_mpa": "Tensile strength, MPa",
    "modulus_gpa": "Modulus, GPa",
    "plateau": "Yield plateau",
    "swift_n": "Swift n",
    "swift_epsilon0": "Swift ε0",
    "true_curve": "True curve",
    "t0_c": "T0, °C",
    "toughness_mpa_sqrt_m": "Toughness, MPa√m",
}


def title(found: Record) -> str:
    """The steel, the flaw and the method, as far as each is known."""
    return ": ".join(filter(None, (title_of(found), found["flaw"], METHOD_TITLES[found["method"]])))


def findings(found: Record) -> dict[str, str]:
    """The flaw, its load and its result, each under its label."""

    def shown(name: str) -> str:
        return rounded(name, found[name])

    def loads(prefix: str = "") -> str:
        return " and ".join(form.format(found[prefix + name]) for name, form in _LOADS.items() if found[name])

    sizes = ", ".join(f"{symbol} = {found[name]:g}" for name, symbol in _SIZES.items() if found[name])
    state = ", plane strain" if found["plane_strain"] else ", plane stress" if found["force_n"] else ""
    temperature = "" if found["temperature_c"] is None else f", at {shown('temperature_c')} °C"
    where = f" at the {found['front_point']} point" if found["front_point"] else ""
    side = "inside" if found["reserve_factor"] > 1 else "OUTSIDE"
    critical_mm = found["critical_crack_mm"]
    return {
        "Flaw": f"{found['geometry']}, {sizes}, thickness {found['thickness_mm']:g} mm{state}",
        "Load": loads() + temperature,
        "Driving force": f"K = {shown('k_mpa_sqrt_m')} MPa√m{where}, σref = {shown('reference_stress_mpa')} MPa",
        "Assessment point": f"Lr = {shown('lr')}, Kr = {shown('kr')}: {side} the diagram",
        "Cut-off": f"Lr,max = {found['lr_max']:.3f}",
        **({"Swift's factor": f"S = {found['swift_s']:.3f}"} if found["swift_s"] else {}),
        "Reserve factor": f"{shown('reserve_factor')}, limited by {found['limited_by']}",
        "Critical load": loads("critical_"),
        "Critical crack": f"a = {critical_mm:.4g} mm" if critical_mm else "outside the solution's range",
    }


def input_rows(used: Iterable[Record]) -> list[Record]:
    """The rows of `INPUTS` for the material inputs."""
    return [input_row(_INPUTS[u["name"]], rounded(u["name"], u["value"]), u["origin"]) for u in used]
