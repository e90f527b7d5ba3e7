"""The values that the ETM accepts. They are far wider than real use, and within them nothing overflows."""

from collections.abc import Sequence
from itertools import pairwise

from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.geometries import SIZE_RANGE_MM
from toughdb.mechanics.flaws.inputs import check_range

_FORCE_N = (1e-6, 1e15)
_STRESS_MPA = (10.0, 5000.0)
_COMPLIANCE_MM_N = (1e-15, 1e3)
_J_KJ_M2 = (1e-6, 1e6)
_DELTA5_MM = (1e-6, 1e3)
# Beyond this the power law has left every tensile curve behind.
MOST_STRAIN = 1.0

RANGES = {
    "yield_mpa": _STRESS_MPA,
    "uts_mpa": _STRESS_MPA,
    "modulus_gpa": (10.0, 1000.0),
    "etm_n": (0.005, 0.95),
    "force_n": _FORCE_N,
    "yield_load_n": _FORCE_N,
    "strain": (1e-9, MOST_STRAIN),
    "crack_length_mm": SIZE_RANGE_MM,
    "thickness_mm": SIZE_RANGE_MM,
    "width_mm": SIZE_RANGE_MM,
    "k_mpa_sqrt_m": (1e-9, 1e6),
    "k_force_n": _FORCE_N,
    "j_kj_m2": _J_KJ_M2,
    "jc_kj_m2": _J_KJ_M2,
    "delta5_mm": _DELTA5_MM,
    "critical_delta5_mm": _DELTA5_MM,
    "compliance_mm_n": _COMPLIANCE_MM_N,
    "uncracked_compliance_mm_n": (0.0, _COMPLIANCE_MM_N[1]),
    "epri_factor": (1e-6, 1e6),
    "r_curve_exponent": (0.01, 1.0),
    "max_growth_mm": SIZE_RANGE_MM,
    "crack_growth_mm": (0.0, SIZE_RANGE_MM[1]),
}


def check(**values: float | None) -> None:
    """Refuse a value, NaN too, that is outside the range kept under its name. None passes."""
    for name, value in values.items():
        if value is not None:
            check_range(name, value, *RANGES[name])


def check_rising(name: str, values: Sequence[float]) -> None:
    """Refuse a table's first column unless it has two values or more, each in range and above the last."""
    if len(values) < 2:
        raise FlawError(f"A table over {name} needs two rows or more", "Add rows")
    for value in values:
        check(**{name: value})
    for before, after in pairwise(values):
        if after <= before:
            raise FlawError(
                f"{name} goes from {before:g} to {after:g}", "Sort the rows, and give each value once"
            )
