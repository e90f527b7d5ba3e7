"""Part a table's tests as the user asks, and refuse or point out what would still be pooled."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from toughdb.errors import Fault, place_of
from toughdb.faults import And, FaultCode, Mention, Phrase, Want, joined
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.headers.column_names import match_header
from toughdb.readers.kinds import KINDS, Kind
from toughdb.readers.options import UNREAD
from toughdb.readers.pooling.capsules import with_plants
from toughdb.readers.pooling.columns import TellingColumn
from toughdb.readers.pooling.differences import USUAL_NOTCH, DataSet, Difference, difference, differences
from toughdb.readers.pooling.signs import FLUENCE_UNIT, HEADER, IRRADIATED, UNIRRADIATED, Aspect, Sign, words
from toughdb.readers.pooling.splitting import ABOUT, Names, Parting, part
from toughdb.readers.reading import TableReading
from toughdb.readers.values.cells import ColumnValues
from toughdb.readers.values.texts import is_empty

_MIXTURES = {
    Aspect.ZONE: "different materials",
    Aspect.NOTCH: "different notches",
    Aspect.CHEMISTRY: "different chemistries",
}
_Found = dict[TellingColumn, tuple[DataSet, Difference, int]]
"""For each column at fault, the first data set that it divides, and the position of the row that shows it."""


@dataclass(eq=False)
class Survey:
    """The rows of one table, with the columns that may tell them apart."""

    kind: str
    materials: Names
    conditions: Names
    """As the file or the user gives them."""
    orientations: Names
    withdrawn: Names
    columns: Sequence[TellingColumn]

    @cached_property
    def splits(self) -> list[TellingColumn]:
        return [column for column in self.columns if column.is_split]

    @cached_property
    def signs(self) -> dict[TellingColumn, Sign]:
        """Of strengths and of readings, which are no tests, only the irradiation is checked."""
        telling = (c for c in self.columns if self.kind in USUAL_NOTCH or c.shows_irradiation)
        return {column: column.sign for column in telling if column.sign}

    @cached_property
    def parting(self) -> Parting:
        return part(self.kind, self.materials, self.conditions, self.splits)

    @cached_property
    def data_sets(self) -> dict[tuple[str, ...], tuple[DataSet, list[int]]]:
        """The positions of the tests in use, by material, condition and orientation."""
        return self._grouped(self.parting)

    def _grouped(self, parting: Parting) -> dict[tuple[str, ...], tuple[DataSet, list[int]]]:
        spelt = defaultdict(list)
        rows = zip(
            self.materials,
            parting.conditions,
            self.orientations,
            self.conditions,
            parting.baselines,
            strict=True,
        )
        for position, row in enumerate(rows):
            if not self.withdrawn[position]:
                spelt[row].append(position)
        found: dict[tuple[str, ...], tuple[DataSet, list[int]]] = {}
        for (material, condition, orientation, given, baseline), positions in spelt.items():
            names = material or "", condition or UNIRRADIATED, orientation or ""
            key = tuple(name.casefold() for name in names)
            data_set, known = found.get(key) or (DataSet(self.kind, *names[:2], baseline, True), [])
            found[key] = replace(data_set, is_stated=data_set.is_stated and bool(given)), known + positions
        return found

    def _divided(self, splits: Sequence[TellingColumn]) -> _Found:
        columns, signs = list(self.signs), list(self.signs.values())
        if not columns:
            return {}
        same = splits == self.splits
        sets = (
            self.data_sets
            if same
            else self._grouped(part(self.kind, self.materials, self.conditions, splits))
        )
        rows = list(zip(*(column.texts for column in columns), strict=True))
        found: _Found = {}
        for data_set, positions in sets.values():
            here = {
                columns[i]: d
                for i, d in differences(data_set, signs, Counter(map(rows.__getitem__, positions)))
            }
            # A flag, a fluence and a dose say one thing, so to pass over one of them is to pool the tests.
            meant = any(c.is_declined and self.signs[c].aspect in (Aspect.FLAG, Aspect.DOSE) for c in here)
            for column, seen in here.items():
                settled = column.is_declined or column in splits
                if (
                    column not in found
                    and not settled
                    and not (meant and self.signs[column].aspect.of_irradiation)
                ):
                    found[column] = data_set, seen, next(i for i in positions if column.texts[i] == seen.text)
        return found

    def _settling(self, found: _Found) -> list[TellingColumn]:
        """The further splits that leave no data set divided."""

        def rank(column: TellingColumn) -> tuple[bool, int, bool]:
            return column.position is None, self.signs[column].aspect, self.signs[column].unit != FLUENCE_UNIT

        chosen = [min(found, key=rank)]
        # "irradiated" alone would also take in the next file's tests, whatever their dose.
        doses = [column for column in found if self.signs[column].aspect in (Aspect.CAPSULE, Aspect.DOSE)]
        if doses and self.signs[chosen[0]].aspect is Aspect.FLAG:
            chosen.append(min(doses, key=rank))
        while left := self._divided([*self.splits, *chosen]):
            chosen.append(min(left, key=rank))
        return chosen

    def check(self, table: TableReading, findings: Findings) -> None:
        """Add the faults and the notes of this table alone."""
        if self.splits:
            self._note_split(table, findings)
        found = self._divided(self.splits) if any(not c.is_declined and c.sign for c in self.columns) else {}
        splits = [column.label for column in self._settling(found)] if found else []
        for column, (data_set, seen, position) in found.items():
            problem = _problem(self.signs[column], data_set, seen)
            remedy = _remedy(splits, column.label)
            findings.fault(FaultCode.POOLED_TESTS, problem, remedy, table.rows[position], column.label)
        if self.kind in USUAL_NOTCH:
            self._note_variation(found, findings)

    def _note_variation(self, found: _Found, findings: Findings) -> None:
        varying = [
            column.label
            for column in self.columns
            if not (column.is_declined or column.is_split or column in found)
            and HEADER["may_matter"].search(name := words(column.header))
            and not HEADER["never_matters"].search(name)
            and self._varies(column)
        ]
        if varying:
            which = "it varies" if len(varying) == 1 else f"{listed(varying)} vary"
            split = Want("split_by", value=varying[0])
            text = Phrase(
                f"{which} within a data set, whose tests are pooled; if that matters, part them as with ",
                split,
            )
            findings.note(text, column=varying[0] if len(varying) == 1 else None)

    def _varies(self, column: TellingColumn) -> bool:
        keys = {text: text.casefold() for text in column.spellings.values() if not is_empty(text)}
        if len(set(keys.values())) < 2:
            return False
        # "Lab ID" with another name in each row numbers the specimens.
        if len(keys) == len(column.cells) > 3 and words(column.header).startswith("lab"):
            return False
        return any(
            len({keys.get(column.texts[i]) for i in positions} - {None}) > 1
            for _, positions in self.data_sets.values()
        )

    def _note_split(self, table: TableReading, findings: Findings) -> None:
        names = [str(name) for name in dict.fromkeys(self.parting.conditions)]
        text = f"parted by {listed(c.label for c in self.splits)} into the conditions {listed(map(quote, names))}"
        if any(ABOUT in name for name in names):
            text += '; values that scatter from test to test share a condition, named "about" their median'
        findings.note(text)
        for column in self.splits:
            if not column.shows_irradiation:
                self._note_kinship(column, findings)
            elif blank := self._blank_baselines(column):
                text = "an empty cell was taken for unirradiated, and not from the row above"
                findings.note(text, [table.rows[i] for i in blank], column.label)

    def _blank_baselines(self, column: TellingColumn) -> list[int]:
        """The rows that nothing but an empty cell shows to be unirradiated."""
        blanks = set(filter(is_empty, column.spellings.values()))
        rows = [
            i
            for i, text in enumerate(column.texts)
            if text in blanks and self.parting.baselines[i] and not self.conditions[i]
        ]
        for other, sign in self.signs.items():
            rows = [i for i in rows if sign.states.get(other.texts[i]) != UNIRRADIATED]
        return rows

    def _note_kinship(self, column: TellingColumn, findings: Findings) -> None:
        aspect = column.sign.aspect if column.sign else None
        if aspect is Aspect.NOTCH:
            text = "a shift from the unirradiated condition to one with another notch is no effect of irradiation"
        elif aspect in (Aspect.ZONE, Aspect.CHEMISTRY):
            text = Phrase(
                "these parts are different materials, yet as conditions of one they share its chemistry, and the"
                " baseline and yield strength of any condition named unirradiated. For shifts and trend curves, give"
                " each its own name in the material column or, in a table of one material, use ",
                Want("map", column.label, "material"),
                " in place of ",
                Mention("split_by"),
            )
        else:
            text = "shifts are measured from the condition named unirradiated, which a test with a value here is not in"
        findings.note(text, column=column.label)


def survey_of(
    kind: Kind, columns: Sequence[TellingColumn], read: Mapping[str, ColumnValues]
) -> Survey | None:
    """None where nothing could part the rows."""
    # A flaw case names the condition that it is to use, and an irradiation without one is named after its capsule.
    nameless = "condition" in kind.stand_ins and "condition" not in read
    if not columns or "condition" not in kind.columns or "flaw" in kind.columns or nameless:
        return None
    blank = [None] * len(columns[0].cells)
    names = ("material", "condition", "orientation", "withdrawn_reason")
    materials, conditions, orientations, withdrawn = (
        read[name].values if name in read else blank for name in names
    )
    columns = [_by_plant(column, columns, materials) for column in columns]
    return Survey(kind.name, materials, conditions, orientations, withdrawn, columns)


def _by_plant(column: TellingColumn, columns: Sequence[TellingColumn], materials: Names) -> TellingColumn:
    """A column of capsules that parts the tests, with the names that a table of irradiations would give them."""
    if not (column.is_split and (sign := column.sign) and sign.aspect is Aspect.CAPSULE):
        return column
    for other in columns:
        claim = match_header(other.label, KINDS["irradiations"])
        if claim and claim.column.name == "plant" and not (other.is_split or other.is_declined):
            capsules = [text if sign.states.get(text) == IRRADIATED else None for text in column.texts]
            plants = [None if is_empty(text) else text for text in other.texts]
            names = with_plants(materials, plants, capsules)
            return replace(column, cells=[new or old for new, old in zip(names, column.texts, strict=True)])
    return column


def _problem(sign: Sign, data_set: DataSet, seen: Difference, where: str = "") -> str:
    found = quote(seen.text)
    if seen.other is None and data_set.is_stated:
        return f"found {found}, yet the row's condition is unirradiated"
    if seen.other is None:
        return f"found {found}, yet the row has no condition and would count as unirradiated"
    other = quote(seen.other) if seen.other else "an empty cell"
    mixture = _MIXTURES.get(sign.aspect, "different irradiations")
    whose = quote(data_set.material)
    return f"found {found} and {other}{where} in one data set of {whose}, so {mixture} would be pooled"


def _remedy(splits: Sequence[str], label: str) -> Phrase:
    first, *others = wants = [Want("split_by", value=name) for name in splits]
    parts = joined(And(), map(Phrase, wants))
    pool = Want("map", label, UNREAD)
    offered = [replace(first, also=tuple(others)), pool]
    return Phrase(
        "Part the tests into conditions with ", parts, ", or load them as they are with ", pool, wants=offered
    )


@dataclass(frozen=True)
class _Share:
    """What one column of one table holds of a data set."""

    table: TableReading
    column: TellingColumn
    sign: Sign
    data_set: DataSet
    positions: Sequence[int]

    @cached_property
    def counts(self) -> Mapping[str, int]:
        return Counter(map(self.column.texts.__getitem__, self.positions))


def pooled_across(tables: Iterable[TableReading]) -> Iterator[Fault]:
    """The faults of data sets whose different parts stand on different sheets or in different files."""
    surveyed = [(table, table.survey) for table in tables if table.survey and table.kind in USUAL_NOTCH]
    shares = defaultdict(list)
    for table, survey in surveyed if len(surveyed) > 1 else ():
        for column, sign in survey.signs.items():
            if not column.is_declined and not column.is_split:
                measure = sign.unit or (words(column.header) if sign.amounts else "")
                for key, found in survey.data_sets.items():
                    shares[table.kind, key, sign.aspect, measure].append(_Share(table, column, sign, *found))
    reported = set()
    for parts in shares.values():
        if (fault := _across(parts)) and (place := (fault.file, fault.sheet, fault.column)) not in reported:
            reported.add(place)
            yield fault


def _across(shares: Sequence[_Share]) -> Fault | None:
    first = shares[0]
    if all(share.table is first.table for share in shares):
        return None
    # What a table shows by itself has been judged with that table.
    if (first.sign.aspect.of_irradiation and first.data_set.is_baseline) or any(
        difference(share.data_set, share.sign, share.counts) for share in shares
    ):
        return None
    states, amounts, counts = dict[str, str](), dict[str, float](), Counter[str]()
    holders: dict[str, _Share] = {}
    for share in shares:
        for text, count in share.counts.items():
            counts[text] += count
            holders.setdefault(text, share)
            states |= {text: share.sign.states[text]} if text in share.sign.states else {}
            amounts |= {text: share.sign.amounts[text]} if text in share.sign.amounts else {}
    seen = difference(first.data_set, replace(first.sign, states=states, amounts=amounts), counts)
    if seen is None or seen.other is None:
        return None
    here, there = holders[seen.text], holders[seen.other]
    table, label = here.table, here.column.label
    problem = _problem(
        first.sign, first.data_set, seen, f" ({place_of(there.table.file, there.table.sheet)})"
    )
    row = table.rows[next(i for i in here.positions if here.column.texts[i] == seen.text)]
    remedy = _remedy(list(dict.fromkeys(share.column.label for share in (here, there))), label)
    return Fault(table.file, problem, remedy, table.sheet, row, label, code=FaultCode.POOLED_TESTS)
