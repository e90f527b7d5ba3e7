"""Make a `TableReading` of one recording, or say what keeps it from being one."""

from dataclasses import replace

import numpy as np

from toughdb.faults import And, FaultCode, Phrase, Want, joined
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import Role
from toughdb.readers.curves.description import Description, describe
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.loads import choose_loads
from toughdb.readers.curves.magnitudes import check_strain, check_stress
from toughdb.readers.curves.recordings import Recording, Signal
from toughdb.readers.curves.shapes import extent, paired, peak
from toughdb.readers.curves.signs import check_tension, note_compression, turn_to_tension
from toughdb.readers.curves.strains import StrainChoice
from toughdb.readers.curves.true_values import undo_true
from toughdb.readers.curves.unread import check_unread
from toughdb.readers.curves.words import CURVE, SIZES
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import ColumnReading, TableReading


def assemble(recording: Recording, options: CheckedOptions, *, several: bool) -> TableReading | None:
    """The curve, without a specimen where nothing names it. None where it has a fault."""
    findings = recording.findings
    if several:
        # One name cannot serve all of a file's curves.
        options = replace(options, values={k: v for k, v in options.values.items() if k != "specimen"})
    description, ledger = describe(recording, options), Ledger(recording)
    if "material" not in description.values and "material" not in description.refused:
        ledger.needs["the material"] = Phrase(Want("set", "material", need="material"))
    reversed_loads = turn_to_tension(ledger)
    if load := choose_loads(ledger, description):
        StrainChoice(ledger, description, load.values, _stress(ledger, description)).choose()
        _check_one_test(ledger, load)
        _check_values(ledger, description, load, options)
        if reversed_loads:
            check_tension(ledger, load)
            # Stored as it was logged, so that the result carries the warning.
            for name in ledger.channels.keys() & {"force_n", "stress_mpa"}:
                ledger.channels[name] = 0.0 - ledger.channels[name]
        else:
            note_compression(ledger, load)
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
        running_number=description.running_number,
    )


def _check_values(ledger: Ledger, description: Description, load: Signal, options: CheckedOptions) -> None:
    """Each check runs once what it rests on is known, so that its fault comes with the others."""
    strain = ledger.source("strain")
    settled = not ledger.failed and not description.refused and "the gauge length" not in ledger.needs
    if load in ledger.used and (strain or settled):
        undo_true(ledger, load)
    stress = _stress(ledger, description) if description.refused.isdisjoint(SIZES) else None
    if stress is not None and not check_stress(ledger, description, load, stress):
        stress = None
    if strain:
        check_strain(ledger, description, strain, stress)
    elif settled and (stress is not None or not ledger.live(Role.STRAIN)):
        check_unread(ledger, load, options)


def _stress(ledger: Ledger, description: Description) -> Floats | None:
    area: float | None = description.values.get("area_mm2")
    if "stress_mpa" not in ledger.channels and "force_n" in ledger.channels and area:
        return ledger.channels["force_n"] / area
    return ledger.channels.get("stress_mpa")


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
