"""Make a `TableReading` of one recording, or say what keeps it from being one."""

from dataclasses import replace

import numpy as np

from toughdb.faults import And, FaultCode, Phrase, Want, joined
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import LENGTH, RATIO, Role, measure_of, split_unit
from toughdb.readers.curves.description import Description, describe
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.loads import choose_loads
from toughdb.readers.curves.recordings import Recording, Signal
from toughdb.readers.curves.shapes import elastic_slope, extent, paired, peak, within
from toughdb.readers.curves.strains import StrainChoice
from toughdb.readers.curves.words import CURVE, says
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.reading import ColumnReading, TableReading

_STRENGTH_MPA = (20, 5000)
_LIKELY_SLOPE_MPA = (40e3, 450e3)
_MOST_STRAIN = 2


def assemble(recording: Recording, options: CheckedOptions, *, several: bool) -> TableReading | None:
    """The curve, without a specimen where nothing names it. None where it has a fault."""
    findings = recording.findings
    if several:
        # One name cannot serve all of a file's curves.
        options = replace(options, values={k: v for k, v in options.values.items() if k != "specimen"})
    description, ledger = describe(recording, options), Ledger(recording)
    if "material" not in description.values and "material" not in description.refused:
        ledger.needs["the material"] = Phrase(Want("set", "material", need="material", placeholder="NAME"))
    if load := choose_loads(ledger, description):
        StrainChoice(ledger, description, load.values, _stress(ledger, description)).choose()
        _check_one_test(ledger, load)
        if not ledger.failed and not ledger.needs and not description.refused:
            _undo_true(ledger, load)
            _check_magnitudes(ledger, description, load)
            _check_unread(ledger, options)
    if ledger.needs:
        problem = f"the curve lacks {' and '.join(ledger.needs)}"
        ledger.fault(FaultCode.MISSING_VALUE, None, problem, "Give ", joined(And(), ledger.needs.values()))
    if ledger.failed or description.refused:
        return None
    values = description.values | ledger.channels
    readings = [*description.readings, *ledger.used.values()]
    for channel in (signal.channel for signal in recording.signals if signal not in ledger.used):
        readings.append(
            ColumnReading(channel.label, None, channel.measure.unit.name if channel.measure else None)
        )
    readings += [ColumnReading(header.label, None, header.unit or None) for header in recording.unread]
    columns = {name: [values[name]] for name in CURVE.columns if name in values}
    return TableReading(
        CURVE.name,
        findings.file,
        findings.sheet,
        [recording.first_row],
        columns,
        [description.extra or None],
        readings,
    )


def _stress(ledger: Ledger, description: Description) -> Floats | None:
    area: float | None = description.values.get("area_mm2")
    if "stress_mpa" not in ledger.channels and "force_n" in ledger.channels and area:
        return ledger.channels["force_n"] / area
    return ledger.channels.get("stress_mpa")


def _source(ledger: Ledger, column: str) -> Signal | None:
    return next((signal for signal, reading in ledger.used.items() if reading.column == column), None)


def _check_one_test(ledger: Ledger, load: Signal) -> None:
    """A clock that starts again with the load gone shows a second test with no heading of its own."""
    for clock in ledger.live(Role.TIME)[:1]:
        time, values = paired(clock.values, load.values)
        again = (np.diff(time) < -extent(time) / 2) & (values[1:] < peak(values) / 10)
        if any(
            peak(values[i + 1 :]) > peak(values) / 2 < peak(values[: i + 1])
            for i in np.flatnonzero(again)[:9]
        ):
            problem = "the time starts again, so the rows hold more than one test"
            remedy = "Repeat the header above each test, or name each in a column specimen"
            ledger.fault(FaultCode.POOLED_TESTS, clock, problem, remedy)


