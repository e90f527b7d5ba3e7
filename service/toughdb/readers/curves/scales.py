"""Settle a channel's missing unit, where the samples leave only one."""

from collections.abc import Sequence

from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import LENGTH, RATIO, Measure, measure_of
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.shapes import METAL_SLOPE_MPA, STEEL_SLOPE_MPA, elastic_slope, peak, within

_PEAK_MPA = (30, 2500)
"""What a test on a steel may reach, an interrupted one included."""
_ONE_PER_CENT_MM = 100


def _measures(*names: str) -> list[Measure]:
    return [measure for name in names if (measure := measure_of(name))]


STRESS_UNITS = _measures("MPa", "ksi", "psi", "Pa", "GPa")
FORCE_UNITS = _measures("N", "kN", "kgf", "lbf", "kip")
_STRAIN_UNITS = _measures("mm/mm", "%", "µm/m", "mm")
_SUGGESTED = ("mm/mm", "%", "mm/m", "µm/m", "mm", "in", "µm", "10^-2 %", "10^-3 %")


def to_strain(measure: Measure, gauge_length_mm: float | None) -> float | None:
    """The factor that makes an extensometer's reading a fraction."""
    if measure.dimension == RATIO:
        return measure.unit.factor
    return measure.unit.factor / gauge_length_mm if gauge_length_mm else None


def strain_unit(signal: Signal, stress_mpa: Floats, gauge_length_mm: float | None) -> Measure | None:
    """The one unit in which the elastic line is as steep as a steel's."""
    slope = elastic_slope(stress_mpa, signal.values)
    if slope is None:
        return None
    # No other unit can make a slope so steep, whatever the metal and the gauge length.
    if within(slope, METAL_SLOPE_MPA) and signal.channel.named != "extension_mm":
        return _STRAIN_UNITS[0]
    units = _STRAIN_UNITS[-1:] if signal.channel.named == "extension_mm" else _STRAIN_UNITS
    fitting = [
        measure
        for measure in units
        if (factor := to_strain(measure, gauge_length_mm)) and within(slope / factor, STEEL_SLOPE_MPA)
    ]
    if gauge_length_mm == _ONE_PER_CENT_MM:
        return fitting[0] if fitting else None
    # Without a gauge length, per cent cannot be told from millimetres unless the header calls it a strain.
    called = (
        signal.channel.named in ("strain", "true_strain")
        or signal.channel.is_true
        or "strain" in signal.channel.words
    )
    if len(fitting) == 1 and (gauge_length_mm or called or fitting[0].unit.name != "%"):
        return fitting[0]
    return None


def steel_scale(signal: Signal, stress_mpa: Floats, gauge_length_mm: float | None) -> str | None:
    """The unit to suggest for a strain whose own cannot be right: the first that gives a steel's slope."""
    slope = elastic_slope(stress_mpa, signal.values)
    for name in _SUGGESTED if slope else ():
        measure = measure_of(name)
        factor = to_strain(measure, gauge_length_mm) if measure else None
        if slope and factor and within(slope / factor, STEEL_SLOPE_MPA):
            return name
    return None


def load_unit(
    per_area: Floats, units: Sequence[Measure], strains: Sequence[Signal], gauge_length_mm: float | None
) -> Measure | None:
    """The one unit of a stress, or of a force over its area, that gives a steel's strength and slope."""
    fitting = [measure for measure in units if within(peak(per_area) * measure.unit.factor, _PEAK_MPA)]
    if len(fitting) > 1:
        slopes = []
        for signal in strains:
            slope, stated = elastic_slope(per_area, signal.values), signal.channel.measure
            possible = [stated] if stated else [m for m in _STRAIN_UNITS if m.dimension != LENGTH]
            factors = (to_strain(measure, gauge_length_mm) for measure in possible)
            slopes += [slope / factor for factor in factors if slope and factor]
        fitting = [m for m in fitting if any(within(s * m.unit.factor, STEEL_SLOPE_MPA) for s in slopes)]
    return fitting[0] if len(fitting) == 1 else None
