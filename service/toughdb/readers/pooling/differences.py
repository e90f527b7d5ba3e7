"""Whether the tests of one data set are of one material, by what their columns show."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from toughdb.readers.pooling.signs import (
    IRRADIATED,
    STEPS,
    UNIRRADIATED,
    VALUE,
    Aspect,
    Sign,
    irradiation_sign,
    spelt_state,
    stated_irradiation,
    words,
)
from toughdb.readers.values.texts import is_empty

DOSE_SPREAD = 2
"""Specimens of one capsule differ in fluence by their place in it, but hardly by more than this factor."""
_DOSE_STEP = 1.3
"""Nor do their fluences leave a gap of this factor, with several tests on either side."""
_SEVERAL = 3
_TEMPERATURE_STEP = 50
"""Nor do their temperatures leave a gap of this many degrees, on any scale."""
_ONE_CAPSULE = re.compile(r"\b(?:capsul[ea]|\w*kapsel) \w|^[a-z]$")
_OF_A_CAPSULE = re.compile(r"caps|kapsel|dpa|n cm2|^(?:[a-z]|\d+)$")
"""Names of conditions that need no dose in each row to be irradiated. Capsules go by a letter or an angle."""
_CONTENT_SHARE = 0.2
USUAL_NOTCH = {"charpy": "notched", "toughness": "precracked", "tensile_values": "unnotched"}
"""For each kind of test, what a specimen is where nothing says otherwise."""


@dataclass(frozen=True)
class DataSet:
    """What bears on the reading of a data set's cells."""

    kind: str
    material: str
    condition: str
    is_baseline: bool
    """Its tests count as unirradiated."""
    is_stated: bool = False
    """The user or the file says so."""


@dataclass(frozen=True)
class Difference:
    """A text that cannot belong to its data set."""

    text: str
    other: str | None = None
    """The text that it differs from; None where it is at odds with the condition."""


def differences(
    data_set: DataSet, signs: Sequence[Sign], rows: Mapping[tuple[str, ...], int]
) -> Iterator[tuple[int, Difference]]:
    """By the place of its sign, each column that shows another material.

    `rows` counts the tests that have each combination of texts, one text for each sign.
    """
    direct = [i for i, sign in enumerate(signs) if sign.aspect in (Aspect.FLAG, Aspect.DOSE)]
    for i, sign in enumerate(signs):
        if sign.aspect is Aspect.TRACE and any(s.aspect is Aspect.DOSE for s in signs):
            # The dose has said which tests are irradiated, but not at what temperature.
            if data_set.is_baseline or not sign.amounts:
                continue
            check = _temperatures
        else:
            check = difference
        counts = Counter[str]()
        for row, count in rows.items():
            overruled = sign.aspect.is_indirect and any(
                signs[j].states.get(row[j]) == UNIRRADIATED for j in direct
            )
            counts["" if overruled else row[i]] += count
        if found := check(data_set, sign, counts):
            yield i, found


def difference(data_set: DataSet, sign: Sign, counts: Mapping[str, int]) -> Difference | None:
    """What one column shows against a data set. `counts` has the number of tests for each text."""
    if sign.aspect.of_irradiation:
        return _irradiation(data_set, sign, counts)
    if sign.aspect is Aspect.CHEMISTRY:
        return _step(sign, counts, lambda tests: content_groups(sign.unit, tests))
    return _states(data_set, sign, counts)


def _irradiation(data_set: DataSet, sign: Sign, counts: Mapping[str, int]) -> Difference | None:
    exposed = [text for text in counts if sign.states.get(text) == IRRADIATED]
    if not exposed:
        return None
    if data_set.is_baseline:
        return None if sign.aspect.is_indirect and data_set.is_stated else Difference(exposed[0])
    if spared := [text for text in counts if sign.states.get(text) == UNIRRADIATED]:
        return Difference(exposed[0], spared[0])
    # A capsule's fluence is often written only once, or only for the specimens beside a monitor.
    silent = [text for text in counts if is_empty(text)]
    known = stated_irradiation(data_set.condition) == IRRADIATED or _OF_A_CAPSULE.search(
        words(data_set.condition)
    )
    least = min(sum(counts[text] for text in texts) for texts in (exposed, silent))
    if least >= _SEVERAL and not known and not sign.aspect.is_indirect:
        return Difference(exposed[0], silent[0])
    levels = {words(text): text for text in exposed if VALUE["level"].fullmatch(words(text))}
    if len(levels) > 1:
        first, second, *_ = levels.values()
        return Difference(second, first)
    if sign.aspect is Aspect.TRACE:
        return _temperatures(data_set, sign, counts)
    # The layers of one capsule do leave a gap, so there the spread alone counts.
    several = sum(counts.values()) if _ONE_CAPSULE.search(words(data_set.condition)) else _SEVERAL
    return _step(sign, counts, lambda tests: dose_groups(tests, several))


