"""Check that the sizes of a curve's stress and strain bear out their units."""

import numpy as np

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import Role, measure_of
from toughdb.readers.curves.description import Description
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.scales import FORCE_UNITS, STRESS_UNITS, load_unit, steel_scale
from toughdb.readers.curves.shapes import METAL_SLOPE_MPA, elastic_slope, extent, peak, within

_STRENGTH_MPA = (20, 5000)
_LIKELY_SLOPE_MPA = (40e3, 450e3)
_MOST_STRAIN = 2
_TOO_STIFF = 10
"""A slope so many times the stiffest metal's comes of a wrong unit, and hardly of a wrong area."""


def check_stress(ledger: Ledger, description: Description, load: Signal, stress: Floats) -> bool:
    """Whether a test can reach this stress. A fault if not."""
    if within(peak(stress), _STRENGTH_MPA) and peak(-stress) <= 2 * peak(stress):
        return True
    reached = peak(stress) if peak(stress) >= peak(-stress) else -peak(-stress)
    least, most = _STRENGTH_MPA
    problem = f"the stress reaches {reached:.4g} MPa, but a test reaches {least} to {most}"
    is_force = load.channel.role is Role.FORCE
    fitting = load_unit(
        load.values / (description.values["area_mm2"] if is_force else 1),
        FORCE_UNITS if is_force else STRESS_UNITS,
        ledger.live(Role.STRAIN),
        description.values.get("gauge_length_mm"),
    )
    unit = Want("unit", load.channel.label, fitting.unit.name if fitting else None)
    area = (", or the right area with ", Want("set", "area_mm2")) if is_force else ()
    ledger.fault(FaultCode.IMPOSSIBLE_VALUE, load, problem, "Give the right unit with ", unit, *area)
    return False


def check_strain(ledger: Ledger, description: Description, signal: Signal, stress: Floats | None) -> None:
    """`stress` is None where it is not known, or is at fault itself."""
    strain, label = ledger.channels["strain"], signal.channel.label
    slope = scale = None
    if stress is not None:
        slope = elastic_slope(stress, strain)
        scale = steel_scale(signal, stress, description.values.get("gauge_length_mm"))
    unit = Phrase(Want("unit", label, scale), ", which gives a steel's slope" if scale else "")
    if (usual := float(np.nanmedian(strain))) > _MOST_STRAIN:
        problem = f"half of the strains exceed {usual:.0%}, which is impossible"
        ledger.fault(FaultCode.IMPOSSIBLE_VALUE, signal, problem, "Give the right unit with ", unit)
    elif slope and not within(slope, _LIKELY_SLOPE_MPA):
        problem = f"the elastic slope is about {slope / 1000:.3g} GPa, which is no metal's"
        if scale and slope > _TOO_STIFF * METAL_SLOPE_MPA[1] and extent(strain) < _MOST_STRAIN / 100:
            ledger.fault(FaultCode.IMPOSSIBLE_VALUE, signal, problem, "Give the right unit with ", unit)
        else:
            # Some unit of another dimension would fit any wrong area.
            alike = (measure := measure_of(scale or "?")) and measure.dimension == signal.channel.dimension
            check = ("check the area, or the unit with ", unit) if alike else ("check the area and the unit",)
            travel = Want("map", label, "displacement_mm")
            ledger.note(signal, problem, "; ", *check, ", or, if this is crosshead travel, give ", travel)
