"""Measured shifts against the unirradiated data set, beside the predicted ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import hypot

from toughdb.mechanics.surveillance.steel import Steel, Warnings
from toughdb.mechanics.surveillance.trends import F_PER_C, RG199_COLDEST_C, RG199_WARMEST_C, fluence_factor
from toughdb.mechanics.warnings import WarningCode, ordered

# A reported shift that is further than this from the fitted one is worth a look.
_DISAGREEMENT_C = 10


@dataclass(frozen=True, slots=True)
class Irradiation:
    """One exposure: its fluence in n/cm² (E > 1 MeV), its temperature in °C, and any reported shift in °C."""

    fluence_n_cm2: float
    irradiation_temperature_c: float | None = None
    reported_t41j_shift_c: float | None = None

    def checked_factor(self, warnings: Warnings) -> float | None:
        """Its `fluence_factor`. Adds to `warnings` where the fluence or temperature is outside the guide's range."""
        temperature_c, factor = self.irradiation_temperature_c, fluence_factor(self.fluence_n_cm2)
        if temperature_c is not None and not RG199_COLDEST_C <= temperature_c <= RG199_WARMEST_C:
            warnings.add(WarningCode.OUTSIDE_RG199_TEMPERATURE)
        if factor is None:
            warnings.add(WarningCode.OUTSIDE_RG199_FLUENCE)
        return factor


@dataclass(frozen=True, slots=True)
class Measured:
    """One data set's results. `has_toughness` and `has_charpy` say whether it has such tests at all.

    Temperatures and their SDs are in °C, and the upper shelf is in J.
    """

    has_toughness: bool = False
    t0_c: float | None = None
    t0_sd_c: float | None = None
    t0_valid: bool = False
    homogeneous: bool | None = None
    has_charpy: bool = False
    t41j_c: float | None = None
    t41j_sd_c: float | None = None
    upper_shelf_j: float | None = None


@dataclass(frozen=True, slots=True)
class Shift:
    """What irradiation changed, beside what E900 and Regulatory Guide 1.99 predict. None where unknown.

    Shifts are irradiated less unirradiated, and residuals measured less predicted, all in °C. A residual is
    of the 41 J shift unless it names T0. `t41j_shift_from` is `fit` or `reported`. The upper shelf's drop is
    in J, and in per cent of the unirradiated shelf. Outside E900's range its prediction is in
    `e900_extrapolated_c` alone.
    """

    t0_shift_c: float | None
    t0_shift_sd_c: float | None
    t0_shift_valid: bool | None
    t41j_shift_c: float | None
    t41j_shift_sd_c: float | None
    t41j_shift_from: str | None
    upper_shelf_drop_j: float | None
    upper_shelf_drop_pct: float | None
    e900_shift_c: float | None
    e900_sd_c: float | None
    e900_extrapolated_c: float | None
    rg199_shift_c: float | None
    e900_residual_c: float | None
    rg199_residual_c: float | None
    e900_t0_residual_c: float | None
    rg199_t0_residual_c: float | None
    warnings: tuple[WarningCode, ...]


def _minus(a: float | None, b: float | None) -> float | None:
    return None if a is None or b is None else a - b


def _combined(a: float | None, b: float | None) -> float | None:
    return None if a is None or b is None else hypot(a, b)


