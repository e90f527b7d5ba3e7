"""Name the conditions that `--split-by` parts the tests into."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from toughdb.readers.limits import MAX_NAME_LENGTH
from toughdb.readers.pooling.columns import TellingColumn, shown
from toughdb.readers.pooling.differences import USUAL_NOTCH, content_groups, dose_groups, temperature_groups
from toughdb.readers.pooling.signs import (
    HEADER,
    IRRADIATED,
    UNIRRADIATED,
    VALUE,
    Aspect,
    Sign,
    spelt_state,
    stated_irradiation,
    words,
)
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty

_SERIES = 5
"""A dose or a content that this many tests share is a series' own, and not one specimen's."""
ABOUT = "about "

Names = Sequence[str | None]


@dataclass(frozen=True)
class Parting:
    """Each row's condition after a split."""

    conditions: Names
    baselines: Sequence[bool]
    """Whether the row still counts as unirradiated, whatever else its condition names."""


def part(kind: str, materials: Names, conditions: Names, columns: Sequence[TellingColumn]) -> Parting:
    """A name depends on its row's own cells, and on other rows only where doses or contents scatter."""
    if not columns:
        return Parting(conditions, [name in (None, UNIRRADIATED) for name in conditions])
    columns = sorted(columns, key=lambda c: (c.sign.aspect if c.sign else len(Aspect), c.label.casefold()))
    rows = list(zip(materials, conditions, *(column.texts for column in columns), strict=True))
    counts = Counter(rows)
    parts: dict[tuple[str | None, ...], dict[TellingColumn, str]] = {row: {} for row in counts}
    # Amounts come last, as they scatter within what the other columns have parted.
    for place, column in sorted(enumerate(columns, 2), key=lambda c: bool(c[1].sign and c[1].sign.amounts)):
        tests: dict[tuple[str | None, ...], Counter[str]] = defaultdict(Counter)
        groups = {row: (row[0], row[1], *parts[row].values()) for row in counts}
        for row, count in counts.items():
            tests[groups[row]][row[place] or ""] += count
        names = {group: _parts(kind, column, texts) for group, texts in tests.items()}
        for row in counts:
            parts[row][column] = names[groups[row]][row[place] or ""]
    named = {row: _condition(row[1], columns, row[2:], parts[row]) for row in counts}
    return Parting([named[row][0] for row in rows], [named[row][1] for row in rows])


def _condition(
    given: str | None, columns: Sequence[TellingColumn], texts: Names, by_column: Mapping[TellingColumn, str]
) -> tuple[str, bool]:
    parts = list(by_column.values())
    said = [
        (column, text, column.sign.aspect, column.sign.states.get(text or ""))
        for column, text in zip(columns, texts, strict=True)
        if column.sign and column.sign.aspect.of_irradiation
    ]
    denials = [
        f"{c.label} {text}"
        for c, text, aspect, state in said
        if state == UNIRRADIATED and not aspect.is_indirect
    ]
    exposed = [
        aspect for _, _, aspect, state in said if state == IRRADIATED and not (denials and aspect.is_indirect)
    ]
    if denials and not exposed:
        indirect = {by_column[c] for c, _, aspect, _ in said if aspect.is_indirect}
        parts = [name for name in parts if name not in indirect]
        given = None if given and stated_irradiation(given) == IRRADIATED else given
    elif denials:
        # The columns contradict each other, so these tests go neither with the baseline nor with the others.
        parts = [*parts, *denials]
    elif any(aspect is not Aspect.FLAG for aspect in exposed):
        parts = [name for name in parts if name != IRRADIATED]
    own = [] if given in (None, UNIRRADIATED) else [str(given)]
    name = ", ".join(dict.fromkeys(filter(None, [*own, *parts]))) or UNIRRADIATED
    if len(name) > MAX_NAME_LENGTH:
        name = f"{name[: MAX_NAME_LENGTH - 9]}…{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return name, not own and not exposed


