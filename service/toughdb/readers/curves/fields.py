"""Read the labelled values of a header block or of a sheet of parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile

from toughdb.readers.curves.channels import measure_of
from toughdb.readers.curves.rows import filled
from toughdb.readers.curves.samples import Line
from toughdb.readers.curves.words import CURVE, SIZES
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.column_names import WEAK, Claim, mapped_claim, match_header
from toughdb.readers.headers.header_rows import BRACKETED, is_number
from toughdb.readers.kinds import KINDS
from toughdb.readers.options import CheckedOptions, kept_name
from toughdb.readers.values.texts import is_empty, storable, tidy, unescape
from toughdb.readers.values.units import find_unit, is_unit
from toughdb.readers.vocabulary import SHORT_SUMMARY, SUMMARY, fold

_LABELLED = re.compile(r"(.*?[^\W\d].*?)\s*(?::(?!\d\d)|=|:(?<!\d:))\s*(\S.*)", re.DOTALL)
_NAME_AND_NUMBER = re.compile(r"(\D+?\w?)\s+([-+]?\d[\d.,]*(?: ?[^\s\d]\S{0,5})?)")
_GROUP = re.compile(r"^.*\s:\s|^[^:]*:\s(?=\w)")


@dataclass(frozen=True)
class Field:
    label: str
    cell: Cell
    unit: str
    row: int
    sheet: str | None = None
    """Its sheet, where that is not the curve's."""
    is_column: bool = False
    """It is repeated beside the samples."""

    @property
    def text(self) -> str:
        return text_of(self.cell).strip()


@dataclass
class TextBlock:
    """What some lines of text say."""

    fields: list[Field] = field(default_factory=list)
    records: list[list[Field]] = field(default_factory=list)
    """The rows of a table of specimens, of which one at most is a curve's own."""
    prose: list[Line] = field(default_factory=list)


def claim_of(label: str, unit: str, options: CheckedOptions) -> Claim | None:
    """The column, other than a channel, that a label names."""
    if (target := options.column_for(label, unit)) is not None:
        claim = mapped_claim(label, CURVE.columns[target]) if target in CURVE.columns else None
    else:
        # Instron puts a group before each name, as in "Specimen properties : Width".
        name = _GROUP.sub("", label)
        both = match_header(f"{name} ({unit})", CURVE) if unit else None
        claim = both if both and both.column.unit and not both.doubtful else match_header(name, CURVE)
        if claim is None or claim.doubtful or (claim.rank >= WEAK and claim.column.unit is None):
            return None
        ours = claim.column.unit
        # A bare letter means little until its unit is seen, and a unit of another dimension rules a name out.
        if (
            ours
            and not claim.unit
            and (len(name) == 1 or measure_of(unit) or is_unit(unit))
            and not find_unit(unit, ours)
        ):
            return None
    if claim is None or claim.column.name in CURVE.marks:
        return None
    if claim.column.unit and unit and not claim.unit:
        return replace(claim, unit=unit, doubtful=not find_unit(unit, claim.column.unit))
    return claim


def column_of(found: Field, options: CheckedOptions) -> str | None:
    claim = claim_of(found.label, found.unit, options)
    return claim.column.name if claim else None


def has_sizes(fields: Sequence[Field], options: CheckedOptions) -> bool:
    return any(column_of(found, options) in SIZES for found in fields)


def read_block(lines: Sequence[Line], options: CheckedOptions, sheet: str | None = None) -> TextBlock:
    block, index = TextBlock(), 0
    while index < len(lines):
        if taken := _table_across(lines, index, options, block, sheet) or _table(
            lines, index, options, block, sheet
        ):
            index += taken
            continue
        number, row = lines[index]
        pairs = [Field(label, cell, unit, number, sheet) for label, cell, unit in _pairs(row, options)]
        block.fields += pairs
        if not pairs:
            block.prose.append(lines[index])
        index += 1
    return block


def _label(cell: Cell) -> str:
    text = storable(unescape(text_of(cell)))
    return text if kept_name(text) else tidy(text).strip("#%;/* ").rstrip(":= ")


def _is_unit(cell: Cell) -> bool:
    text = text_of(cell).strip()
    return not is_number(cell) and bool(is_unit(text) or measure_of(text) or BRACKETED.fullmatch(text))


def _is_label(cell: Cell, options: CheckedOptions) -> bool:
    if not isinstance(cell, str):
        return False
    result = match_header(_label(cell), KINDS["tensile_values"])
    return bool(claim_of(_label(cell), "", options) or (result and result.rank < WEAK and len(cell) > 1))


