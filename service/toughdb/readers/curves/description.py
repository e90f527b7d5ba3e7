"""Settle a curve's names, temperature and dimensions from its fields and from the values that the user gives."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from toughdb.faults import FaultCode, Mention, Phrase, Want, joined
from toughdb.readers.curves.fields import Field, claim_of, column_of
from toughdb.readers.curves.marks import HeaderMarks
from toughdb.readers.curves.recordings import Recording
from toughdb.readers.curves.words import CURVE, SIZES, SPECIMEN_LABELS, says, spaced
from toughdb.readers.findings import Findings, Refusal, quote
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.headers.column_names import MAPPED, WEAK, Claim
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.options import FROM_SET, CheckedOptions, kept_name, not_used
from toughdb.readers.profiles.overruling import is_given, overrule
from toughdb.readers.reading import ColumnReading
from toughdb.readers.tables.columns import ColumnReader, SourceColumn
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import free_text, is_empty

AGREEMENT = 0.01
"""How far two statements of one area or stress may differ through rounding."""
_DIMENSIONS = (*SIZES, "gauge_length_mm")
_STEADY_DEGREES = 5
_COUNT = re.compile(r"[1-9]\d?")


@dataclass
class Description:
    values: dict[str, Any] = field(default_factory=dict)
    readings: list[ColumnReading] = field(default_factory=list)
    extra: dict[str, str] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)
    """Columns that already have a fault, and so are not also missing."""
    area_is_set: bool = False
    running_number: str | None = None
    """The machine's count of the specimens, where nothing else names this one."""
    areas: dict[str, float] = field(default_factory=dict)
    """By shape, where the file gives a round and a flat one and does not say which holds."""


def describe(recording: Recording, options: CheckedOptions) -> Description:
    return _Describer(recording, options).run()


