"""Check that a table's titles and unread columns bear out its conditions and its fluences."""

import re
from collections.abc import Mapping, Sequence

from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.readers.findings import Findings, quote
from toughdb.readers.formats.grid import Cell, Grid, text_of
from toughdb.readers.headers.header_rows import is_unread
from toughdb.readers.kinds import KINDS
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.reading import TableReading
from toughdb.readers.tables.layout import Block
from toughdb.readers.values.texts import choice_of, is_empty
from toughdb.readers.values.units import without_threshold
from toughdb.readers.vocabulary import AS_RECEIVED, IRRADIATED, UNIRRADIATED, fold, plain

_IRRADIATIONS = KINDS["irradiations"]
_NOUGHT = re.compile(r"\s*0+(?:[.,]0*)?(?:e[+-]?\d+)?\s*", re.IGNORECASE)
_THRESHOLD = re.compile(r"[>≥]=?\s*[\d.,]+\s*[Mk]eV", re.IGNORECASE)
_IN_THE_WALL = re.compile(r"(?:[13]/4|[¼¾])[ -]?T", re.IGNORECASE)


def check_irradiation(
    grid: Grid,
    block: Block,
    table: TableReading,
    unread: Mapping[int, Sequence[Cell]],
    options: CheckedOptions,
    findings: Findings,
) -> None:
    """Add a fault where a title or an unread column contradicts the way the rows were read."""
    titles = {grid.numbers[i]: " ".join(map(text_of, grid.rows[i])).strip() for i in block.titles}
    columns = block.match.kind.columns
    headers = block.match.headers
    undeclared = {
        headers[i].label: cells for i, cells in unread.items() if not is_unread(headers[i], options)
    }
    if "fluence_n_cm2" in columns:
        _check_threshold(titles, block, findings)
        if table.kind == "components":
            _check_depth(table, undeclared, findings)
    elif "condition" in columns and "flaw" not in columns:
        splits = table.survey.splits if table.survey else []
        if not any(column.shows_irradiation for column in splits):
            _check_titles(titles, block, options, findings)
        if "condition" not in table.values and (
            given := options.values.keys() & {"fluence_n_cm2", "capsule"}
        ):
            text = " is not used here: with no condition, these rows count as unirradiated"
            findings.note(Phrase(Mention("set", min(given)), text))
        for name in sorted(filter(None, set(table.values.get("condition", ())))):
            if fold(name) in AS_RECEIVED:
                text = f"{quote(name)} is a condition of its own; shifts are measured from the one named unirradiated"
                findings.note(text, column=table.header("condition"))
        if table.survey:
            table.survey.check(table, findings)


def _check_threshold(titles: Mapping[int, str], block: Block, findings: Findings) -> None:
    texts = [*titles.values(), *(f"{header.label} {header.unit}" for header in block.match.headers)]
    if any(without_threshold(text) != text for text in texts):
        return
    for number, title in titles.items():
        if found := _THRESHOLD.search(title):
            problem = f"the text above the table says {quote(found[0])}, but fluences must be for E > 1 MeV"
            remedy = 'Convert them, and write "E > 1 MeV" in their header'
            findings.fault(FaultCode.WRONG_QUANTITY, problem, remedy, number)


def _check_depth(table: TableReading, columns: Mapping[str, Sequence[Cell]], findings: Findings) -> None:
    """A component's fluence is attenuated later, so one given inside the wall would be attenuated twice."""
    for label, cells in columns.items():
        texts = zip(table.rows, map(text_of, cells), strict=True)
        if inside := [(n, text) for n, text in texts if _IN_THE_WALL.fullmatch(text)]:
            (number, depth), extra = inside[0], Want("map", label, UNREAD)
            problem = f"found {quote(depth)}, but a component's fluence must be that at the inner surface"
            # The option alone would let the wrong fluence in, so it is not offered as settling the fault.
            remedy = Phrase("Give that fluence, and pass over this column with ", extra, wants=())
            findings.fault(FaultCode.WRONG_QUANTITY, problem, remedy, number, label)


def _check_titles(
    titles: Mapping[int, str], block: Block, options: CheckedOptions, findings: Findings
) -> None:
    """A condition stated above an earlier table does not outlast a title such as "Capsule W"."""
    stated = block.match.stated.get("condition")
    if (
        "condition" in block.match.columns
        or "condition" in options.values
        or (stated and stated[0].row in titles)
    ):
        return
    texts = {number: plain(title) for number, title in titles.items()}
    if any(map(UNIRRADIATED.search, texts.values())) and not stated:
        return
    for number, text in texts.items():
        if IRRADIATED.search(text) or (stated and UNIRRADIATED.search(text)):
            taken = quote(text_of(stated[0].cell)) if stated else "unirradiated"
            name = Want("set", "condition")
            findings.fault(
                FaultCode.POOLED_TESTS,
                f"found {quote(titles[number])}, yet the table below has no condition and would count as {taken}",
                Phrase('Write "Condition: NAME" above it, or give one with ', name),
                number,
            )
            return


def is_irradiated(fluence: Cell) -> bool:
    """Whether a cell in a column of fluences says so."""
    text = text_of(fluence)
    return not (
        is_empty(fluence) or _NOUGHT.fullmatch(text) or choice_of(text, _IRRADIATIONS.columns["condition"])
    )
