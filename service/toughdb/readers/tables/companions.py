"""Flat tables, which repeat a material's chemistry or a capsule's fluence beside each row."""

from collections import Counter, defaultdict
from dataclasses import replace
from statistics import fmean

from toughdb.faults import FaultCode, Phrase
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.headers.column_names import WEAK, Claim, mapped_claim
from toughdb.readers.headers.header_rows import Match
from toughdb.readers.options import CheckedOptions
from toughdb.readers.pooling.differences import DOSE_SPREAD
from toughdb.readers.pooling.signs import FLUENCE_UNIT
from toughdb.readers.reading import FileReading, TableReading
from toughdb.readers.tables.assembly import assemble
from toughdb.readers.tables.irradiation import is_irradiated
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.unread import folded, is_about_unread
from toughdb.readers.values.texts import choice_of, is_empty

_HOSTS = {
    "materials": ("toughness", "charpy", "tensile_values", "irradiations"),
    "irradiations": ("toughness", "charpy", "tensile_values"),
}
"""For each kind, the kinds of table that may carry its columns."""
_KEYS = ("material", "condition")
_FLUENCE = "fluence_n_cm2"
_AVERAGED = (_FLUENCE, "flux_n_cm2_s", "irradiation_temperature_c")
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
        and not is_irradiated(row[fluence])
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
    own = Findings(FileReading(overruled=findings.reading.overruled), findings.file, findings.sheet)
    tables = [table := assemble(grid, block, options, own)]
    # A column that is refused, or that parts the tests, has not been passed over.
    spoken = {fault.column for fault in own.reading.faults if fault.code is FaultCode.POOLED_TESTS}
    spoken |= {column.label for column in table.survey.splits} if table.survey else set()
    if table.survey and _irradiation_split(table):
        spoken |= {column.label for column, sign in table.survey.signs.items() if sign.aspect.of_irradiation}
    notes = [note for note in own.reading.notes if note.column not in spoken or not is_about_unread(note)]
    for match in block.others if table.rows and not own.reading.faults else ():
        if table.kind not in _HOSTS.get(match.kind.name, ()):
            continue
        trial = Findings(FileReading(), findings.file, findings.sheet)
        claims = _own_claims(block, table, match)
        try:
            found = _companion(grid, block, table, replace(match, claims=claims), options, trial)
        except _Unloadable as why:
            labels = [match.headers[i].label for i in claims]
            notes = [note for note in notes if note.column not in labels or not is_about_unread(note)]
            findings.note(
                Phrase(f"{listed(labels)} kept unread, and not loaded as {match.kind.name}: ", *why.args)
            )
            continue
        if found:
            tables.append(found)
            taken = [r.header for r in found.readings if r.column not in _KEYS]
            notes = [note for note in notes if note.column not in taken or not is_about_unread(note)]
            notes += (
                note for note in trial.reading.notes if note.column in (*taken, found.header("material"))
            )
            findings.note(f"{listed(taken)} also loaded as a table of {found.kind}")
    findings.reading.faults += own.reading.faults
    findings.reading.notes += folded(notes, own)
    return tables


class _Unloadable(Exception):
    """Why columns of another kind were not loaded, as the parts of a `Phrase`."""


def _irradiation_split(host: TableReading) -> bool:
    return bool(host.survey and any(c.shows_irradiation for c in host.survey.splits))


def _own_claims(block: Block, host: TableReading, match: Match) -> dict[int, Claim]:
    """The columns that are the other kind's, and not the host's."""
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
    fluence = match.kind.columns.get(_FLUENCE)
    if not (fluence and host.survey and _irradiation_split(host)):
        return claims
    # To split by a dose in n/cm² is to say that it is the fluence, whatever its header.
    doses = [c for c, sign in host.survey.signs.items() if sign.unit == FLUENCE_UNIT and not c.is_declined]
    doses = [column for column in doses if column.is_split] or doses
    if len(doses) == 1 and doses[0].position is not None:
        claims = {
            i: claim for i, claim in claims.items() if claim.column is not fluence or i == doses[0].position
        }
        claims.setdefault(doses[0].position, mapped_claim(doses[0].header, fluence))
    return claims


