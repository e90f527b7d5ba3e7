"""Checking what a user asks for, filling in a specimen's size, and recording where each input came from."""

import re
from dataclasses import dataclass

from toughdb.errors import ToughdbError
from toughdb.mechanics.transition.master_curve import REFERENCE_THICKNESS_MM
from toughdb.presentation.rounding import rounded

GIVEN, DEFAULT = "given", "default"
DEFAULT_A_OVER_W = 0.5
SIZE_RANGE_MM = (1.0, 2000.0)
TEMPERATURE_RANGE_C = (-270.0, 400.0)
# For each geometry, the usual thickness in mm and W/B.
USUAL_SIZES = {
    "C(T)": (REFERENCE_THICKNESS_MM, 2.0),
    "DC(T)": (REFERENCE_THICKNESS_MM, 2.0),
    "SE(B)": (REFERENCE_THICKNESS_MM, 2.0),
    "PCCv": (10.0, 1.0),
    "M(T)": (REFERENCE_THICKNESS_MM, 4.0),
}
_WITH_GEOMETRY = ("toughness", "flaws")


@dataclass(frozen=True)
class UsedValue:
    """A value that a result rests on. `name` carries the unit; `label` and `source` are for people."""

    name: str
    label: str
    value: float | str
    source: str

    @property
    def shown(self) -> str:
        return rounded(self.name, self.value)


def given_or(otherwise: str, request: object, name: str, label: str, value: float | str) -> UsedValue:
    """An input whose source is the request, if that has a value under its name, and else `otherwise`."""
    return UsedValue(name, label, value, otherwise if getattr(request, name) is None else GIVEN)


@dataclass(frozen=True)
class Size:
    geometry: str
    thickness_mm: float
    width_mm: float
    a_over_w: float

    def __str__(self) -> str:
        return f"{self.geometry}, B = {self.thickness_mm:.4g} mm, W = {self.width_mm:.4g} mm"


def check_range(what: str, value: float | None, ends: tuple[float, float], unit: str = "") -> None:
    """Refuse a value outside its range, which NaN always is. None passes."""
    if value is not None and not ends[0] <= value <= ends[1]:
        raise ToughdbError(
            f"{what} cannot be {value}. Give a value from {ends[0]:g} to {ends[1]:g} {unit}".strip() + "."
        )


def fraction_of(what: str, value: float, ends: tuple[float, float]) -> float:
    """A probability given as a fraction or, from 1 up, as a percentage."""
    fraction = value / 100 if 1 <= value <= 100 else value
    if not ends[0] <= fraction <= ends[1]:
        raise ToughdbError(
            f"{what} cannot be {value}. Give a fraction from {ends[0]:g} to {ends[1]:g},"
            " or the same in per cent; 1 and above are read as per cent."
        )
    return fraction


def geometry_spelt(text: str) -> str:
    """The usual name of a geometry, from any spelling that a table may have. An unknown one stays as it is.

    Case and brackets do not matter, since a shell wants brackets quoted. A size in the name is not read.

    >>> [geometry_spelt(text) for text in ("senb", "3PB", "1T C(T)", "surface", "pipe")]
    ['SE(B)', 'SE(B)', 'C(T)', 'surface-crack', 'pipe']
    """
    # The readers are slow to import, and a calculation may need no geometry.
    from toughdb.readers.kinds import KINDS
    from toughdb.readers.values.texts import choice_of

    spellings = (text, re.sub("[^a-z]", "", text.lower()))
    found = (choice_of(s, KINDS[kind].columns["geometry"]) for s in spellings for kind in _WITH_GEOMETRY)
    return next(filter(None, found), text)


def geometry_named(name: str | None) -> str | None:
    """The geometry of a toughness test that a text spells. Any other text is refused."""
    if name is None:
        return None
    if (geometry := geometry_spelt(name)) not in USUAL_SIZES:
        raise ToughdbError(f"There is no geometry {name!r}. Give one of {', '.join(USUAL_SIZES)}.")
    return geometry


def unread_sizes(*names: str | None) -> list[str]:
    """A remark on each geometry that is spelt with a size, as "1/2T C(T)" is."""
    return [
        f"Of {name!r} only the geometry was read, not the size. Check the thickness among the inputs."
        for name in filter(None, names)
        if _has_size(name)
    ]


def _has_size(geometry: str) -> bool:
    from toughdb.readers.kinds import KINDS
    from toughdb.readers.vocabulary import fold

    return all(fold(geometry) not in KINDS[kind].columns["geometry"].choices for kind in _WITH_GEOMETRY)


def choose_size(
    geometry: str | None,
    thickness_mm: float | None,
    width_mm: float | None,
    a_over_w: float | None,
    like: Size | None = None,
    like_source: str = "",
) -> tuple[Size, list[UsedValue]]:
    """Complete a size from `like`, if of the same geometry, or else from the usual one. W/B is kept."""
    check_range("The thickness", thickness_mm, SIZE_RANGE_MM, "mm")
    check_range("The width", width_mm, SIZE_RANGE_MM, "mm")
    base_source = like_source
    if like is None or geometry not in (None, like.geometry):
        name = geometry or "C(T)"
        usual_mm, ratio = USUAL_SIZES[name]
        like, base_source = Size(name, usual_mm, usual_mm * ratio, DEFAULT_A_OVER_W), DEFAULT
    ratio = like.width_mm / like.thickness_mm
    size = Size(
        like.geometry,
        float(thickness_mm or (width_mm / ratio if width_mm else like.thickness_mm)),
        float(width_mm or (thickness_mm * ratio if thickness_mm else like.width_mm)),
        like.a_over_w if a_over_w is None else float(a_over_w),
    )
    size_source = f"from W/B = {ratio:.3g}, {base_source}" if thickness_mm or width_mm else base_source
    return size, [
        UsedValue("geometry", "geometry", size.geometry, GIVEN if geometry else base_source),
        UsedValue("thickness_mm", "B mm", size.thickness_mm, GIVEN if thickness_mm else size_source),
        UsedValue("width_mm", "W mm", size.width_mm, GIVEN if width_mm else size_source),
        UsedValue("a_over_w", "a/W", size.a_over_w, base_source if a_over_w is None else GIVEN),
    ]
