"""Find the tables in a grid, and tell their rows of data from titles, summaries and footnotes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from operator import itemgetter

from toughdb.faults import FaultCode
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.column_names import WEAK, is_known
from toughdb.readers.headers.header_rows import (
    Match,
    Statement,
    count_known,
    is_export,
    is_labelled_values,
    is_number,
    match_kind,
    read_heading,
    statements,
)
from toughdb.readers.headers.kind_choice import best_match
from toughdb.readers.headers.sorts import Body
from toughdb.readers.kinds import KINDS
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import FileReading
from toughdb.readers.tables.filler import count_beside, count_filler
from toughdb.readers.tables.prose import SAMPLED_ROWS, is_prose
from toughdb.readers.values.texts import is_empty
from toughdb.readers.vocabulary import DOUBTFUL_SUMMARY, SHORT_SUMMARY, SUMMARY, SUMMARY_SPELLINGS, fold

_SEARCH_ROWS = 500
_SEARCH_CELLS = 20_000
_RULE = re.compile(r"[\s\-=_*+|:`~]*")
_COMMENT = re.compile(r"\s*(?:#|//)")
_FOOTNOTE = re.compile(r"[*†‡¹²³]|\(?\w\) |[^:=]+[:=](?: |$)")
_LABEL_END = re.compile(r"[\s(:=,]")
_SUMMARY_LABELS = frozenset(
    case(word) + end
    for word in SUMMARY_SPELLINGS
    for case in (str, str.upper, str.title, str.capitalize)
    for end in ("", ":", " ")
)
_SENTENCE_WORDS = 5


@dataclass
class Block:
    """One heading and the rows of data under it."""

    match: Match
    others: list[Match]
    """How the heading fits the other kinds."""
    top: int
    """The index of the heading's first row."""
    start: int
    """The index of the first row under the heading."""
    body: list[int] = field(default_factory=list)
    """The indices of the rows of data."""
    titles: list[int] = field(default_factory=list)
    """The indices of the lines of text between this heading and the table before it."""
    options: CheckedOptions | None = None
    """Those that its heading was read with, to which a profile may have added."""
    conditions: dict[int, str] = field(default_factory=dict)
    """By row number, the names that a split gave before faulty rows were left out."""

    @property
    def exported(self) -> bool:
        """Our own exports hold no summaries, and a specimen may be named "Mean"."""
        return is_export(self.match.headers)


def _filled(row: list[Cell]) -> list[str]:
    return [
        text.strip() for text in map(text_of, row) if not _RULE.fullmatch(text) and not is_empty(text, True)
    ]


def _sums_up(row: list[Cell], block: Block) -> bool:
    """Whether a summary's label is that of the row, and not of a figure to the right of the table."""
    edge = max(block.match.claims)
    labels = [i for i, cell in enumerate(row) if cell in _SUMMARY_LABELS]
    beside = all(i > edge and i + 1 < len(row) and is_number(row[i + 1]) for i in labels)
    return any(map(is_number, row)) and not beside


def _explains(term: str, meaning: str) -> bool:
    """Whether two cells are a line of a legend, such as "KV" and "absorbed energy"."""
    return is_known(term) and " " in meaning and not any(map(str.isdigit, meaning[:2]))


