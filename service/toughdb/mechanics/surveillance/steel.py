"""What the trend curves need to know of a steel, and what they predict for it."""

from dataclasses import dataclass

from toughdb.mechanics.surveillance import trends
from toughdb.mechanics.warnings import WarningCode

Warnings = set[WarningCode]

# σΔ, which is also the limit of the scatter criterion (Regulatory Guide 1.99 Rev. 2).
_WELD_SD_F, _BASE_METAL_SD_F = 28.0, 17.0


@dataclass(frozen=True, slots=True)
class Steel:
    """What the trend curves need of a material. None stands for what is not known.

    `product_form` is `forging`, `plate` or `weld`. Contents are in weight %, and `detection_limits` names
    those that are only known to be less than that. `rt_ndt_c` is the unirradiated RT_NDT and `rt_ndt_sd_c`
    its SD, σU, both in °C.
    """

    product_form: str | None = None
    cu_pct: float | None = None
    ni_pct: float | None = None
    mn_pct: float | None = None
    p_pct: float | None = None
    rt_ndt_c: float | None = None
    rt_ndt_sd_c: float | None = None
    detection_limits: tuple[str, ...] = ()

    def shift_sd_f(self) -> float | None:
        """σΔ in °F: 28 for a weld and 17 for base metal (Regulatory Guide 1.99 Rev. 2); else None."""
        if self.product_form not in trends.PRODUCT_FORMS:
            return None
        return _WELD_SD_F if self.product_form == "weld" else _BASE_METAL_SD_F

    def _contents(self, names: tuple[str, ...], warnings: Warnings) -> tuple[str, dict[str, float]] | None:
        contents = {name: getattr(self, name) for name in names}
        if None in contents.values():
            warnings.add(WarningCode.NO_CHEMISTRY)
        if self.product_form is None or self.product_form not in trends.PRODUCT_FORMS:
            warnings.add(WarningCode.NO_PRODUCT_FORM)
            return None
        if set(names) & set(self.detection_limits):
            warnings.add(WarningCode.DETECTION_LIMIT_USED)
        return None if None in contents.values() else (self.product_form, contents)

    def table_factor_f(self, warnings: Warnings) -> float | None:
        """This steel's `chemistry_factor_f` in °F, or None with the reason added to `warnings`."""
        known = self._contents(("cu_pct", "ni_pct"), warnings)
        factor = trends.chemistry_factor_f(known[0], **known[1]) if known else None
        if known and factor is None:
            warnings.add(WarningCode.OUTSIDE_FACTOR_TABLE)
        return factor

    def e900(
        self, temperature_c: float | None, fluence_n_cm2: float, warnings: Warnings
    ) -> trends.E900Shift | None:
        """This steel's `e900_shift` after irradiation at °C to n/cm², or None. Adds to `warnings`."""
        known = self._contents(("cu_pct", "ni_pct", "mn_pct", "p_pct"), warnings)
        if temperature_c is None:
            warnings.add(WarningCode.NO_IRRADIATION_TEMPERATURE)
        if known is None or temperature_c is None:
            return None
        shift = None
        if temperature_c > 0:  # the correlation has a pole at 0 °F
            shift = trends.e900_shift(
                known[0], **known[1], temperature_c=temperature_c, fluence_n_cm2=fluence_n_cm2
            )
        if shift is None or not shift.in_range:
            warnings.add(WarningCode.OUTSIDE_E900_RANGE)
        return shift
