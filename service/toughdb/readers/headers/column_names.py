"""Work out which of a kind's columns a header names, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from toughdb.readers.kinds import KINDS, TABLE_KINDS, Column, Kind
from toughdb.readers.values.units import find_unit, unit_key, usual_unit, without_threshold
from toughdb.readers.vocabulary import DERIVED, FILLERS, UNIT_LEADS, fold

MAPPED, STRONG, WEAK = 0, 10, 20
"""Ranks of a claim. The lowest gets the column."""

_WORD = re.compile(r"[^\W_]+|[%‰√∆]")
_BRACKET = re.compile(r"\s*[(\[{]")
_LAST_BRACKET = re.compile(r"[(\[].*[)\]]\s*$")
_LEADING_SHARE = re.compile(r"((?:wt\.?\s*|weight\s*)?%|percent(?= )|ppm)\s*(\w[\w ]*)", re.IGNORECASE)
_LONGEST = 120
_SHORTEST_WORD = 4
"""Shorter names are symbols, which are too easily found inside other words."""


@dataclass(frozen=True)
class Claim:
    """A header's claim to be one of our columns."""

    column: Column
    rank: int
    unit: str = ""
    """The unit as the header writes it."""
    doubtful: bool = False
    """What stands in the unit's place is not a unit of this column."""


@cache
def _index(kind: Kind) -> dict[str, list[Claim]]:
    index: dict[str, list[Claim]] = {}
    for column in kind.columns.values():
        ranks = {key: WEAK + i for i, key in enumerate(column.weak_names)} | dict.fromkeys(
            column.names, STRONG
        )
        for key, rank in ranks.items():
            index.setdefault(key, []).append(Claim(column, rank))
    return index


@cache
def _own_names(kind: Kind) -> dict[str, Claim]:
    return {fold(name): Claim(column, STRONG, column.unit or "") for name, column in kind.columns.items()}


@cache
def _openings() -> frozenset[str]:
    """How a known header can begin: a cheap test that spares most cells of data the full one."""
    names = {name for kind in KINDS.values() for name in _index(kind)} | FILLERS | {"pct", "wt", "ppm"}
    return frozenset(name[:length] for name in names for length in range(1, _SHORTEST_WORD + 1))


def _named(words: Sequence[str], kind: Kind) -> list[Claim]:
    """The claims of words that are a name, or a name and its symbol, as in "thickness B"."""
    index = _index(kind)
    if claims := index.get("".join(words)):
        return claims
    for cut in range(1, len(words)):
        second = {claim.column: claim.rank for claim in index.get("".join(words[cut:]), ())}
        first = index.get("".join(words[:cut]), ())
        if both := [Claim(c.column, min(c.rank, second[c.column])) for c in first if c.column in second]:
            return both
    meant = [word for word in words if word not in FILLERS]
    return [replace(c, rank=c.rank + 1) for c in _named(meant, kind)] if 0 < len(meant) < len(words) else []


def _without_lead(text: str) -> str:
    first = _WORD.search(text)
    return text[first.end() :] if first and fold(first[0]) in UNIT_LEADS else text


def _with_rest(claim: Claim, rest: str) -> Claim | None:
    """The claim, given what follows the name in the header."""
    ours = claim.column.unit
    if not unit_key(rest):
        return None if claim.column.needs_unit else claim
    if ours is None:
        return replace(claim, rank=claim.rank + 2) if _BRACKET.match(rest) else None
    for unit in (rest, _without_lead(rest)):
        if usual_unit(unit, ours):
            return replace(claim, unit=unit.strip())
    if _BRACKET.match(rest) and not claim.column.needs_unit:
        return replace(claim, unit=rest.strip(), doubtful=True)
    return None


@lru_cache(maxsize=2**14)
def match_header(header: str, kind: Kind) -> Claim | None:
    """The best claim that a header has on a column of this kind."""
    header = without_threshold(header.replace("º", "°"))
    if share := _LEADING_SHARE.fullmatch(header):
        header = f"{share[2]} ({share[1]})"
    first = _WORD.search(header)
    if not first or len(header) > _LONGEST or fold(first[0])[:_SHORTEST_WORD] not in _openings():
        return None
    whole = fold(header)
    if own := _own_names(kind).get(whole):
        return own
    found = list(_WORD.finditer(header))
    words = [fold(word[0]) for word in found]
    claims = [
        claim
        for count in range(len(words), 0, -1)
        for named in _named(words[:count], kind)
        if (claim := _with_rest(named, header[found[count - 1].end() :]))
    ]
    if claims and (best := min(claims, key=lambda c: (c.doubtful, c.rank))) and not best.doubtful:
        # b is the ligament and t a time or a thickness wherever B and T are present too.
        symbol = (
            len(first[0]) == 1
            and first[0].islower()
            and best.rank == STRONG
            and words[0] in best.column.names
        )
        return replace(best, rank=STRONG + 1) if symbol else best
    if DERIVED.search(whole):
        return None
    return min(claims, key=lambda c: c.rank) if claims else _run_together(whole, kind)


def _run_together(whole: str, kind: Kind) -> Claim | None:
    """A name and a unit with nothing between them, as in "ThicknessIn"."""
    for cut in range(len(whole) - 1, _SHORTEST_WORD - 1, -1):
        for claim in _index(kind).get(whole[:cut], ()):
            if claim.column.unit and usual_unit(whole[cut:], claim.column.unit):
                return replace(claim, unit=whole[cut:])
    return None


def local_claim(header: str, kind: Kind) -> Claim | None:
    """The claim of a header that is too vague to show a table's kind."""
    for word in reversed(list(_WORD.finditer(header[:_LONGEST]))):
        name, rest = fold(header[: word.end()]), header[word.end() :]
        for column in kind.columns.values():
            if name in column.local_names and (claim := _with_rest(Claim(column, STRONG), rest)):
                return None if claim.doubtful else claim
    return None


def mapped_claim(header: str, column: Column) -> Claim:
    """The claim of a header that the user has named, with any unit that it shows."""
    if column.unit is None:
        return Claim(column, MAPPED)
    for word in list(_WORD.finditer(header))[1:]:
        if usual_unit(header[word.start() :], column.unit):
            return Claim(column, MAPPED, header[word.start() :])
    bracket = _LAST_BRACKET.search(header)
    unit = bracket[0] if bracket and column.unit != "1" and unit_key(bracket[0]) else ""
    return Claim(column, MAPPED, unit, doubtful=bool(unit) and not find_unit(unit, column.unit))


def resembles(header: str, kind: Kind) -> Column | None:
    """A column bearing on results whose name is part of this header."""
    words = [fold(word) for word in _WORD.findall(header[:_LONGEST])]
    spans = [(start, end) for start in range(len(words)) for end in range(len(words), start, -1)]
    for start, end in spans:
        key = "".join(words[start:end])
        for claim in _index(kind).get(key, ()):
            column = claim.column
            telling = claim.rank == STRONG and (len(key) >= _SHORTEST_WORD or start == 0)
            if telling and not column.needs_unit and (column.unit or column.choices):
                return column
    return None


def is_known(header: str) -> bool:
    """Whether any kind of table has a column of this name."""
    return any(match_header(header, kind) for kind in TABLE_KINDS)
