"""Keep account of which of a recording's channels were used, and of what is still needed."""

from dataclasses import dataclass, field, replace

from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import DIMENSIONS, Measure, Role
from toughdb.readers.curves.recordings import Recording, Signal
from toughdb.readers.curves.shapes import extent, is_idle
from toughdb.readers.findings import quote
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
    needs: dict[str, str] = field(default_factory=dict)
    """The --set flags that are missing, by what they give."""
    failed: bool = False

    def live(self, role: Role) -> list[Signal]:
        """The channels of a role that measure something. Those that the user has named displace the others."""
        signals = [signal for signal in self.recording.signals if signal.channel.role is role]
        named = [s for s in signals if s.channel.named and (s.refusal or (s.values == s.values).any())]
        return named or [s for s in signals if not s.channel.named and not _is_idle(s)]

    def use(self, signal: Signal, column: str, how: str = "") -> None:
        channel = signal.channel
        unit = channel.measure.unit.name if channel.measure else None
        self.used[signal] = ColumnReading(
            channel.label, column, unit, ", ".join(filter(None, [channel.how, how]))
        )

    def infer(self, signal: Signal, measure: Measure, why: str) -> None:
        signal.channel = replace(signal.channel, measure=measure, how="unit inferred")
        self.note(signal, f"no unit is given; read in {measure.unit.name}, {why}")

    def note(self, signal: Signal, text: str) -> None:
        self.recording.findings.note(text, column=signal.channel.label)

    def fault(self, signal: Signal | None, problem: str, remedy: str, row: int | None = None) -> None:
        self.failed = True
        label = signal.channel.label if signal else None
        self.recording.findings.fault(problem, remedy, row or self.recording.header_row, label)

    def is_readable(self, signal: Signal) -> bool:
        """Whether every cell is a number. A fault if not."""
        if refusal := signal.refusal:
            self.fault(signal, refusal.problem, refusal.remedy, refusal.row)
        return refusal is None

    def ask_unit(self, signal: Signal) -> None:
        channel = signal.channel
        names = ", ".join(name for ours in DIMENSIONS[channel.role] for name in unit_names(ours)[:5])
        problem = (
            f"{quote(channel.odd_unit)} is not a known unit of this channel"
            if channel.odd_unit
            else "the unit is not given, and the values do not settle it"
        )
        remedy = f'Give it with --unit "{channel.label}=UNIT", where UNIT is one such as {names}'
        self.fault(signal, problem, f'{remedy}, or keep the column unread with --map "{channel.label}=extra"')

    def ask_which(self, signals: list[Signal], column: str) -> None:
        labels = " and ".join(quote(signal.channel.label) for signal in signals[:4])
        remedy = f'Name the right one, as with --map "{signals[0].channel.label}={column}"'
        self.fault(None, f"{labels} could each give {column}, and they differ", remedy)


def scaled(signal: Signal) -> Floats:
    """The samples in our unit of their dimension, or as they are if they have none."""
    measure = signal.channel.measure
    return signal.values if measure is None or measure.unit.is_ours else signal.values * measure.unit.factor


def _is_idle(signal: Signal) -> bool:
    # A column of numbers that read two ways has no values yet, and must not pass for an idle one.
    if signal.refusal and "--decimal" in signal.refusal.remedy:
        return False
    measure = signal.channel.measure
    least = _LEAST_EXTENT.get(measure.dimension, 0) if measure else 0
    return is_idle(signal.values) or extent(scaled(signal)) < least
