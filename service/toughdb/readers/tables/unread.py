"""Keep the columns that are not read, and speak up about those that may bear on results."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, listed, say_which
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.column_names import MAPPED, WEAK, is_per_area
from toughdb.readers.headers.header_rows import is_unread, known_elsewhere
from toughdb.readers.options import UNREAD, CheckedOptions
from toughdb.readers.reading import FileReading, Note, TableReading
from toughdb.readers.tables.layout import Block
from toughdb.readers.tables.lookalikes import lookalike
from toughdb.readers.values.texts import free_text, is_empty
from toughdb.readers.vocabulary import BEARING, DERIVED, DOUBTS, fold

_SPECIMEN_SIZE = re.compile(
    r"^(?:specimen|sample|proben)?(?:sub)?(?:size|width|thickness|breite|dicke|largeur|epaisseur|largura|espessura)"
)
_FULL_SIZE = re.compile(
    r"(?:(?:10|55)(?:[.,]0+)? ?(?:mm)? ?[x×*]? ?)+|0[.,]394|(?:full|standard)(?:[ -]size)?", re.I
)
_BRITTLE_SHARE = re.compile(r"[ck]r[iy]stallin|cristalin|brittle|sproe?dbruch|fragil")
_ANY_ENERGY = re.compile(r"(?:total)?(?:energy|energie|energia|arbeit)(?:in)?(?:j|nm|ftlbf?)?")
_KEPT = "kept unread: "
_OWN_NAME = re.compile(r"^\w+ (?=is not a column)")
_DIGITS = re.compile(r"\d+")


def keep_extras(
    columns: Mapping[str, Sequence[Cell]], count: int, escaped: bool
) -> list[dict[str, str] | None]:
    """Each row's filled cells in the unread columns, by header."""
    extra: list[dict[str, str] | None] = [None] * count
    for label, cells in columns.items():
        texts = {cell: free_text(cell, escaped) for cell in set(cells)}
        for position, text in enumerate(map(texts.__getitem__, cells)):
            if text:
                row = extra[position] = extra[position] or {}
                row[label] = text
    return extra


def why_unread(position: int, cells: Sequence[Cell], block: Block, options: CheckedOptions) -> str | None:
    """What the user should know about an unread column, if it may bear on results."""
    header, kind = block.match.headers[position], block.match.kind
    key = fold(header.label)
    if is_unread(header, options):
        return None
    if not header.parts:
        return Phrase("it has values but no header; name it with ", Want("map", header.label))
    if claim := block.match.claims.get(position):
        if claim.rank >= WEAK and claim.column.type != "number" and not BEARING.search(key):
            return None
        return None if is_per_area(claim) else _may_be(header.label, claim.column.name)
    if kind.name == "charpy" and _SPECIMEN_SIZE.search(key):
        if all(is_empty(cell) or _FULL_SIZE.fullmatch(text_of(cell).strip()) for cell in set(cells)):
            return None
        return "energies are not scaled for size, and T41J holds for full-size specimens alone"
    if kind.name == "charpy" and _BRITTLE_SHARE.search(key):
        return "it looks like the brittle share of the fracture; to use it, give 100 less it as shear_pct"
    if DERIVED.search(key):
        return "it looks worked out from the measured toughness, which alone is stored"
    if elsewhere := known_elsewhere(position, block.others):
        other, name = next(iter(elsewhere.items()))
        return f"{name} is not a column of {kind.name}; to use it, load it in a table of {other}"
    if column := lookalike(header, cells, block.match):
        return _may_be(header.label, column.name)
    if BEARING.search(key):
        return "it may bear on results, yet changes none; to act on it use condition, outcome or withdrawn_reason"
    return None


def _may_be(header: str, column: str) -> Phrase:
    return Phrase(f"it may be {column}; if it is, say so with ", Want("map", header, column))


def is_about_unread(note: Note) -> bool:
    """Whether a note says why a column was not read."""
    return _KEPT in note.parts


def folded(notes: Sequence[Note], findings: Findings) -> list[Note]:
    """The notes, with one for all unread columns that have the same reason, as a wide table has dozens."""
    alike = defaultdict(list)
    for note in notes:
        if is_about_unread(note) and not note.wants:
            alike[_OWN_NAME.sub("it ", note.partition(_KEPT)[2])].append(note)
    together = Findings(FileReading(), findings.file, findings.sheet)
    many = {reason: group for reason, group in alike.items() if len(group) > 2}
    for reason, group in many.items():
        labels = listed(str(note.column) for note in group)
        together.note(f"{labels} kept unread, each for this reason: {reason.removesuffix('.')}")
    replaced = {note for group in many.values() for note in group}
    return [*(note for note in notes if note not in replaced), *together.reading.notes]


def refuse_replicates(
    block: Block, unread: Iterable[int], options: CheckedOptions, findings: Findings, header_row: int
) -> None:
    """Of "KV1, KV2, KV3" the second is also the standard's symbol, and would be read as the only test."""
    headers = block.match.headers
    for position, claim in block.match.claims.items():
        label = headers[position].label
        if claim.column.name != "energy_j" or claim.rank == MAPPED:
            continue
        stem = _DIGITS.sub("", fold(label))
        others = [headers[i] for i in unread if i not in block.match.claims]
        if twins := [
            h.label for h in others if _DIGITS.sub("", fold(h.label)) == stem and not is_unread(h, options)
        ]:
            problem = f"{listed(twins)} seem to hold further tests, which would be left out"
            alone = Want("map", label, "energy_j")
            remedy = Phrase("Give each test a row of its own, or read this column alone with ", alone)
            findings.fault(FaultCode.UNCLEAR_COLUMN, problem, remedy, header_row, label)


def refuse_tensile_energy(block: Block, unread: Iterable[int], findings: Findings, header_row: int) -> None:
    """A tensile machine reports an energy too: the work done on the specimen."""
    match = block.match
    if match.kind.name != "charpy" or not match.columns.isdisjoint(("shear_pct", "lateral_expansion_mm")):
        return
    if not any("tensile_values" in known_elsewhere(i, block.others) for i in unread):
        return
    for position, claim in match.claims.items():
        label = match.headers[position].label
        if claim.rank != MAPPED and _ANY_ENERGY.fullmatch(fold(label)):
            problem = "beside tensile results, this may be the energy of a Charpy test or of a tensile test"
            remedy = say_which("map", label, "energy_j", UNREAD)
            findings.fault(FaultCode.UNCLEAR_COLUMN, problem, remedy, header_row, label)


def note_doubts(table: TableReading, remarks: Mapping[str, Sequence[Cell]], findings: Findings) -> None:
    """Point out tests that count as plain cleavage although a remark says otherwise."""
    outcomes = table.values.get("outcome") or [None] * len(table.rows)
    for label, cells in remarks.items():
        doubts = {cell for cell in set(cells) if isinstance(cell, str) and DOUBTS.search(cell.lower())}
        tests = zip(table.rows, cells, outcomes, strict=True)
        if doubts and (rows := [n for n, cell, outcome in tests if cell in doubts and outcome is None]):
            text = "the remark casts doubt on a test that counts as cleavage; if need be, give its outcome"
            findings.note(text, rows, label)
