"""Keep account of which of a recording's channels were used, and of what is still needed."""

from dataclasses import dataclass, field, replace

from toughdb.faults import FaultCode, Phrase, Want, joined
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import DIMENSIONS, Measure, Role
from toughdb.readers.curves.recordings import Recording, Signal
from toughdb.readers.curves.shapes import extent, is_idle
from toughdb.readers.findings import Refusal, quote
from toughdb.readers.options import ask_unit
from toughdb.readers.reading import ColumnReading
from toughdb.readers.values.units import unit_names

_LEAST_EXTENT = {"mm": 1e-3, "mm/mm": 5e-5}
"""Less than this is the drift of a sensor that measures nothing."""


@dataclass
class Ledger:
    recording: Recording
    channels: dict[str, Floats] = field(default_factory=dict)
    """By our column, in our units."""
    used: dict[Signal, ColumnReading] = field(default_factory=dict)
    needs: dict[str, Phrase] = field(default_factory=dict)
    """The values that are missing, by what they describe."""
    failed: bool = False

    def live(self, role: Role) -> list[Signal]:
        """The channels of a role that measure something. Those that the user has named displace the others."""
        signals = [signal for signal in self.recording.signals if signal.channel.role is role]
        named = [s for s in signals if s.channel.named and (s.refusal or (s.values == s.values).any())]
        return named or [s for s in signals if not s.channel.named and not _is_idle(s)]

    def use(self, signal: Signal, column: str, how: str = "") -> None:
        channel = signal.channel
        unit = channel.measure.unit.name if channel.measure else None
        self.used[signal] = ColumnReading(channel.label, column, unit, joined(", ", [channel.how, how]))

    def source(self, column: str) -> Signal | None:
        return next((signal for signal, reading in self.used.items() if reading.column == column), None)

    def infer(self, signal: Signal, measure: Measure, why: str) -> None:
        signal.channel = replace(signal.channel, measure=measure, how="unit inferred")
        self.note(signal, f"no unit is given; read in {measure.unit.name}, {why}")

    def note(self, signal: Signal, *text: str | Want) -> None:
        self.recording.findings.note(Phrase(*text), column=signal.channel.label)

    def fault(self, code: FaultCode, signal: Signal | None, problem: str, *remedy: str | Want) -> None:
        self._refuse(signal, Refusal(code, problem, Phrase(*remedy)))

    def _refuse(self, signal: Signal | None, refusal: Refusal) -> None:
        self.failed = True
        label = signal.channel.label if signal else None
        self.recording.findings.refuse(refusal, self.recording.header_row, label)

    def note_unitless(self, signal: Signal) -> None:
        self.note(signal, "left unread for want of a unit; give it with ", Want("unit", signal.channel.label))

    def is_readable(self, signal: Signal) -> bool:
        """Whether every cell is a number. A fault if not."""
        if refusal := signal.refusal:
            self._refuse(signal, refusal)
        return refusal is None

    def ask_unit(self, signal: Signal) -> None:
        channel = signal.channel
        units = (name for ours in DIMENSIONS[channel.role] for name in unit_names(ours)[:5])
        problem = (
            f"{quote(channel.odd_unit)} is not a known unit of this channel"
            if channel.odd_unit
            else "the unit is not given, and the values do not settle it"
        )
        self.fault(FaultCode.UNIT, signal, problem, ask_unit(channel.label, units, or_unread=True))

    def ask_which(self, signals: list[Signal], column: str) -> None:
        labels = " and ".join(quote(signal.channel.label) for signal in signals[:4])
        wants = [Want("map", signal.channel.label, column) for signal in signals]
        remedy = Phrase("Name the right one, as with ", wants[0], wants=wants)
        self.fault(
            FaultCode.UNCLEAR_COLUMN, None, f"{labels} could each give {column}, and they differ", remedy
        )


def scaled(signal: Signal) -> Floats:
    """The samples in our unit of their dimension, or as they are if they have none."""
    measure = signal.channel.measure
    return signal.values if measure is None or measure.unit.is_ours else signal.values * measure.unit.factor


def _is_idle(signal: Signal) -> bool:
    # A column of numbers that read two ways has no values yet, and must not pass for an idle one.
    if signal.refusal and signal.refusal.code is FaultCode.DECIMAL_MARK:
        return False
    least = _LEAST_EXTENT.get(signal.channel.dimension or "", 0)
    return is_idle(signal.values) or extent(scaled(signal)) < least
