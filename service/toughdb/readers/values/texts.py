"""Read names, choices and free text."""

import re
import unicodedata
from datetime import date

from toughdb.faults import FaultCode
from toughdb.readers.findings import Refusal, quote, unreadable
from toughdb.readers.formats.grid import Broken, Cell, text_of
from toughdb.readers.kinds import Column
from toughdb.readers.limits import MAX_NAME_LENGTH
from toughdb.readers.vocabulary import NO_VALUE, NO_VALUE_MARKS, fold

_DASHES = "-‐‑‒–—―−─_.… "
_ESCAPED = re.compile(r"'+[=+\-@\t\r]")
# The way to keep a spreadsheet from dropping the zeros of 007.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\0-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)


def unescape(text: str) -> str:
    """Undo what keeps a spreadsheet from taking a cell of a text file for a formula or a number."""
    if _ESCAPED.match(text):
        return text[1:]
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1] if formula else text


def storable(text: str) -> str:
    """Without the characters that PostgreSQL cannot hold."""
    return _UNSTORABLE.sub("", text)


def tidy(text: str) -> str:
    """A name with single spaces, nothing invisible, and one way of writing each accent."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def is_empty(cell: Cell, literal: bool = False) -> bool:
    """Whether the cell says "no value"."""
    if not isinstance(cell, str):
        return False
    text = cell.strip().lower()
    return text in (NO_VALUE_MARKS if literal else NO_VALUE) or (len(text) > 1 and not text.strip(_DASHES))


def free_text(cell: Cell, escaped: bool) -> str:
    """A cell that is kept as it is, but for the space around it."""
    text = text_of(cell).strip()
    return storable(unescape(text) if escaped else text)


def _needs_guard(text: str, column: Column) -> bool:
    bare = text.lstrip("'").strip()
    # Above a curve, a lone colon or equals sign parts a label from its value.
    return column.name != "note" and bool(bare) and (is_empty(bare, column.literal) or bare in (":", "="))


def guarded(text: str, column: Column) -> str:
    """For an export: a name or a reason such as "n/a" gets an apostrophe, which `read_text` takes off again."""
    return f"'{text}" if _needs_guard(text, column) else text


def read_text(cell: Cell, column: Column, escaped: bool) -> str | None:
    """The value of a cell in a column of names, choices or free text."""
    if isinstance(cell, Broken):
        raise unreadable(cell.problem, cell.remedy)
    if column.type != "text" and is_empty(cell, column.literal):
        return None
    text = free_text(cell, escaped)
    if text.startswith("'") and _needs_guard(text, column):
        text = text[1:]
    if column.type == "text":
        return text or None
    if isinstance(cell, date):
        raise unreadable(
            f"found the date {text}, which a spreadsheet may have made of a name",
            "Format the cell as text, and type it again",
        )
    text = tidy(text)
    if len(text) > MAX_NAME_LENGTH:
        raise Refusal(
            FaultCode.IMPOSSIBLE_VALUE,
            f"{quote(text)} has {len(text)} characters",
            f"Shorten it to {MAX_NAME_LENGTH}",
        )
    if not text or not column.choices or column.extensible:
        return text or None
    choice = choice_of(text, column)
    if choice is None and column.type == "choice":
        choices = ", ".join(dict.fromkeys(column.choices.values()))
        raise unreadable(f"{quote(text)} is not a known {column.name}", f"Write one of {choices}")
    return choice or text


def choice_of(text: str, column: Column) -> str | None:
    """The canonical value that a text spells."""
    # Folding would drop the mark that turns "cleavage?" into something else.
    if "?" in text:
        return None
    choice = column.choices.get(fold(text))
    if choice is None and column.ignore:
        return column.choices.get(fold(re.sub(column.ignore, "", text.lower().replace("½", "1/2"))))
    return choice


def are_tidy(texts: list[str]) -> bool:
    """Whether none of these names needs any work, judged in bulk for speed."""
    joined = " ".join(texts)
    return (
        joined.isascii()
        and joined.isprintable()
        and not any(part in f" {joined} " for part in ("  ", " '", " =", " -", " _", " ."))
        and max(map(len, texts), default=0) <= MAX_NAME_LENGTH
        and NO_VALUE.isdisjoint(map(str.lower, texts))
    )
