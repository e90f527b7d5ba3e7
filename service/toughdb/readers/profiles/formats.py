"""What a profile holds, and when a table has its headers."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from toughdb.readers.kinds import KINDS
from toughdb.readers.reading import ReadOptions

_BRACKETS = re.compile(r"\s*([(\[][^()\[\]]*[)\]])")
_WORD = re.compile(r"\w+")
_UNNAMED = re.compile(r"unnamed [A-Z]+")
_REPEATED = re.compile(r".* #\d+")
_NEAR_SHARE = 0.6
"""A table that has less of a format's headers than this is simply another table."""


def stem(label: str) -> str:
    """A header without what it has in brackets. Case counts only in a symbol, as b is not B."""
    bare = _BRACKETS.sub("", label).strip() or label
    return bare.casefold() if len(bare) > 1 else bare


class Label(NamedTuple):
    """A header, and the unit that stands under it or beside it."""

    text: str
    unit: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        """Equal for equal headers. A unit keeps its case, as mN is not MN."""
        return stem(self.text), *_BRACKETS.findall(self.text), self.unit

    @property
    def is_blank(self) -> bool:
        return not self.unit and bool(_UNNAMED.fullmatch(self.text))

    def __str__(self) -> str:
        return f"{self.text} / {self.unit}" if self.unit else self.text


@dataclass(frozen=True)
class Format:
    """The headers of one table, and the options that it was read with."""

    kind: str
    headers: tuple[Label, ...]
    """Columns without a header are among them only where an option names them."""
    options: ReadOptions
    fields: tuple[Label, ...] = ()
    """Labels above the table that an option names."""
    columns: dict[str, str] = field(default_factory=dict)
    """Our column for each header that was read."""
    overruled: frozenset[tuple[str, str]] = frozenset()
    """As in `FileReading`, of the files that it was saved from; and the sheets that it left out of them."""

    @property
    def is_nameless(self) -> bool:
        return all(header.is_blank for header in self.headers)

    @property
    def is_curve(self) -> bool:
        return KINDS[self.kind].sampled

    def may_stand_in(self, text: str, but_for: Container[str] = ()) -> bool:
        """A cheap test that spares most files a reading by this format. `text` is tidied and in lower case."""
        written = (h.text for h in self.headers if h.text not in but_for and not _UNNAMED.fullmatch(h.text))
        return all(word in text for header in written for word in _WORD.findall(header.casefold())[:1])

    def _counted(self, headers: Iterable[Label]) -> list[Label]:
        return [h for h in headers if not h.is_blank or h in self.headers]

    def fits(self, headers: Iterable[Label]) -> bool:
        """Whether a table has just these headers. Their order counts only where nothing else tells them apart."""
        ours, theirs = ([h.key for h in each] for each in (self.headers, self._counted(headers)))
        placed = any(_UNNAMED.fullmatch(h.text) or _REPEATED.fullmatch(h.text) for h in self.headers)
        return ours == theirs if placed else sorted(ours) == sorted(theirs)

    def near_miss(self, headers: Iterable[Label]) -> tuple[list[Label], list[Label]] | None:
        """The headers that a table lacks and those that it adds, if it has most of them and does not fit."""
        theirs = self._counted(headers)
        shared = {stem(h.text) for h in self.headers} & {stem(h.text) for h in theirs}
        if self.is_nameless or self.fits(theirs):
            return None
        if len(shared) < _NEAR_SHARE * max(len(self.headers), len(theirs)):
            return None
        return _without(self.headers, theirs), _without(theirs, self.headers)

    def as_json(self) -> dict[str, Any]:
        """The stored form. It is in backups, so keys may be added but not changed."""
        return {
            "kind": self.kind,
            "headers": [list(header) for header in self.headers],
            "fields": [list(label) for label in self.fields],
            "columns": self.columns,
            "overruled": sorted(map(list, self.overruled)),
            "options": [[one.option, one.name, one.value] for one in self.options.each()],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        headers, fields = (tuple(Label(*pair) for pair in stored[key]) for key in ("headers", "fields"))
        options, overruled = (
            ReadOptions.of(stored["options"]),
            frozenset(map(tuple, stored.get("overruled", ()))),
        )
        return cls(KINDS[stored["kind"]].name, headers, options, fields, stored["columns"], overruled)


def _without(headers: Sequence[Label], others: Sequence[Label]) -> list[Label]:
    keys = {other.key for other in others}
    return [header for header in headers if header.key not in keys]


@dataclass(frozen=True)
class Profile:
    """One saved version of a profile."""

    id: int
    name: str
    formats: tuple[Format, ...]


@dataclass(frozen=True)
class Applied:
    """The profile that one table is read by."""

    profile: Profile
    format: Format
    added: ReadOptions
    """Those of its options that the call's own have left standing."""
    whole: ReadOptions
    """All that the table is read with."""
    rivals: tuple[str, ...] = ()
    """Other profiles that fit as well, and would read the table differently."""

    def has_seen(self, header: str, unit: str) -> bool:
        """A label above a table may change its unit while the headers stay, and then is read as it stands."""
        return Label(header, unit).key in {label.key for label in (*self.format.headers, *self.format.fields)}
