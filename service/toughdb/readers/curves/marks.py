"""Settle the decimal mark of a number in a header block, which a machine may write otherwise than its samples."""

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.curves.arrays import proven_mark
from toughdb.readers.curves.fields import Field
from toughdb.readers.curves.recordings import Recording
from toughdb.readers.findings import Refusal, quote
from toughdb.readers.headers.column_names import Claim
from toughdb.readers.options import CheckedOptions
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.units import find_unit

_LEEWAY = 3
"""A size within this factor of the typical ones is still plausible."""


class HeaderMarks:
    """The marks of one recording's fields."""

    def __init__(self, recording: Recording, options: CheckedOptions) -> None:
        self._recording = recording
        self._given = options.decimal

    def mark_of(self, found: Field, claim: Claim) -> str | None:
        """The mark for a number such as 2.500, which reads two ways. Raises `Refusal` where nothing settles it."""
        samples = self._recording.mark
        written = parse_number(found.cell) if isinstance(found.cell, str) else None
        if found.is_column or claim.column.type != "number" or written is None:
            return samples
        if written.point is None or written.comma is None or written.point == written.comma:
            return samples
        readings = {"point": written.point, "comma": written.comma}
        plausible = [
            mark
            for mark, value in readings.items()
            if _is_plausible(value, written.rest or claim.unit, claim)
        ]
        if len(plausible) == 1:
            return plausible[0]
        block = proven_mark(f.cell for tier in self._recording.tiers for f in tier if not f.is_column)
        # The samples' mark may make a fraction of it, but it takes the block's own to make a thousand.
        fraction = min(readings, key=lambda mark: abs(readings[mark]))
        if mark := block or self._given or (samples if samples == fraction else None):
            return mark
        one, other = (f"{value:.12g}" for value in readings.values())
        want = Want(
            "set",
            claim.column.name,
            choices=tuple(f"{v} {written.rest or claim.unit}".strip() for v in (one, other)),
        )
        problem = f"{quote(found.text)} may be {one} or {other}"
        raise Refusal(FaultCode.DECIMAL_MARK, problem, Phrase("Say which with ", want))


def _is_plausible(value: float, unit_name: str, claim: Claim) -> bool:
    column = claim.column
    units = (
        find_unit(name, column.unit or "1") for name in ([unit_name] if unit_name else column.usual_units[:1])
    )
    if column.typical is None or column.above is None:
        return True
    low, high = column.typical
    return any(low / _LEEWAY <= unit.convert(value) <= high * _LEEWAY for unit in units if unit)
