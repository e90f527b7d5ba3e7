"""Trend curves for the shift of the transition with fluence. Fluence is in n/cm², E > 1 MeV."""

from dataclasses import dataclass
from math import log, log10

from toughdb.mechanics.surveillance.factor_tables import (
    BASE_METAL_F,
    COPPER_STEP_PCT,
    NICKEL_STEP_PCT,
    WELD_F,
)

F_PER_C = 1.8
PRODUCT_FORMS = ("forging", "plate", "weld")

# A, B, C and D of ASTM E900-15.
_E900 = {
    "forging": (1.011, 0.738, 6.972, 0.199),
    "plate": (1.080, 0.819, 6.593, 0.163),
    "weld": (0.919, 0.968, 7.681, 0.181),
}
# The fluence factor has its maximum here, and would fall beyond.
HIGHEST_FLUENCE_N_CM2 = 10**20.4
# Regulatory Guide 1.99 is for 525 to 590 °F.
RG199_COLDEST_C, RG199_WARMEST_C = 273.8, 310.0


def fahrenheit(celsius: float) -> float:
    """A temperature in °F, from one in °C: 1.8 T + 32. A difference converts by `F_PER_C` alone.

    >>> fahrenheit(-40)
    -40.0
    """
    return celsius * F_PER_C + 32


def celsius(fahrenheit: float) -> float:
    """A temperature in °C, from one in °F: (T − 32)/1.8.

    >>> celsius(212)
    100.0
    """
    return (fahrenheit - 32) / F_PER_C


@dataclass(frozen=True, slots=True)
class E900Shift:
    """The predicted shift of the 41 J temperature, and the SD of measured shifts about it, both in °C."""

    shift_c: float
    sd_c: float
    in_range: bool
    """Whether every input lies within the data that the correlation was fitted to."""


def e900_shift(
    product_form: str,
    *,
    cu_pct: float,
    ni_pct: float,
    mn_pct: float,
    p_pct: float,
    temperature_c: float,
    fluence_n_cm2: float,
) -> E900Shift:
    """The shift in °C of the Charpy curve at 41 J that irradiation causes, by the correlation of ASTM E900-15.

        shift = (5/9)·(matrix + M·max(min(Cu, 0.28) − 0.053, 0)),    SD = C·shift^D
        matrix = A·1.8943e-12·Φ^0.5695·t^−5.47·(0.09 + P/0.012)^0.216
                 ·(1.66 + Ni^8.54/0.63)^0.39·(Mn/1.36)^0.3
        M = B·clip(113.87·ln(Φ/4.5e20), 0, 612.6)·t^−5.45·(0.1 + P/0.012)^−0.098
            ·(0.168 + Ni^0.58/0.63)^0.73

    `product_form` picks A, B, C and D: 1.011, 0.738, 6.972 and 0.199 for a `forging`; 1.080, 0.819, 6.593 and
    0.163 for a `plate`; 0.919, 0.968, 7.681 and 0.181 for a `weld`. The contents are in weight %.
    `temperature_c` is that of the irradiation, and t is the same in °F over 550. `fluence_n_cm2` counts
    neutrons above 1 MeV, and Φ is the same in n/m².

    The result is `in_range` for Cu ≤ 0.4, Ni ≤ 1.7, P ≤ 0.03, Mn 0.55–2.0, 255–300 °C and 1e17–2e20 n/cm².
    Raises ValueError for another product form, a negative content, no fluence, or 0 °F and below.

    Source: public descriptions of E900-15, not checked against the standard's own text.

    >>> steel = dict(cu_pct=0.2, ni_pct=0.18, mn_pct=1.36, p_pct=0.012)
    >>> round(e900_shift("plate", **steel, temperature_c=290, fluence_n_cm2=1e18).shift_c, 2)
    22.91
    """
    if product_form not in _E900:
        raise ValueError(f"The product form must be one of {', '.join(PRODUCT_FORMS)}, not {product_form}.")
    t = fahrenheit(temperature_c) / 550
    if not (t > 0 and fluence_n_cm2 > 0 and min(cu_pct, ni_pct, mn_pct, p_pct) >= 0):
        raise ValueError("The fluence must be positive, the temperature above 0 °F, and no content negative.")
    a, b, c, d = _E900[product_form]
    per_m2, phosphorus = fluence_n_cm2 * 1e4, p_pct / 0.012
    matrix = a * 1.8943e-12 * per_m2**0.5695 * t**-5.47 * (0.09 + phosphorus) ** 0.216
    matrix *= (1.66 + ni_pct**8.54 / 0.63) ** 0.39 * (mn_pct / 1.36) ** 0.3
    copper = b * min(max(113.87 * log(per_m2 / 4.5e20), 0), 612.6) * t**-5.45 * (0.1 + phosphorus) ** -0.098
    copper *= (0.168 + ni_pct**0.58 / 0.63) ** 0.73 * max(min(cu_pct, 0.28) - 0.053, 0)
    shift_c = (matrix + copper) / F_PER_C
    in_range = cu_pct <= 0.4 and ni_pct <= 1.7 and p_pct <= 0.03 and 0.55 <= mn_pct <= 2.0
    in_range = in_range and 255 <= temperature_c <= 300 and 1e17 <= fluence_n_cm2 <= 2e20
    return E900Shift(shift_c, c * shift_c**d, in_range)


def fluence_factor(fluence_n_cm2: float) -> float | None:
    """The fluence's part in a shift, which is the chemistry factor times this. It has no unit.

        FF = f^(0.28 − 0.10·log10 f),    f = `fluence_n_cm2`/1e19, for neutrons above 1 MeV

    None above 2.5e20 n/cm², where the formula has its maximum and would fall again.

    Source: Regulatory Guide 1.99 Rev. 2 and 10 CFR 50.61. The end at the maximum is ours.

    >>> fluence_factor(1e19), round(fluence_factor(3e19), 4)
    (1.0, 1.2907)
    """
    f = fluence_n_cm2 / 1e19
    return f ** (0.28 - 0.10 * log10(f)) if fluence_n_cm2 <= HIGHEST_FLUENCE_N_CM2 else None


def chemistry_factor_f(product_form: str, cu_pct: float, ni_pct: float) -> float | None:
    """A steel's shift in °F at 1e19 n/cm², from its copper and nickel in weight %.

    `product_form` is `weld` for table 1, and `plate` or `forging` for table 2; another raises ValueError. The
    tables are interpolated linearly in both contents. None outside them: above 0.40 % Cu or 1.20 % Ni.

    Source: 10 CFR 50.61, tables 1 and 2.

    >>> round(chemistry_factor_f("plate", 0.15, 0.59), 2)
    109.45
    """
    if product_form not in PRODUCT_FORMS:
        raise ValueError(f"The product form must be one of {', '.join(PRODUCT_FORMS)}, not {product_form}.")
    table = WELD_F if product_form == "weld" else BASE_METAL_F
    x, y = round(cu_pct / COPPER_STEP_PCT, 9), round(ni_pct / NICKEL_STEP_PCT, 9)
    if not (0 <= x <= len(table) - 1 and 0 <= y <= len(table[0]) - 1):
        return None
    i, j = min(int(x), len(table) - 2), min(int(y), len(table[0]) - 2)
    low, high = (row[j] + (row[j + 1] - row[j]) * (y - j) for row in table[i : i + 2])
    return low + (high - low) * (x - i)
