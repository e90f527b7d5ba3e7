"""The elastic line of a curve. Extension may be in any unit."""

from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.signals import evenly_binned, first

_BINS = 50
# The knee is where the extension exceeds the elastic one by half: about 0.1 % plastic strain in steel.
_KNEE_EXCESS = 0.5
# Shares of the rise from the first load to the knee:
_LEAST_SPAN = 0.3
_LATEST_START = 0.5
# Bending by less than this share of the elastic extension is no reason to shorten the line.
_STRAIGHT_ENOUGH = 0.001
# Ranges in common use, as shares of the knee stress, with which the chosen line should agree.
_CUSTOMARY_RANGES = ((0.1, 0.4), (0.2, 0.5))
_CUSTOMARY_TOLERANCE = 0.03
_HALVES_TOLERANCE = 0.06
_SLOPE_ERROR_TOLERANCE = 0.01
_LEAST_POINTS = 5


@dataclass(frozen=True, slots=True)
class Line:
    """extension = origin + compliance·stress, fitted from `from_mpa` to `to_mpa`."""

    origin: float
    compliance: float
    from_mpa: float
    to_mpa: float
    rms: float
    points: int

    def excess(self, stress_mpa: Array, extension: Array) -> Array:
        """The extension beyond the line: the plastic part."""
        return extension - self.origin - self.compliance * stress_mpa


@dataclass(frozen=True, slots=True)
class Elastic:
    """`rivals` are the lines that someone else might have drawn. `knee_mpa` is a rough yield strength."""

    line: Line
    rivals: tuple[Line, ...]
    straight: bool
    knee_mpa: float


def find_elastic(stress_mpa: Array, extension: Array) -> Elastic | None:
    """The longest and straightest part of the first rise. None if the extension does not rise with load."""
    knee = _knee(stress_mpa, extension)
    if not knee:
        return None
    # What follows an upper yield point is no longer elastic, though its stress is lower.
    end = int(stress_mpa[:knee].argmax()) + 1
    stress, stretch = evenly_binned(stress_mpa[:end], extension[:end], _BINS)
    line = _straightest(stress, stretch)
    if line is None:
        return None
    knee_mpa = float(stress_mpa[: knee + 1].max())

    def between(low: float, high: float) -> Line | None:
        inside = (stress >= low) & (stress <= high)
        return _fit(stress[inside], stretch[inside])

    middle = (line.from_mpa + line.to_mpa) / 2
    halves = [h for h in (between(line.from_mpa, middle), between(middle, line.to_mpa)) if h]
    customary = [c for low, high in _CUSTOMARY_RANGES if (c := between(low * knee_mpa, high * knee_mpa))]
    slope_error = line.rms * sqrt(12 / line.points) / (line.to_mpa - line.from_mpa)
    straight = (
        line.points >= _LEAST_POINTS
        and len(halves) == 2
        and abs(halves[0].compliance - halves[1].compliance) <= _HALVES_TOLERANCE * line.compliance
        and all(abs(c.compliance / line.compliance - 1) <= _CUSTOMARY_TOLERANCE for c in customary)
        and slope_error <= _SLOPE_ERROR_TOLERANCE * line.compliance
    )
    return Elastic(line, (*halves, *customary), straight, knee_mpa)


def _fit(stress: Array, extension: Array) -> Line | None:
    if len(stress) < 2:
        return None
    x, y = stress - stress.mean(), extension - extension.mean()
    if not (x @ y > 0 and x @ x > 0 and stress[-1] > stress[0]):
        return None
    compliance = float(x @ y / (x @ x))
    rms = sqrt(float(np.sum((y - compliance * x) ** 2)) / max(len(x) - 2, 1))
    origin = float(extension.mean() - compliance * stress.mean())
    return Line(origin, compliance, float(stress[0]), float(stress[-1]), rms, len(x))


def _knee(stress_mpa: Array, extension: Array) -> int | None:
    """The number of samples before the curve has clearly left its early slope."""
    end = int(stress_mpa.argmax()) + 1
    stress, stretch = evenly_binned(stress_mpa[:end], extension[:end], _BINS)
    if len(stress) > _LEAST_POINTS:
        # Even steps of stress: a steel that hardens much may cross its elastic range in few samples.
        steps = np.linspace(stress[0], stress[-1], _BINS)
        stress, stretch = steps, np.interp(steps, np.maximum.accumulate(stress), stretch)
    width = max(2, len(stress) // 6)
    starts = range(min(len(stress) // 2, len(stress) - width) + 1)
    lines = [line for i in starts if (line := _fit(stress[i : i + width], stretch[i : i + width]))]
    if not lines:
        return None
    # The lower quartile, as the very steepest stretch may be an extensometer that sticks.
    line = sorted(lines, key=lambda line: line.compliance)[len(lines) // 4]
    reached = np.maximum.accumulate(stress_mpa)
    beyond = line.excess(stress_mpa, extension) > _KNEE_EXCESS * line.compliance * reached
    knee = first(beyond & (reached >= line.to_mpa))
    return end if knee is None else knee


def _straightest(stress: Array, extension: Array) -> Line | None:
    """The range with the least misfit for its length."""
    rise = stress[-1] - stress[0]
    least_points = min(_LEAST_POINTS, max(2, len(stress) - 1))
    best, least = None, inf
    for start in np.flatnonzero(stress <= stress[0] + _LATEST_START * rise):
        for stop in range(start + least_points, len(stress) + 1):
            span = stress[stop - 1] - stress[start]
            if span >= _LEAST_SPAN * rise and (line := _fit(stress[start:stop], extension[start:stop])):
                misfit = np.hypot(line.rms / line.compliance, _STRAIGHT_ENOUGH * rise) / span
                if misfit < least:
                    best, least = line, misfit
    return best
