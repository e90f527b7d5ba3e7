"""The vocabulary of tensile machines."""

import re

from toughdb.readers.kinds import KINDS
from toughdb.readers.vocabulary import keys, load, plain

CURVE = KINDS["tensile_curve"]
SIZES = ("area_mm2", "diameter_mm", "thickness_mm", "width_mm")

_DATA = load("curves.toml")
_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Za-z]{2})(?=\d)")
_RUN_TOGETHER = re.compile(r"\b(true|eng|engineering|nominal|axial|tensile|[et])(?=stress|strain)")
_BETWEEN = re.compile(r"[\W_]+")

_PATTERNS = {
    name: re.compile(pattern.replace("\n", ""))
    for name, pattern in (_DATA["channel"] | _DATA["field"]).items()
    if isinstance(pattern, str)
}
SPECIMEN_LABELS = tuple(map(re.compile, _DATA["field"]["specimen"]))
TIME_UNITS = frozenset(keys(_DATA["units"]["time"]))


def spaced(text: str) -> str:
    """The form that the patterns are written for: "TrueStrain_1" becomes "true strain 1"."""
    return _RUN_TOGETHER.sub(r"\1 ", _BETWEEN.sub(" ", plain(_JOINT.sub(" ", text))).strip())


def says(words: str, *meanings: str) -> bool:
    """Whether spaced words have any of these meanings."""
    return any(_PATTERNS[meaning].search(words) for meaning in meanings)


def without(words: str, meaning: str) -> str:
    return " ".join(_PATTERNS[meaning].sub("", words).split())
