"""The columns of a table that may tell its tests apart."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import is_unread
from toughdb.readers.options import UNREAD, CheckedOptions, names_header
from toughdb.readers.pooling.differences import USUAL_NOTCH
from toughdb.readers.pooling.signs import Aspect, Sign, sign_of
from toughdb.readers.tables.arrangement.titles import TITLE
from toughdb.readers.tables.layout import Block
from toughdb.readers.values.texts import tidy, unescape

SHEET = "sheet"
"""The header under which a sheet's name counts as a column, where the table has none of that name."""
_READ_YET_TELLING = ("note", "lab")


@dataclass(frozen=True, eq=False)
class TellingColumn:
    """A column that is unread, holds remarks, or is to part the tests."""

    label: str
    header: str
    """With its unit."""
    cells: Sequence[Cell]
    is_split: bool
    is_declined: bool
    """The user has said to keep it unread."""
    is_fluence: bool = False
    """The user has said that it is one."""
    position: int | None = None
    """None for the sheet's name and the table's title."""

    @cached_property
    def spellings(self) -> dict[Cell, str]:
        return {cell: text_of(cell).strip() for cell in set(self.cells)}

    @cached_property
    def texts(self) -> list[str]:
        return list(map(self.spellings.__getitem__, self.cells))

    @cached_property
    def sign(self) -> Sign | None:
        sign = sign_of(
            f"fluence {self.header}" if self.is_fluence else self.header, set(self.spellings.values())
        )
        if sign and self.position is None and sign.aspect.of_irradiation:
            # A sheet of irradiated tests may hold their baseline too.
            return replace(sign, aspect=Aspect.CAPSULE) if sign.aspect is Aspect.FLAG else None
        return sign

    @property
    def shows_irradiation(self) -> bool:
        return self.sign is not None and self.sign.aspect.of_irradiation


def shown(text: str) -> str:
    """A cell as a part of a name."""
    return tidy(unescape(text))


def _is_ours_for(name: str, position: int, block: Block) -> bool:
    """Whether the user has given our name for this column, in place of the file's."""
    claim = block.match.claims.get(position)
    others = (c for match in block.others if (c := match.claims.get(position)) and c.rank < WEAK)
    return any(c.column.name == name.strip().casefold() for c in ([claim] if claim else others))


def telling_columns(
    grid: Grid, block: Block, cells: Sequence[Sequence[Cell]], used: Collection[int], options: CheckedOptions
) -> list[TellingColumn]:
    """`cells` has every column of the block, and `used` the places of those that are read."""
    columns, of_tests = [], block.match.kind.name in USUAL_NOTCH
    for position, header in enumerate(block.match.headers):
        split = any(
            names_header(name, header.label, header.unit) or _is_ours_for(name, position, block)
            for name in options.split_by
        )
        read = block.match.claims[position].column.name if position in used else None
        # What an export holds was accepted once, and must load again.
        telling = read is None or (of_tests and read in _READ_YET_TELLING and not block.exported)
        if telling or (split and read != "condition"):
            fluence = options.column_for(header.label, header.unit) == "fluence_n_cm2"
            name = f"{header.kept_as or header.label} {header.unit}".strip()
            declined = is_unread(header, options)
            columns.append(
                TellingColumn(header.label, name, cells[position], split, declined, fluence, position)
            )
    for label, name in names_around(grid, block).items():
        declined = options.column_for(label) == UNREAD
        split = any(names_header(given, label) for given in options.split_by)
        # A title says what its table is of, so its words count as they would under such a header.
        column = TellingColumn(
            label, "material" if label == TITLE else label, [name] * len(block.body), split, declined
        )
        # What the rows say of their own irradiation goes first. A title that shows one has a check of its own.
        told = (
            label == TITLE or "condition" in block.match.columns or any(c.shows_irradiation for c in columns)
        )
        if split or not (told and column.shows_irradiation):
            columns.append(column)
    return columns


def names_around(grid: Grid, block: Block) -> dict[str, str]:
    """The name of a table's sheet and the title over it, by the headers under which they count as columns."""
    if block.match.kind.name not in USUAL_NOTCH:
        return {}
    stated = {statement.row for statement, _ in block.match.stated.values()}
    lines = [
        tidy(" ".join(map(text_of, grid.rows[i]))) for i in block.titles if grid.numbers[i] not in stated
    ]
    taken = {header.label.casefold() for header in block.match.headers}
    names = {SHEET: grid.sheet, TITLE: lines[-1] if lines else None}
    return {label: name for label, name in names.items() if name and label not in taken}
