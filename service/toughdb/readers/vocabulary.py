"""The words that tables use, loaded from the package's data, and the way they are compared."""

import re
import tomllib
import unicodedata
from importlib.resources import files
from typing import Any

# Symbols that carry meaning, and so must outlive the removal of punctuation.
_SPELT = str.maketrans(
    {"σ": "sigma", "ς": "sigma", "δ": "delta", "∆": "delta", "ν": "nu", "μ": "u", "√": "sqrt", "%": "pct"}
    | {"‰": "permille"}
)
_PUNCTUATION = re.compile(r"[\W_]+")


def load(*path: str) -> dict[str, Any]:
    """One TOML file of the package's data."""
    return tomllib.loads(files(__package__).joinpath("data", *path).read_text(encoding="utf-8"))


def listed(words: str) -> tuple[str, ...]:
    """The entries of a list that the data writes with semicolons."""
    return tuple(word.strip() for word in words.split(";") if word.strip())


def plain(text: str) -> str:
    """Text in lower case, without accents, and with its symbols spelt out."""
    # The ordinal sign is typed for the degree sign, and would otherwise become a letter.
    decomposed = unicodedata.normalize("NFKD", text.replace("º", "°")).casefold().translate(_SPELT)
    return (
        decomposed if decomposed.isascii() else "".join(c for c in decomposed if not unicodedata.combining(c))
    )


def fold(text: str) -> str:
    """What is left to compare once case, accents, spaces and punctuation are gone."""
    return _PUNCTUATION.sub("", plain(text))


def keys(words: str) -> tuple[str, ...]:
    """The folded entries of a list, with German umlauts also in their two-letter spelling."""
    spelt = words.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    return tuple(dict.fromkeys(map(fold, listed(words if spelt == words else f"{words};{spelt}"))))


_WORDS = load("words.toml")

NO_VALUE_MARKS = frozenset(["", *listed(_WORDS["no_value_marks"].lower())])
NO_VALUE = NO_VALUE_MARKS | frozenset(listed(_WORDS["no_value_words"]))
NO_REASON = frozenset(listed(_WORDS["no_reason"].lower()))
NOT_APPLICABLE = frozenset(listed(_WORDS["not_applicable"]))
SUMMARY_SPELLINGS = listed(_WORDS["summary"].lower()) + listed(_WORDS["doubtful_summary"])
DOUBTFUL_SUMMARY = frozenset(keys(_WORDS["doubtful_summary"]))
SUMMARY = frozenset(keys(_WORDS["summary"]))
SHORT_SUMMARY = frozenset(keys(_WORDS["short_summary"]))
ROOM_TEMPERATURE = frozenset(keys(_WORDS["room_temperature"]))
COUNTERS = frozenset(keys(_WORDS["counters"]))
FILLERS = frozenset(keys(_WORDS["fillers"]))
CONTENT_WORDS = frozenset(keys(_WORDS["content_words"]))
CONTENT_ASIDES = frozenset(keys(_WORDS["content_asides"]))
ANSWERS = frozenset(keys(_WORDS["answers"]))
SENTENCE_WORDS = frozenset(listed(_WORDS["sentence_words"]))
UNIT_LEADS = frozenset(keys(_WORDS["unit_leads"]))
UNIT_LABELS = frozenset(keys(_WORDS["unit_labels"]))
BEARING = re.compile(_WORDS["bearing"].replace("\n", ""))
QUALIFIERS = re.compile(_WORDS["qualifiers"].replace("\n", ""))
IRRADIATED = re.compile(_WORDS["irradiated"].replace("\n", ""))
UNIRRADIATED = re.compile(_WORDS["unirradiated"])
AS_RECEIVED = frozenset(keys(_WORDS["as_received"]))
DERIVED = re.compile(_WORDS["derived"])
DOUBTS = re.compile(_WORDS["doubts"].replace("\n", ""))
WEEKDAYS = frozenset(keys(_WORDS["weekdays"]))
MONTHS = {key: number for number, names in enumerate(_WORDS["months"], 1) for key in keys(names)}