class _Describer:
    def __init__(self, recording: Recording, options: CheckedOptions) -> None:
        self.recording = recording
        self.options = options
        self.findings = recording.findings
        self.found = Description()
        self.used: set[Field] = set()
        self.given = {name: read.values[0] for name, read in options.values.items() if name in CURVE.columns}

    def run(self) -> Description:
        for name in sorted(CURVE.marks & self.given.keys()):
            self.findings.note(not_used(name, "a channel has no single value"))
            del self.given[name]
        rivals = self._rivals()
        if "specimen" in rivals and "specimen" not in self.given and self._is_count(*rivals["specimen"][0]):
            self.found.running_number = rivals.pop("specimen")[0][0].text
        self._read({name: best for name, best in rivals.items() if not self._is_overruled(name, best[0][0])})
        for name, value in self.given.items():
            if name not in self.found.values:
                self.found.values[name] = value
                self.found.readings.append(ColumnReading(name, name, how=FROM_SET))
        self._check_varying()
        self._area()
        self._keep_others()
        return self.found

    def _rivals(self) -> dict[str, list[tuple[Field, Claim]]]:
        """The best fields for each column."""
        merits: dict[str, dict[tuple[int, ...], list[tuple[Field, Claim]]]] = {}
        for tier, fields in enumerate(self.recording.tiers):
            for found in fields:
                claim = claim_of(found.label, found.unit, self.options)
                if claim is None or self._is_unfilled(found, claim):
                    continue
                name, label = claim.column.name, spaced(found.label)
                telling = next(i for i, p in enumerate(SPECIMEN_LABELS) if p.search(label)) * (
                    name == "specimen"
                )
                # A thermometer among the channels may read the room, so the header block outranks it.
                logged = found.is_column and name == "temperature_c" and found.label != name
                merit = (claim.rank != MAPPED, logged, tier, claim.rank >= WEAK, telling)
                merits.setdefault(name, {}).setdefault(merit, []).append((found, claim))
        return {name: ranked[min(ranked)] for name, ranked in merits.items()}

    def _is_count(self, found: Field, claim: Claim) -> bool:
        """Whether a name is a machine's running number, which the next series will use again."""
        label = spaced(found.label.rpartition(" : ")[2])
        ours = found.is_column or claim.rank == MAPPED or self.recording.heading.is_clean
        return not ours and bool(_COUNT.fullmatch(found.text)) and says(label, "running")

    def _is_unfilled(self, found: Field, claim: Claim) -> bool:
        """Machines write zero for a size that was not typed in, and loggers for an idle thermometer."""
        name, written = claim.column.name, parse_number(found.text)
        if written and written.value("point") == 0 and found.label != name:
            named = any(
                f.is_column and isinstance(f.cell, str) and not parse_number(f.cell)
                for f in self.recording.tiers[0]
            )
            return name in _DIMENSIONS or (name == "temperature_c" and found.is_column and not named)
        # A legend, as in "Specimen thickness = a0", gives the symbol under which the value follows.
        if (
            name in _DIMENSIONS
            and not written
            and column_of(replace(found, label=found.text, unit="mm"), self.options)
        ):
            return True
        return not found.text if claim.column.type == "text" else is_empty(found.cell, claim.column.literal)

    def _is_overruled(self, name: str, found: Field) -> bool:
        """As in any table, a given value outranks a header block, and only fills a column. Sizes it always decides."""
        if name not in self.given:
            return False
        own = (
            found.is_column
            and name not in (*_DIMENSIONS, "specimen")
            and found.label.lower() != "temperature"
        )
        if own:
            self.findings.note(not_used(name, "the curve has its own"), [found.row])
            return False
        if not is_given(name, found.text, found.unit, self.options):
            overrule(name, found.text, found.unit, found.row, self.options, self._place(found))
        return True

    def _place(self, found: Field) -> Findings:
        return replace(self.findings, sheet=found.sheet) if found.sheet else self.findings

    def _read(self, rivals: dict[str, list[tuple[Field, Claim]]]) -> None:
        recording = self.recording
        marks, options = HeaderMarks(recording, self.options), replace(self.options, decimal=None)
        section = next((name for name in ("area_mm2", "diameter_mm") if name in self.given), "")
        unneeded = SIZES if section else ()
        for name, best in rivals.items():
            for found, _ in best[:1] if name in unneeded else ():
                overrule(name, found.text, found.unit, found.row, self.options, self._place(found), section)
            for found, claim in best if name not in unneeded else ():
                place = self._place(found)
                try:
                    mark = marks.mark_of(found, claim)
                except Refusal as doubt:
                    place.refuse(doubt, found.row, found.label)
                    self.found.refused.add(name)
                    continue
                grid = Grid([], [], separator="," if recording.escaped else None, decimal=mark)
                source = SourceColumn(Header(found.label, (found.label,), found.unit), claim, [found.cell])
                ColumnReader(grid, found.row, self.options if found.is_column else options, place).read(
                    [source]
                )
                for refusal in source.read.refusals.values() if source.read else ():
                    remedy = Phrase(refusal.remedy, ", or overrule it with ", Want("set", name))
                    place.fault(refusal.code, refusal.problem, remedy, found.row, found.label)
                if source.read is None or source.read.refusals:
                    self.found.refused.add(name)
                elif source.read.values[0] is not None:
                    self._take(found, source, source.read.values[0])

    def _take(self, found: Field, source: SourceColumn, value: Any) -> None:
        name, values = source.claim.column.name, self.found.values
        if name not in values:
            values[name] = value
            self.used.add(found)
            where = f"sheet {found.sheet}, row {found.row}" if found.sheet else f"row {found.row}"
            how = joined(", ", ["" if found.is_column else f"from {where}", source.how])
            unit = source.unit.name if source.unit else None
            self.found.readings.append(ColumnReading(found.label, name, unit or None, how))
        elif isinstance(value, float) and not math.isclose(value, values[name], rel_tol=AGREEMENT):
            self.found.refused.add(name)
            problem = f"{name} is given as both {values[name]:g} and {value:g}"
            remedy = Phrase(
                "Say which with ", Want("set", name, choices=(f"{values[name]:.12g}", f"{value:.12g}"))
            )
            self._place(found).fault(FaultCode.CONTRADICTION, problem, remedy, found.row, found.label)

    def _check_varying(self) -> None:
        """A column that should hold one value for a test may show that the rows are of several."""
        count = len(self.recording.signals[0].values)
        for header, cells in self.recording.varying:
            claim = claim_of(header.label, header.unit, self.options)
            name = claim.column.name if claim else ""
            if name not in ("temperature_c", "orientation", "withdrawn_reason", *_DIMENSIONS):
                continue
            numbers = [
                w.value(self.recording.mark) or 0 for cell in cells if (w := parse_number(text_of(cell)))
            ]
            steady = (
                name == "temperature_c"
                and len(numbers) == len(cells)
                and max(numbers, default=0) - min(numbers, default=0) <= _STEADY_DEGREES
            )
            if (
                cells
                and not steady
                and (len(cells) < 4 or 20 * len(cells) < count)
                and name not in self.given
            ):
                self.found.refused.add(name)
                first, second = (quote(text_of(cell)) for cell in cells[:2])
                problem, row = (
                    f"{name} changes within one curve, from {first} to {second}",
                    self.recording.header_row,
                )
                remedy = Phrase(
                    "Name each test in a column specimen, or give one value with ", Want("set", name)
                )
                self.findings.fault(FaultCode.POOLED_TESTS, problem, remedy, row, header.label)
            elif name not in self.found.values:
                text = Phrase("left unread, as it varies; give the test's own with ", Want("set", name))
                self.findings.note(text, column=header.label)

    def _area(self) -> None:
        found, values = self.found, self.found.values
        shapes = {}
        if "diameter_mm" in values:
            shapes["round"] = math.pi / 4 * values["diameter_mm"] ** 2
        if "thickness_mm" in values and "width_mm" in values:
            shapes["flat"] = values["thickness_mm"] * values["width_mm"]
        sizes = {"round": {"diameter_mm"}, "flat": {"thickness_mm", "width_mm"}}
        chosen = {shape: area for shape, area in shapes.items() if sizes[shape] & self.given.keys()}
        found.area_is_set = bool(chosen) or "area_mm2" in self.given
        if not chosen:
            said = [
                spaced(f.text)
                for tier in self.recording.tiers
                for f in tier
                if says(spaced(f.label), "shape")
            ]
            chosen = {
                s: area for s, area in shapes.items() if any(says(words, s) for words in said)
            } or shapes
        stated = values.get("area_mm2")
        if stated and chosen and not any(math.isclose(stated, a, rel_tol=AGREEMENT) for a in chosen.values()):
            by_sizes = found.area_is_set and "area_mm2" not in self.given
            worked = " or ".join(f"{area:.5g}" for area in chosen.values())
            text = f"the area is given as {stated:.5g} mm², but the sizes make it {worked}; "
            self.findings.note(Phrase(text, Mention("set") if by_sizes else "the stated area", " is used"))
        if "area_mm2" in self.given or (stated and not found.area_is_set):
            return
        values.pop("area_mm2", None)
        found.readings = [reading for reading in found.readings if reading.column != "area_mm2"]
        if len(chosen) == 1:
            ((shape, values["area_mm2"]),) = chosen.items()
            found.readings.append(
                ColumnReading(" × ".join(sorted(sizes[shape])), "area_mm2", how="worked out")
            )
        else:
            found.areas = chosen

    def _keep_others(self) -> None:
        extra = self.found.extra
        for found in (found for tier in self.recording.tiers for found in tier if found not in self.used):
            name = label = kept_name(found.label) or found.label
            text = f"{free_text(found.cell, self.recording.escaped)} {found.unit}".strip()
            copies = 1
            while extra.setdefault(name, text) != text:
                copies += 1
                name = f"{label} #{copies}"
            if found.is_column:
                self.found.readings.append(ColumnReading(found.label, None, found.unit or None))
