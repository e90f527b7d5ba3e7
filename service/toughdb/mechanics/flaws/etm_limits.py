"""The values that the ETM accepts. They are far wider than real use, and within them nothing overflows."""

from collections.abc import Sequence
from itertools import pairwise

from toughdb.mechanics.flaws.geometries import SIZE_RANGE_MM, FlawError

_LOAD_KN = (1e-9, 1e9)
_STRESS_MPA = (10.0, 5000.0)
_COMPLIANCE_MM_KN = (1e-12, 1e6)
# Beyond this the power law has left every tensile curve behind.
MOST_STRAIN = 1.0

RANGES = {
    "yield_mpa": _STRESS_MPA,
    "uts_mpa": _STRESS_MPA,
    "modulus_gpa": (10.0, 1000.0),
    "n": (0.005, 0.95),
    "load_kn": _LOAD_KN,
    "yield_load_kn": _LOAD_KN,
    "strain": (1e-9, MOST_STRAIN),
    "crack_length_mm": SIZE_RANGE_MM,
    "thickness_mm": SIZE_RANGE_MM,
    "k_mpa_sqrt_m_per_kn": (1e-9, 1e6),
    "j_kj_m2": (1e-6, 1e6),
    "delta5_mm": (1e-6, 1e3),
    "compliance_mm_kn": _COMPLIANCE_MM_KN,
    "uncracked_compliance_mm_kn": (0.0, _COMPLIANCE_MM_KN[1]),
    "epri_factor": (1e-6, 1e6),
    "r_curve_exponent": (0.01, 1.0),
    "max_growth_mm": SIZE_RANGE_MM,
    "crack_growth_mm": (0.0, SIZE_RANGE_MM[1]),
}


def check(**values: float | None) -> None:
    """Refuse a value, NaN too, that is outside the range kept under its name. None passes."""
    for name, value in values.items():
        least, most = RANGES[name]
        if value is not None and not least <= value <= most:
            raise FlawError(
                f"{name} is {value:g}, outside {least:g} to {most:g}. Check the value and its unit."
            )


def check_rising(name: str, values: Sequence[float]) -> None:
    """Refuse a table's first column unless it has two values or more, each in range and above the last."""
    if len(values) < 2:
        raise FlawError(f"A table over {name} needs two rows or more. Add rows.")
    for value in values:
        check(**{name: value})
    for before, after in pairwise(values):
        if after <= before:
            raise FlawError(
                f"{name} goes from {before:g} to {after:g}. Sort the rows, and give each value once."
            )