def shift_of(
    steel: Steel, irradiation: Irradiation | None, baseline: Measured, irradiated: Measured
) -> Shift:
    """Compare two data sets of one material and orientation. A reported shift serves where none can be fitted.

        shift = irradiated − baseline,    SD = √(SD₁² + SD₂²),    in °C

    Source: ours. The predictions are those of `e900_shift`, and `chemistry_factor_f` times `fluence_factor`.

    >>> steel = Steel("plate", cu_pct=0.15, ni_pct=0.59, mn_pct=1.27, p_pct=0.013)
    >>> shift = shift_of(steel, Irradiation(1.3e19, 288, 61), Measured(), Measured())
    >>> round(shift.e900_shift_c, 1), round(shift.e900_residual_c, 1), shift.t41j_shift_from
    (53.2, 7.8, 'reported')
    """
    t0_shift = _minus(irradiated.t0_c, baseline.t0_c)
    t41j_shift = _minus(irradiated.t41j_c, baseline.t41j_c)
    drop = _minus(baseline.upper_shelf_j, irradiated.upper_shelf_j)
    valid = None if t0_shift is None else irradiated.t0_valid and baseline.t0_valid
    source = None if t41j_shift is None else "fit"
    reported = irradiation.reported_t41j_shift_c if irradiation else None
    if reported is not None and t41j_shift is None:
        t41j_shift, source = reported, "reported"

    pairs = (irradiated.has_toughness, baseline.has_toughness), (irradiated.has_charpy, baseline.has_charpy)
    conditions = {
        WarningCode.NO_IRRADIATION_RECORD: irradiation is None,
        WarningCode.NO_IRRADIATED_TESTS: not (irradiated.has_toughness or irradiated.has_charpy or source),
        WarningCode.NO_BASELINE: any(after and not before for after, before in pairs),
        WarningCode.SHIFT_NOT_DETERMINED: (all(pairs[0]) and t0_shift is None)
        or (all(pairs[1]) and (source != "fit" or drop is None)),
        WarningCode.SHIFT_FROM_INVALID_T0: valid is False,
        WarningCode.SHIFT_INHOMOGENEOUS: t0_shift is not None
        and False in (irradiated.homogeneous, baseline.homogeneous),
        WarningCode.SHIFT_REPORTED: source == "reported",
        WarningCode.REPORTED_SHIFT_DIFFERS: abs(_minus(reported, t41j_shift) or 0) > _DISAGREEMENT_C,
    }
    warnings = {code for code, holds in conditions.items() if holds}

    e900 = rg199 = None
    if irradiation is not None:
        e900 = steel.e900(irradiation.irradiation_temperature_c, irradiation.fluence_n_cm2, warnings)
        factor, reach = steel.table_factor_f(warnings), irradiation.checked_factor(warnings)
        rg199 = None if factor is None or reach is None else factor * reach / F_PER_C
    e900_c = e900.shift_c if e900 and e900.in_range else None
    return Shift(
        t0_shift_c=t0_shift,
        t0_shift_sd_c=_combined(irradiated.t0_sd_c, baseline.t0_sd_c),
        t0_shift_valid=valid,
        t41j_shift_c=t41j_shift,
        t41j_shift_sd_c=_combined(irradiated.t41j_sd_c, baseline.t41j_sd_c),
        t41j_shift_from=source,
        upper_shelf_drop_j=drop,
        upper_shelf_drop_pct=100 * drop / baseline.upper_shelf_j
        if drop is not None and baseline.upper_shelf_j
        else None,
        e900_shift_c=e900_c,
        e900_sd_c=e900.sd_c if e900 and e900.in_range else None,
        e900_extrapolated_c=e900.shift_c if e900 and not e900.in_range else None,
        rg199_shift_c=rg199,
        e900_residual_c=_minus(t41j_shift, e900_c),
        rg199_residual_c=_minus(t41j_shift, rg199),
        e900_t0_residual_c=_minus(t0_shift, e900_c),
        rg199_t0_residual_c=_minus(t0_shift, rg199),
        warnings=ordered(warnings),
    )


def pair_up(
    records: Mapping[str, Irradiation], tested: Mapping[str, Measured], *, fitted: bool = False
) -> Sequence[tuple[str, str | None, bool]]:
    """The rows of one irradiated condition. Orientations are keys, and "" is the unknown one.

    Each row is an orientation, that of the record which gives its fluence, and whether that record's
    reported shift is its own. A shift reported with no orientation goes to the only orientation there is,
    and otherwise has a row to itself, unless the condition has a `fitted` shift.

    >>> pair_up({"": Irradiation(1e19, 288, 40)}, {"t-l": Measured(has_toughness=True)})
    [('t-l', '', True)]
    """
    named = sorted((records.keys() - {""}) | tested.keys())
    fallback = min(records, default=None)
    unplaced = "" in records and records[""].reported_t41j_shift_c is not None
    if "" not in named and (not named or (unplaced and not fitted and (len(named) > 1 or len(records) > 1))):
        named.insert(0, "")
    return [
        (o, o if o in records else fallback, o in records or (len(named) == 1 and fallback == ""))
        for o in named
    ]