def _pairs(row: Sequence[Cell], options: CheckedOptions) -> list[tuple[str, Cell, str]]:
    """The labels, values and units in one row."""
    texts = filled(row)
    free = len(texts) == 2 and (texts[0] == "note" or kept_name(texts[0]))
    cells = [cell for cell in row if text_of(cell).strip() not in (("",) if free else ("", ":", "="))]
    if len(cells) == 2 and (kept_name(text_of(cells[0])) or text_of(cells[0]) in CURVE.columns):
        return [(_label(cells[0]), cells[1], "")]
    if len(cells) > 2 and len(set(cells)) == 1:
        return [("title", cells[0], "")]
    if len(cells) == 2 and _is_halved(cells):
        cells = [f"{text_of(cells[0])},{text_of(cells[1])}"]
    pairs: list[tuple[str, Cell, str]] = []
    while cells:
        cell = cells.pop(0)
        text = text_of(cell).strip()
        grouped = " : " in text and bool(cells) and not pairs
        if is_number(cell) or not _label(cell):
            continue
        if not grouped and (inline := _LABELLED.fullmatch(text)) and not (cells and is_number(cells[0])):
            unit = text_of(cells.pop(0)) if cells and _is_unit(cells[0]) else ""
            pairs.append((_label(inline[1]), inline[2], unit))
        elif not cells:
            loose = _NAME_AND_NUMBER.fullmatch(_label(cell))
            if loose and claim_of(loose[1], "", options):
                pairs.append((loose[1], loose[2], ""))
        elif not text_of(cells[0]).strip().endswith(":"):
            label, value, unit = text, cells.pop(0), ""
            if cells and is_number(cells[0]) and _is_label(value, options) and not _is_unit(value):
                # A group or a long name stands before the name.
                label, value = text_of(value), cells.pop(0)
            if cells and is_number(cells[0]) and _is_unit(value):
                unit, value = text_of(value), cells.pop(0)
            elif (
                cells
                and (_is_unit(cells[0]) or (len(cells) == 1 and is_number(value)))
                and not is_number(cells[0])
            ):
                unit = text_of(cells.pop(0))
            # Several numbers after one label are one for each specimen, and none may stand for all.
            while cells and is_number(cells[0]):
                value = f"{text_of(value)}; {text_of(cells.pop(0))}"
            if not (_is_unit(value) and len(text_of(value).strip()) > 1 and not unit):
                pairs.append((_label(label), value, unit.strip()))
    return pairs


def _is_halved(cells: Sequence[Cell]) -> bool:
    """Whether a line such as "Width: 5,96 mm" was parted at its decimal comma."""
    first, second = map(text_of, cells)
    return bool(re.search(r"[:=]\s*-?\d+$", first)) and second[:1].isdigit()


def _table_across(
    lines: Sequence[Line], start: int, options: CheckedOptions, block: TextBlock, sheet: str | None
) -> int:
    """Like `_table`, for one with a column for each specimen under a row of their names."""
    number, names = lines[start]
    places = [i for i, cell in enumerate(names) if i and text_of(cell).strip()]
    places = [i for i in places if not _is_unit(names[i]) or len(text_of(names[i])) == 1]
    corner = claim_of(_label(names[0]), "", options) if len(places) > 1 else None
    if len(places) < 2 or (filled(names[:1]) and not (corner and corner.column.name == "specimen")):
        return 0
    if start + 1 == len(lines) or not filled(lines[start + 1][1][:1]) or is_number(lines[start + 1][1][0]):
        return 0
    rows = list(takewhile(lambda line: len(filled(line[1])) > 2, islice(lines, start + 1, None)))
    records = {i: [Field("specimen", names[i], "", number, sheet)] for i in places}
    for number, row in rows:
        unit = text_of(row[1]).strip() if _is_unit(row[1]) else ""
        for i in places:
            if i < len(row) and not is_empty(row[i], literal=True):
                records[i].append(Field(_label(row[0]), row[i], unit, number, sheet))
    sized = [
        record for record in records.values() if has_sizes([f for f in record if is_number(f.cell)], options)
    ]
    if len(sized) < 2 or any(_is_label(names[i], options) and len(text_of(names[i])) > 2 for i in places):
        return 0
    block.records += sized
    return 1 + len(rows)


def _table(
    lines: Sequence[Line], start: int, options: CheckedOptions, block: TextBlock, sheet: str | None
) -> int:
    """Read a table with a row for each specimen, if one begins here, and return how many lines it takes."""
    labels, rest = lines[start][1], lines[start + 1 : start + 3]
    shown = filled(labels)
    if len(shown) < 2 or not rest or any(map(is_number, shown)) or shown[0].endswith(":"):
        return 0
    under = filled(rest[0][1])
    # Our own label and its value, which may happen to be the name of a column too.
    labels_go_on = any(text in CURVE.columns or kept_name(text) for text in under[:1])
    if kept_name(shown[0]) or (
        len(shown) == 2 and shown[0] in CURVE.columns and (shown[1] not in CURVE.columns or labels_go_on)
    ):
        return 0
    has_units = not any(map(is_number, under)) and 2 * sum(map(_is_unit, under)) > len(under)
    known = sum(_is_label(text, options) for text in shown)
    if known < 2 and not (has_units and len(rest) > 1):
        return 0
    units = rest[0][1] if has_units else []
    end = first = start + 1 + has_units
    while end < len(lines):
        number, row = lines[end]
        texts = filled(row)
        labelled = _is_label(texts[0], options) and len(texts[0]) > 2
        if labelled or (end > first and (number > lines[end - 1][0] + 1 or not any(map(is_number, texts)))):
            break
        end += 1
        if fold(texts[0]) not in SUMMARY and not (end > first + 1 and fold(texts[0]) in SHORT_SUMMARY):
            record = []
            for i, (label, cell) in enumerate(zip(labels, row, strict=False)):
                unit = text_of(units[i]).strip() if i < len(units) else ""
                if not is_empty(cell, literal=True):
                    unit = "" if unit.endswith(":") else unit
                    record.append(Field(_label(label) or "name", cell, unit, number, sheet))
            block.records.append(record)
    return end - start if end > first else 0
