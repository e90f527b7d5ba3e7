"""Name the channels that were not read and may be the curve's strain or travel."""

import numpy as np

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import LENGTH, RATIO, Role, measure_of, split_unit
from toughdb.readers.curves.fields import claim_of
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.shapes import extent, falls, is_idle, is_linear, peak
from toughdb.readers.curves.words import says
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.values.units import is_unit

_STRETCHES = ("strain", "extension_mm", "displacement_mm", UNREAD)
_PROBED_SAMPLES = 400
_ELASTIC_SHARE = 0.5


def check_unread(ledger: Ledger, load: Signal, options: CheckedOptions) -> None:
    """A curve with no strain must not pass over a channel of unknown name that may be its strain."""
    if "strain" in ledger.channels:
        return
    recording = ledger.recording
    for header, _ in recording.varying:
        words, inline = split_unit(header.label)
        unit = header.unit or inline
        if options.column_for(header.label, header.unit) == UNREAD:
            continue
        measure = measure_of(unit)
        by_unit = measure and measure.dimension in (LENGTH, RATIO)
        if says(words, "other") and not claim_of(header.label, header.unit, options):
            by_unit = False
        known = (measure and measure.dimension not in (LENGTH, RATIO)) or (not measure and is_unit(unit))
        if not by_unit and (
            known or claim_of(header.label, header.unit, options) or not _stretches(ledger, header, load)
        ):
            continue
        want = Want("map", header.label, choices=_STRETCHES)
        say = Phrase(want, f", where COLUMN is {', '.join(_STRETCHES[:-1])} or {UNREAD}")
        if by_unit and "displacement_mm" not in ledger.channels:
            ledger.failed = True
            problem = "it is not known what this channel measures"
            recording.findings.fault(
                FaultCode.UNCLEAR_COLUMN, problem, Phrase("Give ", say), recording.header_row, header.label
            )
        else:
            why = "" if by_unit else ", though it grows as a strain or a travel does"
            text = Phrase(f"left unread{why}; to say what it is, give ", say)
            recording.findings.note(text, column=header.label)
    live = ledger.live(Role.STRAIN)
    for signal in recording.signals:
        if signal.channel.role is Role.STRAIN and not signal.channel.named and signal not in live:
            ledger.note(signal, "left unread, as it is idle")


def _stretches(ledger: Ledger, header: Header, load: Signal) -> bool:
    """Whether a column grows with the load and on past its maximum, and is no count, clock or copy."""
    recording = ledger.recording
    picked = np.arange(0, len(load.values), 1 + len(load.values) // _PROBED_SAMPLES)
    values, loads = recording.probe(header, picked), load.values[picked]
    if 2 * np.count_nonzero(np.isfinite(values)) < len(values) or is_idle(values):
        return False
    others: list[Floats] = [picked.astype(np.float64), *(s.values[picked] for s in recording.signals)]
    if any(is_linear(other, values) for other in others):
        return False
    if falls(loads, values):
        return False
    early = values[: int(np.argmax(loads >= _ELASTIC_SHARE * peak(loads))) + 1]
    # Most of a steel's stretch comes after half its load, which tells it from another measure of the load.
    return 0 < extent(early) < extent(values) / 3
