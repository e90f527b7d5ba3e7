"""Judge the strips of columns in a band: parts of one table, tables of their own, or no data at all."""

import re
from collections.abc import Collection, Container, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import Claim
from toughdb.readers.headers.header_rows import Match, count_known, is_number, read_heading
from toughdb.readers.headers.kind_choice import best_match
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import FileReading
from toughdb.readers.tables.layout import Block, Layout
from toughdb.readers.values.cells import ColumnValues
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import choice_of, is_empty
from toughdb.readers.values.units import find_unit
from toughdb.readers.vocabulary import SUMMARY, fold, plain

_JUDGED_ROWS = 300
_MOST_STRIPS = 60
_MOST_FIGURES = 50
_CURVE_POINTS = 15
_DERIVED_TITLE = re.compile(
    r"\b(?:fit\w*|tanh|plot\w*|chart|graph\w*|grafi\w+|diagramm?e?|residu\w+|sort(?:ed|iert)|ajust\w+|anpassung"
    r"|ausgleich\w*|regress\w+|curve|courbe|curva|kurve|means?|averages?|mittelwerte?|moyennes?|medias?)\b"
)
# How far a value may lie from the same one in another unit, where each is rounded to whole units.
_RESTATED_SHARE, _RESTATED_STEP = 0.03, 1.2


@dataclass
class Band:
    """The rows of one heading: its titles from `first`, itself at `top`, and its values up to `end`."""

    grid: Grid
    first: int
    top: int
    end: int
    options: CheckedOptions
    filled: dict[tuple[int, int], dict[int, Cell]] = field(default_factory=dict)
    """What `_Group.cells` has found, as every trial asks for the same columns."""


@dataclass
class Sorted:
    """The columns of each table of a band, from the left, and those of none."""

    tables: list[set[int]]
    aside: set[int]


def only(row: Sequence[Cell], columns: Container[int]) -> list[Cell]:
    """The row with its other cells emptied, so that each keeps its place."""
    return [cell if i in columns else "" for i, cell in enumerate(row)]


class _Group:
    """Some columns of a band, read as if the others were empty."""

    def __init__(self, band: Band, columns: Collection[int]) -> None:
        self.band, self.columns = band, set(columns)
        self._source = band.grid.rows[band.top : min(band.end, band.top + _JUDGED_ROWS)]
        opening = [only(row, self.columns) for row in self._source[:4]]
        self.headers, self.start = read_heading(opening, 0, band.options)
        self.has_heading = count_known(opening[0], band.options) > sum(map(is_number, opening[0]))
        self.knows_headers = any(count_known(row, band.options) for row in opening[: self.start])

    def cells(self, column: int, start: int) -> dict[int, Cell]:
        """The filled cells of a column, by row."""
        if (column, start) not in self.band.filled:
            rows = enumerate(self._source[start:], start)
            cells = {n: row[column] for n, row in rows if column < len(row) and not is_empty(row[column])}
            self.band.filled[column, start] = cells
        return self.band.filled[column, start]

    def rows(self, start: int) -> set[int]:
        return set[int]().union(*(self.cells(column, start) for column in self.columns))

    @cached_property
    def match(self) -> Match:
        return best_match(self.headers, [], self.band.options)[0]

    @cached_property
    def title(self) -> str:
        above = self.band.grid.rows[max(self.band.first, self.band.top - 2) : self.band.top]
        texts = (" ".join(map(text_of, only(row, self.columns))).strip() for row in reversed(above))
        return next(filter(None, texts), "")

    @cached_property
    def table(self) -> Block | None:
        """The table that these columns are alone, given a material if they lack one."""
        band = self.band
        rows = [only(row, self.columns) for row in (*band.grid.rows[band.first : band.top], *self._source)]
        grid = replace(band.grid, rows=rows, numbers=range(len(rows)))
        named = replace(band.options, values={"material": ColumnValues(["?"]), **band.options.values})
        for options in (band.options, named):
            blocks = Layout(grid, options, Findings(FileReading(), "")).blocks
            if blocks and blocks[0].body and not (options is named and blocks[0].match.kind.general):
                block = blocks[0]
                numeric = [i for i, claim in block.match.claims.items() if claim.column.type == "number"]
                if any(is_number(cell) for n in block.body for cell in only(rows[n], numeric)):
                    return block
        return None

    def points(self, names: Sequence[str]) -> list[tuple[str, ...]]:
        """Its table's rows, in the columns of these names."""
        if self.table is None:
            return []
        rows, places = self.band.grid.rows, self.table.match.positions
        body = [rows[self.band.first + n] for n in self.table.body]
        return [tuple("".join(map(text_of, row[places[k] : places[k] + 1])) for k in names) for row in body]


