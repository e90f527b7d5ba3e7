"""Reduce what the machine recorded to the loading of the specimen, from first load to fracture."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from toughdb.mechanics.tensile.extensometer import while_attached
from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.necking import LEAST_FRACTURE_LOAD, is_rounded
from toughdb.mechanics.tensile.signals import Mask, first, noise, samples_at_top, smoothed, spikes
from toughdb.mechanics.warnings import WarningCode

LEAST_POINTS = 5
# Loggers write numbers this large for "no value".
_SENTINEL = 1e15
# A channel is alive when it moves by this many times its noise.
_ALIVE_SDS = 15
# Shares of the highest stress:
_NO_LOAD = 0.02
_LOADED = 0.3
_UNLOADING = 0.1
_FRACTURE_STEP = 0.1
_FRACTURE_FALL = 0.3
_NOISY = 0.01
_SMOOTH_ENOUGH = 0.0003
# Smoothing spans at most this share of the samples of the first rise, to keep a sharp yield point.
_SMOOTHING_SHARE = 0.03
_FRACTURE_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class Record:
    """Channels of equal length. Only the strain may hold NaN. `stress_noise_mpa` is what smoothing left."""

    stress_mpa: Array
    strain: Array | None
    travel_mm: Array | None
    stress_noise_mpa: float = 0.0
    broke: bool = False

    def only(self, kept: Mask | slice) -> Self:
        """The same record with only these samples, in every channel."""
        return replace(
            self,
            stress_mpa=self.stress_mpa[kept],
            strain=None if self.strain is None else self.strain[kept],
            travel_mm=None if self.travel_mm is None else self.travel_mm[kept],
        )


def clean_record(
    stress_mpa: ArrayLike, strain: ArrayLike | None, travel_mm: ArrayLike | None, warnings: set[WarningCode]
) -> Record | None:
    """None where there is no rising load. Adds to `warnings`."""
    stress = _channel(stress_mpa)
    raw = Record(stress, _beside(stress, strain), _beside(stress, travel_mm))
    record = _under_load(_without_repeats(_without_padding(raw.only(np.isfinite(stress)))), warnings)
    if record is None:
        return None
    travel = _following(record.stress_mpa, record.travel_mm, warnings)
    travel = None if travel is None else _filled(travel)
    stretch = _following(record.stress_mpa, record.strain, warnings)
    if stretch is not None:
        stretch = while_attached(record.stress_mpa, stretch, travel)
    elif raw.strain is not None:
        warnings.add(WarningCode.TENSILE_STRAIN_UNUSABLE)
    record = _until_fracture(_without_unloading(Record(record.stress_mpa, stretch, travel), warnings))
    return _smoothed(record, warnings) if len(record.stress_mpa) >= LEAST_POINTS else None


def _channel(values: ArrayLike) -> Array:
    array = np.asarray(values, dtype=float).ravel()
    return np.where(np.abs(array) < _SENTINEL, array, np.nan)


def _beside(stress: Array, values: ArrayLike | None) -> Array | None:
    """A channel cut or padded to the length of the stress; None if it is empty."""
    if values is None:
        return None
    array = _channel(values)[: len(stress)]
    if np.isnan(array).all():
        return None
    return np.pad(array, (0, len(stress) - len(array)), constant_values=np.nan)


def _filled(values: Array) -> Array:
    known = np.flatnonzero(np.isfinite(values))
    return values if len(known) == len(values) else np.interp(np.arange(len(values)), known, values[known])


def _without_padding(record: Record) -> Record:
    """Rows of zeros in every channel fill a column up to the length of others, and would pass for a fracture."""
    extensions = [channel for channel in (record.strain, record.travel_mm) if channel is not None]
    size = np.abs(record.stress_mpa)
    if not extensions or not size.any() or size[-1]:
        return record
    last = int(np.flatnonzero(np.any([size > 0, *(channel != 0 for channel in extensions)], axis=0))[-1])
    # After a neck, they may be how the machine marks the fracture.
    necked = LEAST_FRACTURE_LOAD < size[last] / size.max() < 1 - _UNLOADING
    return record if necked else record.only(slice(last + 1))


def _without_repeats(record: Record) -> Record:
    new = np.arange(len(record.stress_mpa)) == 0
    for channel in (record.strain, record.travel_mm):
        if channel is not None:
            new[1:] |= np.abs(np.diff(channel)) > 0
    # Once no extension moves, the number of readings is all that tells how the load went with time.
    new[np.flatnonzero(new).max(initial=0) :] = True
    new[1:] |= np.abs(np.diff(record.stress_mpa)) > 0
    return record.only(new)


def _under_load(record: Record, warnings: set[WarningCode]) -> Record | None:
    """With tension positive, and without spikes in the force or the idle time before loading."""
    if len(record.stress_mpa) < LEAST_POINTS:
        return None
    stray = spikes(record.stress_mpa)
    # The last readings may be all that was recorded of the fracture.
    size = np.abs(record.stress_mpa)
    stray[-2:] &= size[-2:] > size[-3]
    if stray.any():
        warnings.add(WarningCode.TENSILE_SPIKES)
        record = record.only(~stray)
    stress = record.stress_mpa
    if -stress.min() > stress.max():
        warnings.add(WarningCode.TENSILE_SIGN_REVERSED)
        stress = -stress
    top = stress.max()
    rise = top - stress[: stress.argmax() + 1].min()
    if top <= 0 or rise <= max(_LOADED * top, _ALIVE_SDS * noise(stress)):
        return None
    idle = np.flatnonzero(stress[: first(stress >= _LOADED * top)] <= _NO_LOAD * top)
    return replace(record, stress_mpa=stress).only(slice(idle[-1] if len(idle) else 0, None))


def _following(stress: Array, values: Array | None, warnings: set[WarningCode]) -> Array | None:
    """A channel of extension without spikes, rising with the load. None if it is dead."""
    if values is None:
        return None
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < LEAST_POINTS:
        return None
    stray = spikes(values[known])
    if stray[:-2].any():
        warnings.add(WarningCode.TENSILE_SPIKES)
    values = values.copy()
    values[known[stray]] = np.nan
    known = known[~stray]
    if np.ptp(values[known]) <= _ALIVE_SDS * noise(values[known]):
        return None
    load = stress[known]
    rising = values[known[: max(first(load >= (load[0] + load.max()) / 2) or 0, 1) + 1]]
    half = len(rising) // 2
    return -values if rising[half:].mean() < rising[:half].mean() else values


def _without_unloading(record: Record, warnings: set[WarningCode]) -> Record:
    """Leave out each stretch in which the extension goes back while the load falls."""
    for name in ("travel_mm", "strain"):
        extension, stress = getattr(record, name), record.stress_mpa
        if extension is None or (known := np.flatnonzero(np.isfinite(extension))).size == 0:
            continue
        extension = _filled(extension)[: known[-1] + 1]
        behind = np.maximum.accumulate(extension) - extension
        edges = np.flatnonzero(np.diff(behind > 0, prepend=False, append=False))
        starts, stops = edges[::2], edges[1::2]
        if not len(starts):
            continue
        lowest = np.minimum.reduceat(np.append(stress, 0), edges)[::2]
        deepest = np.maximum.reduceat(np.append(behind, 0), edges)[::2]
        fell = stress[starts - 1] - lowest > _UNLOADING * stress.max()
        loops = fell & (deepest > _ALIVE_SDS * noise(extension))
        kept = np.ones(len(stress), dtype=bool)
        for start, stop in zip(starts[loops], stops[loops], strict=True):
            before = stress[start - 1]
            if before < _LOADED * stress.max() and start > stress.argmax():
                continue  # The crosshead returns after fracture.
            if name == "strain" and stop == len(extension) and _necks_elsewhere(record):
                strain = np.where(np.arange(len(stress)) < start, getattr(record, name), np.nan)
                record = replace(record, strain=strain)
                continue
            # Reloading rejoins the curve a little beyond the point where it left.
            late = first(stress[stop : 2 * stop - start] >= before) or 0
            kept[start : stop + late] = False
            warnings.add(WarningCode.TENSILE_UNLOADED)
        record = record.only(kept)
    return record


def _necks_elsewhere(record: Record) -> bool:
    """A neck outside the gauge length unloads the steel within it, while the crosshead goes on."""
    if record.travel_mm is not None:
        return True
    stress = _until_fracture(record).stress_mpa
    top = stress.max()
    still_loaded = stress[-1] >= LEAST_FRACTURE_LOAD * top
    return bool(
        still_loaded and is_rounded(stress, int(stress.argmax()), _UNLOADING * top / 2, noise(stress))
    )


def _until_fracture(record: Record) -> Record:
    """Cut the record where the load falls suddenly after its maximum, or has gone."""
    stress = record.stress_mpa
    peak = int(stress.argmax())
    top, after = stress[peak], stress[peak:]
    falls = -np.diff(after)
    never_again = np.maximum.accumulate(after[::-1])[::-1]
    later = never_again[np.minimum(np.arange(len(falls)) + _FRACTURE_SAMPLES, len(falls))]
    sudden = first((falls > _FRACTURE_STEP * top) & (after[:-1] - later > _FRACTURE_FALL * top))
    if sudden is not None:
        return replace(record.only(slice(peak + sudden + 1)), broke=True)
    gone = first(after < _UNLOADING * top)
    return record if gone is None else record.only(slice(peak + gone))


def _smoothed(record: Record, warnings: set[WarningCode]) -> Record:
    """Average just enough samples to quieten the force. A clean record stays as it is."""
    stress = record.stress_mpa
    top, scatter = stress.max(), noise(stress)
    if scatter > _NOISY * top:
        warnings.add(WarningCode.TENSILE_NOISY)
    rise = 2 * (first(stress >= top / 2) or 0)
    wanted = (scatter / (_SMOOTH_ENOUGH * top)) ** 2
    width = max(1.0, min(wanted, _SMOOTHING_SHARE * rise, samples_at_top(stress, scatter)))
    width = 2 * ((width - 1) // 2) + 1
    strain = record.strain
    if strain is not None:
        known = np.isfinite(strain)
        strain = strain.copy()
        strain[known] = smoothed(strain[known], width * known.mean())
    travel = None if record.travel_mm is None else smoothed(record.travel_mm, width)
    return Record(smoothed(stress, width), strain, travel, scatter / width**0.5, record.broke)