def _parts(kind: str, column: TellingColumn, tests: Mapping[str, int]) -> dict[str, str]:
    """What each text adds to the name of its condition."""
    names = {text: _part(kind, column, text) for text in tests}
    if not (sign := column.sign):
        return names
    amounts = Counter[float]()
    for text in tests.keys() & sign.amounts.keys():
        amounts[sign.amounts[text]] += tests[text]
    numbers = _numbers(sign, amounts) if amounts else {}
    for text in tests.keys() & sign.amounts.keys():
        if (written := parse_number(text)) and (written.upper or written.bound):
            continue  # a range or a bound is named as it is written
        number = numbers[sign.amounts[text]]
        if sign.aspect is Aspect.CHEMISTRY:
            names[text] = f"{sign.unit} {number} %"
        else:
            names[text] = f"{number} {sign.unit}" if sign.unit else f"{column.header} {number}"
    return names


def _numbers(sign: Sign, tests: Mapping[float, int]) -> dict[float, str]:
    """Each amount as it is written in a name: itself, or the rounded median of those that it scatters among."""
    if sign.aspect is Aspect.CHEMISTRY:
        groups = content_groups(sign.unit, tests)
    else:
        groups = dose_groups(tests, several=1) if sign.aspect is Aspect.DOSE else temperature_groups(tests)
    numbers: dict[float, str] = {}
    for group in groups:
        in_series = sum(tests[value] for value in group if tests[value] >= _SERIES)
        if len(group) == 1 or 3 * in_series >= 2 * sum(tests[value] for value in group):
            numbers |= {value: f"{value:.6g}" for value in group}
        else:
            numbers |= dict.fromkeys(group, f"{ABOUT}{float(f'{median(group):.2g}'):g}")
    return numbers


def _is_answer(aspect: Aspect, column: TellingColumn, text: str) -> bool:
    asked = spelt_state(aspect, column.header)
    return asked is not None and asked[0] in ("weld", "HAZ", "precracked") and not spelt_state(aspect, text)


def _part(kind: str, column: TellingColumn, text: str) -> str:
    sign, name = column.sign, shown(text)
    aspect, state = (sign.aspect, sign.states.get(text)) if sign else (None, None)
    # A column of remarks parts the tests by the states that it names, and not by every remark.
    blank = is_empty(text) or bool(sign and not state and HEADER["remark"].search(words(column.label)))
    if aspect is not None and aspect.of_irradiation:
        if VALUE["unknown"].fullmatch(words(text)) or text == "?":
            return f"{column.label} unknown"
        if state == UNIRRADIATED or (blank and not state):
            return ""
        if aspect is Aspect.FLAG and state:
            return name if stated_irradiation(text) and " " in words(text) else IRRADIATED
        if aspect is Aspect.CAPSULE:
            return name  # as a table of irradiations names its conditions
    if aspect is Aspect.NOTCH:
        usual = USUAL_NOTCH.get(kind)
        if state == usual or (state == "uncracked" and usual != "precracked"):
            return ""
    if state and aspect in (Aspect.ZONE, Aspect.NOTCH) and _is_answer(aspect, column, text):
        return state  # the header says what the cell's yes means
    if blank:
        # Left unirradiated, these tests would be the baseline of another material.
        apart = aspect in (Aspect.ZONE, Aspect.CHEMISTRY) or HEADER["place"].search(words(column.label))
        return f"no {column.label}" if apart else ""
    if (
        spelt_state(Aspect.ZONE, text)
        or spelt_state(Aspect.NOTCH, text)
        or words(text).startswith(f"{words(column.label)} ")
    ):
        return name
    written = parse_number(name)
    # 0.50 in a text file and 0.5 in a workbook are one value, but lot 007 is not lot 7.
    if written and not (written.rest or written.bound or written.upper) and ("." in name or "," in name):
        name = name if (value := written.value(None)) is None else f"{value:.12g}"
    return f"{column.label} {name}"