def _companion(
    grid: Grid, block: Block, host: TableReading, match: Match, options: CheckedOptions, trial: Findings
) -> TableReading | None:
    """None where the host has nothing of this kind."""
    kind, claims, split = match.kind, match.claims, _irradiation_split(host)
    marks = [i for i, claim in claims.items() if claim.column.name in kind.marks and claim.column.unit]
    keys = [key for key in _KEYS if key in kind.columns]
    if any(key not in host.values for key in keys):
        return None
    has_value = is_irradiated if split and "condition" in keys else lambda cell: not is_empty(cell)
    positions = [
        position
        for position, row in enumerate(map(grid.rows.__getitem__, block.body if marks else ()))
        if any(i < len(row) and has_value(row[i]) for i in marks)
        and all(host.values[key][position] for key in keys)
        and ("condition" not in keys or host.values["condition"][position] != "unirradiated")
    ]
    if not positions:
        return None
    if _SURE_SIGNS.isdisjoint(claims[i].column.name for i in marks):
        if not any(claims[i].column.less_than for i in marks):
            return None
        raise _Unloadable(
            "beside tests, only Cu, Ni or Mn shows that such columns are a chemistry; if they are, load them in a"
            " table of materials"
        )
    # Only the claimed columns are assembled, as the host has checked the rest.
    rows = [
        [row[i] if i < len(row) else "" for i in claims]
        for row in (grid.rows[block.body[p]] for p in positions)
    ]
    narrow = replace(grid, rows=rows, numbers=[host.rows[p] for p in positions], open_ended=False)
    alone = replace(kind, required=tuple(g for g in kind.required if g[0] not in keys), stand_ins={})
    heading = Match(alone, [match.headers[i] for i in claims], dict(enumerate(claims.values())))
    alone_options = replace(options, values={}, given=replace(options.given, split_by=()))
    table = assemble(narrow, Block(heading, [], 0, 0, list(range(len(rows)))), alone_options, trial)
    for fault in trial.reading.faults:
        place = f"row {fault.row}, " if fault.row_only else ""
        raise _Unloadable(f"in {place}column {fault.column}, ", fault.problem, ". ", fault.remedy)
    table.values |= {key: [host.values[key][p] for p in positions] for key in keys}
    table.readings = [
        *(r for r in host.readings if r.column in keys),
        *(r for r in table.readings if r.column and r.column not in keys),
    ]
    if keys == ["material"]:
        table = _without_disputed(table, trial)
    return _one_row_each(table, keys, trial if split and "condition" in keys else None)


def _without_disputed(table: TableReading, findings: Findings) -> TableReading:
    """In a compilation, the few heats that sources disagree on must not cost all others their chemistry."""
    names = [name.casefold() for name in table.values["material"]]
    described = set(zip(names, *(v for name, v in table.values.items() if name != "material"), strict=True))
    versions = Counter(name for name, *_ in described)
    disputed = {
        name: given for name, given in zip(names, table.values["material"], strict=True) if versions[name] > 1
    }
    if not disputed or 2 * len(disputed) >= len(versions):
        return table
    findings.note(
        f"no chemistry is loaded for {listed(map(quote, disputed.values()))}, whose rows differ in it; give one"
        " value for each material, here or in a table of materials",
        column=table.header("material"),
    )
    kept = [i for i, name in enumerate(names) if name not in disputed]
    values = {name: [column[i] for i in kept] for name, column in table.values.items()}
    return replace(table, rows=[table.rows[i] for i in kept], values=values)


def _one_row_each(table: TableReading, keys: list[str], averaging: Findings | None) -> TableReading:
    """The rows of one material or condition must agree, unless `averaging` is there to take the note."""
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for position, names in enumerate(zip(*(table.values[key] for key in keys), strict=True)):
        groups[tuple(name.casefold() for name in names)].append(position)
    firsts = [group[0] for group in groups.values()]
    values = {name: [column[i] for i in firsts] for name, column in table.values.items()}
    for name in [name for name in table.values if name not in keys]:
        column, header = table.values[name], table.header(name.removesuffix("_less_than"))
        odd = {
            place: other
            for place, group in enumerate(groups.values())
            if (other := next((i for i in group if column[i] != column[group[0]]), None))
        }
        for place, group in enumerate(groups.values()):
            if place not in odd:
                continue
            found = [column[i] for i in group if column[i] is not None]
            if not averaging or (name == _FLUENCE and max(found) > DOSE_SPREAD * min(found)):
                rows, whose = (
                    f"{table.rows[group[0]]} and {table.rows[odd[place]]}",
                    table.values[keys[-1]][group[0]],
                )
                raise _Unloadable(
                    f"{header} differs between rows {rows}, both of the {keys[-1]} {quote(whose)}; give one value for"
                    f" each {keys[-1]}, here or in a table of {table.kind}"
                )
            agreed = found[0] if len(set(found)) == 1 else None
            values[name][place] = (
                float(f"{fmean(found):.4g}") if name in _AVERAGED and agreed is None else agreed
            )
        if odd and averaging:
            taken = "their mean is taken" if name in _AVERAGED else "none is taken"
            averaging.note(f"where the tests of one condition have different values, {taken}", column=header)
    return replace(table, rows=[table.rows[i] for i in firsts], values=values, extra=[None] * len(firsts))
