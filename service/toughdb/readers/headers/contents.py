"""Recognise the header of an element's content, in whatever order its words stand."""

import re
from collections.abc import Container

from toughdb.readers.vocabulary import CONTENT_ASIDES, CONTENT_WORDS, fold

_SIGN = re.compile(
    r"%|pct|per ?cent|pro[zc]ent|ppm|wt|weight|mass|conc|cont|gehalt|anteil|te[nu]*o?r|comp|^w\W", re.I
)
_WORD = re.compile(r"%|[^\W_]+")
_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=\w)(?=gehalt|anteil|prozent)|(?<=wt)(?=p)")
_WEIGHTS = frozenset({"weight", "mass", "masse", "massa", "peso", "poids"})
_UNITS = dict.fromkeys(("pct", "percent", "percentage", "cent", "prozent", "pourcentage", "porcentagem"), "%")
_UNITS |= dict.fromkeys(("ppm", "wppm", "ppmw"), "ppm")


def as_element(header: str, elements: Container[str]) -> str | None:
    """A header such as "wt_percent_Cu" or "Teneur en Cu (%)", put as "cu (%)". Atomic shares are not ours."""
    if not _SIGN.search(header):
        return None
    words = [fold(word) for word in _WORD.findall(_JOINT.sub(" ", header))]
    others = [word for word in words if word not in CONTENT_WORDS | CONTENT_ASIDES and word not in _UNITS]
    units = {_UNITS[word] for word in words if word in _UNITS}
    # The w of "w(Cu)" is a mass share, and tungsten only where no other element is named.
    named = others or [word for word in words if word == "w"]
    if not named or len(units) > 1 or not all(word in elements for word in named):
        return None
    if units:
        # A "Mean RA (%)" is no radium.
        plain = not CONTENT_WORDS.isdisjoint(words) or CONTENT_ASIDES.isdisjoint(words)
    else:
        # A "Weight (N)" is no nitrogen, and a fraction may or may not be in per cent.
        plain = not (CONTENT_WORDS - _WEIGHTS).isdisjoint(words) and "fraction" not in words
    if not plain:
        return None
    return " ".join([*named, *(f"({unit})" for unit in units)])
