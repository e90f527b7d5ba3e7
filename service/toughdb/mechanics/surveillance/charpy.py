"""The Charpy transition curve of a data set, and its index temperatures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.surveillance.tanh import NARROWEST_C, Points, TanhCurve, TanhFit, fit_tanh
from toughdb.mechanics.warnings import WarningCode, ordered

# A free fit gives a negative lower shelf on over a third of real curves, so it is fixed at 2 ft-lb.
LOWER_SHELF_J = 2.7
UPPER_SHELF_SHEAR_PCT = 95
INDEX_ENERGIES_J = (28, 41, 68)
INDEX_EXPANSION_MM = 0.89
INDEX_SHEAR_PCT = 50

# The curve is on a shelf within this share of its rise.
_SHELF_SHARE = 0.1
# Scatter alone can flatten the end of a curve that is still rising, but seldom over this many degrees.
_SHORTEST_SHELF_C = 25
# Such a false shelf comes with a transition that is too sharp, so tests must also go this far past its middle.
_PAST_MIDPOINT_C = 55
# In half widths. The curve rises from 5 to 95 % within this, so it could lie anywhere in a wider gap.
_WIDEST_GAP = 3
# A curve that leaves more than this share of the variance unexplained may be following the scatter.
_MOST_UNEXPLAINED = 0.5
# An index this uncertain is not known.
_LARGEST_SD_C = 50


@dataclass(frozen=True, slots=True)
class CharpyTest:
    """One broken Charpy V-notch specimen.

    `temperature_c` is the test's, in °C, and `energy_j` the absorbed energy in J. Where they were read,
    `lateral_expansion_mm` is in mm, and `shear_pct` is the ductile share of the fracture surface, from 0 to
    100.
    """

    temperature_c: float
    energy_j: float
    lateral_expansion_mm: float | None = None
    shear_pct: float | None = None


@dataclass(frozen=True, slots=True)
class CharpyResult:
    """What `fit_charpy` finds from `n_tested` tests. A value that they cannot give is None; see `warnings`.

    `t28j_c`, `t41j_c` and `t68j_c` are the temperatures in °C at those energies, `t_expansion_c` that at 0.89
    mm of lateral expansion, and `t_shear_c` that at 50 % shear. Each has its SD in °C beside it.

    `upper_shelf_j` is in J, and `upper_shelf_from` is `shear` or `fit`. Both are None where the tests do not
    reach the shelf. `curve_upper_j` (J), `midpoint_c` and `half_width_c` (°C) describe the fitted curve all
    the same, and `rms_j` is its root mean square residual in J.
    """

    n_tested: int
    warnings: tuple[WarningCode, ...]
    t28j_c: float | None = None
    t28j_sd_c: float | None = None
    t41j_c: float | None = None
    t41j_sd_c: float | None = None
    t68j_c: float | None = None
    t68j_sd_c: float | None = None
    upper_shelf_j: float | None = None
    upper_shelf_from: str | None = None
    curve_upper_j: float | None = None
    midpoint_c: float | None = None
    half_width_c: float | None = None
    rms_j: float | None = None
    t_expansion_c: float | None = None
    t_expansion_sd_c: float | None = None
    t_shear_c: float | None = None
    t_shear_sd_c: float | None = None


def fit_charpy(tests: Iterable[CharpyTest]) -> CharpyResult:
    """Fit a data set's transition curves by least squares, and read the index temperatures from them.

        energy = (US + LS)/2 + (US − LS)/2·tanh((T − Tm)/C),    energies in J, and T, Tm and C in °C

    LS is fixed at 2.7 J. US is the mean of the tests with 95 % shear or more where there are two, and is
    fitted otherwise. Lateral expansion rises from 0, and shear from 0 to 100 %, along curves of the same
    form. What the tests cannot give is None, and a warning says why.

    Source: the curve is from public descriptions. Fixing the shelves is common practice, not checked against
    a text.

    >>> energies = {-80: 4, -40: 12, -20: 33, 0: 76, 20: 119, 60: 147, 100: 150}
    >>> result = fit_charpy(CharpyTest(t, e) for t, e in energies.items())
    >>> round(result.t41j_c), round(result.upper_shelf_j), result.warnings
    (-15, 150, ())
    """
    tests = sorted(
        tests, key=lambda t: (t.temperature_c, t.energy_j, t.lateral_expansion_mm or 0, t.shear_pct or 0)
    )
    warnings: set[WarningCode] = set()
    values: dict[str, float | None] = {}
    points = [(t.temperature_c, t.energy_j) for t in tests]
    ductile = [(t.shear_pct or 0) >= UPPER_SHELF_SHEAR_PCT for t in tests]
    source = "shear" if sum(ductile) >= 2 else None
    if source:
        values["upper_shelf_j"] = float(
            np.mean([t.energy_j for t, on in zip(tests, ductile, strict=True) if on])
        )

    if fit := fit_tanh(points, LOWER_SHELF_J, ductile if source else None):
        curve = fit.curve
        values |= {"curve_upper_j": curve.upper, "midpoint_c": curve.midpoint_c, "rms_j": fit.rms}
        values["half_width_c"] = curve.half_width_c
        shares = curve.share(np.array([t for t, _ in points]))
        if shares[0] > 2 * _SHELF_SHARE:
            warnings.add(WarningCode.CHARPY_NO_LOWER_SHELF)
        if not source and _shows_shelf(curve, tests):
            source, values["upper_shelf_j"] = "fit", curve.upper
        for level in INDEX_ENERGIES_J:
            values[f"t{level}j_c"], values[f"t{level}j_sd_c"] = _index(fit, points, level, warnings)
    else:
        warnings.add(WarningCode.CHARPY_NO_FIT)
    if not source:
        warnings.add(WarningCode.CHARPY_NO_UPPER_SHELF)

    expansion = [
        (t.temperature_c, t.lateral_expansion_mm) for t in tests if t.lateral_expansion_mm is not None
    ]
    shear = [(t.temperature_c, t.shear_pct) for t in tests if t.shear_pct is not None]
    for name, measured, upper, index in (
        ("expansion", expansion, None, INDEX_EXPANSION_MM),
        ("shear", shear, 100, INDEX_SHEAR_PCT),
    ):
        other = fit_tanh(measured, 0, upper) if measured else None
        found = _index(other, measured, index, set()) if other else (None, None)
        values[f"t_{name}_c"], values[f"t_{name}_sd_c"] = found
        if measured and found[0] is None:
            warnings.add(WarningCode.CHARPY_OTHER_INDEX_MISSING)
    return CharpyResult(len(tests), ordered(warnings), upper_shelf_from=source, **values)


def _shows_shelf(curve: TanhCurve, tests: Sequence[CharpyTest]) -> bool:
    """Whether tests, in order of temperature, show the fitted curve's upper shelf."""
    warmest = tests[-1]
    if warmest.temperature_c < curve.midpoint_c + _PAST_MIDPOINT_C:
        return False
    shares = curve.share(np.array([tests[-2].temperature_c, warmest.temperature_c - _SHORTEST_SHELF_C]))
    # Where shear was read and never came near the shelf's, a flat end of the energies is chance.
    return bool(shares.min() >= 1 - _SHELF_SHARE) and (warmest.shear_pct is None or warmest.shear_pct >= 90)


