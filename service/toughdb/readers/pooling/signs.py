"""What a column says of each test's material, judged by its header and its distinct values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache

from toughdb.readers.kinds import KINDS
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty
from toughdb.readers.values.units import usual_unit, without_threshold
from toughdb.readers.vocabulary import AS_RECEIVED, fold, load, plain

IRRADIATED, UNIRRADIATED = "irradiated", "unirradiated"
FLUENCE_UNIT = "n/cm²"


class Aspect(IntEnum):
    """What a column tells, in the order in which splits are offered and names are put together."""

    FLAG = 0
    CAPSULE = 1
    DOSE = 2
    TRACE = 3
    """A flux or an irradiation temperature. Only the temperature has amounts."""
    ZONE = 4
    NOTCH = 5
    CHEMISTRY = 6

    @property
    def of_irradiation(self) -> bool:
        return self <= Aspect.TRACE

    @property
    def is_indirect(self) -> bool:
        """A baseline test may be listed under the capsule, or the temperature, that it is compared with."""
        return self in (Aspect.CAPSULE, Aspect.TRACE)


@dataclass(frozen=True)
class Sign:
    """The meaning of one column's texts. A text that says nothing is in neither mapping."""

    aspect: Aspect
    states: Mapping[str, str] = field(default_factory=dict)
    amounts: Mapping[str, float] = field(default_factory=dict)
    unit: str = ""
    """Of a dose, where it is known; or an element's symbol."""


def _patterns(texts: Mapping[str, str]) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(text.replace("\n", "")) for name, text in texts.items()}