def _temperatures(data_set: DataSet, sign: Sign, counts: Mapping[str, int]) -> Difference | None:
    return _step(sign, counts, temperature_groups)


def _step(
    sign: Sign, counts: Mapping[str, int], grouped: Callable[[Mapping[float, int]], list[list[float]]]
) -> Difference | None:
    tests, texts = Counter[float](), dict[float, str]()
    for text in counts:
        if (value := sign.amounts.get(text)) is not None:
            tests[value] += counts[text]
            texts.setdefault(value, text)
    groups = grouped(tests) if len(tests) > 1 else []
    return Difference(texts[groups[-1][-1]], texts[groups[0][0]]) if len(groups) > 1 else None


def dose_groups(tests: Mapping[float, int], several: int = _SEVERAL) -> list[list[float]]:
    """The doses in rising order, parted into those that one capsule may hold. `tests` counts each dose."""
    groups, pending = [], [sorted(tests)]
    while pending:
        doses = pending.pop()
        wide, total, below = doses[-1] > DOSE_SPREAD * doses[0], sum(tests[dose] for dose in doses), 0
        cuts = []
        for place, (low, high) in enumerate(pairwise(doses), 1):
            below += tests[low]
            if wide or (high > _DOSE_STEP * low and min(below, total - below) >= several):
                cuts.append((high / low, place))
        if cuts:
            _, place = max(cuts)
            pending += doses[place:], doses[:place]
        else:
            groups.append(doses)
    return groups


def content_groups(symbol: str, tests: Mapping[float, int]) -> list[list[float]]:
    """An element's contents in rising order, parted at each step that repeat analyses would not show."""
    return _parted(tests, STEPS[symbol], _CONTENT_SHARE)


def temperature_groups(tests: Mapping[float, int]) -> list[list[float]]:
    """Irradiation temperatures in rising order, parted into those that one capsule may have had."""
    return _parted(tests, _TEMPERATURE_STEP, 0)


def _parted(tests: Mapping[float, int], step: float, share: float) -> list[list[float]]:
    amounts = sorted(tests)
    groups = [amounts[:1]]
    for low, high in pairwise(amounts):
        if high - low > step + share * high:
            groups.append([])
        groups[-1].append(high)
    return groups


def _states(data_set: DataSet, sign: Sign, counts: Mapping[str, int]) -> Difference | None:
    usual = USUAL_NOTCH[data_set.kind]
    found: dict[str, str] = {}
    for text in counts:
        if state := sign.states.get(text):
            found.setdefault(state, text)
    if "uncracked" in found and usual != "precracked":
        found.setdefault(usual, found.pop("uncracked"))
    if "base" in found and not found.keys().isdisjoint(("plate", "forging")):
        del found["base"]
    if len(found) > 1:
        first, second, *_ = found.values()
        return Difference(second, first)
    # Laboratories mark the odd specimens and leave the usual ones blank. A merged cell fills the first row alone.
    blank = next((text for text in counts if text not in sign.states), None)
    if not found or blank is None:
        return None
    ((state, text),) = found.items()
    if counts[text] == 1 and next(iter(counts)) == text:
        return None
    if sign.aspect is Aspect.NOTCH:
        # A toughness specimen is notched as well as precracked.
        odd = state != usual and (usual != "precracked" or state == "uncracked")
    else:
        named = (spelt_state(Aspect.ZONE, name) for name in (data_set.material, data_set.condition))
        odd = state not in ("base", "plate", "forging", *(spelt[0] for spelt in named if spelt))
    return Difference(text, blank) if odd else None


def hides_irradiation(condition: str, extras: Sequence[Mapping[str, str]]) -> bool:
    """Whether the unread cells of a stored data set show irradiation that its condition lacks, or a mixture."""
    columns = {}
    for header in sorted({header for extra in extras for header in extra}):
        texts = [extra.get(header, "") for extra in extras]
        distinct = set(texts)
        sign = irradiation_sign(header, distinct)
        # It is not stored whether the file called these tests unirradiated, which one capsule for all may not overrule.
        if sign and not (sign.aspect.is_indirect and len(distinct) == 1):
            columns[header] = sign, texts
    rows = Counter(zip(*(texts for _, texts in columns.values()), strict=True))
    data_set = DataSet("", "", condition, is_baseline=condition == UNIRRADIATED)
    return any(differences(data_set, [sign for sign, _ in columns.values()], rows))
