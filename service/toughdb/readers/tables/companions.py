"""Flat tables, which repeat a material's chemistry or a capsule's fluence beside each row."""

from dataclasses import replace
from typing import Any

from toughdb.readers.findings import Findings, listed
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.headers.column_names import WEAK
from toughdb.readers.headers.header_rows import Match
from toughdb.readers.options import CheckedOptions
from toughdb.readers.reading import FileReading, TableReading
from toughdb.readers.tables.assembly import assemble
from toughdb.readers.tables.irradiation import is_irradiated
from toughdb.readers.tables.layout import Block
from toughdb.readers.values.texts import choice_of, is_empty

_HOSTS = {
    "materials": ("toughness", "charpy", "tensile_values", "irradiations"),
    "irradiations": ("toughness", "charpy", "tensile_values"),
}
"""For each kind, the kinds of table that may carry its columns."""
_KEYS = ("material", "condition")
_SURE_SIGNS = frozenset({"cu_pct", "ni_pct", "mn_pct", "fluence_n_cm2"})
"""Without one of these, "S (%)" or "Al (%)" beside a test is more likely its shear or its elongation."""


def drop_baselines(grid: Grid, block: Block, findings: Findings) -> None:
    """A list of capsules often opens with a row for the unirradiated state, which is no irradiation."""
    if block.match.kind.name != "irradiations":
        return
    places = block.match.positions
    name, fluence = places.get("condition", places.get("capsule")), places.get("fluence_n_cm2")
    if fluence is None:
        return
    condition = block.match.kind.columns["condition"]
    baselines = {
        index
        for index in block.body
        if len(row := grid.rows[index]) > max(name or 0, fluence)
        and not is_irradiated(row[fluence], "fluence_n_cm2")
        and (not is_empty(row[fluence]) if name is None else choice_of(text_of(row[name]), condition))
    }
    if baselines:
        block.body = [index for index in block.body if index not in baselines]
        findings.note(
            "skipped, as unirradiated and without fluence", [grid.numbers[i] for i in sorted(baselines)]
        )


def with_companions(
    grid: Grid, block: Block, options: CheckedOptions, findings: Findings
) -> list[TableReading]:
    """The block's table, and those of other kinds that its unread columns make without any doubt."""
    own = Findings(FileReading(), findings.file, findings.sheet)
    tables = [table := assemble(grid, block, options, own)]
    notes = own.reading.notes
    for match in block.others if table.rows and not own.reading.faults else ():
        if table.kind not in _HOSTS.get(match.kind.name, ()):
            continue
        trial = Findings(FileReading(), findings.file, findings.sheet)
        if found := _companion(grid, block, table, match, options, trial):
            tables.append(found)
            taken = [r.header for r in found.readings if r.column not in _KEYS]
            notes = [note for note in notes if note.column not in taken]
            notes += (note for note in trial.reading.notes if note.column in taken)
            findings.note(f"{listed(taken)} also loaded as a table of {found.kind}")
    findings.reading.faults += own.reading.faults
    findings.reading.notes += notes
    return tables


def _companion(
    grid: Grid, block: Block, host: TableReading, match: Match, options: CheckedOptions, trial: Findings
) -> TableReading | None:
    kind = match.kind
    # A lone letter beside tests is more often a size or a force than an element.
    claims = {
        i: claim
        for i, claim in match.claims.items()
        if i not in block.match.claims
        and claim.rank < WEAK
        and not claim.column.needs_unit
        and claim.column.name not in (*_KEYS, "orientation", "note", "withdrawn_reason")
        and (claim.unit or len(match.headers[i].label) > 1)
    }
    marks = [i for i, claim in claims.items() if claim.column.name in kind.marks and claim.column.unit]
    keys = [key for key in _KEYS if key in kind.columns]
    if _SURE_SIGNS.isdisjoint(claims[i].column.name for i in marks) or any(
        key not in host.values for key in keys
    ):
        return None
    positions = [
        position
        for position, row in enumerate(map(grid.rows.__getitem__, block.body))
        if any(i < len(row) and not is_empty(row[i]) for i in marks)
        and ("condition" not in keys or host.values["condition"][position] not in (None, "unirradiated"))
    ]
    # Only the claimed columns are assembled, as the host has checked the rest.
    rows = [
        [row[i] if i < len(row) else "" for i in claims]
        for row in (grid.rows[block.body[p]] for p in positions)
    ]
    narrow = replace(grid, rows=rows, numbers=[host.rows[p] for p in positions], open_ended=False)
    alone = replace(kind, required=tuple(g for g in kind.required if g[0] not in keys), stand_ins={})
    heading = Match(alone, [match.headers[i] for i in claims], dict(enumerate(claims.values())))
    if not rows:
        return None
    table = assemble(
        narrow, Block(heading, [], 0, 0, list(range(len(rows)))), replace(options, values={}), trial
    )
    if trial.reading.faults:
        return None
    table.values |= {key: [host.values[key][p] for p in positions] for key in keys}
    table.readings = [
        *(r for r in host.readings if r.column in keys),
        *(r for r in table.readings if r.column and r.column not in keys),
    ]
    return _one_row_each(table, keys)


def _one_row_each(table: TableReading, keys: list[str]) -> TableReading | None:
    """None where the rows of one material or condition disagree, as values measured on each specimen do."""
    firsts: dict[tuple[str, ...], int] = {}
    others: list[list[Any]] = [values for name, values in table.values.items() if name not in keys]
    for position, names in enumerate(zip(*(table.values[key] for key in keys), strict=True)):
        first = firsts.setdefault(tuple(name.casefold() for name in names), position)
        if any(values[position] != values[first] for values in others):
            return None
    kept = list(firsts.values())
    values = {name: [column[i] for i in kept] for name, column in table.values.items()}
    return replace(table, rows=[table.rows[i] for i in kept], values=values, extra=[None] * len(kept))
