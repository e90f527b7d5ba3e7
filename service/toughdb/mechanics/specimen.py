"""A toughness test, as the laboratory measured it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class ToughnessTest:
    """One broken specimen.

    `geometry` is `C(T)`, `DC(T)`, `SE(B)`, `PCCv` or `M(T)`. `outcome` is `cleavage`, `pop-in`,
    `no-cleavage` or `aborted`. An aborted test needs no values. Any other needs its size, its
    temperature, and Jc or KJc. `thickness_mm` is the gross thickness. For an M(T) specimen
    `a_over_w` is the cracked share of the full width. `yield_mpa` and `modulus_gpa`, where given,
    hold at the test temperature and come before the material's properties.

    Each name ends in its unit: sizes in mm, the temperature in °C, Jc in kJ/m², KJc in MPa√m, the loading
    rate in MPa√m/s. The mechanics derive the ligament from them: b0 = W(1 − a/W), and half of that for M(T).
    """

    geometry: str
    thickness_mm: float | None = None
    width_mm: float | None = None
    a_over_w: float | None = None
    temperature_c: float | None = None
    jc_kj_m2: float | None = None
    kjc_mpa_sqrt_m: float | None = None
    crack_growth_mm: float | None = None
    outcome: str = "cleavage"
    loading_rate_mpa_sqrt_m_s: float | None = None
    yield_mpa: float | None = None
    modulus_gpa: float | None = None
    withdrawn: bool = False
