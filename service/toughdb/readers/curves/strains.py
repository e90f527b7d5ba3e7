"""Choose the strain and the crosshead travel of a recording, and keep the one from passing for the other."""

from itertools import groupby

import numpy as np

from toughdb.faults import Phrase, Want
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import LENGTH, RATIO, Role
from toughdb.readers.curves.description import Description
from toughdb.readers.curves.ledger import Ledger, scaled
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.scales import strain_unit, to_strain
from toughdb.readers.curves.shapes import (
    STEEL_SLOPE_MPA,
    elastic_slope,
    extent,
    falls,
    is_linear,
    paired,
    within,
)
from toughdb.readers.curves.words import without
from toughdb.readers.findings import quote

_TWIN_EXTENTS = (0.7, 1 / 0.7)
_SAME_EXTENTS = (0.98, 1.02)
_USUAL_GAUGES_MM = (10, 12.5, 20, 25, 50)
_GAUGE = Want("set", "gauge_length_mm", need="gauge_length_mm")


class StrainChoice:
    """Enters strain and displacement_mm. `load` is in any unit; `stress_mpa` is None where it is not known."""

    def __init__(
        self, ledger: Ledger, description: Description, load: Floats, stress_mpa: Floats | None
    ) -> None:
        self._ledger = ledger
        self._load = load
        self._stress = stress_mpa
        self._gauge: float | None = description.values.get("gauge_length_mm")
        self._gauge_refused = "gauge_length_mm" in description.refused
        self._travels = sorted(ledger.live(Role.TRAVEL), key=_travel_rank)
        self._wanting_gauge: list[Signal] = []
        self._wanting_unit: list[Signal] = []

    def choose(self) -> None:
        ledger = self._ledger
        strains = sorted(ledger.live(Role.STRAIN), key=_strain_rank)
        for _, same in groupby(strains, key=_strain_rank):
            if usable := [signal for signal in same if self._is_extensometer(signal)]:
                self._enter_strain(usable)
                break
        if "strain" not in ledger.channels and not (self._wanting_unit or self._wanting_gauge):
            self._find_among_travels()
        has_strain = "strain" in ledger.channels
        for signal in () if has_strain else self._wanting_unit:
            ledger.ask_unit(signal)
        # Without the stress it is too early to say that a strain's unit cannot be inferred.
        pending = self._stress is None and any(signal.channel.measure is None for signal in strains)
        self._enter_travel(has_strain or pending or bool(self._wanting_unit))
        if not has_strain and self._wanting_gauge and not self._gauge_refused:
            if "displacement_mm" in ledger.channels and self._stress is not None:
                text = "left unread, so the curve has no strain; to use it, give "
                if self._wanting_gauge[0] in ledger.used:
                    text = "read as crosshead travel, though it is as stiff as an extensometer's; if it is one, give "
                ledger.note(self._wanting_gauge[0], text, _GAUGE)
            else:
                ledger.needs["the gauge length"] = Phrase(_GAUGE)

    def _find_among_travels(self) -> None:
        """No crosshead gives a steel's slope, so a mere "Extension" that does is an extensometer's."""
        crossheads = [signal for signal in self._travels if not _is_vague(signal)]
        for signal in filter(_is_vague, self._travels if self._stress is not None else ()):
            if signal.refusal or signal.channel.dimension != LENGTH:
                continue
            if any(is_linear(crosshead.values, signal.values) for crosshead in crossheads):
                continue
            length = _from_start(scaled(signal))
            if self._gauge and self._is_steel(length / self._gauge):
                self._travels.remove(signal)
                self._enter_strain([signal])
                text = (
                    "read as an extensometer's, as its slope is a steel's; if it is crosshead travel, give "
                )
                self._ledger.note(signal, text, Want("map", signal.channel.label, "displacement_mm"))
                return
            if not self._gauge and any(self._is_steel(length / gauge) for gauge in _USUAL_GAUGES_MM):
                self._wanting_gauge.append(signal)

    def _is_steel(self, strain: Floats) -> bool:
        return self._stress is not None and within(elastic_slope(self._stress, strain), STEEL_SLOPE_MPA)

    def _is_extensometer(self, signal: Signal) -> bool:
        """Whether a channel gives strain. If not, it is set aside under the reason."""
        ledger, channel = self._ledger, signal.channel
        if not ledger.is_readable(signal):
            return False
        if not channel.named and falls(self._load, signal.values):
            ledger.note(signal, "left unread, as it falls while the specimen is pulled")
            return False
        unstated = not channel.measure and not channel.odd_unit
        if (
            unstated
            and self._stress is not None
            and (measure := strain_unit(signal, self._stress, self._gauge))
        ):
            ledger.infer(signal, measure, "the only unit that gives the elastic slope of a metal")
        measure = signal.channel.measure
        factor = to_strain(measure, self._gauge) if measure else None
        steel = factor is not None and self._is_steel(signal.values * factor)
        if not channel.named and self._is_travel(signal, steel):
            return False
        if measure is None and (self._stress is not None or channel.odd_unit):
            self._wanting_unit.append(signal)
        elif measure and factor is None:
            self._wanting_gauge.append(signal)
        return factor is not None

    def _is_travel(self, signal: Signal, steel: bool) -> bool:
        channel, travel = signal.channel, self._travels[0] if self._travels else None
        values = np.expm1(scaled(signal)) if channel.is_true and channel.measure else signal.values
        if travel and is_linear(travel.values, values):
            # No crosshead gives a steel's slope, so a mere "Displacement" that does is the extensometer's.
            if steel and _is_vague(travel):
                text = f"read as an extensometer's, as its slope is a steel's; so is {quote(travel.channel.label)}"
                self._ledger.note(signal, text)
                self._travels.remove(travel)
            elif not (steel and is_linear(self._load, values)):
                text = f"not read as strain: it is the travel {quote(travel.channel.label)} over a constant"
                self._ledger.note(signal, text)
                return True
        if channel.dimension == LENGTH and travel is None and not steel and not channel.says("extensometer"):
            both = Want("map", channel.label, "extension_mm"), " and ", _GAUGE
            self._ledger.note(
                signal, "read as crosshead travel; if an extensometer measured it, give ", *both
            )
            self._travels.append(signal)
            return True
        return False

    def _fraction(self, signal: Signal) -> Floats:
        values = scaled(signal)
        if signal.channel.dimension == LENGTH and self._gauge:
            return (values if signal.channel.named else _from_start(values)) / self._gauge
        if signal.channel.says("lagrange"):
            return np.sqrt(1 + 2 * values) - 1
        return np.expm1(values) if signal.channel.is_true else values

    def _enter_strain(self, signals: list[Signal]) -> None:
        first = signals[0]
        stem = without(first.channel.words, "side")
        twins = [
            s
            for s in signals
            if without(s.channel.words, "side") == stem and s.channel.measure == first.channel.measure
        ]
        for other in signals[1:]:
            ours, theirs = paired(self._fraction(first), self._fraction(other))
            bounds = _TWIN_EXTENTS if other in twins else _SAME_EXTENTS
            if not extent(ours) or not within(extent(theirs) / extent(ours), bounds):
                self._ledger.ask_which(signals, "strain")
                return
        self._ledger.channels["strain"] = (
            np.mean([self._fraction(twin) for twin in twins], axis=0) if twins[1:] else self._fraction(first)
        )
        for twin in twins:
            ways = {
                "over the gauge length": twin.channel.dimension == LENGTH,
                "from true strain": twin.channel.is_true,
                "from Lagrange strain": twin.channel.says("lagrange"),
                "averaged": twins[1:],
            }
            self._ledger.use(twin, "strain", ", ".join(way for way, holds in ways.items() if holds))

    def _enter_travel(self, dispensable: bool) -> None:
        ledger = self._ledger
        for signal in self._travels:
            channel, values, ways = signal.channel, scaled(signal), []
            if channel.measure is None or (signal.refusal and dispensable):
                continue
            if not ledger.is_readable(signal):
                return
            if channel.dimension == RATIO:
                if self._gauge is None:
                    self._wanting_gauge.append(signal)
                    continue
                values = (np.expm1(values) if channel.is_true else values) * self._gauge
                ways.append("times the gauge length")
                ledger.note(signal, "read as crosshead travel, not as an extensometer's strain")
            if not channel.named:
                if (moved := _from_start(values)) is not values:
                    ways.append("from its first value")
                values = moved
                if falls(self._load, values):
                    values = 0.0 - values
                    ways.append("sign reversed")
            ledger.channels["displacement_mm"] = values
            ledger.use(signal, "displacement_mm", ", ".join(ways))
            self._note_rivals(signal)
            return
        for signal in self._travels[:1]:
            if signal.refusal and dispensable:
                ledger.note(signal, f"left unread: in row {signal.refusal.row}, {signal.refusal.problem}")
            elif signal.channel.measure is None and dispensable:
                ledger.note_unitless(signal)
            elif signal.channel.measure is None:
                ledger.ask_unit(signal)

    def _note_rivals(self, chosen: Signal) -> None:
        if "strain" in self._ledger.channels:
            return
        for signal in self._travels:
            if not (
                signal is chosen
                or signal.channel.says("crosshead")
                or is_linear(chosen.values, signal.values)
            ):
                want = Want("map", signal.channel.label, "extension_mm")
                self._ledger.note(signal, "left unread; if an extensometer measured it, give ", want)


def _is_vague(travel: Signal) -> bool:
    return not travel.channel.named and not travel.channel.says("crosshead", "nominal")


def _from_start(values: Floats) -> Floats:
    """A position as travel. The small offset of a channel that was zeroed is left as it is."""
    start = float(values[np.argmax(np.isfinite(values))])
    return values - start if abs(start) > extent(values) / 4 else values


def _strain_rank(signal: Signal) -> tuple[bool, ...]:
    channel = signal.channel
    return (
        channel.is_true,
        channel.says("bonded_gauge"),
        not channel.says("average"),
        not channel.says("extensometer"),
        channel.dimension != RATIO,
    )


def _travel_rank(signal: Signal) -> tuple[bool, ...]:
    return signal.channel.dimension != LENGTH, not signal.channel.says("crosshead", "nominal")