def sort_strips(band: Band, strips: Sequence[range]) -> Sorted | None:
    """None where the strips are all of one table."""
    if not 1 < len(strips) <= _MOST_STRIPS:
        return None
    groups: list[_Group] = []
    aside: set[int] = set()
    for strip in (_Group(band, columns) for columns in strips):
        for place, group in enumerate(groups):
            if (joining := _joining(group, strip)) is not None:
                groups[place] = _Group(band, group.columns | joining)
                aside |= strip.columns - joining
                break
        else:
            groups.append(strip)
    if len(groups) == 1 and not aside:
        return None
    main = max(groups, key=_standing)
    if main.table is None and len(main.match.claims) < 2:
        return None
    tables = [group.columns for group in groups if group is main or _is_data(group, main)]
    aside = aside.union(*(group.columns for group in groups)).difference(*tables)
    return Sorted(tables, aside)


def _standing(group: _Group) -> tuple[bool, bool, bool, int]:
    match = group.table.match if group.table else group.match
    points = group.points([name for names in match.kind.required for name in names if name in match.columns])
    drawn = len(points) >= _CURVE_POINTS and _is_curve(points)
    derived = "specimen" not in match.columns and (drawn or _DERIVED_TITLE.search(plain(group.title)))
    return group.table is not None, not match.kind.general, not derived, len(match.columns)


def _joining(group: _Group, strip: _Group) -> set[int] | None:
    """The columns of a strip that continue a group across an empty column, or None if it stands apart."""
    both = _Group(group.band, group.columns | strip.columns)
    if both.start < group.start or (both.start < strip.start and strip.table):
        return None  # it would hide a row of units
    if not both.has_heading:
        return None if group.has_heading or strip.has_heading else strip.columns
    start, claims = both.start, both.match.claims
    ours, theirs = group.rows(start), strip.rows(start)
    if _is_apart(strip, both, ours) or _is_apart(group, both, theirs):
        return None
    if not strip.knows_headers and claims.keys().isdisjoint(strip.columns):
        return strip.columns if _are_remarks(strip, start, ours, theirs) else None
    if claims.keys().isdisjoint(strip.columns) and _runs_past(theirs, ours) and group.table:
        return None
    asks = ours != theirs and set(both.match.missing) - set(group.match.missing)
    if asks and group.table and not group.table.match.missing:
        return None  # it would make the table ask for a column
    pairs = [
        (a, b)
        for a in claims.keys() & group.columns
        for b in claims.keys() & strip.columns
        if claims[a].column is claims[b].column and claims[a].column.type != "text"
    ]
    if pairs and _are_twins(group, strip):
        return None
    aligned = _are_aligned(ours, theirs)
    # Of two unequal headers in one table the better is read, wherever it stands.
    rivals = {
        b
        for a, b in pairs
        if not (claims[b].rank < claims[a].rank and aligned and strip.table is None)
        and _differ(both, (a, claims[a]), (b, claims[b]))
    }
    if not rivals or (aligned and group.table is None):
        return strip.columns
    # A fluence or a capsule beside the rival column still belongs to the tests of its rows.
    own = strip.table is not None and (
        strip.table.match.kind.name != "irradiations" or any(claims[b].column.type == "name" for b in rivals)
    )
    return None if own or (theirs - ours and not aligned) else strip.columns - rivals


def _are_aligned(ours: Set[int], theirs: Set[int]) -> bool:
    """Whether two sets of rows are the same, but for a few gaps or summaries."""
    return len(ours ^ theirs) <= len(ours | theirs) / 4


def _runs_past(theirs: Set[int], ours: Set[int]) -> bool:
    return len(theirs - ours) > max(len(theirs) / 5, 1)


def _are_twins(group: _Group, strip: _Group) -> bool:
    """Like tables under two titles are two, even where their values agree. Titles such as "SI" part no table."""
    if not (group.title and strip.title not in ("", group.title) and strip.table and group.table):
        return False
    first, second = (
        {(claim.column.name, claim.unit) for claim in table.match.claims.values() if claim.column.unit}
        for table in (group.table, strip.table)
    )
    return first == second


def _is_apart(group: _Group, both: _Group, others: set[int]) -> bool:
    """Whether columns hold a list or labelled figures, and not a value for each of the `others` rows."""
    claims = {i: claim for i, claim in both.match.claims.items() if i in group.columns}
    if _holds_figures(group, both.start, others, claimed=bool(claims)) and group.table is None:
        return True
    first = group.cells(min(group.columns), 0)
    if all(":" in text_of(cell) for cell in first.values()) and 0 in first and group.table is None:
        return len(first) > 1 or not _are_aligned(group.rows(both.start), others)
    verdicts = []
    for column, claim in claims.items():
        cells, name = group.cells(column, both.start), claim.column.name
        if not cells or claim.column.type in ("text", "date"):
            continue
        if claim.column.type == "number":
            listing = all(isinstance(cell, str) and not parse_number(cell) for cell in cells.values())
        elif both.match.kind.name == "materials" and not claim.column.choices:
            listing = False  # in such a table all names differ
        elif name == "condition" and not any(choice_of(text_of(c), claim.column) for c in cells.values()):
            listing = False  # a list of conditions would have the unirradiated one
        else:
            listing = (
                name != "specimen" and 1 < len(cells) == len(set(cells.values())) >= max(cells) - both.start
            )
        verdicts.append(listing and len(others) > 1 and not _are_aligned(cells.keys(), others))
    return bool(verdicts) and all(verdicts)


