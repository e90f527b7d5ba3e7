"""The opening stress ahead of a crack in small-scale yielding.

A field relates the stress ratio σθθ/σ0 to the distance ratio r/(J/σ0), beyond the peak of the stress.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# Miranda (1999), table A.2, highest power first. Its heading lists the powers the other way round.
STRESS_POLYNOMIAL = (0.0069, -0.1183, 0.7570, -2.3260, 6.5172)
DISTANCE_POLYNOMIAL = (0.2716, -5.6854, 44.4296, -154.5206, 203.6701)
# The ends of table A.1, to which the polynomials were fitted.
STRESS_RATIO_RANGE = (3.24, 5.22)
DISTANCE_RATIO_RANGE = (0.7, 6.0)

MIN_TABLE_ROWS = 4
INVERSE_SAMPLES = 4001


class StressField(Protocol):
    """A named stress field. Both methods work element by element and give NaN where there is no answer."""

    @property
    def name(self) -> str:
        """What results record as their `stress_field`."""

    @property
    def stress_ratio_range(self) -> tuple[float, float]:
        """The lowest σθθ/σ0 that the field's data covers, and its peak."""

    def distance_ratio(self, stress_ratio: ArrayLike) -> Floats:
        """r/(J/σ0) at which σθθ/σ0 is met: extrapolated below the range, NaN above the peak."""

    def stress_ratio(self, distance_ratio: ArrayLike) -> Floats:
        """σθθ/σ0 at r/(J/σ0); never extrapolated."""


@dataclass(frozen=True, slots=True)
class ThesisField:
    """O'Dowd and Shih's field for a Ramberg-Osgood exponent of 5, as Miranda (1999) fitted it.

    `name` is what results record, and `stress_ratio_range` is the span of σθθ/σ0 in its table A.1.
    """

    name: str = field(default="miranda-1999-n5", init=False)
    stress_ratio_range: tuple[float, float] = field(default=STRESS_RATIO_RANGE, init=False)

    def distance_ratio(self, stress_ratio: ArrayLike) -> Floats:
        """The distance ratio at which a stress ratio x is met; both are dimensionless.

            f(x) = 0.2716x⁴ − 5.6854x³ + 44.4296x² − 154.5206x + 203.6701,    x ≤ 5.22

        Source: Miranda (1999), table A.2, row 2.

        >>> ThesisField().distance_ratio([4.05, 5.3]).round(2).tolist()
        [2.01, nan]
        """
        x = np.asarray(stress_ratio, dtype=float)
        return np.where(x <= STRESS_RATIO_RANGE[1], np.polyval(DISTANCE_POLYNOMIAL, x), np.nan)

    def stress_ratio(self, distance_ratio: ArrayLike) -> Floats:
        """The stress ratio at a distance ratio d; both are dimensionless.

            g(d) = 0.0069d⁴ − 0.1183d³ + 0.7570d² − 2.3260d + 6.5172,    0.7 ≤ d ≤ 6

        Source: Miranda (1999), table A.2, row 1. It is a fit of its own, not the exact inverse of f.

        >>> ThesisField().stress_ratio([2.0, 6.5]).round(2).tolist()
        [4.06, nan]
        """
        d = np.asarray(distance_ratio, dtype=float)
        nearest, farthest = DISTANCE_RATIO_RANGE
        covered = np.where((d >= nearest) & (d <= farthest), d, np.nan)
        return np.asarray(np.polyval(STRESS_POLYNOMIAL, covered), dtype=float)


class TableField:
    """A field from a user's table of r/(J/σ0) and σθθ/σ0, listed from the peak outwards.

    ln r is a monotone cubic in the stress, continued below the table along its last segment. Straight
    segments would put a false extremum of the predicted toughness at each row.

    Neither column has a unit. Over four rows or more, the distances must rise and the stresses fall, or
    ValueError is raised. Results record the `name`.

    >>> table = TableField("mine", [0.7, 1.2, 2.0, 6.0], [5.22, 4.63, 4.05, 3.24])
    >>> round(float(table.distance_ratio(4.05)), 6), round(float(table.stress_ratio(1.2)), 4)
    (2.0, 4.63)
    """

    def __init__(self, name: str, distance_ratios: Sequence[float], stress_ratios: Sequence[float]) -> None:
        distances, stresses = table_columns(name, distance_ratios, stress_ratios, MIN_TABLE_ROWS)
        if np.any(np.diff(stresses) >= 0) or stresses[-1] <= 0:
            raise ValueError(
                f"Table {name!r}: the stress must be positive and fall with distance. "
                "Leave out the rows between the crack tip and the peak."
            )
        self.name = name
        self.stress_ratio_range = (float(stresses[-1]), float(stresses[0]))
        logs = np.log(distances)
        self._log_distance = monotone_cubic(stresses[::-1], logs[::-1])
        self._far_slope = float((logs[-1] - logs[-2]) / (stresses[-1] - stresses[-2]))
        self._sampled_stresses = np.linspace(stresses[0], stresses[-1], INVERSE_SAMPLES)
        self._sampled_distances = self.distance_ratio(self._sampled_stresses)
        # Rounding must not push the table's own end rows outside it.
        self._sampled_distances[[0, -1]] = distances[[0, -1]]

    def distance_ratio(self, stress_ratio: ArrayLike) -> Floats:
        """r/(J/σ0) at which each σθθ/σ0 is met: extrapolated below the table, and NaN above its peak."""
        x = np.asarray(stress_ratio, dtype=float)
        lowest = self.stress_ratio_range[0]
        beyond = self._far_slope * np.minimum(x - lowest, 0.0)
        return np.asarray(np.exp(self._log_distance(np.maximum(x, lowest)) + beyond))

    def stress_ratio(self, distance_ratio: ArrayLike) -> Floats:
        """σθθ/σ0 at each r/(J/σ0); NaN outside the table."""
        d = np.asarray(distance_ratio, dtype=float)
        return np.asarray(np.interp(d, self._sampled_distances, self._sampled_stresses, np.nan, np.nan))


def table_columns(
    name: str, arguments: Sequence[float], values: Sequence[float], min_rows: int
) -> tuple[Floats, Floats]:
    """A user's two columns as arrays. Raises ValueError unless they describe a function."""
    if not name.strip():
        raise ValueError("A table needs a name, which every result made with it records.")
    x, y = np.array(arguments, dtype=float), np.array(values, dtype=float)
    if x.ndim != 1 or x.shape != y.shape or x.size < min_rows:
        raise ValueError(f"Table {name!r} needs two columns of one length, with {min_rows} rows or more.")
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise ValueError(f"Table {name!r} holds a value that is missing or not finite.")
    if x[0] <= 0 or np.any(np.diff(x) <= 0):
        raise ValueError(f"Table {name!r}: the first column must be positive and rise from row to row.")
    return x, y


def monotone_cubic(x: Floats, y: Floats) -> Callable[[Floats], Floats]:
    """A smooth curve through the points that never overshoots them, and is NaN outside them.

    It is SciPy's PCHIP interpolant, and `x` must rise.

    >>> monotone_cubic(np.array([0.0, 1, 2]), np.array([0.0, 1, 1]))(np.array([1.5, 3])).tolist()
    [1.0, nan]
    """
    from scipy.interpolate import PchipInterpolator

    curve = PchipInterpolator(x, y, extrapolate=False)
    return lambda at: np.asarray(curve(at), dtype=float)