def _undo_true(ledger: Ledger, load: Signal) -> None:
    strain = _source(ledger, "strain")
    if not load.channel.is_true:
        if strain and strain.channel.is_true:
            if "force_n" in ledger.channels or load.channel.named or load.channel.says("engineering"):
                ledger.note(strain, "converted from true to engineering strain")
            else:
                _ask_if_true(ledger, load, "stress", "stress_mpa", beside="strain")
    elif strain is None:
        problem = "a true stress cannot be converted without strain"
        ledger.fault(FaultCode.WRONG_QUANTITY, load, problem, "Export the force or the engineering stress")
    elif strain.channel.named or strain.channel.says("true", "engineering", "extensometer"):
        ledger.channels["stress_mpa"] = ledger.channels["stress_mpa"] / (1 + ledger.channels["strain"])
        ledger.use(load, "stress_mpa", "from true stress")
        ledger.note(
            load, "converted from true to engineering values at constant volume, which holds until necking"
        )
    else:
        _ask_if_true(ledger, strain, "strain", "strain", beside="stress")


def _ask_if_true(ledger: Ledger, signal: Signal, quantity: str, column: str, beside: str) -> None:
    problem = f"beside a true {beside}, this may be true or engineering {quantity}"
    remedy = f"If it is engineering {quantity}, give ", Want("map", signal.channel.label, column)
    ledger.fault(FaultCode.UNCLEAR_COLUMN, signal, problem, *remedy, "; else call it true")


def _check_magnitudes(ledger: Ledger, description: Description, load: Signal) -> None:
    stress, signal = _stress(ledger, description), _source(ledger, "strain")
    if stress is None:
        return
    if not within(peak(stress), _STRENGTH_MPA) or peak(-stress) > 2 * peak(stress):
        reached = peak(stress) if peak(stress) >= peak(-stress) else -peak(-stress)
        least, most = _STRENGTH_MPA
        problem = f"the stress reaches {reached:.4g} MPa, but a test reaches {least} to {most}"
        remedy = "Check the sign and the area, or give the right unit with "
        ledger.fault(FaultCode.IMPOSSIBLE_VALUE, load, problem, remedy, Want("unit", load.channel.label))
    elif signal:
        strain, label = ledger.channels["strain"], signal.channel.label
        slope = elastic_slope(stress, strain)
        usual = float(np.nanmedian(strain))
        if usual > _MOST_STRAIN:
            problem = f"half of the strains exceed {usual:.0%}, which is impossible"
            remedy = "Give the right unit with "
            ledger.fault(FaultCode.IMPOSSIBLE_VALUE, signal, problem, remedy, Want("unit", label))
        elif slope and not within(slope, _LIKELY_SLOPE_MPA):
            text = (
                f"the elastic slope is about {slope / 1000:.3g} GPa, which is no metal's; check the unit, or,"
            )
            travel = Want("map", label, "displacement_mm")
            ledger.note(signal, text, " if this is crosshead travel, give ", travel)


def _check_unread(ledger: Ledger, options: CheckedOptions) -> None:
    """A curve with no strain must not pass over a channel of unknown name that may be its strain."""
    if "strain" in ledger.channels:
        return
    for header, _ in ledger.recording.varying:
        words, inline = split_unit(header.label)
        measure = measure_of(header.unit or inline)
        declined = options.column_for(header.label, header.unit) == UNREAD or says(words, "other")
        if measure and measure.dimension in (LENGTH, RATIO) and not declined:
            want = Want("map", header.label, choices=("strain", "extension_mm", "displacement_mm", UNREAD))
            say = Phrase(want, f", where COLUMN is {', '.join(want.choices[:-1])} or {UNREAD}")
            findings, row = ledger.recording.findings, ledger.recording.header_row
            if "displacement_mm" in ledger.channels:
                findings.note(Phrase("left unread; to say what it is, give ", say), column=header.label)
            else:
                ledger.failed = True
                problem = "it is not known what this channel measures"
                findings.fault(FaultCode.UNCLEAR_COLUMN, problem, Phrase("Give ", say), row, header.label)
    live = ledger.live(Role.STRAIN)
    for signal in ledger.recording.signals:
        if signal.channel.role is Role.STRAIN and not signal.channel.named and signal not in live:
            ledger.note(signal, "left unread, as it is idle")
