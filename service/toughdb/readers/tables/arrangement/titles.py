"""Keep apart the tables of one sheet that only their titles tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.reading import FileReading
from toughdb.readers.tables.layout import Block, Layout
from toughdb.readers.values.texts import choice_of, tidy
from toughdb.readers.vocabulary import IRRADIATED, fold, plain

TITLE = "table title"
"""The header under which a table's title is a column of it."""
_KEYS = ("material", "condition", "orientation")
_NAME_WORDS = 2


@dataclass
class Piece:
    """Some of a sheet's cells, as a grid."""

    grid: Grid
    titles: dict[int, str] = field(default_factory=dict)
    """By row number, the text that stands over this piece alone."""
    notes: list[tuple[str, int]] = field(default_factory=list)
    """What was done to make it, each with the number of a row."""
    tentative: bool = False
    """It is a table only if it lacks no column."""
    where: str = ""
    """Its columns, where other tables share its rows."""


@dataclass
class Part:
    """A grid and its tables. What laying it out has found is held back until the part is chosen."""

    layout: Layout
    found: FileReading
    tentative: bool = False
    where: str = ""


def laid_out(grid: Grid, options: CheckedOptions, findings: Findings) -> Part:
    held = replace(findings, reading=FileReading())
    return Part(Layout(grid, options, held), held.reading)


def titled(pieces: Sequence[Piece], options: CheckedOptions, findings: Findings) -> list[Part]:
    """The pieces laid out. Where like tables differ in title, it becomes a column, or else a fault."""
    parts = [laid_out(piece.grid, options, findings) for piece in pieces]
    blocks = {i: block for i, part in enumerate(parts) if (block := _block_of(part.layout))}
    for kind in dict.fromkeys(block.match.kind for block in blocks.values()):
        like = {i: block for i, block in blocks.items() if block.match.kind is kind}
        titles = {i: _unread_title(pieces[i], block) for i, block in like.items()}
        if len(set(titles.values())) < 2:
            continue
        mapped = options.column_for(TITLE) is not None
        open_keys = [
            key for key in _KEYS if key in kind.columns and not any(_has(b, key) for b in like.values())
        ]
        meaning = None if mapped else _meaning(list(titles.values()), open_keys, options)
        keys = {i: _keys(pieces[i].grid, block) for i, block in like.items()}
        pooled = any(titles[a] != titles[b] and keys[a] & keys[b] for a, b in combinations(like, 2))
        if not (mapped or meaning or (pooled and "condition" in kind.columns)):
            continue
        for i, block in like.items():
            grid = _with_title(pieces[i].grid, block, meaning or TITLE, titles[i])
            parts[i] = laid_out(grid, options, findings)
        first = min(like)
        held, row = replace(findings, reading=parts[first].found), min(pieces[first].titles, default=None)
        shown = listed(quote(title) for title in dict.fromkeys(titles.values()))
        if meaning:
            held.note(f"the titles {shown} are each taken as their table's {meaning}", [row] if row else [])
        elif not mapped:
            lacking = [group[0] for group in like[first].match.missing if group == ("temperature_c",)]
            uses = [Want("map", TITLE, key) for key in (*lacking, *open_keys)]
            say = [part for want in uses for part in (" or ", want)][1:]
            remedy = Phrase(
                *(["Say what the titles name, with ", *say, "; or load"] if say else ["Load"]),
                " the tables together with ",
                Want("map", TITLE, UNREAD),
            )
            problem = f"tables of {kind.name} have the titles {shown}, yet their rows would be pooled"
            held.fault(FaultCode.POOLED_TESTS, problem, remedy, row, TITLE)
    for piece, part in zip(pieces, parts, strict=True):
        part.tentative, part.where = piece.tentative, piece.where
        for text, number in piece.notes:
            replace(findings, reading=part.found).note(text, [number])
    return parts


def _block_of(layout: Layout) -> Block | None:
    """The table of a piece, though it may lack the material that its title gives."""
    if layout.blocks:
        return layout.blocks[0]
    return layout.nearest if layout.nearest and layout.nearest.match.marks else None


def _has(block: Block, column: str) -> bool:
    return column in block.match.columns or column in block.match.stated


def _unread_title(piece: Piece, block: Block) -> str:
    read = {statement.row for statement, _ in block.match.stated.values()}
    return tidy(" ".join(text for number, text in piece.titles.items() if number not in read))


def _meaning(titles: Sequence[str], open_keys: Sequence[str], options: CheckedOptions) -> str | None:
    """The column of which every title is plainly a value."""
    tests = {
        "orientation": lambda title: choice_of(title, COLUMNS["orientation"]),
        "condition": lambda title: (
            choice_of(title, COLUMNS["condition"])
            or (len(title.split()) <= _NAME_WORDS and IRRADIATED.fullmatch(plain(title)))
        ),
    }
    free = [key for key in open_keys if key in tests and key not in options.values]
    return next((key for key in free if all(map(tests[key], titles))), None)


def _keys(grid: Grid, block: Block) -> set[tuple[str, ...]]:
    """The data sets that a table's rows belong to, as far as the sheet says."""
    places, stated = block.match.positions, block.match.stated

    def value(row: Sequence[Cell], key: str) -> str:
        if places.get(key, len(row)) < len(row):
            return fold(text_of(row[places[key]]))
        return fold(text_of(stated[key][0].cell)) if key in stated else ""

    rows = [grid.rows[index] for index in block.body] or [[]]
    return {tuple(value(row, key) for key in _KEYS) for row in rows}


def _with_title(grid: Grid, block: Block, header: str, title: str) -> Grid:
    width, rows = len(block.match.headers), list(grid.rows)
    body = block.body or [i for i in range(block.start, len(rows)) if any(cell != "" for cell in rows[i])]
    added = (
        dict.fromkeys(range(block.top, block.start), "") | {block.top: header} | dict.fromkeys(body, title)
    )
    for index, text in added.items():
        row = rows[index]
        rows[index] = [*row[:width], *[""] * (width - len(row)), text, *row[width:]]
    return replace(grid, rows=rows)
