"""Tell from a header what a channel measures, and in what unit."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from toughdb.faults import Mention, Phrase
from toughdb.readers.curves.words import CURVE, TIME_UNITS, says, spaced, without
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.options import CheckedOptions
from toughdb.readers.values.units import Unit, unit_key, usual_unit

FORCE, STRESS, RATIO, LENGTH, TIME = "N", "MPa", "mm/mm", "mm", "s"
"""The dimensions of channels, each by our unit."""

_BRACKET = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_WORD_START = re.compile(r"(?<=[\s_/,.:-])[^\s_/,.:-]|%|(?<=[a-z]{4})[A-Z]")
_LIKE_OVER_LIKE = re.compile(r"\W*([a-zµμ]+)(?:\.? ?/ ?|[ _]per[ _]|_)\1\W*", re.IGNORECASE)
_UNIT_LEAD = re.compile(r"[\s_](?:in|en|em)[\s_]+$")
_LEADING_UNIT = re.compile(r"%|per ?cent(?:age)?(?=[ _]\w)|micro(?=[ -]?strain)", re.IGNORECASE)
_QUOTIENT = re.compile(r"[^\W\d]{1,4} ?/ ?[^\W\d]{1,3}\^?\d?")
_LONGEST = 120
_LONGEST_UNIT = 6


class Role(Enum):
    FORCE = auto()
    STRESS = auto()
    STRAIN = auto()
    """An extensometer's reading, as a ratio or a length."""
    TRAVEL = auto()
    """The crosshead's, as a length or a ratio."""
    TIME = auto()


_MAPPED = {
    "force_n": Role.FORCE,
    "stress_mpa": Role.STRESS,
    "strain": Role.STRAIN,
    "true_stress_mpa": Role.STRESS,
    "true_strain": Role.STRAIN,
    "extension_mm": Role.STRAIN,
    "displacement_mm": Role.TRAVEL,
}
DIMENSIONS = {
    Role.FORCE: (FORCE,),
    Role.STRESS: (STRESS,),
    Role.STRAIN: (RATIO, LENGTH),
    Role.TRAVEL: (LENGTH, RATIO),
    Role.TIME: (TIME,),
}


@dataclass(frozen=True)
class Measure:
    """A unit, and the dimension that it is of."""

    dimension: str
    unit: Unit


@dataclass(frozen=True)
class Channel:
    label: str
    role: Role
    words: str
    """The header without its unit, spaced."""
    measure: Measure | None
    odd_unit: str = ""
    """What stands in the unit's place, where it is no unit of this channel."""
    how: str = ""
    named: str | None = None
    """Our column, where the user has said that it is this one. It is then taken at its word."""
    proven_true: bool = False
    """The samples show it to be a true strain, though the header does not."""

    def says(self, *meanings: str) -> bool:
        return says(self.words, *meanings)

    @property
    def dimension(self) -> str | None:
        return self.measure.dimension if self.measure else None

    @property
    def is_true(self) -> bool:
        """Naming a true channel as our stress or strain chooses it, and does not make it an engineering one."""
        if self.named in ("force_n", "extension_mm", "displacement_mm"):
            return False
        return self.proven_true or self.says("true") or self.named in ("true_stress_mpa", "true_strain")


def measure_of(text: str) -> Measure | None:
    """The unit that a text names, if a channel can have it."""
    if _LIKE_OVER_LIKE.fullmatch(text) or text.strip("()[] ").lower() in ("-", "strain"):
        text = RATIO
    if unit_key(text) in TIME_UNITS:
        return Measure(TIME, Unit(unit_key(text)))
    found = ((ours, usual_unit(text, ours)) for ours in (FORCE, STRESS, LENGTH, RATIO))
    return next((Measure(ours, unit) for ours, unit in found if unit), None)