def _holds_figures(group: _Group, start: int, others: set[int], *, claimed: bool) -> bool:
    """Whether a column of labels has numbers beside it, as the parameters of a fit have."""
    for column in group.columns:
        beside = group.cells(column + 1, 0) if column + 1 in group.columns else {}
        if len(beside) > _MOST_FIGURES:
            continue
        labels = {
            n: fold(cell)
            for n, cell in group.cells(column, 0).items()
            if isinstance(cell, str) and not is_number(cell) and n in beside and is_number(beside[n])
        }
        if 0 in labels and len(set(labels.values())) == len(labels) and labels.keys() - {0} != others:
            return True
        named = {n for n, label in labels.items() if label in SUMMARY and n >= start}
        if (
            named
            and not claimed
            and len(set(labels.values())) == len(labels)
            and min(named) < max(others, default=0)
        ):
            return True
    return False


def _are_remarks(strip: _Group, start: int, ours: set[int], theirs: set[int]) -> bool:
    """Whether columns with no known header say something of the rows beside them."""
    if _runs_past(theirs, ours):
        return False
    headed = all(column < len(strip.headers) and strip.headers[column].parts for column in strip.columns)
    numbers = any(is_number(cell) for column in strip.columns for cell in strip.cells(column, start).values())
    return headed or not numbers or len(theirs) >= len(ours) / 2


def _differ(both: _Group, first: tuple[int, Claim], second: tuple[int, Claim]) -> bool:
    """Whether the second column for a quantity holds other values than the first."""
    (a, ours), (b, theirs) = first, second
    kept, other = both.cells(a, both.start), both.cells(b, both.start)
    if not kept or not other:
        return False
    if ours.column.unit not in (None, "1") and ours.unit and not theirs.unit:
        return True
    if ours.rank != theirs.rank and ours.column.type != "number" and kept.keys() == other.keys():
        return False  # a running number beside the specimen's name
    shared = kept.keys() & other.keys()
    differing = sum(not _agree(kept[n], other[n], ours, theirs) for n in shared)
    return 3 * differing >= len(shared) > 0 or (bool(shared) and len(other) > 2 * len(kept))


def _agree(one: Cell, other: Cell, ours: Claim, theirs: Claim) -> bool:
    values = [_number(one), _number(other)]
    if ours.column.unit is None or values[0] is None or values[1] is None:
        return fold(text_of(one)) == fold(text_of(other))
    here, there = (find_unit(claim.unit, ours.column.unit) for claim in (ours, theirs))
    if here is None or there is None or here.same_as(there):
        return values[0] == values[1]
    a, b = here.convert(values[0]), there.convert(values[1])
    step = _RESTATED_STEP if ours.column.name in ("temperature_c", "energy_j") else 0.03 * ours.column.coarse
    return abs(a - b) <= max(_RESTATED_SHARE * abs(a), step)


def _number(cell: Cell) -> float | None:
    number = parse_number(text_of(cell))
    return number.value("point") if number else None


def _is_data(group: _Group, main: _Group) -> bool:
    """Whether a group is a second table, and not the first one's points again or a curve through them."""
    if group.table is None or main.table is None:
        return False
    match, first = group.table.match, main.table.match
    if "specimen" not in match.columns and _DERIVED_TITLE.search(plain(group.title)):
        return False
    if match.kind is not first.kind:
        keyed = "material" in match.columns or "material" not in first.columns or "specimen" in match.columns
        return not match.missing and (match.kind.name != "materials" or keyed)
    required = [name for names in match.kind.required for name in names if name in first.columns]
    if not match.columns.issuperset(set(required) - {"material"}):
        return False
    names = [name for name in required if name in match.columns]
    points, known = group.points(names), main.points(names)
    titled = bool(group.title) and group.title != main.title
    if 3 * len(set(points) & set(known)) > 2 * len(set(points)) and not (
        titled and len(points) == len(known)
    ):
        return False
    if "specimen" in match.columns or "material" in match.columns:
        return True
    labels = [{fold("".join(m.headers[m.positions[name]].parts)) for name in names} for m in (match, first)]
    return (titled or labels[0] == labels[1]) and not (len(points) > 1.5 * len(known) and _is_curve(points))


def _is_curve(points: Sequence[tuple[str, ...]]) -> bool:
    """Tests scatter, but a curve drawn through them rises or falls at every step."""
    columns = [[_number(text) or 0 for text in column] for column in zip(*points, strict=True)]
    return len(set(columns[0])) == len(points) and all(
        all(a <= b for a, b in pairwise(column)) or all(a >= b for a, b in pairwise(column))
        for column in columns
    )