def _index(
    fit: TanhFit, points: Points, level: float, warnings: set[WarningCode]
) -> tuple[float | None, float | None]:
    """The temperature at a level and its SD, where tests lie on both sides of it."""
    temperature_c, sd_c = fit.curve.temperature_at(level), fit.temperature_sd(level)
    temperatures, values = zip(*points, strict=True)
    if temperature_c is None or sd_c is None or max(values) < level:
        warnings.add(WarningCode.CHARPY_INDEX_NOT_REACHED)
        return None, None
    if min(values) > level or not temperatures[0] <= temperature_c <= temperatures[-1]:
        warnings.add(WarningCode.CHARPY_INDEX_NOT_BRACKETED)
        return None, None
    if sd_c > _LARGEST_SD_C or not _resolves(fit, points, temperature_c):
        warnings.add(WarningCode.CHARPY_TRANSITION_UNRESOLVED)
        return None, None
    return temperature_c, sd_c


def _resolves(fit: TanhFit, points: Points, index_c: float) -> bool:
    """Whether the tests trace the transition about an index that they bracket."""
    temperatures, values = np.array(points).T
    shares = fit.curve.share(np.unique(temperatures))
    measured = (values - fit.curve.lower) / (fit.curve.upper - fit.curve.lower)
    rising = (shares > _SHELF_SHARE / 2) & (shares < 1 - _SHELF_SHARE / 2)
    gap_c = temperatures[temperatures >= index_c].min() - temperatures[temperatures <= index_c].max()
    return bool(
        rising.sum() >= 2
        and ((measured > _SHELF_SHARE) & (measured < 1 - 2 * _SHELF_SHARE)).any()
        and fit.curve.half_width_c >= max(NARROWEST_C * 1.01, gap_c / _WIDEST_GAP)
        and fit.rms**2 <= _MOST_UNEXPLAINED * values.var()
    )