_DATA = load("pooling.toml")
HEADER, VALUE = _patterns(_DATA["header"]), _patterns(_DATA["value"])
STEPS: Mapping[str, float] = _DATA["steps"]
_STATES: Mapping[Aspect, Mapping[str, Mapping[str, re.Pattern[str]]]] = {
    aspect: {state: _patterns(forms) for state, forms in _DATA[aspect.name.lower()].items()}
    for aspect in (Aspect.ZONE, Aspect.NOTCH)
}
_ELEMENTS = {symbol: KINDS["materials"].columns[f"{symbol.lower()}_pct"] for symbol in STEPS}
_WORD = re.compile(r"[^\W_]+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LETTER = re.compile(r"[^\W\d_]")
_NUMBERED = re.compile(r"\d{2,}")
_ROOT = re.compile("irrad|bestrahl", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"\d(?:[.,]\d{1,5})?\s*(?:e\+?|[x×*]\s*10\^?)(?:1[6-9]|2[0-6])", re.IGNORECASE)
_OTHER_NEUTRONS = re.compile(r"[mk]?ev\b|therm|\btotal|[13] 4 ?t")
_PER_CENT = re.compile(r"pct|\b(?:wt|ppm|mass|masse|gew|content|gehalt|teneur|teor|chem\w*|composition)\b")
_MOST_WORDS = 6
"""A longer text is a sentence, and names no state."""
_MOST_NAMES = 200
"""A column with more different words than this holds identifiers or prose."""


@lru_cache(maxsize=2**14)
def words(text: str) -> str:
    """A text as the patterns take it."""
    return " ".join(_WORD.findall(plain(_CAMEL.sub(" ", text).replace("%", " % "))))


def amount(text: str) -> float | None:
    """The number in a cell. A dose or a content has no thousands, so 0,125 and 1,250 have a decimal comma."""
    written = parse_number(text.lstrip("~≈ "))
    if written is None:
        return None
    return written.value("comma" if "," in text else "point")


def sign_of(header: str, texts: Collection[str]) -> Sign | None:
    """What a column with these distinct texts shows, if anything."""
    filled = [text for text in texts if not is_empty(text)]
    return (
        irradiation_sign(header, filled)
        or _chemistry(header, filled)
        or _named_states(Aspect.ZONE, header, filled)
        or _named_states(Aspect.NOTCH, header, filled)
    )


def irradiation_sign(header: str, texts: Collection[str]) -> Sign | None:
    """What a column shows of irradiation alone."""
    name, filled = words(header), [text for text in texts if not is_empty(text)]
    if HEADER["not_received"].search(name):
        # It may cite reports, whose titles speak of irradiation.
        return _in_words([text for text in filled if text.count(" ") < 2])
    if flag := _flag(name, filled):
        return flag
    if HEADER["trace"].search(name):
        # A welding flux has a number too, but a small one.
        least = 0 if HEADER["irradiation"].search(name) or re.search(r"\bn c?m|dpa|dose|efp", name) else 1e5
        states = {text: IRRADIATED for text in filled if (amount(text) or 0) > least}
        hot = states if HEADER["temperature"].search(name) else {}
        states = states | {text: UNIRRADIATED for text in filled if _is_none(text)}
        return Sign(Aspect.TRACE, states, {text: value for text in hot if (value := amount(text))})
    if HEADER["dose"].search(name) or _are_fluences(filled):
        return _doses(header, filled)
    for aspect, pattern in ((Aspect.CAPSULE, "capsule"), (Aspect.TRACE, "circumstance")):
        if HEADER[pattern].search(name) and not HEADER["remark"].search(name):
            if filled and all(map(stated_irradiation, filled)):
                break
            return Sign(aspect, {text: UNIRRADIATED if _is_none(text) else IRRADIATED for text in filled})
    return _in_words(filled)


def _flag(name: str, texts: Collection[str]) -> Sign | None:
    """A yes or a no under a header such as "Irradiated?" or "Baseline"."""
    denied = bool(VALUE["unirradiated"].search(name))
    dose = HEADER["dose"].search(name)
    if not (denied or dose or HEADER["irradiation"].search(name)) or len(texts) > _MOST_NAMES:
        return None
    answers = {text: yes for text in texts if (yes := _answer(text)) is not None}
    in_words = any(map(_LETTER.search, answers)) and 2 * len(answers) >= len(texts)
    if not answers or not (in_words or len(answers) == len(texts)) or (denied and name.count(" ") > 3):
        return None
    if (dose or HEADER["trace"].search(name)) and (any(map(amount, texts)) or not any(answers.values())):
        return None
    if HEADER["afterwards"].search(name):
        # A specimen that was not annealed after irradiation may still be irradiated.
        return Sign(Aspect.TRACE, {text: IRRADIATED for text, yes in answers.items() if yes})
    if HEADER["capsule"].search(name) and len(answers) < len(texts):
        return None
    # What is neither a yes nor a no must not pass for the baseline.
    states = {text: UNIRRADIATED if answers.get(text) is denied else IRRADIATED for text in texts}
    states |= {text: state for text in texts if (state := stated_irradiation(text))}
    return Sign(Aspect.FLAG, states | ({"": IRRADIATED} if denied and all(answers.values()) else {}))


def _in_words(texts: Collection[str]) -> Sign | None:
    """Values such as "irradiated" mean the same under any header."""
    wordy = _wordy(texts)
    states = {text: state for text in wordy if (state := stated_irradiation(text))}
    return (
        Sign(Aspect.FLAG, dict.fromkeys(filter(_is_none, wordy), UNIRRADIATED) | states) if states else None
    )


def _wordy(texts: Collection[str]) -> list[str]:
    """The texts that may name a state. A column of numbers or of identifiers costs no more than this."""
    if not _LETTER.search("".join(texts)):
        return []
    if len(texts) > _MOST_NAMES:
        texts = [text for text in texts if _ROOT.search(text) or not _NUMBERED.search(text)]
    return [text for text in texts if text.count(" ") < 2 * _MOST_WORDS]


def stated_irradiation(text: str) -> str | None:
    """Whether a text says in words that its specimen is irradiated, or is not."""
    said = words(text)
    if VALUE["unirradiated"].search(said):
        both = VALUE["irradiated"].search(VALUE["unirradiated"].sub("x", said))
        return None if both else UNIRRADIATED
    brief = said.count(" ") < 2 * _MOST_WORDS and not VALUE["hearsay"].search(
        said.partition("irradiated ")[0]
    )
    return IRRADIATED if brief and VALUE["irradiated"].search(said) and "unirr" not in said else None


def _answer(text: str) -> bool | None:
    said = words(text.partition("(")[0])
    if VALUE["yes"].fullmatch(said) or text in ("✓", "✔", "+") or stated_irradiation(text) == IRRADIATED:
        return True
    return False if VALUE["no"].fullmatch(said) or _is_none(text) else None


def _is_none(text: str) -> bool:
    """Whether a cell in the place of a dose or a capsule says that there was none. U and N may be capsules."""
    said = words(text)
    return (
        stated_irradiation(text) == UNIRRADIATED
        or fold(text) in AS_RECEIVED
        or (len(said) > 1 and bool(VALUE["no"].fullmatch(said)))
        or (amount(text) == 0 and not _LETTER.search(said.replace("e", "")))
    )


def _are_fluences(texts: Collection[str]) -> bool:
    """Nothing else in a table of tests is as large as 10¹⁶, and nothing else is counted in dpa."""
    found = False
    for text in texts:
        if _POWER_OF_TEN.fullmatch(text) or (text[-1:] in "a2²" and _own_unit(text)):
            found = True
        elif not _is_none(text):
            return False
    return found


def _own_unit(text: str) -> tuple[str, float] | None:
    rest = written.rest if (written := parse_number(text)) else ""
    if fold(rest) == "dpa":
        return "dpa", 1
    return (FLUENCE_UNIT, unit.factor) if rest and (unit := usual_unit(rest, FLUENCE_UNIT)) else None


def dose_unit(header: str) -> tuple[str, float]:
    """The unit that a header's doses are named in, and the factor to it. Only fast fluences are in n/cm²."""
    header = without_threshold(header)
    if not _OTHER_NEUTRONS.search(words(header)):
        for word in _WORD.finditer(header):
            if unit := usual_unit(header[word.start() :].rstrip(" )],;"), FLUENCE_UNIT):
                return FLUENCE_UNIT, unit.factor
    return ("dpa" if "dpa" in words(header).split() and not re.search(r"\d", header) else ""), 1


def _doses(header: str, texts: Collection[str]) -> Sign:
    unit, factor = dose_unit(header)
    # Words alone, as under "Fluence method", show nothing unless one of them says that there was none.
    if not any(amount(text) is not None or _is_none(text) for text in texts):
        texts = [text for text in texts if VALUE["level"].fullmatch(words(text)) or stated_irradiation(text)]
    states, amounts = {}, {}
    for text in texts:
        value = amount(text)
        if value is not None and value < 0:
            continue  # -999 and the like stand for no value
        states[text] = UNIRRADIATED if value == 0 or _is_none(text) else IRRADIATED
        if value:
            own = _own_unit(text)
            unit = unit or (own[0] if own and not _OTHER_NEUTRONS.search(words(header)) else "")
            amounts[text] = float(f"{value * (own[1] if own else factor):.12g}")
    return Sign(Aspect.DOSE, states, amounts, unit)


@lru_cache(maxsize=2**12)
def _element(header: str) -> str | None:
    said = words(header)
    parts = said.replace("gehalt", " ").split()
    found = [symbol for symbol, column in _ELEMENTS.items() if not set(column.names).isdisjoint(parts)]
    if len(found) != 1 or HEADER["not_received"].search(said) or re.search(r"\b(?:eq\w*|max|min)\b", said):
        return None
    # A lone letter is more often a force, a notch or a degree than an element.
    named = any(len(part) > 1 and part in _ELEMENTS[found[0]].names for part in parts)
    return found[0] if _PER_CENT.search(said) or (named and len(parts) == 1) else None


def _chemistry(header: str, texts: Collection[str]) -> Sign | None:
    if not (symbol := _element(header)):
        return None
    factor = 1e-4 if "ppm" in header.lower() else 1
    amounts = {text: value * factor for text in texts if (value := amount(text)) and value > 0}
    _, most = _ELEMENTS[symbol].typical or (0, 100)
    return Sign(Aspect.CHEMISTRY, {}, amounts, symbol) if max(amounts.values(), default=0) <= most else None


@lru_cache(maxsize=2**12)
def spelt_state(aspect: Aspect, text: str) -> tuple[str, bool] | None:
    """The zone or the notch that a text speaks of, and whether it says nothing else."""
    said = words(text)
    states = [state for state, forms in _STATES[aspect].items() if forms["words"].search(said)]
    if not states or said.count(" ") >= _MOST_WORDS:
        return None
    for state in states:
        said = _STATES[aspect][state]["words"].sub(" ", said)
    return states[0], all(len(word) == 1 or VALUE["modifiers"].fullmatch(word) for word in said.split())


def _abbreviated(aspect: Aspect, text: str, letters: bool) -> str | None:
    for state, forms in _STATES[aspect].items():
        for form in ("short", "letter") if letters else ("short",):
            if form in forms and forms[form].fullmatch(words(text)):
                return state
    return None


def _named_states(aspect: Aspect, header: str, texts: Collection[str]) -> Sign | None:
    name = words(header)
    # Where a specimen broke is a result, and no material.
    if not texts or HEADER["fracture"].search(name):
        return None
    if (asked := spelt_state(aspect, header)) and (states := _answers(*asked, texts)):
        return Sign(aspect, states)
    spelt = {text: found for text in _wordy(texts) if (found := spelt_state(aspect, text))}
    states = {text: state for text, (state, alone) in spelt.items() if alone}
    if HEADER["remark"].search(name):
        return Sign(aspect, states) if states else None
    if len(texts) <= _MOST_NAMES and not HEADER["person"].search(name):
        fitting = bool(HEADER[aspect.name.lower()].search(name))
        # Without a W among them, H and B may be top and bottom in French.
        letters = fitting and (aspect is Aspect.NOTCH or not {"W", "w"}.isdisjoint(texts) or "form" in name)
        loose = {text: state for text in texts if (state := _abbreviated(aspect, text, letters))}
        loose |= {text: state for text, (state, _) in spelt.items()}
        if 4 * len(loose) >= 3 * len(texts) and (fitting or len(set(loose.values())) > 1):
            states = loose
    return Sign(aspect, states) if states else None


def _answers(state: str, alone: bool, texts: Collection[str]) -> dict[str, str]:
    """The states under a header such as "Weld?" or "Precracked"."""
    if state == "precracked" and all(amount(text) is not None for text in texts):
        return {text: state if amount(text) else "uncracked" for text in texts}
    opposite = {"weld": "base", "HAZ": "base", "precracked": "uncracked", "notched": "unnotched"}.get(state)
    answers = {text: _answer(text) for text in texts} if opposite and len(texts) < _MOST_WORDS else {}
    if None in answers.values() or not (alone or any(map(_LETTER.search, texts))):
        return {}
    # "U" under "Notch" is a shape, and not a no.
    return (
        {}
        if {"U", "u"} & answers.keys()
        else {t: state if yes else str(opposite) for t, yes in answers.items()}
    )
