"""The constraint parameter Q as a function of the load ratio J/(b0·σ0)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from toughdb.mechanics.jq.field import Floats, monotone_cubic, table_columns
from toughdb.mechanics.transition.censoring import BEND_GEOMETRIES, COMPACT_GEOMETRIES, USABLE_A_OVER_W

# Miranda (1999), equation A.1, with the exponent 4 of equation A.3.
Q_INTERCEPT = 1.5
Q_SLOPE = 0.5
LOAD_RATIO_RANGE = (0.001, 0.1)
DEEP_CRACK_GEOMETRIES = COMPACT_GEOMETRIES | BEND_GEOMETRIES
# The thesis gives its curve for a/W near 0.5. We take it to hold for the cracks that a T0 accepts.
DEEP_CRACK_A_OVER_W = USABLE_A_OVER_W
# A crack length over a width can miss the end of a range in the last binary digit.
_ROUNDING = 1e-9

MIN_TABLE_ROWS = 2


class QCurve(Protocol):
    """A named Q curve, which knows the specimens that it describes."""

    @property
    def name(self) -> str:
        """What results record as their `q_curve`."""

    @property
    def load_ratio_range(self) -> tuple[float, float]:
        """The span of J/(b0·σ0) over which Q varies. Below it Q is zero or unknown; above it, unknown."""

    def covers(self, geometry: str, a_over_w: float) -> bool:
        """Whether the curve holds for this geometry and crack depth."""

    def q(self, load_ratio: ArrayLike) -> Floats:
        """Q at each J/(b0·σ0); NaN where it is unknown."""


@dataclass(frozen=True, slots=True)
class ThesisQCurve:
    """Miranda's (1999) approximation for deep-cracked bend and compact specimens.

    `name` is what results record, and Q varies over the `load_ratio_range` of J/(b0·σ0).
    """

    name: str = field(default="miranda-1999-deep-crack", init=False)
    load_ratio_range: tuple[float, float] = field(default=LOAD_RATIO_RANGE, init=False)

    def covers(self, geometry: str, a_over_w: float) -> bool:
        """Whether this is a compact or bend specimen with a/W from 0.4 to 0.7. That range is ours."""
        return geometry in DEEP_CRACK_GEOMETRIES and _within(a_over_w, DEEP_CRACK_A_OVER_W)

    def q(self, load_ratio: ArrayLike) -> Floats:
        """The loss of constraint at a load ratio J/(b0·σ0), with J in kJ/m², b0 in mm and σ0 in MPa.

            Q = −max(1.5 + 0.5·log10(J/(b0·σ0)), 0)⁴,    J/(b0·σ0) ≤ 0.1

        Source: Miranda (1999), equations A.1 and A.3.

        >>> ThesisQCurve().q([0.0001, 0.01, 0.1, 0.2]).tolist()
        [0.0, -0.0625, -1.0, nan]
        """
        load = np.asarray(load_ratio, dtype=float)
        onset, highest = LOAD_RATIO_RANGE
        base = Q_INTERCEPT + Q_SLOPE * np.log10(np.maximum(load, onset))
        return np.where(load <= highest, 0.0 - np.square(np.square(base)), np.nan)


class TableQCurve:
    """A Q curve from a user's table of J/(b0·σ0) and Q, for the geometries and depths that it names.

    Q is a monotone cubic in the logarithm of the load ratio, and is never extrapolated. A table that
    starts at Q = 0 starts in small-scale yielding, so Q stays zero below it.

    Neither column has a unit. `load_ratios` must be positive and rise, over two rows or more. Results record
    the `name`. Raises ValueError for a table that describes no curve.

    >>> curve = TableQCurve("mine", [0.001, 0.1], [0, -1], geometries=["M(T)"], a_over_w_range=(0.4, 0.6))
    >>> curve.q([0.0001, 0.01, 0.2]).round(6).tolist(), curve.covers("C(T)", 0.5)
    ([0.0, -0.5, nan], False)
    """

    def __init__(
        self,
        name: str,
        load_ratios: Sequence[float],
        q_values: Sequence[float],
        *,
        geometries: Iterable[str],
        a_over_w_range: tuple[float, float],
    ) -> None:
        loads, values = table_columns(name, load_ratios, q_values, MIN_TABLE_ROWS)
        self.geometries = frozenset([geometries] if isinstance(geometries, str) else geometries)
        if not self.geometries or not 0 < a_over_w_range[0] <= a_over_w_range[1] < 1:
            raise ValueError(f"Table {name!r} must name its geometries, and a range of a/W within 0 to 1.")
        self.name = name
        self.a_over_w_range = a_over_w_range
        self.load_ratio_range = (float(loads[0]), float(loads[-1]))
        self._starts_at_zero = bool(values[0] == 0)
        self._log_ends = np.log(loads)[[0, -1]]
        self._curve = monotone_cubic(np.log(loads), values)

    def covers(self, geometry: str, a_over_w: float) -> bool:
        """Whether the table names this geometry, and its range holds this a/W."""
        return geometry in self.geometries and _within(a_over_w, self.a_over_w_range)

    def q(self, load_ratio: ArrayLike) -> Floats:
        """Q at each J/(b0·σ0), with J in kJ/m², b0 in mm and σ0 in MPa; NaN where the table does not tell."""
        load = np.asarray(load_ratio, dtype=float)
        lowest, highest = self.load_ratio_range
        known = (load <= highest) & ((load >= lowest) | self._starts_at_zero)
        logs = np.clip(np.log(np.maximum(load, lowest)), self._log_ends[0], self._log_ends[1])
        return np.where(known, self._curve(logs), np.nan)


def _within(a_over_w: float, ends: tuple[float, float]) -> bool:
    return ends[0] - _ROUNDING <= a_over_w <= ends[1] + _ROUNDING
