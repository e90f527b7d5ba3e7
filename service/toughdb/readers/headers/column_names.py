"""Work out which of a kind's columns a header names, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import combinations

from toughdb.readers.headers.contents import as_element
from toughdb.readers.kinds import KINDS, TABLE_KINDS, Column, Kind
from toughdb.readers.values.units import (
    find_unit,
    is_unit,
    unit_key,
    unit_pair,
    usual_unit,
    without_threshold,
)
from toughdb.readers.vocabulary import DERIVED, FILLERS, QUALIFIERS, UNIT_LEADS, fold

MAPPED, STRONG, WEAK = 0, 10, 20
"""Ranks of a claim. The lowest gets the column."""
DESCRIBED = STRONG + 5
"""The rank of a name among further words, which yields to any name that stands alone."""

_WORD = re.compile(r"[^\W_]+|[%‰√∆]")
_BRACKET = re.compile(r"\s*[(\[{]")
_LAST_BRACKET = re.compile(r"[(\[].*[)\]]\s*$")
_LEADING_SHARE = re.compile(r"((?:wt\.?\s*|weight\s*)?%|percent(?= )|ppm)\s*(\w[\w ]*)", re.IGNORECASE)
_TOLERANCE = re.compile(r"(?:±|\+/?-)(?! ?\d)")
_LONGEST = 120
_MOST_ASIDES = 6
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
def _with_asides(kind: Kind) -> dict[Column, str]:
    """The columns that have asides, each with all that a header of it may hold, for a cheap first test."""
    return {
        column: " ".join([*column.names, *column.weak_names, *column.asides, *FILLERS])
        for column in kind.columns.values()
        if column.asides
    }


@cache
def _elements(kind: Kind) -> frozenset[str]:
    """The names and symbols of the elements whose content this kind holds."""
    contents = (c for c in kind.columns.values() if c.less_than or c.name.startswith("vessel_"))
    return frozenset(name for column in contents for name in column.names)


@cache
def _openings() -> frozenset[str]:
    """How a known header can begin: a cheap test that spares most cells of data the full one."""
    names = {name for kind in KINDS.values() for name in _index(kind)} | FILLERS | {"pct", "wt", "ppm"}
    names |= {word for kind in KINDS.values() for column in _with_asides(kind) for word in column.asides}
    return frozenset(name[:length] for name in names for length in range(1, _SHORTEST_WORD + 1))


def _named(words: Sequence[str], kind: Kind) -> list[Claim]:
    """The claims of words that are a name, or a name and its symbol, as in "thickness B"."""
    index = _index(kind)
    if claims := index.get("".join(words)):
        return claims
    for cut in range(1, len(words)):
        second = {claim.column: claim.rank for claim in index.get("".join(words[cut:]), ())}
        first = index.get("".join(words[:cut]), ())
        if both := [_joined(c, second[c.column]) for c in first if c.column in second]:
            return both
    meant = [word for word in words if word not in FILLERS]
    return [replace(c, rank=c.rank + 1) for c in _named(meant, kind)] if 0 < len(meant) < len(words) else []


def _joined(first: Claim, rank: int) -> Claim:
    """A "Material grade" names the material only where there is no "Material"."""
    best, worst = sorted((first.rank, rank))
    narrowed = first.column.name == "material" and best < WEAK <= worst
    return Claim(first.column, STRONG + 3 if narrowed else best)


@lru_cache(maxsize=2**14)
def _described(words: tuple[str, ...], kind: Kind) -> list[Claim]:
    """The claims of words that are a name once some of that column's asides are left out."""
    claims = []
    for column, possible in _with_asides(kind).items():
        if words[-1] not in possible or not all(word in possible for word in words):
            continue
        asides = [i for i, word in enumerate(words) if word in column.asides]
        if not asides or len(asides) > _MOST_ASIDES or len(words) - len(asides) > _MOST_ASIDES:
            continue
        dropped = (set(some) for count in range(len(asides), 0, -1) for some in combinations(asides, count))
        shorter = ([word for i, word in enumerate(words) if i not in some] for some in dropped)
        named = (claim for rest in shorter if len("".join(rest)) > 1 for claim in _named(rest, kind))
        if any(claim.column is column and claim.rank < WEAK for claim in named):
            claims.append(Claim(column, DESCRIBED))
    return claims


def _without_lead(text: str) -> str:
    first = _WORD.search(text)
    return text[first.end() :] if first and fold(first[0]) in UNIT_LEADS else text


def is_measured(claim: Claim, unit: str) -> bool:
    """Whether a unit belies a vague name: "N (wt%)" is no n° of a specimen, and "Charge (kN)" no heat."""
    return claim.rank >= WEAK and claim.column.type == "name" and len(unit_key(unit)) > 1 and is_unit(unit)


def is_per_area(claim: Claim) -> bool:
    """Whether a Charpy energy is in a unit such as J/cm², which no factor converts without the specimen's size."""
    return claim.column.name == "energy_j" and usual_unit(claim.unit, "kJ/m²") is not None


def _with_rest(claim: Claim, rest: str) -> Claim | None:
    """The claim, given what follows the name in the header."""
    ours = claim.column.unit
    if not unit_key(rest):
        return None if claim.column.needs_unit else claim
    if ours is None:
        named = _BRACKET.match(rest) and not is_measured(claim, rest)
        return replace(claim, rank=claim.rank + 2) if named else None
    for unit in (rest, _without_lead(rest)):
        if usual_unit(unit, ours):
            return replace(claim, unit=unit.strip())
        if unit_pair(unit, ours):
            # Only a table's cells can hold two numbers, so it is for `match_kind` to lift the doubt.
            return replace(claim, unit=unit.strip(), doubtful=True)
    if _BRACKET.match(rest) and not claim.column.needs_unit and not QUALIFIERS.search(fold(rest)):
        return replace(claim, unit=rest.strip(), doubtful=True)
    return None


@lru_cache(maxsize=2**14)
def match_header(header: str, kind: Kind) -> Claim | None:
    """The best claim that a header has on a column of this kind."""
    if len(header) > _LONGEST or _TOLERANCE.search(header) or header.startswith(("°", "º")):
        return None
    claim = _match_name(header, kind)
    if (claim is None or claim.doubtful) and (element := as_element(header, _elements(kind))):
        return _match_name(element, kind) or claim
    return claim


def _match_name(header: str, kind: Kind) -> Claim | None:
    header = without_threshold(header.replace("º", "°"))
    if share := _LEADING_SHARE.fullmatch(header):
        header = f"{share[2]} ({share[1]})"
    first = _WORD.search(header)
    if not first or fold(first[0])[:_SHORTEST_WORD] not in _openings():
        return None
    whole = fold(header)
    if own := _own_names(kind).get(whole):
        return own
    found = list(_WORD.finditer(header))
    words = [fold(word[0]) for word in found]
    claims = [
        claim
        for count in range(len(words), 0, -1)
        for named in _named(words[:count], kind) or _described(tuple(words[:count]), kind)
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
    pairs = [claim for claim in claims if unit_pair(claim.unit, claim.column.unit or "1")]
    return min(pairs or claims, key=lambda c: c.rank) if claims else _run_together(whole, kind)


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
        if usual_unit(header[word.start() :], column.unit) or unit_pair(header[word.start() :], column.unit):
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
