"""Choose the force and the stress of a recording, and check them against its area."""

import math
from dataclasses import replace

import numpy as np

from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import LENGTH, Role
from toughdb.readers.curves.description import AGREEMENT, Description
from toughdb.readers.curves.ledger import Ledger, scaled
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.scales import FORCE_UNITS, STRESS_UNITS, load_unit
from toughdb.readers.curves.shapes import extent, ratio
from toughdb.readers.curves.words import SIZES

_NEGLIGIBLE = 0.02
"""A load channel with less than this share of another's range is not in use."""
_PROPORTIONAL = 0.02
_METRIC = ("N", "kN", "kgf")
_AREA = Want("set", "area_mm2", need="area_mm2")
_SIZES = (
    replace(_AREA, name="diameter_mm"),
    replace(_AREA, name="thickness_mm", also=(Want("set", "width_mm"),)),
)
_ASK_AREA = Phrase(_AREA, " (or diameter_mm, or thickness_mm and width_mm)", wants=[_AREA, *_SIZES])


def choose_loads(ledger: Ledger, description: Description) -> Signal | None:
    """Enter force_n and stress_mpa, and return the channel that shows the load best, even if it is true stress."""
    stresses = ledger.live(Role.STRESS)
    force = _single(ledger, ledger.live(Role.FORCE), "force_n")
    stress = _single(ledger, [s for s in stresses if not s.channel.is_true], "stress_mpa")
    unsized = not description.values.get("area_mm2") and not description.areas and ledger.live(Role.STRAIN)
    if not stress and (not force or (unsized and stresses)):
        force, stress = None, _single(ledger, stresses, "stress_mpa")
    if not (force or stress):
        if not ledger.failed:
            loads = [s for s in ledger.recording.signals if s.channel.role in (Role.FORCE, Role.STRESS)]
            if all(map(ledger.is_readable, loads)):
                problem = "the curve has no force or stress that changes"
                remedy = "Name the channel with ", Want("map", value="force_n")
                ledger.fault(FaultCode.MISSING_COLUMN, loads[0] if loads else None, problem, *remedy)
        return None
    if force and stress:
        force, stress = _reconcile(ledger, description, force, stress)
    area = description.values.get("area_mm2")
    if stress and _has_unit(ledger, description, stress, 1.0):
        ledger.channels["stress_mpa"] = scaled(stress)
        ledger.use(stress, "stress_mpa")
    if force and not stress and not area and description.refused.isdisjoint(SIZES):
        both = " (the file gives both a diameter, and a thickness and width)" if description.areas else ""
        ledger.needs[f"the cross-section{both}"] = _ASK_AREA
    if force and _has_unit(ledger, description, force, area):
        ledger.channels["force_n"] = scaled(force)
        ledger.use(force, "force_n")
    if force and stress and area:
        _compare(ledger, description, stress, area)
    return stress or force


def _single(ledger: Ledger, signals: list[Signal], column: str) -> Signal | None:
    """The one channel that counts, of several with one role."""
    if not any(signal.refusal for signal in signals):
        signals = [s for s in signals if s.channel.measure] or signals
        largest = max((extent(scaled(signal)) for signal in signals), default=0)
        signals = [s for s in signals if extent(scaled(s)) >= _NEGLIGIBLE * largest]
    signals = [s for s in signals if s.channel.says("force", "stress")] or signals
    signals = [s for s in signals if s.channel.says("engineering")] or signals
    if not signals or not ledger.is_readable(signals[0]):
        return None
    for other in signals[1:]:
        quotient = ratio(scaled(other), scaled(signals[0]))
        if quotient is None or abs(quotient[0] - 1) > AGREEMENT or quotient[1] > _PROPORTIONAL:
            ledger.ask_which(signals, column)
            return None
    return signals[0]


def _reconcile(
    ledger: Ledger, description: Description, force: Signal, stress: Signal
) -> tuple[Signal | None, Signal | None]:
    """Let a force and a stress settle each other's doubts, and drop the one that is not to be used."""
    quotient = ratio(scaled(force), scaled(stress))
    if quotient is None:
        return force, stress
    implied, spread = quotient
    if spread > _PROPORTIONAL and not stress.channel.named:
        ledger.note(
            stress, "left unread: it is not in proportion to the force, so it is no engineering stress"
        )
        _find_true_strains(ledger, force, stress)
        return force, None
    for possible in description.areas.values():
        if math.isclose(possible, implied, rel_tol=AGREEMENT):
            description.values["area_mm2"] = possible
    area = description.values.get("area_mm2")
    for lacking, other, units, power in ((force, stress, FORCE_UNITS, 1), (stress, force, STRESS_UNITS, -1)):
        if area and other.channel.measure and not (lacking.channel.measure or lacking.channel.odd_unit):
            for measure in units:
                if math.isclose(implied * measure.unit.factor**power, area, rel_tol=AGREEMENT):
                    ledger.infer(lacking, measure, "in which force, area and stress agree")
    if not force.channel.measure and not description.area_is_set:
        ledger.note_unitless(force)
        return None, stress
    return force, (stress if stress.channel.measure or not area else None)


def _find_true_strains(ledger: Ledger, force: Signal, stress: Signal) -> None:
    """A true stress is the force times exp(true strain) over the area. Gleeble calls neither of them true."""
    for signal in ledger.live(Role.STRAIN):
        if signal.channel.dimension == LENGTH or signal.channel.says("engineering"):
            continue
        strain = scaled(signal)
        as_true, as_engineering = (
            ratio(force.values * by, stress.values) for by in (np.exp(strain), 1 + strain)
        )
        if as_true and as_engineering and as_true[1] < min(_PROPORTIONAL, as_engineering[1] / 2):
            signal.channel = replace(signal.channel, proven_true=True)


def _has_unit(ledger: Ledger, description: Description, signal: Signal, area: float | None) -> bool:
    channel = signal.channel
    if channel.measure is None and not channel.odd_unit:
        if area is None:
            return False
        strains = ledger.live(Role.STRAIN)
        units = STRESS_UNITS if channel.role is Role.STRESS else FORCE_UNITS
        stated = [r.unit for r in description.readings if r.column in SIZES]
        stated += [s.channel.measure.unit.name for s in ledger.recording.signals if s.channel.measure]
        if units is FORCE_UNITS and "mm" in stated and not {"in", "in²"} & set(stated) and not strains:
            units = [measure for measure in units if measure.unit.name in _METRIC]
        if measure := load_unit(
            signal.values / area, units, strains, description.values.get("gauge_length_mm")
        ):
            ledger.infer(signal, measure, "the only usual unit that makes the curve a steel's")
    if signal.channel.measure is None:
        ledger.ask_unit(signal)
    return signal.channel.measure is not None


def _compare(ledger: Ledger, description: Description, stress: Signal, area: float) -> None:
    force_n: Floats | None = ledger.channels.get("force_n")
    if force_n is None or "stress_mpa" not in ledger.channels:
        return
    quotient = ratio(force_n, ledger.channels["stress_mpa"])
    if description.area_is_set:
        del ledger.channels["stress_mpa"], ledger.used[stress]
    if quotient and not math.isclose(quotient[0], area, rel_tol=AGREEMENT / 2):
        used = (
            Phrase("the stress is worked out from the force and ", Mention("set"))
            if description.area_is_set
            else Phrase("the file's stress is used; to use the force instead, give ", _AREA)
        )
        areas = f"the stress implies an area of {quotient[0]:.5g} mm², not {area:.5g}"
        ledger.note(stress, f"force, area and stress disagree: {areas}; ", used)
