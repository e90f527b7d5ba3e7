"""Read the rows that head a table, and fit them to a kind's columns."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from toughdb.readers.findings import listed
from toughdb.readers.formats.grid import Cell, column_letters, text_of
from toughdb.readers.headers.column_names import (
    MAPPED,
    STRONG,
    WEAK,
    Claim,
    is_known,
    is_measured,
    local_claim,
    mapped_claim,
    match_header,
)
from toughdb.readers.headers.sorts import Body
from toughdb.readers.kinds import KINDS, TABLE_KINDS, Kind
from toughdb.readers.options import UNREAD, CheckedOptions, kept_name
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty, storable, tidy, unescape
from toughdb.readers.values.units import column_unit, is_unit, is_unit_pair, unit_key
from toughdb.readers.vocabulary import BEARING, DERIVED, QUALIFIERS, UNIT_LABELS, fold

BRACKETED = re.compile(r"[(\[].*[)\]]")
_LABELLED = re.compile(r"([^:=]+)[:=]\s*(.+)")
_BARE_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_WORD_BREAK = re.compile(r"[_ /]")
_MOST_ROWS = 3


@dataclass(frozen=True)
class Header:
    """What stands above one column."""

    label: str
    """Unique in its table."""
    parts: tuple[str, ...]
    """From the top row down, without the unit."""
    unit: str = ""
    """From the units row."""
    kept_as: str | None = None
    """The NAME of "extra: NAME", letter for letter."""


@dataclass(frozen=True)
class Statement:
    """A line above a table, such as "Material: A508"."""

    label: str
    cell: Cell
    row: int


@dataclass
class Match:
    """How well a heading fits one kind."""

    kind: Kind
    headers: list[Header]
    claims: dict[int, Claim]
    """By position."""
    stated: dict[str, tuple[Statement, Claim]] = field(default_factory=dict)
    """Columns that the lines above the table give."""
    missing: list[tuple[str, ...]] = field(default_factory=list)
    foreign: list[str] = field(default_factory=list)
    """Headers which show that the table is of another kind."""
    fallen: dict[int, tuple[Claim, str]] = field(default_factory=dict)
    """By position, the claims that the cells do not bear out, and what those hold instead."""

    @property
    def columns(self) -> set[str]:
        return {claim.column.name for claim in self.claims.values()}

    @property
    def positions(self) -> dict[str, int]:
        """For each of our columns, the place of the best claim on it."""
        return {c.column.name: i for i, c in sorted(self.claims.items(), key=lambda item: -item[1].rank)}

    @property
    def marks(self) -> int:
        """How many of the kind's own columns the file has."""
        marks = {i: c for i, c in self.claims.items() if c.column.name in self.kind.marks}
        # One or two bare letters are as likely a count, a time or a force as nitrogen and sulphur.
        letters = all(
            all(len(part) == 1 for part in self.headers[i].parts) and (c.doubtful or not c.unit)
            for i, c in marks.items()
        )
        if letters and len(marks) < 3 and len(self.claims) < len(self.headers) and self.kind.general:
            return 0
        return len({claim.column.name for claim in marks.values()})

    @property
    def describes_rows(self) -> bool:
        """Whether it has the columns by which rows can be named after their values."""
        return self.kind.described is not None and self.columns.issuperset(self.kind.described.needs)

    @property
    def complete(self) -> bool:
        return self.marks > 0 and not self.missing and not self.foreign

    @property
    def resembles(self) -> bool:
        """More alike than chance would make them."""
        return len(self.claims) > 1 and any(
            claim.rank < WEAK and len(self.headers[i].label) > 1 for i, claim in self.claims.items()
        )

    @property
    def has_measurements(self) -> bool:
        """It names specimens or a measured quantity, where a table of results would name only their groups."""
        return self.resembles and any(
            claim.rank < WEAK
            and (
                claim.column.name == "specimen"
                or (claim.column.name in self.kind.marks and claim.column.unit)
            )
            for claim in self.claims.values()
        )

    @property
    def close(self) -> bool:
        """Complete, or near enough that skipping the table would probably lose data."""
        enough = 2 * len(self.missing) <= len(self.kind.required)
        return self.complete or (self.marks > 0 and len(self.columns) > 2 and enough and not self.foreign)

    @property
    def unrecognised(self) -> tuple[str, ...]:
        """The headers that name none of the kind's columns."""
        return tuple(h.label for i, h in enumerate(self.headers) if h.parts and i not in self.claims)

    @property
    def first_mark(self) -> str:
        """An example of the columns that tell this kind from the others."""
        return next(c for c in self.kind.columns if c in self.kind.marks)

    def explain(self) -> str:
        """What was recognised and what is missing."""
        read = listed((f"{self.headers[i].label} as {c.column.name}" for i, c in self.claims.items()), 30)
        missing = ", ".join(" or ".join(group) for group in self.missing)
        if not self.marks and not missing:
            missing = f"a column of its own, such as {self.first_mark}"
        fallen = {self.headers[i].label for i in self.fallen}
        parts = {
            "recognised": read,
            "missing": missing,
            "not borne out": listed(
                f"{self.headers[i].label} as {claim.column.name}, for it holds {held}"
                for i, (claim, held) in self.fallen.items()
            ),
            "out of place": listed(self.foreign),
            "not recognised": listed((label for label in self.unrecognised if label not in fallen), 30),
        }
        return f"the nearest kind is {self.kind.name}; " + "; ".join(
            f"{k}: {v}" for k, v in parts.items() if v
        )


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number or another value that no header would be."""
    if not isinstance(cell, str) or _BARE_NUMBER.fullmatch(cell):
        return True
    written = parse_number(cell)
    return written is not None and not written.rest


def row_texts(row: Sequence[Cell]) -> list[str]:
    """The cells of a row, tidied to be read as headers."""
    return [tidy(unescape(text_of(cell))) for cell in row]


def _is_header(text: str, options: CheckedOptions) -> bool:
    return bool(text) and (is_known(text) or options.column_for(text) is not None)


def count_known(row: Sequence[Cell], options: CheckedOptions) -> int:
    """How many cells of a row are known headers."""
    known = sum(_is_header(tidy(cell), options) for cell in row if isinstance(cell, str) and cell)
    return max(known, options.given.shelf.count_known(row)) if options.given.shelf else known


def _is_label(text: str) -> bool:
    return text.endswith(":") or (len(text) > 3 and is_known(text))


def statements(row: Sequence[Cell], number: int) -> list[Statement]:
    """The labelled values in a row that is not part of a table."""
    cells = [cell for cell in row if text_of(cell).strip()]
    found = []
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        text = tidy(text_of(cell))
        if pair := _LABELLED.fullmatch(text):
            found.append(Statement(pair[1].strip(), pair[2], number))
        elif is_known(text) and not is_empty(following) and not _is_label(tidy(text_of(following))):
            unit = cells[2] if len(cells) == 3 and cell is cells[0] and is_unit(text_of(cells[2])) else ""
            found.append(Statement(f"{text.rstrip(':= ')} {unit}".strip(), following, number))
    return found


def is_labelled_values(row: Sequence[Cell], options: CheckedOptions) -> bool:
    """Whether a row is like "Material:, A508, Heat:, 123", which has known names yet heads nothing."""
    texts = [text for text in row_texts(row) if text]
    labels, values = texts[::2], texts[1::2]
    if len(labels) != len(values) or any(_is_header(value, options) for value in values):
        return False
    return any(label.endswith((":", "=")) for label in labels) or any(map(str.isdigit, "".join(values)))


def _is_unit_cell(text: str) -> bool:
    return (
        bool(BRACKETED.fullmatch(text))
        or is_unit(text)
        or is_unit(text.removeprefix("in "))
        or is_unit_pair(text)
    )


def _continues(above: list[str], row: Sequence[Cell], options: CheckedOptions) -> bool:
    """Whether a row under a header holds units or further headers, and not data."""
    texts = row_texts(row)
    filled = [(i, text) for i, text in enumerate(texts) if not is_empty(text, literal=True) and text != "1"]
    if not filled or any(is_number(row[i]) for i, _ in filled):
        return False
    new = [(i, text) for i, text in filled if above[i : i + 1] != [text]]
    fitting = {i for i, text in new if _is_unit_cell(text) or _is_header(text, options)}
    for i, text in new:
        # A name under "Material" makes this a row of data, even if it is a name like "F" or "W".
        claim = match_header(above[i], KINDS["materials"]) if i < len(above) else None
        if claim and claim.column.name == "material" and not BRACKETED.fullmatch(text):
            return fold(text) in UNIT_LABELS and len(fitting) > 1
    return 2 * len(fitting) >= len(new) > 0


def _quantities(header: str) -> list[Claim]:
    claims = (match_header(header, kind) for kind in TABLE_KINDS)
    return [claim for claim in claims if claim and claim.column.unit and claim.rank < WEAK]


def _is_idle(text: str, above: str) -> bool:
    """The "w" under "a_over_w", or the "s" under "flux_n_cm2_s", only repeats the end of a whole name."""
    return _WORD_BREAK.split(above.lower())[-1] == text.lower() and any(
        (claim.unit or claim.column.unit == "1") and not column_unit(text, claim.column.unit or "1")
        for claim in _quantities(above)
    )


def _is_misplaced(text: str, above: str) -> bool:
    """In a row of units, a symbol under a quantity that has its unit must not turn it into another quantity."""
    whole = any(claim.unit or claim.column.unit == "1" for claim in _quantities(above))
    return whole and len(text) <= 2 and not is_known(f"{above} {text}")


def read_heading(
    rows: Sequence[Sequence[Cell]], start: int, options: CheckedOptions
) -> tuple[list[Header], int]:
    """The headers that begin at a row, and the index of the first row under them."""
    layers = [row_texts(rows[start])]
    for row in rows[start + 1 : start + _MOST_ROWS]:
        if not _continues(layers[0], row, options):
            break
        layers.append(row_texts(row))
    # Judged by the row, because "K" or "C" alone could be a unit or a symbol.
    has_units = [
        2 * sum(map(_is_unit_cell, filter(unit_key, row))) >= sum(map(bool, map(unit_key, row)))
        for row in layers
    ]
    headers, seen = [], Counter[str]()
    for i in range(max(map(len, layers))):
        parts: list[str] = []
        unit = ""
        for depth, layer in enumerate(layers):
            text = layer[i] if i < len(layer) else ""
            if not text or text in parts or (depth and not unit_key(text)):
                continue
            above = " ".join(parts)
            if parts and _is_idle(text, above):
                continue
            among_units = has_units[depth] and (
                _is_unit_cell(text) or not is_known(text) or _is_misplaced(text, above)
            )
            if parts and (among_units or BRACKETED.fullmatch(text)):
                unit = both if unit and is_unit_pair(both := f"{unit} {text}") else text
            else:
                parts.append(text)
        label = " ".join(parts) or f"unnamed {column_letters(i)}"
        seen[label] += 1
        kept = kept_name(storable(text_of(rows[start][i]))) if i < len(rows[start]) else None
        label = label if seen[label] == 1 else f"{label} #{seen[label]}"
        headers.append(Header(label, tuple(parts), unit, kept))
    return headers, start + len(layers)


def _claim(header: Header, kind: Kind, options: CheckedOptions) -> Claim | None:
    target = options.column_for(header.label, header.unit)
    if target is not None:
        target = kind.aliases.get(target, target)
        claim = mapped_claim(header.label, kind.columns[target]) if target in kind.columns else None
        return _with_unit_row(claim, header.unit) if claim else None
    # An upper part may be the title of a group of columns, as "Dimensions" is over "B".
    for skipped in range(len(header.parts)):
        text = " ".join(header.parts[skipped:])
        claim = match_header(f"{text} ({header.unit})", kind) if header.unit else None
        if claim and claim.column.unit and not claim.doubtful:
            return claim
        claim = match_header(text, kind)
        if claim and is_measured(claim, header.unit):
            return None
        if claim and (claim.column.unit or claim.rank < WEAK or not skipped):
            return _with_unit_row(claim, header.unit)
        title = fold(header.parts[skipped])
        if DERIVED.search(fold(text)) or BEARING.search(title) or QUALIFIERS.search(title):
            break
    return None


def _with_unit_row(claim: Claim, unit: str) -> Claim:
    ours = claim.column.unit
    if ours is None or not unit:
        return claim
    below = column_unit(unit, ours)
    if not claim.unit:
        return replace(claim, unit=unit, doubtful=below is None)
    above = column_unit(claim.unit, ours)
    agree = above is not None and below is not None and above.same_as(below)
    return claim if agree else replace(claim, unit=f"{claim.unit} above {unit}", doubtful=True)


def match_kind(
    headers: list[Header],
    kind: Kind,
    above: Sequence[Statement],
    options: CheckedOptions,
    body: Body | None = None,
) -> Match:
    """Fit the headers to one kind, as far as the cells under them bear it out."""
    claims, fallen, body = {}, {}, body or Body()
    # Under our own headers a name is a name, though it be "no" or a sentence.
    exported = is_export(headers)
    for i, header in enumerate(headers):
        claim = _claim(header, kind, options)
        if claim and claim.doubtful and claim.column.unit:
            if column_unit(claim.unit, claim.column.unit):
                claim = replace(claim, doubtful=False)
            elif claim.rank >= WEAK:
                continue
        if claim and claim.column.type == "name" and claim.column.name == header.label and exported:
            claims[i] = claim
        elif claim and (held := body.misfit(i, claim, kind)):
            fallen[i] = claim, held
        elif claim:
            claims[i] = claim
    # Beside measurements, a long description may be all that names a material or a condition.
    measured = any(claim.column.unit for claim in claims.values())
    for i, claim in list(claims.items()):
        named = claim.column.name == "specimen" if measured else claim.column.type == "name"
        if named and claim.rank != MAPPED and not exported and body.is_prose(i):
            fallen[i] = claims.pop(i), "sentences"
    if any(c.column.name in kind.marks and c.rank < WEAK for c in claims.values()):
        claims = dict(sorted((_local_claims(headers, kind, options) | claims).items()))
    match = Match(kind, headers, claims, fallen=fallen)
    sure = {claim.column.name for claim in claims.values() if claim.rank < WEAK}
    for statement in above:
        claim = match_header(statement.label, kind)
        if (
            claim
            and STRONG <= claim.rank < WEAK
            and claim.column.name not in sure
            and _holds_for_all(claim, kind)
        ):
            match.stated[claim.column.name] = (statement, claim)
    if "material" in match.stated:
        # A heat or a grade stands in for the material only when nothing else in the file names it.
        match.claims = {i: c for i, c in claims.items() if c.column.name != "material" or c.rank < WEAK}
    given = match.columns | match.stated.keys() | options.values.keys()
    if "material" not in given and "heat" in given:
        given.add("material")
    given |= {name for name, parts in kind.stand_ins.items() if match.columns.issuperset(parts)}
    if kind.described and match.describes_rows:
        given.add(kind.described.name)
    # A name that can be made from required columns is not asked for while those are.
    given |= {name for name, parts in kind.stand_ins.items() if all((p,) in kind.required for p in parts)}
    match.missing = [group for group in kind.required if given.isdisjoint(group)]
    return match


def _local_claims(headers: list[Header], kind: Kind, options: CheckedOptions) -> dict[int, Claim]:
    if not any(column.local_names for column in kind.columns.values()):
        return {}
    return {
        i: _with_unit_row(claim, header.unit)
        for i, header in enumerate(headers)
        if options.column_for(header.label, header.unit) is None
        and (claim := local_claim(header.label, kind))
    }


def _holds_for_all(claim: Claim, kind: Kind) -> bool:
    """A strength in a title block is usually for room temperature, so only required numbers are taken."""
    column = claim.column
    if column.name == "efpy":
        return True
    if column.name == "specimen" or column.name in kind.marks or column.type in ("text", "date"):
        return False
    return column.type != "number" or column.name == "temperature_c" or (column.name,) in kind.required


def is_unread(header: Header, options: CheckedOptions) -> bool:
    """Whether the user has said to keep this column as it is."""
    return options.column_for(header.label, header.unit) == UNREAD


def known_elsewhere(position: int, others: Sequence[Match]) -> Mapping[str, str]:
    """The other kinds whose own column this is, with its name there."""
    return {
        m.kind.name: claim.column.name
        for m in others
        if (claim := m.claims.get(position)) and not claim.doubtful and claim.rank < WEAK
        if claim.column.name in m.kind.marks and claim.column.unit
    }


def is_export(headers: Sequence[Header]) -> bool:
    """Only our own exports and templates have this header."""
    return any(header.label == "withdrawn_reason" for header in headers)
