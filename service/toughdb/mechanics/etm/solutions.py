"""What the ETM needs of a cracked part: K and the yield load, as functions of the crack length."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf, sqrt

import numpy as np

from toughdb.mechanics.etm.limits import check, check_rising
from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError
from toughdb.mechanics.flaws.geometries import Specimen


class Solution(ABC):
    """A cracked part of a given steel."""

    name: str
    crack_length_mm: float
    bending: bool
    crack_front_mm: float | None
    """Of all tips together: the crack's area grows by this for each mm of length."""

    @property
    @abstractmethod
    def crack_range_mm(self) -> tuple[float, float]:
        """The crack lengths at which both K and the yield load are known."""

    @abstractmethod
    def k_per_n(self, crack_length_mm: float) -> float:
        """K in MPa√m under 1 N, also at an effective length; inf where there is no solution."""

    @abstractmethod
    def yield_load_n(self, crack_length_mm: float) -> float:
        """FY, for a length within `crack_range_mm`."""


class SpecimenSolution(Solution):
    """M(T), C(T) or SE(B), with the yield load for plane stress at a yield strength in MPa."""

    def __init__(self, specimen: Specimen, yield_mpa: float) -> None:
        check(yield_mpa=yield_mpa)
        self.specimen, self._yield_mpa = specimen, yield_mpa
        self.name, self.crack_length_mm = specimen.name, specimen.crack_length_mm
        self.bending, self.crack_front_mm = specimen.in_bending, specimen.crack_front_mm

    @property
    def crack_range_mm(self) -> tuple[float, float]:
        """The range in mm of the specimen's own solution."""
        return self.specimen.crack_range_mm

    def k_per_n(self, crack_length_mm: float) -> float:
        """K/F in MPa√m per N at a crack length in mm, by the specimen's equation."""
        return self.specimen.k_mpa_sqrt_m(1.0, crack_length_mm)

    def yield_load_n(self, crack_length_mm: float) -> float:
        """FY in N at a crack length in mm, by the specimen's equation for plane stress."""
        grown = replace(self.specimen, crack_length_mm=crack_length_mm)
        return grown.yield_load_n(self._yield_mpa)


@dataclass(frozen=True)
class SolutionRow:
    """A user's own K, the force that causes it, and the yield load, at one crack length.

    K is in MPa√m, the forces in N and the length in mm.
    """

    crack_length_mm: float
    k_mpa_sqrt_m: float
    k_force_n: float
    yield_load_n: float

    def __post_init__(self) -> None:
        check(**vars(self))

    @property
    def k_per_n(self) -> float:
        """K/F in MPa√m per N."""
        return self.k_mpa_sqrt_m / self.k_force_n


class PointSolution(Solution):
    """Known at one crack length only. Over the plastic zone Y(a/W) is held constant, so K grows as √a.

    >>> PointSolution(SolutionRow(10, 50, 100, 200)).k_per_n(40)
    1.0
    """

    name = "own solution"

    def __init__(self, row: SolutionRow, *, bending: bool = False, thickness_mm: float | None = None) -> None:
        check(thickness_mm=thickness_mm)
        self._row, self.crack_length_mm = row, row.crack_length_mm
        self.bending, self.crack_front_mm = bending, thickness_mm

    @property
    def crack_range_mm(self) -> tuple[float, float]:
        """The one known length in mm, as both ends."""
        return self.crack_length_mm, self.crack_length_mm

    def k_per_n(self, crack_length_mm: float) -> float:
        """K/F = (K/F)₀·√(a/a₀) in MPa√m per N, with a in mm and ₀ marking the known row."""
        return self._row.k_per_n * sqrt(crack_length_mm / self.crack_length_mm)

    def yield_load_n(self, crack_length_mm: float) -> float:
        """The given FY in N, which holds for the known length alone."""
        return self._row.yield_load_n


class TableSolution(Solution):
    """Known at several crack lengths, joined by straight lines and never extrapolated.

    >>> table = TableSolution([SolutionRow(10, 50, 100, 200), SolutionRow(20, 100, 100, 100)], 12)
    >>> table.k_per_n(15), table.yield_load_n(15), table.k_per_n(21)
    (0.75, 150.0, inf)
    """

    name = "own table"

    def __init__(
        self,
        rows: list[SolutionRow],
        crack_length_mm: float,
        *,
        bending: bool = False,
        thickness_mm: float | None = None,
    ) -> None:
        check(thickness_mm=thickness_mm)
        self._lengths = [row.crack_length_mm for row in rows]
        check_rising("crack_length_mm", self._lengths)
        for before, after in pairwise(rows):
            if after.k_per_n < before.k_per_n or after.yield_load_n > before.yield_load_n:
                raise FlawError(
                    f"From {before.crack_length_mm:g} to {after.crack_length_mm:g} mm, K falls or the yield load rises",
                    "A longer crack must not make the part stronger: check those rows",
                )
        self._k = [row.k_per_n for row in rows]
        self._yield_loads = [row.yield_load_n for row in rows]
        self.crack_length_mm, self.bending, self.crack_front_mm = crack_length_mm, bending, thickness_mm
        least, most = self.crack_range_mm
        if not least <= crack_length_mm <= most:
            raise CrackRangeError(
                f"The crack of {crack_length_mm:g} mm is outside the range of the table, {least:g} to {most:g} mm",
                "Check the length, or extend the table",
            )

    @property
    def crack_range_mm(self) -> tuple[float, float]:
        """The table's first and last length, in mm."""
        return self._lengths[0], self._lengths[-1]

    def k_per_n(self, crack_length_mm: float) -> float:
        """K/F in MPa√m per N, interpolated at a length in mm; inf beyond the last row."""
        return float(np.interp(crack_length_mm, self._lengths, self._k, right=inf))

    def yield_load_n(self, crack_length_mm: float) -> float:
        """FY in N, interpolated at a length in mm."""
        return float(np.interp(crack_length_mm, self._lengths, self._yield_loads))
