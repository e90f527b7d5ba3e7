"""Stress intensity and yield load of three test specimens, and of a surface crack in a plate.

Lengths are in mm, forces in N, stresses in MPa, and K in MPa√m. B is the thickness, W the width, a the crack
length, x = a/W, and b the ligament.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from math import cos, hypot, inf, pi, sqrt
from typing import ClassVar, Literal

from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError

SQRT_MM_PER_SQRT_M = sqrt(1000.0)
# No cracked part of steel is smaller or larger. Within these sizes no formula overflows.
SIZE_RANGE_MM = (1e-3, 1e6)
SPAN_OVER_WIDTH = 4.0
# Where the solution for the surface crack ends: a/c, a/t and 2c/W.
MOST_ASPECT, MOST_DEPTH_SHARE, MOST_LENGTH_SHARE = 1.0, 0.8, 0.5
# Lets a crack that is given exactly at the end of a range survive the division.
_ROUNDING = 1e-12

FrontPoint = Literal["deepest", "surface"]


def _check_sizes(body: "Specimen | SurfaceCrack") -> None:
    least, most = SIZE_RANGE_MM
    for field in fields(body):
        if not least <= (size := getattr(body, field.name)) <= most:
            raise FlawError(
                f"{field.name} is {size:g}, outside {least:g} to {most:,.0f} mm",
                "Check the value and its unit",
                blames=[field.name],
            )


def _range_error(body: "Specimen | SurfaceCrack", ratio: str, value: float) -> CrackRangeError:
    return CrackRangeError(
        f"{ratio} is {value:.6g}, outside the range of the {body.name} solution, {body.range_text}",
        "Check the sizes, or use another geometry",
        "crack_length_mm" if isinstance(body, Specimen) else "crack_depth_mm",
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Specimen(ABC):
    """A body with a through crack, loaded by one force."""

    thickness_mm: float
    width_mm: float
    crack_length_mm: float

    name: ClassVar[str]
    range_text: ClassVar[str]
    in_bending: ClassVar[bool]
    """Whether the ligament is mainly bent, as opposed to pulled."""
    _tips: ClassVar[int] = 1
    _share_range: ClassVar[tuple[float, float]]
    _constraint: ClassVar[tuple[float, float]]
    """The factors on the yield load in plane stress and in plane strain."""

    def __post_init__(self) -> None:
        _check_sizes(self)
        least, most = self._share_range
        share = self._share(self.crack_length_mm)
        if not least - _ROUNDING <= share <= most + _ROUNDING:
            raise _range_error(self, "a/W" if self._tips == 1 else "2a/W", share)

    @property
    def ligament_mm(self) -> float:
        """b in mm, ahead of one crack tip: W − a, or W/2 − a for M(T)."""
        return self.width_mm / self._tips - self.crack_length_mm

    @property
    def crack_front_mm(self) -> float:
        """The length in mm of all crack fronts together: B, or 2B for M(T)."""
        return self._tips * self.thickness_mm

    @property
    def crack_range_mm(self) -> tuple[float, float]:
        """The shortest and the longest crack in mm that the solution covers."""
        least, most = (share * self.width_mm / self._tips for share in self._share_range)
        return max(least, SIZE_RANGE_MM[0]), most

    def k_mpa_sqrt_m(self, force_n: float, crack_length_mm: float | None = None) -> float:
        """K in MPa√m under a force in N, by the equation that the specimen's class gives.

        Another crack length, in mm, is not checked against the range; with no ligament K is inf.
        """
        share = self._share(self.crack_length_mm if crack_length_mm is None else crack_length_mm)
        if share >= 1:
            return inf
        return force_n / (self.thickness_mm * sqrt(self.width_mm)) * self._shape(share) / SQRT_MM_PER_SQRT_M

    def yield_load_n(self, yield_mpa: float, plane_strain: bool = False) -> float:
        """FY in N, at which the whole ligament yields, for σy in MPa. Plane stress gives the lower one."""
        return self._constraint[plane_strain] * self._carrying_width_mm() * self.thickness_mm * yield_mpa

    def reference_stress_mpa(self, force_n: float, plane_strain: bool = False) -> float:
        """σref = σy·F/FY in MPa under a force in N, which does not depend on σy."""
        return force_n / self.yield_load_n(1.0, plane_strain)

    def _share(self, crack_length_mm: float) -> float:
        return self._tips * crack_length_mm / self.width_mm

    @abstractmethod
    def _shape(self, x: float) -> float:
        """K·B·√W/F, where x is the cracked share of the width."""

    @abstractmethod
    def _carrying_width_mm(self) -> float:
        """FY/(B·σy) without the factor for constraint."""


@dataclass(frozen=True, slots=True, kw_only=True)
class MiddleTension(Specimen):
    """M(T), of full width W with a central crack of length 2a: `crack_length_mm` is the half length.

    K = σ√(πa·sec(πa/W)), σ = F/(BW) (Feddersen). FY = 2bBσy, or 2.309bBσy in plane strain, b = W/2 − a.

    >>> panel = MiddleTension(thickness_mm=10, width_mm=100, crack_length_mm=25)
    >>> round(panel.k_mpa_sqrt_m(100_000), 2), panel.yield_load_n(400)
    (33.33, 200000.0)
    """

    name = "M(T)"
    range_text = "2a/W ≤ 0.8"
    in_bending = False
    _tips = 2
    _share_range = (0.0, 0.8)
    _constraint = (2.0, 2.309)

    def _shape(self, x: float) -> float:
        angle = pi * x / 2
        return sqrt(angle / cos(angle))

    def _carrying_width_mm(self) -> float:
        return self.ligament_mm


@dataclass(frozen=True, slots=True, kw_only=True)
class CompactTension(Specimen):
    """C(T), with a and W measured from the load line.

    K = F/(B√W)·(2 + x)(0.886 + 4.64x − 13.32x² + 14.72x³ − 5.6x⁴)/(1 − x)^1.5 (Srawley).
    FY = 1.072ηbBσy, or 1.455ηbBσy in plane strain, η = √((2a/b)² + 4a/b + 2) − 2a/b − 1 (EPRI handbook).

    >>> compact = CompactTension(thickness_mm=25, width_mm=50, crack_length_mm=25)
    >>> round(compact.k_mpa_sqrt_m(50_000), 1), round(compact.yield_load_n(500))
    (86.4, 54363)
    """

    name = "C(T)"
    range_text = "0.2 ≤ a/W ≤ 0.8"
    in_bending = True
    _share_range = (0.2, 0.8)
    _constraint = (1.072, 1.455)

    def _shape(self, x: float) -> float:
        polynomial = 0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4
        return (2 + x) * polynomial / sqrt((1 - x) ** 3)

    def _carrying_width_mm(self) -> float:
        lever = 2 * self.crack_length_mm / self.ligament_mm + 1
        return (hypot(lever, 1) - lever) * self.ligament_mm


@dataclass(frozen=True, slots=True, kw_only=True)
class SingleEdgeBend(Specimen):
    """SE(B), in three-point bending over a span S = 4W.

    K = FS/(BW^1.5)·3√x(1.99 − x(1 − x)(2.15 − 3.93x + 2.7x²))/(2(1 + 2x)(1 − x)^1.5) (Srawley).
    FY = 1.072Bb²σy/S, or 1.456Bb²σy/S in plane strain (EPRI handbook).

    >>> bar = SingleEdgeBend(thickness_mm=25, width_mm=50, crack_length_mm=25)
    >>> round(bar.k_mpa_sqrt_m(40_000), 1), round(bar.yield_load_n(500))
    (76.2, 41875)
    """

    name = "SE(B)"
    range_text = "0.05 ≤ a/W ≤ 0.8"
    in_bending = True
    _share_range = (0.05, 0.8)
    _constraint = (1.072, 1.456)

    def _shape(self, x: float) -> float:
        polynomial = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
        return SPAN_OVER_WIDTH * 3 * sqrt(x) * polynomial / (2 * (1 + 2 * x) * sqrt((1 - x) ** 3))

    def _carrying_width_mm(self) -> float:
        return self.ligament_mm**2 / (SPAN_OVER_WIDTH * self.width_mm)


@dataclass(frozen=True, slots=True, kw_only=True)
class SurfaceCrack:
    """A half-elliptical crack of depth a and length 2c, in a plate of thickness t and full width W.

    The loads are a membrane stress Pm, and a bending stress Pb that pulls at the cracked surface.
    """

    thickness_mm: float
    width_mm: float
    crack_depth_mm: float
    half_length_mm: float

    name: ClassVar[str] = "surface-crack"
    range_text: ClassVar[str] = "a/c ≤ 1, a/t ≤ 0.8 and 2c/W ≤ 0.5"
    in_bending: ClassVar[bool] = False

    def __post_init__(self) -> None:
        _check_sizes(self)
        for ratio, value, most in (
            ("a/c", self.aspect, MOST_ASPECT),
            ("a/t", self.crack_depth_mm / self.thickness_mm, MOST_DEPTH_SHARE),
            ("2c/W", 2 * self.half_length_mm / self.width_mm, MOST_LENGTH_SHARE),
        ):
            if value > most + _ROUNDING:
                raise _range_error(self, ratio, value)

    @property
    def aspect(self) -> float:
        """a/c."""
        return self.crack_depth_mm / self.half_length_mm

    @property
    def crack_front_mm(self) -> float:
        """Half the perimeter of the ellipse: π/2·(3(a + c) − √((3a + c)(a + 3c))) (Ramanujan).

        >>> crack = SurfaceCrack(thickness_mm=25, width_mm=500, crack_depth_mm=3, half_length_mm=10)
        >>> round(crack.crack_front_mm, 1)
        21.9
        """
        a, c = self.crack_depth_mm, self.half_length_mm
        return pi / 2 * (3 * (a + c) - sqrt((3 * a + c) * (a + 3 * c)))

    @property
    def crack_range_mm(self) -> tuple[float, float]:
        """The least and the greatest depth in mm that the solution covers, for cracks of this shape."""
        longest = MOST_LENGTH_SHARE * self.width_mm / 2
        return SIZE_RANGE_MM[0], min(MOST_DEPTH_SHARE * self.thickness_mm, self.aspect * longest)

    def k_mpa_sqrt_m(
        self,
        membrane_mpa: float,
        bending_mpa: float = 0.0,
        point: FrontPoint = "deepest",
        crack_depth_mm: float | None = None,
    ) -> float:
        """K = (Pm + H·Pb)·√(πa/Q)·(M1 + M2(a/t)² + M3(a/t)⁴)·g·fφ·fw (Newman and Raju, 1981).

        The stresses are in MPa, and K in MPa√m.
        Another depth keeps a/c, and is not checked against the range; with no ligament K is inf.

        >>> crack = SurfaceCrack(thickness_mm=25, width_mm=500, crack_depth_mm=3, half_length_mm=10)
        >>> [round(crack.k_mpa_sqrt_m(150, 0, at) * SQRT_MM_PER_SQRT_M, 1) for at in ("deepest", "surface")]
        [471.0, 285.1]
        """
        a = self.crack_depth_mm if crack_depth_mm is None else crack_depth_mm
        r, d = self.aspect, a / self.thickness_mm
        angle = pi * a / r / self.width_mm * sqrt(d)
        if d >= 1 or angle >= pi / 2:
            return inf
        m1, m2 = 1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r)
        m3 = 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        shape = (m1 + m2 * d**2 + m3 * d**4) * sqrt(pi * a / (1 + 1.464 * r**1.65) / cos(angle))
        if point == "deepest":
            h: float = 1 - (1.22 + 0.12 * r) * d + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * d**2
        else:
            h = 1 - (0.34 + 0.11 * r) * d
            shape *= (1.1 + 0.35 * d**2) * sqrt(r)
        return (membrane_mpa + h * bending_mpa) * shape / SQRT_MM_PER_SQRT_M

    def reference_stress_mpa(self, membrane_mpa: float, bending_mpa: float = 0.0) -> float:
        """σref = (Pb + √(Pb² + 9Pm²(1 − α)²))/(3(1 − α)²), α = (a/t)/(1 + t/c) (Willoughby and Davey).

        All stresses are in MPa. It holds for a plate that is restrained against bending, and has no form for
        plane strain. In a plate narrower than 2(c + t), α = 2ac/(tW).

        >>> crack = SurfaceCrack(thickness_mm=25, width_mm=500, crack_depth_mm=3, half_length_mm=10)
        >>> round(crack.reference_stress_mpa(150), 1)
        155.3
        """
        c, t = self.half_length_mm, self.thickness_mm
        sound = 1 - 2 * self.crack_depth_mm * c / (t * min(self.width_mm, 2 * (c + t)))
        return (bending_mpa + hypot(bending_mpa, 3 * membrane_mpa * sound)) / (3 * sound**2)


SPECIMENS: dict[str, type[MiddleTension | CompactTension | SingleEdgeBend]] = {
    MiddleTension.name: MiddleTension,
    CompactTension.name: CompactTension,
    SingleEdgeBend.name: SingleEdgeBend,
}
