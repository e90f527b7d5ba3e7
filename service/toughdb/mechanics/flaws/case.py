"""A flaw under its load, from the values that a table or a command gives."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self, get_args

from toughdb.mechanics.flaws.diagram import DEFAULT_METHOD, METHODS
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.geometries import SPECIMENS, FrontPoint, Specimen, SurfaceCrack
from toughdb.mechanics.flaws.inputs import Given, check_range

_FORCE_RANGE_N = (1e-3, 1e12)
_STRESS_RANGE_MPA = (1e-3, 1e5)

_SPECIMEN_VALUES = ("crack_length_mm", "force_n", "plane_strain")
_SURFACE_VALUES = ("crack_depth_mm", "half_length_mm", "membrane_mpa", "bending_mpa")


@dataclass(frozen=True, slots=True)
class LoadedSpecimen:
    """A specimen under a force in N. `plane_strain` takes its higher yield load."""

    body: Specimen
    force_n: float
    plane_strain: bool = False

    def __post_init__(self) -> None:
        check_range("force_n", self.force_n, *_FORCE_RANGE_N)

    @property
    def crack_mm(self) -> float:
        """The crack length a in mm; for M(T), half the crack."""
        return self.body.crack_length_mm

    def with_crack(self, crack_mm: float) -> Self:
        """The same specimen and force, with another a in mm."""
        return replace(self, body=replace(self.body, crack_length_mm=crack_mm))

    def highest_k(self) -> tuple[float, FrontPoint | None]:
        """K in MPa√m by the specimen's equation. It is the same along the front, so no point is named."""
        return self.body.k_mpa_sqrt_m(self.force_n), None

    def reference_stress_mpa(self) -> float:
        """σref = σy·F/FY in MPa."""
        return self.body.reference_stress_mpa(self.force_n, self.plane_strain)

    def loads(self) -> dict[str, float]:
        """The force in N, under its name."""
        return {"force_n": self.force_n}


@dataclass(frozen=True, slots=True)
class LoadedSurfaceCrack:
    """A surface crack under a membrane stress Pm and a bending stress Pb, in MPa.

    Neither stress may be negative, since the reference stress has no form for that.
    """

    body: SurfaceCrack
    membrane_mpa: float = 0.0
    bending_mpa: float = 0.0

    def __post_init__(self) -> None:
        least, most = _STRESS_RANGE_MPA
        for name, stress_mpa in self.loads().items():
            check_range(name, stress_mpa, 0, most)
        if self.membrane_mpa + self.bending_mpa < least:
            raise FlawError(
                "The surface crack has no load",
                "Give membrane_mpa or bending_mpa, above zero",
                wants=["membrane_mpa", "bending_mpa"],
            )

    @property
    def crack_mm(self) -> float:
        """The depth a in mm."""
        return self.body.crack_depth_mm

    def with_crack(self, crack_mm: float) -> Self:
        """The same plate and stresses, with a crack of the same a/c and another depth in mm."""
        half_length_mm = max(crack_mm / self.body.aspect, crack_mm)
        return replace(self, body=replace(self.body, crack_depth_mm=crack_mm, half_length_mm=half_length_mm))

    def highest_k(self) -> tuple[float, FrontPoint | None]:
        """K in MPa√m at the deepest or the surface point, whichever has more."""
        return max(
            (self.body.k_mpa_sqrt_m(self.membrane_mpa, self.bending_mpa, point), point)
            for point in get_args(FrontPoint)
        )

    def reference_stress_mpa(self) -> float:
        """σref in MPa, by `SurfaceCrack.reference_stress_mpa`."""
        return self.body.reference_stress_mpa(self.membrane_mpa, self.bending_mpa)

    def loads(self) -> dict[str, float]:
        """Pm and Pb in MPa, under their names."""
        return {"membrane_mpa": self.membrane_mpa, "bending_mpa": self.bending_mpa}


LoadedFlaw = LoadedSpecimen | LoadedSurfaceCrack


def flaw_from(values: Mapping[str, Any]) -> LoadedFlaw:
    """From the columns of a flaw case. A value that the geometry has no use for is refused, never ignored.

    >>> sizes = {"thickness_mm": 25, "width_mm": 50, "crack_length_mm": 25}
    >>> flaw_from({"geometry": "C(T)", "force_n": 2e4, **sizes}).body.ligament_mm
    25.0
    """
    geometry = values.get("geometry")
    if geometry == SurfaceCrack.name:
        sizes = _needed(values, [field.name for field in fields(SurfaceCrack)], _SPECIMEN_VALUES)
        stresses = (values.get(name) or 0.0 for name in ("membrane_mpa", "bending_mpa"))
        return LoadedSurfaceCrack(SurfaceCrack(**sizes), *stresses)
    if geometry not in SPECIMENS:
        known = ", ".join([*SPECIMENS, SurfaceCrack.name])
        raise FlawError(
            f"There is no solution for the geometry {geometry}", f"Choose from {known}", blames=["geometry"]
        )
    sizes = _needed(values, [*(field.name for field in fields(Specimen)), "force_n"], _SURFACE_VALUES)
    force_n = sizes.pop("force_n")
    return LoadedSpecimen(SPECIMENS[geometry](**sizes), force_n, _flag(values.get("plane_strain")) or False)


def given_from(values: Mapping[str, Any]) -> Given:
    """What the columns of a flaw case state about the steel."""
    own: dict[str, Any] = {field.name: values.get(field.name) for field in fields(Given)}
    own["plateau"] = _flag(own["plateau"])
    own["allow_invalid_t0"] = _flag(own["allow_invalid_t0"]) or False
    return Given(**own)


def checked_method(method: str | None) -> str:
    """The name of a diagram's method, or the default for None. Raises `FlawError` for an unknown one."""
    if method is not None and method not in METHODS:
        raise FlawError(
            f"There is no method {method}", f"Choose from {', '.join(METHODS)}", blames=["method"]
        )
    return method or DEFAULT_METHOD


def _flag(value: bool | str | None) -> bool | None:
    """A table says yes or no."""
    return None if value is None else value in (True, "yes")


def _needed(values: Mapping[str, Any], needed: list[str], foreign: tuple[str, ...]) -> dict[str, Any]:
    geometry, wanted = values["geometry"], ", ".join(needed)
    if unused := [name for name in foreign if values.get(name) not in (None, False, "no")]:
        raise FlawError(
            f"{geometry} takes no {' or '.join(unused)}",
            f"Leave that out; it needs {wanted}",
            code="unused-value",
            blames=unused,
            wants=needed,
        )
    if missing := [name for name in needed if values.get(name) is None]:
        raise FlawError(
            f"{geometry} lacks {' and '.join(missing)}", f"Give {wanted}", blames=missing, wants=needed
        )
    return {name: values[name] for name in needed}