class Layout:
    """The tables of one grid. `nearest` is the best heading that was not a whole table, where none is."""

    def __init__(self, grid: Grid, options: CheckedOptions, findings: Findings) -> None:
        self._grid = grid
        self._options = options
        self._stated: list[Statement] = []
        self.blocks: list[Block] = []
        self.nearest: Block | None = None
        self.is_prose = False
        """Some of the text has a table's headers, but no values under them."""
        self._findings = replace(findings, reading=FileReading())
        block = self._first_heading()
        unread: list[int] = []
        while block is not None:
            following = self._read_body(block)
            if block.exported or not is_prose(block.match, [grid.rows[i] for i in block.body[:SAMPLED_ROWS]]):
                self.blocks.append(block)
                findings.reading.faults += self._findings.reading.faults
                findings.reading.notes += self._findings.reading.notes
            else:
                self.is_prose = True
                unread.append(grid.numbers[block.top])
            block, self._findings = following, replace(findings, reading=FileReading())
        if unread and self.blocks:
            findings.note("skipped with the rows under it, which hold text and no values", unread)

    @property
    def grid(self) -> Grid:
        return self._grid

    def _heading_at(self, index: int) -> Block | None:
        row, options = self._grid.rows[index], self._options
        if shelf := options.given.shelf:
            options = shelf.for_row(row, options, lambda own: read_heading(self._grid.rows, index, own)[0])
        known = count_known(row, options)
        if known <= sum(map(is_number, row)) or is_labelled_values(row, options):
            return None
        if (
            known == 1
            and len(_filled(row)) == 1
            and any(len(_filled(r)) > 1 for r in self._grid.rows[index + 1 : index + 3])
        ):
            return None
        headers, start = read_heading(self._grid.rows, index, options)
        matches = best_match(headers, self._stated, options, Body(self._grid.rows, start))
        return Block(*matches, index, start, options=options)

    def _first_heading(self) -> Block | None:
        above: list[int] = []
        cells = 0
        for index, row in enumerate(self._grid.rows):
            if not any(row) or not (filled := _filled(row)):
                continue
            block = self._heading_at(index)
            if block and block.match.close:
                self._skip_titles(above, block)
                return block
            if block and (self.nearest is None or len(block.match.columns) > len(self.nearest.match.columns)):
                self.nearest = block
            above.append(index)
            self._stated += statements(row, self._grid.numbers[index])
            cells += len(filled)
            if len(above) > _SEARCH_ROWS or cells > _SEARCH_CELLS:
                break
        return self._list_of_materials(above[0]) if above else None

    def _list_of_materials(self, index: int) -> Block | None:
        """Names alone are a table only where nothing else could be meant."""
        headers, start = read_heading(self._grid.rows, index, self._options)
        match = match_kind(headers, KINDS["materials"], [], self._options, Body(self._grid.rows, start))
        named = [i for i, header in enumerate(headers) if header.parts]
        sure = [i for i, claim in match.claims.items() if claim.rank < WEAK]
        alone = all(len(_filled(row)) <= len(named) for row in self._grid.rows[start : start + _SEARCH_ROWS])
        return (
            Block(match, [], index, start, options=self._options)
            if "material" in match.columns and named == sure and alone
            else None
        )

    def _skip_titles(self, above: list[int], block: Block) -> None:
        rows, titles = self._grid.rows, []
        for index in above:
            numbers = sum(map(is_number, rows[index]))
            if (
                numbers > 1
                and len(_filled(rows[index])) >= max(4, 0.8 * len(block.match.claims))
                and not count_known(rows[index], self._options) > 1
            ):
                self._findings.fault(
                    FaultCode.MALFORMED_TABLE,
                    f"found values above the header of the table: {quote(' '.join(_filled(rows[index])))}",
                    "Move the row under its header, or delete it",
                    self._grid.numbers[index],
                )
            else:
                titles.append(index)
        block.titles = titles
        self._skipped(titles, "text above the table")

    def _skipped(self, indices: list[int], what: str) -> None:
        if indices:
            texts = listed((quote(" ".join(_filled(self._grid.rows[i]))) for i in indices), 4)
            self._findings.note(f"skipped as {what}: {texts}", [self._grid.numbers[i] for i in indices])

    def _read_body(self, block: Block) -> Block | None:
        """Fill in the block's rows, and return the next block, if another heading follows."""
        rows, following = self._grid.rows, None
        is_plain = self._plain_row_test(block)
        summaries: list[int] = []
        comments: list[int] = []
        doubtful: dict[int, str] = {}
        # With no specimen to tell a test by, a summary's label may stand in any column.
        nameless = "specimen" in block.match.kind.stand_ins and "specimen" not in block.match.columns
        for index in range(block.start, len(rows)):
            row = rows[index]
            if nameless and not _SUMMARY_LABELS.isdisjoint(row) and _sums_up(row, block):
                summaries.append(index)
            elif is_plain(row):
                block.body.append(index)
            elif not (filled := _filled(row)):
                continue
            elif self._is_summary(row, filled, block):
                summaries.append(index)
            elif (
                not any(map(is_number, row)) and len(filled) > 1 and (following := self._next_heading(index))
            ):
                break
            elif _COMMENT.match(filled[0]) and not self._has_key(row, block):
                comments.append(index)
            else:
                block.body.append(index)
                label = DOUBTFUL_SUMMARY.intersection(map(fold, self._names(row, block)[-1:]))
                if label and not block.exported:
                    doubtful[index] = min(label)
        if doubtful and (summaries or len(set(doubtful.values())) > 1) and not block.match.kind.general:
            summaries = sorted([*summaries, *doubtful])
            block.body = [index for index in block.body if index not in doubtful]
        elif doubtful:
            numbers = [self._grid.numbers[index] for index in doubtful]
            self._findings.note(
                "named like a summary but read as data; delete it if it is a summary", numbers
            )
        foot = self._take_foot(block)
        self._drop_idle(block)
        self._skipped(summaries, "a summary")
        self._skipped(comments, "a comment")
        self._skipped(foot, "text under the table")
        if following is None:
            return None
        self._stated += [
            s for i in sorted(foot + comments) for s in statements(rows[i], self._grid.numbers[i])
        ]
        if following := self._heading_at(following.top):
            following.titles = sorted(foot + [i for i in comments if i > max(block.body, default=0)])
        return following

    def _drop_idle(self, block: Block) -> None:
        """Remove the last rows, where they hold nothing of a test."""
        for count_of, why in (
            (count_beside, "nothing stands in the columns that are read"),
            (count_filler, "they are alike and hold no result, like the unused rows of a template"),
        ):
            if count := count_of(self._grid, block.match, block.body):
                self._findings.note(
                    f"skipped, as {why}", [self._grid.numbers[i] for i in block.body[-count:]]
                )
                del block.body[-count:]

    def _next_heading(self, index: int) -> Block | None:
        if count_known(self._grid.rows[index], self._options) < 2:
            return None
        block = self._heading_at(index)
        return block if block and len(block.match.claims) > 1 and block.match.close else None

    @staticmethod
    def _key_positions(block: Block) -> list[int]:
        """The columns in which every row of data has a value."""
        best = block.match.positions
        return [best[group[0]] for group in block.match.kind.required if len(group) == 1 and group[0] in best]

    def _has_key(self, row: list[Cell], block: Block) -> bool:
        names = [i for i in self._key_positions(block) if block.match.claims[i].column.type != "number"]
        whole = all(i < len(row) and not is_empty(row[i], True) for i in names)
        if block.exported and len(block.match.kind.required) == 1:
            return whole
        return whole and 2 * len(_filled(row)) > min(len(block.match.claims), 6)

    def _plain_row_test(self, block: Block) -> Callable[[list[Cell]], bool]:
        """A fast test that passes nearly all rows of data, and no row of any other sort."""
        keys = self._key_positions(block)
        numeric = [i for i in (*keys, *block.match.claims) if block.match.claims[i].column.type == "number"]
        if not numeric:
            return lambda row: False
        anchor = numeric[0]
        pick, width = itemgetter(anchor, anchor, *keys), max(anchor, *keys, 0)
        numbers: dict[Cell, bool] = {}

        def test(row: list[Cell]) -> bool:
            if len(row) <= width or row[0] in _SUMMARY_LABELS:
                return False
            cells = pick(row)
            if cells[0] not in numbers:
                numbers[cells[0]] = is_number(cells[0])
            return numbers[cells[0]] and all(cells) and _SUMMARY_LABELS.isdisjoint(cells)

        return test

    def _names(self, row: list[Cell], block: Block) -> list[str]:
        """The cells that say whose row this is."""
        keys = (i for i in self._key_positions(block) if i < len(row))
        return [text_of(row[i]) for i in keys if block.match.claims[i].column.type == "name"]

    def _is_summary(self, row: list[Cell], filled: list[str], block: Block) -> bool:
        names, general = self._names(row, block), block.match.kind.general
        if self._has_key(row, block):
            if block.exported:
                return False
            labels = {fold(text) for text in (filled[0], *names)} & SUMMARY
            return bool(labels if general else labels - DOUBTFUL_SUMMARY)
        label = next(
            (
                text
                for text in filled[:3]
                if fold(_LABEL_END.split(text)[0]) in SUMMARY or fold(text) in SUMMARY
            ),
            None,
        )
        # A row that names its specimen is a test, whatever its other cells say.
        named = len(names) > 1 and all(not is_empty(name, True) and name.strip() != label for name in names)
        short = fold(filled[0]) in SHORT_SUMMARY and not (general and len(filled[0]) == 1)
        return not named and (label is not None or short)

    def _take_foot(self, block: Block) -> list[int]:
        """Remove the lines of text that close the table."""
        rows, body = self._grid.rows, block.body
        end = len(body)
        if block.exported and len(block.match.kind.required) == 1 and body and body[-1] - block.start < end:
            return []  # with no gap, an exported list of materials ends in names, however long they are
        while end and self._could_be_text(rows[body[end - 1]], block):
            end -= 1
        # Text begins after a gap or with a plain footnote. Anything before that is a row that lacks values.
        for place in range(end, len(body)):
            index = body[place]
            first = _filled(rows[index])[0]
            gap = place > 0 and body[place - 1] != index - 1
            listing = len(block.match.kind.required) == 1
            words = len(first.split())
            if (
                (gap and (words > 1 or not listing))
                or _FOOTNOTE.match(first)
                or words >= (_SENTENCE_WORDS if listing else 2)
            ):
                if place and rows[index][:1] == rows[body[place - 1]][:1] != [""]:
                    continue
                foot = body[place:]
                del body[place:]
                return foot
        return []

    @staticmethod
    def _could_be_text(row: list[Cell], block: Block) -> bool:
        filled = _filled(row)
        if len(filled) == 1:
            return len(block.match.claims) > 1 and not is_number(filled[0])
        if len(filled) == 2 and len(block.match.kind.required) > 1 and _explains(*filled):
            return True
        labelled = filled[0].endswith((":", "=")) or (
            len(filled[0]) > 3 and is_known(filled[0]) and len(block.match.kind.required) > 1
        )
        return labelled and len(filled) <= 4