@lru_cache(maxsize=2**12)
def split_unit(header: str) -> tuple[str, str]:
    """A header's spaced words, and the unit that it shows."""
    brackets = list(_BRACKET.finditer(header))
    for bracket in reversed(brackets):
        # "Strain (1)" may be the first of two, so a bare 1 says nothing.
        if measure_of(bracket[1]) and bracket[1].strip() != "1":
            return spaced(f"{header[: bracket.start()]} {header[bracket.end() :]}"), bracket[1]
    for word in _WORD_START.finditer(header):
        name, rest = header[: word.start()], header[word.start() :]
        if (
            name
            and unit_key(rest) not in ("", "1", "strain", "min")
            and measure_of(rest)
            and not (rest.lower().startswith("in ") and measure_of(rest[3:]))
        ):
            return spaced(_UNIT_LEAD.sub("", name)), rest
    if lead := _LEADING_UNIT.match(header):
        return spaced(header[lead.end() :]), "µm/m" if lead[0].lower() == "micro" else "%"
    if brackets and brackets[-1].end() == len(header):
        last = brackets[-1][1]
        described = says(spaced(last), "true", "engineering", "side", "average", "extensometer", "crosshead")
        short = 0 < len(last) <= _LONGEST_UNIT and not described and not says(spaced(last), "travel", "force")
        if short or _QUOTIENT.fullmatch(last):
            return spaced(header[: brackets[-1].start()]), last
    return spaced(header), ""


def _role(words: str, dimension: str | None) -> Role | None:
    if says(words, "length_change"):
        return Role.STRAIN
    if says(without(words, "datum"), "other"):
        return None
    whole, words = words, without(without(without(words, "datum"), "true"), "engineering")
    if says(words, "loose_stress") and (
        dimension == STRESS or (dimension is None and len(words) == 1 < len(whole))
    ):
        return Role.STRESS
    if dimension == TIME or (dimension is None and says(words, "time")):
        return Role.TIME
    if dimension == FORCE:
        return Role.FORCE
    if dimension == STRESS:
        return Role.STRESS if says(words, "stress", "force") else None
    if dimension is None and says(words, "stress", "force"):
        return Role.STRESS if says(words, "stress") else Role.FORCE
    if says(words, "crosshead"):
        return Role.TRAVEL
    if says(words, "extensometer", "bonded_gauge"):
        return Role.STRAIN
    if says(words, "travel") or (dimension == LENGTH and says(words, "loose_travel")):
        # As in Instron's "Tensile strain (Extension)". But an "Extension" in per cent is a strain.
        return Role.STRAIN if dimension == RATIO and not says(words, "strain") else Role.TRAVEL
    return Role.STRAIN if says(words, "strain") else None


def channel_of(header: Header, options: CheckedOptions) -> Channel | None:
    """The channel under a header, if it is one."""
    # NumPy and MATLAB write the header as a comment, whose mark is no part of the first name.
    labels = dict.fromkeys((header.label, header.label.lstrip("#%/ ") or header.label))
    target = next(filter(None, (options.column_for(label, header.unit) for label in labels)), None)
    if len(header.label) > _LONGEST or (target and target not in _MAPPED):
        return None
    words, inline = split_unit(" ".join(header.parts))
    # A dash is the unit of a strain, and under any other name means that none is given.
    blank = not unit_key(header.unit) and (inline or not says(words, "strain", "extensometer"))
    below = "" if blank else header.unit
    shown = below or inline
    measure = measure_of(shown) if shown else None
    said = next(filter(None, (options.unit_for(label, header.unit) for label in labels)), None)
    given = measure_of(said) if said else None
    known = given or measure
    role = _MAPPED[target] if target else _role(words, known.dimension if known else None)
    if role is None or (not target and len(words) < 2 and words != "ε" and not known):
        return None
    if not (said or measure):
        names = (target,) if target else (name for name, its in _MAPPED.items() if its is role)
        said = next(filter(None, map(options.unit_for, names)), None)
        given = measure_of(said) if said else None
    how = ""
    if said:
        overruled = f"; the file says {shown}" if measure and measure != given else ""
        how = Phrase("unit from ", Mention("unit"), overruled)
        shown, measure = said, given
    elif below and (above := measure_of(inline)) and above != measure:
        shown, measure = f"{inline} above {header.unit}", None
    # Known here alone: other units are matched without case, and "Mn" heads a column of manganese.
    if role is Role.FORCE and shown.strip("()[] ") == "MN":
        measure = Measure(FORCE, Unit("MN", 1e6))
    if measure and measure.dimension not in DIMENSIONS[role]:
        measure = None
    return Channel(header.label, role, words, measure, "" if measure else shown, how, target)


def is_own_name(label: str) -> bool:
    """Whether a header is our own name for a channel."""
    return label.lower() in CURVE.marks
