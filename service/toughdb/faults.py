"""The kinds of fault, and what would settle one, as data that each front words in its own terms."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, Self

Option = Literal[
    "set",
    "map",
    "unit",
    "decimal",
    "dates",
    "encoding",
    "sheet",
    "split_by",
    "skip_faulty",
    "amend",
    "profile",
    "no_profile",
    "keep_set",
]
"""What a user can tell an ingest, by the name that the API and Python give it."""
SWITCHES = ("skip_faulty", "no_profile")
"""The options that take no value."""
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]


class FaultCode(StrEnum):
    """The kind of a fault. Programs rely on the values, so none may change."""

    UNREADABLE_FILE = "unreadable-file"
    TOO_LARGE = "too-large"
    ENCODING = "encoding"
    UNKNOWN_SHEET = "unknown-sheet"
    UNKNOWN_TABLE = "unknown-table"
    MALFORMED_TABLE = "malformed-table"
    MISSING_COLUMN = "missing-column"
    UNCLEAR_COLUMN = "unclear-column"
    UNIT = "unit"
    DECIMAL_MARK = "decimal-mark"
    DATE_ORDER = "date-order"
    MISSING_VALUE = "missing-value"
    UNREADABLE_VALUE = "unreadable-value"
    IMPOSSIBLE_VALUE = "impossible-value"
    CONTRADICTION = "contradiction"
    WRONG_QUANTITY = "wrong-quantity"
    POOLED_TESTS = "pooled-tests"
    UNKNOWN_SPECIMEN = "unknown-specimen"
    AMBIGUOUS_SPECIMEN = "ambiguous-specimen"
    GIVEN_TWICE = "given-twice"
    DIFFERS_FROM_STORED = "differs-from-stored"
    UNSOUND_FLAW = "unsound-flaw"
    SMALL_TABLE = "small-table"
    TOO_FAULTY = "too-faulty"
    UNMATCHED_OPTION = "unmatched-option"
    AMBIGUOUS_PROFILE = "ambiguous-profile"
    MORE_FAULTS = "more-faults"
    OTHER = "other"
    """Only of a `Fault` that a program makes without a code."""


@dataclass(frozen=True)
class Want:
    """One thing that the user could tell the ingest. What is None is for the user to fill in."""

    option: Option
    name: str | None = None
    """The column for `set`, and the header for `map` and `unit`. The other options have none."""
    value: str | None = None
    """The suggested value, column, unit, mark or order; or the sheet, or the header to split by."""
    choices: tuple[str, ...] = ()
    """Candidates for what is left open: the value, or else the name."""
    need: str = ""
    """Wants with the same `need` are alternatives. A fault is settled by one want for each need."""
    also: tuple["Want", ...] = ()
    """What must be given along with this one, as a width with a thickness."""

    def shown(self) -> tuple[str | None, str]:
        """The name and the value, with a word in capitals for what is open."""
        name, value = _PLACEHOLDERS.get(self.option, (None, "NAME"))
        is_name = self.option == "set" and self.name in ("material", "condition", "specimen")
        return self.name or name, self.value or ("NAME" if is_name else value)


_PLACEHOLDERS = {"set": ("COLUMN", "VALUE"), "map": ("HEADER", "COLUMN"), "unit": ("HEADER", "UNIT")}


@dataclass(frozen=True)
class Mention:
    """An option that a sentence speaks of without asking for it."""

    option: str
    """An `Option` of the ingest, or the keyword of another operation."""
    name: str | None = None
    """A column or a header; for `undo`, the table of the withdrawn row."""


class And:
    """Stands between wants that are all needed. On a command line it is a mere space."""


class Phrase(str):
    """Text that names options. As a string it reads as on the command line, and `reworded` gives it for others.

    Its `wants` are those among its parts, unless others are given. An f-string or `+` keeps only the text,
    so a longer text is made as `Phrase(before, phrase, after)`.
    """

    parts: tuple[str | Want | Mention | And, ...]
    wants: tuple[Want, ...]

    def __new__(cls, *parts: str | Want | Mention | And, wants: Iterable[Want] | None = None) -> Self:
        flat = tuple(p for part in parts for p in (part.parts if isinstance(part, Phrase) else [part]))
        phrase = super().__new__(cls, _spelled(flat, as_flag, " "))
        phrase.parts = flat
        phrase.wants = tuple((w for part in parts for w in wants_of(part)) if wants is None else wants)
        return phrase


Wording = Callable[[Want | Mention], str]
"""How one front names an option."""


def wants_of(part: object) -> tuple[Want, ...]:
    """What a text asks for: nothing, if it is a plain string."""
    return (part,) if isinstance(part, Want) else part.wants if isinstance(part, Phrase) else ()


def joined(separator: str | And, texts: Iterable[str]) -> Phrase:
    """Like `str.join`, but it keeps the options, and leaves out empty texts."""
    return Phrase(*[part for text in texts if text for part in (separator, text)][1:])


def reworded(text: str, wording: Wording | None) -> str:
    """A plain string in a front's own terms, or with None as it stands."""
    return _spelled(text.parts, wording, " and ") if wording and isinstance(text, Phrase) else str(text)


def _spelled(parts: Iterable[str | Want | Mention | And], wording: Wording, joint: str) -> str:
    return "".join(p if isinstance(p, str) else joint if isinstance(p, And) else wording(p) for p in parts)


def as_flag(part: Want | Mention) -> str:
    """The wording of the command line, which programs also get."""
    if part.option == "undo":
        return "`toughdb withdraw --undo`"
    if isinstance(part, Mention):
        return " ".join(filter(None, [f"--{part.option.replace('_', '-')}", part.name]))
    if part.option == "amend":
        return "--amend --reason TEXT"
    if part.option in SWITCHES:
        return as_flag(Mention(part.option))
    name, value = part.shown()
    if part.option in ("sheet", "split_by"):
        return f'--{part.option.replace("_", "-")} "{value}"'
    quote = '"' if part.name and part.option != "set" else ""
    flag = as_flag(Mention(part.option))
    return f"{flag} {quote}{name}={value}{quote}" if name else f"{flag} {value}"
